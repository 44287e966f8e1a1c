"""A load that takes the results of statements from earlier loads equals one that works them all out."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.dialects.msbuild.loading import recall
from targetlens.dialects.msbuild.loading.walk import Walk
from targetlens.settings import Reading
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost

NAMES = st.sampled_from("ABC")
VALUES = st.sampled_from(
    [
        *("", "1", "true", "here", "$(A)", "$(B)x", "$(C.Substring(1))", "$(MSBuildProjectName)", "here\\$(A)"),
        *("$([System.IO.Path]::GetFullPath('here'))", "$([System.IO.File]::Exists('here/a.props'))"),
        *("$(MSBuildProjectDirectory)/here", "$([System.Guid]::NewGuid())"),
    ]
)
CONDITIONS = st.sampled_from(["", "", "'$(A)' == ''", "'$(B)' != '1'", "$(C)", "Exists('here')", "Exists('$(B)')"])
PATHS = st.sampled_from(["$(A)/a.props", "$(MSBuildProjectDirectory)/here/*.props", "one/HERE/a.props", "lacking"])
LINES = st.builds('<{0} Condition="{1}">{2}</{0}>'.format, NAMES, CONDITIONS, VALUES)
GROUPS = st.builds(
    '<PropertyGroup Condition="{}">{}</PropertyGroup>'.format, CONDITIONS, st.lists(LINES, max_size=3).map("".join)
)
IMPORTS = st.builds('<Import Project="{}" Condition="{}"/>'.format, PATHS, CONDITIONS)
LOADS = st.tuples(st.sampled_from(["one/a.proj", "one/b.proj", "two/a.proj"]), st.dictionaries(NAMES, st.just("1")))


def host_with(shared):
    project = '<Project><Import Project="../shared.props"/></Project>'
    files = dict.fromkeys(("one/a.proj", "one/b.proj", "two/a.proj"), project)
    inner = "<Project><PropertyGroup><C>true</C></PropertyGroup></Project>"
    return MemoryHost({**files, "shared.props": f"<Project>{shared}</Project>", "one/here/a.props": inner})


def outcome(evaluation):
    return (
        evaluation.properties,
        [(key, element.span.start, *rest) for key, element, *rest in evaluation.log],
        [(place, doubt) for place, _, doubt in evaluation.outline],
        [(each.element.span.start, list(each.paths), each.why_not) for each in evaluation.imports],
        [(each.span.start, each.message) for each in evaluation.problems],
        evaluation.possible_imports,
        evaluation.is_complete,
        evaluation.sources.asked,
    )


@pytest.mark.parametrize("most_kept", [1, recall.MOST_KEPT])
@given(shared=st.lists(GROUPS | IMPORTS, min_size=1, max_size=5).map("".join), loads=st.lists(LOADS, max_size=4))
def test_a_later_load_equals_a_fresh_one(most_kept, shared, loads):
    host = host_with(shared)
    workspace = Workspace(host)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recall, "MOST_KEPT", most_kept)
        for name, properties in [("one/a.proj", {})] * 2 + [("two/a.proj", {}), *loads]:
            path, reading = host.absolute(name), Reading(properties)
            later, fresh = (each.load(path, reading).evaluation for each in (workspace, Workspace(host)))
            assert outcome(later) == outcome(fresh)
            assert outcome(later.with_properties({"Other": "1"}))[1:-1] == outcome(fresh)[1:-1]


def test_a_group_is_not_worked_out_for_each_project(monkeypatch):
    host, met, evaluate = host_with("<PropertyGroup><A>$(B)x</A></PropertyGroup>"), [], Walk._evaluate_group
    monkeypatch.setattr(Walk, "_evaluate_group", lambda *arguments: met.append(1) or evaluate(*arguments))
    workspace = Workspace(host)
    assert [workspace.load(host.absolute("one/a.proj")).evaluation.value("A") for _ in range(5)] == ["x"] * 5
    assert len(met) == 2
