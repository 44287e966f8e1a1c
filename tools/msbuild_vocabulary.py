"""MSBuild's built-in tasks, from their assemblies, and the property functions that its engine permits."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from tools.programs import Dotnet, MissingToolError, output_of

SDK_VERSION = "10.0.401"
_PROJECT = """<Project>
  <UsingTask TaskName="Vocabulary" AssemblyFile="$(Probe)" />
  <Target Name="Describe">
    <Vocabulary Sdk="$(MSBuildToolsPath)" Destination="$(MSBuildProjectDirectory)/facts.json" />
  </Target>
</Project>"""
# A project can give no value of any other type.
_TYPES = {"String": "text", "Boolean": "boolean", "ITaskItem": "item", "DateTime": "text", "Char": "text"}
_TYPES |= dict.fromkeys(("Int16", "Int32", "Int64", "UInt32", "Single", "Double"), "number")

Row = dict[str, Any]


def generate(scratch: Path) -> dict[str, list[Row]]:
    """The rows of each file."""
    dotnet = Dotnet(scratch)
    if (version := dotnet.run("--version").stdout.strip()) != SDK_VERSION:
        raise MissingToolError(f"the data comes from the .NET SDK {SDK_VERSION}, and 'dotnet' has '{version}'")
    (scratch / "describe.proj").write_text(_PROJECT, encoding="utf-8")
    output_of(dotnet.run("msbuild", "describe.proj", f"-p:Probe={dotnet.build_probe()}"))
    facts = json.loads((scratch / "facts.json").read_bytes())
    return {
        "tasks.generated.jsonl": list(_tasks(facts["tasks"])),
        "functions.generated.jsonl": list(_functions(facts["classes"])),
    }


def _tasks(tasks: dict[str, list[Row] | None]) -> Iterator[Row]:
    for task in sorted(tasks, key=str.lower):
        parameters = tasks[task]
        # A task that is declared but has no class here exists only in Visual Studio's MSBuild.
        yield {"element": task, "kind": "task"} | ({"takes_any_attribute": True} if parameters is None else {})
        for each in sorted(parameters or (), key=lambda parameter: parameter["name"].lower()):
            value_type = _TYPES.get(each["type"].removesuffix("[]"))
            if value_type and (each["settable"] or each["output"]):
                flags = {
                    "is_list": each["type"].endswith("[]"),
                    "is_required": each["required"],
                    "is_output": each["output"],
                    "is_read_only": not each["settable"],
                    "is_deprecated": each["obsolete"],
                }
                row = {"element": task, "attribute": each["name"], "type": value_type}
                yield row | {flag: True for flag, holds in flags.items() if holds}


def _functions(classes: dict[str, Row]) -> Iterator[Row]:
    for name, members in sorted(classes.items()):
        for member, is_permitted in sorted(members["statics"].items()):
            yield {"class": name, "static": member} | ({} if is_permitted else {"is_refused": True})
        yield from ({"class": name, "instance": member} for member in sorted(members["instances"]))
