"""A loaded project: all that the resolver and the features may ask of a dialect."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.model import (
    Code,
    Diagnostic,
    Plan,
    Reference,
    Severity,
    Target,
)
from targetlens.model.trace import TargetRequested, Trace
from targetlens.syntax import Change, Document, Span

if TYPE_CHECKING:
    from targetlens.model.dialect import Dialect, Sources
    from targetlens.model.editor import Editor


class Project(ABC):
    """One entry file and all that it imports, with the properties that the user gave.

    Loading goes on after a problem, so that the editor can show them all. Whatever `targets` and `plan` do not need is
    worked out on first use. The workspace drops a project when anything that it asked of `sources` changes, unless
    `amend` takes the edit up.
    """

    def __init__(self, dialect: Dialect, entry: Document, sources: Sources) -> None:
        self.dialect = dialect
        self.entry = entry
        self.sources = sources
        # Each file that is part of the project, properties files too, once, the entry first.
        self.documents: list[Document] = [entry]
        # By `key` of the name, in the order in which to list them.
        self.targets: dict[str, Target] = {}
        self.defaults: list[str] = []
        # What loading met, in order, other than malformed XML. One that is an error means that the tool cannot load.
        self.problems: list[Diagnostic] = []
        # False if some import could not be followed: nothing is then called missing.
        self.is_complete = True
        # Told the path of each further project that a simulation reads. It may end the simulation by raising.
        self.on_reading: Callable[[str], None] = lambda path: None

    @property
    def has_own_graph(self) -> bool:
        """False only if the user's files neither define a target nor name one, which spares resolving a library's."""
        return True

    @property
    def has_own_calls(self) -> bool:
        """Likewise, if they call no target."""
        return True

    def key(self, name: str) -> str:
        """Equal for two names of targets, properties or items that the tool takes as the same."""
        return name

    @abstractmethod
    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        """Record what the tool would do if asked for these targets, or for none, in a new trace, and return that.

        With no request at all, it only loads. A failed load is the trace's error.
        """

    def plan(self, request: Sequence[str]) -> Plan:
        trace = Trace()
        trace.checkpoint = self.sources.give_way
        return self.simulate(request, trace).plan()

    @abstractmethod
    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        """Take up an edit without loading again, and return each replaced target with its successor.

        Return nothing, having changed nothing, unless the project declares just what it did before: afterwards
        what loading decided must hold for every other element, and `references` for every other target and for the
        project. No span of a removed element may be left, in `problems` or anywhere else.

        An edit of what `Editor.sets_values` may also change values, and the references of the targets that are returned
        as their own successors. If nothing is returned for it, the project may be half changed and must be dropped.
        """

    @cached_property
    def editor(self) -> Editor:
        return self._new_editor()

    @abstractmethod
    def _new_editor(self) -> Editor:
        """Imports it too, so that a plan does not pay for that."""

    # Targets

    @abstractmethod
    def references(self, holder: Target | None) -> Sequence[Reference]:
        """Those that a target holds, in the order in which the tool takes them; or those that no target holds.

        Also asked of overridden definitions, for navigation.
        """

    @abstractmethod
    def description(self, target: Target) -> str:
        """Plain text, or empty."""

    def overridden(self) -> Iterable[Target]:
        """The definitions that lost their name to the one in `targets`, each under that name."""
        return ()

    def stand_in(self) -> Target | None:
        """The target that takes every unknown name."""
        return None

    def inner_builds(self) -> Sequence[Project]:
        """The same file as this build will load it again, with other properties. A name in any of them is known.

        The same objects each time. Each is checked and amended by itself, so `amend` need not pass an edit on.
        """
        return ()

    def members(self) -> Mapping[str, Mapping[str, str]]:
        """The projects that a solution builds, by path, each with the properties that it is given."""
        return {}

    def with_optional_files(self) -> Project | None:
        """The same file, loaded with all of the user's files that any configuration reads; nothing if this has them.

        Those are the imports that a condition switches off, and the other files that fit a computed path. No real build
        need have them all at once, so the result is for finding names, never for a plan.
        """
        return None

    def is_library(self, path: str) -> bool:
        """Whether a file belongs to an SDK or a package. It then gets no warnings, and is never edited."""
        return False

    def only_asks(self, call: TargetRequested) -> bool:
        """Whether a build is called for facts about its project, and not to have work done."""
        return False

    def note_on(self, request: Sequence[str]) -> str:
        """How the tool's usual command for these targets differs from their plan, if it does."""
        return ""

    def has_outside_callers(self, target: Target) -> bool:
        """Whether an internal target may be started in a way that no reference shows."""
        return False

    # For all dialects alike

    def find(self, name: str) -> Target | None:
        return self.targets.get(self.key(name))

    def load_error(self) -> Diagnostic | None:
        """The first reason for which the tool cannot load the project."""
        errors = (problem for problem in self.problems if problem.severity is Severity.ERROR)
        malformed = (problem for document in self.documents for problem in syntax_problems(document))
        return next(malformed, None) or next(errors, None)

    def load_error_for_editor(self) -> Diagnostic | None:
        """As `load_error`, but only what is also an error in the editor. Asked on every keystroke."""
        error = self.load_error()
        return error if error and error.severity is Severity.ERROR else None

    def cut_short(self, subject: str) -> Diagnostic:
        """What to report when a check gives up on the rest of a project."""
        message = f"The check for {subject} stopped early because the project is too large for it. Some may be missed."
        return Diagnostic(self.entry_span, Severity.INFORMATION, Code.LIMIT, message)

    @property
    def entry_span(self) -> Span:
        """Where to report what belongs to no element."""
        return self.entry.root.name_span if self.entry.root else self.entry.span(0, 0)


def syntax_problems(document: Document) -> list[Diagnostic]:
    return [
        Diagnostic(document.span(start, end), Severity.ERROR, Code.LIMIT if is_limit else Code.XML_SYNTAX, message)
        for start, end, message, is_limit in document.problems
    ]
