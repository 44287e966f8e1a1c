import pytest

from targetlens.dialects.nant import DIALECT
from targetlens.model import Severity
from targetlens.model.tool import CannotRunError, Report, TargetStarted
from targetlens.settings import Running
from tests.nant.planning import load
from tests.support.memory_host import MemoryHost
from tests.support.output import events

# As NAnt 0.93 printed it, with the folder shortened.
RECORDED = """Buildfile: file:///work/default.build
Target framework: Mono 4.5 Profile
Target(s) specified: a c

a:

b:

BUILD FAILED

/work/default.build(4,6):
stop

Total time: 0 seconds.
"""


def command(programs, targets=(), properties=None, system="linux", **running):
    folder = "C:\\bin" if system == "windows" else "/bin"
    host = MemoryHost({f"{folder}/{name}": "" for name in programs}, system, {"PATH": folder})
    found = DIALECT.tool().command(load("", system=system), targets, properties or {}, Running(**running), host)
    return [found.program, *found.arguments], found.folder


def test_command_line():
    assert command(["nant"], ["a b", "$(c)"], {"p": 'x="y" &'}, arguments=["-t:net-4.0"]) == (
        ["/bin/nant", "-nologo", "-buildfile:/project/default.build", '-D:p=x="y" &', "-t:net-4.0", "a b", "$(c)"],
        "/project",
    )


def test_the_assembly_needs_mono_except_on_windows():
    assert command(["NAnt.exe", "mono"])[0][:3] == ["/bin/mono", "/bin/NAnt.exe", "-nologo"]
    assert command(["nant", "own.exe", "mono"], path="/bin/own.exe")[0][:2] == ["/bin/mono", "/bin/own.exe"]
    assert command(["NAnt.exe"], system="windows")[0][:2] == ["C:\\bin\\nant.exe", "-nologo"]


@pytest.mark.parametrize(
    ("programs", "options", "words"),
    [
        ([], {}, "nant.path"),
        (["NAnt.exe"], {}, "mono was not found"),
        (["nant"], {"targets": ["-init"]}, "is an option"),
        (["nant"], {"targets": ["/init"]}, "is an option"),
        (["nant"], {"targets": ["@file"]}, "file of options"),
        (["nant"], {"targets": ["a", "b", "a"]}, "twice"),
        (["nant"], {"properties": {"a b": "1"}}, "cannot name a property"),
        (["nant"], {"properties": {"a": "1\n2"}}, "line break"),
        (["nant.bat"], {"targets": ["a&b"], "system": "windows"}, "batch file"),
    ],
)
def test_refusal(programs, options, words):
    with pytest.raises(CannotRunError, match=words):
        command(programs, **options)


def test_recorded_output():
    failure = Report(Severity.ERROR, "stop", "/work/default.build", 4, 6)
    assert events(DIALECT.tool(), RECORDED.splitlines()) == [TargetStarted("a"), TargetStarted("b"), failure]


def test_nested_build():
    lines = [
        "go:",
        "  [go echo] next:",
        "            inner:",
        "            BUILD FAILED - 0 non-fatal error(s), 1 warning(s)",
    ]
    lines += ["            C:\\a b\\s.build(2,4):", "            stop", "            Total time: 0 seconds."]
    assert events(DIALECT.tool(), [*lines, "BUILD FAILED", "Nested build failed."]) == [
        TargetStarted("go"),
        TargetStarted("inner"),
        Report(Severity.ERROR, "stop", "C:\\a b\\s.build", 2, 4),
        Report(Severity.ERROR, "Nested build failed."),
    ]


def test_compiler_output():
    assert events(DIALECT.tool(), ["      [csc] /src/A.cs(3,7): warning CS0168: unused"]) == [
        Report(Severity.WARNING, "CS0168: unused", "/src/A.cs", 3, 7)
    ]
