"""The editor's settings. A wrong one is reported, and its default is used."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

from targetlens.dialects import DIALECTS
from targetlens.host import Host
from targetlens.settings import Reading, Running

_Value = TypeVar("_Value", str, bool)
_RUNNING_KEYS = ("path", "arguments", "restore")
_FOLDER_VARIABLE = "${workspaceFolder}"


def _flatten(settings: object) -> dict[str, object]:
    """By dotted names, with or without the `targetlens` around them."""
    found: dict[str, object] = {}
    pending: list[tuple[str, object]] = [("", settings)] if isinstance(settings, dict) else []
    while pending:
        name, value = pending.pop()
        name = "" if name == "targetlens" else name.removeprefix("targetlens.")
        if isinstance(value, dict) and name != "properties":
            pending += [(f"{name}.{key}" if name else key, each) for key, each in value.items()]
        else:
            found[name] = value
    return found


class ClientSettings:
    """What the client began with and what it has said since.

    Some clients send the same settings both ways, so that one which is missing later was removed. Others keep some in
    their `initializationOptions` alone.
    """

    def __init__(self, options: object) -> None:
        self.options = _flatten(options)
        self._initial = self.options
        self._latest: dict[str, object] = {}

    def take(self, settings: object, is_change: bool) -> None:
        self._latest = latest = _flatten(settings)
        is_the_same_set = isinstance(settings, dict) and (not latest or not latest.keys().isdisjoint(self.options))
        kept = {} if is_change and is_the_same_set else self._initial
        self._initial = {name: value for name, value in kept.items() if name not in latest}

    @property
    def values(self) -> dict[str, object]:
        return {name: value for name, value in {**self._initial, **self._latest}.items() if value not in (None, "")}


class Settings:
    """Paths count from `folder`, the workspace's first."""

    def __init__(self, values: Mapping[str, object], host: Host, folder: str | None = None) -> None:
        self._values, self._host, self._folder = values, host, folder
        self.problems: list[str] = []
        options = {
            name: self._path(name) if name.endswith("Root") else self._get(name, "")
            for name in values
            if name.partition(".")[0] in (each.name for each in DIALECTS) and not name.endswith(_RUNNING_KEYS)
        }
        self.running = {
            each.name: Running(
                self._path(f"{each.name}.path", may_be_on_path=True) or None,
                [self._expand(word) for word in self._words(f"{each.name}.arguments")],
                self._get(f"{each.name}.restore", True),
            )
            for each in DIALECTS
        }
        # Another program may have other libraries.
        options |= {f"{name}.path": each.path for name, each in self.running.items() if each.path}
        arguments = {name: each.arguments for name, each in self.running.items()}
        self.reading = Reading(self._properties(), options, arguments=arguments)
        self.exclude = [each.removeprefix(_FOLDER_VARIABLE) for each in self._words("exclude")]
        scope = self._values.get("diagnostics.scope", "open")
        if scope not in ("open", "workspace"):
            self._reject("diagnostics.scope", '"open" or "workspace"')
        self.checks_workspace = scope == "workspace"
        self.hints_values = self._get("inlayHints.propertyValues", True)
        self.hints_steps = self._get("inlayHints.buildSteps", True)
        self.shows_uses = self._get("codeLens.uses", True)
        self.shows_plan = self._get("codeLens.plan", True)

    def _reject(self, name: str, expected: str) -> None:
        self.problems.append(f"The setting targetlens.{name} must be {expected}, and is ignored.")

    def _get(self, name: str, default: _Value) -> _Value:
        value = self._values.get(name, default)
        if isinstance(value, type(default)):
            return value
        self._reject(name, "true or false" if isinstance(default, bool) else "a string")
        return default

    def _expand(self, text: str) -> str:
        return text.replace(_FOLDER_VARIABLE, self._folder) if self._folder else text

    def _path(self, name: str, may_be_on_path: bool = False) -> str:
        host, path = self._host, self._get(name, "")
        if _FOLDER_VARIABLE in path and not self._folder:
            self._reject(name, f"a path without {_FOLDER_VARIABLE} while no folder is open")
            return ""
        if path.startswith(("~/", "~\\")) and (home := host.variable("HOME") or host.variable("USERPROFILE")):
            path = home + path[1:]
        path = self._expand(path)
        return (
            path if not path or (may_be_on_path and host.name_of(path) == path) else host.absolute(path, self._folder)
        )

    def _words(self, name: str) -> list[str]:
        value = self._values.get(name) or []
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            return value
        self._reject(name, "a list of strings")
        return []

    def _properties(self) -> dict[str, str]:
        properties = as_properties(self._values.get("properties"))
        if properties is None:
            self._reject("properties", "an object whose values are strings")
        return {name: self._expand(value) for name, value in (properties or {}).items()}


def as_properties(value: object) -> dict[str, str] | None:
    """Nothing if it is not a table of names and values. Lua sends an empty table as a list."""
    if value is None or value == []:
        return {}
    if not isinstance(value, dict) or not all(isinstance(each, str | int | float) for each in value.values()):
        return None
    return {name: str(each).lower() if isinstance(each, bool) else str(each) for name, each in value.items()}
