"""What only a build can tell is a maybe that names it, and never a wrong promise."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.nant.planning import ON_CI, empty, load, outcome, plan

IF_SET = """<target name="go" depends="work" if="${property::exists('p')}"/>"""
IF_ONE = """<property name="p" value="1"/><target name="go" depends="work" if="${p == '1'}"/>"""
IF_FILE = """<target name="go" depends="work" if="${file::exists('out/a.txt')}"/>"""
SCRIPT = "<script language='C#'><code>{}</code></script>"


@pytest.mark.parametrize(
    ("tasks", "asking", "expected"),
    [
        ('<exec program="x" resultproperty="p"/>', IF_SET, "go"),
        ('<exec program="x" resultproperty="p"/>', IF_ONE, "go?"),
        ('<exec program="x" resultproperty="other"/>', IF_ONE, "go"),
        ('<exec program="x" resultproperty="p" failonerror="false"/>', IF_SET, "go?"),
        ("""<regex pattern="(?'p'.*)" input="a"/>""", IF_ONE, "go?"),
        ('<tstamp><formatter property="p" pattern="yy"/></tstamp>', IF_ONE, "go?"),
        ("<sysinfo/>", IF_SET, "go-"),
        ('<sysinfo prefix=""/>', IF_SET, "go?"),
        ('<msbuild project="a.sln"/>', IF_ONE, "go"),
        ("<mytask/>", IF_ONE, "go?"),
        (SCRIPT.format('ScriptMain(Project a) { a.Properties["p"] = "2"; }'), IF_ONE, "go?"),
        (SCRIPT.format('ScriptMain(Project a) { a.Properties["q"] = "2"; }'), IF_ONE, "go"),
        (SCRIPT.format('ScriptMain(Project a) { a.Properties[name] = "2"; }'), IF_ONE, "go?"),
        (f'<property name="p" value="1" if="{ON_CI}"/>', IF_ONE, "go"),
        (f'<property name="p" value="2" if="{ON_CI}"/>', IF_ONE, "go?"),
        (f'<if test="{ON_CI}"><property name="p" value="2"/><fail/></if>', IF_ONE, "go"),
        ('<echo message="hello"/>', IF_FILE, "go-"),
        ('<touch file="out/b.txt"/><mkdir dir="elsewhere"/>', IF_FILE, "go-"),
        ('<copy file="a.txt" todir="out"/>', IF_FILE, "go?"),
        ('<exec program="x"/>', IF_FILE, "go?"),
    ],
)
def test_what_a_task_may_change(tasks, asking, expected):
    assert outcome(f'<target name="work">{tasks}</target>{asking}') == f"work {expected}"


def test_no_task_changes_a_property_of_the_command_line():
    assert outcome(f'<target name="work"><mytask/></target>{IF_ONE}', properties={"p": "1"}) == "work go"


def test_the_reason_names_the_unknown():
    assert "environment::variable-exists('CI')" in plan(f'<target name="go" if="{ON_CI}"/>').steps[0].reason
    body = f'<target name="work">\n<exec program="x" resultproperty="p"/></target>{IF_ONE}'
    assert plan(body).steps[1].reason == "requested; its condition depends on 'p', which the <exec> task on line 2 sets"


def test_a_value_is_known_within_the_way_that_sets_it():
    tasks = f'<if test="{ON_CI}"><property name="t" value="a"/><call target="${{t}}"/></if>'
    assert outcome(f'<target name="go">{tasks}</target>{empty("a", "b")}') == "go a?"


def test_what_all_ways_agree_on_is_known():
    setting = '<property name="t" value="a"/>'
    tasks = f'<choose><when test="{ON_CI}">{setting}</when><otherwise>{setting}</otherwise></choose>'
    assert outcome(f'<target name="go">{tasks}<call target="${{t}}"/></target>{empty("a")}') == "go a"


def test_a_dependency_that_may_have_run_has_run_by_then():
    body = f'<target name="first"><call target="a" if="{ON_CI}"/></target><target name="go" depends="first a"/>'
    assert outcome(body + empty("a")) == "first a? a go"


def test_a_computed_name_stands_for_the_targets_that_fit_it():
    body = """<target name="go"><call target="set-${framework::get-target-framework()}"/></target>
        <target name="set-net" depends="check"/><target name="set-mono" depends="check"/>"""
    assert outcome(body + empty("check", "other")) == "go check? set-net? set-mono?"
    chosen = '<property name="nant.settings.currentframework" value="mono"/>'
    assert outcome(chosen + body + empty("check")) == "go check set-mono"


def test_a_name_with_no_fixed_part_may_be_any_target():
    body = """<target name="go"><call target="${environment::get-user-name()}"/></target>"""
    assert outcome(body + empty("a", "b")) == "go ${environment::get-user-name()}? a? b?"


def test_a_task_that_may_fail_decides_between_try_and_catch():
    blocks = '<try><exec program="x"/><call target="a"/></try><catch><call target="b"/></catch>'
    body = f'<target name="go"><trycatch>{blocks}<finally><call target="c"/></finally></trycatch></target>'
    assert outcome(body + empty("a", "b", "c")) == "go a? b? c"


def test_a_later_turn_of_a_loop_sees_the_earlier_ones():
    turn = """<call target="a" if="${property::exists('seen')}"/><property name="seen" value="1"/>"""
    body = f'<target name="go"><foreach item="File" in="." property="f">{turn}</foreach></target>'
    assert outcome(body + empty("a")) == "go a?"


def test_recursion_that_an_unknown_ends_is_not_followed_for_ever():
    body = f'<target name="go"><if test="{ON_CI}"><call target="go"/></if></target>'
    assert outcome(body) == "go go?"
    assert outcome(f'<nant buildfile="default.build" if="{ON_CI}"/>{empty("go")}') == "(default target)? go"


def test_a_function_may_come_from_a_script_that_has_run():
    assert outcome('<target name="go" if="${my::test()}"/>') == "!invalid-expression"
    assert outcome(SCRIPT.format("") + '<target name="go" if="${my::test()}"/>') == "go?"


@pytest.mark.parametrize(
    "include",
    [
        """<include buildfile="${environment::get-variable('TOOLS')}/a.include"/>""",
        f'<include buildfile="a.include" if="{ON_CI}"/>',
        '<exec program="x"/><include buildfile="made.include"/>',
        '<include buildfile="https://example.invalid/a.include"/>',
        '<include buildfile="C:\\tools\\a.include"/>',
    ],
)
def test_an_include_that_cannot_be_followed(include):
    body, files = f'{include}<target name="go" depends="a"/>', {"a.include": f"<project>{empty('a')}</project>"}
    project = load(body, files)
    assert [problem.code for problem in project.problems] == ["unresolved-import"]
    assert (project.is_complete, project.load_error(), list(project.targets)) == (False, None, ["go"])
    assert outcome(body, files=files) == "a? go"


@pytest.mark.parametrize(("written", "expected"), [("a.include", "a go"), ("tools/a.include", "a? go")])
def test_nant_is_taken_to_start_in_the_entrys_folder_if_the_includes_are_found_from_there(written, expected):
    body = f"""<property name="root" value="${{directory::get-current-directory()}}"/>
        <include buildfile="${{root}}/{written}"/><target name="go" depends="a"/>"""
    assert outcome(body, files={"a.include": f"<project>{empty('a')}</project>"}) == expected


# Generated projects: the plan with two unknown switches must hold for each way of setting them.

TARGETS = 5
TESTS = st.sampled_from(
    [
        *("${SWITCH0}", "${not SWITCH0}", "${SWITCH1}", "${SWITCH0 and p == '1'}", "${p == '1'}", "${p == '2'}"),
        *("${property::exists('q')}", "${target::has-executed('t0')}", "${target::has-executed('t1')}", "true"),
    ]
)
CONDITIONS = st.just("") | st.builds(' {}="{}"'.format, st.sampled_from(["if", "unless"]), TESTS)


def tasks_of(index):
    marks = st.sampled_from(["", ' overwrite="false"', ' readonly="true"'])
    setting = st.builds('property name="{}" value="{}"{}'.format, st.sampled_from("pq"), st.sampled_from("12"), marks)
    simple = [setting, setting, st.just("fail")]
    if index:
        options = st.sampled_from(["", ' cascade="false"', ' failonerror="false"'])
        simple += [st.builds('call target="t{}"{}'.format, st.integers(0, index - 1), options)] * 2
    leaves = st.builds("<{}{}/>".format, st.one_of(simple), CONDITIONS)

    def nest(task):
        block = st.lists(task, max_size=3).map("".join)
        return st.one_of(
            st.builds('<if test="{}">{}</if>'.format, TESTS, block),
            st.builds(
                '<choose><when test="{}">{}</when><otherwise>{}</otherwise></choose>'.format, TESTS, block, block
            ),
            st.builds("<trycatch><try>{}</try><catch>{}</catch><finally>{}</finally></trycatch>".format, *[block] * 3),
        )

    return st.lists(st.recursive(leaves, nest, max_leaves=5), max_size=3).map("".join)


def target_of(index):
    depends = st.lists(st.integers(0, index - 1).map("t{}".format), max_size=3).map(",".join) if index else st.just("")
    return st.builds(
        f'<target name="t{index}" depends="{{}}"{{}}>{{}}</target>'.format, depends, CONDITIONS, tasks_of(index)
    )


@pytest.mark.slow
@given(st.tuples(*map(target_of, range(TARGETS))).map("".join))
def test_a_plan_holds_whatever_the_unknowns_turn_out_to_be(targets):
    def planned(first, second):
        body = targets.replace("SWITCH0", first).replace("SWITCH1", second)
        return plan(f'<property name="p" value="1"/>{body}', f"t{TARGETS - 2} t{TARGETS - 1}")

    doubtful = planned("platform::is-unix()", "environment::variable-exists('X')")
    for switches in itertools.product(["true", "false"], repeat=2):
        real = planned(*switches)
        if real.error:
            continue
        assert doubtful.error is None
        ran = [step.name for step in real.steps if step.status == "run"]
        listed = iter(step.name for step in doubtful.steps if step.status != "skip")
        assert all(name in listed for name in ran)
        doubted, rest = set(), iter(ran)
        for step in doubtful.steps:
            if step.status == "maybe":
                doubted.add(step.name)
            elif step.status == "run":
                assert step.name in (ran if step.name in doubted else rest)
