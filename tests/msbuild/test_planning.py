"""Plans: their reasons and places, and how they stay true where only a build can tell."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.host import LocalHost
from tests.msbuild.loading import UNKNOWN, empty_targets, items, load, load_from, plan_of, properties, summary
from tests.msbuild.miniature import sdk_project
from tests.support.memory_host import MemoryHost

MAYBE = f'Condition="{UNKNOWN}"'


def planned(body, *request, files=None):
    plan = plan_of(load(body, files), request)
    assert plan.error is None
    return summary(plan)


def test_every_step_says_why_it_is_there():
    body = """<Target Name="Build" DependsOnTargets="Off;Odd"><CallTarget Targets="Called" /></Target>
        <Target Name="Off" Condition="'$(Fast)' == 'true' and '$(Mode)' != ''" />
        <Target Name="Odd" Condition="Exists('$(Out)')" />
        <Target Name="Early" BeforeTargets="Build">
          <Exec Command="x"><Output TaskParameter="ExitCode" PropertyName="Code" /></Exec>
        </Target>
        <Target Name="Late" AfterTargets="Build" Condition="$(Code) == 0" />
        <Target Name="Called" Inputs="build.proj" Outputs="@(None)" />"""
    steps = plan_of(load(properties(Mode="a%3Bb") + body), []).steps
    assert [(step.name, step.depth, step.reason) for step in steps] == [
        (
            *("Off", 0),
            "dependency of 'Build'; skipped: its condition is false: '$(Fast)' == 'true' and '$(Mode)' != '' "
            "(Fast is not set, Mode is 'a;b')",
        ),
        (
            "Odd",
            0,
            "dependency of 'Build'; skipped: its condition is false: Exists('$(Out)') (Out is not set)",
        ),
        ("Early", 0, "hook before 'Build'"),
        ("Build", 0, "default target, as the first one defined"),
        ("Called", 1, "called by 'Build'; skipped: it has no outputs"),
        ("Late", 0, "hook after 'Build'; its condition depends on the output of the Exec task"),
    ]


def test_a_missing_target_is_reported_on_its_name_with_the_nearest():
    error = plan_of(load('<Target Name="A" DependsOnTargets="B; Compiel" />' + empty_targets("B", "Compile")), []).error
    assert (error.code, error.span.text) == ("missing-target", "Compiel")
    assert "'Compile'" in error.message


def test_a_cycle_is_spelled_out_with_each_edge():
    body = """<Target Name="A" DependsOnTargets="B" /><Target Name="B" />
        <Target Name="C" BeforeTargets="B" DependsOnTargets="A" />"""
    error = plan_of(load(body), []).error
    assert "A → B → C → A" in error.message
    assert [each.span.text for each in error.related] == ["B", "B", "A"]


def test_a_ring_of_skipped_hooks_is_a_cycle_unless_one_may_run():
    ring = '<Target Name="A" AfterTargets="B" Condition="false" /><Target Name="B" AfterTargets="A" {} />'
    assert plan_of(load(ring.format('Condition="false"')), []).error.code == "cycle"
    assert planned(ring.format(MAYBE)) == "-A B?"


def test_dependencies_share_the_doubt_of_a_target_but_its_hooks_do_not():
    body = f"""<Target Name="A" {MAYBE} DependsOnTargets="D" /><Target Name="D" />
        <Target Name="Before" BeforeTargets="A" /><Target Name="After" AfterTargets="A" />"""
    assert planned(body) == "D? Before A? After"


def test_a_target_that_is_reached_again_for_certain_has_run_by_then():
    body = f"""<Target Name="All" DependsOnTargets="Gate;Set;A" /><Target Name="Gate" {MAYBE} DependsOnTargets="A" />
        <Target Name="Set">{properties(On="true")}</Target><Target Name="A" DependsOnTargets="Plain;Late" />
        <Target Name="Plain" /><Target Name="Late" Condition="'$(On)' == 'true'" />"""
    # If A ran at the first place, Late was skipped there and is never asked for again.
    assert planned(body) == "Plain? -Late A? Gate? Set Plain Late? A All"


def test_nothing_fails_in_doubt():
    body = f"""<Target Name="All" DependsOnTargets="A"><Error {MAYBE} /></Target>
        <Target Name="A" {MAYBE} DependsOnTargets="Absent;All"><Error />{properties(P="$(Q.Substring(9))")}</Target>"""
    assert planned(body) == "Absent? A? All"


def test_an_unknown_list_may_name_any_target_that_has_not_run():
    body = f'<Target Name="All" DependsOnTargets="First;$(U);Last" />{empty_targets("First", "Other", "Last")}'
    assert planned(properties(U=UNKNOWN) + body) == "First $(U)? Other? Last? Last All"


def test_a_hook_with_an_unknown_anchor_may_run():
    assert planned(f'<Target Name="A" /><Target Name="H" AfterTargets="{UNKNOWN}" />') == "H? A"


@pytest.mark.parametrize(
    ("task", "expected"),
    [
        ('<Message Text="x" />', "W -Made Kept"),
        ('<WriteLinesToFile File="other.txt" />', "W -Made Kept"),
        ('<WriteLinesToFile File="out/made.txt" />', "W Made? Kept"),
        ('<WriteLinesToFile File="out/made.txt" Condition="false" />', "W -Made Kept"),
        ('<MakeDir Directories="out" />', "W -Made Kept"),
        ('<Copy SourceFiles="src/made.txt" DestinationFolder="out" />', "W Made? Kept"),
        ('<Copy SourceFiles="src/kept.txt" DestinationFolder="out" />', "W -Made Kept"),
        ('<Delete Files="out/made.txt" />', "W -Made Kept"),
        ('<RemoveDir Directories="src" />', "W -Made Kept?"),
        ('<Exec Command="anything" />', "W Made? Kept?"),
    ],
)
def test_only_files_that_a_task_may_have_touched_are_unknown(task, expected):
    body = f"""<Target Name="W">{task}</Target><Target Name="Made" Condition="Exists('out/made.txt')" />
        <Target Name="Kept" Condition="Exists('src/kept.txt')" />"""
    assert planned(body, "W", "Made", "Kept", files={"src/kept.txt": ""}) == expected


def test_a_wildcard_may_find_what_a_task_has_written():
    body = f"""<Target Name="W"><Touch Files="out/a.txt" />
        {items('<A Include="out/*" /><B Include="src/*" />')}</Target>
        <Target Name="A" Condition="'@(A)' != ''" /><Target Name="B" Condition="'@(B)' != ''" />"""
    assert planned(body, "W", "A", "B") == "W A? -B"


def test_a_target_whose_input_was_just_written_is_not_called_up_to_date_but_still_sets_its_properties():
    body = f"""<Target Name="W"><Touch Files="in" /></Target>
        <Target Name="T" Inputs="in" Outputs="out">{properties(P="1")}</Target>
        <Target Name="U" Condition="$(P) == 1" />"""
    files = {"in": "", "out": ""}
    assert planned(body, "T", "U", files=files) == "=T U"
    assert planned(body, "W", "T", "U", files=files) == "W T? U"


def test_create_property_can_blank_a_property():
    body = """<Target Name="A">
        <CreateProperty Value=""><Output TaskParameter="Value" PropertyName="P" /></CreateProperty>
        </Target><Target Name="B" Condition="'$(P)' == ''" />"""
    assert planned(properties(P="1") + body, "A", "B") == "A B"


def test_a_batch_does_not_see_what_an_earlier_batch_called():
    body = f"""{items('<I Include="1;2" />')}
        <Target Name="A" Outputs="%(I.Identity)"><CallTarget Targets="Set$(P)" /></Target>
        <Target Name="Set">{properties(P="Again")}</Target><Target Name="SetAgain" />"""
    assert planned(body) == "A Set"


def test_a_called_project_has_its_own_steps_and_properties():
    plan = plan_of(
        load(
            '<Target Name="A"><MSBuild Projects="lib/b.proj" Properties="P=1;2" /></Target>',
            {"lib/b.proj": '<Project><Target Name="B" /></Project>'},
            {"G": "g"},
        ),
        [],
    )
    assert [(step.name, step.depth, step.project, step.properties) for step in plan.steps] == [
        ("A", 0, "/project/build.proj", {"G": "g"}),
        ("B", 1, "/project/lib/b.proj", {"G": "g", "P": "1;2"}),
    ]


@pytest.mark.parametrize("project", ["https://example.com/a.proj", UNKNOWN])
def test_a_project_that_cannot_be_followed_is_a_maybe(project):
    assert planned(f'<Target Name="A"><MSBuild Projects="{project}" Targets="B" /></Target>') == "A B?"


def test_restore_alone_passes_over_missing_imports():
    body = """<Import Project="absent.props" /><Target Name="Restore" Condition="$(MSBuildIsRestoring)" />"""
    assert planned(body, "restore") == "Restore"
    assert plan_of(load(body), ["Restore", "Other"]).error.code == "missing-import"


def test_a_plan_changes_nothing_in_the_project():
    body = f"""<Target Name="A" Condition="'$(P)@(I)' == ''">{properties(P="1")}{items('<I Include="i" />')}</Target>"""
    project = load(body)
    assert summary(plan_of(project, [])) == summary(plan_of(project, [])) == "A"


def test_a_hook_on_build_runs_for_each_framework_and_once_more(dotnet_root, tmp_path):
    hook = '<Target Name="Hook" AfterTargets="Build" />'
    frameworks = properties(TargetFrameworks="net10.0;netstandard2.0")
    (tmp_path / "a.csproj").write_text(f'<Project Sdk="Microsoft.NET.Sdk">{frameworks}{hook}</Project>')
    steps = plan_of(load_from(LocalHost(), str(tmp_path / "a.csproj")), []).steps
    assert [(step.status, step.properties.get("TargetFramework")) for step in steps if step.name == "Hook"] == [
        *[("run", "net10.0"), ("run", "netstandard2.0"), ("run", None)]
    ]


NAMES = "ABCDEF"
_CONDITIONS = ["", "", "false", "$(X)", "$(Y)", "!$(X)", "'$(P)' == ''", "'$(P)' != ''", "'@(I)' != ''"]
_BODIES = ["", "", properties(P="1"), properties(P=""), items('<I Include="F" />'), items('<I Remove="F" />')]
_BODIES += [f'<CallTarget Targets="{name}" Condition="{condition}" />' for name in "EF" for condition in ("", "$(Y)")]


@st.composite
def graphs(draw):
    """Dependencies point forward, so that few of them hold a cycle."""
    targets = []
    for place, name in enumerate(NAMES):
        later = [*NAMES[place + 1 :], "@(I)"] if name != "F" else [""]
        depends = ";".join(draw(st.lists(st.sampled_from(later), max_size=3)))
        hook = draw(st.sampled_from(["", "", "BeforeTargets", "AfterTargets"]))
        hook = hook and f'{hook}="{draw(st.sampled_from(NAMES.replace(name, "")))}"'
        condition, body = draw(st.sampled_from(_CONDITIONS)), draw(st.sampled_from(_BODIES))
        targets.append(
            f'<Target Name="{name}" DependsOnTargets="{depends}" Condition="{condition}" {hook}>{body}</Target>'
        )
    return "".join(targets), draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=3))


@given(graphs())
def test_a_plan_with_unknowns_is_true_of_every_way_they_can_turn_out(graph):
    body, request = graph
    host = MemoryHost({"build.proj": f"<Project>{properties(X=UNKNOWN, Y=UNKNOWN)}{body}</Project>"})
    vague = plan_of(load_from(host), request)
    for x, y in itertools.product(("true", "false"), repeat=2):
        real = plan_of(load_from(host, properties={"X": x, "Y": y}), request)
        if real.error:
            continue
        assert vague.error is None
        ran = [step.name for step in real.steps if step.status == "run"]
        doubted, rest = set(), iter(ran)
        for step in vague.steps:
            if step.status == "maybe":
                doubted.add(step.name)
            elif step.status == "run":
                assert step.name in (ran if step.name in doubted else rest)
        assert set(ran) <= {step.name for step in vague.steps if step.status in ("run", "maybe")}


@pytest.mark.parametrize(("attribute", "left"), [("KeepMetadata", "1,,3"), ("RemoveMetadata", ",2,3")])
def test_a_change_of_items_filters_their_metadata(attribute, left):
    change = items(f'<I Include="i" A="1" B="2" /><I {attribute}="A" C="3" />')
    check = f"""<Target Name="B" Condition="@(I->'%(A),%(B),%(C)') == '{left}'" />"""
    assert summary(plan_of(load(f'<Target Name="A">{change}</Target>{check}'), ["A", "B"])) == "A B"


def test_an_item_cannot_both_keep_and_remove_metadata():
    body = items('<I Include="i" KeepMetadata="A" RemoveMetadata="B" />')
    assert plan_of(load(f'<Target Name="A">{body}</Target>'), []).error.code == "invalid-expression"


PACKAGE = items('<PackageReference Include="Stamper" />')
RESTORED = "-- obj/app.csproj.nuget.g.props\n<Project />"


@pytest.mark.parametrize(
    ("name", "packages", "more", "expected"),
    [
        ("FromThePackage", PACKAGE, "", "FromThePackage? Mine"),
        ("FromThePackage", PACKAGE, RESTORED, "missing-target"),
        ("FromThePackage", "", "", "missing-target"),
        ("CoreCompil", PACKAGE, "", "missing-target"),
    ],
)
def test_a_name_that_an_unrestored_package_may_define_is_only_doubted(name, packages, more, expected):
    files = sdk_project(f'{packages}<Target Name="Mine" DependsOnTargets="{name}" />', more)
    plan = plan_of(load_from(MemoryHost(files), "app.csproj"), ["Mine"])
    assert (plan.error.code if plan.error else summary(plan)) == expected


@pytest.mark.parametrize(
    ("task", "more", "place"),
    [
        ('<Message Txet="x" ContinueOnError="true" />', "", "Txet"),
        ('<CallTarget Target="A" />', "", "Target"),
        ('<Message Txet="x" Condition="false" />', "", None),
        ('<Message text="x" IsCritical="true" MSBuildRuntime="*" />', "", None),
        ('<MSBuild Projects="" SkipNonexistentTargets="true" />', "", None),
        ('<Message Colour="red" />', '<UsingTask TaskName="My.Message" AssemblyFile="my.dll" />', None),
    ],
)
def test_a_parameter_that_the_task_lacks_stops_the_build(task, more, place):
    error = plan_of(load(f'<Target Name="A">{task}</Target>{more}'), []).error
    assert (error and error.span.text) == place
