import pytest

from targetlens.features import navigation
from targetlens.features.navigation import occurrences, outline, overlays
from targetlens.features.navigation.value_hints import value_hints
from tests.support.fixture import Fixture, check_definition, check_references


@pytest.mark.parametrize(
    "use",
    [
        '<project><import file="lib.xml"/><target name="all" depends="x, in‸it"/></project>',
        '<project><import file="lib.xml"/><target name="all" depends="lib.in‸it"/></project>',
        '<project default="init‸"><import file="lib.xml"/></project>',
        '<project><include file="lib.xml" as="p"/><target name="all"><antcall target="p.‸init"/></target></project>',
        '<project><target name="all"><ant antfile="lib.xml" target="‸init"/></target></project>',
    ],
)
def test_a_name_leads_to_its_target_across_files(use):
    check_definition({"build.xml": use, "lib.xml": '<project name="lib"><target name="«init»"/></project>'})


def test_an_import_leads_to_its_file():
    check_definition({"build.xml": '<project><import file="li‸b.xml"/></project>', "lib.xml": "«»<project/>"})


def test_a_fragment_leads_to_the_target_of_each_importer():
    check_definition("""
        -- part.xml
        <project><target name="part" depends="in‸it"/></project>
        -- a/build.xml
        <project><import file="../part.xml"/><target name="«init»"/></project>
        -- b/build.xml
        <project><import file="../part.xml"/><target name="«init»"/></project>
        """)


def test_a_property_leads_to_the_assignment_that_won_in_a_properties_file():
    check_definition("""
        -- build.xml
        <project><property file="a.properties"/><property name="out" value="x"/><echo message="${o‸ut}"/></project>
        -- a.properties
        «out» = y
        """)


def test_references_stay_within_projects_that_share_a_file():
    check_references("""
        -- a/build.xml
        <project default="«init»"><import file="../part.xml"/><target name="«in‸it»"/></project>
        -- part.xml
        <project><target name="part" depends="«init»"/></project>
        -- b/build.xml
        <project><import file="../part.xml"/><target name="«init»"/></project>
        -- caller/build.xml
        <project><target name="init"><ant dir="../a" target="«init»"/></target></project>
        -- stranger/build.xml
        <project default="init"><target name="init"/></project>
        """)


def test_sharing_a_file_that_lacks_the_name_ties_nothing_together():
    check_references("""
        -- a/build.xml
        <project><import file="../part.xml"/><target name="«in‸it»"/></project>
        -- part.xml
        <project><target name="part"/></project>
        -- b/build.xml
        <project><import file="../part.xml"/><target name="init"/></project>
        """)


def test_references_are_found_among_very_many_importers():
    files = {f"p{n:03}/build.xml": '<project><import file="../part.xml"/></project>' for n in range(60)}
    files["part.xml"] = '<project><target name="«pa‸rt-one»"/></project>'
    files["p999/build.xml"] = '<project default="«part-one»"><import file="../part.xml"/></project>'
    check_references(files)


def test_references_of_a_property():
    check_references("""
        -- a.properties
        «o‸ut»=y
        -- build.xml
        <project><property file="a.properties"/><target name="a" if="«out»"><echo>${«out»}</echo></target></project>
        -- other/build.xml
        <project><property name="out" value="z"/></project>
        """)


def test_highlights_keep_to_the_file_and_tell_the_definition():
    fixture = Fixture("""
        -- build.xml
        <project><import file="lib.xml"/><target name="«a»"/><target name="b" depends="«a‸»"/></project>
        -- lib.xml
        <project><target name="c" depends="a"/></project>
        """)
    found = occurrences.highlights(*fixture.at)
    fixture.assert_marked(each.span for each in found)
    assert [each.is_definition for each in found] == [True, False]


@pytest.mark.parametrize(
    "files",
    [
        {
            "build.xml": '<project><extension-point name="p‸"/><target name="«a»" extensionOf="p"/>'
            '<target name="b" depends="p"/></project>'
        },
        {
            "a.proj": '<Project><Target Name="P‸"/><Target Name="«A»" BeforeTargets="p"/>'
            '<Target Name="«B»" AfterTargets="P"/></Project>'
        },
    ],
)
def test_implementations_are_extenders_and_hooks(files):
    fixture = Fixture(files)
    fixture.assert_marked(navigation.implementations(*fixture.at))


def test_call_hierarchy_in_both_directions():
    fixture = Fixture("""
        -- a.proj
        <Project>
          <Target Name="Mid‸dle" DependsOnTargets="Low" AfterTargets="Anchor"><CallTarget Targets="Called"/></Target>
          <Target Name="Top" DependsOnTargets="Middle"/><Target Name="Hook" BeforeTargets="Middle"/>
          <Target Name="Low"/><Target Name="Called"/><Target Name="Anchor"/>
        </Project>
        """)
    assert [each.other.target.name for each in navigation.incoming_calls(*fixture.at)] == ["Top", "Anchor"]
    assert [each.other.target.name for each in navigation.outgoing_calls(*fixture.at)] == ["Low", "Called", "Hook"]


OVERLAID = """
    -- build.xml
    <project default="all">
      <import file="lib.xml"/>
      <property name="out" value="dist"/>
      <target name="all" depends="-init, part" description="Everything"><echo message="${out} ${unset}"/></target>
      <target name="-init"/>
    </project>
    -- lib.xml
    <project><target name="part" depends="-init"/></project>
    """


def test_outline_and_links():
    fixture = Fixture(OVERLAID)
    found = outline.outline(fixture.workspace, fixture.path)
    assert [each[:3] for each in found] == [
        ("out", "property", ""),
        ("all", "target", "Everything"),
        ("-init", "target", ""),
    ]
    assert [(span.text, path) for span, path in navigation.links(fixture.workspace, fixture.path)] == [
        ("lib.xml", "/project/lib.xml")
    ]


def test_symbol_search_puts_closer_matches_first():
    found = [outline.Landmark(name, "target", "", (0, 0), (0, 0)) for name in ("j.a.r", "unjar", "jars", "JAR", "zip")]
    assert [each.name for each in outline.search(found, "jar")] == ["JAR", "jars", "unjar", "j.a.r"]


def test_actions_mark_the_default_count_uses_and_go_through_the_importer():
    fixture = Fixture(OVERLAID)
    found = [each for path in fixture.texts for each in overlays.actions(fixture.workspace, path)]
    assert [(each.name, each.is_default, each.can_start, each.uses) for each in found] == [
        ("all", True, True, 1),
        ("-init", False, False, 2),
        ("part", False, True, 1),
    ]
    assert {each.entry for each in found} == {"/project/build.xml"}


def test_inlay_hints_and_tokens():
    fixture = Fixture(OVERLAID)
    whole = fixture.workspace, fixture.path, 0, len(fixture.text())
    assert [(each.span.text, each.text) for each in value_hints(*whole)] == [
        ('message="${out} ${unset}"', "= dist ${unset}")
    ]
    steps = {each.span.block.element.get("name"): each.text for each in overlays.step_hints(*whole)}
    assert steps == {"-init": "step 1", "all": "step 3"}
    tokens = overlays.tokens(fixture.workspace, fixture.path)
    assert [each.span.text for each in tokens] == ["all", "out", "all", "-init", "part", "out", "unset", "-init"]


def test_a_step_has_the_number_that_the_plan_gives_it():
    text = '<project default="b"><target name="a" if="unset"/><target name="b" depends="a"/></project>'
    fixture = Fixture({"build.xml": text})
    assert [each.text for each in overlays.step_hints(fixture.workspace, fixture.path, 0, len(text))] == ["step 2"]


def test_a_value_from_the_environment_is_not_drawn_into_the_text():
    fixture = Fixture(
        {
            "a.proj": "<Project><PropertyGroup><B>$(TOKEN)!</B></PropertyGroup>"
            '<Target Name="A"><Message Text="$(B)$(TOKEN)"/></Target></Project>'
        },
        environment={"TOKEN": "secret"},
    )
    assert value_hints(fixture.workspace, fixture.path, 0, 999) == []
