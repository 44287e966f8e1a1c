"""Replays builds with known mistakes through `check`: each mistake must be reported, and no correct build flagged.

A case has `files`, what to `expect` of them, the changes that make them `fixed`, and perhaps `quiet` look-alikes.
"""

import json
import os
import re

from tests.support.command import run_command
from tests.support.conformance import lay_out

SEVERITIES = ["hint", "information", "warning", "error"]


def replay_mistake(case, scratch, dotnet_root):
    builds = {"files": (case["files"], case["expect"])}
    if case["fixed"]:
        builds["fixed"] = {path: text for path, text in (case["files"] | case["fixed"]).items() if text is not None}, []
    builds |= {f"quiet-{number}": (files, []) for number, files in enumerate(case.get("quiet", []), 1)}
    for name, (files, expected) in builds.items():
        found = _check(files, scratch.resolve() / name / "case", dotnet_root)
        assert misses(expected, found) == [], (name, found)
        assert false_alarms(expected, found) == [], name


def _check(files, folder, dotnet_root):
    (folder / ".git").mkdir(parents=True)
    lay_out({"files": files}, folder)
    environment = {"HOME": str(folder.parent), "DOTNET_ROOT": str(dotnet_root)}
    found = json.loads(run_command(["check", ".", "--format", "json"], folder, environment).out)
    return [each | {"file": os.path.relpath(folder / each["file"], folder).replace(os.sep, "/")} for each in found]


def _place(entry):
    return entry["file"], entry["line"]


def _is_at_least(diagnostic, severity):
    return SEVERITIES.index(diagnostic["severity"]) >= SEVERITIES.index(severity)


def misses(expected, found):
    """A mistake is caught by a diagnostic on its line that is severe enough and has each word that it `mentions`."""

    def catches(diagnostic, wanted):
        words = (re.search(rf"(?<!\w){re.escape(word)}(?!\w)", diagnostic["message"]) for word in wanted["mentions"])
        return _place(diagnostic) == _place(wanted) and _is_at_least(diagnostic, wanted["severity"]) and all(words)

    return [wanted for wanted in expected if not any(catches(each, wanted) for each in found)]


def false_alarms(expected, found):
    """In a correct build, any warning or error. In another, an error where the tool is not certain to fail."""
    if not expected:
        return [each for each in found if _is_at_least(each, "warning")]
    failing = {_place(wanted) for wanted in expected if wanted["severity"] == "error"}
    milder = set(map(_place, expected)) - failing
    return [each for each in found if each["severity"] == "error" and (not failing or _place(each) in milder)]
