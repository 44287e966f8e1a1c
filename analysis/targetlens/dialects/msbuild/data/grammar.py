"""The elements of the project file format, and their attributes. Lower-case keys stand for elements of any name."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from targetlens.syntax import Element


class Shape(NamedTuple):
    description: str
    attributes: Mapping[str, str]
    children: Sequence[str] = ()
    snippet: str | None = None


_CONDITION = {"Condition": "Applies only if this holds."}
_COMMON = _CONDITION | {"Label": "A note for people and tools. The build ignores it."}
_GROUPS = ("PropertyGroup", "ItemGroup", "ItemDefinitionGroup", "Choose")
_SDK_VERSIONS = {
    "Version": "The version of an SDK that comes from NuGet.",
    "MinimumVersion": "The least version of the SDK.",
}

SHAPES = {
    "Project": Shape(
        "The root of every MSBuild file.",
        {
            "Sdk": "SDKs whose Sdk.props is imported before the first line, and whose Sdk.targets after the last.",
            "DefaultTargets": "The targets to run if none is asked for.",
            "InitialTargets": "Targets that run before those that are asked for, in every build.",
            "TreatAsLocalProperty": "Properties that this project may set although the command line gave them.",
            "ToolsVersion": "Chose the tool set in old versions of MSBuild. Current ones ignore it.",
        },
        ("Target", *_GROUPS, "Import", "ImportGroup", "UsingTask", "Sdk", "ProjectExtensions"),
    ),
    "Target": Shape(
        "A named step of the build. It runs at most once, and the last definition of a name wins.",
        {
            "Name": "The name, in which letter case does not count.",
            "DependsOnTargets": "Targets that run first, in this order, unless this one's condition is false.",
            "BeforeTargets": "Runs this target before the bodies of those, but after their dependencies.",
            "AfterTargets": "Runs this target after those, even if their conditions are false.",
            "Inputs": "The files that the target reads. It is passed over if no output is older.",
            "Outputs": "The files that the target writes. Metadata here runs the target once for each value.",
            "Returns": "The items that the target gives back to a CallTarget or MSBuild task.",
            "KeepDuplicateOutputs": "Whether repeated items stay in what the target gives back.",
            **_COMMON,
            "Condition": "Tested before the dependencies run. If it is false, they and the body are skipped.",
        },
        ("PropertyGroup", "ItemGroup", "OnError"),
        'Target Name="${1:Name}" AfterTargets="${2:Build}">\n\t$0\n</Target>',
    ),
    "PropertyGroup": Shape("Sets properties, in order.", _COMMON, (), "PropertyGroup>\n\t$0\n</PropertyGroup>"),
    "ItemGroup": Shape("Adds, changes or removes items.", _COMMON, (), "ItemGroup>\n\t$0\n</ItemGroup>"),
    "ItemDefinitionGroup": Shape(
        "Gives types of items their default metadata.",
        _COMMON,
        (),
        "ItemDefinitionGroup>\n\t$0\n</ItemDefinitionGroup>",
    ),
    "Import": Shape(
        "Reads another file on the spot.",
        {
            "Project": "The file, relative to this one. Wildcards and lists are allowed.",
            "Sdk": "The SDK in whose folder the file is.",
            **_SDK_VERSIONS,
            **_COMMON,
        },
        (),
        'Import Project="$1" />',
    ),
    "ImportGroup": Shape("Imports that share a condition.", _COMMON, ("Import",), "ImportGroup>\n\t$0\n</ImportGroup>"),
    "Choose": Shape(
        "Takes the first When that holds, or else the Otherwise.",
        {},
        ("When", "Otherwise"),
        'Choose>\n\t<When Condition="$1">\n\t\t$0\n\t</When>\n</Choose>',
    ),
    "When": Shape("A branch of a Choose.", _CONDITION, _GROUPS, 'When Condition="$1">\n\t$0\n</When>'),
    "Otherwise": Shape(
        "The branch of a Choose for when no other holds.", {}, _GROUPS, "Otherwise>\n\t$0\n</Otherwise>"
    ),
    "Sdk": Shape(
        "Uses an SDK, as the root's Sdk attribute does.",
        {"Name": "The SDK's name.", **_SDK_VERSIONS},
        (),
        'Sdk Name="$1" />',
    ),
    "UsingTask": Shape(
        "Makes a task known, from an assembly or from code written here.",
        {
            "TaskName": "The task's class.",
            "AssemblyFile": "The path of the assembly that holds the task or its factory.",
            "AssemblyName": "The full name of the assembly that holds the task or its factory.",
            "TaskFactory": "What makes the task, such as RoslynCodeTaskFactory for inline code.",
            "Runtime": "The runtime on which the task must run.",
            "Architecture": "The processor type on which the task must run.",
            "Override": "Whether this beats other tasks of the same name.",
            **_COMMON,
        },
        ("ParameterGroup", "Task"),
        'UsingTask TaskName="$1" AssemblyFile="$2" />',
    ),
    "ParameterGroup": Shape("The parameters of an inline task.", {}),
    "Task": Shape(
        "The code of an inline task.", {"Evaluate": "Whether properties and items in the code are expanded."}
    ),
    "ProjectExtensions": Shape("Data of other tools. The build ignores it.", {}),
    "OnError": Shape(
        "Runs targets if this one, or one that it depends on, fails. It must come last.",
        {"ExecuteTargets": "The targets to run.", **_COMMON},
        (),
        'OnError ExecuteTargets="$1" />',
    ),
    "Output": Shape(
        "Keeps a result of the task, in a property or in items.",
        {
            "TaskParameter": "The task's output parameter.",
            "PropertyName": "The property to set.",
            "ItemName": "The list of items to add to.",
            **_COMMON,
        },
        (),
        'Output TaskParameter="$1" ${2|PropertyName,ItemName|}="$3" />',
    ),
    "task": Shape(
        "",
        {"ContinueOnError": "What a failure means: ErrorAndStop, ErrorAndContinue or WarnAndContinue.", **_CONDITION},
        ("Output",),
    ),
    "item": Shape(
        "",
        {
            "Include": "The files, patterns or other items to add.",
            "Exclude": "What to leave out of this element's Include.",
            "Remove": "The items to take out of the list.",
            "Update": "The items whose metadata to change. It is ignored inside a target.",
            "KeepMetadata": "The only metadata that copied items keep.",
            "RemoveMetadata": "The metadata that copied items lose.",
            "KeepDuplicates": "If false, an item that is there already is not added again.",
            "MatchOnMetadata": "Makes Remove compare this metadata in place of names.",
            "MatchOnMetadataOptions": "How MatchOnMetadata compares: CaseSensitive, CaseInsensitive or PathLike.",
            **_COMMON,
        },
    ),
    "property": Shape("", _COMMON),
    "definition": Shape("", _COMMON),
    "metadata": Shape("", _COMMON),
    "parameter": Shape(
        "",
        {
            "ParameterType": "The .NET type; System.String if none is given.",
            "Output": "Whether the task gives it back.",
            "Required": "Whether every use of the task must set it.",
        },
    ),
}

VALUES = {
    "continueonerror": ("ErrorAndStop", "ErrorAndContinue", "WarnAndContinue", "true", "false"),
    "importance": ("high", "normal", "low"),
    "matchonmetadataoptions": ("CaseSensitive", "CaseInsensitive", "PathLike"),
    "taskfactory": ("RoslynCodeTaskFactory", "CodeTaskFactory", "TaskHostFactory"),
    "keepduplicates": ("true", "false"),
    "keepduplicateoutputs": ("true", "false"),
}

_ANY_NAME = {
    "Target": "task",
    "PropertyGroup": "property",
    "ItemGroup": "item",
    "ItemDefinitionGroup": "definition",
    "ParameterGroup": "parameter",
    "item": "metadata",
    "definition": "metadata",
}


def free_children(role: str | None) -> str | None:
    """The role of those children whose names the author chooses."""
    return _ANY_NAME.get(role or "")


def child_role(role: str | None, name: str) -> str | None:
    if role is None:
        return None
    return name if name in SHAPES[role].children else _ANY_NAME.get(role)


def role_of(element: Element) -> str | None:
    """The element's key in `SHAPES`; nothing if it is out of place, or is mere content."""
    *outer, root = [element, *element.ancestors()]
    role = "Project" if root.name == "Project" else None
    for each in reversed(outer):
        role = child_role(role, each.name)
    return role
