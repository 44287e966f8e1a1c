"""How MSBuild's files use the names of properties, items and metadata, for the checks of typos and of sigils."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache

from targetlens.dialects.msbuild.data import names
from targetlens.dialects.msbuild.data.grammar import SHAPES
from targetlens.dialects.msbuild.editor.glossary import defined_in
from targetlens.dialects.msbuild.editor.mentions import ITEM_NAME, with_roles
from targetlens.dialects.msbuild.expressions.call_syntax import closing_bracket
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.near_names import are_twins, well_known_meant
from targetlens.model import Kind
from targetlens.model.project import Project
from targetlens.rules.context import Context
from targetlens.rules.names.sigils import Miswritten, Sigils, Text, is_deliberate, miswritten, placeholders
from targetlens.rules.names.typos import Typos
from targetlens.rules.names.usage import Name, Naming, ProjectNames, Usage, combined
from targetlens.syntax import Document, Element, Value

_KINDS = {"$": Kind.PROPERTY, "@": Kind.ITEM, "%": Kind.METADATA}
_READ = re.compile(rf"([$@])\(\s*({ITEM_NAME})|%\(\s*(?:({ITEM_NAME})\s*\.\s*)?({ITEM_NAME})")
_WHOLE_REFERENCE = re.compile(rf"([$@%])\(({ITEM_NAME})\)")
_PADDED = re.compile(r"\$\(( +[\w-]+ *|[\w-]+ +)\)")
_OPENED = re.compile(rf"([$@%])\(({ITEM_NAME})")
_METADATA_ARGUMENT = re.compile(r"Metadata(?:Value)?\(\s*['`]?(\w+)")
_WRITTEN_NAME = re.compile(r'<(\w+)|Name="(\w+)"|\s(\w+)=')
_PASSED = re.compile(r'Properties(?:="([^"]*)|>([^<]*))')
_COMPUTED_OUTPUT = re.compile(r'(?:Property|Item)Name="([^"]*\([^"]*)"')
_MAY_BE_MISWRITTEN = re.compile(r"\{|\$(?!\([\w-]+\))|[@%]\((?![\w.-]+\))|\((?<=['=.|;/\\>\"]\()").search
_FOREIGN = re.compile(
    r"(?i)exec|write.*|xmlpoke|.*(?:command|cmd|event|script|args|arguments|template|contents?|lines?)"
)
_PATTERN_KEYS = re.compile(r"(?i).*(?:regex|pattern|token|query|xpath|expression|find|oldvalue|searchpath).*")


def _reads(text: str) -> set[Name]:
    found = {(Kind.METADATA, name) for name in (_METADATA_ARGUMENT.findall(text) if "Metadata" in text else ())}
    for sigil, name, owner, metadata in set(_READ.findall(text)):
        found.add((_KINDS[sigil], name) if sigil else (Kind.METADATA, metadata))
        found.update([(Kind.ITEM, owner)] if owner else ())
    return found


def _usage(top: Element) -> Usage:
    text = top.block.text
    sets = frozenset((kind, name) for kind, _, name in defined_in(top))
    computed = frozenset(_COMPUTED_OUTPUT.findall(text) if "<Output" in text else ())
    return Usage(sets, frozenset(_reads(text)), computed, placeholders(_malformed(top)), others=_inputs(top))


def _inputs(top: Element) -> frozenset[str]:
    """The properties that are passed to a build, and those that an item list of the same name is made from."""
    text = top.block.text
    found = {name for listed in _PASSED.findall(text) for name in re.findall(r"([\w-]+)\s*=", "".join(listed))}
    items = (name for kind, _, name in defined_in(top) if kind is Kind.ITEM and f"$({name})" in text)
    for name in items:
        makers = (
            each for each in top.walk() if name == each.name or name in (c.get("ItemName") for c in each.children)
        )
        found.update(name for each in makers if f"$({name})" in (each.get("Include") or ""))
    return frozenset(map(str.lower, found))


def _of_library(_: object, document: Document) -> Usage:
    """From its text, since an SDK is too large to walk. What it reads, it or a project may set."""
    if _of_library not in document.memo:
        reads = frozenset(_reads(document.text))
        written = {"".join(each) for each in set(_WRITTEN_NAME.findall(document.text))}
        document.memo[_of_library] = Usage(reads, reads, others=frozenset(each.lower() for each in written))
    found: Usage = document.memo[_of_library]
    return found


@cache
def _built_in() -> Usage:
    tables = (
        (Kind.PROPERTY, names.known_properties()),
        (Kind.ITEM, names.known_items()),
        (Kind.METADATA, {**names.built_in_metadata(), **names.known_metadata()}),
    )
    known = frozenset((kind, field.name) for kind, table in tables for field in table.values())
    # Visual Studio keeps its search folders in a property that has the name of an item list.
    reads = known | {(Kind.PROPERTY, "ReferencePath")}
    # MSBuild takes a misspelled attribute of an item for metadata.
    reads |= {(Kind.METADATA, name) for name in SHAPES["item"].attributes}
    return Usage(known, reads, others=frozenset(RESERVED_PROPERTIES))


@cache
def _with_absent_sdk() -> Usage:
    tables = names.sdk_names()
    reads = frozenset((kind, name) for kind in _KINDS.values() for name in tables[kind.value])
    return combined([_built_in(), Usage(reads, reads)])


def _given(project: MSBuildProject) -> Usage:
    """A file that is read without the SDK is still likely to be built with it."""
    is_read = any(each.path.lower().endswith("microsoft.common.currentversion.targets") for each in project.documents)
    return _built_in() if is_read or (project.is_complete and not project.is_fragment) else _with_absent_sdk()


def values_in(top: Element) -> Iterator[tuple[Element, str, Value]]:
    for element, role in with_roles(top):
        for attribute in element.written_attributes:
            if attribute.value and attribute.name != "Label":
                yield element, attribute.name, attribute.value
        if role in ("property", "metadata") and not element.children:
            yield element, "", element.text_value


def _malformed(top: Element) -> Sequence[Miswritten]:
    memo = top.block.memo
    if _malformed not in memo:
        values = values_in(top) if _MAY_BE_MISWRITTEN(top.block.text) else ()
        memo[_malformed] = [each for place in values if _MAY_BE_MISWRITTEN(f'"{place[2].text}') for each in _in(*place)]
    found: Sequence[Miswritten] = memo[_malformed]
    return found


def text_kind(element: Element, key: str) -> Text:
    is_foreign = key not in ("Condition", "File", "WorkingDirectory") and _FOREIGN.fullmatch(element.name) is not None
    return Text.PATTERN if _PATTERN_KEYS.fullmatch(key or element.name) else Text.FOREIGN if is_foreign else Text.PLAIN


def _in(element: Element, key: str, value: Value) -> Iterator[Miswritten]:
    source, calls, text = value.text, [], text_kind(element, key)
    found = list(miswritten(value, text, "()", _KINDS))
    for match in re.finditer(r"\$\((?=\[|[\w-]+\.)", source[:2000]):
        calls.append(value.span(match.start(), closing_bracket(source, match.end()) % (len(source) + 1)))
    for each in found:
        if any(span.first < each.span.first < span.last for span in calls):
            # An argument of Replace, Format and the like.
            yield each._replace(text=Text.PATTERN)
        elif not is_deliberate(each, element, element):
            yield each
    for match in _PADDED.finditer(source):
        name = match[1].strip()
        yield Miswritten(Kind.PROPERTY, name, value.span(*match.span()), f"$({name})", text)
    # In a condition, MSBuild refuses this, and another check says so.
    for match in _OPENED.finditer(source[:2000]) if key != "Condition" else ():
        span, rest = value.span(*match.span()), source[match.end() : match.end() + 1]
        if rest not in (")", "}", "]", "-") and closing_bracket(source, match.start(2)) < 0:
            yield Miswritten(_KINDS[match[1]], match[2], span, f"{match[0]})", is_bare=rest in (".", " "))


def _miswritten(context: Context[Project], top: Element) -> Iterator[Miswritten]:
    yield from _malformed(top)
    known = NAMING.names(context)
    unset = {each for each in NAMING.usage(top).reads if each not in known.sets and not known.is_given(each)}
    if not any(known.is_set((kind, name)) for _, name in unset for kind in _KINDS.values()):
        return
    for element, key, value in values_in(top):
        for match in _WHOLE_REFERENCE.finditer(value.text):
            reads, name = _KINDS[match[1]], match[2]
            if (reads, name) in unset and (sigil := _meant_sigil(known, element, key, (reads, name))):
                span = value.span(*match.span())
                yield Miswritten(_KINDS[sigil], name, span, f"{sigil}({name})", reads=reads, is_bare=True)


def _meant_sigil(known: ProjectNames, element: Element, key: str, read: Name) -> str:
    """Tasks give metadata of any name, so only what every item has can be told from a property."""
    kind, name = read
    if name.lower() == element.name.lower():
        return ""
    if kind is Kind.METADATA:
        # With no list in the element, there is nothing that it could be metadata of.
        is_alone = element.parent is not None and element.parent.name in ("PropertyGroup", "Target")
        is_alone = is_alone and not re.search(r"@\(|%\([\w-]+\.", element.span.text + element.top.tag_span.text)
        return "$" if is_alone and (Kind.PROPERTY, name) in known.sets else ""
    if kind is Kind.PROPERTY and name in names.built_in_metadata() and re.search(r"[@%]\(", element.tag_span.text):
        return "%"
    if kind is Kind.PROPERTY and key == "Condition" and element.top.name not in ("Target", "ItemGroup"):
        # No item exists yet, so the author cannot have meant one.
        return ""
    sigil = "@" if kind is Kind.PROPERTY else "$"
    # What a condition tests may be a switch that only shares its name with something of the SDK's.
    return sigil if key != "Condition" or (_KINDS[sigil], name) in known.sets else ""


NAMING = Naming(_usage, _given, _of_library, also_meant=well_known_meant, are_twins=are_twins)
TYPOS = Typos(NAMING)
SIGILS = Sigils(NAMING, _miswritten)
