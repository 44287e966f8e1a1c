"""A name that is read but never set, or set but never read, and is a near miss of one that is.

Suspects come from the names alone. Only for those few are places looked up, and other files searched.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from targetlens.model import Code, Diagnostic, Kind, Mention, Related
from targetlens.model.checks import ProjectCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context, Fact, fact, loading_alone
from targetlens.rules.names.likeness import Likeness, is_clear_typo, likeness, words_of
from targetlens.rules.names.nearby import nearby_texts
from targetlens.rules.names.usage import Name, Names, Naming, ProjectNames, readers
from targetlens.rules.suggestions import change_to
from targetlens.spelling import Tied, is_mistyped
from targetlens.syntax import Document, Element, Span

# Each takes a search of the project's text on every keystroke.
_MOST_SUSPECTS = 100
_FOLDER_SUFFIX = ".dir"
_STARTS_A_PATH = re.compile(r"""(?i)dir=["']\$\{|["']\$\{[\w.-]+\}/""").search
_ENDS_AS_READ = re.compile(r"""(?:[$@%][({]\s*|%\(\w+\.|(?:if|unless|ref|refid|isset property)=["']|exists\(')\Z""")
_ENDS_AS_SET = re.compile(r"""(?:</?|(?:[nN]ame|(?<!isset )property|\bid)=["'])\Z""")


class Suspect(NamedTuple):
    kind: Kind
    name: str
    meant: str
    is_read: bool
    # One of the two is only read and the other only set, so that either may be the typo.
    is_mutual: bool


class Typo(NamedTuple):
    suspect: Suspect
    places: Sequence[Mention]
    # Where the name that was meant is set, or read; none if that is in the tool or a library.
    counterparts: Sequence[Mention]


class Typos:
    def __init__(self, naming: Naming) -> None:
        self._naming = naming
        self._suspects = Fact(self._find_suspects, naming.usage, uses_values=False)
        self._typos = Fact(self._confirm, None)
        self.check = ProjectCheck(self._find)

    def misspelled(self, context: Context[Project]) -> set[Name]:
        """The names that completion must not offer."""
        suspects = (each.suspect for each in self._typos(context.root))
        return {(each.kind, each.name) for each in suspects if each.is_read or not each.is_mutual}

    def _find(self, context: Context[Project]) -> Iterator[Diagnostic]:
        if context.outer is None:
            for typo in self._typos(context.root):
                is_tested = typo.suspect[:2] in self._naming.names(context).own.tests
                if is_tested or not (typo.suspect.is_read and self._naming.judges_only_tests):
                    yield from _diagnostics(typo)
            if len(self._suspects(context.root)) > _MOST_SUSPECTS:
                yield context.project.cut_short("misspelled names")

    def _find_suspects(self, context: Context[Project]) -> list[Suspect]:
        names, project = self._naming.names(context), context.project
        is_fragment = project.dialect.is_fragment(project.entry, project.sources.name_of(project.entry.path).lower())
        is_complete = project.is_complete and not is_fragment
        unset = {each for each in names.own.reads if each not in names.sets and not names.is_foreign(each)}
        unread = {each for each in names.own.sets if each not in names.reads and not names.is_foreign(each)}
        found: dict[tuple[Kind, str], Suspect] = {}
        for name in sorted(unset | unread):
            if project.dialect.reads_property(name[1]):
                continue
            is_read = name in unset
            suspect = _suspect(names, name, is_complete)
            if suspect is None and (meant := self._naming.also_meant(name, is_read)):
                suspect = Suspect(*name, meant, is_read, False)
            if suspect is None and is_read:
                suspect = self._twin(names, name, unread, is_complete) or _other_suffix(names, name, is_complete)
            if suspect:
                found.setdefault((name[0], project.key(name[1])), suspect)
        return list(found.values())

    def _twin(self, names: ProjectNames, name: Name, unread: Set[Name], is_complete: bool) -> Suspect | None:
        """For a name that is only read. Nothing outside sets a private one, and nobody passes an item as a switch."""
        kind, text = name
        is_private = text.startswith("_")
        for meant in sorted(names.sets.resembling(name)):
            is_mutual = (kind, meant) in unread
            if is_mutual:
                is_closed = is_complete or is_private or meant.startswith("_") or len(words_of(text)) > 3
            else:
                is_closed = (is_private and meant.startswith("_")) or (is_complete and kind is Kind.ITEM)
                is_closed = is_closed and len(words_of(text)) == len(words_of(meant))
            if is_closed and self._naming.are_twins(text, meant) and not names.may_be_computed(text):
                return Suspect(kind, text, meant, True, is_mutual)
        return None

    def _confirm(self, context: Context[Project]) -> list[Typo]:
        found = []
        for suspect in self._suspects(context)[:_MOST_SUSPECTS]:
            kind, name, meant, is_read, _ = suspect
            if name == meant + _FOLDER_SUFFIX or meant == name + _FOLDER_SUFFIX:
                places = _uses_as_unset_folder(context, name)
            else:
                places = _sole_mentions(context, (kind, name), is_definition=not is_read)
                places = [] if places and _is_used_elsewhere(context, suspect) else places
            if places:
                others = (each for *_, mentions in _occurrences(context, (kind, meant)) for each in mentions)
                counterparts = list(dict.fromkeys(each for each in others if each.is_definition == is_read))
                typo = Typo(suspect, places, counterparts)
                # What one imported file leaves unset, another of its importers may set.
                files = {context.project.entry, *(each.span.document for each in counterparts)}
                is_well_known = self._naming.also_meant((kind, name), is_read) == meant
                if is_well_known or _is_clear(typo) or (places[0].span.document in files and not _is_made_from(typo)):
                    found.append(typo)
        return [each for each in found if not each.suspect.is_mutual or _is_clear(each) or _is_pair(context, each)]


def _other_suffix(names: ProjectNames, name: Name, is_complete: bool) -> Suspect | None:
    """`src` for `src.dir`, or the other way round."""
    kind, text = name
    meant = text.removesuffix(_FOLDER_SUFFIX) if text.endswith(_FOLDER_SUFFIX) else text + _FOLDER_SUFFIX
    is_likely = is_complete and kind is Kind.PROPERTY and (kind, meant) in names.sets
    return Suspect(kind, text, meant, True, False) if is_likely and not names.may_be_computed(text) else None


def _uses_as_unset_folder(context: Context[Project], name: str) -> list[Mention]:
    """None if the name is tested for or given a value anywhere. That a path spells it, as `src`, says nothing."""
    places = list({each: None for *_, found in _occurrences(context, (Kind.PROPERTY, name)) for each in found})
    around = (it.block.text[max(it.first - 7, 0) : it.last + 2] for it in (each.span for each in places))
    if not all(each.expansion for each in places) or not any(map(_STARTS_A_PATH, around)):
        return []
    symbol = context.project.editor.symbol(Kind.PROPERTY, name)
    if symbol and (symbol.origin or isinstance(symbol.value, str)):
        return []
    escaped = re.escape(name)
    sets = re.compile(rf"""(?m)(?:-D|^[#\t ]*){escaped} *=|(?:(?<!target )name|roperty|param)=["']{escaped}["']""")
    texts = (*(each.text for each in readers(context)), *nearby_texts(context))
    return [] if any(name in text and sets.search(text) for text in texts) else places


def _is_made_from(typo: Typo) -> bool:
    """Whether one element has both names, as where a private property takes the value of a public one."""
    lines = ({each.span.document.element_at(each.span.start) for each in side} for side in typo[1:])
    return not next(lines).isdisjoint(next(lines))


def _is_pair(context: Context[Project], typo: Typo) -> bool:
    """Whether the name that was meant is really only set, or only read."""
    kind, name, meant, is_read, _ = typo.suspect
    other = Suspect(kind, meant, name, not is_read, True)
    return bool(_sole_mentions(context, (kind, meant), is_read)) and not _is_used_elsewhere(context, other)


def _is_clear(typo: Typo) -> bool:
    return likeness(typo.suspect.name, typo.suspect.meant, lambda _: False) >= Likeness.VARIANT


def _suspect(names: ProjectNames, name: Name, is_complete: bool) -> Suspect | None:
    kind, is_read = name[0], name in names.reads
    own, given = (names.sets, names.given_sets) if is_read else (names.reads, names.given_reads)
    candidates = _near(name, own, names.given_reads) + _near(name, given, names.given_reads)
    for grade, meant in sorted(candidates, key=lambda each: -each[0]):
        other = kind, meant
        is_mutual = not names.is_foreign(other) and other not in (names.reads if is_read else names.sets)
        # Nobody passes an id as a switch. A name that is left unused, on the other hand, is common and harmless.
        if is_complete and (is_mutual or (kind is Kind.ID and is_read)):
            needed = Likeness.RELATED
        else:
            needed = Likeness.VARIANT if is_read or names.is_given(other) else Likeness.TYPO
        if grade >= needed and not names.may_be_computed(name[1]):
            is_tied = len({each.lower() for rank, each in candidates if rank is grade}) > 1
            return Suspect(*name, Tied(meant) if is_tied else meant, is_read, is_mutual)
    return None


def clear_typo_of(names: ProjectNames, name: Name) -> str | None:
    """A name that is read, by the tool or by the project, of which this one is clearly a typo."""
    given = (meant for grade, meant in _near(name, names.given_reads, names.given_reads) if grade is Likeness.TYPO)
    own = (
        each
        for each in sorted(names.reads.resembling(name))
        if is_mistyped(name[1], each) and (name[0], each) in names.sets
    )
    return next(given, None) or next((each for each in own if is_clear_typo(name[1], each)), None)


@lru_cache(maxsize=4096)
def _near(name: Name, among: Names, dictionary: Names) -> list[tuple[Likeness, str]]:
    def is_word(word: str) -> bool:
        return word in among.words or word in dictionary.words

    graded = ((likeness(name[1], each, is_word), each) for each in sorted(among.resembling(name)))
    return [each for each in graded if each[0]]


def _whole(context: Context[Project], name: str) -> re.Pattern[str]:
    """A dot ends a name in MSBuild, where letter case does not count, and goes on with it in the others."""
    if context.project.key("A") != "A":
        return re.compile(rf"{re.escape(name)}(?<!\w.{{{len(name)}}})(?!\w)", re.IGNORECASE)
    return re.compile(rf"{re.escape(name)}(?:(?<![\w.].{{{len(name)}}})|(?<=-D.{{{len(name)}}}))(?![.-]?\w)")


def _matches(pattern: re.Pattern[str], name: str, text: str) -> Iterable[re.Match[str]]:
    """A pattern that ignores case takes ten times as long as this to find nothing."""
    return () if pattern.flags & re.IGNORECASE and name.lower() not in text.lower() else pattern.finditer(text)


def _occurrences(context: Context[Project], name: Name) -> Iterator[tuple[Document, int | None, list[Mention]]]:
    """Wherever the user's files spell a name, with the mentions of it in that child of the root."""
    pattern, key = _whole(context, name[1]), context.project.key

    def within(project: Project, part: Element | Document) -> list[Mention]:
        every = project.editor.mentions(part)
        return [each for each in every if each.kind is name[0] and key(each.name) == key(name[1])]

    for document, project in readers(context).items():
        if project.is_library(document.path):
            continue
        known: dict[Element | Document, list[Mention]] = {}
        if document.root is None and within(project, document):
            # Under a prefix, a key is not spelled out.
            yield document, None, within(project, document)
            continue
        for match in _matches(pattern, name[1], document.text):
            element = document.element_at(match.start())
            part = element.top if element else document
            if part not in known:
                known[part] = within(project, part)
            yield document, match.start(), known[part]


def _sole_mentions(context: Context[Project], name: Name, is_definition: bool) -> list[Mention]:
    """None if the name is also written in another way: as a macro's argument, in a script, or in a comment."""
    found: dict[Mention, None] = {}
    for document, offset, mentions in _occurrences(context, name):
        holders = (document.element_at(each.span.start) for each in mentions)
        if offset is not None and document.element_at(offset) not in holders:
            return []
        if any(each.is_definition != is_definition for each in mentions):
            return []
        found.update(dict.fromkeys(mentions))
    return list(found)


@fact(reads=loading_alone, uses_values=False)
def _verdicts(_: Context[Project]) -> dict[Suspect, bool]:
    return {}


def _is_used_elsewhere(context: Context[Project], suspect: Suspect) -> bool:
    kind, name, _, is_read, _ = suspect
    symbol = context.project.editor.symbol(kind, name) if is_read and kind is Kind.PROPERTY else None
    if symbol and (symbol.origin or isinstance(symbol.value, str)):
        return True

    def is_same_use(match: re.Match[str]) -> bool:
        """Which may be a copy of the typo."""
        before = match.string[max(match.start() - 80, 0) : match.start()]
        if is_read:
            return bool(_ENDS_AS_READ.search(before))
        return bool(_ENDS_AS_SET.search(before)) or match.string.startswith(("=", " ="), match.end())

    verdicts = _verdicts(context)
    if suspect not in verdicts:
        pattern = _whole(context, name)
        verdicts[suspect] = not all(
            is_same_use(each) for text in nearby_texts(context) for each in _matches(pattern, name, text)
        )
    return verdicts[suspect]


def _diagnostics(typo: Typo) -> Iterator[Diagnostic]:
    (kind, name, meant, is_read, is_mutual), places, counterparts = typo
    if is_read:
        verb, effect = _IF_UNSET[kind]
        message = f"Nothing {verb} the {kind} '{name}', so {effect}. Did you mean '{meant}'?"
    # A properties file may serve other programs too. Of a pair, the name that is written more often is the right one.
    elif (len(counterparts) > len(places)) if is_mutual else places[0].span.document.root is not None:
        message = f"Nothing reads the {kind} '{name}', so this has no effect. Did you mean '{meant}'?"
    else:
        return
    related = [Related(each.span, f"'{meant}' is {'set' if is_read else 'read'} here") for each in counterparts[:1]]
    is_only_answer = not is_mutual and not isinstance(meant, Tied) and _is_clear(typo)
    for place in places:
        fixes = []
        if meant.startswith(place.prefix) and not _is_taken(place.span, meant):
            fix = change_to(meant.removeprefix(place.prefix), *_spellings(place.span))
            fixes.append(fix._replace(is_only_answer=is_only_answer))
        yield Diagnostic.of(Code.MISSPELLED_NAME, place.span, message, related, fixes)


_IF_UNSET = {
    Kind.PROPERTY: ("sets", "it has no value unless one is passed to the build"),
    Kind.ITEM: ("adds", "the list is empty"),
    Kind.METADATA: ("sets", "it is empty"),
    Kind.ID: ("defines", "the reference fails"),
}


def _spellings(span: Span) -> list[Span]:
    element = span.document.element_at(span.start)
    end = element.end_name_span if element and element.name_span == span else None
    return [span, end] if end else [span]


def _is_taken(span: Span, meant: str) -> bool:
    """Whether the name is an attribute's, and its element has the other one too."""
    element = span.document.element_at(span.start)
    return bool(
        element and element.get(meant) is not None and span in (a.name_span for a in element.written_attributes)
    )
