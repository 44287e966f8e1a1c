"""The property functions that can be worked out without a build, as a table of pure functions.

The caller parses a call and expands its arguments. An argument is unescaped text, `None` for a bare `null`, or, if it
is exactly one `$(call)`, that call's result **untouched**. A result likewise goes to the next link, and at the
end to `printed`. `arguments` is `None` for a member written without brackets. Names are passed as written. An `Unknown`
receiver or argument is the caller's to deal with. Backslashes in arguments of `Path`, `File` and `Directory` are
turned here.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache

from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.functions import table
from targetlens.dialects.msbuild.expressions.functions.existence import check_exists
from targetlens.dialects.msbuild.expressions.functions.table import Context, Member
from targetlens.dialects.msbuild.expressions.functions.values import (
    Array,
    CallError,
    Escaped,
    NotModelled,
    Typed,
    Value,
    character_at,
    check_length,
    show,
)
from targetlens.model.unknown import Unknown

__all__ = [
    "CLASSES",
    "Array",
    "CallError",
    "Context",
    "Member",
    "Value",
    "call_member",
    "call_static",
    "index",
    "is_constant",
    "printed",
    "static_members",
    "string_members",
]

CLASSES = {
    "MSBuild": "intrinsics",
    "System.Char": "numbers",
    "System.Convert": "numbers",
    "System.DateTime": "machine",
    "System.Double": "numbers",
    "System.Environment": "machine",
    "System.Guid": "machine",
    "System.Int32": "numbers",
    "System.Int64": "numbers",
    "System.IO.Directory": "files",
    "System.IO.File": "files",
    "System.IO.Path": "paths",
    "System.Math": "numbers",
    "System.OperatingSystem": "machine",
    "System.Runtime.InteropServices.OSPlatform": "machine",
    "System.Runtime.InteropServices.RuntimeInformation": "machine",
    "System.String": "strings",
    "System.Text.RegularExpressions.Regex": "regexes",
    "System.UInt16": "numbers",
    "System.Version": "versions",
}
"""The classes with static members, and the module that declares each. A module is imported on first use."""

_MODULES = {name.lower(): module for name, module in CLASSES.items()} | {"system.array": "strings"}
_KINDS = {str: "system.string", bool: "system.boolean", int: "system.int32", float: "system.double"}
_TAKES_PATHS = ("system.io.path", "system.io.file", "system.io.directory")


@cache
def _members(class_key: str, static: bool) -> Mapping[str, Member]:
    if class_key in _MODULES:
        __import__(f"{__name__}.{_MODULES[class_key]}")
    return (table.statics(class_key) if static else table.instances(class_key)).members


def static_members(class_name: str) -> Mapping[str, Member]:
    """By lower-case name; none for a class that is not in the table."""
    key = class_name.lower()
    return _members(key, True) if key in _MODULES else {}


def string_members() -> Mapping[str, Member]:
    return _members("system.string", False)


def call_static(class_name: str, member: str, arguments: Sequence[Value] | None, context: Context) -> Value | Unknown:
    """`[class_name]::member(arguments)`. Raises `CallError` or `LimitError`."""
    if arguments and context.host.system != "windows" and class_name.lower() in _TAKES_PATHS:
        arguments = [each.replace("\\", "/") if isinstance(each, str) else each for each in map(_received, arguments)]
    try:
        return _call(static_members(class_name), member, [], arguments, context)
    except NotModelled:
        check_exists(class_name.lower(), member, is_static=True)
        return Unknown(f"the result of [{class_name}]::{member}")


def call_member(receiver: Value, member: str, arguments: Sequence[Value] | None, context: Context) -> Value | Unknown:
    """`receiver.member(arguments)`; also the string methods of item lists. Raises `CallError` or `LimitError`."""
    receiver = "" if receiver is None else _received(receiver)
    if arguments is not None and not arguments and member.lower() == "tostring":
        return show(receiver)
    kind = receiver.kind if isinstance(receiver, Typed) else _KINDS[type(receiver)]
    try:
        return _call(_members(kind, False), member, [receiver], arguments, context)
    except NotModelled:
        # Other collections are modelled as arrays, but have members of their own.
        if not isinstance(receiver, Array) or receiver.type_name.endswith("[]"):
            check_exists(kind, member, is_static=False)
        return Unknown(f"the result of {member}")


def _call(
    members: Mapping[str, Member], name: str, receiver: list[Value], arguments: Sequence[Value] | None, context: Context
) -> Value:
    key = name.lower()
    member = members.get(key) or members.get(key.removeprefix("get_"))
    if member is None:
        raise NotModelled
    if arguments is None and member.is_method:
        raise CallError(f"{member.name} is a method, so it needs brackets: {member.signature}")
    try:
        result = member.apply(context, [*receiver, *map(_received, arguments or ())])
    except CallError as error:
        raise CallError(f"in {member.name}, {error}") from None
    if isinstance(result, str):
        check_length(len(result))
    return result


def _received(value: Value) -> Value:
    return unescape(value.content) if type(value) is Escaped else value


def index(receiver: Value, key: Value) -> Value | Unknown:
    """`receiver[key]`. Raises `CallError`."""
    receiver, key = _received(receiver), _received(key)
    try:
        if isinstance(receiver, str):
            return character_at(receiver, key)
        if isinstance(receiver, Typed):
            return receiver.item(key)
    except NotModelled:
        pass
    return Unknown("the result of an indexer")


def printed(value: Value, whole: bool = True) -> str:
    """A result as **escaped** text. `whole` is false if other text stands beside it, which matters for arrays."""
    if type(value) is Escaped:
        return value.content
    if whole and isinstance(value, Array):
        # MSBuild writes a separator only after some text, so empty elements at the front are lost.
        return ";".join([escape(show(element)) for element in value.elements]).lstrip(";")
    return escape(show(value))


def is_constant(class_name: str, member: str) -> bool:
    """Whether a static member's result depends only on its arguments and the system: not on the disk or on a folder.

    Members of values always do, so such a result may be shared by all projects.
    """
    found = static_members(class_name).get(member.lower().removeprefix("get_"))
    return found is None or not found.situated
