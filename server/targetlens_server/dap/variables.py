"""Properties, items and parameters as the protocol's variables, and the answers to watches and the console."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from targetlens.features.values.journal import Journal
from targetlens.features.values.moments import as_read
from targetlens.model.editor import CannotEvaluateError
from targetlens.model.project import Project
from targetlens.model.trace import ElementReached, Event, Failed, Item, Value
from targetlens.reports.explain import spelled
from targetlens.spelling import suggestion

Json = dict[str, Any]
_NAME = re.compile(r"(?!true$|false$)[^\W\d][\w.-]*")
_READ_ONLY = {"attributes": ["readOnly"]}


def shown(value: Value) -> str:
    """What is known stays just as it is, so that it can be copied."""
    if not value.unknown:
        return value.text
    return f"{value.text} ‹{spelled(None, value.unknown)}›".lstrip()


class Variables:
    """A reference is good until the build moves on."""

    def __init__(self, project: Project, journal: Journal) -> None:
        self._project = project
        self._journal = journal
        self._state = journal.state
        self._makers: list[Callable[[slice], list[Json]]] = []

    def forget(self) -> None:
        self._makers.clear()

    def _reference(self, make: Callable[[slice], list[Json]]) -> int:
        self._makers.append(make)
        return len(self._makers)

    def children(self, reference: int, page: slice) -> list[Json] | None:
        return self._makers[reference - 1](page) if 1 <= reference <= len(self._makers) else None

    def scopes(self, at: Event) -> list[Json]:
        makers: dict[str, Callable[[slice], list[Json]]] = {
            "Properties": lambda page: self._values(self._properties(at))[page],
            "Items": lambda page: list(self._lists(at))[page],
        }
        element = at.parent if isinstance(at, Failed) else at
        if isinstance(element, ElementReached) and (element.parameters or self._nested(element)):
            makers = {"Parameters": lambda page: self._parameters(element)[page], **makers}
        if not self._state.item_names(at.scope, at.index):
            del makers["Items"]
        return [
            {"name": name, "variablesReference": self._reference(make), "expensive": False}
            for name, make in makers.items()
        ]

    def _variable(self, name: str, text: str, make: Callable[[slice], list[Json]] | None = None) -> Json:
        reference = self._reference(make) if make else 0
        return {"name": name, "value": text, "variablesReference": reference, "presentationHint": _READ_ONLY}

    def _values(self, values: Mapping[str, Value]) -> list[Json]:
        return [self._variable(name, shown(value)) for name, value in values.items()]

    def _properties(self, at: Event) -> dict[str, Value]:
        """The one that changed last comes first. Of those that the build began with, the given ones do."""
        state, values = self._state, self._state.properties(at.scope, at.index)

        def rank(name: str) -> tuple[int, bool, bool, str]:
            write = state.last_write(name, at.scope, at.index)
            return -write.index if write else 1, name not in at.scope.given, bool(values[name].unknown), name.lower()

        return {name: self._as_read(values[name], at) for name in sorted(values, key=rank)}

    def _as_read(self, value: Value, at: Event) -> Value:
        return as_read(self._project, value, self._journal, at)

    def _nested(self, event: ElementReached) -> list[ElementReached]:
        visits = (each for child in event.element.children for each in self._journal.visits.get(child, ()))
        return [each for each in visits if each.parent is event and not each.is_task]

    def _parameters(self, event: ElementReached) -> list[Json]:
        return self._values(event.parameters) + [self._nested_element(each) for each in self._nested(event)]

    def _nested_element(self, event: ElementReached) -> Json:
        summary = " ".join(f'{name}="{value.text}"' for name, value in event.parameters.items())
        text = f"skipped: {event.detail}" if event.status == "skip" else summary
        return self._variable(f"<{event.element.name}>", text, lambda page: self._parameters(event)[page])

    def _lists(self, at: Event) -> Iterator[Json]:
        for name in sorted(self._state.item_names(at.scope, at.index), key=str.lower):
            if items := self._state.items(name, at.scope, at.index):
                yield self._list(name, items)

    def _list(self, name: str, items: Sequence[Item]) -> Json:
        def members(page: slice) -> list[Json]:
            return [self._item(index, items[index]) for index in range(len(items))[page]]

        summary = f"{len(items):,} item{'s' * (len(items) != 1)}"
        return {**self._variable(name, summary, members), "indexedVariables": len(items)}

    def _item(self, index: int, item: Item) -> Json:
        doubt = f" ‹maybe: it depends on {item.doubt}›" if item.doubt and not item.identity.unknown else ""
        metadata = (lambda page: self._values(item.metadata)[page]) if item.metadata else None
        return self._variable(f"[{index}]", shown(item.identity) + doubt, metadata)

    def evaluate(self, text: str, at: Event, reveals: bool) -> Json:
        """A bare name is a property's or a list's. Raises `CannotEvaluateError` or `LimitError`."""
        state, name = self._state, text.strip()
        if not _NAME.fullmatch(name):
            value = self._project.editor.evaluate(text, self._journal.trace, at)
        elif found := state.value(name, at.scope, at.index):
            value = self._as_read(found, at)
        elif items := state.items(name, at.scope, at.index):
            listed = self._list(name, items)
            return {
                "result": listed["value"],
                **{key: listed[key] for key in ("variablesReference", "indexedVariables")},
            }
        else:
            advice = suggestion(name, state.properties(at.scope, at.index))
            raise CannotEvaluateError(f"'{name}' is not set here.{advice}")
        result = value.concealed if reveals and value.concealed is not None else shown(value)
        return {"result": result, "variablesReference": 0}
