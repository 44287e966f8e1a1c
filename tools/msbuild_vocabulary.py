"""MSBuild's built-in tasks, the property functions that its engine permits, and the names that the SDK reads."""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from tools.programs import Dotnet, MissingToolError, output_of

SDK_VERSION = "10.0.401"
_PROJECT = """<Project>
  <UsingTask TaskName="Vocabulary" AssemblyFile="$(Probe)" />
  <Target Name="Describe">
    <Vocabulary Sdk="$(MSBuildToolsPath)" Destination="$(MSBuildProjectDirectory)/facts.json" />
    <WriteLinesToFile File="sdk.txt" Lines="$(MSBuildToolsPath)" />
  </Target>
</Project>"""
# A project can give no value of any other type.
_TYPES = {"String": "text", "Boolean": "boolean", "ITaskItem": "item", "DateTime": "text", "Char": "text"}
_TYPES |= dict.fromkeys(("Int16", "Int32", "Int64", "UInt32", "Single", "Double"), "number")
_SDK_FILES = (
    *("Microsoft.Common.*targets", "Microsoft.CSharp.*targets", "Current/*.props", "Roslyn/*.targets"),
    *("NuGet*.targets", "Sdks/Microsoft.NET.Sdk/targets/*.props", "Sdks/Microsoft.NET.Sdk/targets/*.targets"),
)
_READS = {"property": r"\$\(([A-Za-z]\w+)", "item": r"@\(([A-Za-z]\w+)", "metadata": r"%\((?:\w+\.)?([A-Za-z]\w+)\)"}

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
        "sdk-names.generated.jsonl": list(_names(Path((scratch / "sdk.txt").read_text(encoding="utf-8").strip()))),
    }


def _names(sdk: Path) -> Iterator[Row]:
    """The public ones, in the files that a C# project imports."""
    texts = [path.read_text(encoding="utf-8") for pattern in _SDK_FILES for path in sdk.glob(pattern)]
    text = re.sub(r"(?s)<!--.*?-->", "", "".join(texts))
    for kind, read in _READS.items():
        spellings = {name.lower(): name for name in sorted(set(re.findall(read, text)), reverse=True)}
        # A row for each initial keeps the file small, and a diff of it readable.
        for _, keys in groupby(sorted(spellings), key=lambda each: each[0]):
            yield {"kind": kind, "names": " ".join(spellings[key] for key in keys)}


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
