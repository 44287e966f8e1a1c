"""What the real `dotnet msbuild` does with a conformance case."""

import json
import re
from pathlib import Path
from typing import Any

from tools.programs import Dotnet

# The numbers of MSBuild's errors, by our code.
_NUMBERS = {
    "missing-target": (4040, 4057),
    "cycle": (4006,),
    "missing-import": (4019, 4226, 4236),
    "invalid-attribute": (4003, 4020, 4021, 4029, 4035, 4041, 4058, 4066, 4111, 4232),
    "invalid-element": (4004, 4033, 4038, 4067, 4068, 4079, 4082, 4084, 4085, 4117, 4118, 4162, 4163),
    "invalid-expression": (
        *(4012, 4086, 4089, 4090, 4091, 4092, 4096, 4099, 4100, 4101, 4105, 4106, 4107, 4108, 4109, 4110, 4113),
        *(4115, 4116, 4130, 4184, 4185, 4186, 4212, 4259),
    ),
}
_CODES = {f"MSB{number}": code for code, numbers in _NUMBERS.items() for number in numbers}
_MALFORMED = re.compile(r"Line \d+, position \d+|Root element is missing|not a supported encoding")


class MSBuildRecorder:
    def __init__(self, scratch: Path) -> None:
        self._dotnet = Dotnet(scratch)
        self._probe = self._dotnet.build_probe()
        self._answer = scratch / "answer.txt"

    def targets(self, folder: Path, entry: str) -> list[str] | None:
        done = self._dotnet.run("msbuild", entry, f"-targets:{self._answer}", folder=folder)
        return None if done.returncode else self._answer.read_text(encoding="utf-8-sig").splitlines()

    def run(self, folder: Path, entry: str, request: list[str], properties: dict[str, str]) -> dict[str, Any]:
        self._answer.unlink(missing_ok=True)
        arguments = [f'-t:"{name}"' for name in request] + [f'-p:{key}="{value}"' for key, value in properties.items()]
        logger = f"-logger:Journal,{self._probe};{self._answer}"
        done = self._dotnet.run("msbuild", entry, "-m:1", "-noconlog", logger, *arguments, folder=folder)
        if not self._answer.exists():
            raise RuntimeError(f"MSBuild did not start the build:\n{done.stdout}{done.stderr}")
        journal = json.loads(self._answer.read_bytes())
        ran, up_to_date = _outcomes(journal)
        error = next((_error(each, folder) for each in journal if each["what"] == "error"), None)
        return {"ran": ran} | ({"up_to_date": up_to_date} if up_to_date else {}) | {"error": error}


def _outcomes(journal: list[dict[str, Any]]) -> tuple[list[str], list[str]]:
    """The targets that ran, and those that were up to date. A batched target ran if any of its batches did."""
    skipped = {each["batch"]: each["what"] for each in journal if each["what"] in ("empty", "OutputsUpToDate")}
    has_run: dict[tuple[int, str], bool] = {}
    for each in journal:
        if each["what"] == "started" and skipped.get(each["batch"]) != "empty":
            key = each["project"], each["target"]
            has_run[key] = has_run.get(key, False) or each["batch"] not in skipped
    return [name for (_, name), ran in has_run.items() if ran], [name for (_, name), ran in has_run.items() if not ran]


def _error(error: dict[str, Any], folder: Path) -> dict[str, Any]:
    def relative(text: str) -> str:
        return re.sub(rf"{re.escape(str(folder))}[/\\]", "", text).replace(str(folder), ".")

    return {
        "kind": _code(error["Code"], error["Message"], Path(error["File"] or "")),
        "file": relative(error["File"] or "") or None,
        "line": error["LineNumber"] or None,
        "message": relative(": ".join(filter(None, (error["Code"], error["Message"])))),
    }


def _code(number: str | None, message: str, file: Path) -> str:
    if number in ("MSB4024", "MSB4025") and _MALFORMED.search(message):
        return "xml-syntax"
    if number == "MSB5016":
        # One number serves for a forbidden character in the name of a property, an item and a target.
        name = re.search(r'name "(.*?)"', message)
        if name and file.is_file() and f"<{name[1]}".encode() in file.read_bytes():
            return "invalid-element"
        return "invalid-attribute" if re.search(r'invalid character "[$@()%*?.]"', message) else "other"
    if "no longer supported as a child of the <Project>" in message:
        return "invalid-element"
    return _CODES.get(number or "", "other")
