"""The committed data and cases are what the real tools give."""

import pytest

from tests.support.conformance import load_cases
from tools.programs import MissingToolError
from tools.record import record
from tools.vocabulary import DIALECTS, generated_files

each_tool = pytest.mark.parametrize(
    "dialect",
    [
        pytest.param("ant", marks=pytest.mark.needs(program="ant")),
        pytest.param("msbuild", marks=pytest.mark.needs(program="dotnet")),
    ],
)


@each_tool
def test_the_generated_files_are_current(dialect):
    try:
        files = generated_files(dialect)
    except MissingToolError as error:
        pytest.skip(str(error))
    assert set(files) == set((DIALECTS / dialect / "data").glob("*.generated.jsonl"))
    for path, text in files.items():
        assert path.read_text(encoding="utf-8").splitlines() == text.splitlines(), "Run: python -m tools.vocabulary"


@each_tool
def test_recording_a_case_again_changes_nothing(dialect):
    def first(is_wanted):
        return next(
            case for case in load_cases(dialect) if len(case["runs"]) <= 3 and any(map(is_wanted, case["runs"]))
        )

    cases = [
        first(lambda run: run["error"] and run["error"]["kind"] == "missing-target" and run["error"]["line"]),
        first(lambda run: run.get("up_to_date") if dialect == "msbuild" else run["properties"] and run["ran"]),
    ]
    asked = [
        case | {"targets": [], "runs": [{key: run[key] for key in ("request", "properties")} for run in case["runs"]]}
        for case in cases
    ]
    try:
        assert list(record(asked)) == cases
    except MissingToolError as error:
        pytest.skip(str(error))
