"""`why` and `graph` tell the same story as the plan, on a sample of the recorded builds."""

import re
from itertools import pairwise

import pytest

from targetlens.reports.graph import graph_report
from targetlens.reports.why import why_report
from targetlens.rules.context import Context
from targetlens.settings import Reading
from targetlens.workspace.workspace import Workspace
from tests.support.conformance import load_cases
from tests.support.memory_host import MemoryHost


def check_run(case, run):
    host = MemoryHost(case["files"])
    project = Workspace(host, Reading(run["properties"])).load(host.absolute(case["entry"]))
    context, plan = Context(project), project.plan(run["request"])
    graph = graph_report(context, run["request"], str)
    nodes = {node["name"]: node for node in graph["nodes"]}
    assert {edge[end] for edge in graph["edges"] for end in ("from", "to")} <= set(nodes)
    for target in project.targets.values():
        why = why_report(context, target.name, run["request"], str)
        assert why["status"] == (nodes.get(target.name, {}).get("status") or "not-reached")
        if why["status"] != "not-reached" and plan.error is None:
            chain = [plan.steps[link["step"] - 1] for link in why["chain"]]
            assert project.key(chain[-1].name) == project.key(target.name)
            assert not re.match("dependency of|hook (before|after)|extends|called by", chain[0].reason)
            assert chain[0].depth == 0
            for cause, step in pairwise(chain):
                is_projects_own = step.reason.startswith(("initial target", "named by", "called while"))
                assert is_projects_own or f"'{cause.name}'".lower() in step.reason.lower()


@pytest.mark.parametrize("dialect", ["ant", "nant", "msbuild"])
def test_chains_and_nodes_agree_with_the_plan(dialect, subtests):
    for case in load_cases(dialect)[::4]:
        for run in case["runs"][:1]:
            with subtests.test(case["id"]):
                check_run(case, run)
