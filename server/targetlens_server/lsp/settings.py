"""The editor's settings. A wrong one is reported, and its default is used."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TypeVar

from targetlens.dialects import DIALECTS
from targetlens.settings import Reading, Running

_Value = TypeVar("_Value", str, bool)
_RUNNING_KEYS = ("path", "arguments", "restore")


def flatten(settings: object) -> dict[str, object]:
    """By dotted names, with or without the `targetlens` around them. What is null or empty text is left out."""
    found: dict[str, object] = {}
    pending: list[tuple[str, object]] = [("", settings)] if isinstance(settings, dict) else []
    while pending:
        name, value = pending.pop()
        name = "" if name == "targetlens" else name.removeprefix("targetlens.")
        if isinstance(value, dict) and name != "properties":
            pending += [(f"{name}.{key}" if name else key, each) for key, each in value.items()]
        elif value not in (None, ""):
            found[name] = value
    return found


class Settings:
    def __init__(self, values: Mapping[str, object]) -> None:
        self._values = values
        self.problems: list[str] = []
        options = {
            name: self._get(name, "")
            for name in values
            if name.partition(".")[0] in (each.name for each in DIALECTS) and not name.endswith(_RUNNING_KEYS)
        }
        self.reading = Reading(self._properties(), options)
        self.running = {
            each.name: Running(
                self._get(f"{each.name}.path", "") or None,
                self._words(f"{each.name}.arguments"),
                self._get(f"{each.name}.restore", True),
            )
            for each in DIALECTS
        }
        self.exclude = self._words("exclude")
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
        return properties or {}


def as_properties(value: object) -> dict[str, str] | None:
    """Nothing if it is not a table of names and values. Lua sends an empty table as a list."""
    if value is None or value == []:
        return {}
    if not isinstance(value, dict) or not all(isinstance(each, str | int | float) for each in value.values()):
        return None
    return {name: str(each).lower() if isinstance(each, bool) else str(each) for name, each in value.items()}
