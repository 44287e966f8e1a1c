import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.features.rename import RenameError, prepare, rename
from targetlens.model import Kind
from tests.support.conformance import load_cases
from tests.support.fixture import Fixture, renamed, split_files, strip_marks


def check_rename(text, new_name, written=None):
    """Exactly the marked spans become the new name."""
    fixture = renamed(text, new_name)
    for name, marked in split_files(text).items():
        expected, _, spans = strip_marks(marked)
        for start, end in sorted(spans, reverse=True):
            expected = expected[:start] + (written or new_name) + expected[end:]
        assert fixture.text(name) == expected


def test_a_target_is_renamed_under_its_prefixes_with_its_override_and_in_calls():
    check_rename(
        """
        -- build.xml
        <project default="«init»">
          <import file="lib.xml"/>
          <target name="«in‸it»" depends="lib.«init»"/>
          <target name="other"><antcall target="«init»"/><echo>init</echo></target>
        </project>
        -- lib.xml
        <project name="lib"><extension-point name="«init»"/><target name="x" depends="«init»"/></project>
        -- second/build.xml
        <project><include file="../lib.xml" as="p"/><target name="init" extensionOf="p.«init»"/></project>
        """,
        "a&b",
        "a&amp;b",
    )


def test_msbuild_names_are_renamed_in_any_case_and_inside_lists_in_properties():
    check_rename(
        """
        -- a.proj
        <Project DefaultTargets="«PACK»">
          <PropertyGroup><AllDependsOn>$(AllDependsOn);
            «pack»</AllDependsOn></PropertyGroup>
          <Target Name="«Pa‸ck»"/><Target Name="All" DependsOnTargets="$(AllDependsOn)"/>
          <Target Name="Hook" AfterTargets="«Pack»"><CallTarget Targets="All;«Pack»"/></Target>
        </Project>
        """,
        "Zip",
    )


def test_a_property_is_renamed_in_properties_files_and_in_called_builds():
    check_rename(
        """
        -- build.xml
        <project><property file="a.properties"/><target name="a" if="«o‸ut»"><ant dir="sub"/></target></project>
        -- a.properties
        «out»=1
        more=${«out»}/x
        -- sub/build.xml
        <project><echo message="${«out»} $${out}"/></project>
        """,
        "output.dir",
    )


def test_prepare_offers_the_name_without_its_prefix():
    fixture = Fixture("""
        -- build.xml
        <project default="li‸b.«init»"><include file="lib.xml" as="lib"/></project>
        -- lib.xml
        <project><target name="init"/></project>
        """)
    span, name = prepare(*fixture.at)
    fixture.assert_marked([span])
    assert name == "init"


@pytest.mark.parametrize(
    ("name", "text", "new_name", "reason"),
    [
        ("build.xml", '<project><target name="a‸"/><target name="b"/></project>', "b", "already a target named 'b'"),
        ("build.xml", '<project><target name="a‸"/></project>', " ", "empty"),
        ("build.xml", '<project><target name="a‸"/></project>', "x,y", "comma"),
        ("build.xml", '<project default="a‸"><target name="b"/></project>', "c", "No definition"),
        ("build.xml", '<project><ec‸ho/><target name="b"/></project>', "c", "Only targets, properties"),
        ("build.xml", '<project><echo message="${base‸dir}"/></project>', "c", "built in"),
        ("build.xml", '<project><property name="a‸" value=""/><echo>${b}</echo></project>', "b", "already a property"),
        ("a.proj", '<Project><Target Name="A‸"/><Target Name="B"/></Project>', "b", "already a target named 'B'"),
        ("a.proj", '<Project><Target Name="A‸"/></Project>', "A.B", r"\."),
        ("a.proj", '<Project><Target Name="A‸"/><Target Name="H" AfterTargets="X"/></Project>', "X", "already named"),
        ("a.proj", '<Project Sdk="Microsoft.NET.Sdk"><Target Name="A‸"/></Project>', "Build", "standard target"),
        ("a.build", '<project default="x‸"><target name="*"/></project>', "y", "wild target"),
    ],
)
def test_a_refusal_gives_its_reason(name, text, new_name, reason):
    with pytest.raises(RenameError, match=reason):
        rename(*Fixture({name: text}).at, new_name)


def test_a_computed_name_is_warned_of():
    text = '<project><target name="a‸"/>\n<target name="b"><antcall target="${step}"/></target></project>'
    assert rename(*Fixture({"build.xml": text}).at, "c").warnings == [
        "A computed name may still lead to 'a'. Look at build.xml:2."
    ]


LOADING = [case for name in ("ant", "nant", "msbuild") for case in load_cases(name) if case["targets"]]


def plans(fixture, entry, requests):
    project = fixture.project(entry)
    found = [project.plan(request) for request in requests]
    return [([(step.name, step.status) for step in plan.steps], plan.error and plan.error.code) for plan in found]


def assert_plans_survive(case, choice):
    fixture = Fixture(case["files"])
    project = fixture.project(case["entry"])
    names = list(project.targets.values())
    span = names[choice % len(names)].name_span
    requests = [[], *([each.name] for each in names[:12])]
    before = plans(fixture, case["entry"], requests)
    try:
        renaming = rename(fixture.workspace, span.path, span.start, "Renamed9")
        old = prepare(fixture.workspace, span.path, span.start)[1]
    except RenameError:
        return
    if renaming.warnings:
        return
    fixture.apply(renaming.edits)
    new_names = {
        project.key(each.name.replace("Renamed9", old)): each.name
        for each in fixture.project(case["entry"]).targets.values()
    }
    assert set(new_names) == set(project.targets)
    after = plans(fixture, case["entry"], [[new_names[project.key(name)] for name in each] for each in requests])

    def keyed(found):
        return [
            ([(project.key(name.replace("Renamed9", old)), status) for name, status in steps], error)
            for steps, error in found
        ]

    assert keyed(after) == keyed(before)
    assert any("Renamed9" in name for name in new_names.values())


@given(st.integers(0, len(LOADING) - 1), st.integers(0, 50))
def test_every_plan_is_the_same_after_a_rename_but_for_the_name(index, choice):
    assert_plans_survive(LOADING[index], choice)


@pytest.mark.parametrize(
    ("name", "call", "is_shared"),
    [
        ("xml", '<ant antfile="o.xml"/>', True),
        ("xml", '<ant antfile="o.xml" inheritAll="false"/>', False),
        ("xml", '<ant antfile="o.xml" inheritAll="no"><property name="mode" value="2"/></ant>', True),
        ("build", '<nant buildfile="o.build"/>', True),
        ("build", '<nant buildfile="o.build" inheritall="false"/>', False),
    ],
)
@pytest.mark.parametrize("start", ["main", "o"])
def test_a_property_is_followed_only_into_builds_that_get_it(name, call, is_shared, start):
    text = '<project default="a"><property name="mo{}de" value="1"/><target name="a">{}</target></project>'
    files = {f"{each}.{name}": text.format("‸" * (each == start), call * (each == "main")) for each in ("main", "o")}
    fixture = renamed(files, "kind")
    changed = {each for each in ("main", "o") if "mode" not in fixture.text(f"{each}.{name}")}
    assert changed == ({"main", "o"} if is_shared else {start})


def test_a_closed_properties_file_is_edited_where_an_editor_counts_and_in_ascii():
    fixture = renamed(
        """
        -- build.xml
        <project><property file="a.properties"/><echo>${v‸er}</echo></project>
        -- a.properties
        ver=1
        title=Café ${ver} build
        """,
        "größe",
    )
    assert fixture.text("a.properties") == "gr\\u00f6\\u00dfe=1\ntitle=Café ${gr\\u00f6\\u00dfe} build\n"
    assert fixture.project().editor.symbol(Kind.PROPERTY, "title").value == "CafÃ© 1 build"


def test_a_rename_warns_of_a_call_whose_file_is_computed():
    fixture = Fixture(
        """
        -- part/build.xml
        <project><target name="pa‸ck"/></project>
        -- build.xml
        <project><target name="all"><ant dir="${where}" target="pack"/></target></project>
        """
    )
    (warning,) = rename(*fixture.at, "zip").warnings
    assert "../build.xml" in warning


@pytest.mark.parametrize(("compared", "count"), [("Pack", 1), ("", 0)])
def test_a_rename_warns_of_a_condition_on_the_old_name(compared, count):
    text = f"""<Project><PropertyGroup><Step>Pack</Step></PropertyGroup><Target Name="Pa‸ck"/>
        <Target Name="All" DependsOnTargets="$(Step)" Condition="'$(Step)' == '{compared}'"/></Project>"""
    assert len(rename(*Fixture({"a.proj": text}).at, "Zip").warnings) == count


SETS = '<project default="a"><property name="{}" value="1"/><target name="a">{}</target></project>'
READS = '<project default="a"><target name="a"><echo>${{{}}}</echo></target></project>'


@pytest.mark.parametrize(("top", "bottom"), [("o‸ut", "out"), ("out", "o‸ut")])
def test_a_property_is_followed_through_a_build_that_does_not_name_it(top, bottom):
    files = {
        "build.xml": SETS.format(top, '<ant dir="b"/>'),
        "b/build.xml": SETS.format("other", '<ant dir="c"/>'),
        "b/c/build.xml": READS.format(bottom),
    }
    fixture = renamed(files, "where")
    assert ["where" in fixture.text(name) for name in files] == [True, False, True]


def test_a_property_is_followed_into_what_each_of_many_importers_calls():
    module = '<project default="m"><import file="../common.xml"/><target name="m"><ant dir="s"/></target></project>'
    callees = {f"m{each}/s/build.xml": READS.format("out") for each in range(9)}
    files = {f"m{each}/build.xml": module for each in range(9)}
    fixture = renamed({"common.xml": '<project><property name="o‸ut" value="1"/></project>', **files, **callees}, "to")
    assert all("${to}" in fixture.text(name) for name in callees)


def test_a_name_that_a_caller_would_pass_in_is_refused():
    files = {"build.xml": SETS.format("fresh", '<ant dir="b"/>'), "b/build.xml": SETS.format("o‸ut", "")}
    with pytest.raises(RenameError, match="already a property named 'fresh'"):
        renamed(files, "fresh")


def test_a_rename_warns_of_a_call_that_may_take_the_property_anywhere():
    fixture = Fixture({"build.xml": SETS.format("o‸ut", '<ant dir="${where}"/>')})
    assert "build.xml:1" in rename(*fixture.at, "to").warnings[0]


def test_an_msbuild_property_is_followed_back_to_the_item_that_passes_it():
    files = {
        "a.proj": """<Project><ItemGroup><P Include="c.proj" AdditionalProperties="Flavor=1"/></ItemGroup>
            <Target Name="A"><MSBuild Projects="@(P)"/></Target></Project>""",
        "c.proj": """<Project><Target Name="C" Condition="'$(Fla‸vor)' == '1'"/></Project>""",
    }
    assert '"Taste=1"' in renamed(files, "Taste").text("a.proj")
