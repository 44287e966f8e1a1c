"""The details that MSBuild's simulator puts in a trace."""

from targetlens.model.trace import ElementReached, Failed, FileEntered, PropertySet, TargetEntered, Trace
from targetlens.settings import Reading
from targetlens.simulation.state import State
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost


def traced(body, others=None, given=None, environment=None, **options):
    host = MemoryHost({"app.proj": f"<Project>{body}</Project>", **(others or {})}, environment=environment or {})
    project = Workspace(host, Reading(given or {})).load(host.absolute("app.proj"))
    return project.simulate([], Trace(is_detailed=True, **options))


def visits(trace, name):
    return [each for each in trace.of(ElementReached) if each.element.name == name]


def stack(event):
    return [each.element.name for each in event.ancestors() if isinstance(each, ElementReached)]


def identities(items):
    return [item.identity.text for item in items]


def test_loading_tells_each_assignment_under_its_import_and_branch():
    lib = """<Project><Choose>
      <When Condition="'$(A)' == '2'"><PropertyGroup><A>no</A></PropertyGroup></When>
      <Otherwise><PropertyGroup><A>$(A)b</A><A Condition="false">c</A><G>d</G></PropertyGroup></Otherwise>
    </Choose></Project>"""
    body = '<PropertyGroup><A>1</A></PropertyGroup><ImportGroup><Import Project="lib.props"/></ImportGroup>'
    trace = traced(body, {"lib.props": lib}, {"G": "given"})
    writes = [each for each in trace.of(PropertySet) if each.effect != "carried"]
    assert [(each.effect, each.value and each.value.text) for each in writes] == [
        ("set", "1"),
        ("skipped", None),
        ("set", "1b"),
        ("skipped", None),
        ("ignored", "d"),
    ]
    assert writes[1].reason == "its When branch is not taken: '$(A)' == '2'"
    assert stack(writes[2]) == ["A", "PropertyGroup", "Otherwise", "Import", "ImportGroup"]
    assert [stack(each) for each in trace.of(FileEntered)] == [[], ["Import", "ImportGroup"]]


def test_items_have_a_history_and_see_the_final_properties():
    trace = traced("""<ItemGroup><F Include="a;$(Late)" Kind="x"/><F Remove="a"/><F Include="c" Condition="false"/>
      </ItemGroup><PropertyGroup><Late>b</Late></PropertyGroup>
      <Target Name="T"><ItemGroup><F Include="d"/></ItemGroup><Message Text="@(F)"/></Target>""")
    [message] = visits(trace, "Message")
    history = message.scope.item_history("f")
    assert [(each.effect, identities(each.changed), identities(each.after)) for each in history] == [
        ("add", ["a", "b"], ["a", "b"]),
        ("remove", ["a"], ["b"]),
        ("skipped", [], ["b"]),
    ]
    first, second = State(trace).items("F", message.scope, message.index)
    assert (first.span, first.metadata["Kind"].text, second.identity.text) == (history[0].span, "x", "d")
    assert identities(State(trace).items("F", message.scope, history[1].index)) == ["a", "b"]


def test_each_batch_is_a_scope_and_parameters_keep_the_values_of_their_moment():
    trace = traced("""<ItemGroup><F Include="a;b"/></ItemGroup><Target Name="T">
      <Message Text="%(F.Identity)$(P)" Condition="'%(F.Identity)' != 'b'"/>
      <PropertyGroup><P>later</P></PropertyGroup><ItemGroup><F Remove="a"/></ItemGroup></Target>""")
    batches = visits(trace, "Message")
    assert [(each.status, each.parameters["Text"].known) for each in batches] == [("run", "a"), ("skip", "b")]
    assert [identities(State(trace).items("F", each.scope, each.index)) for each in batches] == [["a"], ["b"]]
    assert all(isinstance(each.parent, TargetEntered) for each in batches)


def test_a_called_target_does_not_see_what_its_caller_has_just_set():
    trace = traced("""<Target Name="All" DependsOnTargets="T"><Warning/></Target>
      <Target Name="T"><PropertyGroup><P>1</P></PropertyGroup><CallTarget Targets="U"/></Target>
      <Target Name="U"><Message/></Target>""")
    [inside], [afterwards] = visits(trace, "Message"), visits(trace, "Warning")
    assert State(trace).value("P", inside.scope, inside.index) is None
    assert State(trace).value("p", afterwards.scope, afterwards.index).known == "1"
    assert stack(inside) == ["CallTarget"]


def test_what_is_unknown_or_the_environments_stays_as_written():
    trace = traced(
        """<PropertyGroup><Key>k$(TOKEN)</Key><Plain>p</Plain></PropertyGroup>
        <ItemGroup><S Include="$(Key)"/><M Include="m" Secret="$(Key)"/></ItemGroup><Target Name="T">
        <Exec Command="x"><Output TaskParameter="ExitCode" PropertyName="Code"/></Exec>
        <CreateProperty Value="@(S)"><Output TaskParameter="Value" PropertyName="Copy"/></CreateProperty>
        <Message Text="$(Plain) $(Code)"/><Message Text="$(Plain) $(Copy) @(S) @(M) @(M->'%(Secret)')"/></Target>""",
        environment={"TOKEN": "hunter2"},
    )
    unknown, private = visits(trace, "Message")
    assert unknown.parameters["Text"][:2] == ("p $(Code)", "the output of the Exec task")
    assert private.parameters["Text"].text == "p $(Copy) @(S) m @(M->'%(Secret)')"
    assert private.parameters["Text"].concealed == "p khunter2 khunter2 m khunter2"
    state, moment = State(trace), (private.scope, private.index)
    items = [item for name in "SM" for item in state.items(name, *moment)]
    values = [*state.properties(*moment).values(), *(v for it in items for v in (it.identity, *it.metadata.values()))]
    assert [value for value in values if "hunter2" in value.text] == []


def test_a_failure_has_the_failing_task_as_its_parent():
    trace = traced('<Target Name="T"><CallTarget Targets="U"/></Target><Target Name="U"><Error Text="no"/></Target>')
    assert stack(trace.of(Failed)[0]) == ["Error", "CallTarget"]


def test_other_projects_may_be_left_out_but_not_builds_of_the_same_file():
    body = """<Target Name="T"><MSBuild Projects="app.proj" Targets="U" Properties="A=1"/>
      <MSBuild Projects="b.proj" Targets="V"/></Target><Target Name="U"/>"""
    trace = traced(body, {"b.proj": '<Project><Target Name="V"/></Project>'}, follows_projects=False)
    assert [(step.name, step.status) for step in trace.plan().steps] == [("T", "run"), ("U", "run"), ("V", "maybe")]
    assert [stack(each) for each in trace.of(FileEntered)] == [[], ["MSBuild"]]
