"""The property functions that can be worked out without a build, as a table of pure functions.

The caller parses a call and expands its arguments. An argument is unescaped text, `None` for a bare `null`, or, if it
is exactly one `$(call)`, that call's result **untouched**. A result likewise goes untouched to the next link, and at the
end to `printed`. `arguments` is `None` for a member written without brackets. Names are passed as written. An `Unknown`
receiver or argument is the caller's to deal with. Backslashes in arguments of `Path`, `File` and `Directory` are
turned here.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from targetlens.host import Host
from targetlens.unknown import Unknown

Value = object


class CallError(Exception):
    """MSBuild fails here. The message says why, and never quotes a value, which might come from the environment."""


class Context(NamedTuple):
    host: Host
    base: str
    """Where relative paths start: the project's folder."""
    this_folder: str
    """The folder of the file that holds the call."""
    unsettled: Callable[[str], Unknown | None] | None = None
    """Asked before the disk is, with the full path: an `Unknown` if the build may have written there by now."""


def call_static(class_name: str, member: str, arguments: Sequence[Value] | None, context: Context) -> Value | Unknown:
    """`[class_name]::member(arguments)`. Raises `CallError` or `LimitError`."""
    raise NotImplementedError


def call_member(receiver: Value, member: str, arguments: Sequence[Value] | None, context: Context) -> Value | Unknown:
    """`receiver.member(arguments)`; also the string methods of item lists. Raises `CallError` or `LimitError`."""
    raise NotImplementedError


def index(receiver: Value, key: Value) -> Value | Unknown:
    """`receiver[key]`. Raises `CallError`."""
    raise NotImplementedError


def printed(value: Value, whole: bool = True) -> str:
    """A result as **escaped** text. `whole` is false if other text stands beside it, which matters for arrays."""
    raise NotImplementedError


def is_constant(class_name: str, member: str) -> bool:
    """Whether a static member's result hangs only on its arguments and the system: not on the disk or on a folder.

    Members of values always do, so such a result may be shared by all projects.
    """
    raise NotImplementedError
