"""A known name that is written with the wrong sigil or brackets, or whose value stands where the name belongs."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from typing import Any, NamedTuple

from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import ElementCheck, ProjectCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context, Fact
from targetlens.rules.names.likeness import words_of
from targetlens.rules.names.usage import Naming, ProjectNames
from targetlens.rules.suggestions import change_to
from targetlens.spelling import nearest
from targetlens.syntax import Document, Element, Span, Value

_NAME = r"[A-Za-z_](?:[\w.-]*\w)?"
_BRACKETED = re.compile(
    rf"(?P<opening>(?:[$@%] ?)?[({{]|[({{]\$|\$\[|\$)(?P<name>{_NAME})(?P<closing>[)}}\]]?)",
)
_MISBRACED = re.compile(
    rf"(?<!\$)\$\{{(?:(?:\{{|\$\{{(?=[^}}]*\}}[^}}]*$))(?P<name>{_NAME})\}}\}}?|(?P<open>{_NAME})(?P<rest>/[\w./-]*)(?:\}}|(?=\$\{{))"
    rf"|(?P<closed>{_NAME})\}}\}})|[%#]\{{(?P<other>{_NAME})\}}"
)
_BEFORE_AN_ENDING = re.compile(rf"(?<![\w$])\$({_NAME})(?=\.(?:jar|war|ear|zip|tar|tgz|xml|txt|dll|exe)\b)")
_AS_IN_A_BATCH_FILE = re.compile(r"(?<!%)%([A-Za-z][\w-]*(?:\.[\w-]+)+)%")
_PATH_KEYS = ("dir", "todir", "destdir", "srcdir", "basedir", "file", "tofile", "destfile", "srcfile", "zipfile")
_NAME_OF_A_PATH = r"[\w.-]+\.(?:dir|file|path|home)"
_NAMES_A_PATH = re.compile(rf"{_NAME_OF_A_PATH}(?=[/\\]|$)").match
# A pattern that finds, in markup, all that has neither a `$` nor a brace.
MAY_BE_BARE = rf"(?:ir|ile)=.{_NAME_OF_A_PATH}\b|%\w+\."
_IS_COMPOUND = re.compile("[.-]").search
_SHELL = re.compile(r"(?i)\$|sh\b|cmd|shell|make|awk|perl|sed|sql|build|xargs|devenv|wix|candle|light").search
_CLOSING = {"(": ")", "{": "}", "[": "]"}
_PLAIN_NAME = re.compile(_NAME).fullmatch


class Text(Enum):
    """Who else may read a piece of text, and give brackets a meaning."""

    PLAIN = auto()
    # A command line, or the content of a file that the build writes.
    FOREIGN = auto()
    # What the build looks for in other text.
    PATTERN = auto()
    # An argument of a program that no shell reads first.
    ARGUMENT = auto()


class Miswritten(NamedTuple):
    """Text that would read a name if it were written as `right`. It is a mistake only if the name is known."""

    kind: Kind
    name: str
    span: Span
    right: str
    text: Text = Text.PLAIN
    # It is well-formed, and reads a name of this other kind.
    reads: Kind | None = None
    # With no sigil or no brackets, it may be ordinary text.
    is_bare: bool = False

    @property
    def is_unbalanced(self) -> bool:
        text = self.span.text
        return any(text.count(opening) != text.count(closing) for opening, closing in _CLOSING.items())


def miswritten(value: Value, text: Text, brackets: str, sigils: dict[str, Kind]) -> Iterator[Miswritten]:
    """All that looks like a reference in a dialect with these brackets, and is none."""
    source = value.text
    for match in _BRACKETED.finditer(source):
        opening, name, closing = match.groups()
        start, end = match.span()
        before, sigil = source[start - 1 : start], next((each for each in opening if each in "$@%"), "")
        bracket = opening.strip("$@% ")
        # In `$name}` the closing bracket belongs to the reference, unless it closes something else.
        if not bracket and (closing != brackets[1] or source.count(brackets[0]) >= source.count(brackets[1])):
            closing, end = "", match.end("name")
        is_well_opened = opening == (sigil or "$") + brackets[0]
        # Escaped, or part of another language's reference.
        if before and before in "$@%#{":
            continue
        if (sigil or "$") not in sigils or (not closing and bracket) or (is_well_opened and closing == brackets[1]):
            continue
        after = source[end : end + 1]
        if not (bracket or closing) and (before.isalnum() or after in ("$", "(", "{", ":", "=")):
            continue
        if not sigil and (closing != _CLOSING[bracket] or (bracket == "(" and not _stands_alone(before, after))):
            continue
        if bracket == "(" != brackets[0] and opening[0] == "(":
            continue
        right = f"{sigil or '$'}{brackets[0]}{name}{brackets[1]}"
        is_bare = not (sigil and (bracket or closing))
        yield Miswritten(sigils[sigil or "$"], name, value.span(start, end), right, text, None, is_bare)


def misbraced(value: Value, text: Text) -> Iterator[Miswritten]:
    """Where `${name}` is the right form: a brace too many or out of place, another sigil, or text that runs on."""
    source = value.text
    for match in _MISBRACED.finditer(source):
        name, rest = match["name"] or match["open"] or match["closed"] or match["other"], match["rest"] or ""
        if not match["closed"] or (text is not Text.FOREIGN and source.count("}") > source.count("{")):
            yield Miswritten(Kind.PROPERTY, name, value.span(*match.span()), f"${{{name}}}{rest}", text)
    bare = (*_BEFORE_AN_ENDING.finditer(source), *_AS_IN_A_BATCH_FILE.finditer(source)) if text is Text.PLAIN else ()
    for match in bare:
        yield Miswritten(Kind.PROPERTY, match[1], value.span(*match.span()), f"${{{match[1]}}}", text, is_bare=True)


def bare_paths(element: Element) -> Iterator[Miswritten]:
    """A name such as `out.dir` at the start of a path, with neither a sigil nor brackets."""
    for key, text in element.attributes.items():
        if key.lower() in _PATH_KEYS and (bare := _NAMES_A_PATH(text)) and (value := element.value(key)):
            yield Miswritten(Kind.PROPERTY, bare[0], value.span(*bare.span()), f"${{{bare[0]}}}", is_bare=True)


def _stands_alone(before: str, after: str) -> bool:
    """In prose and in calls, parentheses are common."""
    return before in "'=.|;/\\" and after in "'|;/\\."


def has_no_shell(program: str | None) -> bool:
    """Whether it is known, and is none that expands variables in its arguments."""
    return program is not None and not _SHELL(program)


def placeholders(found: Iterable[Miswritten]) -> frozenset[str]:
    return frozenset(each.name for each in found if each.text is Text.PATTERN)


def is_deliberate(found: Miswritten, element: Element, command: Element) -> bool:
    """Whether it stands beside the right form, or is a variable that the command which holds it sets itself."""
    if found.text is Text.PATTERN or found.reads:
        return False
    is_foreign = found.text in (Text.FOREIGN, Text.ARGUMENT)
    if (is_foreign or (found.span.text[0] == "{" and "." not in found.name)) and found.right in element.span.text:
        return True
    name = re.escape(found.name)
    assignment = rf"""\b{name}\s*=|(?:key|name)=["']{name}["']|\b(?:for|read|foreach|param)\W+{name}\b"""
    return is_foreign and re.search(assignment, command.span.text) is not None


class Sigils:
    def __init__(self, naming: Naming, scan: Callable[[Context[Project], Element], Iterable[Miswritten]]) -> None:
        self._naming = naming
        self._scan = scan
        self.check = ElementCheck(self._find, self._summary, uses_values=False)

    def _summary(self, top: Element) -> object:
        usage = self._naming.usage(top)
        compound = frozenset(each for each in usage.reads if _IS_COMPOUND(each[1]))
        return usage.sets, compound, usage.placeholders, usage.computed, usage.others

    def _find(self, context: Context[Project], top: Element) -> Iterator[Diagnostic]:
        return self.judge(context, self._scan(context, top) if top.block.is_tidy else ())

    def judge(self, context: Context[Any], found: Iterable[Miswritten]) -> Iterator[Diagnostic]:
        for each in found:
            if _is_mistake(self._naming.names(context), each):
                written = each.span.text
                if each.reads:
                    effect = (
                        f"'{each.name}' is {_A[each.kind]}, but {written} reads {_A[each.reads]}, which nothing sets"
                    )
                elif written == each.right + "}":
                    effect = f"{written} has a brace too many, which stays in the text"
                else:
                    effect = f"{written} does not read the {each.kind} '{each.name}'"
                    effect += ", because of the space" if " " in written else ", and stays as it is written"
                fix = change_to(each.right, each.span)._replace(is_only_answer=not each.is_bare)
                yield Diagnostic.of(Code.WRONG_SIGIL, each.span, f"{effect}. Write {each.right}.", (), [fix])


_A = {
    Kind.PROPERTY: "a property",
    Kind.ITEM: "an item list",
    Kind.METADATA: "metadata",
    Kind.ATTRIBUTE: "an attribute of the macro",
    Kind.ID: "an id",
}


def _is_mistake(names: ProjectNames, found: Miswritten) -> bool:
    name = found.kind, found.name
    if found.reads:
        other = found.reads, found.name
        is_unset = not (other in names.sets or names.is_given(other) or names.may_be_computed(found.name))
        is_unset = is_unset and found.name.lower() not in names.own.others
        return is_unset and (found.kind is Kind.ATTRIBUTE or names.is_set(name))
    if found.kind is Kind.ATTRIBUTE:
        return found.text is not Text.PATTERN
    if found.text is Text.PATTERN or found.name in names.own.placeholders:
        return False
    spelling = names.sets.spelling(name) or names.given_sets.spelling(name)
    # One that is passed to the build is known from its other uses.
    if spelling is None and found.text is Text.PLAIN and _IS_COMPOUND(found.name):
        spelling = found.name if found.name.startswith("env.") else names.reads.spelling(name)
    if spelling is None and found.text is Text.PLAIN and found.is_unbalanced:
        # It has a typo as well, which is reported once the brackets are right.
        return nearest(found.name, sorted(names.sets.resembling(name))) is not None
    if found.text is Text.ARGUMENT:
        found = found._replace(text=Text.FOREIGN if found.is_bare or found.span.text[0] not in "$@" else Text.PLAIN)
    is_doubtful = (found.is_bare or found.text is Text.FOREIGN) and len(words_of(found.name)) < 3
    if spelling is None or (spelling != found.name and is_doubtful):
        return False
    if found.text is Text.FOREIGN and "." not in found.name:
        # No shell has a dot in the name of a variable.
        return not (found.is_bare or found.name.isupper() or found.name.islower())
    return True


def check_where(search: Callable[[str], object], find: Callable[[Any, Element], Iterable[Diagnostic]]) -> ProjectCheck:
    """A check that depends on any value in the project, of the few children of a root whose text matches."""

    def matches(top: Element) -> bool:
        memo = top.block.memo
        if search not in memo:
            memo[search] = bool(search(top.block.text))
        return bool(memo[search])

    def locate(context: Context[Project]) -> list[tuple[Document, int]]:
        documents = context.project.documents
        return [(each, index) for each in documents for index, top in enumerate(each.elements) if matches(top)]

    positions = Fact(locate, matches)
    return ProjectCheck(
        lambda context: (found for each, index in positions(context) for found in find(context, each.elements[index]))
    )


def never_holds_a_name(
    context: Context[Project], names: ProjectNames, name: str, also_fine: Iterable[str] = ()
) -> bool:
    """Whether a property is set, and not to the name of another one, nor to one of some other values."""
    symbol = context.project.editor.symbol(Kind.PROPERTY, name) if (Kind.PROPERTY, name) in names.sets else None
    values = {each.value for each in symbol.assignments} if symbol else set()
    fine = set(also_fine)

    def may_be_a_name(value: object) -> bool:
        if not isinstance(value, str) or value.lower() in fine:
            return True
        if "{" in value:
            return not any(mark in value for mark in "/\\ ")
        is_known = names.is_set((Kind.PROPERTY, value)) or (Kind.PROPERTY, value) in names.reads
        is_one_of_many = len(values) > 1 and not has_path
        return is_known or (is_one_of_many and bool(_PLAIN_NAME(value)) and value not in ("true", "false"))

    # Where one value is a path, the others are too.
    has_path = any(isinstance(value, str) and "/" in value for value in values)
    return bool(values) and not any(map(may_be_a_name, values))
