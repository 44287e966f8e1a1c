"""lxml's verdict on well-formedness. The scanner only helps to place and word it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from targetlens.syntax.decoding import Problem
from targetlens.syntax.lines import LineIndex

if TYPE_CHECKING:
    from targetlens.syntax.document import Document
    from targetlens.syntax.tree import Element

# libxml2 is stricter than the tools about these.
_TOLERATED = ("WAR_", "DTD_", "IO_", "ERR_INVALID_URI", "ERR_URI_FRAGMENT", "ERR_ENCODING_NAME")
# After one of these libxml2 is still in step with the text; after any other, its next errors are echoes.
_SELF_CONTAINED = (
    "NS_ERR_",
    "ERR_ATTRIBUTE_REDEFINED",
    "ERR_ENTITYREF_",
    "ERR_HYPHEN_IN_COMMENT",
    "ERR_INVALID_CHAR",
    "ERR_MISPLACED_CDATA_END",
    "ERR_UNDECLARED_ENTITY",
)
_OF_A_NAME = ("ERR_ATTRIBUTE_REDEFINED", "NS_ERR_UNDEFINED_NAMESPACE")
_SECTION = re.compile(r"(<!--).*?(?:-->|\Z)|(<!\[CDATA\[).*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)", re.DOTALL)
_BARE_AMPERSAND = "A '&' begins a reference such as &lt; and must end with ';'. Write &amp; for the character itself."
_PLAIN_WORDS = {
    "ERR_DOCUMENT_EMPTY": "The file has no root element, or has text before it.",
    "ERR_DOCUMENT_END": "Nothing but comments may follow the root element.",
    "ERR_ENTITYREF_SEMICOL_MISSING": _BARE_AMPERSAND,
    "ERR_HYPHEN_IN_COMMENT": "A comment may not contain '--'.",
    "ERR_RESERVED_XML_NAME": "The XML declaration must be the very first thing in the file.",
}
_TEXT_DECLARATION = re.compile(r"\ufeff?<\?xml\s[^>]*\?>")

_VERSION_1_1 = re.compile(r"""\ufeff?<\?xml\s+version\s*=\s*["']1\.1["']""")
_CHARACTER_REFERENCE = re.compile(r"&#(?:x([0-9a-fA-F]{1,7})|([0-9]{1,9}));")


def _blanked(text: str) -> str:
    return re.sub(r"[^\r\n]", " ", text)


def _with_tolerated_references_replaced(text: str, document: Document) -> str:
    """libxml2 knows only the characters of XML 1.0. Each stand-in is as long as the reference, to keep the columns."""
    is_checked = document.policy.checks_character_references
    if is_checked and not _VERSION_1_1.match(document.text):
        return text

    def replace(reference: re.Match[str]) -> str:
        number = int(reference[1], 16) if reference[1] else int(reference[2])
        is_tolerated = 0 < number < 0x20 or not is_checked
        return "*" * len(reference[0]) if is_tolerated else reference[0]

    return _CHARACTER_REFERENCE.sub(replace, text)


def _errors(text: str, document: Document) -> Iterator[tuple[str, int, int, str]]:
    """The type, line, column and message of each error. `text` begins as the document does."""
    from lxml import etree

    tolerated: tuple[str, ...] = _TOLERATED
    if document.policy.form == "content":
        declaration = _TEXT_DECLARATION.match(text)
        text = f"<_>{_blanked(declaration[0])}{text[declaration.end() :]}</_>" if declaration else f"<_>{text}</_>"
        tolerated += ("ERR_UNDECLARED_ENTITY", "NS_ERR_UNDEFINED_NAMESPACE")
    elif document.doctype and not document.policy.reads_doctype:
        start, end = document.doctype
        text = text[:start] + _blanked(text[start:end]) + text[end:]
    if "&#" in text:
        text = _with_tolerated_references_replaced(text, document)
    parser = etree.XMLParser(
        encoding="utf-8", recover=True, resolve_entities=False, load_dtd=False, no_network=True, huge_tree=True
    )
    try:
        etree.fromstring(text.encode("utf-8", "replace"), parser)
    except etree.XMLSyntaxError:
        if not parser.error_log:
            yield "ERR_DOCUMENT_EMPTY", 1, 1, ""
    for error in parser.error_log:
        if error.level >= etree.ErrorLevels.ERROR and not error.type_name.startswith(tolerated):
            yield error.type_name, error.line, error.column, error.message


def is_part_well_formed(document: Document, root: Element, start: int, end: int) -> bool:
    """Judge a run of the root's content on its own."""
    text = document.text
    return not any(_errors(f"{text[: root.tag_last]}{text[start:end]}</{root.name}>", document))


def would_be_well_formed(document: Document, text: str) -> bool:
    """Judge the text that an edit would give the document."""
    return not any(_errors(text, document))


def problems(document: Document) -> list[Problem]:
    text = document.text
    if not any(_errors(text, document)):
        return []
    # libxml2 counts lines by LF alone.
    errors = list(_errors(re.sub(r"\r(?!\n)", "\n", text) if "\r" in text else text, document))
    if unfinished := _unfinished_section(document, errors):
        return [unfinished]
    found = list(_scanner_problems(document))
    explained = [(each.span.start, each.span.end) for each in document.elements if not each.block.is_tidy]
    for kind, line, column, message in errors:
        problem = _problem(document.lines, kind, line, column, message)
        if kind in _OF_A_NAME:
            problem = _at_the_name(document, kind, problem)
        if problem.is_limit:
            return [problem]
        is_self_contained = kind.startswith(_SELF_CONTAINED) or problem.message == _BARE_AMPERSAND
        if not found or (is_self_contained and not any(start <= problem.start <= end for start, end in explained)):
            found.append(problem)
    return sorted(set(found))


def _problem(lines: LineIndex, kind: str, line: int, column: int, message: str) -> Problem:
    end = min(max(lines.offset(line - 1, column - 1), 1), len(lines.text))
    if kind == "ERR_RESOURCE_LIMIT" or "amplification" in message:
        return Problem(max(end - 1, 0), end, "The file's entities or nesting expand too far to be read.", True)
    plain = _BARE_AMPERSAND if "EntityRef" in message else _PLAIN_WORDS.get(kind)
    reference = re.search(r"&[^\s&;]+;\Z", lines.text[max(end - 200, 0) : end]) if "ENTITY" in kind else None
    start = end - len(reference[0]) if reference else max(end - 1, 0)
    return Problem(start, end, plain or f"Malformed XML: {message.strip().rstrip('.')}.")


def _unfinished_section(document: Document, errors: list[tuple[str, int, int, str]]) -> Problem | None:
    """A comment or CDATA without its end takes in the rest of the file, which leaves every open tag unclosed."""
    if not any(kind in ("ERR_COMMENT_NOT_FINISHED", "ERR_CDATA_NOT_FINISHED") for kind, *_ in errors):
        return None
    for section in _SECTION.finditer(document.text):
        opener = section[1] or section[2]
        if opener and not section[0].endswith(closer := "-->" if section[1] else "]]>", len(opener)):
            start = section.start()
            return Problem(start, start + len(opener), f"This '{opener}' is never closed: '{closer}' is missing.")
    return None


def _at_the_name(document: Document, kind: str, problem: Problem) -> Problem:
    """libxml2 judges the names in a tag once it has read all of it, which may be many lines on."""
    element = document.element_at(problem.start)
    if element is None:
        return problem
    names = [(element.name, element.name_span), *((each.name, each.name_span) for each in element.written_attributes)]
    seen: set[str] = set()
    for place, (name, span) in enumerate(names):
        prefix = name.rpartition(":")[0]
        if kind == "ERR_ATTRIBUTE_REDEFINED" and name in seen:
            return Problem(span.start, span.end, f"The attribute '{name}' is given twice. Remove one.")
        if kind == "NS_ERR_UNDEFINED_NAMESPACE" and prefix and f"prefix {prefix} " in problem.message:
            return Problem(span.start, span.end, f"The prefix '{prefix}' is not declared. Add xmlns:{prefix}=\"…\".")
        seen |= {name} if place else set()
    return problem


def _scanner_problems(document: Document) -> Iterator[Problem]:
    untidy = (each for top in document.elements if not top.block.is_tidy for each in top.walk())
    roots = [document.root] if document.root and document.policy.form == "document" else []
    for element in (*roots, *untidy):
        if not element.is_tag_tidy:
            yield _tag_problem(element)
        elif not element.is_closed:
            span = element.name_span
            yield Problem(span.start, span.end, f"<{element.name}> is never closed: </{element.name}> is missing.")


def _tag_problem(element: Element) -> Problem:
    span, message = element.name_span, f"The tag <{element.name}> is not finished: its '>' is missing."
    if not re.match(r"[^\W\d]|:", element.name):
        is_comment = element.name.startswith("-")
        message = (
            "A comment begins with '<!--'."
            if is_comment
            else "A '<' begins a tag. Write &lt; for the character itself."
        )
    elif broken := next((each for each in element.written_attributes if not each.is_closed), None):
        span = broken.name_span
        message = f"The attribute '{broken.name}' needs a value in quotes."
        if broken.value:
            message = f"The value of '{broken.name}' has no closing quote, or holds a '<', which must be written &lt;."
    elif element.tag_span.text.endswith(">"):
        message = f'The tag <{element.name}> may hold only attributes, as name="value" with a space before each.'
        starts = (each.name_span for each in element.written_attributes)
        span = next((each for each in starts if each.block.text[each.first - 1] not in " \t\r\n"), span)
    return Problem(span.start, span.end, message)
