"""The three formats of a solution, sound and damaged."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.features.diagnostics import diagnostics
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost

CSHARP = "{FAE04EC0-301F-11D3-BF4B-00C04F79EFBC}"
PROJECT = '<Project><Target Name="Build"/><Target Name="Clean"/></Project>'
FILES = {"A/A.csproj": PROJECT, "B/B.csproj": PROJECT}


def sln(*projects):
    """Each project is its name, its path, and the numbers of those that it depends on."""
    lines = ["", "Microsoft Visual Studio Solution File, Format Version 12.00"]
    for number, (name, path, *needed) in enumerate(projects):
        lines.append(f'Project("{CSHARP}") = "{name}", "{path}", "{{{number}}}"')
        lines += ["\tProjectSection(ProjectDependencies) = postProject"]
        lines += [*(f"\t\t{{{each}}} = {{{each}}}" for each in needed), "\tEndProjectSection", "EndProject"]
    lines += ["Global", "\tGlobalSection(SolutionConfigurationPlatforms) = preSolution"]
    lines += ["\t\tDebug|Any CPU = Debug|Any CPU", "\tEndGlobalSection"]
    lines += ["\tGlobalSection(ProjectConfigurationPlatforms) = postSolution"]
    for number in range(len(projects)):
        lines += [f"\t\t{{{number}}}.Debug|Any CPU.{key} = Debug|Any CPU" for key in ("ActiveCfg", "Build.0")]
    return "\n".join([*lines, "\tEndGlobalSection", "EndGlobal", ""])


SLN = sln(("A", r"A\A.csproj", 1), ("B", r"B\B.csproj"))
SLNX = """<Solution>
<Project Path="A/A.csproj"><BuildDependency Project="B/B.csproj"/></Project>
<Folder Name="/lib/"><Project Path="B/B.csproj"/></Folder>
</Solution>"""
SLNF = '{"solution": {\n"path": "All.sln", // the whole\n"projects": ["B\\\\B.csproj",]}}'


def load(name, text, files=FILES, **machine):
    workspace = Workspace(MemoryHost({"All.sln": SLN, **files, name: text}, **machine))
    return workspace, workspace.load(workspace.host.absolute(name))


def built(project, *request):
    plan = project.plan(request)
    assert plan.error is None
    return [project.sources.name_of(step.project) for step in plan.steps if step.depth]


def findings(name, text, files=FILES):
    workspace, project = load(name, text, files)
    return [(each.severity.name, each.code, each.span.text) for each in diagnostics(workspace, project.entry.path)]


@pytest.mark.parametrize("system", ["linux", "windows"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize(("name", "text"), [("All.sln", SLN), ("All.SLNX", SLNX), ("Some.slnf", SLNF)])
def test_a_solution_is_read_however_it_is_saved(name, text, line_end, encoding, system):
    _, project = load(name, text.replace("\n", line_end).encode(encoding), system=system)
    assert built(project) == ["B.csproj", "A.csproj"][: 1 if name.endswith("f") else 2]


def test_a_solution_in_the_code_page_of_windows_is_read():
    _, project = load("All.sln", sln(("Café", "Café.csproj")).encode("cp1252"), {"Café.csproj": PROJECT})
    assert built(project, "Café") == ["Café.csproj"]


@pytest.mark.parametrize(
    ("name", "text", "marked", "said"),
    [
        ("All.sln", "", "", "not a solution"),
        ("All.sln", SLN.replace("12.00", "8.00"), "Format Version 8.00", "upgrade"),
        ("All.sln", SLN.replace('"B", ', '"B" '), '"B" "B', "cannot read this project"),
        ("All.sln", SLN[: SLN.index("\tProjectSection")], '"A"', "EndProject"),
        ("All.sln", SLN.replace("{1} = {1}", "{7} = {7}"), "{7}", "no project with this GUID"),
        ("All.sln", SLN.replace("\t\t{1}.", "<<<<<<< HEAD\n\t\t{1}.", 1), "<<<<<<< HEAD", "merge conflict"),
        ("All.sln", SLN.replace("CPU = Debug|Any", "CPU = Release|Any"), "Release", "same text on both sides"),
        ("All.sln", SLN.replace("A.csproj", "A.vcproj"), "A.vcproj", "upgrade"),
        ("All.sln", SLN + "GlobalSection(NestedProjects)\n{0} = {9}\n", "{9}", "does not exist"),
        ("All.sln", SLN + "GlobalSection(NestedProjects)\n{0} = {0}\n", "{0}", "inside itself"),
        ("All.slnx", "<Project/>", "Project", "<Solution>"),
        ("All.slnx", SLNX.replace('y Project="B', 'y Project="C'), "C/B.csproj", "no project with this path"),
        ("Some.slnf", SLNF.replace("All", "Al"), "Al.sln", "does not exist"),
        ("Some.slnf", SLNF.replace("B.cs", "C.cs"), "C.csproj", "no such project"),
        ("Some.slnf", SLNF.replace('"path":', '"path"'), '"', "not valid JSON"),
        ("Some.slnf", '{"solution": {}}', "", "is written as"),
    ],
)
def test_damage_is_an_error_at_its_place(name, text, marked, said):
    error = load(name, text)[1].plan([]).error
    assert (error.code, error.span.path) == ("invalid-solution", f"/project/{name}")
    assert marked in error.span.text
    assert said in error.message


def test_missing_doubled_and_circular_projects_are_reported():
    assert findings("All.sln", SLN) == findings("All.slnx", SLNX) == findings("Some.slnf", SLNF) == []
    assert findings("All.sln", sln(("A", "A/Aa.csproj"))) == [("WARNING", "missing-project", "A/Aa.csproj")]
    assert findings("All.sln", sln(("A", "A/A.csproj"), ("a", "B/B.csproj"))) == [("ERROR", "duplicate-project", "a")]
    twice = sln(("A", "A/A.csproj"), ("B", "A/A.csproj"))
    assert findings("All.sln", twice) == [("WARNING", "duplicate-project", "A/A.csproj")]
    assert findings("All.sln", sln(("A", "A/A.csproj", 1), ("B", "B/B.csproj", 0))) == [("ERROR", "cycle", "{0}")]


def test_a_solution_for_older_tools_is_no_mistake():
    assert [each[:2] for each in findings("All.sln", SLN.replace("12.00", "8.00"))] == [
        ("INFORMATION", "invalid-solution")
    ]


def test_a_plan_marks_the_lines_of_the_solution():
    error = load("All.sln", sln(("A", "A/A.csproj", 1), ("B", "B/B.csproj", 0)))[1].plan([]).error
    assert error.message == "These projects form a cycle: A.csproj → B.csproj → A.csproj."
    assert [each.span.text for each in error.related] == ["{1}", "{0}"]
    assert load("All.sln", sln(("A", "Gone.csproj")))[1].plan([]).error.span.text == "Gone.csproj"


def test_a_project_of_a_type_that_msbuild_does_not_build_is_passed_over():
    text = sln(("Setup", "Setup.vdproj", 1), ("B", "B/B.csproj")).replace(CSHARP, "{54435603}", 1)
    assert built(load("All.sln", text, {**FILES, "Setup.vdproj": '"DeployProject"\n{\n}'})[1], "Setup") == ["B.csproj"]


def test_a_file_that_the_solution_imports_is_checked_against_its_targets():
    hooks = '<Project><Target Name="Ship" DependsOnTargets="Build;A:Clean;Biuld"/></Project>'
    workspace, project = load("after.All.sln.targets", hooks)
    workspace.survey("/project/All.sln")
    assert [(each.code, each.span.text) for each in diagnostics(workspace, project.entry.path)] == [
        ("missing-target", "Biuld")
    ]


@given(st.lists(st.text("aB é$@%();'&.=-", min_size=1, max_size=6).map("p{}q".format), max_size=4, unique=True))
def test_every_project_is_built_once_and_has_a_target_whatever_its_name(names):
    files = {f"{name}/{number}.csproj": PROJECT for number, name in enumerate(names)}
    _, project = load("All.sln", sln(*zip(names, files, strict=True)), files)
    assert built(project) == [f"{number}.csproj" for number in range(len(names))]
    for number, member in enumerate(project.solution.members):
        assert built(project, member.target_name) == [f"{number}.csproj"]


@given(st.sampled_from([("All.sln", SLN), ("All.slnx", SLNX), ("Some.slnf", SLNF)]), st.data())
def test_any_damage_ends_in_places_that_exist(sample, data):
    name, text = sample
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.integers(0, 30))
        text = text[:start] + data.draw(st.text('"{}=|\\/<>&$(%\n\r\0 a', max_size=3)) + text[end:]
    workspace, project = load(name, text)
    plan = project.plan([])
    for each in (*plan.steps, *filter(None, [plan.error]), *diagnostics(workspace, project.entry.path)):
        assert workspace.host.is_file(each.span.path)
        assert 0 <= each.span.start <= each.span.end <= len(each.span.document.text)
