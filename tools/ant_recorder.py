"""What the real Ant does with a conformance case."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any
from urllib.parse import unquote_plus

from tools.programs import run_ant_probe

# Our code for each of Ant's messages. The first that matches counts.
_CODES = {
    "does not exist in the project": "missing-target",
    "^Circular dependency|(calling its own|depends on its) parent target": "cycle",
    "^Duplicate target": "duplicate-target",
    "extension-point is unknown": "missing-extension-point",
    "is not an extension-point": "not-an-extension-point",
    "^Cannot find .* imported from|FileNotFoundException": "missing-import",
    r"^Syntax Error: \w+ attribute|^Unexpected attribute|name attribute|onMissingExtensionPoint": "invalid-attribute",
    "^Syntax error in property": "invalid-expression",
    "^Unexpected (element|text)": "other",
}
# An error inside a call or an import has the place of each level before it.
_LEVEL = re.compile(r"(?:([^\s:][^:\n]*):(\d+): )?(The following error occurred while executing this line:\n*)?")


class AntRecorder:
    def __init__(self, scratch: Path) -> None:
        self._journal = scratch / "journal.txt"

    def _ask(self, *arguments: str) -> dict[str, list[str]]:
        run_ant_probe("AntJournal", str(self._journal), *arguments)
        facts = defaultdict(list)
        for line in self._journal.read_text(encoding="utf-8").splitlines():
            what, _, text = line.partition(" ")
            facts[what].append(unquote_plus(text))
        return facts

    def targets(self, folder: Path, entry: str) -> list[str] | None:
        facts = self._ask("load", str(folder / entry))
        return None if facts["error"] else facts["target"]

    def run(self, folder: Path, entry: str, request: list[str], properties: dict[str, str]) -> dict[str, Any]:
        defines = (f"-D{name}={value}" for name, value in properties.items())
        facts = self._ask("run", "-f", str(folder / entry), *defines, *request)
        errors = facts["error"] or ["Ant refused the command line."] * (facts["status"] != ["0"])
        return {"ran": facts["ran"], "error": _error(errors[0], bool(facts["parser"]), folder) if errors else None}


def _error(text: str, is_from_parser: bool, folder: Path) -> dict[str, Any]:
    text = re.sub(rf"(file:)?{re.escape(str(folder))}[/\\]", "", text).replace(str(folder), ".")
    file = line = None
    while level := _LEVEL.match(text):
        if level[1]:
            file, line = level[1], int(level[2])
        text = text[level.end() :]
        if not level[3]:
            break
    codes = (code for pattern, code in _CODES.items() if re.search(pattern, text.strip()))
    kind = next(codes, "xml-syntax" if is_from_parser else "other")
    return {"kind": kind, "file": file, "line": line, "message": text.strip()}
