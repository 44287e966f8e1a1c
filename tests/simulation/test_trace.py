"""What holds for the trace of every dialect."""

import pytest

from targetlens import limits
from targetlens.model.trace import ElementReached, PropertyRead, PropertySet, TargetEntered, TargetRequested, Trace
from targetlens.settings import Reading
from targetlens.simulation.state import State
from targetlens.workspace.workspace import Workspace
from tests.support.conformance import load_cases
from tests.support.fixture import Fixture
from tests.support.memory_host import MemoryHost

CALLS = {
    "ant": """-- build.xml
<project default="all">
  <property name="mode" value="lite"/>
  <target name="all" depends="show"><antcall target="outer"><param name="mode" value="full"/></antcall></target>
  <target name="outer" depends="show"/>
  <target name="show"><echo message="${mode}!"/></target>
</project>""",
    "nant": """-- default.build
<project default="all">
  <property name="mode" value="lite"/>
  <target name="all" depends="show"><property name="mode" value="full"/><call target="outer"/></target>
  <target name="outer" depends="show"/>
  <target name="show"><echo message="${mode}!"/></target>
</project>""",
    "msbuild": """-- app.proj
<Project>
  <PropertyGroup><mode>lite</mode></PropertyGroup>
  <Target Name="all" DependsOnTargets="show">
    <MSBuild Projects="app.proj" Targets="outer" Properties="mode=full"/>
  </Target>
  <Target Name="outer" DependsOnTargets="show"/>
  <Target Name="show"><Message Text="$(mode)!"/></Target>
</Project>""",
}
DETAILED = ["ant", "nant", "msbuild"]


def detailed(project, request=()):
    return project.simulate(request, Trace(is_detailed=True))


@pytest.mark.parametrize("dialect", CALLS)
def test_a_step_leads_back_to_the_request(dialect):
    trace = Fixture(CALLS[dialect]).project().simulate([], Trace())
    chains = [
        [each.name for each in entered.ancestors() if isinstance(each, TargetRequested)]
        for entered in trace.of(TargetEntered)
    ]
    assert chains == [["show", "all"], ["all"], ["show", "outer", "all"], ["outer", "all"]]
    assert {type(each) for each in trace.events} == {TargetRequested, TargetEntered}


@pytest.mark.parametrize("dialect", DETAILED)
def test_a_task_has_the_values_of_each_visit(dialect):
    trace = detailed(Fixture(CALLS[dialect]).project())
    visits = [each for each in trace.of(ElementReached) if each.element.name in ("echo", "Message")]
    assert [value.known for each in visits for value in each.parameters.values()] == ["lite!", "full!"]
    assert [State(trace).value("mode", each.scope, each.index).known for each in visits] == ["lite", "full"]
    first = next(each for each in trace.of(PropertySet) if each.name == "mode")
    assert State(trace).value("mode", first.scope, first.index) is None


@pytest.mark.parametrize("dialect", DETAILED)
def test_past_its_limit_a_trace_says_so_and_keeps_the_plan(dialect, monkeypatch):
    project = Fixture(CALLS[dialect]).project()
    monkeypatch.setattr(limits, "TRACE_EVENTS", 3)
    trace = detailed(project)
    assert "more than 3 events" in trace.cut_short
    assert trace.plan() == project.plan([])


def what_is_known(value):
    return value and (value.known, value.concealed, value.is_surely_set)


@pytest.mark.parametrize("dialect", DETAILED)
def test_details_change_no_plan_and_each_read_sees_the_writes_before_it(dialect, subtests):
    reads = 0
    for case in load_cases(dialect):
        run, host = case["runs"][0], MemoryHost(case["files"])
        project = Workspace(host, Reading(run["properties"])).load(host.absolute(case["entry"]))
        with subtests.test(case["id"]):
            trace = detailed(project, run["request"])
            assert trace.plan() == project.plan(run["request"])
            assert all(each.parent is None or each.parent.index < each.index for each in trace.events)
            state = State(trace)
            for read in trace.of(PropertyRead):
                if read.name.lower().startswith("msbuildthisfile"):
                    continue  # these belong to the file, not to a scope
                reads += 1
                found = state.value(read.name, read.scope, read.index)
                assert (read.name, what_is_known(found)) == (read.name, what_is_known(read.value))
    assert reads > 100
