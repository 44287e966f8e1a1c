import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.features import completion, navigation
from targetlens.features.navigation import hover
from targetlens.features.rename import RenameError
from targetlens.model import GIVEN, Kind
from tests.support.fixture import Fixture, check_definition, check_references, completions, hover_text, renamed

TARGETS = '<target name="init"/><target name="pack"/>'


def project(body):
    return {"default.build": f"<project>{body}</project>"}


def test_every_use_of_a_target_is_a_reference():
    check_references("""
        -- default.build
        <project default="«init»">
          <property name="nant.onsuccess" value="«init»"/>
          <include buildfile="a.include"/>
          <target name="«in‸it»"/>
          <target name="a" depends="b «init»,b" if="${target::has-executed('«init»')}">
            <if targetexists="«init»"><call target="«init»"/></if>
            <nant buildfile="default.build" target="b «init»"/>
          </target>
        </project>
        -- a.include
        <project><target name="b"><echo>${target::exists('«init»')}</echo></target></project>
    """)


def test_every_use_of_a_property_is_a_reference():
    check_references(
        project("""<property name="«p»" value="1"/>
        <target name="a" if="${property::exists('«p»') and «‸p» &lt; 'p'}">
          <exec program="$${p}" resultproperty="«p»"/><regex pattern="(?'«p»'.)" input="${«p»}"/>
          <foreach item="Line" in="a" delim="," property="q,«p»"><mytask any="${«p»}"/></foreach>
          <if propertytrue="«p»"><fail>${«p»}</fail></if>
        </target>""")
    )


def test_definitions():
    check_definition(project('<target name="a" depends="ot‸her"/><target name="«*»"/>'))
    check_definition(project('<property name="t" value="a"/><target name="«a»"/><call target="‸${t}"/>'))
    check_definition(project('<property name="p" value="1"/><property name="«p»" value="2"/><echo>${‸p}</echo>'))
    check_definition(project('<target name="a"><property name="«p»" value="2"/><echo>${‸p}</echo></target>'))
    check_definition("""
        -- default.build
        <project basedir="sub"><target name="a"><nant buildfile="s.build" target="x ‸y"/></target></project>
        -- sub/s.build
        <project><target name="x"/><target name="«y»"/></project>
    """)


SCRIPT = """<script language="C#" prefix="my"><code><![CDATA[
    [Function("«twice»")] public static string Twice(string a) { return a + a; }]]></code></script>"""


def test_a_function_of_a_script():
    check_definition(project(SCRIPT + "<echo>${my::tw‸ice('a')}</echo>"))
    check_references(project(SCRIPT + "<echo>${«my::tw‸ice»('a')}</echo>"))
    assert "my::twice" in completions(project(SCRIPT.replace("«twice»", "twice") + "<echo>${my::‸}</echo>"))


def test_the_id_of_a_data_type():
    body = '<fileset id="{}"/><target name="a"><msi id="other"/><copy><fileset refid="{}"/></copy></target>'
    check_definition(project(body.format("«files»", "fi‸les")))
    check_references(project(body.format("«fi‸les»", "«files»")))
    assert completions(project(body.format("files", "‸"))) == ["files"]


def test_links():
    fixture = Fixture("""
        -- default.build
        <project><include buildfile="«sub/a.include»"/><include buildfile="«b.include»" if="false"/>
          <target name="a"><nant buildfile="«sub/s.build»"/><nant buildfile="absent.build"/></target></project>
        -- sub/a.include
        <project/>
        -- b.include
        <project/>
        -- sub/s.build
        <project/>
    """)
    fixture.assert_marked(span for span, _ in navigation.links(fixture.workspace, fixture.path))


def test_a_property_shows_the_winner_and_why_the_others_lost():
    body = """<property name="p" value="a"/><property name="p" value="b"/>
        <property name="p" value="c" overwrite="false"/><property name="p" value="d" if="false"/>
        <target name="t"><property name="p" value="e"/></target>"""
    symbol = Fixture(project(body)).project().editor.symbol(Kind.PROPERTY, "p")
    assert symbol.value == "b"
    assert [each.value for each in symbol.assignments if each.has_won] == ["b"]
    assert hover_text(project(body + "<echo>${‸p}</echo>")).splitlines()[2:] == [
        "- Set to b in default.build:1",
        "- Set to a in default.build:1: a later assignment replaces it",
        "- Assigned to c in default.build:2: ignored: it is already set, and overwrite is false",
        "- Assigned in default.build:2: skipped: its 'if' is false",
        "- Assigned in default.build:3: when 't' runs",
    ]
    symbol = Fixture(project(body), {"p": "z"}).project().editor.symbol(Kind.PROPERTY, "p")
    assert (symbol.value, symbol.origin) == ("z", GIVEN)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("<echo>${string::sub‸string('a', 0, 1)}</echo>", "string::substring(string text, int start, int length)"),
        ('<property name="d" value="${b}" dynamic="true"/><property name="b" value="late"/><echo>${‸d}</echo>', "late"),
        ("<echo>${nant.project.base‸dir}</echo>", "/project"),
        ("<mk‸dir dir='a'/>", "Makes a folder"),
        ('<target name="a"><call target="b" casc‸ade="false"/></target>', "do not run again"),
        ('<target name="a" depends="ot‸her"/><target name="*"/>', "wild target"),
        ('<target name="‸a" unless="${true}" description="For ${1 + 1}"/>', "For 2"),
    ],
)
def test_hover(body, words):
    assert words in hover_text(project(body))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<target name="a" depends="init «p‸»"/>', ["pack"]),
        ('<target name="a" depends="pack,«‸»', ["init"]),
        ('<target name="a"><call target="«in‸it»"/></target>', ["init", "pack"]),
        ('<property name="nant.onfailure" value="«‸»"/>', ["init", "pack"]),
        ("""<echo if="${target::exists('«pa‸»')}"/>""", ["init", "pack"]),
        ("""<echo if="${target::exists('«‸»"/>""", ["init", "pack"]),
        ('<foreach item="«‸»"/>', ["File", "Folder", "String", "Line"]),
        ('<echo append="«‸»"/>', ["true", "false"]),
        ("<choose><«‸»</choose>", ["when", "otherwise"]),
        ("""<echo message="${'‸'}"/>""", []),
        ('<echo message="${1}‸"/>', []),
        ('<echo message="$${‸"/>', []),
    ],
)
def test_exact_completions(body, expected):
    assert completions(project(TARGETS + body)) == expected


@pytest.mark.parametrize(
    ("body", "offered", "left_out"),
    [
        ('<echo message="a ${«‸out.d»}"/>', {"out.dir", "later", "nant.version", "file::exists", "not"}, set()),
        ('<echo message="${not «‸»', {"out.dir"}, set()),
        ('<echo message="${1 + «string::‸»}"/>', {"string::trim"}, {"out.dir"}),
        ("""<echo>${property::exists('«o‸»')}</echo>""", {"out.dir"}, {"file::exists"}),
        ("<«ta‸»", {"target", "include", "fileset"}, {"when"}),
        ('<target name="a"><«‸»</target>', {"call", "csc"}, {"target", "include"}),
        ("<copy><fileset><«‸»</fileset></copy>", {"include", "exclude"}, {"call"}),
        ('<call target="a" «‸»/>', {"cascade", "if"}, {"target"}),
    ],
)
def test_completions(body, offered, left_out):
    known = '<property name="out.dir" value=""/><target name="t"><property name="later" value=""/></target>'
    found = set(completions(project(known + body)))
    assert offered <= found
    assert not left_out & found


def test_completion_in_other_files():
    files = {"sub/s.build": '<project><target name="x"/><target name="y"/></project>'}
    assert completions({**project('<include buildfile="sub/«‸»"/>'), **files}) == ["s.build"]
    call = '<target name="a"><nant buildfile="sub/s.build" target="x «‸»"/></target>'
    assert completions({**project(call), **files}) == ["y"]


def test_a_new_target_has_a_snippet():
    words = completion.complete(*Fixture(project("<‸")).at).words
    assert next(word.snippet for word in words if word.name == "target").endswith("</target>")


@pytest.mark.parametrize(
    ("text", "name", "active"),
    [
        ("${string::substring(‸)}", "string::substring", 0),
        ("${string::substring('a,b', ‸", "string::substring", 1),
        ("${string::substring('a', int::parse('‸'), 1)}", "int::parse", 0),
        ("${string::substring('a', int::parse('1'),‸ 1)}", "string::substring", 2),
        ("${if(true, 1, ‸}", "if", 2),
    ],
)
def test_signature(text, name, active):
    found = completion.signature(*Fixture(project(f'<echo message="{text}"/>')).at)
    assert (found.label.partition("(")[0], found.active) == (name, active)


def test_no_signature_outside_the_parentheses():
    assert completion.signature(*Fixture(project("<echo>${int::parse('1')‸}</echo>")).at) is None


@pytest.mark.parametrize(
    ("body", "name"),
    [
        ('<target name="‸a"/>', "b c"),
        ('<target name="‸a"/>', "*"),
        ('<property name="‸a" value=""/>', "b."),
        ('<property name="‸a" value=""/>', "true"),
        ('<property name="‸a" value=""/>', "1st"),
        ('<property name="‸nant.onsuccess" value=""/>', "b"),
    ],
)
def test_refused_rename(body, name):
    with pytest.raises(RenameError):
        renamed(project(body), name)


BUILD = """<project default="b">
  <property name="p" value="1"/>
  <target name="a" description="First"><echo message="${p}"/><property name="q" value="true"/></target>
  <target name="b" depends="a" if="${q}">
    <call target="c"/><echo>${string::trim(p)}</echo>
  </target>
  <target name="c" depends="a">
    <if test="${target::exists('b')}"><nant buildfile="default.build" target="a"/></if>
  </target>
</project>"""


@pytest.mark.parametrize(
    ("before", "typed", "is_taken_up"),
    [
        ('${p}"', "text ", True),
        ('a" if', "c, ", True),
        ("First", "The ", True),
        ('q" value', "x", False),
        ('a" description', "x", False),
        ('1"/>', "2", False),
    ],
)
def test_only_an_edit_of_what_is_declared_loads_again(before, typed, is_taken_up):
    fixture = Fixture({"default.build": BUILD})
    fixture.edit(fixture.path, 0, 0, "")
    analysis = fixture.workspace.analysis(fixture.path)
    fixture.edit(fixture.path, BUILD.index(before), BUILD.index(before), typed)
    assert (fixture.workspace.analysis(fixture.path) is analysis) is is_taken_up


def observed(fixture):
    problems = [(each.span.start, each.span.end, each.severity, each.message) for each in fixture.diagnostics()]
    analysis = fixture.workspace.analysis(fixture.path)
    if analysis is None:
        return problems
    found = analysis.project
    references = [(str(each.name), each.span.start) for each in analysis.resolver.all_references()]
    symbol = found.editor.symbol(Kind.PROPERTY, "q")
    places = symbol and [each.span.start for each in symbol.assignments]
    return problems, references, places, [found.description(each) for each in found.targets.values()]


INSERTED = ["", "a", "b", " ", ",", "${", "}", '"', '<call target="b"/>', '<property name="p" value="2"/>']


@pytest.mark.slow
@given(st.lists(st.tuples(st.integers(0, len(BUILD)), st.integers(0, 2), st.sampled_from(INSERTED)), max_size=4))
def test_edits_give_what_a_fresh_read_does(edits):
    fixture = Fixture({"default.build": BUILD})
    for start, length, text in edits:
        observed(fixture)
        size = len(fixture.text())
        fixture.edit(fixture.path, min(start, size), min(start + length, size), text)
    assert observed(fixture) == observed(Fixture({"default.build": fixture.text()}))


def test_a_file_is_usable_at_every_length():
    for length in range(len("<project "), len(BUILD)):
        fixture = Fixture({"default.build": BUILD[:length] + "‸"})
        assert "xml-syntax" in [each.code for each in fixture.diagnostics()]
        found = completion.complete(*fixture.at)
        assert found is None or found.span.start <= length <= found.span.end
        completion.signature(*fixture.at)
        hover.hover(*fixture.at)
