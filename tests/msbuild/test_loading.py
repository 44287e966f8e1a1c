"""The load: its problems and their places, what a fresh clone may lack, and what it keeps for the editor."""

import pytest

from targetlens.model.unknown import Unknown
from tests.msbuild.loading import UNKNOWN, empty_targets, items, load, load_from, plan_of, problems, properties, summary
from tests.msbuild.miniature import sdk_project
from tests.support.fixture import strip_marks
from tests.support.memory_host import MemoryHost

LIBRARY = "<Project><Target Name='Lib' /></Project>"


@pytest.mark.parametrize(
    ("code", "marked"),
    [
        ("invalid-attribute", '<Target Name="A" «DependsOn»="B" «condition»="" /><Target Name="«a.b»" /><«Target» />'),
        ("invalid-attribute", '<Target «name»="A" />'),
        (
            "invalid-attribute",
            '<Target Name="A"><T «continueOnError»="true"><«Output» TaskParameter="x" /></T></Target>',
        ),
        ("invalid-attribute", items('<«A» /><A Include="a" «Remove»="b" /><A «include»="a" /><A «Include»="" />')),
        ("invalid-attribute", items('<A Remove="a" «Exclude»="b" /><A Include="a" «Filename»="b" />')),
        ("invalid-attribute", '<ItemDefinitionGroup><A «Include»="a" /></ItemDefinitionGroup><«Sdk» /><«Import» />'),
        ("invalid-element", "<«target» /><PropertyGroup>«text»<«a.b» /><«MSBuildProjectName» /></PropertyGroup>"),
        ("invalid-element", '<Target Name="A"><«OnError» ExecuteTargets="A" /><T><«X» /></T></Target>'),
        ("invalid-element", '<«Choose» /><Choose><Otherwise /><«When» Condition="true"><«Target» /></When></Choose>'),
        ("invalid-element", items('<«Target» Include="a" /><A Remove="a"><«B» /></A>')),
        ("invalid-element", "<ProjectExtensions><Any>thing</Any></ProjectExtensions><«ProjectExtensions» />"),
        ("invalid-expression", '<PropertyGroup><A Condition="«a = b»" /><B>«$(C.Substring(9))»</B></PropertyGroup>'),
        ("invalid-expression", items('<A Include="«x@(B)»" /><A Include="a" Condition="«%(B.C) == 1»" />')),
        ("invalid-expression", items('<A Include="a" /><B Include="«@(A->Substring(9))»" />')),
        ("invalid-expression", '<Target Name="A" AfterTargets="«$(B.Substring(9))»" />'),
        ("missing-import", '<Import Project="«a.props»" /><Import Project="«b.props»" />'),
    ],
)
def test_every_problem_is_reported_on_its_own_span(code, marked):
    text, _, spans = strip_marks(f"<Project>{marked}</Project>")
    project = load_from(MemoryHost({"build.proj": text}))
    assert [(each.code, each.span.start, each.span.end) for each in project.problems] == [(code, *at) for at in spans]
    assert project.load_error() == project.problems[0]


def test_the_load_goes_on_after_a_problem():
    project = load(
        '<Import Project="absent.props" /><Import Project="lib.props" /><Target Name="A" />', {"lib.props": LIBRARY}
    )
    assert list(project.targets) == ["lib", "a"]


def test_the_first_error_is_the_first_that_the_tool_meets():
    files = {"broken.props": "<Project>"}
    assert (
        load('<Import Project="absent.props" /><Import Project="broken.props" />', files).load_error().code
        == "missing-import"
    )
    assert (
        load('<Import Project="broken.props" /><Import Project="absent.props" />', files).load_error().code
        == "xml-syntax"
    )


def test_a_file_that_is_not_utf_8_gets_a_warning_where_that_matters():
    text = '<Project><Target Name="A"><!-- é --></Target><Target Name="Créer" /></Project>'
    project = load_from(MemoryHost({"build.proj": text.encode("cp1252")}))
    assert problems(project) == [("warning", "xml-syntax", "\ufffd")]
    assert project.load_error() is None


@pytest.mark.parametrize(
    ("path", "files", "told"),
    [
        (r"$(VCTargetsPath)\Microsoft.Cpp.props", {}, "Visual Studio"),
        (r"C:\Tools\x.targets", {}, "not installed"),
        ("/usr/lib/mono/x.targets", {}, "not installed"),
        (r"..\packages\A.1.0\build\A.targets", {}, "restored"),
        (r".paket\Paket.Restore.targets", {}, "restored"),
        ("obj/made.props", {}, "earlier build"),
        ("out/made.props", {".gitignore": "[Oo]ut/\r\n"}, "ignored by git"),
        ("lib/x/x.props", {".gitmodules": '[submodule "x"]\r\n\tpath = lib/x\r\n'}, "submodule"),
        (r"$(ToolsRoot)\x.props", {}, "'ToolsRoot', which is not set"),
        (r"$(Derived)x.props", {}, "'Base', which is not set"),
        (r"$(ToolsRoot)/**/*.props", {}, "'ToolsRoot', which is not set"),
        (f"{UNKNOWN}.props", {}, "depends on"),
        (r"\\server\share\x.props", {}, "network share"),
    ],
)
def test_what_a_fresh_clone_lacks_makes_the_project_incomplete(path, files, told):
    project = load(f'{properties(Derived="$(Base)/")}<Import Project="{path}" />', files)
    assert problems(project) == [("information", "unresolved-import", path)]
    assert told in project.problems[0].message
    assert not project.is_complete
    assert project.load_error() is None


@pytest.mark.parametrize(
    ("files", "folder"),
    [
        ({".gitmodules": "path = lib\n", "lib/other.props": ""}, "/project"),
        ({".gitignore": "bin/\n", "/.gitignore": "*\n", ".git/HEAD": ""}, "/project"),
        ({}, "/opt/packages/clone"),
    ],
)
def test_any_other_absent_import_is_an_error(files, folder):
    assert load('<Import Project="lib/x.props" />', files, working_folder=folder).load_error().code == "missing-import"


def test_a_path_from_a_property_that_is_set_too_late_is_an_error():
    project = load('<Import Project="$(Root)x.props" />' + properties(Root="lib/"))
    assert problems(project) == [("error", "missing-import", "$(Root)x.props")]
    assert "'Root' is set only after" in project.problems[0].message


def test_an_empty_path_that_the_user_may_fill_is_a_warning_but_stops_a_plan():
    project = load('<Import Project="$(Passed)" /><Target Name="A" />')
    assert problems(project) == [("warning", "invalid-attribute", "$(Passed)")]
    assert plan_of(project, []).error.code == "invalid-attribute"


def test_an_import_under_an_unknown_condition_is_not_followed():
    project = load(f'<Import Project="lib.props" Condition="{UNKNOWN}" />', {"lib.props": LIBRARY})
    assert (project.targets, project.is_complete) == ({}, False)
    assert project.imports[0].why_not.startswith("its condition depends on")


def test_a_value_that_an_unread_file_may_have_set_breaks_no_expression():
    needs_version = "<PropertyGroup Condition=\"'$(ToolVersion)' > '1.0'\"><A>1</A></PropertyGroup>"
    assert load(needs_version).load_error().code == "invalid-expression"
    project = load('<Import Project="packages/x.props" />' + needs_version)
    assert project.load_error() is None
    assert isinstance(project.value("A"), Unknown)


def test_wrong_letter_case_is_followed_with_a_warning_and_a_fix():
    project = load(r'<Import Project="$(MSBuildThisFileDirectory)Eng\LIB.props" />', {"eng/lib.props": LIBRARY})
    (warning,) = project.problems
    ((span, text),) = warning.fixes[0].edits
    assert (warning.severity.name, warning.code, list(project.targets)) == ("WARNING", "missing-import", ["lib"])
    assert (span.text, text) == (r"Eng\LIB.props", r"eng\lib.props")
    assert project.is_complete


def test_with_no_sdk_one_information_says_so_and_the_users_files_are_still_read():
    text = """<Project Sdk="Microsoft.NET.Sdk"><Target Name="Mine" AfterTargets="Build" />
        <Import Project="$(MSBuildToolsPath)/x.targets" /></Project>"""
    project = load_from(MemoryHost({"src/a.csproj": text, "Directory.Build.targets": LIBRARY}), "src/a.csproj")
    assert problems(project) == [("information", "unresolved-import", "Microsoft.NET.Sdk")]
    assert list(project.targets) == ["mine", "lib"]
    plan = plan_of(project, [])
    assert (summary(plan), plan.error) == ("Build? Mine?", None)


def test_a_problem_inside_the_sdk_is_shown_where_the_user_brings_it_in():
    files = sdk_project("")
    late = next(path for path in files if path.endswith("Late.targets"))
    files[late] = (
        '<Project><PropertyGroup><A Condition="$(B) > 1" /><A Condition="$(B) > 2" /></PropertyGroup></Project>'
    )
    project = load_from(MemoryHost(files), "app.csproj")
    assert problems(project) == [("error", "invalid-expression", "Microsoft.NET.Sdk")]
    assert project.problems[0].related[0].span.path == late


def test_an_outer_build_has_one_inner_build_for_each_framework():
    project = load_from(MemoryHost(sdk_project(properties(TargetFrameworks="net8.0; net9.0;NET8.0"))), "app.csproj")
    assert "corecompile" not in project.targets
    assert [name.lower() for name in project.frameworks] == ["net8.0", "net9.0"]
    inner = project.with_properties({"TargetFramework": "net9.0"})
    assert "corecompile" in inner.targets
    assert not inner.frameworks


def definition(elements):
    return f"<ItemDefinitionGroup>{elements}</ItemDefinitionGroup>"


def using_task(children):
    return f'<UsingTask TaskName="T" TaskFactory="F" AssemblyFile="t.dll">{children}</UsingTask>'


@pytest.mark.parametrize(
    ("body", "code", "place"),
    [
        ('<UsingTask AssemblyFile="t.dll" />', "invalid-attribute", "UsingTask"),
        ('<UsingTask TaskName="T" />', "invalid-attribute", "UsingTask"),
        ('<UsingTask TaskName="T" AssemblyFile="t.dll" AssemblyName="t" />', "invalid-attribute", "AssemblyName"),
        ('<UsingTask TaskName="T" AssemblyPath="t.dll" />', "invalid-attribute", "AssemblyPath"),
        (using_task("<Code />"), "invalid-element", "Code"),
        (using_task("<Task /><Task />"), "invalid-element", "Task"),
        (using_task('<ParameterGroup><P Type="int" /></ParameterGroup>'), "invalid-attribute", "Type"),
        ('<ProjectExtensions Label="x" />', "invalid-attribute", "Label"),
        (items('<I Include="a" _Mine="x" />'), "invalid-attribute", "_Mine"),
        (items('<I Include="a" /><I Remove="a" MatchOnMetadata="M" />'), "invalid-expression", "a"),
        (definition("<I><M>@(J)</M></I>"), "invalid-expression", "@(J)"),
        (definition("""<I><M Condition="%(Filename) == a" /></I>"""), "invalid-expression", "%(Filename) == a"),
    ],
)
def test_what_msbuild_refuses_to_load(body, code, place):
    project = load(body)
    assert problems(project) == [("error", code, place)]


@pytest.mark.parametrize(
    "body",
    [
        using_task('<ParameterGroup><P Output="true" /></ParameterGroup><Task Evaluate="true"><Code>x</Code></Task>'),
        items('<I Include="a"><_Mine>x</_Mine></I>'),
        definition("""<I><M Condition="'%(Other)' == ''">%(Filename)</M></I>"""),
    ],
)
def test_what_only_looks_like_that_loads(body):
    assert problems(load(body)) == []


def test_local_properties_are_a_list_of_names():
    project = load_from(MemoryHost({"build.proj": '<Project TreatAsLocalProperty="A,B" />'}))
    assert problems(project) == [("error", "invalid-element", "A,B")]


def test_the_history_of_a_property_has_every_assignment_met():
    body = (
        properties(A="1", G="lost")
        + '<PropertyGroup Condition="false"><A>2</A></PropertyGroup>'
        + '<Choose><When Condition="true">'
        + properties(a="$(A)3")
        + f"</When><Otherwise>{properties(A='4')}</Otherwise></Choose>"
        + f'<PropertyGroup><A Condition="{UNKNOWN}">5</A></PropertyGroup>'
    )
    project = load(body, properties={"g": "given"})
    assert sorted((each.element.text, each.outcome) for each in project.history("A")) == [
        *[("$(A)3", "applied"), ("1", "applied"), ("2", "false"), ("4", "false"), ("5", "perhaps")]
    ]
    assert [(each.outcome, each.value) for each in project.history("G")] == [("global", "given")]


def test_a_choice_under_an_unknown_keeps_only_what_all_branches_agree_on():
    branches = f'<When Condition="{UNKNOWN}">{properties(Same="x", Other="1")}</When>'
    project = load(f"{properties(Same='x')}<Choose>{branches}<Otherwise>{properties(Other='2')}</Otherwise></Choose>")
    assert project.value("Same") == "x"
    assert isinstance(project.value("Other"), Unknown)


@pytest.mark.parametrize(
    "body",
    [
        '<Import Project="$(Copy).props" />',
        '<Import Project="Sdk.props" Sdk="$(Copy)/1.0" />',
        '<Target Name="A" DependsOnTargets="$(Copy)" />',
        '<Target Name="A" Condition="$(Copy)" />',
        items('<I Include="$(Copy)" />') + '<Target Name="A"><CallTarget Targets="@(I)" /></Target>',
        f'<Target Name="A">{properties(Late="$(Copy)")}<Error Text="$(Late)" /></Target>',
        '<Target Name="A"><MSBuild Projects="$(Copy).proj" /></Target>',
        '<Target Name="A"><MSBuild Projects="other.proj" Properties="P=$(Copy)" /></Target>',
    ],
)
def test_no_message_shows_a_value_from_the_environment(body):
    other = '<Project><Target Name="B" DependsOnTargets="$(P)" /></Project>'
    project = load(
        properties(Copy="$(TOKEN.ToLower())") + body, {"other.proj": other}, environment={"TOKEN": "HUNTER2"}
    )
    messages = [each.message for each in (*project.problems, plan_of(project, []).error) if each]
    assert messages
    assert "hunter2" not in " ".join(messages).lower()


def test_items_are_not_searched_for_until_they_are_needed():
    project = load(items('<A Include="src/**/*.cs" /><B Include="@(A)" /><A Remove="x" />'), {"src/a.cs": ""})
    assert "/project/src" not in project.sources.asked
    assert project.expand("@(B)", project.entry) == "src/a.cs"
    assert "/project/src" in project.sources.asked


def edit(project, old, new):
    start = project.entry.text.index(old)
    return project.swap_targets(project.entry.edit(start, start + len(old), new))


def test_an_edited_target_is_swapped_in_with_its_hooks_and_problems():
    project = load(empty_targets("A", "B") + '<Target Name="Hook" AfterTargets="A" Wrong="" />')
    assert (summary(plan_of(project, ["B"])), len(project.problems)) == ("", 1)
    ((old, new),) = edit(project, '"A" Wrong=""', '"B"')
    assert project.targets["hook"] is new is not old
    assert (summary(plan_of(project, ["B"])), project.problems) == ("B Hook", [])
    edit(project, 'AfterTargets="B"', 'AfterTargets="$(B.Substring(9))"')
    assert problems(project) == [("error", "invalid-expression", "$(B.Substring(9))")]


@pytest.mark.parametrize(("old", "new"), [('"A"', '"B"'), (">1<", ">2<"), ('<Target Name="A" />', "")])
def test_any_other_edit_is_refused(old, new):
    project = load(properties(P="1") + empty_targets("A"))
    before = dict(project.targets)
    assert edit(project, old, new) is None
    assert project.targets == before
