"""Inlay hints that show what an attribute, or an element's text, comes to."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens import limits
from targetlens.features.navigation.markup import some
from targetlens.features.navigation.overlays import Hint
from targetlens.features.values.moments import Finder, Moment
from targetlens.host import Host
from targetlens.model import Kind, Mention
from targetlens.model.project import Project
from targetlens.syntax import Element, Span, Value
from targetlens.workspace.workspace import Workspace

_LONGEST_HINT = 60
_LONGEST_TOOLTIP = 2000
_VALUES_SHOWN = 3
_TEXT = "#text"
_VERDICTS = {"run": "true", "skip": "false"}
_EXPANDED = (Kind.PROPERTY, Kind.ITEM, Kind.METADATA, Kind.FUNCTION, Kind.ATTRIBUTE)
_EXPRESSION = re.compile(r"[$@%][({]")


class _Site(NamedTuple):
    """An attribute, or an element's text, with the names that it reads. The hint follows `span`."""

    element: Element
    key: str
    value: Value
    span: Span
    mentions: list[Mention]


def value_hints(workspace: Workspace, path: str, start: int, end: int, folders: Sequence[str] = ()) -> list[Hint]:
    """Paths are shown relative to the one of `folders` that has the file, or else to the project's folder."""
    views, host = workspace.views(path), workspace.host
    if not views or views[0].is_optional:
        return []
    view = views[0]
    around = [each for each in folders if host.contains(each, path)]
    base = max(around, key=len, default=host.folder_of(view.project.entry.path))
    finder = Finder(view.builds, limits.EVENTS_FOR_HINTS)
    found = []
    for top in view.document.elements:
        if top.span.end < start or top.span.start > end:
            continue
        for site in _sites(top, view.project.editor.mentions(top)):
            moments = _moments(site, finder, view.project) if start <= site.span.end <= end else []
            if texts := _texts(site, moments):
                verdicts = _verdicts(site, moments) if view.project.editor.is_condition(site.key) else []
                shown = verdicts or [_brief(_relative(host, base, each)) for each in texts]
                tooltip = "\n".join(texts)[:_LONGEST_TOOLTIP]
                found.append(Hint(site.span, f"= {' | '.join(some(shown, _VALUES_SHOWN))}", tooltip))
    return found


def _sites(top: Element, mentions: Sequence[Mention]) -> list[_Site]:
    sites: dict[Span, _Site] = {}
    for mention in mentions:
        span = mention.span
        is_read = mention.kind in _EXPANDED and not mention.is_definition and span.block is top.block
        element = top.document.element_at(span.start) if is_read else None
        for key, value, whole in _values(element) if element else ():
            if element and value.whole.touches(span.start) and _EXPRESSION.search(value.text):
                sites.setdefault(whole, _Site(element, key, value, whole, [])).mentions.append(mention)
    return list(sites.values())


def _values(element: Element) -> Iterator[tuple[str, Value, Span]]:
    yield from ((each.name, each.value, each.span) for each in element.written_attributes if each.value)
    if not element.children:
        yield _TEXT, element.text_value, element.content_span


def _moments(site: _Site, finder: Finder, project: Project) -> list[Moment]:
    arrivals = finder.at(site.element)
    if arrivals.is_reached:
        is_condition = project.editor.is_condition(site.key)
        return [each for each in arrivals.moments if is_condition or _is_evaluated(site, each)]
    # In a target that no simulated build enters, only what no target assigns is certain.
    symbols = (project.editor.symbol(Kind.PROPERTY, each.name) for each in site.mentions)
    places = (each.span for symbol in symbols if symbol for each in symbol.assignments)
    is_assigned = any(each.document.root and finder.is_deferred(each.block.element) for each in places)
    return finder.after_loading() if finder.is_deferred(site.element.top) and not is_assigned else []


def _texts(site: _Site, moments: Sequence[Moment]) -> list[str]:
    """Each that it comes to. None unless all are known, and one of them tells more than what is written."""
    texts = dict.fromkeys(_text(site, each) for each in moments)
    known = [each for each in texts if each is not None]
    tells = any(each.strip() not in ("", site.value.text.strip()) for each in known)
    return known if tells and len(known) == len(texts) else []


def _verdicts(site: _Site, moments: Sequence[Moment]) -> list[str]:
    """What a condition comes to. None unless each build is sure of it."""
    statuses = {each.visit.status if each.visit and each.visit.element is site.element else None for each in moments}
    return [word for status, word in _VERDICTS.items() if status in statuses] if statuses <= _VERDICTS.keys() else []


def _is_evaluated(site: _Site, moment: Moment) -> bool:
    """Of an element that is skipped, only the condition is."""
    visit = moment.visit
    if visit is None or visit.status != "skip":
        return True
    return site.key != _TEXT and all(moment.journal.reads(visit, each.name) for each in site.mentions)


def _text(site: _Site, moment: Moment) -> str | None:
    visit = moment.visit
    if visit and visit.element is site.element and site.key in visit.parameters:
        return visit.parameters[site.key].known
    # Conditions and the like have no parameter, and only their plain properties can be filled in.
    written, pieces, position = site.value, [], 0
    for mention in sorted(site.mentions, key=lambda each: each.span.first):
        value = moment.value(mention.name) if mention.kind is Kind.PROPERTY else None
        if mention.expansion is None or value is None or value.known is None:
            return None
        pieces += [written.text[position : written.index_at(mention.expansion.start)], value.known]
        position = written.index_at(mention.expansion.end)
    pieces.append(written.text[position:])
    return None if any(map(_EXPRESSION.search, pieces[::2])) else "".join(pieces)


def _relative(host: Host, base: str, text: str) -> str:
    if host.folder_of(base) == base:
        return text
    folder = r"[\\/]".join(map(re.escape, re.split(r"[\\/]", base)))
    flags = re.IGNORECASE if host.system == "windows" else re.NOFLAG
    text = re.sub(rf"(?<![\w.\\/-]){folder}[\\/]+(?=[^\s;'\"\\/])", "", text, flags=flags)
    return re.sub(rf"(?<![\w.\\/-]){folder}(?=[\\/]?(?:[;'\"]|$))", ".", text, flags=flags)


def _brief(text: str) -> str:
    line = " ".join(text.split()) or "(empty)"
    half = _LONGEST_HINT // 2
    return line if len(line) <= _LONGEST_HINT else f"{line[: half - 1]}…{line[-half:]}"
