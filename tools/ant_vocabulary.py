"""Ant's tasks and types, with their attributes and nested elements, from its own introspection."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from tools.programs import MissingToolError, run_ant_probe

ANT_VERSION = "1.10.13"
# The optional tasks cannot be inspected without these. Debian's packages put them here.
_LIBRARIES = [Path(f"/usr/share/java/{name}.jar") for name in ("jsch", "commons-net", "xz", "jdepend")]
_PACKAGE = "org.apache.tools.ant."
_ANYTHING = {"takes_any_attribute": True, "takes_any_child": True, "takes_text": True}
_DEFAULTS = {"type": "text", "values": [], "is_deprecated": False}

Row = dict[str, Any]


@dataclass
class _JavaClass:
    base: str = ""
    flags: set[str] = field(default_factory=set)
    attributes: dict[str, Row] = field(default_factory=dict)
    children: dict[str, str] = field(default_factory=dict)
    accepts: set[str] = field(default_factory=set)


def generate(scratch: Path) -> dict[str, list[Row]]:
    """The rows of each file."""
    if missing := [str(each) for each in _LIBRARIES if not each.exists()]:
        raise MissingToolError(f"Ant's optional tasks need {', '.join(missing)}")
    version, *lines = run_ant_probe("AntVocabulary", libraries=_LIBRARIES).splitlines()
    if version != ANT_VERSION:
        raise MissingToolError(f"the data comes from Ant {ANT_VERSION}, and 'ant' is {version}")
    return {"elements.generated.jsonl": _Facts(lines).rows()}


class _Facts:
    def __init__(self, lines: list[str]) -> None:
        self._classes: dict[str, _JavaClass] = defaultdict(_JavaClass)
        # The kind and the class of each task and type. One that this Ant cannot load has no class.
        self._named: dict[str, tuple[str, str]] = {}
        # By interface, the classes of the names that implement it.
        self._fitting: dict[str, dict[str, str]] = defaultdict(dict)
        for line in lines:
            self._read(*line.split("\t"))
        # A class goes by its task's name. Of several, the one that repeats the class's name, or else the last.
        self._names: dict[str, str] = {}
        for name in sorted(self._named, key=lambda name: (self._named[name][1].lower().endswith(f".{name}"), name)):
            self._names[self._named[name][1]] = name

    def _read(self, *fact: str) -> None:
        match fact:
            case ("name", "task" | "type" as kind, name, java_class):
                self._named[name] = kind, java_class
            case ("unavailable", kind, name, _):
                self._named[name] = kind, ""
            case ("class", java_class, base):
                self._classes[java_class].base = base
            case ("flag", java_class, flag):
                self._classes[java_class].flags.add(flag)
            case ("attribute", java_class, name, deprecated, value_type, *values):
                facts = {"type": value_type, "values": values, "is_deprecated": deprecated == "true"}
                self._classes[java_class].attributes[name] = facts
            case ("child", java_class, name, child):
                self._classes[java_class].children[name] = child
            case ("accepts", java_class, interface):
                self._classes[java_class].accepts.add(interface)
            case ("fits", interface, name, java_class):
                self._fitting[interface][name] = java_class

    def _key(self, java_class: str) -> str:
        return self._names.get(java_class) or _short(java_class)

    def rows(self) -> list[Row]:
        rows = [row for name in self._classes for row in self._class_rows(name)]
        rows.append({"element": "java.lang.Object"} | _ANYTHING)
        for name, (kind, java_class) in self._named.items():
            if not java_class:
                rows.append({"element": name, "kind": kind} | _ANYTHING)
            elif self._names[java_class] != name:
                alias = {"element": name, "kind": kind, "extends": [self._key(java_class)]}
                rows.append(alias | self._flags(self._classes[java_class]))
        for interface, members in self._fitting.items():
            rows += (_child(f"any {_short(interface)}", name, self._key(members[name])) for name in sorted(members))
        return sorted(rows, key=lambda row: row["element"])

    def _flags(self, own: _JavaClass) -> Row:
        return dict.fromkeys(sorted(own.flags | ({"takes_custom_types"} if own.accepts else set())), True)

    def _class_rows(self, java_class: str) -> Iterator[Row]:
        """Only what its base class does not say already."""
        own, key = self._classes[java_class], self._key(java_class)
        base = self._classes.get(own.base, _JavaClass())
        assert set(base.attributes) <= set(own.attributes) and set(base.children) <= set(own.children), java_class
        extends = [self._key(own.base)] if own.base else []
        extends += [f"any {_short(each)}" for each in sorted(own.accepts - base.accepts) if each in self._fitting]
        kind = {"kind": self._named[key][0]} if key in self._named else {}
        yield {"element": key} | kind | ({"extends": extends} if extends else {}) | self._flags(own)
        for name, facts in sorted(own.attributes.items()):
            inherited = base.attributes.get(name, _DEFAULTS)
            changed = {fact: value for fact, value in facts.items() if value != inherited[fact]}
            if changed or name not in base.attributes:
                yield {"element": key, "attribute": name} | changed
        for name, child in sorted(own.children.items()):
            if base.children.get(name) != child:
                yield _child(key, name, self._key(child))


def _short(java_class: str) -> str:
    name = java_class.removeprefix(_PACKAGE).replace("$", ".")
    return name if "." in name else f"ant.{name}"


def _child(parent: str, name: str, key: str) -> Row:
    return {"element": parent, "child": name} | ({} if key == name else {"shape": key})
