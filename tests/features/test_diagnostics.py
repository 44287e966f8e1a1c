import pytest

from targetlens import limits
from targetlens.features.diagnostics import diagnostics
from targetlens.model import Severity
from tests.support.fixture import Fixture, check_diagnostics


def test_every_missing_name_is_reported_with_the_nearest():
    found = check_diagnostics(
        """
        -- build.xml
        <project default="«al»">
          <target name="compile"/>
          <target name="all" depends="«compiel»,
                                      «zzz»"/>
        </project>
        """,
        *["error missing-target"] * 3,
    )
    assert [each.message.partition(". ")[2] for each in found][1:] == ["Did you mean 'compile'?", ""]


def test_a_cycle_is_spelled_with_each_edge_as_related_information():
    (found,) = check_diagnostics(
        """
        -- build.xml
        <project>
          <target name="a" depends="b"/><target name="b" depends="c"/><target name="c" depends="«a»"/>
        </project>
        """,
        "error cycle",
    )
    assert "a → b → c → a" in found.message
    assert [(each.span.text, each.message) for each in found.related] == [
        ("b", "'a' depends on 'b'"),
        ("c", "'b' depends on 'c'"),
        ("a", "'c' depends on 'a'"),
    ]


def test_separate_cycles_are_all_reported_and_one_across_files_shows_in_each():
    check_diagnostics(
        """
        -- build.xml
        <project>
          <import file="lib.xml"/>
          <target name="self" depends="«self»"/>
          <target name="a" depends="«b»"/>
        </project>
        -- lib.xml
        <project><target name="b" depends="«a»"/></project>
        """,
        *["error cycle"] * 3,
    )


def test_a_call_back_into_what_depends_on_the_caller_is_a_cycle_but_mutual_calls_are_not():
    check_diagnostics(
        """
        -- build.xml
        <project>
          <target name="a"><antcall target="«b»"/></target><target name="b" depends="a"/>
          <target name="x" if="p"><antcall target="y"/></target>
          <target name="y" unless="p"><antcall target="x"/></target>
        </project>
        """,
        "error cycle",
    )


def test_extension_point_problems():
    check_diagnostics(
        """
        -- build.xml
        <project>
          <target name="plain"/><extension-point name="point"/>
          <target name="a" extensionOf="point, «plain», «piont»"/>
          <target name="b" extensionOf="absent" onMissingExtensionPoint="ignore"/>
        </project>
        """,
        "error not-an-extension-point",
        "error missing-extension-point",
    )


def test_a_name_in_another_project_is_looked_up_there():
    check_diagnostics(
        """
        -- build.xml
        <project><target name="a"><ant dir="sub" target="there"/><ant dir="sub" target="«a»"/></target></project>
        -- sub/build.xml
        <project><target name="there"/></project>
        """,
        "error missing-target",
    )


def test_a_fragment_is_read_through_its_importer():
    check_diagnostics("""
        -- build.xml
        <project default="part"><import file="part.xml"/><target name="init"/></project>
        -- part.xml
        <project><target name="part" depends="init"/></project>
        """)


def test_an_imported_file_with_a_default_is_a_fragment_if_it_needs_its_importer():
    check_diagnostics("""
        -- build.xml
        <project><import file="common/build.xml"/><target name="init"/></project>
        -- common/build.xml
        <project default="part"><target name="part" depends="init"/></project>
        """)


def test_a_problem_that_holds_for_some_importers_names_them():
    _, found = check_diagnostics(
        """
        -- one/build.xml
        <project><import file="../part.xml"/><target name="init"/></project>
        -- two/build.xml
        <project><import file="«../part.xml»"/></project>
        -- part.xml
        <project><target name="part" depends="«init»"/></project>
        """,
        "error missing-target",
        "error missing-target",
    )
    assert found.message.endswith("Only when read through two/build.xml.")


def test_a_fragment_that_nobody_imports_gets_hints_unless_no_importer_could_help():
    check_diagnostics(
        """
        -- part.xml
        <project><target name="-part" depends="«init»" «depend»="x"/></project>
        """,
        "hint missing-target",
        "error invalid-attribute",
    )


def test_an_import_that_stops_the_load_shows_on_the_importer():
    found = check_diagnostics(
        """
        -- build.xml
        <project><import file="«lib.xml»"/></project>
        -- lib.xml
        <project><«target» name="a"></project>
        """,
        *["error xml-syntax"] * 2,
    )
    assert "lib.xml, line 1" in found[0].message


def test_an_internal_target_that_nothing_reaches_is_a_hint():
    check_diagnostics(
        """
        -- build.xml
        <project>
          <target name="all" depends="-used"><ant dir="sub" target="-called"/></target>
          <target name="-used"/><target name="«-dead»" depends="-through-dead"/><target name="«-through-dead»"/>
        </project>
        -- sub/build.xml
        <project><target name="-called"/></project>
        """,
        *["hint unreachable-target"] * 2,
    )


def test_a_computed_call_could_reach_any_internal_target():
    check_diagnostics("""
        -- build.xml
        <project><target name="all"><antcall target="-${step}"/></target><target name="-one"/></project>
        """)


def test_a_comment_suppresses_a_code_for_one_element():
    check_diagnostics(
        """
        -- build.xml
        <!-- targetlens-ignore: missing-target -->
        <project default="gone">
          <!-- targetlens-ignore: cycle, missing-target (comes with the release scripts) -->
          <target name="a" depends="gone"><antcall target="gone"/></target>
          <target name="b" depends="«gone»"/>
          <!-- targetlens-ignore: «cycle» -->
          <target name="c" depends="«gone»"/>
        </project>
        """,
        *("error missing-target", "hint unused-suppression", "error missing-target"),
    )


def test_the_configuration_sets_severities_properties_and_entries():
    check_diagnostics(
        """
        -- targetlens.toml
        entries = ["release.xml"]
        [properties]
        lib.dir = "libs"
        [severity]
        missing-target = "warning"
        cycle = "off"
        -- release.xml
        <project><import file="${lib.dir}/lib.xml"/><target name="a" depends="a, lib, «gone»"/></project>
        -- libs/lib.xml
        <project><target name="lib"/></project>
        """,
        "warning missing-target",
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "pom.xml",
            '<project xmlns="http://maven.apache.org/POM/4.0.0"><modelVersion>4</modelVersion><oops></project>',
        ),
        ("pom.xml", "<project><modelVersion>4.0.0</modelVersion><artifactId>a</artifactId></project>"),
        ("build.xml", '<project default="x"><target name="a"><phingcall target="gone"/></target></project>'),
        ("project.xml", '<project xmlns="http://www.netbeans.org/ns/project/1"><type>x</type></project>'),
        ("meson.build", "project('a', 'c')\nif a < 3\nendif\n"),
        ("data.xml", "<data><unclosed></data>"),
    ],
)
def test_other_files_are_passed_over_in_silence(name, text):
    fixture = Fixture({name: text})
    assert fixture.workspace.views(fixture.path) == []
    assert diagnostics(fixture.workspace, fixture.path) == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("build.xml", '<target name="t{0}" depends="t{1}"/>'),
        ("a.build", '<target name="t{0}" depends="t{1}"/>'),
        ("a.proj", '<Target Name="t{0}" DependsOnTargets="t{1}"/>'),
    ],
)
def test_a_chain_of_ten_thousand_targets_and_its_closing_just_work(name, target):
    root = "Project" if name.endswith("proj") else "project"
    chain = "\n".join(target.format(number, number + 1) for number in range(10_000))
    fixture = Fixture({name: f"<{root}>{chain}{target.format(10_000, 0)}</{root}>"})
    (found,) = fixture.diagnostics()
    assert (found.code, len(found.related)) == ("cycle", 10_001)
    fixture.edit(fixture.path, found.span.start, found.span.end, "")
    assert fixture.diagnostics() == []
    assert len(fixture.project().plan(["t0"]).steps) == 10_001


def test_an_entry_shows_that_an_import_has_a_missing_target():
    shown, _ = check_diagnostics(
        """
        -- a.proj
        <Project><Import Project="«b.targets»"/></Project>
        -- b.targets
        <Project><Target Name="B" DependsOnTargets="«Gone»"/></Project>
        """,
        "error missing-target",
        "error missing-target",
    )
    assert shown.message.startswith("There is an error in b.targets, line 1")


def test_nothing_is_called_unreachable_while_some_importers_are_unread():
    importer = '<project default="a"><import file="../lib.xml"/><target name="a" depends="{}"/></project>'
    count = limits.IMPORTERS_WHILE_TYPING + 1
    files = {f"m{each:02}/build.xml": importer.format("-helper" * (each == count)) for each in range(count + 1)}
    check_diagnostics({"lib.xml": '<project><target name="-helper"/></project>', **files})


def test_an_undefined_entity_is_marked_whole():
    check_diagnostics({"build.xml": "<project><echo>a«&nbsp;»b</echo></project>"}, "error xml-syntax")


@pytest.mark.parametrize(
    ("name", "call", "guard"),
    [("build.xml", "antcall", 'unless="stop"'), ("a.build", "call", """unless="${property::exists('stop')}" """)],
)
def test_calls_that_nothing_ends_are_a_cycle(monkeypatch, name, call, guard):
    monkeypatch.setattr(limits, "CALLS", 1500)
    text = f"""<project><target name="a"><{call} target="b"/></target>
        <target name="b" %s><property name="stop" value="true"/><{call} target="a"/></target></project>"""
    (found,) = [each for each in Fixture({name: text % ""}).diagnostics() if each.code == "cycle"]
    assert found.severity is Severity.WARNING
    assert "a → b → a" in found.message
    assert "cycle" not in [each.code for each in Fixture({name: text % guard}).diagnostics()]
