"""How a class and its members are declared."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from targetlens.dialects.msbuild.expressions.functions.values import CallError, NotModelled, Value
from targetlens.host import Host
from targetlens.model.unknown import Unknown

Implementation = Callable[..., Value]

_Function = TypeVar("_Function", bound=Implementation)
_VARIADIC = 0x04


class Context(NamedTuple):
    host: Host
    base: str
    """Where relative paths start: the project's folder."""
    this_folder: str
    """The folder of the file that holds the call."""
    unsettled: Callable[[str], Unknown | None] | None = None
    """Asked before the disk is, with the full path: an `Unknown` if the build may have written there by now."""
    vs_tools: str = ""
    """As `Disk.vs_tools`."""


class Member:
    """A method, or a property if its signature has no brackets. The implementation's parameters give its arity."""

    __slots__ = (
        "_fewest",
        "_function",
        "_most",
        "_overloaded",
        "_wants_context",
        "description",
        "signature",
        "situated",
    )

    def __init__(
        self, signature: str, description: str, function: Implementation, overloaded: bool, situated: bool
    ) -> None:
        code = function.__code__
        self.signature = signature
        self.description = description
        self.situated = situated
        self._function = function
        self._overloaded = overloaded
        self._wants_context = code.co_argcount > 0 and code.co_varnames[0] == "context"
        named = code.co_argcount - self._wants_context
        self._fewest = named - len(function.__defaults__ or ())
        self._most = 1 << 30 if code.co_flags & _VARIADIC else named

    @property
    def name(self) -> str:
        return self.signature.partition("(")[0]

    @property
    def is_method(self) -> bool:
        return self.signature[-1] == ")"

    def apply(self, context: Context, values: Sequence[Value]) -> Value:
        """`values` begins with the receiver, if there is one."""
        if not self._fewest <= len(values) <= self._most:
            if self._overloaded and len(values) > self._most:
                raise NotModelled
            raise CallError(f"the arguments do not fit {self.signature}")
        return self._function(context, *values) if self._wants_context else self._function(*values)


class Table:
    """The static or the instance members of one class, by lower-case name."""

    def __init__(self) -> None:
        self.members: dict[str, Member] = {}

    def add(
        self,
        signature: str,
        description: str,
        function: Implementation,
        *,
        overloaded: bool = False,
        situated: bool = False,
    ) -> None:
        """`overloaded`: .NET has longer forms than ours. `situated`: the result depends on the disk or on a folder."""
        member = Member(signature, description, function, overloaded, situated)
        self.members[member.name.lower()] = member

    def member(
        self, signature: str, description: str, *, overloaded: bool = False, situated: bool = False
    ) -> Callable[[_Function], _Function]:
        def register(function: _Function) -> _Function:
            self.add(signature, description, function, overloaded=overloaded, situated=situated)
            return function

        return register

    def unknown(self, signature: str, description: str) -> None:
        """A member that is offered and described, but whose result only a real build can tell."""
        self.add(signature, description, _not_modelled)


def _not_modelled(*_: Value) -> Value:
    raise NotModelled


_STATICS: dict[str, Table] = {}
_INSTANCES: dict[str, Table] = {}


def statics(class_name: str) -> Table:
    return _STATICS.setdefault(class_name.lower(), Table())


def instances(class_name: str) -> Table:
    return _INSTANCES.setdefault(class_name.lower(), Table())
