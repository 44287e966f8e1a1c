"""Which names a project sets and reads, whatever the order. It is told from each element's text, with no places."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from targetlens.model import Kind
from targetlens.model.project import Project
from targetlens.rules.context import Context, Fact
from targetlens.rules.names.likeness import words_of
from targetlens.syntax import Document, Element

Name = tuple[Kind, str]
_COMPUTED = re.compile(r"[$@%][({][^)}]*[)}]+")


class Usage(NamedTuple):
    sets: frozenset[Name] = frozenset()
    reads: frozenset[Name] = frozenset()
    # Names of properties or ids with an expression in them, such as `${module}.dir`.
    computed: frozenset[str] = frozenset()
    # Names that the build itself replaces in some text, as `{version}` in a token.
    placeholders: frozenset[str] = frozenset()
    # Those of `reads` that may be unset, if reading an unset name is otherwise an error.
    tests: frozenset[Name] = frozenset()
    # In lower case, more names that are no mistakes: any that a library spells, or one that is passed from outside.
    others: frozenset[str] = frozenset()


def combined(usages: Iterable[Usage]) -> Usage:
    columns: Iterable[Any] = zip(*usages, strict=True)
    return Usage(*(frozenset().union(*column) for column in columns))


class Names:
    """Some names, to look up as the tool compares them. Equal only to itself, so that it can key a cache."""

    def __init__(self, names: Iterable[Name], key: Callable[[str], str]) -> None:
        self._key = key
        self._spellings = {(kind, key(name)): name for kind, name in sorted(names, reverse=True)}

    def __contains__(self, name: Name) -> bool:
        return (name[0], self._key(name[1])) in self._spellings

    def spelling(self, name: Name) -> str | None:
        return self._spellings.get((name[0], self._key(name[1])))

    @cached_property
    def words(self) -> frozenset[str]:
        return frozenset(word for name in self._spellings.values() for word in words_of(name))

    @cached_property
    def _by_ends(self) -> dict[tuple[Kind, str], list[str]]:
        found: dict[tuple[Kind, str], list[str]] = {}
        for (kind, _), name in self._spellings.items():
            for end in _ends(name):
                found.setdefault((kind, end), []).append(name)
        return found

    def resembling(self, name: Name) -> set[str]:
        """A few, among which is any that differs from the name in one word, or in the order of its words."""
        return {each for end in _ends(name[1]) for each in self._by_ends.get((name[0], end), ())}


@lru_cache(maxsize=16384)
def _ends(name: str) -> list[str]:
    """What survives a change of one word: the letters before it, those after it, or all of them in another order."""
    letters = re.sub(r"[\W_]", "", name.lower())
    size = 1 if len(letters) < 8 else 3
    ends = [f"{letters[:size]}<", f">{letters[-size:]}", "".join(sorted(letters))]
    return [*ends, f"{letters[:1]}<", f">{letters[-1:]}"] if 8 <= len(letters) < 10 else ends


@lru_cache(maxsize=16)
def _indexed(names: frozenset[Name], ignores_case: bool) -> Names:
    """Most edits, and most projects of one repository, leave these as they were."""
    return Names(names, str.lower if ignores_case else str)


@lru_cache(maxsize=8)
def _combined_libraries(usages: tuple[Usage, ...]) -> Usage:
    return combined(usages)


class ProjectNames:
    """`own` is of the user's files, in every configuration. `given` is of the tool and its libraries."""

    def __init__(self, own: Usage, given: Usage, ignores_case: bool) -> None:
        self.own = own
        self._others = given.others, own.others
        self.sets, self.reads = _indexed(own.sets, ignores_case), _indexed(own.reads, ignores_case)
        self.given_sets, self.given_reads = _indexed(given.sets, ignores_case), _indexed(given.reads, ignores_case)

    def is_set(self, name: Name) -> bool:
        return name in self.sets or name in self.given_sets

    def is_given(self, name: Name) -> bool:
        return name in self.given_sets or name in self.given_reads

    def is_foreign(self, name: Name) -> bool:
        """Whether anything but the project's own elements may set or read it."""
        return self.is_given(name) or any(name[1].lower() in each for each in self._others)

    def may_be_computed(self, name: str) -> bool:
        return any(_fits(parts, name) for parts in self._patterns)

    @cached_property
    def _patterns(self) -> list[list[str]]:
        # One with no letter of its own would fit every name. What is passed to it is written out somewhere.
        split = map(_COMPUTED.split, self.own.computed)
        return [parts for parts in split if len(parts) > 1 and any(map(str.isalnum, "".join(parts)))]


def _fits(parts: Sequence[str], name: str) -> bool:
    return name.startswith(parts[0]) and name.endswith(parts[-1]) and all(each in name for each in parts)


class Naming:
    """How a dialect's files use names.

    `of_element` is for a child of a root of the user's, and `of_document` for a library or a file that is not XML.
    `built_in` is what the tool itself sets and reads. With `judges_only_tests`, other reads of an unset name are
    left to another check. `also_meant` gives the tool's name that a name stands for, though it is no near miss of it;
    it is told whether the name is read. `are_twins` tells two names that say the same in other words.
    """

    def __init__(
        self,
        of_element: Callable[[Element], Usage],
        built_in: Callable[[Any], Usage],
        of_document: Callable[[Any, Document], Usage] = lambda _, __: Usage(),
        judges_only_tests: bool = False,
        also_meant: Callable[[Name, bool], str | None] = lambda _, __: None,
        are_twins: Callable[[str, str], bool] = lambda _, __: False,
    ) -> None:
        self.also_meant, self.are_twins = also_meant, are_twins
        self.judges_only_tests = judges_only_tests
        self._of_element, self._built_in, self._of_document = of_element, built_in, of_document
        self._names = Fact(self._survey, self.usage, uses_values=False)

    def usage(self, top: Element) -> Usage:
        memo = top.block.memo
        if self not in memo:
            memo[self] = self._of_element(top)
        found: Usage = memo[self]
        return found

    def names(self, context: Context[Project]) -> ProjectNames:
        return self._names(context.root)

    def _survey(self, context: Context[Project]) -> ProjectNames:
        own, given = [], [self._built_in(context.project)]
        for document, project in readers(context).items():
            if project.is_library(document.path):
                given.append(self._of_document(project, document))
            elif document.root is None:
                own.append(self._of_document(project, document))
            else:
                own += map(self.usage, document.elements)
        return ProjectNames(combined(own), _combined_libraries(tuple(given)), context.project.key("A") != "A")


def readers(context: Context[Project]) -> dict[Document, Project]:
    """Each file of any configuration, with the first build that reads it."""
    found: dict[Document, Project] = {}
    for build in context.root.all_builds:
        for document in build.project.documents:
            found.setdefault(document, build.project)
    return found
