"""References in MSBuild read the files of projects without loading them, and find all that loading would."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.features.navigation.names import NameSearch
from targetlens.features.navigation.occurrences import references
from targetlens.features.navigation.subject import subjects_at
from tests.support.fixture import Fixture

NAMES = [*(f"p{number}.proj" for number in range(5)), "a.props", "b.props"]
PARTS = [
    "<PropertyGroup><Other>$(Root)</Other></PropertyGroup>",
    "<PropertyGroup><ROOT>$(root.Trim())</ROOT></PropertyGroup>",
    '<ItemGroup><Root Include="$(R&#111;ot)" /></ItemGroup>',
    '<Import Project="a.props" />',
    """<Import Project="b.props" Condition="'$(Off)' != ''" />""",
    *(f'<Target Name="T"><MSBuild Projects="{name}" Properties="Root=1" /></Target>' for name in NAMES[:3]),
    *(f'<Target Name="U"><MSBuild Projects="{name}" /></Target>' for name in NAMES[2:4]),
    '<ItemGroup><ProjectReference Include="p4.proj"><Properties>Root=2</Properties></ProjectReference></ItemGroup>',
]
TEXTS = st.lists(st.sampled_from(PARTS), max_size=3).map(lambda parts: f"<Project>{''.join(parts)}</Project>")
START = '<Project><PropertyGroup><Ro‸ot /></PropertyGroup><Import Project="a.props" /></Project>'


@pytest.mark.slow
@given(st.fixed_dictionaries(dict.fromkeys(NAMES, TEXTS)), st.sampled_from(NAMES), TEXTS, st.integers(0, 2))
def test_they_are_those_that_loading_finds_even_if_a_file_has_changed_since_the_scan(files, changed, text, how):
    skimmed, loaded = (Fixture({"start.proj": START, **files}) for _ in range(2))
    for each in (skimmed, loaded):
        if how == 1:
            each.workspace.open(each.host.absolute(changed), text)
        elif how == 2:
            each.host.write(each.host.absolute(changed), text, modified=2.0)
    expected = NameSearch(loaded.workspace, subjects_at(*loaded.at)).found
    assert {(each.span.path, each.span.start, each.is_definition) for each in references(*skimmed.at)} == {
        (each.span.path, each.span.start, each.is_definition) for _, each in expected
    }


def test_importers_that_only_use_a_property_are_not_loaded():
    importer = '<Project><Import Project="a.props" /><PropertyGroup><A>$(«Root»)</A></PropertyGroup></Project>'
    files = {f"p{number}.proj": importer for number in range(20)}
    files["a.props"] = "<Project><PropertyGroup><«Root» /></PropertyGroup></Project>"
    fixture = Fixture(files | {"p0.proj": importer.replace("Root", "Ro‸ot")})
    fixture.assert_marked(each.span for each in references(*fixture.at))
    assert len(fixture.workspace.loaded()) == 1
