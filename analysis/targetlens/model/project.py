"""A loaded project: all that the resolver and the features may ask of a dialect."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from targetlens.model import (
    Code,
    Diagnostic,
    Kind,
    Link,
    Mention,
    Plan,
    Reference,
    Severity,
    Signature,
    Slot,
    Symbol,
    Target,
    TargetKind,
    Word,
)
from targetlens.model.trace import Trace
from targetlens.syntax import Change, Document, Element, Span
from targetlens.syntax.escapes import escape

if TYPE_CHECKING:
    from targetlens.model.dialect import Dialect, Sources
    from targetlens.syntax.cursor import Cursor


class Project(ABC):
    """One entry file and all that it imports, with the properties that the user gave.

    Loading goes on after a fault, so that the editor can show them all. Whatever `targets` and `plan` do not need is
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
        self.faults: list[Diagnostic] = []
        # False if some import could not be followed: nothing is then called missing.
        self.is_complete = True

    def key(self, name: str) -> str:
        """Equal for two names of targets, properties or items that the tool takes as the same."""
        return name

    @abstractmethod
    def simulate(self, request: Sequence[str] | None, trace: Trace) -> Trace:
        """Record what the tool would do if asked for these targets, or for none, in a new trace, and return that.

        With no request at all, it only loads. A failed load is the trace's error.
        """

    def plan(self, request: Sequence[str]) -> Plan:
        return self.simulate(request, Trace()).plan()

    @abstractmethod
    def amend(self, change: Change) -> Sequence[tuple[Target, Target]] | None:
        """Take up an edit without loading again, and return each replaced target with its successor.

        Return nothing, having changed nothing, unless the project declares just what it did before: afterwards
        `check_element` must hold for every other element, and `references` for every other target and for the
        project. No span of a removed element may be left, in `faults` or anywhere else.
        """

    # Targets

    @abstractmethod
    def references(self, holder: Target | None) -> Sequence[Reference]:
        """Those that a target holds, in the order in which the tool takes them; or those that no target holds.

        Also asked of overridden definitions, for navigation.
        """

    @abstractmethod
    def description(self, target: Target) -> str:
        """Plain text, or empty."""

    @abstractmethod
    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        """Conditions and the like for a hover, as the name of an attribute and its text."""

    def overridden(self) -> Iterable[Target]:
        """The definitions that lost their name to the one in `targets`, each under that name."""
        return ()

    def stand_in(self) -> Target | None:
        """The target that takes every unknown name."""
        return None

    def assumed_targets(self) -> Sequence[Word]:
        """Well-known targets of files that an incomplete project could not read."""
        return ()

    def inner_builds(self) -> Sequence[Project]:
        """The same file as this build will load it again, with other properties. A name in any of them is known.

        The same objects each time. Each is checked and amended by itself, so `amend` need not pass an edit on.
        """
        return ()

    def with_optional_files(self) -> Project | None:
        """The same file, loaded with all of the user's files that any configuration reads; nothing if this has them.

        Those are the imports that a condition switches off, and the other files that fit a computed path. No real build
        need have them all at once, so the result is for finding names, never for a plan.
        """
        return None

    def is_library(self, path: str) -> bool:
        """Whether a file belongs to an SDK or a package. It then gets no warnings, and is never edited."""
        return False

    def has_outside_callers(self, target: Target) -> bool:
        """Whether an internal target may be started in a way that no reference shows."""
        return False

    def project_actions(self) -> Sequence[str]:
        """Targets to offer on the root element, for files that seldom define their own."""
        return ()

    # Diagnostics. The resolver finds missing targets, extension-point faults and cycles; the rest come from here.

    @abstractmethod
    def check_element(self, element: Element) -> Iterable[Diagnostic]:
        """Faults within one child of a root, beyond `faults`. The answer is kept until the element is replaced."""

    def check(self) -> Iterable[Diagnostic]:
        """Faults that hang on several targets. Asked again after every edit, so it must be quick."""
        return ()

    def judge_missing(self, reference: Reference) -> Severity | None:
        """How grave a name is that the resolver could not find in a complete project."""
        return reference.if_missing

    def judge_cycle(self, loop: Sequence[Reference]) -> tuple[Severity, str] | None:
        """How grave a loop is, and a sentence to add to the message; nothing if the tool does not mind it.

        The loop is of dependencies, extensions and before-hooks, and may be closed by a call that forbids return.
        """
        return Severity.ERROR, ""

    # Other names

    @abstractmethod
    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        """Within one child of a root, in a root's own tag, or in a whole document that is not XML."""

    @abstractmethod
    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        """Also asked of elements and attributes under the pointer, the latter as "element/attribute"."""

    def passes(self, call: Element, name: str) -> bool:
        """Whether the other build that an element names gets a property from this one."""
        return True

    def spelling(self, name: str, place: Span) -> str:
        """A property's name as it must be written at a place."""
        return escape(name, place)

    def computed_property_names(self) -> Iterable[Span]:
        """Where the user's files compute a property's name, or the build that gets it. A rename warns of these."""
        return ()

    @abstractmethod
    def links(self, document: Document) -> Iterable[Link]: ...

    # Typing

    @abstractmethod
    def slot(self, cursor: Cursor) -> Slot | None:
        """What can be typed there. For attribute names, the feature leaves out those that are already written."""

    def signature(self, cursor: Cursor) -> Signature | None:
        return None

    @abstractmethod
    def refusal(self, kind: Kind, name: str) -> str | None:
        """Why a target or a property may not be given this name, if it may not; a sentence."""

    @abstractmethod
    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        """The element and attributes that would define an empty target."""

    def tolerance(self, reference: Reference) -> tuple[str, str] | None:
        """An attribute and value that, beside the reference, make the tool accept that the name is missing."""
        return None

    # For all dialects alike

    def find(self, name: str) -> Target | None:
        return self.targets.get(self.key(name))

    def load_error(self) -> Diagnostic | None:
        """The first reason for which the tool cannot load the project."""
        errors = (fault for fault in self.faults if fault.severity is Severity.ERROR)
        malformed = (fault for document in self.documents for fault in syntax_faults(document))
        return next(malformed, None) or next(errors, None)

    def load_fault(self) -> Diagnostic | None:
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


def syntax_faults(document: Document) -> list[Diagnostic]:
    return [
        Diagnostic(document.span(start, end), Severity.ERROR, Code.LIMIT if is_limit else Code.XML_SYNTAX, message)
        for start, end, message, is_limit in document.problems
    ]
