"""Edits of properties and items are taken up in place, and all is then as after a fresh read."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from targetlens.features import completion, navigation
from targetlens.features.diagnostics import diagnostics
from targetlens.features.navigation import hover
from tests.support.fixture import Fixture

FILES = {
    "a.proj": """<Project DefaultTargets="All" TreatAsLocalProperty="Freed">
  <PropertyGroup><TargetFrameworks>one;two</TargetFrameworks><A>1</A><B>$(A)</B><Given>1</Given></PropertyGroup>
  <PropertyGroup Condition="'$(TargetFramework)' == ''">
    <IsCrossTargetingBuild>true</IsCrossTargetingBuild></PropertyGroup>
  <Import Project="shared.props" />
  <PropertyGroup Condition="'$(B)' == '1'"><C>$(B)$(S)</C><AllDependsOn>First</AllDependsOn><Freed>1</Freed>
  </PropertyGroup>
  <PropertyGroup><C Condition="'$(C)' == ''">Second</C><D Condition="'$(Clock)' == '1'">$(D)1</D>
    <AllDependsOn>$(AllDependsOn);Second</AllDependsOn><Anchor>First</Anchor><Other>b.proj</Other><E>1</E>
  </PropertyGroup>
  <Choose><When Condition="'$(S)' == 'x'"><PropertyGroup><F>x</F></PropertyGroup></When>
    <Otherwise><PropertyGroup Condition="'$(A)' != ''"><F>$(C)</F></PropertyGroup>
      <ItemGroup><J Include="Second" /></ItemGroup></Otherwise></Choose>
  <ItemDefinitionGroup><I><M>$(F)</M></I></ItemDefinitionGroup>
  <ItemGroup Condition="'$(E)' != 'x'"><I Include="$(C);x" N="1" /><J Include="@(I->'%(M)')" /></ItemGroup>
  <ItemGroup><I Remove="x" Condition="'$(A)' == '1'" /><ProjectReference Include="$(Other)" /></ItemGroup>
  <Import Project="$(E).props" Condition="'$(F)' == 'x'" />
  <Target Name="All" DependsOnTargets="$(AllDependsOn)"><Message Text="$(C.Substring(1))" />
    <MSBuild Projects="$(Other)" Targets="First" /></Target>
  <Target Name="First"><PropertyGroup><F>1</F></PropertyGroup></Target>
  <Target Name="Second" Condition="'$(D)' == ''" DependsOnTargets="First" />
  <Target Name="Listed" DependsOnTargets="@(J);$(F)" /><Target Name="_Hook" AfterTargets="$(Anchor)" />
</Project>""",
    "shared.props": """<Project>
  <PropertyGroup><S>1</S><Clock>$([System.DateTime]::Now.Ticks)</Clock><D>$(S)</D>
    <D Condition="$(Clock) > 1">1</D></PropertyGroup>
  <PropertyGroup Condition="'$(TargetFramework)' == 'one'"><B>$(B)$(S)</B><Folder>$(Home)</Folder></PropertyGroup>
  <ItemGroup><I Include="1" /></ItemGroup>
</Project>""",
    "1.props": "<Project><PropertyGroup><C>First</C></PropertyGroup></Project>",
    "b.proj": '<Project><Import Project="shared.props" /><Target Name="Second" /></Project>',
}
OPTIONS = {"properties": {"Given": "1", "Freed": "x"}, "environment": {"Home": "secret"}}
WORDS = [
    *("", "1", "1", "x", "x", "First", "Second", "All;", "_Hook", "b.proj", "one", "*.props"),
    *("$(A)", "$(B)", "$(C)", "$(D)", "$(F)", "$(Home)", "$(Clock)", "$(AllDependsOn)", "$(C.Substring(2))"),
    *("@(I)", "%(M)", "$(", "${A}", "<"),
]
VALUE = re.compile(r"""(?:<\w+(?: [^>]*[^/>])?>(?=[^<\s]|</)|(?:Include|Remove| N)="|[=!]= '|Condition="')([^<"']*)""")


def place(span):
    return span.path, span.start, span.end


def state_of(build):
    """All that a load decides, and what is kept about it."""
    evaluation, index, resolver = build.project.evaluation, build.project.index, build.resolver
    lists = {name: evaluation.items.items(name) for name in ("i", "j", "projectreference")}
    return {
        "log": [(key, place(element.span), *rest) for key, element, *rest in evaluation.log],
        "outline": [
            (at, getattr(each, "path", None) or place(each.span), *rest) for at, each, *rest in evaluation.outline
        ],
        "properties": evaluation.properties,
        "private": {key for key in evaluation.properties if evaluation.reads_environment(f"$({key})")},
        "problems": [(place(each.span), each.message) for each in evaluation.problems],
        "items": {name: [(i.name, dict(i.metadata), i.doubt) for i in items] for name, items in lists.items()},
        "steps": [place(element.span) for element, *_ in evaluation.items.versions("i")],
        "hooks": (evaluation.before, evaluation.after),
        "references": [
            (place(r.span), str(r.name), r.role, r.if_missing, r.project) for r in resolver.all_references()
        ],
        "graph": [index.graph.steps(key) for key in evaluation.targets],
        "history": [(place(each.element.span), each.outcome, each.text) for each in evaluation.history("C")],
        "kept": index.origins.kept("c"),
    }


def observed(fixture, entry="a.proj"):
    workspace, path = fixture.workspace, fixture.host.absolute(entry)
    for each in fixture.texts:
        workspace.survey(each)
    analysis = workspace.analysis(path)
    found = [(place(each.span), *each[1:4], [place(r.span) for r in each.related]) for each in fixture.diagnostics()]
    hovers = [hover.hover(workspace, path, each.end()) for each in re.finditer(r"[$@]\([CI]", fixture.text(entry))]
    return {
        "builds": [state_of(each) for each in analysis.all_builds],
        "diagnostics": found,
        "plan": [(*step[:4], place(step.span)) for step in analysis.default_plan().steps],
        "hovers": [each and each.text for each in hovers[:2]],
        "links": [(place(span), linked) for span, linked in navigation.links(workspace, path)],
        "called": analysis.called_files(),
    }


def opened(files, **options):
    fixture = Fixture(files, **options)
    for path, text in fixture.texts.items():
        fixture.workspace.open(path, text)
    return fixture


def replace(fixture, name, before, old, new):
    start = fixture.text(name).index(before + old) + len(before)
    fixture.edit(fixture.host.absolute(name), start, start + len(old), new)


EDITS = st.tuples(
    st.sampled_from(["a.proj", "a.proj", "shared.props"]),
    st.integers(0, 1000),
    st.sampled_from(WORDS),
    st.booleans(),
    st.booleans(),
)


@pytest.mark.slow
# Each example loads and checks four files several times.
@settings(max_examples=settings().max_examples // 4)
@given(st.lists(EDITS, min_size=1, max_size=5))
def test_after_edits_of_values_all_is_as_after_a_fresh_read(edits):
    fixture = opened(FILES, **OPTIONS)
    observed(fixture)
    for number, (name, index, word, is_added, is_looked_at) in enumerate(edits, 1):
        values = [each.span(1) for each in VALUE.finditer(fixture.text(name))]
        start, end = values[index % len(values)]
        fixture.edit(fixture.host.absolute(name), end if is_added else start, end, word)
        # Edits that nobody asks about are taken up together.
        if is_looked_at or number == len(edits):
            assert observed(fixture) == observed(opened(dict(fixture.texts), **OPTIONS))


@pytest.mark.parametrize(
    ("name", "before", "old", "new", "is_kept"),
    [
        ("a.proj", "<A>", "1", "2", True),
        ("a.proj", "<A>", "1", "", True),
        ("a.proj", "<Given>", "1", "2", True),
        ("a.proj", "<E>1</E>", "", " ", True),
        ("a.proj", "$(AllDependsOn);", "Second", "Secnd", True),
        ("a.proj", "$(AllDependsOn);", "Second", "All", True),
        ("a.proj", "<Other>", "b.proj", "c.proj", True),
        ("a.proj", "$(C);", "x", "y", True),
        ("a.proj", '<J Include="', "Second", "Lost", True),
        ("a.proj", "<M>", "$(F)", "First", True),
        ("a.proj", "'$(C)' == '", "", "11", True),
        ("shared.props", "<S>", "1", "$(Home)", True),
        ("shared.props", "<D>", "$(S)", "", True),
        ("a.proj", "<Anchor>", "First", "Second", False),
        ("a.proj", "<E>", "1", "2", False),
        ("a.proj", "one;", "two", "three", False),
        ("a.proj", "<B>", "$(A)", "$(A.Substring(9))", False),
        ("a.proj", "$(C);", "x", "$(A.Substring(9))", False),
        ("shared.props", "<S>", "1", "x", False),
    ],
)
def test_only_an_edit_that_reaches_an_import_a_branch_a_hook_or_a_problem_loads_again(name, before, old, new, is_kept):
    fixture = opened(FILES, properties={"Given": "1"}, environment=OPTIONS["environment"])
    observed(fixture)
    analysis = fixture.workspace.analysis(fixture.path)
    replace(fixture, name, before, old, new)
    assert (fixture.workspace.analysis(fixture.path) is analysis) == is_kept
    fresh = opened(dict(fixture.texts), properties={"Given": "1"}, environment=OPTIONS["environment"])
    assert observed(fixture) == observed(fresh)


def test_edits_of_values_and_of_targets_may_alternate_unseen():
    fixture = opened(FILES, **OPTIONS)
    observed(fixture)
    replace(fixture, "shared.props", "<D>", "$(S)", "2")
    replace(fixture, "a.proj", "<Other>", "b", "c")
    replace(fixture, "a.proj", 'AfterTargets="', "$(Anchor)", "$(Other)")
    replace(fixture, "a.proj", "<Other>", "c.proj", "First")
    assert observed(fixture) == observed(opened(dict(fixture.texts), **OPTIONS))


IMPORTERS = {
    "shared.props": "<Project><PropertyGroup><Name>x</Name><Long>$(Name)</Long></PropertyGroup></Project>",
    **{f"p{n}.proj": '<Project><Import Project="shared.props" /><Target Name="A" /></Project>' for n in range(3)},
}


def test_completion_and_hover_in_a_shared_file_bring_only_its_nearest_importer_up_to_date():
    fixture = opened(IMPORTERS)
    analyses = [view.analysis for view in fixture.workspace.views(fixture.path)]
    replace(fixture, "shared.props", "<Name>", "x", "y")
    at = fixture.workspace, fixture.path, fixture.text().index("$(Name") + 2
    assert "Name" in [word.name for word in completion.complete(*at).words]
    assert "= `y`" in hover.hover(*at).text
    assert "More projects lead here" in hover.hover(*at).text
    assert [each.revision for each in analyses] == [1, 0, 0]
    assert [view.project.evaluation.value("Long") for view in fixture.workspace.views(fixture.path)] == ["y"] * 3


def test_the_diagnostics_of_a_shared_file_can_be_put_off_between_importers():
    def give_way():
        if analyses[0].revision:
            raise InterruptedError

    fixture = opened(IMPORTERS)
    analyses = [view.analysis for view in fixture.workspace.views(fixture.path)]
    replace(fixture, "shared.props", "<Long>", "$(Name)", "${Name}")
    with pytest.raises(InterruptedError), fixture.workspace.giving_way(give_way):
        diagnostics(fixture.workspace, fixture.path)
    assert [each.revision for each in analyses] == [1, 0, 0]
    assert [each.code for each in diagnostics(fixture.workspace, fixture.path)] == ["wrong-sigil"]


@pytest.mark.parametrize("name", ["a.proj", "shared.props"])
def test_a_hover_from_a_narrowed_trace_is_the_one_from_the_whole_trace(name):
    narrowed, whole = opened(FILES, **OPTIONS), opened(FILES, **OPTIONS)
    path = whole.host.absolute(name)
    narrowed.workspace.views(path)
    for view in whole.workspace.views(path):
        for build in view.builds:
            build.trace(None)
    offsets = [each.end() for each in re.finditer(r"\$\(\w|<[A-F](?=[ >])|<Folder|<Given", whole.text(name))]
    found, expected = ([hover.hover(each.workspace, path, at).text for at in offsets] for each in (narrowed, whole))
    assert found == expected
    assert "secret" not in "".join(found)
