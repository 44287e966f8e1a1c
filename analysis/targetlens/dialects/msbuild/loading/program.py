"""A file as statements for the property pass, compiled once and shared by all projects."""

from __future__ import annotations

from collections.abc import Sequence
from enum import IntEnum
from typing import Any, Literal, NamedTuple

from targetlens.dialects.msbuild.expressions.conditions import Test, compile_condition
from targetlens.dialects.msbuild.expressions.properties import Expansion, compile_properties
from targetlens.dialects.msbuild.loading.elements import TargetDefinition, definition_of, written_value
from targetlens.dialects.msbuild.loading.recall import Recall
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.syntax import Document, Element

AssignmentOutcome = Literal["applied", "perhaps", "false", "global"]
AssignmentRecord = tuple[str, Element, AssignmentOutcome, str]
"""An assignment that the walk met: the name in lower case, its element, what came of it and the value after it."""


class StatementKind(IntEnum):
    PROPERTIES = 0
    TARGETS = 1
    ITEMS = 2
    DEFINITIONS = 3
    IMPORT = 4
    SDK_IMPORT = 5
    IMPORTS = 6
    CHOOSE = 7
    FILE = 8
    BRANCH = 9


Statement = tuple[StatementKind, Any]


class Assignment:
    """`expansion` is compiled when the condition first holds; it stays `None` for a value without properties."""

    __slots__ = ("element", "expansion", "key", "passed_over", "test", "text")

    def __init__(self, element: Element) -> None:
        self.element = element
        self.key = element.name.lower()
        self.test = _test_of(element)
        self.text = written_value(element)
        self.expansion: Expansion | None = None
        self.passed_over: AssignmentRecord = (self.key, element, "false", "")

    def compile(self) -> Expansion:
        self.expansion = compile_properties(self.text)
        return self.expansion


class GroupResult(NamedTuple):
    """`doubt` is as in the outline. `values` are those that the group leaves."""

    doubt: str | None
    records: list[AssignmentRecord]
    values: dict[str, str]


class PropertyGroup:
    __slots__ = ("_assignments", "element", "keys", "passed_over", "recall", "test")

    def __init__(self, element: Element) -> None:
        self.element = element
        self.test = _test_of(element)
        self.passed_over = _passed_over(element) if self.test else []
        self.keys = {each.name.lower() for each in element.children}
        self.recall: Recall[GroupResult] = Recall(element)
        self._assignments: list[Assignment] | None = None

    @property
    def assignments(self) -> list[Assignment]:
        if self._assignments is None:
            children = self.element.children
            self._assignments = [Assignment(each) for each in children if each.name.lower() not in RESERVED_PROPERTIES]
        return self._assignments


class Import(NamedTuple):
    """What came of an `Import` element, or of one of the two imports that an `Sdk` stands for.

    `attribute` holds the path or the SDK's name. `paths` are the files that it names, those that an earlier import
    had claimed included. `why_not` is a phrase if it was not followed, or not in full.
    """

    element: Element
    attribute: str
    paths: Sequence[str]
    why_not: str = ""


class ImportElement(NamedTuple):
    element: Element
    test: Test | None
    recall: Recall[Import]


class ImportGroup(NamedTuple):
    element: Element
    test: Test | None
    imports: list[Statement]


class SdkImport(NamedTuple):
    """One of the two imports that an `Sdk` attribute or element stands for."""

    element: Element
    attribute: str
    name: str
    version: str
    file_name: str


class Branch(NamedTuple):
    element: Element
    test: Test | None
    statements: list[Statement]
    passed_over: list[AssignmentRecord]


def statements_of(document: Document) -> list[Statement]:
    statements: list[Statement] | None = document.memo.get(statements_of)
    if statements is None:
        statements = document.memo[statements_of] = _compile_document(document)
    return statements


def _compile_document(document: Document) -> list[Statement]:
    root = document.root
    if root is None or root.local_name != "Project":
        return []
    sdks = []
    for entry in root.attributes.get("Sdk", "").split(";"):
        name, _, version = entry.partition("/")
        if name.strip():
            sdks.append((root, "Sdk", name.strip(), "" if "min=" in version.lower() else version.strip()))
    body: list[Statement] = []
    # Targets do nothing in this pass, so all between two imports are one statement.
    targets: list[TargetDefinition] | None = None
    for element in root.children:
        if element.name == "Target":
            if targets is None:
                body.append((StatementKind.TARGETS, targets := []))
            if (definition := definition_of(element)).name:
                targets.append(definition)
        elif element.name == "Sdk":
            if name := element.attributes.get("Name", "").strip():
                sdks.append((element, "Name", name, element.attributes.get("Version", "")))
        else:
            memo = element.block.memo
            if _compile not in memo:
                memo[_compile] = _compile(element)
            if statement := memo[_compile]:
                body.append(statement)
                if statement[0] in (StatementKind.IMPORT, StatementKind.IMPORTS):
                    targets = None
    return [
        *((StatementKind.SDK_IMPORT, SdkImport(*sdk, "Sdk.props")) for sdk in sdks),
        *body,
        *((StatementKind.SDK_IMPORT, SdkImport(*sdk, "Sdk.targets")) for sdk in sdks),
    ]


def _compile(element: Element) -> Statement | None:
    name = element.name
    if name == "PropertyGroup":
        return StatementKind.PROPERTIES, PropertyGroup(element)
    if name in ("ItemGroup", "ItemDefinitionGroup"):
        return StatementKind.ITEMS if name == "ItemGroup" else StatementKind.DEFINITIONS, element
    if name == "Import" and element.get("Project") and element.block.is_tidy:
        return StatementKind.IMPORT, ImportElement(element, _test_of(element), Recall(element))
    if name == "ImportGroup":
        return StatementKind.IMPORTS, ImportGroup(element, _test_of(element), _compile_children(element, ("Import",)))
    if name == "Choose":
        inside = ("PropertyGroup", "ItemGroup", "ItemDefinitionGroup", "Choose")
        return StatementKind.CHOOSE, [
            Branch(child, _test_of(child), _compile_children(child, inside), _passed_over(child))
            for child in element.children
            if child.name in ("When", "Otherwise")
        ]
    return None


def _compile_children(parent: Element, names: tuple[str, ...]) -> list[Statement]:
    return [statement for child in parent.children if child.name in names and (statement := _compile(child))]


def _test_of(element: Element) -> Test | None:
    condition = element.attributes.get("Condition")
    return compile_condition(condition, "properties") if condition else None


def _passed_over(element: Element) -> list[AssignmentRecord]:
    groups = [element] if element.name == "PropertyGroup" else element.walk()
    return [
        (child.name.lower(), child, "false", "")
        for group in groups
        if group.name == "PropertyGroup"
        for child in group.children
    ]
