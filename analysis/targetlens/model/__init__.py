"""What all dialects have in common, as plain data. The other modules here have the interfaces."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from enum import StrEnum
from typing import Literal, NamedTuple

from targetlens.model.codes import Code as Code
from targetlens.model.codes import Severity as Severity
from targetlens.model.packages import PackageSlot
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element, Span


class Edit(NamedTuple):
    span: Span
    text: str


class Fix(NamedTuple):
    title: str
    edits: Sequence[Edit]
    # It is the one answer to its diagnostic, so that it may be applied without asking.
    is_only_answer: bool = False
    # In other files. Each is made only if every project that reads its file also reads the diagnostic's.
    edits_if_unshared: Sequence[Edit] = ()


class Related(NamedTuple):
    span: Span
    message: str


class Diagnostic(NamedTuple):
    """The message is plain text in whole sentences, with names in single quotes."""

    span: Span
    severity: Severity
    code: Code
    message: str
    related: Sequence[Related] = ()
    fixes: Sequence[Fix] = ()
    # An importer could fix it, by defining a name or a property. With no importer in sight it is only a hint.
    depends_on_importer: bool = False
    # The file itself shows the mistake, so it stays a warning with no importer in sight, whatever its code.
    stands_alone: bool = False

    @classmethod
    def of(
        cls, code: Code, span: Span, message: str, related: Sequence[Related] = (), fixes: Sequence[Fix] = ()
    ) -> Diagnostic:
        """At the code's default severity."""
        return cls(span, code.severity, code, message, related, fixes)


TargetKind = Literal["target", "extension-point"]


class Target:
    """A definition under one name. Equal only to itself.

    `name` is what the tool accepts. `name_span` covers the name as written, which lacks any prefix: `prefix` is the
    text that the tool puts in front. An alias is a second name for a definition that also has its plain one.
    """

    __slots__ = ("element", "is_alias", "kind", "name", "name_attribute", "prefix")

    def __init__(
        self,
        name: str,
        element: Element,
        name_attribute: str = "name",
        kind: TargetKind = "target",
        prefix: str = "",
        is_alias: bool = False,
    ) -> None:
        self.name = name
        self.element = element
        self.name_attribute = name_attribute
        self.kind = kind
        self.prefix = prefix
        self.is_alias = is_alias

    def __repr__(self) -> str:
        return f"Target({self.name!r})"

    @property
    def name_span(self) -> Span:
        return self.element.value_span(self.name_attribute)

    @property
    def is_internal(self) -> bool:
        return self.name.startswith(("-", "_"), len(self.prefix))


class Role(StrEnum):
    """Why a target's name is written somewhere."""

    DEPENDS = "depends"
    CALLS = "calls"
    ON_ERROR = "on-error"
    # For these three, the *named* target brings in the one that holds the reference.
    EXTENDS = "extends"
    BEFORE = "before"
    AFTER = "after"
    # The project starts it: a default, an initial target, a handler named in a property.
    STARTS = "starts"
    # It is only asked about, as in `target::exists`, or listed in a property that no target reads. It need not exist.
    MENTIONS = "mentions"


class Reference(NamedTuple):
    """One use of a target's name.

    `name` is what the tool looks up; it is `Unknown` if only a build can tell, and then the span covers the
    expression. `is_literal` says that the span spells the name, less `prefix`, so that a rename may rewrite it.
    `holder` is the target whose list or body has the reference, even if the span is in a property far away; for
    `<bindtargets>` it is the extender.
    """

    name: str | Unknown
    span: Span
    role: Role
    holder: Target | None = None
    prefix: str = ""
    is_literal: bool = True
    # What it is if the name is missing from a complete project; nothing if the dialect tolerates or reports it.
    if_missing: Severity | None = Severity.ERROR
    # The full path of another project that the name is looked up in.
    project: str | None = None
    # A call that fails if the callee is the holder or depends on it, though other rings of calls may be fine.
    forbids_return: bool = False


class Link(NamedTuple):
    """A written path: an import, a properties file, a called project. `paths` are the files that it led to."""

    span: Span
    paths: Sequence[str]


StepStatus = Literal["run", "skip", "up-to-date", "maybe"]


class Variant(NamedTuple):
    """What tells people one build of a project from another. `properties` are the given ones that say more."""

    framework: str = ""
    configuration: str = ""
    properties: tuple[tuple[str, str], ...] = ()


class Step(NamedTuple):
    """`reason` is a short phrase for people: why it is here and, unless it simply runs, what decides that.

    For example "requested", "dependency of 'jar'", "hook after 'Build'; skipped: its condition is false".
    """

    name: str
    status: StepStatus
    reason: str
    depth: int
    span: Span
    # The build that it is part of: its entry file, and the properties that it was given.
    project: str
    properties: Mapping[str, str]
    variant: Variant = Variant()


class Plan(NamedTuple):
    steps: Sequence[Step]
    error: Diagnostic | None = None


class Kind(StrEnum):
    """What a name stands for."""

    TARGET = "target"
    PROPERTY = "property"
    ID = "id"
    MACRO = "macro"
    ITEM = "item"
    METADATA = "metadata"
    FUNCTION = "function"
    ELEMENT = "element"
    ATTRIBUTE = "attribute"
    VALUE = "value"
    PATH = "path"


class Mention(NamedTuple):
    """One use or definition of anything but a target. `name` is the whole name; the span spells it less `prefix`."""

    kind: Kind
    name: str
    span: Span
    is_definition: bool = False
    prefix: str = ""
    # The whole `${name}` or `$(Name)`, after which an inlay hint may show the value.
    expansion: Span | None = None
    # It only names a property to give to another build, or to keep from it.
    is_passed: bool = False


class Assignment(NamedTuple):
    """`has_won` says that the value after loading is its own, or would be if its target ran."""

    span: Span
    value: str | Unknown
    has_won: bool


GIVEN = "given with -D, in the settings or in targetlens.toml"


class Symbol(NamedTuple):
    """What is known of a name. A property's `value` is the one after loading, and absent if it is unset then.

    `origin` is for a value that no assignment gave: `GIVEN`, "given in" some other place, "the environment" or
    "built in". Only in the first case can the name be changed.
    """

    kind: Kind
    name: str
    description: str = ""
    value: str | Unknown | None = None
    origin: str = ""
    assignments: Sequence[Assignment] = ()


class Word(NamedTuple):
    """Something to complete. `snippet` is in the LSP's snippet syntax, and for an element follows the `<`."""

    kind: Kind
    name: str
    description: str = ""
    detail: str = ""
    snippet: str | None = None
    # Accepting it leaves the cursor where there is a list to choose from.
    opens_list: bool = False


class TargetSlot(NamedTuple):
    """A target's name is being typed over `span`. The tool will put `prefix` in front of it."""

    span: Span
    role: Role
    listed: Sequence[str] = ()
    prefix: str = ""
    project: str | None = None
    # What to put between two names, if this is a list.
    separator: str = ""


class PathSlot(NamedTuple):
    """The last part of a path is being typed over `span`; `folder` is where the parts before it lead."""

    span: Span
    folder: str


class WordSlot(NamedTuple):
    """One of the words is being typed over `span`."""

    span: Span
    words: Sequence[Word]


Slot = TargetSlot | PathSlot | WordSlot | PackageSlot


class Signature(NamedTuple):
    """`parameters` are parts of `label`, and `active` is the index of the one at the cursor."""

    label: str
    description: str
    parameters: Sequence[str]
    active: int
