"""Tasks that Ant refuses, beside their nearest neighbours that it takes."""

import pytest

from tests.ant.helpers import outline, plan


def macro(declarations, body=""):
    return f'<macrodef name="m">{declarations}<sequential>{body}</sequential></macrodef>'


SLOT = macro('<element name="e"/>', "<e/>")


@pytest.mark.parametrize(
    ("template", "taken", "refused", "code"),
    [
        ('<property name="p" value="1">{}</property>', " ", "2", "invalid-element"),
        ('<property prefix="x" {}="e"/>', "file", "environment", "invalid-attribute"),
        ('<available property="p" file="a" type="{}"/>', "dir", "folder", "invalid-attribute"),
        (
            '<condition property="p"><or><and/><istrue value="{}"/></or></condition>',
            "${a}",
            "${a",
            "invalid-expression",
        ),
        ("<fail {}><condition><or/></condition></fail>", "", 'if="p"', "invalid-element"),
        ('<echo if:{}="p"/>', "set", "Set", "invalid-attribute"),
        ('<antcall target="b"><{} name="p" value="1"/></antcall>', "param", "property", "invalid-element"),
        ('<ant target="b"><{} name="p" value="1"/></ant>', "property", "param", "invalid-element"),
        ('<subant target="b" {}/>', 'buildpath="."', "", "invalid-attribute"),
        ('<subant buildpath="." target="{}"><target name="b"/></subant>', "", "b", "invalid-element"),
        ('<subant target="b"><fileset dir="{}"/></subant>', ".", "gone", "missing-import"),
        ('<presetdef name="p">{}</presetdef>', "<echo/>", "", "invalid-element"),
        (macro('<attribute name="a"/><attribute name="{}"/>'), "b", "A", "invalid-element"),
        (macro("") + "<m>{}</m>", " ", "text", "invalid-element"),
        (macro('<text name="t"/>') + "<m>{}</m>", " ", "", "invalid-element"),
        (macro('<element name="e"/>', "{}") + "<m/>", "", "<e/>", "invalid-element"),
        (macro('<element name="e" implicit="yes"/>', "<e/>") + "<m>{}</m>", "<echo/>", "", "invalid-element"),
        (SLOT + "<m><e/>{}</m>", "", "<e/>", "invalid-element"),
    ],
)
def test_a_plan_stops_only_where_ant_does(template, taken, refused, code):
    def error(filling):
        return plan(f'<target name="b"/><target name="all">{template.format(filling)}</target>').error

    assert error(taken) is None
    assert error(refused).code == code


@pytest.mark.parametrize("optional", ["true", "false"])
def test_an_import_must_find_a_file(optional):
    body = f'<import optional="{optional}"><fileset dir="." includes="*.part"/></import><target name="all"/>'
    assert outline(plan(body)) == "!missing-import"
    assert outline(plan(body, files={"a.part": "<project/>"})) == "all"


@pytest.mark.parametrize(("count", "expected"), [("", "all b b"), ('retrycount="0"', "all b")])
def test_retry_repeats_what_fails(count, expected):
    body = f'<target name="b"><fail/></target><target name="all"><retry {count}><antcall target="b"/></retry></target>'
    assert outline(plan(body)) == f"{expected} !build-fails"
