"""What only the editor's features ask of a loaded project."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence

from targetlens.model import Kind, Link, Mention, Reference, Signature, Slot, Symbol, Target, TargetKind, Word
from targetlens.model.packages import NamedPackage, Package
from targetlens.model.trace import Event, Trace, Value
from targetlens.syntax import Document, Element, Span
from targetlens.syntax.cursor import Cursor


class CannotEvaluateError(Exception):
    """The tool would refuse the expression. The message is a sentence."""


class Editor(ABC):
    """A project builds its editor on first use, and keeps it in step with the edits that it takes up."""

    # Targets

    @abstractmethod
    def details(self, target: Target) -> Sequence[tuple[str, str]]:
        """Conditions and the like for a hover, as the name of an attribute and its text."""

    def assumed_targets(self) -> Sequence[Word]:
        """Well-known targets of files that an incomplete project could not read."""
        return ()

    def well_known_targets(self) -> Iterable[str]:
        """Those of libraries that people name most, the most usual first."""
        return ()

    def project_actions(self) -> Sequence[str]:
        """Targets to offer on the root element, for files that seldom define their own."""
        return ()

    # Other names

    @abstractmethod
    def mentions(self, part: Element | Document) -> Sequence[Mention]:
        """Within one child of a root, in a root's own tag, or in a whole document that is not XML."""

    @abstractmethod
    def symbol(self, kind: Kind, name: str) -> Symbol | None:
        """Also asked of elements and attributes under the pointer, the latter as "element/attribute"."""

    def is_condition(self, attribute: str) -> bool:
        """Whether it decides if its element counts, in a language of its own that expanding does not work out."""
        return False

    def sets_values(self, top: Element) -> bool:
        """Whether a child of a root sets values while loading, and `Project.amend` may take up an edit of it even so.

        Such edits are merged until the project is next needed. All that uses values is then worked out again.
        """
        return False

    def passes(self, call: Element, name: str) -> bool:
        """Whether the other build that an element names gets a property from this one."""
        return True

    def computed_property_names(self) -> Iterable[Span]:
        """Where the user's files compute a property's name, or the build that gets it. A rename warns of these."""
        return ()

    @abstractmethod
    def links(self, document: Document) -> Iterable[Link]: ...

    @abstractmethod
    def evaluate(self, text: str, trace: Trace, at: Event) -> Value:
        """An expression, or a condition as "true" or "false", just before an event of a detailed trace of the project.

        The trace is left as it is. Raises `CannotEvaluateError` or `LimitError`.
        """

    # Packages

    def package_at(self, document: Document, offset: int) -> Package | None:
        return None

    def packages_in(self, document: Document) -> Sequence[NamedPackage]:
        """Under any condition. Asked after each edit."""
        return ()

    # Typing and fixing

    @abstractmethod
    def slot(self, cursor: Cursor) -> Slot | None:
        """What can be typed there. For attribute names, the feature leaves out those that are already written."""

    def signature(self, cursor: Cursor) -> Signature | None:
        return None

    @abstractmethod
    def new_target(self, name: str, kind: TargetKind) -> tuple[str, Mapping[str, str]]:
        """The element and attributes that would define an empty target."""

    def tolerance(self, reference: Reference) -> tuple[str, str] | None:
        """An attribute and value that, beside the reference, make the tool accept that the name is missing."""
        return None
