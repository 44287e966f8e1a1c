"""The builds with known mistakes, and their correct look-alikes."""

import pytest

from tests.support.conformance import load_cases
from tests.support.mistakes import false_alarms, misses, replay_mistake


def each_mistake(with_sdk):
    signs = ("Microsoft.NET.Sdk", "$(MSBuildToolsPath)", ".nuspec")
    cases = [case for case in load_cases("mistakes") if any(sign in str(case) for sign in signs) == with_sdk]
    return pytest.mark.parametrize("case", cases, ids=lambda case: case["id"])


@each_mistake(with_sdk=False)
def test_a_mistake_is_caught_and_a_correct_build_is_not_flagged(case, tmp_path):
    replay_mistake(case, tmp_path, tmp_path / "no-dotnet")


@each_mistake(with_sdk=True)
def test_mistakes_in_builds_that_use_the_sdk(case, tmp_path, dotnet_root):
    replay_mistake(case, tmp_path, dotnet_root)


@pytest.mark.parametrize(
    ("change", "is_missed", "is_alarm"),
    [
        ({}, False, False),
        ({"line": 3}, True, False),
        ({"severity": "hint"}, True, False),
        ({"message": "Did you mean 'Rebuild'?"}, True, False),
        ({"severity": "error"}, False, True),
    ],
)
def test_the_replay_notices_a_wrong_answer(change, is_missed, is_alarm):
    wanted = {"file": "a.proj", "line": 2, "severity": "warning", "mentions": ["build"]}
    found = [wanted | {"message": "Did you mean 'build'?"} | change]
    assert (bool(misses([wanted], found)), bool(false_alarms([wanted], found))) == (is_missed, is_alarm)
    assert bool(false_alarms([], found)) == (found[0]["severity"] != "hint")
