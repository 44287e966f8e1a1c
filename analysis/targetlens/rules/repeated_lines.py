"""What is written twice: an entry of a list, a setting, or a whole element.

The public functions serve every dialect. `CHECKS` applies them to Ant and NAnt, whose elements are much alike.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

from targetlens.model import Code, Diagnostic, Fix, Related
from targetlens.model.checks import Check, ElementCheck, ProjectCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context
from targetlens.rules.edits import remove_element, remove_entry
from targetlens.syntax import Element, Span

_LISTS = {"depends": ",", "classpath": ";:", **dict.fromkeys(("includes", "excludes", "files"), ", \t\r\n")}
# By the name of an element and of its parent: the attribute whose value only one child may have.
_KEYS = {
    **{("property", each): "name" for each in ("ant", "subant", "properties")},
    **{("param", each): "name" for each in ("antcall", "xslt")},
    **{("attribute", each): "name" for each in ("manifest", "section")},
    **{(name, each): "key" for name in ("sysproperty", "env") for each in ("java", "junit", "testng", "exec")},
    ("filter", "filterset"): "token",
}
# To do one of these again, with only their like between the two, achieves nothing.
_DONE_ONCE: tuple[str, ...] = ("copy", "ant", "nant", "mkdir", "delete", "property", "taskdef", "typedef", "loadtasks")
_DONE_ONCE += ("pathelement", "include", "exclude", "includes", "excludes", "packageset")
# By the name of a parent: more children that gain nothing by being repeated.
_LISTED_ONCE = {"junit": ("test", "formatter"), "javac": ("src",), "javadoc": ("link", "package", "group", "tag")}
_DEFINERS = ("macrodef", "presetdef")
_IMPORTS = ("import", "include")
_HOLDS_SEPARATORS = re.compile(r"\(|\$\{[^}]*:|\b[A-Za-z]:[\\/]").search
_APPENDS = re.compile(r"(?i)class-path").fullmatch


def repeated_entries(entries: Iterable[tuple[str, Span]], is_removable: bool) -> Iterator[Diagnostic]:
    """Of one list, each as the tool compares it. An empty one is passed over."""
    seen: set[str] = set()
    for key, span in entries:
        if key and key in seen:
            message = f"'{span.text}' is already in this list, so this adds nothing. Remove it, or correct it."
            edit = remove_entry(span, False) if is_removable else None
            yield Diagnostic.of(Code.DUPLICATE_ITEM, span, message, (), [Fix("Remove it", [edit])] if edit else [])
        seen.add(key)


def repeated(first: Element, again: Element, code: Code) -> Diagnostic:
    message = (
        f"This <{again.name}> is the same as the one on line {first.name_span.line}, so it adds nothing. "
        "Remove it, or correct it if something else was meant."
    )
    related = [Related(first.name_span, "The first one is here")]
    return Diagnostic.of(code, again.name_span, message, related, [remove_element(again)])


def _in_element(_: Context[Project], top: Element) -> Iterator[Diagnostic]:
    for element in top.walk() if top.block.is_tidy else ():
        if not _LISTS.keys().isdisjoint(element.attributes):
            yield from _in_lists(element)
        if len(element.children) > 1:
            yield from _in_children(element)


def _in_lists(element: Element) -> Iterator[Diagnostic]:
    for name, separators in _LISTS.items():
        # NAnt's expressions may hold commas and spaces.
        if (value := element.value(name)) and not _HOLDS_SEPARATORS(value.text):
            yield from repeated_entries(value.split(separators), is_removable=name == "depends")


def _in_children(parent: Element) -> Iterator[Diagnostic]:
    settings: dict[tuple[str, str], Element] = {}
    run: dict[object, Element] = {}
    previous = ""
    repeats: dict[Element, Element] = {}
    for each in parent.children:
        key = _KEYS.get((each.name, parent.name))
        name = each.get(key) if key and not _is_conditional(each) else None
        if key and name and (first := settings.setdefault((each.name, name), each)) is not each:
            if _is_copy(first, each):
                yield repeated(first, each, Code.DUPLICATE_ITEM)
            elif not _APPENDS(name):
                message = f"'{name}' is also given in line {first.name_span.line}. Remove one, or correct its name."
                related = [Related(first.name_span, "The first one is here")]
                yield Diagnostic.of(Code.DUPLICATE_ITEM, each.value_span(key), message, related)
        if each.name != previous:
            run, previous = {}, each.name
        if (each.name in _DONE_ONCE + _LISTED_ONCE.get(parent.name, ())) and not (
            key or each.children or _may_change(each)
        ):
            first = run.setdefault(frozenset(each.attributes.items()), each)
            if first is not each and not _has_other_work_between(list(run.values()), first):
                repeats[each] = first
    # Several calls in a row are made again on purpose, since each changes what the next one finds.
    pairs = pairwise(parent.children) if repeats else ()
    in_rows = {each for pair in pairs if all(it in repeats for it in pair) for each in pair}
    for each, first in repeats.items():
        if each.name not in ("ant", "nant") or each not in in_rows:
            yield repeated(first, each, Code.DUPLICATE_ITEM)


def _has_other_work_between(run: list[Element], first: Element) -> bool:
    """Such as a `clean` between two builds of one folder, or a copy back."""
    place = "buildfile", "antfile", "dir", "tofile", "name"
    own = [first.get(name) for name in place]
    later = run[run.index(first) + 1 :]
    return any(any(own) and [each.get(name) for name in place] == own for each in later)


def _may_change(task: Element) -> bool:
    """A second try may succeed, give another value, or add to the first."""
    if task.name == "delete":
        return "failonerror" in task.attributes
    return task.name == "property" and ("name" not in task.attributes or "${" in task.span.text)


def _is_conditional(element: Element) -> bool:
    return any(name in ("if", "unless") or ":" in name for name in element.attributes)


def _is_copy(first: Element, again: Element) -> bool:
    is_plain = not (first.children or again.children) and first.text.strip() == again.text.strip()
    return is_plain and first.attributes == again.attributes


def _declared(top: Element) -> object:
    return top.tag_span.text if top.name in ("property", *_DEFINERS) or "id" in top.attributes else None


def _definitions(context: Context[Project]) -> Iterator[Diagnostic]:
    for document in context.project.documents:
        last: dict[tuple[bool, str, str], Element] = {}
        for top in document.elements:
            is_property = top.name == "property"
            key = "name" if is_property or top.name in _DEFINERS else "id"
            name, space = top.get(key), top.get("uri") or key
            if name and not _is_conditional(top) and top.name != "augment":
                first, last[is_property, space, name] = last.get((is_property, space, name)), top
                if first and is_property and _is_copy(first, top) and not _may_change(top):
                    yield repeated(first, top, Code.DUPLICATE_ITEM)
                elif first and not is_property and not _builds_on(top, name):
                    message = f"This replaces the '{name}' of line {first.name_span.line}. Remove or rename one."
                    related = [Related(first.name_span, "The first one is here")]
                    yield Diagnostic.of(Code.DUPLICATE_ITEM, top.value_span(key), message, related)


def _builds_on(definition: Element, name: str) -> bool:
    return any(name in (each.name, each.get("refid")) for each in definition.walk() if each is not definition)


def _imported(top: Element) -> object:
    if top.name not in _IMPORTS or top.children:
        return None
    return frozenset((key, text.replace("\\", "/").removeprefix("./")) for key, text in top.attributes.items())


def _imports(context: Context[Project]) -> Iterator[Diagnostic]:
    for document in context.project.documents:
        seen: dict[object, Element] = {}
        for top in (each for each in document.elements if each.name in _IMPORTS and not _is_conditional(each)):
            # A property in the path may have been set between the two.
            is_fixed = not any("${" in each for each in top.attributes.values()) or _follows(top, seen)
            if (key := _imported(top)) and (first := seen.setdefault(key, top)) is not top and is_fixed:
                yield repeated(first, top, Code.DUPLICATE_IMPORT)


def _follows(top: Element, seen: dict[object, Element]) -> bool:
    """Whether only imports stand between this one and its first copy."""
    first, tops = seen.get(_imported(top)), top.document.elements
    return first is not None and all(each.name in _IMPORTS for each in tops[tops.index(first) : tops.index(top)])


CHECKS: list[Check] = [
    ElementCheck(_in_element, uses_values=False),
    ProjectCheck(_definitions, _declared, uses_values=False),
    ProjectCheck(_imports, _imported, uses_values=False),
]
