"""Hostile files end in `limit` or a clear problem, and large ordinary ones just work."""

import itertools
import time

import pytest

from targetlens import limits
from targetlens.host import LocalHost, Status
from targetlens.model.unknown import Unknown
from tests.msbuild.loading import UNKNOWN, items, load, load_from, plan_of, properties
from tests.support.memory_host import MemoryHost

TARGET = '<Target Name="A" />'
NEEDS_ITEMS = """<Target Name="A" Condition="'@(I)' != ''" />"""
TWO_MEGABYTES = properties(Big="0123456789abcdef") + properties(Big="$(Big)$(Big)") * 17
DOUBLING_ITEMS = items('<I Include="i" />' + '<I Include="@(I)" />' * 60)
LONG = 3000
REGEX = "[System.Text.RegularExpressions.Regex]::"


@pytest.fixture
def low_limits(monkeypatch):
    for name, value in (
        ("ITEMS", 1000),
        ("PLAN_STEPS", 2000),
        ("CALLS", 100),
        ("WILDCARD_ENTRIES", 10),
        ("IMPORTS", 10),
    ):
        monkeypatch.setattr(limits, name, value)


def ladder(attribute, condition=""):
    return "".join(
        f'<Target Name="{side}{level}" {attribute}="L{level + 1};R{level + 1}" Condition="{condition}" />'
        for level in range(60)
        for side in "LR"
    )


BOMBS = {
    "property": properties(P="x") + properties(P="$(P)$(P)") * 80 + TARGET,
    "wide property": TWO_MEGABYTES + properties(P="$(Big)" * 5000) + TARGET,
    "many large properties": TWO_MEGABYTES + properties(P="$(Big)x") * 1000 + TARGET,
    "many large comparisons": TWO_MEGABYTES + """<PropertyGroup Condition="'$(Big)' == 'x'" />""" * 1000 + TARGET,
    "function": properties(P="aa") + properties(P="$(P.Replace('a', $(P)))") * 10 + TARGET,
    "characters": TWO_MEGABYTES + properties(P="$(Big.ToCharArray().Length)") + TARGET,
    "matches": TWO_MEGABYTES + properties(P=f"$({REGEX}Matches($(Big), '').Count)") + TARGET,
    "pieces": TWO_MEGABYTES + properties(P="$(Big.Split('0').Length)") + TARGET,
    "nested calls": properties(P="$(P.Trim(" * 200 + "))" * 200) + TARGET,
    "nested brackets": f'<Target Name="A" Condition="{"(" * 5000}true{")" * 5000}" />',
    "negations": f'<Target Name="A" Condition="{"!" * 5000}true" />',
    "nested elements": '<Choose><When Condition="true">' * 2000 + "</When></Choose>" * 2000,
    "items": DOUBLING_ITEMS + NEEDS_ITEMS,
    "items in a target": f'<Target Name="A">{DOUBLING_ITEMS}</Target>',
    "separator": TWO_MEGABYTES
    + items('<I Include="a;b;c;d" />')
    + """<Target Name="A" Inputs="@(I, '$(Big)')" Outputs="a" />""",
    "metadata": items(f'<I Include="i" M="x">{"<M>%(M)%(M)</M>" * 80}</I>') + TARGET,
    "doubling calls": """<Target Name="A" Condition="$(P.Length) &lt; 40">
        <MSBuild Projects="build.proj" Properties="P=$(P)a" />
        <MSBuild Projects="build.proj" Properties="P=$(P)b" /></Target>""",
    "growing calls": '<Target Name="A"><MSBuild Projects="build.proj" Properties="P=$(P)$(P)a" /></Target>',
    "skipped hooks": '<Target Name="L60" />' + ladder("BeforeTargets", "false"),
    "whole disk": '<Import Project="/**/*.props" />' + TARGET,
    "wide wildcard": '<Import Project="many/**/*.none" />' + TARGET,
    "many imports": "".join(f'<Import Project="many/{number}.props" />' for number in range(20)) + TARGET,
}


@pytest.mark.parametrize("name", BOMBS)
def test_a_bomb_ends_in_one_limit(name, low_limits):
    project = load(BOMBS[name], {f"many/{number}.props": "<Project />" for number in range(20)})
    assert plan_of(project, []).error.code == "limit"
    assert [problem.code for problem in project.problems] in ([], ["limit"])


def test_slow_regular_expressions_share_one_allowance(monkeypatch):
    readings = itertools.count(step=limits.REGEX_SECONDS / 2)
    monkeypatch.setattr(time, "thread_time", lambda: next(readings))
    project = load(TARGET)
    results = [project.expand(f"$({REGEX}IsMatch('slow{number}', 'w'))", project.entry) for number in range(10)]
    assert results[0] == "True"
    assert isinstance(results[-1], Unknown)


def test_targets_are_still_listed_after_a_limit():
    assert list(load(BOMBS["property"]).targets) == ["a"]


def test_an_item_wildcard_that_is_too_wide_is_only_unknown():
    plan = plan_of(load(items('<I Include="/**/*" />') + NEEDS_ITEMS), [])
    assert ([step.status for step in plan.steps], plan.error) == (["maybe"], None)


class WithDevice(MemoryHost):
    def status(self, path):
        return Status("special", 0.0, 0) if path == "/project/device" else super().status(path)


@pytest.mark.parametrize(
    ("path", "told"),
    [
        ("device", "a device or a pipe"),
        (".", "a folder"),
        ("https://example.invalid/a.props", "URL"),
        ("a/" * 9000, "longer"),
    ],
    ids=["device", "folder", "url", "long"],
)
def test_an_import_of_what_is_no_file_says_so(path, told):
    error = load_from(WithDevice({"build.proj": f'<Project><Import Project="{path}" /></Project>'})).load_error()
    assert error.code == "missing-import"
    assert told in error.message


def test_a_wildcard_does_not_follow_a_link_round(tmp_path):
    (tmp_path / "build.proj").write_text(f"""<Project>{items('<I Include="**/*.proj" />')}</Project>""")
    (tmp_path / "again").symlink_to(tmp_path, target_is_directory=True)
    project = load_from(LocalHost(), str(tmp_path / "build.proj"))
    assert project.expand("@(I)", project.entry) == "build.proj"


@pytest.mark.parametrize(
    "body",
    [
        items(f'<I Include="{"a" * 200}" /><I Remove="{"*a" * 50}*b" />'),
        items(f'<I Include="{"a/" * 200}a" /><I Remove="{"**/a/" * 50}b" />'),
        items(f'<I Include="{"@(a->f(" * 5000}{")x" * 10000}" />'),
        items(f'<I Include="{"$(" * 50000}" />'),
        items(f'<I Include="i" Condition="{"true and " * 5000}true" />'),
    ],
    ids=["stars", "folders", "near item lists", "unclosed properties", "long condition"],
)
def test_text_that_invites_backtracking_is_read(body):
    assert [step.status for step in plan_of(load(body + NEEDS_ITEMS), []).steps] == ["run"]


@pytest.mark.slow
@pytest.mark.parametrize(
    "link",
    [
        '<Target Name="T{0}" DependsOnTargets="T{1}" />',
        '<Target Name="T{0}"><CallTarget Targets="T{1}" /></Target>',
        '<Target Name="T{0}"><MSBuild Projects="build.proj" Targets="T{1}" /></Target>',
        '<Target Name="T{1}" AfterTargets="T{0}" />',
    ],
    ids=["dependencies", "calls", "requests", "hooks"],
)
def test_a_long_chain_of_targets_works(link):
    links = [link.format(number, number + 1) for number in range(LONG)]
    plan = plan_of(load(f'<Target Name="T0" /><Target Name="T{LONG}" />' + "".join(links)), ["T0"])
    assert (len(plan.steps), plan.error) == (LONG + 1, None)


def test_a_ladder_of_doubtful_targets_is_not_walked_for_ever():
    body = f'<Target Name="A" Condition="{UNKNOWN}" DependsOnTargets="L0" />{ladder("DependsOnTargets")}'
    plan = plan_of(load(body + '<Target Name="L60" /><Target Name="R60" />'), [])
    assert (len(plan.steps), plan.error) == (122, None)


def test_a_long_chain_of_item_lists_works():
    links = "".join(f'<I{number + 1} Include="@(I{number})" />' for number in range(LONG))
    project = load(items(f'<I0 Include="first" />{links}'))
    assert project.expand(f"@(I{LONG})", project.entry) == "first"


def test_a_long_chain_of_imports_works(tmp_path):
    for number in range(LONG):
        (tmp_path / f"{number}.props").write_text(f'<Project><Import Project="{number + 1}.props" /></Project>')
    (tmp_path / f"{LONG}.props").write_text(f"<Project>{TARGET}</Project>")
    assert list(load_from(LocalHost(), str(tmp_path / "0.props")).targets) == ["a"]
