"""Replays recorded cases through the command line and holds the answers to what the real tool did."""

import json
import os
import re
from collections import Counter
from pathlib import Path

import pytest

from tests.support.command import run_command

CASES = Path(__file__).parent.parent / "conformance"
EPOCH = 1_500_000_000
# Recorded on Linux, these compare a path that the tool makes with one written with slashes.
WITH_SLASHES = {"ant/property-location", "nant/fn-path", "msbuild/reserved-project", "msbuild/reserved-this-file"}
needs_slashes = pytest.mark.skipif(os.sep != "/", reason="on Windows the real tool answers differently too")


def load_cases(name):
    return [json.loads(line) for line in (CASES / f"{name}.jsonl").read_bytes().splitlines()]


def each_case(name):
    cases = [pytest.param(case, marks=[needs_slashes] * (case["id"] in WITH_SLASHES)) for case in load_cases(name)]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["id"].partition("/")[2])


def lay_out(case, folder):
    for name, text in case["files"].items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode())
        stamp = EPOCH + case.get("mtimes", {}).get(name, 0)
        os.utime(path, (stamp, stamp))


def replay(case, scratch, dotnet_root=None):
    """Asserts that the case agrees. Returns how many targets ran, and how many the plans were sure of."""
    folder = scratch.resolve() / "case"
    lay_out(case, folder)
    environment = {"HOME": str(folder.parent), "DOTNET_ROOT": str(dotnet_root or folder.parent / "no-dotnet")}
    tally = Counter()
    _check_targets(case, run_command(["targets", case["entry"], "--json"], folder, environment))
    for run in case["runs"]:
        defines = [word for name, value in run["properties"].items() for word in ("-D", f"{name}={value}")]
        arguments = ["plan", case["entry"], "--json", *defines, "--", *run["request"]]
        _check_plan(case, run, run_command(arguments, folder, environment), tally)
    return tally


def _check_targets(case, result):
    if case["targets"] is None:
        assert result.status == 1 or case.get("dynamic")
        return
    assert result.status == 0, result.err
    answer = json.loads(result.out)
    names = {target["name"] for target in answer["targets"]}
    if answer["complete"] or case.get("sdk") or not case.get("dynamic"):
        assert names == set(case["targets"])
    assert names <= set(case["targets"])


def _check_plan(case, run, result, tally):
    answer = json.loads(result.out)
    steps = answer["steps"]
    sure, unsure, fresh = (
        [s["target"] for s in steps if s["status"] == kind] for kind in ("run", "maybe", "up-to-date")
    )
    code, kind = (answer["error"] or {}).get("code"), (run["error"] or {}).get("kind")
    assert result.status == int(code is not None)
    assert code == kind or (kind == "other" and code) or (case.get("dynamic") and code is None), answer["error"]
    if not case.get("dynamic"):
        assert (sure, unsure, fresh) == (run["ran"], [], run.get("up_to_date", []))
    elif kind is None:
        _check_promises(steps, run)
        if case.get("sdk"):
            _check_certainty(case, run, set(sure), set(unsure), tally)
        elif not unsure:
            assert sure == run["ran"]
        else:
            assert not ({step["target"] for step in steps} - {*sure, *unsure}) & set(run["ran"])


def _check_promises(steps, run):
    doubted, rest = set(), iter(run["ran"])
    for step in steps:
        name = step["target"]
        if step["status"] == "maybe":
            doubted.add(name)
        elif step["status"] == "run":
            # After a `maybe`, a `run` only promises that the target has run by then.
            assert name in (run["ran"] if name in doubted else rest), f"{name} did not run there"
        elif step["status"] == "up-to-date":
            assert name in run.get("up_to_date", [])


def _check_certainty(case, run, sure, unsure, tally):
    own = set(run["own"])
    users = own & set(re.findall(r'<Target\s[^>]*?\bName="([^"]*)"', "".join(case["files"].values())))
    tally.update({"ran": len(own), "sure": len(own & sure), "users ran": len(users), "users sure": len(users & sure)})
    assert own <= sure | unsure
    assert len(own & sure) >= 0.7 * len(own)
    assert len(unsure - set(run["ran"])) <= 60
