from pathlib import Path

import pytest

from tests.nant.planning import ON_CI
from tests.support.command import run_command
from tests.support.fixture import Fixture, check_diagnostics, fixed

EXAMPLE = Path(__file__).parents[2] / "examples" / "nant"


def project(body, **others):
    files = {"default.build": body, **{name.replace("_", "."): text for name, text in others.items()}}
    return {name: f"<project>{text}</project>" for name, text in files.items()}


def in_target(tasks):
    return project(f'<property name="p" value="1"/><target name="go">{tasks}</target><target name="other"/>')


def test_the_example_is_clean():
    result = run_command(["check", ".", "--format", "json"], EXAMPLE)
    assert (result.status, result.out.strip()) == (0, "[]")


@pytest.mark.parametrize(
    ("tasks", "expected"),
    [
        ('<echo message="a ${p «&amp;&amp;» p} b"/>', "error invalid-expression"),
        ('<echo message="«${p»"/>', "error invalid-expression"),
        ("<echo>\r\n<![CDATA[ ${1 +«}» ]]></echo>", "error invalid-expression"),
        ('<echo message="${«string::trim(p, p)»}"/>', "error invalid-expression"),
        ('<echo message="${«string::trimm»(p)}"/>', "error invalid-expression"),
        ('<echo message="${string::substring(p, «true», 1)}"/>', "error invalid-expression"),
        ('<echo if="${«p == true»}"/>', "error invalid-expression"),
        (
            '<property name="p" value="false"/><echo if="${p and «p > 0»}"/>',
            "warning invalid-expression",
        ),
        ('<echo if="false" message="${«}»"/>', "warning invalid-expression"),
        (f'<if test="{ON_CI}"><echo message="${{«}}»"/></if>', "warning invalid-expression"),
        ('<echo if="«debug»"/>', "error invalid-attribute"),
        ('<echo «if=""»/>', "error invalid-attribute"),
        ('<echo if="«${p} == 1»"/>', "error invalid-attribute"),
        ('<echo if="«${string::get-length(p)}»"/>', "error invalid-attribute"),
        ('<echo if="«${p}»"/>', "warning invalid-attribute"),
        ('<echo «mesage»="a"/>', "error invalid-attribute"),
        ('<csc target="exe" output="a" «shiny»="true"/>', "warning invalid-attribute"),
        ("<«call»/>", "error invalid-attribute"),
        ('<property name="«a b»" value=""/>', "error invalid-attribute"),
        ('<«include» buildfile="a.include"/>', "error invalid-element"),
        ('<«target» name="inner"/>', "error invalid-element"),
        ('<echo message="${«nothing»} ${nothing}"/>', "warning undefined-property"),
        ("""<echo message="${property::get-value('«nothing»')}"/>""", "warning undefined-property"),
        ("""<echo if="${target::has-executed('«absent»')}"/>""", "warning missing-target"),
        ('<echo level="«Loud»"/>', "error invalid-attribute"),
        ("<«ecko»/>", "warning unknown-task"),
        ('<«antcall» target="other"/>', "warning unknown-task"),
        ('<call target="«absent»"/>', "error missing-target"),
        ('<call target="«absent»" failonerror="false"/>', "warning missing-target"),
        (f'<call target="«absent»" if="{ON_CI}"/>', "warning missing-target"),
        ('<call target="«t${p}»"/>', "warning missing-target"),
        ('<nant buildfile="default.build" target="other «absent»"/>', "error missing-target"),
        ('<property name="nant.onfailure" value="«absent»"/>', "warning missing-target"),
        ('<call target="«go»" failonerror="false"/>', "error cycle"),
        (f'<call target="«go»" if="{ON_CI}"/>', "warning cycle"),
    ],
)
def test_problem_in_a_target(tasks, expected):
    check_diagnostics(in_target(tasks), expected)


@pytest.mark.parametrize(
    "tasks",
    [
        """<if test="${property::exists('x')}"><echo message="${x}"/></if>""",
        '<if propertyexists="x"><echo message="${x}"/></if>',
        '<exec program="a" resultproperty="x"/><echo message="${x}"/>',
        '<sysinfo/><tstamp/><echo message="${sys.env.PATH} ${tstamp.date} ${nant.version}"/>',
        '<foreach item="Line" in="a" delim="," property="x,y"><do failonerror="false"><echo>${y}</echo></do></foreach>',
        '<property name="on.${p}" value="1"/><echo message="${on.linux}"/>',
        '<mytask odd="${"/><echo message="${anything}"/>',
        '<script language="C#"><code>"${"</code></script><echo message="${my::own()}"/>',
        '<script language="C#"><code>[TaskName("ecko")]</code></script><ecko/>',
        '<loadtasks assembly="a.dll"/><nunit3/>',
        "<scp/><msi/>",
        '<echo message="$${ $a $$ ${false and no::such()}"/>',
        """<call target="optional" if="${target::exists('optional')}"/>""",
        f'<if test="{ON_CI}"><call target="go"/></if>',
        '<property name="p" value="other"/><call target="${p}"/>',
        '<x:note xmlns:x="urn:notes" text="${"/><echo x:by="me" xmlns:x="urn:notes"/>',
        '<fileset id="f"/><copy todir="a"><fileset refid="f"/><filterchain><myfilter/></filterchain></copy>',
        "<fail/>",
        '<echo level="warning"/>',
        """<echo if="${target::exists('optional') and target::has-executed('optional')}"/>""",
        """<property name="p" value="true"/><echo if="${(p or p) == 'true'}"/>""",
        '<property name="p" value=""/><echo message="${p}">a</echo>',
    ],
)
def test_no_problem_in_a_target(tasks):
    check_diagnostics(in_target(tasks))


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('<target name="a" depends="b\n «absent»"/><target name="b"/>', ["error missing-target"]),
        ('<target name="a" depends="absent"/><target name="*"/>', []),
        ('<target name="*" depends="«absent»"/>', ["error cycle"]),
        ('<target name="a"><call target="«b»"/></target><target name="b" depends="a"/>', ["error cycle"]),
        ('<target name="a"><call target="b"/></target><target name="b" if="false"><call target="a"/></target>', []),
        ('<target name="a"/><target name="«a»"/>', ["error duplicate-target"]),
        ("<«target»/>", ["error invalid-attribute"]),
        ('<target name="a" if="" colour="red"/>', []),
        ('<property name="p" value="a"/><target name="b" depends="${«p»}"/>', ["warning undefined-property"]),
        ('<include buildfile="«absent.include»"/><target name="a" depends="b"/>', ["error missing-import"]),
        (f'<include buildfile="«absent.include»" if="{ON_CI}"/>', ["warning missing-import"]),
        ('<include buildfile="absent.include" failonerror="false"/>', []),
        (
            '<include buildfile="«${«dir»}/a.include»"/>',
            ["information unresolved-import", "warning undefined-property"],
        ),
        ("""<fail unless="${property::exists('p')}"/><echo message="${p}"/>""", []),
        ('<property name="a" value="${«b»}"/><property name="c" value="${a}"/>', ["warning undefined-property"]),
        ('<«Target» name="a"/>', ["warning unknown-task"]),
    ],
)
def test_top_level(body, expected):
    check_diagnostics(project(body), *expected)


def test_an_include_that_differs_only_in_case_is_followed_with_a_warning():
    body = '<include buildfile="«A.include»"/><target name="go" depends="a"/>'
    check_diagnostics(project(body, a_include='<target name="a"/>'), "warning missing-import")


def test_an_unset_property_in_an_included_file_is_no_error_of_the_entry():
    files = project('<include buildfile="a.include"/>', a_include='<echo message="${«p»}"/>')
    check_diagnostics(files, "warning undefined-property")


def test_a_call_while_loading_sees_only_the_targets_so_far():
    body = '<call target="«a»"/><include buildfile="a.include"/>'
    check_diagnostics(project(body, a_include='<target name="a"/>'), "error missing-target")


def test_an_include_that_is_switched_off_may_still_provide():
    body = """<include buildfile="a.include" if="${property::exists('ci')}"/>
        <target name="go" depends="«a»"><call target="a"/><echo message="${p}"/></target>"""
    check_diagnostics(
        project(body, a_include='<property name="p" value=""/><target name="a"/>'), "warning missing-target"
    )


@pytest.mark.parametrize(
    ("parent", "task"),
    [
        ("default.build", '<nant buildfile="lib/lib.build"/>'),
        ("default.build", '<nant><buildfiles><include name="*/*.build"/></buildfiles></nant>'),
        ("build/main.build", '<nant buildfile="../lib/lib.build"/>'),
        ("scripts/main.targets", '<nant buildfile="../lib/lib.build"/>'),
    ],
)
def test_a_project_inherits_from_the_one_that_starts_it(parent, task):
    provided = '<property name="out" value=""/><loadtasks path="a"/>'
    files = {
        parent: f'<project>{provided}<target name="go">{task}</target></project>',
        "lib/lib.build": '<project><echo message="${out} ${my::own()}"/><target name="a" if="${«typo»}"/></project>',
    }
    check_diagnostics(files, "warning undefined-property")


def test_a_project_inherits_through_files_with_an_ending_of_their_own():
    files = project(
        '<property name="out" value=""/><target name="go"><nant buildfile="test.step"/></target>',
        test_step='<target name="go"><nant buildfile="unit.step"/></target>',
        unit_step="""<target name="go" if="${property::exists('a')}"><echo message="${out} ${«typo»}"/></target>""",
    )
    check_diagnostics(files, "warning undefined-property")


@pytest.mark.parametrize(
    ("setting", "condition", "is_open"),
    [
        ("", "property::exists('settings')", True),
        ('<property name="settings" value="none" overwrite="false"/>', "file::exists(settings)", True),
        ('<property name="settings" value="local.include"/>', "file::exists(settings)", False),
    ],
)
def test_an_include_whose_file_the_user_names_may_set_anything(setting, condition, is_open):
    body = f'{setting}<include buildfile="${{settings}}" if="${{{condition}}}"/><echo message="${{«product»}}"/>'
    if is_open:
        check_diagnostics(project(body.replace("«product»", "product")))
    else:
        check_diagnostics(project(body), "warning undefined-property")


def test_a_file_that_an_unknown_path_may_lead_to_is_not_blamed():
    body = """<include buildfile="«${environment::get-variable('ROOT')}/part.build»"/><target name="init"/>"""
    part = '<echo message="${out} ${my::own()}"/><target name="a" depends="«init»"/>'
    check_diagnostics(project(body, part_build=part), "information unresolved-import", "hint missing-target")


def test_an_included_file_with_an_entrys_name_is_read_through_its_importer():
    body = '<property name="out" value=""/><include buildfile="part.build"/>'
    check_diagnostics(project(body, part_build='<target name="a"><echo message="${out}"/></target>'))


def test_a_neighbour_that_does_not_start_a_project_gives_it_nothing():
    neighbour = '<property name="out" value=""/><target name="go"><nant buildfile="b.build"/></target>'
    files = project('<echo message="${«out»}"/>', a_build=neighbour, b_build="")
    check_diagnostics(files, "warning undefined-property")


@pytest.mark.parametrize(
    ("tasks", "corrected"),
    [
        ("<ec‸ko>a</ecko>", "<echo>a</echo>"),
        ('<echo mes‸age="a"/>', '<echo message="a"/>'),
        ('<echo if="${Tr‸ue}"/>', '<echo if="${true}"/>'),
        ('<echo message="${nant.verso‸n}"/>', '<echo message="${nant.version}"/>'),
    ],
)
def test_a_near_miss_has_a_fix(tasks, corrected):
    assert corrected in fixed(in_target(tasks), "Change to").text()


def test_a_condition_in_ants_manner_gets_advice():
    (problem,) = Fixture(project('<target name="a" if="debug"/>')).diagnostics()
    assert "${property::exists('debug')}" in problem.message


def test_an_internal_target_is_unreachable_unless_a_script_names_it():
    check_diagnostics(project('<target name="«-init»"/>'), "hint unreachable-target")
    script = '<script language="C#"><code>project.Execute("-init");</code></script>'
    check_diagnostics(project(f'<target name="-init"/><target name="go">{script}</target>'))


@pytest.mark.parametrize(
    ("reader", "expected"),
    [
        ('<target name="b"><echo message="${«stamp»}"/></target>', ["warning undefined-property"]),
        ('<target name="b" depends="a"><echo message="${stamp}"/></target>', []),
        ('<target name="b"><echo message="${stamp}"/></target><target name="c" depends="a b"/>', []),
        ('<target name="b" depends="a"><echo message="${«verison»}"/></target>', ["warning undefined-property"]),
    ],
)
def test_a_custom_task_excuses_only_what_it_may_have_set(reader, expected):
    custom = '<property name="version" value="1"/><target name="a"><loadtasks assembly="t.dll"/><mine/></target>'
    check_diagnostics(project(custom + reader) | {"t.dll": ""}, *expected)


def test_a_read_above_the_task_that_sets_it_is_out_of_order_and_not_undefined():
    tasks = '<echo message="${«x»}"/><exec program="a" resultproperty="x"/>'
    text = f'-- default.build\n<project><target name="go">{tasks}</target></project>'
    check_diagnostics(text, "warning read-before-set")
