import pytest

from targetlens.features import completion
from targetlens.features.navigation.hover import hover
from targetlens.features.navigation.markup import Page
from tests.support.fixture import Fixture, completions, hover_text


def project(inside):
    return {
        "build.xml": f"""<project>
  <target name="top" depends="me"/>
  <target name="init" description="Sets up"/>
  <target name="two words.x-y"/>
  {inside}
  <extension-point name="ready"/>
</project>"""
    }


@pytest.mark.parametrize(
    "typed",
    [
        '<target name="me" depends="init, «two wo‸rds.x»"/>',
        '<target name="me" depends="«two‸» , init"/>',
        '<target name="me" depends="init,\n   «‸»"/>',
        '<target name="me" depends="init, «two ‸»',
        '<target name="me" depends="init, «t‸»>\n    <echo/>\n  </target>',
    ],
)
def test_depends_leaves_out_itself_and_the_listed_and_puts_cycles_last(typed):
    assert completions(project(typed)) == ["two words.x-y", "ready", "top"]


def test_a_word_has_its_description_and_says_if_it_would_close_a_cycle():
    words = completion.complete(*Fixture(project('<target name="me" depends="‸"/>')).at).words
    assert (words[0].description, words[-1].detail) == ("Sets up", "would close a cycle")


def test_extension_of_offers_only_extension_points():
    assert completions(project('<target name="me" extensionOf="‸"/>')) == ["ready"]


def test_an_included_file_completes_names_without_its_prefix():
    assert completions("""
        -- build.xml
        <project><include file="lib.xml" as="lib"/><target name="outer"/></project>
        -- lib.xml
        <project><target name="a"/><target name="b" depends="‸"/></project>
        """) == ["a"]


def test_a_fragment_completes_the_targets_of_its_importer():
    assert completions("""
        -- build.xml
        <project><import file="part.xml"/><target name="init"/></project>
        -- part.xml
        <project><target name="b" depends="‸"/></project>
        """) == ["init"]


def test_a_long_list_is_narrowed_to_what_was_typed():
    many = "".join(f'<target name="t{number}"/>' for number in range(2000))
    found = completion.complete(*Fixture({"build.xml": f'<project default="t199‸">{many}</project>'}).at)
    assert [each.name for each in found.words] == ["t199", *(f"t199{digit}" for digit in range(10))]
    assert found.is_cut


def test_a_name_is_escaped_for_the_quotes_around_it():
    text = """<project default='‸'><target name="it's &amp; &quot;so&quot;"/></project>"""
    assert completion.complete(*Fixture({"build.xml": text}).at).texts == ['it&apos;s &amp; "so"']


def test_paths_complete_from_the_folder_typed_so_far():
    files = {"build.xml": '<project><import file="lib/«c‸»"/></project>', "lib/common.xml": "", "lib/more/x.xml": ""}
    assert completions(files) == ["common.xml", "more/"]


def test_attributes_that_are_written_are_not_offered_again():
    offered = completions(project('<target name="me" ‸/>'))
    assert "depends" in offered
    assert "name" not in offered


def test_hover_tells_all_about_a_target():
    text = hover_text("""
        -- build.xml
        <project default="jar">
          <import file="lib.xml"/>
          <target name="j‸ar" depends="compile, ready" unless="quick" description="Packs it"/>
          <target name="compile" if="never"/>
        </project>
        -- lib.xml
        <project><extension-point name="ready"/><target name="sign" extensionOf="ready"/>
        <target name="jar"/></project>
        """)
    assert text.splitlines() == [
        "jar (default target) in build.xml:3",
        "",
        "Packs it",
        "",
        "- unless: quick",
        "- Depends on: compile, ready",
        "- Overrides the one in lib.xml:2",
        "",
        "Order: compile (skipped) → sign → ready → jar",
    ]


def test_hover_on_a_large_graph_gives_the_order_without_a_plan():
    chain = "".join(f'<target name="t{number}" depends="t{number + 1}"/>' for number in range(99))
    text = hover_text({"build.xml": f'<project default="t‸0">{chain}<target name="t99"/></project>'})
    assert "ignoring conditions and calls:\n\n- t99\n- t98\n" in text
    assert "… 88 more …" in text
    assert text.endswith("- t1\n- t0")


def test_hover_on_a_property_shows_the_winner_and_the_losers():
    text = hover_text("""
        -- build.xml
        <project>
          <property name="out" value="first"/>
          <property name="out" value="second"/>
          <echo message="${o‸ut}"/>
        </project>
        """)
    heading, _, winner, loser = text.splitlines()
    assert heading == "out (property) = first"
    assert winner.startswith("- Set to first in build.xml:2")
    assert loser.startswith("- Assigned to second in build.xml:3: ")


def test_text_from_the_file_is_never_markdown():
    text = '<project><target name="a‸`b" description="[x](http://e) &lt;img> *y* $(z)"/></project>'
    found = hover(*Fixture({"build.xml": text}).at).text
    assert "`` a`b ``" in found
    assert r"\[x\](http\://e) \<img\> \*y\* \$(z)" in found


def test_a_line_break_cannot_end_a_code_span():
    assert Page(True).code("a\n\n# b") == "`a # b`"


@pytest.mark.parametrize(
    "typed",
    [
        '<target name="me" depends="top,\n    «‸»\n    init"/>',
        '<target name="me"><antcall target="«in‸»\n    <echo/></target>',
        '<target name="me" if="«x‸»  \r\n    <echo/></target>',
        '<import file="«b‸»\n',
    ],
)
def test_a_completion_replaces_nothing_beyond_its_line(typed):
    fixture = Fixture(project(typed))
    fixture.assert_marked([completion.complete(*fixture.at).span])
