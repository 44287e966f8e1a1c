"""What NAnt does that no recorded case shows, and the reasons that steps are given."""

import pytest

from tests.nant.planning import empty, load, outcome, plan

LOOP = '<foreach item="String" in="1,2" delim="," property="p">{}</foreach>'
ON = '<property name="on" value="true"/>'
DYNAMIC = '<property name="p" value="${on}" dynamic="true"/>'


def go(tasks, *others):
    return f'<target name="go">{tasks}</target>{empty(*others)}'


def test_steps_say_why_they_run():
    body = f"""{empty("init", "done")}<property name="nant.onsuccess" value="done"/>
        <target name="off" if="false"/><target name="*"/>
        <target name="inner" depends="init"/>
        <target name="go" depends="init off other"><call target="inner"/></target>"""
    assert [(step.name, step.depth, step.reason) for step in plan(body).steps] == [
        ("init", 0, "dependency of 'go'"),
        ("off", 0, "dependency of 'go'; skipped: its 'if', 'false', is false"),
        ("other", 0, "dependency of 'go', taken by the wild target '*'"),
        ("go", 0, "requested"),
        ("init", 1, "dependency of 'inner', again because the call cascades"),
        ("inner", 1, "called by 'go'"),
        ("done", 0, "named by nant.onsuccess"),
    ]


def test_a_nested_build_names_its_file_and_properties():
    body = go('<nant buildfile="sub/s.build"><properties><property name="p" value="1"/></properties></nant>')
    files = {"sub/s.build": '<project default="x"><target name="x"/></project>'}
    step = plan(body, files=files, properties={"q": "2"}).steps[1]
    assert (step.project, step.properties, step.depth) == ("/project/sub/s.build", {"p": "1", "q": "2"}, 1)
    assert step.reason == "default target, called by 'go' through <nant>"


def test_a_value_for_a_nested_build_is_expanded_in_both():
    override = '<properties><property name="p" value="${a}-$${nant.project.name}"/></properties>'
    files = {"s.build": """<project name="in" default="x"><target name="x" if="${p == '1-in'}"/></project>"""}
    assert outcome(go(f'<nant buildfile="s.build">{override}</nant>'), files=files, properties={"a": "1"}) == "go x"


@pytest.mark.parametrize(
    ("tasks", "expected"),
    [
        ("<description>${ignored}</description>", "go"),
        ("<echo>${nothing}</echo>", "go !undefined-property"),
        ("<fail>${nothing}</fail>", "go !undefined-property"),
        ("<fail/>", "go !build-fails"),
        ('<echo message="a">b</echo>', "go !invalid-element"),
        ('<copy todir="a"><fileset><include name="${nothing}"/></fileset></copy>', "go !undefined-property"),
        ('<copy todir="a"><fileset><include name="${nothing}" if="false"/></fileset></copy>', "go"),
        ('<echo message="${nothing}" failonerror="false"/>', "go !undefined-property"),
        ('<property name="p" value="${nothing}" failonerror="false"/><call target="a"/>', "go a"),
        ('<call target="a" cascade="maybe"/>', "go !invalid-attribute"),
        ('<call target=""/>', "go !invalid-attribute"),
        ('<call target="a"><property name="p" value="1"/></call>', "go !invalid-element"),
        ('<antcall target="a"/>', "go !unknown-task"),
        ('<antcall target="a" if="false"/>', "go !unknown-task"),
        ('<target name="inner"/>', "go !invalid-element"),
        ('<choose><otherwise/><when test="true"/></choose>', "go !invalid-element"),
        ("<trycatch><catch/></trycatch>", "go !invalid-element"),
        ('<foreach item="string" in="a" delim="," property="p"/>', "go !invalid-attribute"),
        ('<foreach item="String" in="a" property="p"/>', "go !invalid-attribute"),
        ('<foreach item="String" in="" property="p"><call target="a"/></foreach>', "go"),
        ('<foreach item="String" in="1,2" delim="," property="p"><do><call target="a"/></do></foreach>', "go a a"),
        ('<foreach item="String" in="1" delim="," property="p"><do if="false"><fail/></do></foreach>', "go"),
        ('<foreach item="String" in="1" delim="," property="p"><do failonerror="false"><fail/></do></foreach>', "go"),
        (LOOP.format("""<do if="${p == '1'}"/>"""), "go !undefined-property"),
        (ON + LOOP.format('<do if="${on}"><property name="on" value="false"/><call target="a"/></do>'), "go a a"),
        (LOOP.format('<do colour="red"/>'), "go !invalid-attribute"),
        (f'{ON}{DYNAMIC}{LOOP.format("")}<property name="on" value="false"/><call target="a" if="${{p}}"/>', "go a"),
        (DYNAMIC + LOOP.format(""), "go !undefined-property"),
        ('<foreach item="File" property="p"/>', "go !invalid-attribute"),
        ('<foreach item="File" property="p"><in><items/></in><echo/></foreach>', "go !invalid-element"),
        ('<choose><when test="true"/><otherwise if="true"/></choose>', "go !invalid-attribute"),
        ('<trycatch><try><call target="a"/></try><catch property="${nothing}"/></trycatch>', "go !undefined-property"),
        ('<trycatch><try><fail/></try><catch property="nant.version"/></trycatch>', "go !invalid-attribute"),
        ('<trycatch><try failonerror="false"/></trycatch>', "go !invalid-attribute"),
        ("""<echo message="${''}">text</echo>""", "go"),
        ("""<echo message="${'a'}">text</echo>""", "go !invalid-element"),
        ("""<if propertyexists="${''}"/>""", "go !invalid-attribute"),
        ('<if propertytrue="nothing"/>', "go !undefined-property"),
        ('<ifnot test="true" targetexists="absent"><call target="a"/></ifnot>', "go a"),
        (
            '<trycatch><try><fail/></try><catch property="e"/></trycatch><echo message="${e}"/>',
            "go !undefined-property",
        ),
        ('<property name="nant.onsuccess" value=""/>', "go"),
        ('<fileset id="files"><include name="*"/></fileset><call target="a"/>', "go a"),
    ],
)
def test_task(tasks, expected):
    assert outcome(go(tasks, "a")) == expected


def test_an_empty_name_stops_loading():
    assert load('<target name=""/>').load_error().code == "invalid-attribute"


def test_a_property_that_nant_cannot_name_is_refused():
    assert outcome(empty("go"), properties={"a b": "1"}) == "!invalid-attribute"


def test_the_error_marks_the_part_that_is_wrong():
    error = plan("""<target name="go" if="${'a' == 'a' and flag}"/>""").error
    assert (error.code, error.span.text) == ("undefined-property", "flag")
    error = plan('<target name="go" depends="a"/><target name="a" depends="b, go"/>' + empty("b")).error
    assert (error.span.text, error.message) == ("go", "These targets form a cycle: go → a → go.")


def test_a_path_that_only_windows_would_find_fails_elsewhere():
    body, files = '<include buildfile="Parts\\a.include"/>', {"parts/a.include": f"<project>{empty('go')}</project>"}
    assert outcome(body, files=files, system="windows") == "go"
    assert outcome(body, files=files) == "!missing-import"
