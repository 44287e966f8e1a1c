"""Movements, breakpoints and the call stack."""

import pytest

from targetlens import limits
from tests.dap.samples import ANT, MSBUILD, NANT

EVERY = pytest.mark.parametrize("build", [ANT, NANT, MSBUILD], ids=["ant", "nant", "msbuild"])


def walk(debugger, command):
    lines = [debugger.line]
    while line := debugger.move(command):
        lines.append(line)
    return lines


def stack(debugger):
    return [(each["name"], each["source"]["name"], each["line"]) for each in debugger.frames]


def test_next_passes_one_child_of_a_target_with_all_its_batches(launch):
    assert [each.split()[0].strip("<>") for each in walk(launch(MSBUILD, stopOnEntry=True), "next")] == [
        *("Import", "ItemGroup"),
        *("Target", "Target", "Message"),
        *("Target", "PropertyGroup", "Message", "Message", "CreateProperty"),
    ]


@EVERY
def test_stepping_back_retraces_the_steps(launch, build):
    lines = walk(launch(build, stopOnEntry=True), "next")
    debugger = launch(build, stopOnEntry=True)
    assert debugger.stop["reason"] == "entry"
    for _ in lines[1:]:
        debugger.move("next")
    assert [debugger.move("stepBack") for _ in lines[1:]] == lines[-2::-1]
    assert (debugger.move("stepBack"), debugger.stop["reason"]) == (lines[0], "entry")


def test_stepping_into_a_call_and_a_macro_and_out_again(launch):
    debugger = launch(ANT, "<antcall")
    while not debugger.move("stepIn").startswith("<echo"):
        pass
    assert stack(debugger) == [
        ("macro say", "common.xml", 6),
        ("inner (called by <antcall> in 'all')", "build.xml", 14),
        ("project build.xml", "build.xml", 1),
        ("all (the default target)", "build.xml", 8),
        ("project build.xml", "build.xml", 1),
    ]
    assert debugger.variables("Properties")["who"] == "Ada"
    assert "who" not in debugger.variables("Properties", frame=4)
    assert debugger.move("stepOut") == '<echo message="done"/>'


def test_the_stack_shows_imports_dependencies_and_hooks(launch):
    debugger = launch(MSBUILD, "<Mode>lite", '"hook"')
    assert stack(debugger) == [("import common.props", "common.props", 3), ("project app.proj", "app.proj", 2)]
    debugger.move("continue")
    names = [name for name, _, _ in stack(debugger)]
    assert [each.split()[0] for each in names] == ["Hook", "Init", "All", "project"]
    assert "after" in names[0].lower()
    assert "dependency of 'All'" in names[1]
    assert debugger.move("reverseContinue") == "<Mode>lite</Mode>"


@EVERY
def test_a_breakpoint_that_is_never_reached_has_the_answer_of_why(launch, build):
    debugger = launch(build, '"never"', '"unused"')
    assert [each["verified"] for each in debugger.breakpoints] == [False, False]
    for each in debugger.breakpoints:
        assert each["message"].startswith("'unused' does not run when")
        assert each["message"].endswith("nothing in this build leads to it.")
    assert debugger.stop is None
    assert debugger.events[-2]["body"] == {"exitCode": 0}


def test_a_skipped_element_and_a_file_that_is_not_read_say_so(launch):
    skipped, unread = launch(MSBUILD + '\n-- other.props\n<Project Label="off"/>', '"off"').breakpoints
    assert skipped["message"] == "<Message> on line 14 is skipped: its condition is false: '$(Mode)' == 'lite'."
    assert unread["message"] == "This build does not read this file."


@pytest.mark.parametrize(
    ("build", "part", "holder"),
    [(ANT, "<param", "<antcall"), (MSBUILD, "<Kind>", "<Source"), (MSBUILD, "<Output", "<CreateProperty")],
)
def test_a_breakpoint_on_a_parameter_stops_before_what_has_it(launch, build, part, holder):
    assert launch(build, part).line.startswith(holder)


def test_a_breakpoint_is_hit_for_each_turn_of_a_loop(launch):
    debugger = launch(NANT, "${part}")
    assert debugger.stop["hitBreakpointIds"] == [debugger.breakpoints[0]["id"]]
    seen = [debugger.evaluate("${part}")]
    for command in ("continue", "reverseContinue"):
        debugger.move(command)
        seen.append(debugger.evaluate("${part}"))
    assert seen == ["a", "b", "a"]


@pytest.mark.parametrize(
    ("build", "old", "new"),
    [
        (ANT, 'echo message="done"', 'fail message="no licence"'),
        (NANT, 'echo message="inner"', 'fail message="no licence"'),
        (MSBUILD, 'Message Text="hook"', 'Error Text="no licence"'),
    ],
)
def test_a_certain_failure_is_an_exception(launch, build, old, new):
    debugger = launch(build.replace(old, new))
    assert (debugger.stop["reason"], debugger.line) == ("exception", f"<{new}/>")
    assert "no licence" in debugger.request("exceptionInfo", threadId=1)["description"]
    assert (debugger.move("stepBack"), debugger.stop["reason"]) == (f"<{new}/>", "step")
    debugger.move("continue")
    assert debugger.move("continue") is None
    assert debugger.events[-2]["body"] == {"exitCode": 1}


def test_a_stop_names_what_only_a_build_can_tell(launch):
    debugger = launch(
        """-- build.xml
        <project default="a"><target name="a">
        <exec executable="git" outputproperty="hash"/>
        <echo message="at ${hash}"/>
        <condition property="new"><equals arg1="${hash}" arg2="1"/></condition>
        <antcall target="b"/></target>
        <target name="b" if="new">
        <echo message="b"/></target></project>""",
        "<echo",
    )
    assert debugger.stop["description"].startswith("Only a real build can tell 'message' of <echo>: it depends on")
    assert "<exec>" in debugger.stop["description"]
    assert debugger.evaluate("at ${hash}").startswith("at ${hash} ‹unknown (it depends on")
    debugger.move("continue")
    assert debugger.stop["description"].startswith("Only a real build can tell whether <echo> runs")


def test_a_trace_that_is_cut_short_says_so(launch, monkeypatch):
    monkeypatch.setattr(limits, "TRACE_EVENTS", 8)
    debugger = launch(ANT, '"done"')
    assert "more than 8 events" in debugger.console
    assert "more than 8 events" in debugger.breakpoints[0]["message"]


SDK_PROJECT = """-- App/App.csproj
<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
  <Target Name="Stamp" BeforeTargets="CoreCompile">
    <Message Text="$(AssemblyName) $(Configuration)"/>
  </Target>
</Project>
"""


def test_steps_pass_over_the_sdk_unless_asked_not_to(launch, dotnet_root):
    lines = walk(launch(SDK_PROJECT, stopOnEntry=True), "next")
    assert [each.split()[0].partition(">")[0] for each in lines] == [
        "<Project",
        "<PropertyGroup",
        "<Project",
        "<Target",
        "<Message",
    ]
    debugger = launch(SDK_PROJECT, "<Message", justMyCode=False)
    debugger.move("next")
    inside = debugger.frames[0]
    assert inside["source"]["path"].startswith(str(dotnet_root))
    debugger = launch(SDK_PROJECT, stopOnEntry=True)
    debugger.break_at(inside["source"]["path"], [inside["line"]])
    debugger.move("continue")
    assert stack(debugger)[0][1:] == (inside["source"]["name"], inside["line"])


def test_a_solution_is_stepped_through_in_its_real_files(launch, dotnet_root, tmp_path):
    solution = '-- All.slnx\n<Solution>\n<Project Path="App/App.csproj"/>\n</Solution>\n' + SDK_PROJECT
    debugger = launch(solution, "<Message", properties={"Configuration": "Release"})
    assert debugger.evaluate("$(AssemblyName) $(Configuration)") == "App Release"
    assert stack(debugger)[-1][:2] == ("project All.slnx", "All.slnx")
    assert debugger.evaluate("$(SolutionName)", frame=len(debugger.frames)) == "All"
    paths = {each["source"]["path"] for each in debugger.frames}
    assert {each for each in paths if not each.startswith(str(dotnet_root))} == {
        str(tmp_path / each) for each in ("All.slnx", "App/App.csproj")
    }
    assert '<Message Text="$(AssemblyName) $(Configuration)"/>' in walk(launch(solution, stopOnEntry=True), "stepIn")


def test_a_macro_that_uses_itself_or_is_given_tasks_has_a_frame_for_each_use(launch):
    debugger = launch(
        """-- build.xml
        <project default="a" xmlns:if="ant:if">
        <macrodef name="wrap"><attribute name="again"/><element name="body" implicit="true"/><sequential>
          <sequential><echo message="own"/></sequential>
          <sequential if:true="@{again}"><wrap again="no"><body/></wrap></sequential>
        </sequential></macrodef>
        <target name="a"><wrap again="yes"><echo/></wrap></target></project>""",
        stopOnEntry=True,
    )
    deepest = []
    while debugger.stop:
        deepest = max(deepest, [name for name, _, _ in stack(debugger)], key=len)
        debugger.move("stepIn")
    assert deepest == ["macro wrap", "macro wrap", "a (the default target)", "project build.xml"]


def test_a_breakpoint_on_what_only_holds_others_moves_to_the_first_that_takes_effect(launch):
    text = """-- app.proj
<Project>
<Choose>
<When Condition="false"><PropertyGroup><A>1</A></PropertyGroup></When>
<Otherwise>
<PropertyGroup><A>2</A></PropertyGroup></Otherwise>
</Choose>
<Target Name="Build"/>
</Project>"""
    debugger = launch(text, "<Choose>")
    assert [each["verified"] for each in debugger.breakpoints] == [True]
    assert debugger.line == "<Otherwise>"


@pytest.mark.parametrize(
    "text",
    [
        """-- s.slnx
<Solution><Project Path="a.csproj"/></Solution>
-- a.csproj
<Project><Target Name="Build"/><Target Name="idle">
<Message Text="never"/></Target></Project>""",
        """-- build.xml
<project default="a"><target name="a"><ant antfile="b.xml" target="b"/></target></project>
-- b.xml
<project><property name="v" value="1"/><target name="b"/><target name="idle">
<echo message="never"/></target></project>""",
    ],
    ids=["solution", "ant"],
)
def test_a_breakpoint_in_a_called_project_says_why_its_target_does_not_run(launch, text):
    (answer,) = launch(text, "never").breakpoints
    assert answer["message"].startswith("'idle' does not run")
