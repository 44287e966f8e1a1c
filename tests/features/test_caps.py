"""A check that gives up says so, and a search never does."""

from collections import deque

import pytest

from targetlens import limits
from targetlens.dialects.msbuild.rules import cycles, early_conditions
from targetlens.features.diagnostics.checking import Check
from targetlens.features.navigation import outline
from targetlens.host import LocalHost
from targetlens.model.trace import PropertySet
from targetlens.resolver import resolver
from targetlens.workspace.workspace import Workspace
from tests.support.fixture import Fixture


def analysis_of(text, name="a.proj"):
    fixture = Fixture({name: text})
    return fixture.workspace.analysis(fixture.path)


def notices(text, name="a.proj"):
    return [each.message for each in Fixture({name: text}).diagnostics() if each.code == "limit"]


def test_conditions_that_are_not_checked(monkeypatch):
    monkeypatch.setattr(early_conditions, "_MOST_SUSPECTS", 2)
    setter = '<Target Name="Set"><PropertyGroup><P>1</P></PropertyGroup></Target>'
    targets = [f"""<Target Name="T{each}" DependsOnTargets="Set" Condition="'$(P)' == '1'"/>""" for each in range(3)]
    assert notices(f"<Project>{setter}{''.join(targets[:2])}</Project>") == []
    (message,) = notices(f"<Project>{setter}{''.join(targets)}</Project>")
    assert "conditions that are tested too early" in message


def test_rings_of_calls_that_are_not_planned():
    ring = """<Target Name="A{0}"><CallTarget Targets="B{0}"/></Target>
        <Target Name="B{0}"><CallTarget Targets="A{0}" Condition="false"/></Target>"""
    assert notices(f"<Project>{ring.format(0)}</Project>") == []
    (message,) = notices(f"<Project>{''.join(map(ring.format, range(cycles._MOST_PLANS)))}</Project>")
    assert "cycles through calls and hooks" in message


def test_calls_that_are_not_followed(monkeypatch):
    text = """<project><target name="a"><antcall target="b"/></target>
        <target name="b"><antcall target="a" /></target></project>"""
    monkeypatch.setattr(limits, "CALLS", 10)
    assert notices(text, "build.xml") == []
    monkeypatch.setattr(resolver, "_MOST_VISITS", 1)
    monkeypatch.setattr(resolver, "_RECENT_LOOPS", deque())
    (message,) = notices(text, "build.xml")
    assert "check for cycles stopped early" in message


def test_frameworks_that_are_not_loaded():
    text = """<Project><PropertyGroup><IsCrossTargetingBuild>true</IsCrossTargetingBuild>
        <TargetFrameworks>%s</TargetFrameworks></PropertyGroup><Target Name="A"/></Project>"""
    assert notices(text % ";".join(f"f{each}" for each in range(64))) == []
    (message,) = notices(text % ";".join(f"f{each}" for each in range(65)))
    assert "each target framework" in message


def test_a_call_over_many_projects_is_checked_in_each():
    files = {f"m{each}/a.proj": '<Project><Target Name="Pack"/></Project>' for each in range(70)}
    files["m69/a.proj"] = '<Project><Target Name="Other"/></Project>'
    files["all.proj"] = """<Project><ItemGroup><P Include="m*/a.proj"/></ItemGroup>
        <Target Name="All"><MSBuild Projects="@(P)" Targets="Pack"/></Target></Project>"""
    assert [each.message for each in Fixture(files).diagnostics()] == ["There is no target named 'Pack' in m69/a.proj."]


def test_the_symbol_search_keeps_every_definition_of_the_very_name():
    fixture = Fixture({"build.xml": '<project><target name="pack"/><target name="package"/></project>'})
    analysis = fixture.workspace.analysis(fixture.path)
    symbols = outline.landmarks(analysis, analysis.project.entry, "utf-16") * 600
    assert [each.name for each in outline.search(symbols, "pack")] == ["pack"] * 600


@pytest.mark.parametrize("name", ["build.xml", "default.build"])
def test_more_builds_than_can_be_simulated(monkeypatch, name):
    targets = "".join(f'<target name="t{each}"><echo message="x"/></target>' for each in range(40))
    text = f'<project><property name="p" value="1"/>{targets}</project>'
    assert notices(text, name) == []
    monkeypatch.setattr(limits, "TRACE_EVENTS", 150)
    (message,) = notices(text, name)
    assert "builds of its targets" in message


def test_a_failing_initial_target_is_simulated_only_twice():
    targets = "".join(f'<Target Name="T{each}"/>' for each in range(9))
    text = f"""<Project InitialTargets="Guard">
        <Target Name="First"/><Target Name="Guard"><Error/></Target>{targets}</Project>"""
    assert len([*analysis_of(text).traces()]) == 2
    assert len([*analysis_of(text.replace("<Error/>", "")).traces()]) == 10


MSBUILD_SETTER = '<Target Name="{0}"><PropertyGroup><Q>$(P){0}</Q></PropertyGroup></Target>'
ANT_SETTER = '<target name="{0}"><property name="Q" value="${{P}}{0}"/></target>'


@pytest.mark.parametrize(
    ("name", "text", "setter"),
    [
        ("a.proj", "<Project><PropertyGroup><P>1</P></PropertyGroup>%s</Project>", MSBUILD_SETTER),
        ("build.xml", '<project><property name="P" value="1"/>%s</project>', ANT_SETTER),
    ],
)
def test_the_traces_of_a_project_share_its_load(name, text, setter):
    analysis = analysis_of(text % "".join(map(setter.format, "AB")), name)
    traces = [analysis.trace([name]) for name in "AB"]
    assert traces[0].events[0] is traces[1].events[0]
    assert [[each.value.text for each in trace.of(PropertySet) if each.name in "PQ"] for trace in traces] == [
        ["1", "1A"],
        ["1", "1B"],
    ]


def test_a_ring_of_entries_is_not_loaded_once_for_each(tmp_path):
    for number in range(20):
        wrong = ' DependsOnTargets="Missing"' * (number == 15)
        text = f'<Project><Import Project="f{(number + 1) % 20}.proj"/><Target Name="T{number}"{wrong}/></Project>'
        (tmp_path / f"f{number}.proj").write_text(text)
    workspace = Workspace(LocalHost())
    check = Check(workspace, [str(tmp_path)])
    assert len(check.files) == 20
    assert len(workspace.index.surveys) == limits.ENTRIES_OF_A_RING
    assert [each.code for each in check.diagnostics if each.code != "duplicate-import"] == ["limit", "missing-target"]
    assert "one of 17 files" in check.diagnostics[0].message


@pytest.mark.parametrize(("projects", "codes"), [(2, []), (3, ["limit"])])
def test_importers_that_are_not_tried(monkeypatch, tmp_path, projects, codes):
    monkeypatch.setattr(limits, "NEARBY_ENTRIES", 2)
    for number in range(projects):
        (tmp_path / f"p{number}.proj").write_text('<Project><Import Project="a.props"/><Target Name="A"/></Project>')
    (tmp_path / "a.props").write_text("<Project/>")
    assert [each.code for each in Check(Workspace(LocalHost()), [str(tmp_path / "a.props")]).diagnostics] == codes
