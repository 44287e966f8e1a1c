"""What can be typed at a place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from targetlens.features.completion import markup
from targetlens.features.completion.packages import in_true_case, package_words
from targetlens.features.guard import Guard, with_fresh_files
from targetlens.features.navigation.subject import project_named
from targetlens.model import Kind, PathSlot, Role, Signature, Target, TargetSlot, Word, WordSlot
from targetlens.model.packages import PackageSlot
from targetlens.resolver.resolver import BLOCKING, REVERSED
from targetlens.syntax import Span
from targetlens.syntax.cursor import Cursor, cursor_at
from targetlens.syntax.escapes import escape
from targetlens.workspace.analysis import Analysis, View
from targetlens.workspace.workspace import Workspace

# An editor shows a dozen at a time, and asks again as the name grows.
MOST_WORDS = 200
CYCLE_NOTE = "would close a cycle"
_NEEDS_NO_ESCAPE = re.compile(r"""[^&<"']*""").fullmatch
_BRACKETS = {
    "${": ("}", Kind.PROPERTY),
    "@{": ("}", Kind.ATTRIBUTE),
    "$(": (")", Kind.PROPERTY),
    "@(": (")", Kind.ITEM),
    "%(": (")", Kind.METADATA),
}
_IS_CLOSED = {"}": re.compile(r"[^{}]*}").match, ")": re.compile(r"\s*(?:[),\[]|-(?:>|&gt;)|\.\w+\s*[().])").match}


class Completions(NamedTuple):
    """A word replaces `span`, or is inserted over the part of it that is `typed`. The best come first.

    `texts` are the words as they must be written there. `is_cut` says that more would fit what has been typed.
    """

    span: Span
    typed: Span
    words: Sequence[Word]
    texts: Sequence[str]
    is_cut: bool


class _Candidate(NamedTuple):
    rank: int
    place_in_rank: int
    written: str
    build: Analysis
    target: Target | Word


def complete(workspace: Workspace, path: str, offset: int) -> Completions | None:
    """Raises `EditError` if nothing may be written there."""
    return with_fresh_files(workspace, lambda: _complete(workspace, path, offset))


def _complete(workspace: Workspace, path: str, offset: int) -> Completions | None:
    views = workspace.views(path, most=1)
    if plain := markup.skeletons(workspace, path) or (markup.end_tag(views[0].document, offset) if views else None):
        return _markup(workspace, plain, offset)
    cursor = cursor_at(views[0].document, offset) if views else None
    slot = views[0].project.editor.slot(cursor) if cursor else None
    if cursor is None or slot is None:
        return None
    span = _on_the_line(slot.span, offset)
    guard = Guard(workspace, path)
    guard.check_place(span)
    typed = span._replace(last=min(span.first + max(offset - span.start, 0), span.last))
    separator = ""
    if isinstance(slot, TargetSlot):
        candidates = sorted(_targets(workspace, workspace.views(path), cursor, slot), key=lambda each: each[:2])
        kept = _narrow([each.written for each in candidates], typed.text)
        words, count = [_word(candidates[index]) for index in sorted(kept)], len(candidates)
        if slot.separator and _is_before_an_entry(views[0], slot, span, typed):
            span, separator = typed, slot.separator
    elif isinstance(slot, PackageSlot):
        known = package_words(workspace, slot)
        words = in_true_case(workspace, slot, [known[at] for at in _narrow([each.name for each in known], typed.text)])
        count = len(known)
    else:
        every = _paths(workspace, slot) if isinstance(slot, PathSlot) else _words(cursor, slot)
        every = _without_typos(views[0], every)
        words, count = [every[index] for index in _narrow([each.name for each in every], typed.text)], len(every)
    bracket = _missing_bracket(cursor, span)
    if bracket and not any(each.name == span.text for each in words):
        # With no bracket to end the name, what follows the cursor may be other text, as in `${ver|.jar`.
        span = typed
    texts = [
        guard.spelled(each.name if _NEEDS_NO_ESCAPE(each.name) else escape(each.name, span), span)
        + (bracket[0] if bracket and each.kind is bracket[1] else separator)
        for each in words
    ]
    return Completions(span, typed, words, texts, len(words) < count)


def _markup(workspace: Workspace, slot: WordSlot, offset: int) -> Completions:
    document = slot.span.document
    # An editor takes only a range that holds the cursor.
    span = slot.span if slot.span.touches(offset) else document.span(offset, offset)
    Guard(workspace, document.path).check_place(span)
    typed = span._replace(last=span.first + offset - span.start)
    texts = [markup.without_placeholders(each.snippet) if each.snippet else f"{each.name}>" for each in slot.words]
    # An end tag is replaced whole, or its bracket would be doubled.
    return Completions(span, span if span.text.endswith(">") else typed, slot.words, texts, False)


def is_welcome_after(typed: str | None, workspace: Workspace, path: str, offset: int) -> bool:
    """Whether a list should open unasked. Most spaces and closing brackets are followed by nothing that is in one."""
    if typed not in (" ", ">"):
        return True
    views = workspace.views(path, most=1)
    cursor = cursor_at(views[0].document, offset) if views else None
    if cursor is None:
        return False
    if cursor.zone == "attribute-name":
        return True
    slot = views[0].project.editor.slot(cursor)
    if typed == " ":
        after_a_name = cursor.value is not None and bool(cursor.value.text[: cursor.value.index_at(offset)].strip())
        return isinstance(slot, TargetSlot) and after_a_name and not slot.span.text.strip()
    # After the start tag of a list of targets comes a new line, and Enter would take the first name.
    return isinstance(slot, WordSlot | PackageSlot)


def _without_typos(view: View, words: Sequence[Word]) -> Sequence[Word]:
    typos = view.project.dialect.rules().misspelled(view.analysis)
    # Metadata may be written as an attribute.
    typos = {*typos, *((Kind.ATTRIBUTE, name) for kind, name in typos if kind is Kind.METADATA)}
    return [each for each in words if (each.kind, each.name) not in typos] if typos else words


def _is_before_an_entry(view: View, slot: TargetSlot, span: Span, typed: Span) -> bool:
    """Whether what follows the cursor in a list is a name of its own, and not the rest of the one being typed."""
    rest, find = span.text[len(typed.text) :].strip(), view.project.find
    if not rest or not typed.text:
        return bool(rest)
    is_known = rest.startswith(("$", "@")) or find(slot.prefix + rest)
    return bool(is_known) and not find(slot.prefix + span.text)


def _missing_bracket(cursor: Cursor, span: Span) -> tuple[str, Kind] | None:
    """What would close the `${` or `$(` just before a span, if it is open, and the kind of word that fills it."""
    text = span.block.text
    opening = text[max(span.first - 2, 0) : span.first]
    if cursor.value is None or opening not in _BRACKETS:
        return None
    closing, kind = _BRACKETS[opening]
    return None if _IS_CLOSED[closing](text, span.last, cursor.value.whole.last) else (closing, kind)


def _on_the_line(span: Span, offset: int) -> Span:
    """A list may go on in other lines, and a value without its closing quote runs up to the next tag."""
    at = min(max(offset - span.start, 0), span.last - span.first)
    before = re.split(r"[\r\n][ \t]*", span.text[:at])[-1]
    after = re.split(r"[\r\n]", span.text[at:])[0].rstrip(" \t")
    return span._replace(first=span.first + at - len(before), last=span.first + at + len(after))


def signature(workspace: Workspace, path: str, offset: int) -> Signature | None:
    views = workspace.views(path, most=1)
    cursor = cursor_at(views[0].document, offset) if views else None
    return views[0].project.editor.signature(cursor) if cursor else None


def _narrow(names: Sequence[str], typed: str) -> Sequence[int]:
    """The indices of the names to offer. A short list is left to the editor to filter."""
    if len(names) <= MOST_WORDS or not typed:
        return range(len(names) if len(names) <= 5 * MOST_WORDS else MOST_WORDS)
    typed = typed.lower()
    places = [name.lower().find(typed) for name in names]
    starting = [index for index, place in enumerate(places) if place == 0]
    return [*starting, *(index for index, place in enumerate(places) if place > 0)][:MOST_WORDS]


def _targets(workspace: Workspace, views: Sequence[View], cursor: Cursor, first: TargetSlot) -> list[_Candidate]:
    found: dict[str, _Candidate] = {}
    for view in views:
        own_cursor = cursor if view.document is views[0].document else cursor_at(view.document, cursor.offset)
        slot = first if view is views[0] else view.project.editor.slot(own_cursor) if own_cursor else None
        home = project_named(workspace, view.analysis, slot.project) if isinstance(slot, TargetSlot) else None
        if home and own_cursor and isinstance(slot, TargetSlot):
            for build in home.builds:
                for candidate in _targets_of(build, own_cursor, slot):
                    key = build.project.key(candidate.written)
                    if key not in found or candidate.rank == _CLOSES_CYCLE:
                        found[key] = candidate
    return list(found.values())


_OWN, _INTERNAL, _ALIAS, _WELL_KNOWN, _LIBRARY, _LIBRARY_INTERNAL, _CLOSES_CYCLE = range(7)


def _targets_of(build: Analysis, cursor: Cursor, slot: TargetSlot) -> Iterator[_Candidate]:
    project, resolver = build.project, build.resolver
    top = cursor.element.top
    holders = [each for each in project.targets.values() if each.element is top]
    left_out = {project.key(name) for each in slot.listed for name in (each, slot.prefix + each)}
    closing: set[str] = set()
    if slot.role is not Role.MENTIONS:
        left_out.update(project.key(each.name) for each in holders)
    if holders and (slot.role in BLOCKING or slot.role is Role.CALLS):
        closing = resolver.awaited_by(holders[0]) if slot.role in REVERSED else resolver.waiting_for(holders[0])
    libraries = {document for document in project.documents if project.is_library(document.path)}
    usual = {project.key(name): place for place, name in enumerate(project.editor.well_known_targets())}
    for key, target in project.targets.items():
        if key in left_out or target is project.stand_in():
            continue
        if slot.role is Role.EXTENDS and target.kind != "extension-point":
            continue
        if not target.name.startswith(slot.prefix) and slot.role is not Role.EXTENDS:
            continue
        if key in closing:
            rank = _CLOSES_CYCLE
        elif target.element.block.document in libraries:
            rank = _WELL_KNOWN if key in usual else _LIBRARY_INTERNAL if target.is_internal else _LIBRARY
        else:
            rank = _ALIAS if target.is_alias else _INTERNAL if target.is_internal else _OWN
        written = target.name.removeprefix(slot.prefix)
        yield _Candidate(rank, usual[key] if rank == _WELL_KNOWN else 0, written, build, target)
    for word in project.editor.assumed_targets():
        if project.key(word.name) not in left_out and not project.find(word.name):
            yield _Candidate(_WELL_KNOWN, usual.get(project.key(word.name), 0), word.name, build, word)


def _word(candidate: _Candidate) -> Word:
    target, project = candidate.target, candidate.build.project
    if isinstance(target, Word):
        return target
    detail = project.sources.name_of(target.element.document.path)
    if target.kind == "extension-point":
        detail = f"extension point, {detail}"
    description = project.description(target)
    return Word(Kind.TARGET, candidate.written, description, CYCLE_NOTE if candidate.rank == _CLOSES_CYCLE else detail)


def _paths(workspace: Workspace, slot: PathSlot) -> list[Word]:
    host = workspace.host
    entries = [each for each in host.entries(slot.folder) if not each.name.startswith(".git")]
    return [
        Word(Kind.PATH, each.name + "/" * each.is_folder, opens_list=each.is_folder)
        for each in sorted(entries, key=lambda each: each.is_folder)
        if host.paths.join(slot.folder, each.name) != slot.span.path
    ]


def _words(cursor: Cursor, slot: WordSlot) -> Sequence[Word]:
    if cursor.zone == "attribute-name":
        attributes = cursor.element.written_attributes
        written = {each.name.lower() for each in attributes if each.name_span != cursor.word}
        has_value = any(each.name_span == cursor.word and each.value for each in attributes)
        return [
            each._replace(snippet=None if has_value else each.snippet or f'{each.name}="$1"')
            for each in slot.words
            if each.name.lower() not in written
        ]
    if cursor.zone == "element-name" and (element := cursor.word.document.element_at(cursor.word.start)):
        # Renaming a tag that is already written must not paste a second one into it.
        is_written = element.name_span == cursor.word and (element.attributes or element.tag_span.text.endswith(">"))
        if is_written:
            return [each._replace(snippet=None) for each in slot.words]
    return slot.words
