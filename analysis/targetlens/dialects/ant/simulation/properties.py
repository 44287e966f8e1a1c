"""One project's properties: the first value stays."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Protocol

from targetlens.dialects.ant.expressions.values import (
    FALSE_WORDS,
    TRUE_WORDS,
    Premise,
    Private,
    Text,
    Truth,
    Unsure,
    likely,
)

_Cell = list[Text | None]
_ENV = Unsure("the environment", is_set=False)


class Listener(Protocol):
    def read(self, name: str, text: Text | None) -> None: ...
    def changed(self, name: str) -> None: ...
    def doubted(self, prefix: str, reason: str) -> None: ...


class Properties:
    def __init__(self, system: Mapping[str, Text]) -> None:
        self.system = system
        self.values: dict[str, Text] = {}
        # These are in `values` too. No task can change them, and every call passes them on.
        self.user: dict[str, Text] = {}
        # The part of `user` that came from the params of calls, and that a further call's params may hide.
        self.inherited: dict[str, Text] = {}
        # Any name that is not in `values` and begins with one of these may have been set.
        self.doubts: dict[str, Unsure] = {}
        self._locals: dict[str, list[_Cell]] = {}
        self._scopes: list[list[str]] = []
        # While tasks run that may not run: each name or local that changed, and what it held before.
        self._changes: list[tuple[str, _Cell | None, Text | None]] = []
        self._watchers = 0
        self._doubt_count = 0
        self.listener: Listener | None = None

    def copy(self) -> Properties:
        twin = Properties(self.system)
        twin.values, twin.user, twin.inherited = dict(self.values), dict(self.user), dict(self.inherited)
        twin.doubts = dict(self.doubts)
        twin._locals = {name: [list(cell) for cell in cells] for name, cells in self._locals.items()}
        return twin

    def get(self, name: str) -> Text | None:
        if name in self._locals:
            return self._locals[name][-1][0]
        value = self.values.get(name)
        if value is None:
            value = self.system.get(name)
        if value is None:
            for prefix, doubt in self.doubts.items():
                if name.startswith(prefix):
                    return (
                        Unsure(f"the environment variable '{name[len(prefix) :]}'", False) if doubt is _ENV else doubt
                    )
        return value

    def read(self, name: str) -> Text | None:
        """As `get`, for when it is the build that asks."""
        value = self.get(name)
        if self.listener:
            self.listener.read(name, value)
        return value

    def has(self, name: str) -> Truth:
        value = self.read(name)
        return value if isinstance(value, Unsure) and not value.is_set else value is not None

    def holds(self, test: Text) -> Truth:
        """The meaning of an expanded, non-empty `if`: a Boolean, or else the name of a property."""
        if isinstance(test, Unsure):
            return test
        word = test.lower()
        return word in TRUE_WORDS or (word not in FALSE_WORDS and self.has(test))

    def question(self, name: str) -> Hashable:
        """Whether a name is set. It stays the same question until something may have set it."""
        return self, name, self.values.get(name), self._doubt_count, name in self._locals and object()

    def define(self, name: str, value: Text) -> bool:
        """Returns whether the name was, or may have been, still free."""
        earlier = self.get(name)
        if earlier is not None:
            if not isinstance(earlier, Unsure) or earlier.is_set:
                return False
            is_set = not isinstance(value, Unsure) or value.is_set
            value = Unsure(earlier.reason, is_set, likely(value) if earlier.likely is None else earlier.likely)
        self._store(name, value)
        return True

    def overwrite(self, name: str, value: Text | None) -> bool:
        if name in self.user and name not in self._locals:
            return False
        self._store(name, value)
        return True

    def force(self, name: str, value: Text, is_param: bool = False) -> None:
        self.values[name] = self.user[name] = value
        if is_param:
            self.inherited[name] = value
        self._tell(name)

    def doubt(self, prefix: str, reason: str) -> None:
        """Something may have set any name that begins so."""
        self._doubt_count += 1
        unsure = self.doubts.setdefault(prefix, Unsure(reason, is_set=False))
        for name, cells in self._locals.items():
            if cells[-1][0] is None and name.startswith(prefix):
                cells[-1][0] = unsure
        if self.listener:
            self.listener.doubted(prefix, reason)

    def read_environment(self, prefix: str) -> None:
        self.doubts.setdefault(prefix, _ENV)
        if self.listener:
            self.listener.doubted(prefix, _ENV.reason)

    def is_environment(self, name: str) -> bool:
        return any(doubt is _ENV and prefix and name.startswith(prefix) for prefix, doubt in self.doubts.items())

    def given(self) -> dict[str, str]:
        """The params of the calls that led here, as far as they can be shown."""
        values = self.inherited.items()
        return {name: value for name, value in values if not isinstance(value, (Unsure, Private))}

    def _store(self, name: str, value: Text | None) -> None:
        cell = self._locals[name][-1] if name in self._locals else None
        if self._watchers:
            self._changes.append((name, cell, self.get(name)))
        self._put(name, cell, value)

    def _put(self, name: str, cell: _Cell | None, value: Text | None) -> None:
        if cell is not None:
            cell[0] = value
        elif value is None:
            self.values.pop(name, None)
        else:
            self.values[name] = value
        self._tell(name)

    def _tell(self, name: str) -> None:
        if self.listener:
            self.listener.changed(name)

    # Locals

    def enter_scope(self) -> None:
        self._scopes.append([])

    def declare_local(self, name: str) -> None:
        if self._scopes:
            self._scopes[-1].append(name)
            self._locals.setdefault(name, []).append([None])
            self._tell(name)

    def leave_scope(self) -> None:
        for name in self._scopes.pop():
            self._locals[name].pop()
            if not self._locals[name]:
                del self._locals[name]
            self._tell(name)

    # Tasks that may not run are followed as if they did, and what they changed is then put in doubt.

    def watch(self) -> int:
        self._watchers += 1
        return len(self._changes)

    def weaken(self, mark: int, reason: str, premise: Premise | None = None) -> None:
        """`premise` is what made the tasks run. A name that is set under both answers is set."""
        self._watchers -= 1
        oldest = {(name, id(cell)): (name, cell, before) for name, cell, before in reversed(self._changes[mark:])}
        self._changes[mark:] = oldest.values() if self._watchers else ()
        for name, cell, before in oldest.values():
            after = self.values.get(name) if cell is None else cell[0]
            if after != before:
                is_set = all(each.is_set if isinstance(each, Unsure) else each is not None for each in (before, after))
                weakened = Unsure(reason, is_set, likely(after))
                if premise and not is_set and (after.is_set if isinstance(after, Unsure) else after is not None):
                    other = premise._replace(answer=not premise.answer)
                    weakened.is_set = isinstance(before, Unsure) and before.set_if == other
                    weakened.set_if = premise
                self._put(name, cell, weakened)
