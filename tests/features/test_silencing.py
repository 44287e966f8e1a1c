"""Suppression comments that name no code, and `[severity]` in fragments."""

import pytest

from tests.support.fixture import Fixture, check_diagnostics, fixed


@pytest.mark.parametrize("name", ["build.xml", "orphan.ant"])
@pytest.mark.parametrize(
    ("codes", "advice"),
    [
        ("«mising-target»", "'missing-target'"),
        ("cycle,\r\n«Missing_Target»", "'missing-target'"),
        ("«unreachable»", "'unreachable-target'"),
        ("cycle, «cycles» are fine here", "'cycle'"),
        ("«MSB4057»", "shown with the problem"),
    ],
)
def test_a_code_that_does_not_exist(name, codes, advice):
    text = f'<project><!-- targetlens-ignore: {codes} --><target name="a"/></project>'
    assert advice in check_diagnostics(f"-- {name}\n{text}", "warning unknown-code")[0].message


@pytest.mark.parametrize(
    "body",
    [
        "<!-- targetlens-ignore: cycle, since it is never met -->",
        "<!-- targetlens-ignore: cycle because of X -->",
        "<!-- see targetlens-ignore: anything -->",
        "<echo><![CDATA[<!-- targetlens-ignore: sample -->]]></echo>",
    ],
)
def test_other_words_are_not_taken_for_codes(body):
    found = Fixture(f'-- build.xml\n<project>{body}<target name="a"/></project>').diagnostics()
    assert {each.code for each in found} <= {"unused-suppression"}


def test_the_fix_makes_the_comment_work():
    text = '<Project><!-- targetlens-ignore: missing-t‸arge --><Target Name="A" DependsOnTargets="B" /></Project>'
    assert fixed(f"-- a.proj\n{text}", "Change to 'missing-target'").diagnostics() == []


@pytest.mark.parametrize("severity", ["error", "warning", "information"])
def test_a_configured_severity_holds_in_a_fragment_that_nothing_imports(severity):
    check_diagnostics(
        f"""
        -- targetlens.toml
        [severity]
        missing-target = "{severity}"
        cycle = "{severity}"
        -- lonely.targets
        <Project><Target Name="A" DependsOnTargets="«Gone»" /><Target Name="B" DependsOnTargets="«B»" /></Project>
        """,
        f"{severity} missing-target",
        f"{severity} cycle",
    )
