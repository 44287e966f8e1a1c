"""Solutions and project references, held to what `dotnet msbuild -m:1` was recorded doing."""

import os
import re
from collections import Counter

from targetlens.host import LocalHost
from targetlens.settings import Reading
from targetlens.workspace.workspace import Workspace
from tests.support.conformance import each_case, lay_out

SOLUTIONS = (".sln", ".slnx", ".slnf")
STANDARD = {"build", "rebuild", "clean", "publish"}


def triples(plan, folder, status):
    return [
        (os.path.relpath(step.project, folder).replace(os.sep, "/"), given_framework(step), step.name.lower())
        for step in plan.steps
        if step.status == status
    ]


def given_framework(step):
    return next((value.lower() for name, value in step.properties.items() if name.lower() == "targetframework"), "")


@each_case("msbuild-solutions")
def test_a_plan_agrees_with_the_recording(case, tmp_path, dotnet_root):
    folder = tmp_path.resolve()
    lay_out(case, folder)
    host = LocalHost()
    host.environment = {"HOME": str(folder), "DOTNET_ROOT": str(dotnet_root)}
    # One workspace for all runs, so that the SDK's files are parsed once.
    workspace = Workspace(host)
    written = "".join(text for name, text in case["files"].items() if "obj/" not in name)
    users = {name.lower() for name in re.findall(r'<Target\s[^>]*?\bName="([^"]*)"', written)}
    tally = Counter()
    for run in case["runs"]:
        plan = workspace.load(str(folder / case["entry"]), Reading(run["properties"])).plan(run["request"])
        ran = [(project, framework.lower(), target.lower()) for project, framework, target in run["ran"]]
        wanted = STANDARD | users | {name.lower() for name in run["request"]}
        needed = {each for each in ran if not each[0].endswith(SOLUTIONS) or each[2] in wanted}
        sure, unsure = triples(plan, folder, "run"), triples(plan, folder, "maybe")
        code, kind = plan.error and plan.error.code, run["error"] and run["error"]["kind"]

        assert code == kind or (kind == "other" and code), (run["request"], plan.error)
        assert [each for each in sure if each[2] in users] == [each for each in ran if each[2] in users]
        assert set(sure) <= set(ran)
        assert kind or needed <= {*sure, *unsure}
        tally.update(ran=len(needed), sure=len(needed & set(sure)))
    assert tally["sure"] >= 0.92 * tally["ran"]
