"""The editor, inner builds and plans share the evaluations of a project, and none outlives an edit that it missed."""

import pytest

from targetlens.dialects.msbuild.loading import cache
from targetlens.dialects.msbuild.loading.walk import Walk
from targetlens.simulation.given import origin_of
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost

PROJECT = """<Project>
  <PropertyGroup Condition="'$(TargetFramework)' == ''">
    <IsCrossTargetingBuild>true</IsCrossTargetingBuild><TargetFrameworks>a;b</TargetFrameworks>
  </PropertyGroup>
  <Target Name="All">
    <MSBuild Projects="app.proj" Targets="Inner" Properties="TargetFramework=a"/>
    <MSBuild Projects="app.proj" Targets="Inner" Properties="Other=1"/>
  </Target>
  <Target Name="Inner" DependsOnTargets="X"/>
  <Target Name="X"/>
  <Target Name="Y"/>
</Project>"""


@pytest.fixture
def loads(monkeypatch):
    walks, run = [], Walk.run
    monkeypatch.setattr(Walk, "run", lambda self: walks.append(self) or run(self))
    return walks


def opened():
    host = MemoryHost({"app.proj": PROJECT})
    workspace, path = Workspace(host), host.absolute("app.proj")
    workspace.open(path, PROJECT)
    return workspace, path, workspace.analysis(path)


def test_each_set_of_properties_is_loaded_once(loads):
    project = opened()[2].project
    assert project.plan([]) == project.plan([])
    first, _ = project.inner_builds()
    assert len(loads) == 4
    assert origin_of(first.evaluation.reading.properties["TargetFramework"]) == "given in TargetFrameworks"


@pytest.mark.parametrize("most_kept", [0, 1, 64])
@pytest.mark.parametrize("has_inner_builds", [False, True])
def test_a_plan_after_an_edit_is_that_of_the_new_text(most_kept, has_inner_builds, monkeypatch):
    monkeypatch.setattr(cache, "MOST_KEPT", most_kept)
    workspace, path, analysis = opened()
    analysis.project.plan([])
    assert not has_inner_builds or len(analysis.builds) == 3
    start = PROJECT.index('"X"') + 1
    workspace.edit(path, start, start + 1, "Y")
    assert workspace.analysis(path) is analysis
    assert [step.name for step in analysis.project.plan([]).steps] == ["All", "Y", "Inner", "Y", "Inner"]
