import pytest

from targetlens.features.diagnostics import diagnostics
from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace
from tests.nant.planning import ON_CI, empty, load, outcome, plan
from tests.support.fixture import Fixture

LONG = 10_000


def numbered(pattern, count):
    return "".join(pattern.format(n=n, next=n + 1) for n in range(count))


@pytest.mark.slow
@pytest.mark.parametrize(
    "link", ['<target name="t{n}" depends="t{next}"/>', '<target name="t{n}"><call target="t{next}"/></target>']
)
def test_a_long_chain_of_targets(link):
    fixture = Fixture({"default.build": f"<project>{numbered(link, LONG)}{empty(f't{LONG}')}</project>"})
    found = fixture.project().plan(["t0"])
    assert (len(found.steps), found.error, fixture.diagnostics()) == (LONG + 1, None, [])


def test_a_long_chain_of_includes():
    files = {f"{n}.include": f'<project><include buildfile="{n + 1}.include"/></project>' for n in range(1500)}
    files["1500.include"] = f"<project>{empty('go')}</project>"
    assert outcome('<include buildfile="0.include"/>', files=files) == "go"


def test_a_long_flat_expression():
    assert outcome(f'<target name="go" if="${{{" + ".join(["1"] * LONG)} == {LONG}}}"/>') == "go"


def test_deeply_nested_loops_of_unknown_length():
    loops = numbered('<foreach item="File" in="." property="p{n}">', 30) + '<call target="a"/>' + "</foreach>" * 30
    assert outcome(f'<target name="go">{loops}</target>{empty("a")}') == "go a?"


DYNAMIC_BOMB = numbered('<property name="p{n}" value="${{p{next}}}${{p{next}}}" dynamic="true"/>', 35)
DEEP_DYNAMIC = numbered("""<property name="p{n}" value="${{property::get-value('p{next}')}}" dynamic="true"/>""", 500)
HOSTILE = {
    "doubling property": '<property name="p" value="ha"/>' + '<property name="p" value="${p}${p}"/>' * 64,
    "doubling dynamic property": DYNAMIC_BOMB + '<property name="p35" value=""/><echo message="${p0}"/>',
    "deep dynamic property": DEEP_DYNAMIC + '<echo message="${p0}"/>',
    "huge padding": """<echo message="${string::pad-left('', 2000000000, 'x')}"/>""",
    "many large values": numbered("""<property name="p{n}" value="${{string::pad-left('', 4000000, 'x')}}"/>""", 200),
    "deep parentheses": f'<echo message="${{{"(" * 5000}1{")" * 5000}}}"/>',
    "deep operators": f'<echo message="${{{"true and false or 1 == 1 + 1 * -(" * 5000}}}"/>',
    "doubling calls": numbered('<target name="t{n}"><call target="t{next}"/><call target="t{next}"/></target>', 60)
    + empty("t60")
    + '<call target="t0"/>',
    "endless calls": '<target name="a"><call target="b"/></target><target name="b"><call target="a"/></target>'
    '<call target="a" failonerror="false"/>',
    "endless nested builds": '<nant buildfile="default.build"/>',
    "nested loops": '<foreach item="String" in=",,,,,,,,," delim="," property="p">' * 30 + "</foreach>" * 30,
}


@pytest.mark.parametrize("name", HOSTILE)
def test_hostile_input_ends_in_a_limit(name):
    project = load(HOSTILE[name] + empty("go"))
    assert project.load_error().code == "limit"
    assert "limit" in [problem.code for problem in project.problems]


@pytest.mark.slow
def test_doubling_calls_end_a_plan_in_a_limit():
    doubling = '<target name="t{n}"><call target="t{next}" if="CI"/><call target="t{next}"/></target>'
    assert plan(numbered(doubling, 60).replace("CI", ON_CI) + empty("t60"), "t0").error.code == "limit"


@pytest.mark.parametrize("path", ["/dev/zero", ".", "a&#10;b"])
def test_only_a_regular_file_is_included(tmp_path, path):
    entry = tmp_path / "default.build"
    entry.write_text(f'<project><include buildfile="{path}"/></project>')
    assert [each.code for each in diagnostics(Workspace(LocalHost()), str(entry))] == ["missing-import"]
