"""Builds of several projects on the command line."""

import os

import pytest

from targetlens import limits
from targetlens.dialects.msbuild.expressions.scope import MOST_ITEMS_FOR_A_LIBRARY
from targetlens_server.cli.console import Console
from tests.cli.test_through import fake_tool, run

PLAIN = '<Project><Target Name="Build"/></Project>'


def sdk(frameworks, *references, body=""):
    name = "TargetFrameworks" if ";" in frameworks else "TargetFramework"
    items = "".join(f'<ProjectReference Include="../{each}/{each}.csproj"/>' for each in references)
    return (
        f'<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><{name}>{frameworks}</{name}></PropertyGroup>\n'
        f"<ItemGroup>{items}</ItemGroup>\n{body}</Project>"
    )


@pytest.fixture
def solution(folder, sdk_project):
    hooks = '<Target Name="Stamp" BeforeTargets="CoreCompile"/><Target Name="Idle"/>'
    return folder.write(
        {
            "All.slnx": '<Solution><Project Path="App/App.csproj"/><Project Path="Lib/Lib.csproj"/></Solution>',
            "App/App.csproj": sdk("net10.0", "Lib", body='<Target Name="Ship" AfterTargets="Build"/>'),
            "Lib/Lib.csproj": sdk("netstandard2.0;net8.0", body=hooks),
        }
    )


def outline(text):
    """The lines of a plan without numbers and reasons, from the first project on."""
    column = text.splitlines()[2].index("in ")
    lines = [line[column:] for line in text.splitlines()[2:-2]]
    return [line if line.endswith(":") else line[: line.index("  ", len(line) - len(line.lstrip()))] for line in lines]


def test_a_plan_is_a_tree_of_projects_with_the_users_targets(solution):
    assert outline(solution.run("plan").out)[4:] == [
        "  Build",
        "  in App/App.csproj (net10.0, Debug):",
        "    in Lib/Lib.csproj (net8.0, Debug):",
        "      Stamp",
        "  in App/App.csproj (net10.0, Debug):",
        "    Ship",
        "  in Lib/Lib.csproj (Debug):",
        "    in Lib/Lib.csproj (netstandard2.0, Debug):",
        "      Stamp",
    ]
    assert "CoreCompile  " in solution.run("plan", "--all").out


def test_each_step_names_its_project_and_framework(solution):
    steps = solution.json("plan", "--json", "-D", "Configuration=Release")["steps"]
    assert [(s["project"], s["framework"], s["configuration"]) for s in steps if s["target"] in ("Ship", "Stamp")] == [
        ("Lib/Lib.csproj", "net8.0", "Release"),
        ("App/App.csproj", "net10.0", "Release"),
        ("Lib/Lib.csproj", "netstandard2.0", "Release"),
    ]


def test_the_graph_of_projects_has_the_references_that_the_user_wrote(solution):
    graph = solution.json("graph", "--projects", "--format", "json")
    assert [(each["from"], each["to"], each["line"]) for each in graph["edges"]] == [
        ("All.slnx", "App/App.csproj", 1),
        ("All.slnx", "Lib/Lib.csproj", 1),
        ("App/App.csproj", "Lib/Lib.csproj", 2),
    ]
    assert [each["framework"] for each in graph["nodes"][2]["builds"]] == ["net8.0", None, "netstandard2.0"]
    assert 'label="App/App.csproj (net10.0)"' in solution.run("graph", "--projects", "--format", "dot").out


@pytest.mark.parametrize(
    ("name", "call", "given"),
    [
        ("build.xml", '<ant dir="lib"/>', " with basedir=lib"),
        ("default.build", '<nant buildfile="lib/default.build"/>', ""),
    ],
)
def test_ant_and_nant_get_the_same_views(folder, name, call, given):
    project = '<project default="{0}"><target name="{0}">{1}</target></project>'
    folder.write({name: project.format("all", call), f"lib/{name}": project.format("jar", "")})
    assert outline(folder.run("plan").out) == [f"in {name}:", "  all", f"  in lib{os.sep}{name}{given}:", "    jar"]
    edges = folder.json("graph", "--projects", "--format", "json")["edges"]
    assert [(each["from"], each["to"]) for each in edges] == [(name, f"lib/{name}")]


def test_why_finds_a_target_in_any_project(solution):
    last = solution.json("why", "Stamp", "--json")["chain"][-1]
    assert (last["status"], last["project"], last["framework"]) == ("run", "Lib/Lib.csproj", "net8.0")
    idle = solution.run("why", "Idle")
    assert (idle.status, idle.out.splitlines()[-1]) == (0, "Lib/Lib.csproj:3: It is a target of 'Lib.csproj'.")


@pytest.mark.parametrize(
    ("library", "code", "related"),
    [(sdk("net10.0", "App"), "cycle", 2), (sdk("net10.0-windows"), "incompatible-framework", 0)],
)
def test_a_plan_and_a_check_agree_on_a_reference_that_cannot_work(solution, library, code, related):
    error = solution.write({"Lib/Lib.csproj": library}).json("plan", "App/App.csproj", "--json")["error"]
    (found,) = solution.json("check", "App/App.csproj", "--format", "json")
    for each in (error, found):
        assert (each["code"], each["line"], len(each.get("related", ()))) == (code, 2, related)


def test_publishing_tells_of_the_default_of_the_dotnet_command(solution):
    assert "'dotnet publish' would default to Release" in solution.run("plan", "--", "App:Publish").err
    assert "Release" not in solution.run("plan", "App/App.csproj", "Pack", "-D", "configuration=Debug").err


def test_the_limits_grow_with_the_projects_and_a_terminal_shows_progress(folder, monkeypatch):
    monkeypatch.setattr(limits, "PLAN_STEPS", 100)
    shown = []
    monkeypatch.setattr(Console, "status_line", lambda self, text: shown.append(text))
    files = {f"{number:03}.csproj": PLAIN for number in range(150)}
    members = "".join(f'<Project Path="{name}"/>' for name in files)
    plan = folder.write({**files, "All.slnx": f"<Solution>{members}</Solution>"}).json("plan", "All.slnx", "--json")
    assert (plan["error"], len({step["project"] for step in plan["steps"]})) == (None, 151)
    assert shown[-2:] == ["Reading project 150: 149.csproj", ""]


@pytest.mark.parametrize(
    ("names", "said"),
    [
        (["App.csproj", "notes.txt"], "App.csproj (MSBuild"),
        (["App.csproj", "App.slnx", "Some.slnf"], "App.slnx (MSBuild"),
        (["A.csproj", "B.slnx"], "several: A.csproj, B.slnx"),
        (["meson.build"], "no solution, project or default build file"),
    ],
)
def test_with_no_file_a_command_takes_the_folders_own(folder, names, said):
    result = folder.write({name: "<Solution/>" if "sln" in name else PLAIN for name in names}).run("targets")
    assert said in result.out + result.err


def test_a_run_hands_the_solution_to_the_tool(solution):
    done = run(solution, "All.slnx", "Lib:Clean", "--tool", fake_tool(solution, "import sys; print(*sys.argv[1:])"))
    assert {str(solution.path / "All.slnx"), "-t:Lib:Clean", "-restore"} <= set(done.stdout.split())


@pytest.mark.parametrize(
    ("reference", "name"),
    [
        ('Include="../Lib/Lib.csproj" Condition="$([System.Guid]::NewGuid()) == 1"', "../Lib/Lib.csproj"),
        ('Include="$([System.Guid]::NewGuid())"', "ProjectReference"),
    ],
)
def test_a_reference_that_is_not_followed_has_a_step_that_says_so(solution, reference, name):
    solution.write({"App/App.csproj": sdk("net10.0", body=f"<ItemGroup><ProjectReference {reference}/></ItemGroup>")})
    steps = solution.json("plan", "App/App.csproj", "--json")["steps"]
    assert [(step["target"], step["status"]) for step in steps if not step["library"]] == [(name, "maybe")]


def test_what_references_hand_up_does_not_double_at_each_level(folder, sdk_project):
    names = [f"P{number}" for number in range(9)]
    folder.write({f"{name}/{name}.csproj": sdk("net10.0", *names[:at]) for at, name in enumerate(names)})
    plan = folder.json("plan", "P8/P8.csproj", "--json")
    assert (plan["error"], {step["project"][:2] for step in plan["steps"]}) == (None, set(names))


def test_a_long_list_of_references_is_followed(folder, sdk_project):
    names = [f"P{number}" for number in range(MOST_ITEMS_FOR_A_LIBRARY + 1)]
    library = '<Project><Target Name="Work"/><Target Name="GetTargetFrameworks" Returns="self"/></Project>'
    folder.write({"App/App.csproj": sdk("net10.0", *names), **{f"{name}/{name}.csproj": library for name in names}})
    steps = folder.json("plan", "App/App.csproj", "--json")["steps"]
    assert [step["status"] for step in steps if step["target"] == "Work"] == ["run"] * len(names)
