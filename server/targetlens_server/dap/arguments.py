"""Reading the arguments of a request, which may be anything."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from targetlens_server.client_settings import as_properties

_Value = TypeVar("_Value")
_KINDS = {str: "a string", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


class RefusalError(Exception):
    """The request is answered with this message."""


def optional(arguments: Mapping[str, Any], name: str, default: _Value) -> _Value:
    """It must be of the default's type. Lua sends an empty table as either kind."""
    value = arguments.get(name)
    if value is None or (value in ([], {}) and isinstance(default, list | dict)):
        return default
    return required(arguments, name, type(default))


def required(arguments: Mapping[str, Any], name: str, kind: type[_Value]) -> _Value:
    value = arguments.get(name)
    if type(value) is not kind:
        raise RefusalError(f'"{name}" must be {_KINDS[kind]}.')
    return value


class Launch(NamedTuple):
    """`file` and `through` count from `folder`, if there is one. `settings` are as for the language server."""

    file: str
    through: str | None
    folder: str | None
    targets: Sequence[str]
    properties: Mapping[str, str]
    settings: Mapping[str, object]
    stops_on_entry: bool
    is_just_my_code: bool


def read_launch(arguments: Mapping[str, Any]) -> Launch:
    if not arguments.get("file"):
        raise RefusalError('Name the build file to step through, as "file" in the launch configuration.')
    targets: list[str] = optional(arguments, "targets", [])
    if not all(isinstance(each, str) for each in targets):
        raise RefusalError('"targets" must be a list of names.')
    properties = as_properties(arguments.get("properties"))
    if properties is None:
        raise RefusalError('"properties" must be an object of names and values.')
    return Launch(
        required(arguments, "file", str),
        optional(arguments, "through", "") or None,
        optional(arguments, "cwd", "") or None,
        targets,
        properties,
        optional(arguments, "settings", {}),
        optional(arguments, "stopOnEntry", False),
        optional(arguments, "justMyCode", True),
    )
