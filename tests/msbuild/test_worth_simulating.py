"""`check` simulates only the builds in which it could find something."""

import json

import pytest

from targetlens.host import LocalHost
from targetlens.rules.context import Context
from targetlens.workspace.workspace import Workspace
from tests.support.command import run_command


@pytest.fixture
def check(tmp_path, monkeypatch):
    """Gives the codes that are found, and each request that was simulated, with whether it was in detail."""
    simulated, simulate = [], Context._simulate

    def counted(self, request, is_detailed):
        if request is not None:
            simulated.append((request, is_detailed))
        return simulate(self, request, is_detailed)

    def run(text, name="a.proj"):
        (tmp_path / name).write_text(text)
        result = run_command(["check", name, "--format", "json"], tmp_path, {"HOME": str(tmp_path)})
        return {each["code"] for each in json.loads(result.out)}, simulated

    monkeypatch.setattr(Context, "_simulate", counted)
    return run


def project(body, rest=""):
    first = '<Target Name="First"><PropertyGroup><Word>abc</Word></PropertyGroup></Target>'
    known = '<PropertyGroup><Word>1</Word><Joined>x@(I)</Joined></PropertyGroup><ItemGroup><I Include="i"/></ItemGroup>'
    last = f'<Target Name="Last" DependsOnTargets="First">{body}</Target>'
    return f'<Project DefaultTargets="Last">{known}{first}{last}{rest}</Project>'


def test_plain_targets_are_not_simulated(check):
    body = """<Message Text="$(Word) @(I->'%(Filename)', ',') %(I.Identity)" Condition="'$(Word)' != ''"/>"""
    assert check(project(body))[1] == []


@pytest.mark.parametrize(
    "body",
    [
        """<Message Text="$(Word.Replace('a', 'b').ToUpper())"/>""",
        """<Message Text="$([System.Text.RegularExpressions.Regex]::Replace('%(I.Identity)', 'a+', ''))"/>""",
        '<Message Text="$(MSBuildProjectFile.Substring(3))"/>',
        """<Message Text="$(Word.Substring(9))" Condition="'$(Unset)' == 'true'"/>""",
    ],
)
def test_what_no_value_of_this_build_can_break_is_not_simulated(check, body):
    assert check(project(body))[1] == []


@pytest.mark.parametrize(
    "body",
    [
        '<Message Text="$(Word.Substring(9))"/>',
        '<Message Text="a" Condition="$(Word)"/>',
        """<Message Text="a" Condition="'$(Word)' == 'abc' and $(Word) &gt; 1"/>""",
        """<Message Text="$([MSBuild]::Add(1, '%(I.Identity)'))"/>""",
        '<Message Text="a" Condition="@(I)"/>',
        """<Message Text="a" Condition="'$(Word)' &gt; '1'"/>""",
        '<Message Text="a" Importance="$(Word)"/>',
        '<Message Text="a" ContinueOnError="$(Word)"/>',
        '<Message Text="@(I) %(Lacking)"/>',
        '<ItemGroup><J Include="$(Word)@(I)"/></ItemGroup>',
        '<ItemGroup><J Include="$(Joined)"/></ItemGroup>',
        '<ItemGroup><J Include="j" KeepDuplicates="$(Word)"/></ItemGroup>',
    ],
)
def test_what_a_value_can_break_is_simulated(check, body):
    codes, simulated = check(project(body))
    assert codes & {"invalid-expression", "invalid-attribute"}
    assert ([], True) in simulated


def test_a_build_that_does_not_fail_gets_no_details(check):
    assert check(project('<Message Text="$(Word.Substring(1))"/>'))[1] == [([], False)]


def test_a_target_that_nothing_brings_in_is_simulated_alone(check):
    codes, simulated = check(project("", '<Target Name="Apart"><Message Text="$(Word.Substring(9))"/></Target>'))
    assert "invalid-expression" in codes
    assert simulated == [(["Apart"], False), (["Apart"], True)]


def test_a_property_that_a_later_target_sets_is_still_found(check):
    later = '<Target Name="Later" AfterTargets="Last"><PropertyGroup><Late>1</Late></PropertyGroup></Target>'
    assert "read-before-set" in check(project('<Message Text="$(Late)"/>', later))[0]


def test_a_load_that_fails_is_not_tried_for_each_target(check):
    targets = "".join(f'<target name="t{number}"/>' for number in range(20))
    assert len(check(f'<project><fail message="no"/>{targets}</project>', "a.build")[1]) <= 2


def test_a_simulation_gives_way_between_two_steps(tmp_path):

    (tmp_path / "a.proj").write_text(project(""))
    workspace = Workspace(LocalHost())
    analysis, turns = workspace.analysis(str(tmp_path / "a.proj")), iter(range(9))

    def give_way():
        if next(turns) == 2:
            raise InterruptedError

    with workspace.giving_way(give_way), pytest.raises(InterruptedError):
        analysis.trace([])
    assert [step.name for step in analysis.trace([]).plan().steps] == ["First", "Last"]
