"""What NAnt's detailed trace records."""

from targetlens.model.trace import BranchAssumed, ElementReached, Failed, FileEntered, PropertyRead, PropertySet, Trace
from targetlens.simulation.state import State
from tests.support.fixture import Fixture

UNKNOWN = "${environment::variable-exists('CI')}"


def traced(body, more="", **options):
    text = f'-- default.build\n<project default="a"><target name="a">{body}</target></project>\n{more}'
    return Fixture(text).project().simulate([], Trace(is_detailed=True, **options))


def visits(trace, name):
    return [each for each in trace.of(ElementReached) if each.element.name == name]


def test_each_way_of_a_branch_has_its_own_values_and_afterwards_they_merge():
    trace = traced(f"""<property name="p" value="0"/><choose>
        <when test="{UNKNOWN}"><property name="p" value="1"/><echo message="${{p}}"/></when>
        <otherwise><echo message="${{p}}"/></otherwise></choose><echo message="${{1 + 1}} ${{p}}"/>""")
    echoes = visits(trace, "echo")
    assert [(each.status, each.parameters["message"].text) for each in echoes] == [
        ("maybe", "1"),
        ("maybe", "0"),
        ("run", "2 ${p}"),
    ]
    assert [State(trace).value("p", each.scope, each.index).known for each in echoes] == ["1", "0", None]
    assert [type(each.parent) is BranchAssumed for each in echoes] == [True, True, False]


def test_assignments_say_whether_they_won():
    trace = traced("""<property name="p" value="1" if="false"/><property name="p" value="2" readonly="true"/>
        <property name="p" value="3"/>""")
    assert [(each.effect, each.reason, each.span.text) for each in trace.of(PropertySet)] == [
        ("skipped", "its 'if' is false", "p"),
        ("set", "", "p"),
        ("ignored", "it is read-only", "p"),
    ]


def test_a_dynamic_property_is_read_with_its_value_of_the_moment():
    trace = traced("""<property name="d" value="${p}!" dynamic="true"/><property name="p" value="1"/>
        <echo>${d}</echo><property name="p" value="2"/><echo>${d}</echo>""")
    assert [each.value.known for each in trace.of(PropertyRead) if each.name == "d"] == ["1!", "2!"]
    assert [each.parameters["#text"].known for each in visits(trace, "echo")] == ["1!", "2!"]


def test_nested_elements_and_tasks_that_are_not_built_in_have_parameters():
    trace = traced("""<property name="p" value="x"/><copy todir="o"><fileset><include name="${p}.cs"/></fileset></copy>
        <msbuild project="${p}.sln"/>""")
    (include,) = visits(trace, "include")
    assert (include.parameters["name"].known, include.parent.element.name) == ("x.cs", "fileset")
    assert visits(trace, "msbuild")[0].parameters["project"].known == "x.sln"


CALL = '<nant buildfile="b.build" target="b"><properties><property name="p" value="1"/></properties></nant>'
CALLED = '-- b.build\n<project><target name="b"><echo message="${p}${q}"/></target></project>'


def test_a_failure_leads_back_through_the_call():
    trace = traced(CALL, CALLED)
    (failed,) = trace.of(Failed)
    assert [each.element.name for each in failed.ancestors() if isinstance(each, ElementReached)] == ["echo", "nant"]
    assert [(each.name, each.value and each.value.known) for each in trace.of(PropertyRead)] == [
        ("p", "1"),
        ("q", None),
    ]
    assert len(trace.of(FileEntered)) == 2


def test_another_file_can_be_left_out():
    trace = traced(CALL, CALLED, follows_projects=False)
    assert [(each.name, each.status) for each in trace.plan().steps] == [("a", "run"), ("b", "maybe")]
    assert (trace.error, len(trace.of(FileEntered))) == (None, 1)
