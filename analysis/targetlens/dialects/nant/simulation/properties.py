"""A build's properties, of which the value, the marks and even the presence may be unknown."""

from __future__ import annotations

from typing import NamedTuple, Protocol, TypeVar

from targetlens.dialects.nant.loading.grammar import HANDLERS
from targetlens.dialects.nant.simulation.run import Run, Table
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element

FRAMEWORK = "nant.settings.currentframework"
_FRAMEWORK_DETAILS = {
    "version": "The version of the target framework.",
    "description": "The full title of the target framework.",
    "frameworkdirectory": "The folder of the target framework's tools.",
    "sdkdirectory": "The folder of the target framework's SDK.",
    "frameworkassemblydirectory": "The folder of the target framework's assemblies.",
    "runtimeengine": "The program that runs the target framework's executables.",
}
BUILT_IN = {
    "nant.project.name": "The name of the project.",
    "nant.project.default": "The name of the default target.",
    "nant.project.basedir": "The folder that relative paths start from.",
    "nant.project.buildfile": "The entry file, as a URI.",
    "nant.version": "The version of NAnt.",
    "nant.filename": "The path of NAnt's assembly.",
    "nant.location": "The folder that NAnt is installed in.",
    "nant.platform.name": "win32 or unix.",
    "nant.platform.unix": "Whether the build runs on Unix.",
    "nant.platform.win32": "Whether the build runs on Windows.",
    FRAMEWORK: "The framework to build for. Setting it changes the target framework.",
    **{f"{FRAMEWORK}.{name}": description for name, description in _FRAMEWORK_DETAILS.items()},
}
_Part = TypeVar("_Part")


class Property(NamedTuple):
    """With `absence` it may also be unset. `source` is the element that gave the value."""

    value: str | Unknown
    is_readonly: bool | Unknown = False
    is_dynamic: bool = False
    absence: Unknown | None = None
    source: Element | None = None


def agreed(parts: list[_Part | Unknown], cause: Unknown) -> _Part | Unknown:
    """The oldest unknown stays, so that merging again changes nothing."""
    for part in parts:
        if isinstance(part, Unknown):
            return part
    return parts[0] if all(part == parts[0] for part in parts) else cause


def merge(entries: list[Property | None], cause: Unknown) -> Property | None:
    present = [entry for entry in entries if entry is not None]
    if not present:
        return None
    absence = next((entry.absence for entry in present if entry.absence is not None), None)
    is_dynamic = all(entry.is_dynamic for entry in present)
    # As written it means one thing to a dynamic property, and another to a plain one.
    values = [cause if each.is_dynamic > is_dynamic and "$" in str(each.value) else each.value for each in present]
    return Property(
        agreed(values, cause),
        agreed([entry is not None and entry.is_readonly for entry in entries], cause),
        is_dynamic,
        cause if absence is None and len(present) < len(entries) else absence,
        present[0].source,
    )


class Listener(Protocol):
    def read(self, name: str, entry: Property | None) -> None: ...
    def assigned(self, name: str, offered: Property, refusal: str) -> None: ...
    def doubted(self, prefix: str, cause: Unknown) -> None: ...


class Properties:
    def __init__(self, run: Run) -> None:
        self._run = run
        self.table: Table[Property] = Table(merge)
        # Any name that begins with one of these may have been set.
        self.open_prefixes: dict[str, Unknown] = {}
        self.listener: Listener | None = None

    @property
    def _active_listener(self) -> Listener | None:
        return self.listener if self._run.trace.is_detailed else None

    def get(self, name: str) -> Property | None:
        found = self.table.entries.get(name)
        if found is None:
            self._run.spend(len(self.open_prefixes) >> 4)
            for prefix, cause in self.open_prefixes.items():
                if name.startswith(prefix):
                    return Property(cause, absence=cause)
        return found

    def exists(self, name: str) -> bool | Unknown:
        found = self.get(name)
        if listener := self._active_listener:
            listener.read(name, found)
        return found is not None and (True if found.absence is None else found.absence)

    def put(self, name: str, entry: Property | None) -> None:
        self._run.carry(self.table, name, entry)

    def assign(self, name: str, new: Property, overwrites: bool | Unknown = True) -> str:
        """As <property> does. Returns why the assignment is ignored, if it is sure to be."""
        refusal = self._assign(name, new, overwrites)
        if listener := self._active_listener:
            listener.assigned(name, new, refusal)
        return refusal

    def _assign(self, name: str, new: Property, overwrites: bool | Unknown) -> str:
        old = self.get(name)
        if old is None:
            self._run.put(self.table, name, new)
            return ""
        if old.absence is None and (overwrites is False or old.is_readonly is True):
            return "it is read-only" if overwrites is not False else "it is already set, and overwrite is false"
        doubts = [each for each in (old.absence, old.is_readonly, overwrites) if isinstance(each, Unknown)]
        kept = old._replace(absence=None)
        outcomes: list[Property | None] = [kept] if overwrites is not True or old.is_readonly is not False else []
        if overwrites is not False and old.is_readonly is not True:
            outcomes.append(Property(new.value, False, old.is_dynamic or new.is_dynamic, None, new.source))
        if old.absence is not None:
            outcomes.append(new)
        self._run.put(self.table, name, merge(outcomes, doubts[0]) if doubts else outcomes[0])
        return ""

    def may_set(self, name: str, cause: Unknown) -> None:
        old = self.get(name)
        if old is None or old.is_readonly is not True:
            self.put(name, merge([old, Property(cause)], cause))

    def may_set_any(self, prefix: str, cause: Unknown, keeps_values: bool = False) -> None:
        """Any name that begins so may now be set, and may have changed if it was."""
        if prefix not in self.open_prefixes and (listener := self._active_listener):
            listener.doubted(prefix, cause)
        self.open_prefixes.setdefault(prefix, cause)
        if keeps_values:
            return
        entries = self.table.entries
        self._run.spend(len(entries) >> 4)
        for name in [name for name, entry in entries.items() if isinstance(entry.value, str)]:
            if name.startswith(prefix) and name not in HANDLERS and name not in BUILT_IN:
                self.may_set(name, cause)
