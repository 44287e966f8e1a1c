"""Runs conformance cases with the real tool, and prints them with what it did. The builds really run.

python -m tools.record CASES.jsonl
"""

import json
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from tests.support.conformance import lay_out
from tools.ant_recorder import AntRecorder
from tools.msbuild_recorder import MSBuildRecorder
from tools.programs import MissingToolError

_RECORDERS = {"ant": AntRecorder, "msbuild": MSBuildRecorder}

Case = dict[str, Any]


def record(cases: Iterable[Case]) -> Iterator[Case]:
    """Raises `MissingToolError`."""
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name).resolve()
        recorders = {}
        for case in cases:
            dialect = case["id"].partition("/")[0].partition("-")[0]
            if dialect not in _RECORDERS or case.get("sdk"):
                raise MissingToolError(f"{case['id']} is neither an Ant case nor an MSBuild case without the SDK")
            if dialect not in recorders:
                recorders[dialect] = _RECORDERS[dialect](scratch)
            yield _recorded(case, recorders[dialect], scratch)


def _recorded(case: Case, recorder: AntRecorder | MSBuildRecorder, scratch: Path) -> Case:
    def fresh_copy() -> Path:
        """No build sees what another wrote."""
        folder = Path(tempfile.mkdtemp(dir=scratch)) / "case"
        lay_out(case, folder)
        return folder

    targets = recorder.targets(fresh_copy(), case["entry"])
    asked = [{"request": run.get("request", []), "properties": run.get("properties", {})} for run in case["runs"]]
    runs = [run | recorder.run(fresh_copy(), case["entry"], **run) for run in asked]
    given = {key: value for key, value in case.items() if key not in ("targets", "runs")}
    return given | {"targets": None if targets is None else sorted(targets), "runs": runs}


def main(arguments: list[str]) -> None:
    if len(arguments) != 1 or not Path(arguments[0]).is_file():
        sys.exit(__doc__)
    cases = [json.loads(line) for line in Path(arguments[0]).read_bytes().splitlines() if line.strip()]
    try:
        for case in record(cases):
            print(json.dumps(case), flush=True)
    except MissingToolError as error:
        sys.exit(f"Cannot record: {error}.")


if __name__ == "__main__":
    main(sys.argv[1:])
