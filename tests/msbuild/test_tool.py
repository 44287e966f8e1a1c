import json
import shutil
from pathlib import Path

import pytest

from targetlens.dialects.msbuild.tool import MSBuildTool
from targetlens.model import Severity
from targetlens.model.tool import CannotRunError, Report, TargetStarted
from targetlens.settings import Running
from tests.msbuild.miniature import project, sdk_project
from tests.support.command import run_command
from tests.support.fixture import Fixture
from tests.support.output import events

RECORDED = json.loads((Path(__file__).parent / "data" / "recorded-output.json").read_text())["runs"]
PLAIN = project('<Target Name="A" />')
VISUAL_CPP = {"a.vcxproj": '<Project><Import Project="$(VCTargetsPath)\\Microsoft.Cpp.targets" /></Project>'}
VSWHERE = "C:\\Program Files (x86)\\Microsoft Visual Studio\\Installer\\vswhere.exe"
SWITCHES = ["-nologo", "-nodeReuse:false", "-v:n", "-clp:NoSummary"]


def command(files, programs, targets=(), properties=None, running=None, system="linux", vswhere=lambda words: ""):
    fixture = Fixture(files, system=system, environment={"PATH": "C:\\bin" if system == "windows" else "/bin"})
    for program in programs:
        fixture.host.write(program, "")
    return MSBuildTool(vswhere).command(
        fixture.project(), targets, properties or {}, running or Running(), fixture.host
    )


@pytest.mark.parametrize("first", range(3))
def test_the_order_of_the_tools(first):
    programs = ["/bin/dotnet", "/bin/msbuild", "/bin/xbuild"][first:]
    assert command(PLAIN, programs).program == programs[0]


def test_a_terminal_gets_what_dotnet_build_prints_and_each_problem_is_read_once():
    arguments = command(PLAIN, ["/bin/dotnet"], running=Running(in_terminal=True)).arguments
    assert arguments[-2:] == ["-v:m", "-clp:Summary"]
    warning = "\x1b[39;49m\x1b[93m/app/C.cs(1,26): warning CS0168: unused [/app/A.csproj]"
    lines = [f"\x1b]9;4;3;\x1b\\\x1b[?1h\x1b={warning}", "\x1b[92m", "Build succeeded.", warning, "    1 Warning(s)"]
    reader = MSBuildTool().reader()
    assert [(each.path, each.line) for line in lines for each in reader.read(line)] == [("/app/C.cs", 1)]


def test_the_dotnet_whose_sdk_was_read_comes_first():
    assert command(sdk_project(""), ["/bin/dotnet", "/usr/share/dotnet/dotnet"]).program == "/usr/share/dotnet/dotnet"


def test_a_setting_names_the_program_and_adds_arguments():
    found = command(PLAIN, ["/bin/dotnet", "/opt/msbuild"], ["-a b"], running=Running("/opt/msbuild", ["-bl"]))
    assert found[:3] == ("/opt/msbuild", ["/project/build.proj", *SWITCHES, "-t:-a b", "-bl"], "/project")


@pytest.mark.parametrize(
    ("files", "targets", "restore", "expected"),
    [
        (sdk_project(""), ["Build"], True, True),
        (sdk_project(""), ["Build"], False, False),
        (sdk_project(""), ["restore"], True, False),
        (PLAIN, [], True, False),
    ],
)
def test_only_an_sdk_project_is_restored_first(files, targets, restore, expected):
    arguments = command(files, ["/bin/dotnet"], targets, running=Running(restore=restore)).arguments
    assert (arguments[0], "-restore" in arguments) == ("msbuild", expected)


@pytest.mark.parametrize(
    ("value", "written"),
    [("a b=$(c)", "a b=$(c)"), ("A;B", '"A;B"'), ("a,b\\", '"a,b%5C"'), ('say "100%"', "say %22100%25%22"), ("", "")],
)
def test_values_arrive_intact(value, written):
    assert command(PLAIN, ["/bin/dotnet"], properties={"P": value}).arguments[-1] == f"-p:P={written}"


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ((PLAIN, []), "Install the .NET SDK"),
        ((sdk_project(""), ["/bin/xbuild"]), "cannot build an SDK-style project"),
        ((PLAIN, ["/bin/dotnet"], ["a,b"]), "cannot carry the name 'a,b'"),
        ((PLAIN, ["/bin/dotnet"], [], {"MSBuildVersion": "1"}), "reserves"),
        ((PLAIN, ["/bin/dotnet"], [], {"a;b": "1"}), "not a valid name"),
    ],
)
def test_what_cannot_be_run_says_why(arguments, reason):
    with pytest.raises(CannotRunError, match=reason):
        command(*arguments)


def test_a_project_that_needs_visual_studio_goes_to_its_msbuild():
    asked, msbuild = [], "C:\\VS\\MSBuild\\Current\\Bin\\MSBuild.exe"

    def vswhere(words):
        asked.append(words[0])
        return msbuild + "\r\n"

    programs = ["C:\\bin\\dotnet.exe", VSWHERE, msbuild]
    assert command(PLAIN, programs, system="windows", vswhere=vswhere).program == "C:\\bin\\dotnet.exe"
    assert asked == []
    assert command(VISUAL_CPP, programs, system="windows", vswhere=vswhere).program == msbuild
    assert asked == [VSWHERE]
    with pytest.raises(CannotRunError, match="vswhere finds no MSBuild"):
        command(VISUAL_CPP, programs, system="windows")


CAREFUL = Report(Severity.WARNING, "W1: careful", "/project/build.proj", 6, 5)
BROKEN = Report(Severity.ERROR, "broken", "/project/more.targets", 4, 5)
STARTS = [TargetStarted("Prepare"), TargetStarted("two words")]
NOPE = Report(Severity.ERROR, 'MSB4057: The target "Nope" does not exist in the project.', "/project/build.proj")


@pytest.mark.parametrize(
    ("run", "expected"),
    list(zip(RECORDED, [[CAREFUL], [*STARTS, CAREFUL], [*STARTS, BROKEN], [*STARTS, BROKEN], [NOPE]], strict=True)),
)
def test_the_recorded_output(run, expected):
    assert events(MSBuildTool(), run["stdout"]) == expected


def test_other_forms_of_output():
    assert events(
        MSBuildTool(),
        [
            "     1>CoreCompile:",
            "         a message that ends so:",
            "       CopyFiles:",
            r"     1>C:\My (x86)\a.cs(3,7,3,9): error CS1002: ; expected [C:\p\a.csproj::TargetFramework=net8.0]",
            "MSBUILD : error MSB1009: Project file does not exist.",
            "  0 errors and no warning: fine",
        ],
    ) == [
        TargetStarted("CoreCompile"),
        TargetStarted("CopyFiles"),
        Report(Severity.ERROR, "CS1002: ; expected", r"C:\My (x86)\a.cs", 3, 7),
        Report(Severity.ERROR, "MSB1009: Project file does not exist."),
    ]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("CSC : error CS5001: no Main [/p/App.csproj]", ("CS5001: no Main", "/p/App.csproj")),
        ("CSC : error CS5001: no Main [App.csproj]", ("CS5001: no Main", "App.csproj")),
        (r"EXEC : error : see [/x] [C:\p [2]\a.csproj::TargetFramework=net8.0]", ("see [/x]", r"C:\p [2]\a.csproj")),
        ("C.cs : error X1: no [lib/lib.proj]", ("X1: no", "C.cs", None, None, "lib/lib.proj")),
        ("src/C.cs(3,4): error X1: no [/p/lib.proj]", ("X1: no", "src/C.cs", 3, 4, "/p/lib.proj")),
        ("/p/C.cs(3,4): error X1: add [Obsolete]", ("X1: add [Obsolete]", "/p/C.cs", 3, 4)),
    ],
)
def test_a_report_belongs_to_the_project_that_it_names(line, expected):
    assert events(MSBuildTool(), [line]) == [Report(Severity.ERROR, *expected)]


@pytest.mark.parametrize("node", ["", "     2>"])
def test_a_message_that_quotes_an_error_is_none(node):
    margin = " " * len(node)
    lines = [f"{node}Compile:", f"{margin}  echo CSC : error X1: quoted", f"{margin}CSC : error X2: real"]
    assert events(MSBuildTool(), lines) == [TargetStarted("Compile"), Report(Severity.ERROR, "X2: real")]


CLASSIC = """<Project xmlns="http://schemas.microsoft.com/developer/msbuild/2003">
  <Target Name="two words &amp; more">
    <Message Text="hello" />
    <WriteLinesToFile File="out.txt" Lines="[$(Value)]" />
  </Target>
  <Target Name="Fail"><Error Text="broken" /></Target>
</Project>"""


@pytest.fixture
def run_xbuild(tmp_path, capfd):
    program = shutil.which("xbuild")
    (tmp_path / "a b.proj").write_text(CLASSIC)

    def run(*words):
        result = run_command(["run", "a b.proj", "--tool", program, *words], tmp_path)
        return result.status, (result.out + capfd.readouterr().out).splitlines()

    return run


@pytest.mark.needs(program="xbuild")
def test_a_whole_run_with_xbuild(run_xbuild, tmp_path):
    status, lines = run_xbuild("-D", 'Value=a=b, "c" 100%', "two words & more")
    assert (status, events(MSBuildTool(), lines)) == (0, [TargetStarted("two words & more")])
    assert (tmp_path / "out.txt").read_text().strip() == '[a=b, "c" 100%]'


@pytest.mark.needs(program="xbuild")
def test_a_failure_with_xbuild(run_xbuild, tmp_path):
    status, lines = run_xbuild("Fail")
    failure = Report(Severity.ERROR, "broken", str(tmp_path.resolve() / "a b.proj"))
    assert (status, events(MSBuildTool(), lines)) == (1, [TargetStarted("Fail"), failure])
