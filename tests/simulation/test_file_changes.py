"""What every dialect makes of the tasks that change files."""

import pytest

from targetlens.model.trace import Trace
from targetlens.model.unknown import Unknown
from targetlens.simulation.file_changes import FileChanges, replay_until
from tests.simulation.test_trace import DETAILED
from tests.support.fixture import Fixture

BUILDS = {
    "ant": """-- build.xml
<project default="b"><target name="a">TASK<available file="out/flag" property="there"/></target>
<target name="b" depends="a" if="there"/></project>""",
    "nant": """-- default.build
<project default="b"><target name="a">TASK</target>
<target name="b" depends="a" if="${file::exists('out/flag')}"/></project>""",
    "msbuild": """-- app.proj
<Project DefaultTargets="all"><Target Name="a">TASK</Target>
<Target Name="b" Condition="Exists('out/flag')"/><Target Name="all" DependsOnTargets="a;b"/></Project>""",
}
TASKS = {
    "make the folder": ('<mkdir dir="out"/>', '<MakeDir Directories="out"/>'),
    "delete the folder": ('<delete dir="out"/>', '<RemoveDir Directories="out"/>'),
    "write another file": ('<touch file="out/other"/>', '<Touch Files="out/other" AlwaysCreate="true"/>'),
    "write the file": ('<touch file="out/flag"/>', '<Touch Files="out/flag" AlwaysCreate="true"/>'),
}


def project_with(dialect, task):
    return Fixture(BUILDS[dialect].replace("TASK", TASKS[task][dialect == "msbuild"])).project()


@pytest.mark.parametrize("task", TASKS)
@pytest.mark.parametrize("dialect", BUILDS)
def test_only_writing_a_missing_file_can_make_it_exist(dialect, task):
    statuses = {step.name: step.status for step in project_with(dialect, task).plan([]).steps}
    # Only Ant keeps track of what is certain to have been made.
    written = "run" if dialect == "ant" else "maybe"
    assert statuses["b"] == (written if task == "write the file" else "skip")


@pytest.mark.parametrize("dialect", DETAILED)
def test_a_reader_of_the_trace_can_ask_what_may_have_been_made(dialect):
    project = project_with(dialect, "write the file")
    changes = FileChanges(project.sources, Trace())
    trace = project.simulate([], Trace(is_detailed=True))
    replay_until(changes, trace, trace.events[-1], Unknown)
    paths = (project.sources.absolute(each) for each in ("out", "out/flag", "out/other"))
    assert [changes.affecting(path) is not None for path in paths] == [True, True, False]
