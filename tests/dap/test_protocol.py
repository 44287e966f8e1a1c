"""Launching, wrong requests, and the real process."""

import pytest

from tests.dap.samples import ANT, MSBUILD, NANT
from tests.support.debugger import Debugger, DebuggerProcess, RefusedError

BUILD = '<project default="a">\n<target name="a">\n<mkdir dir="made"/>\n</target>\n</project>'


@pytest.fixture
def build(tmp_path):
    (path := tmp_path / "build.xml").write_text(BUILD)
    return path


@pytest.mark.parametrize("sample", [ANT, NANT, MSBUILD])
def test_a_wrong_launch_gets_its_cause(launch, sample):
    with pytest.raises(RefusedError, match="Did you mean 'unused'"):
        launch(sample, targets=["unusd"])
    with pytest.raises(RefusedError, match=r"The project cannot load\. .*:\d+: "):
        launch(sample.replace("</t", "</x", 1).replace("</T", "</X", 1))


@pytest.mark.parametrize(
    ("command", "arguments", "message"),
    [
        ("launch", {}, "Name the build file"),
        ("launch", {"file": "absent.xml"}, "Cannot read '.*absent.xml'"),
        ("launch", {"file": 1}, '"file" must be a string'),
        ("launch", {"file": "a", "targets": "b"}, '"targets" must be a list'),
        ("launch", {"file": "a", "properties": ["b"]}, '"properties" must be an object'),
        ("setBreakpoints", {"source": {"path": "a"}, "breakpoints": [{"line": "1"}]}, '"line" must be'),
        ("next", {}, "No build has been launched"),
        ("setVariable", {}, "launch again with other properties"),
        ("attach", {}, "does not support the request 'attach'"),
    ],
)
def test_a_wrong_request_gets_its_cause(command, arguments, message):
    with pytest.raises(RefusedError, match=message):
        Debugger().request(command, **arguments)


def test_breakpoints_may_come_before_the_launch_and_lines_may_count_from_0(build):
    debugger = Debugger()
    debugger.request("initialize", adapterID="x", linesStartAt1=False)
    assert not debugger.break_at(build, [2])[0]["verified"]
    debugger.request("configurationDone")
    debugger.request("launch", file=build.name, cwd=str(build.parent), properties=[], targets={})
    assert debugger.events[-2]["body"]["breakpoint"] == {"id": 1, "verified": True, "line": 2}
    assert debugger.frames[0]["line"] == 2


def test_a_fragment_is_read_through_its_importer_with_the_settings(launch, tmp_path):
    launch(MSBUILD)
    debugger, fragment = Debugger(), tmp_path / "common.props"
    settings = {"properties": {"A": "setting", "B": "setting"}}
    debugger.launch(fragment, {fragment: [3]}, settings=settings, properties={"B": "own"})
    assert debugger.evaluate("$(MSBuildProjectFile) $(A) $(B)") == "app.proj setting own"


@pytest.mark.system
@pytest.mark.parametrize("says_goodbye", [True, False])
def test_the_process_runs_nothing_survives_garbage_and_ends_with_its_client(build, says_goodbye):
    with DebuggerProcess() as debugger:
        debugger.launch(build, {build: [3]})
        assert debugger.console.startswith("This is a simulation of build.xml (a). Nothing is executed")
        debugger.send(b"Content-Length: 3\r\n\r\n{{{")
        warning, response = debugger.exchange({"seq": 9, "type": "request", "command": "next", "arguments": 1})
        assert warning["body"]["output"] == "A message is not JSON, and is ignored.\n"
        assert response["message"] == '"arguments" must be an object.'
        assert debugger.move("continue") is None
        if says_goodbye:
            debugger.request("disconnect")
        else:
            debugger.process.stdin.close()
        assert debugger.process.wait(60) == 0
    assert list(build.parent.iterdir()) == [build]
