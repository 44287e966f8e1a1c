"""What a comparison finds, as plain data."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from targetlens.model.trace import Value

ChangeKind = Literal["property", "item", "target", "task", "step"]


@dataclass(frozen=True, slots=True)
class Text:
    """Compared by `exact`, which may hold a value from the environment and is never shown."""

    shown: str = field(compare=False)
    exact: str = field(repr=False)
    # Why `shown` is not all of it, as a noun phrase.
    unknown: str = field(default="", compare=False)

    @classmethod
    def plain(cls, text: str) -> Text:
        return cls(text, text)

    @classmethod
    def of(cls, value: Value, before: str = "", after: str = "") -> Text:
        # Git may have changed the line ends of the working tree's files.
        shown = value.text.replace("\r\n", "\n")
        exact = shown if value.concealed is None else value.concealed.replace("\r\n", "\n")
        return cls(before + shown + after, before + exact + after, value.unknown)

    @classmethod
    def joined(cls, parts: Iterable[Text], separator: str = " ") -> Text:
        every = list(parts)
        unknown = next((each.unknown for each in every if each.unknown), "")
        return cls(separator.join(each.shown for each in every), separator.join(each.exact for each in every), unknown)


class Change(NamedTuple):
    """A side is absent where the thing is. Equal changes of several builds are equal as values.

    `target` is where it happens, or empty for loading. `subject` is the part that changes: an item, or an attribute.
    In the form "list" the sides have only the members that went and came, and in the form "order" only those that move.
    """

    kind: ChangeKind
    name: str
    before: str | None
    after: str | None
    target: str = ""
    subject: str = ""
    form: Literal["value", "list", "order"] = "value"
    unknown: str = ""


class Build(NamedTuple):
    """An entry file. `variant` names one of its inner builds."""

    path: str
    variant: str = ""


class Finding(NamedTuple):
    """`is_written` says that an edited line makes the change itself. `builds` has an inner build only if not all do."""

    change: Change
    builds: list[Build]
    is_written: bool


class Uncompared(NamedTuple):
    """`is_edit` says that the gap is in what was changed, and not in something that both sides have."""

    path: str
    reason: str
    is_edit: bool
