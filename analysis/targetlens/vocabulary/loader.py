"""Reads JSON Lines that are keyed by name. Nothing is read before it is asked for, and only those rows are parsed."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from functools import cached_property
from pkgutil import get_data
from typing import Any

from targetlens.vocabulary.schema import Field, Shape

Row = dict[str, Any]


class Rows(Mapping[str, list[Row]]):
    """The rows of some files in the `data` folder of a package, by their first value."""

    def __init__(self, package: str, *names: str) -> None:
        self._package = package
        self._names = names

    @cached_property
    def _lines(self) -> dict[str, list[str]]:
        lines: dict[str, list[str]] = {}
        for name in self._names:
            content = get_data(self._package, f"data/{name}.jsonl")
            if content is None:
                raise FileNotFoundError(f"{self._package} has no data/{name}.jsonl. Install targetlens again.")
            for line in content.decode().splitlines():
                lines.setdefault(line.split('"', 4)[3], []).append(line)
        return lines

    def __getitem__(self, key: str) -> list[Row]:
        rows: list[Row] = json.loads(f"[{','.join(self._lines[key])}]")
        return rows

    def __contains__(self, key: object) -> bool:
        return key in self._lines

    def __iter__(self) -> Iterator[str]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)


class Vocabulary(Mapping[str, Shape]):
    """Shapes by key. A row of a later file adds to the row with the same names, so written facts outlive regenerating.

    A row describes an `element`, or one `attribute` or `child` of it. An element has the attributes and children of
    those that it `extends`, of which the first wins.
    """

    def __init__(self, package: str, *names: str) -> None:
        self._rows = Rows(package, *names)
        self._shapes: dict[str, Shape] = {}
        self._attribute_rows: dict[str, dict[str, Row]] = {}

    def __getitem__(self, key: str) -> Shape:
        return self._shapes.get(key) or self._shapes.setdefault(key, self._assemble(key))

    def __contains__(self, key: object) -> bool:
        return key in self._rows

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def find(self, name: str) -> Shape | None:
        """In any letter case."""
        key = self._spellings.get(name.lower())
        return self[key] if key else None

    @cached_property
    def _spellings(self) -> dict[str, str]:
        return {key.lower(): key for key in self._rows}

    def _assemble(self, key: str) -> Shape:
        facts: Row = {}
        attributes: dict[str, Row] = {}
        amended: dict[str, Row] = {}
        children: dict[str, str] = {}
        for row in self._rows[key]:
            del row["element"]
            if "attribute" in row:
                name = row.pop("attribute")
                if name in attributes:
                    amended[name] = attributes[name]
                attributes.setdefault(name, {}).update(row)
            elif "child" in row:
                children[row["child"]] = row.get("shape") or row["child"]
            else:
                facts |= row
        # Generated rows are sorted by name, but written ones have the most used attributes first.
        attributes = amended | attributes
        for base in facts.pop("extends", ()):
            children |= {name: shape for name, shape in self[base].children.items() if name not in children}
            for name, inherited in self._attribute_rows[base].items():
                attributes[name] = inherited | attributes.get(name, {})
        self._attribute_rows[key] = attributes
        fields = {name: _field(name, row) for name, row in attributes.items()}
        return Shape(key, attributes=fields, children=children, **facts)


def fields_of(rows: Rows) -> dict[str, Field]:
    """Of a file whose rows each describe one `name`."""
    return {name: _field(row.pop("name"), row) for name in rows for row in rows[name]}


def _field(name: str, row: Row) -> Field:
    facts = dict(row)
    meanings = facts.pop("meanings", {})
    facts["values"] = {value: meanings.get(value, "") for value in facts.get("values", meanings)}
    return Field(name, **facts)
