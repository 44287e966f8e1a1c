"""After a rename the user is told where the old name may still be in use."""

import pytest

from targetlens.features.rename import RenameError, rename
from targetlens.workspace import text_search
from tests.support.fixture import Fixture

TARGET = '<project default="pack"><target name="pa‸ck"/></project>'
PROPERTY = '<?xml version="1.0"?><project><property name="app.ver‸sion" value="1"/>\n{}</project>'


def check_left(files, **options):
    """Exactly the marked spans are reported."""
    fixture = Fixture(files, **options)
    renaming = rename(*fixture.at, "fresh")
    fixture.assert_marked(renaming.left)
    return renaming.warnings


@pytest.mark.parametrize("system", ["linux", "windows"])
def test_templates_scripts_and_ivy_files_are_named_with_their_lines(system):
    files = {
        "build.xml": PROPERTY.format(""),
        "README": "Set «app.version». Not app.version.old, my-app.version or App.Version.",
        "ci/run.sh": "\nant -D«app.version»=2\necho «app.version»",
        "ivy.xml": '<ivy-module><info revision="${«app.version»}"/></ivy-module>',
        "src/V.java.in": "${«app.version»}",
        "x.properties": "«app.\\\n  version»=3",
    }
    assert check_left(files, system=system) == [
        "The rename leaves 'app.version' in text that may be a use. "
        "Look at ivy.xml:1, src/V.java.in:1, ci/run.sh:2,3, x.properties:1, README:1."
    ]


def test_ignored_files_and_excluded_folders_are_searched_but_not_output_or_binaries():
    files = {".gitignore": "out/\nlocal.*", "targetlens.toml": 'exclude = ["old"]', "build.xml": TARGET}
    left = {"local.sh": "ant «pack»", "old/b.sh": "ant «pack»", "out/a.sh": "ant pack", "a.dat": "x\0 pack"}
    assert check_left(files | left)


def test_other_encodings_and_unsaved_text_are_searched():
    fixture = Fixture({"build.xml": TARGET, "c.sh": "ant pack"})
    fixture.host.write("a.cmd", "ant pack".encode("utf-16"))
    fixture.host.write("b.txt", "Größe: ant pack".encode("latin-1"))
    fixture.workspace.open(fixture.host.absolute("c.sh"), "ant")
    assert [each.path for each in rename(*fixture.at, "zip").left] == ["/project/a.cmd", "/project/b.txt"]


def test_msbuild_names_are_found_in_any_case():
    assert check_left({"a.proj": '<Project><Target Name="Pa‸ck"/></Project>', "ci.yml": "msbuild -t:«pack»"})


def test_tags_attributes_and_properties_are_not_taken_for_a_target():
    text = '<project><target name="j‸ar"><jar destfile="${jar}"></jar><java jar="a.jar.old"/></target></project>'
    assert not check_left({"build.xml": text})
    assert not check_left({"build.xml": '<?xml version="1.0"?><project><property name="vers‸ion" value=""/></project>'})


def test_only_a_project_with_a_name_of_its_own_is_passed_over():
    own = '<project default="pack"><!-- pack --><target name="pack"/><target name="b">{}</target></project>'
    check_left(
        {
            "build.xml": TARGET,
            "own/build.xml": own.format('<echo>pack</echo><antcall target="pack"/>'),
            "caller/build.xml": own.format('<ant dir="../own" target="pack"/><ant dir="${x}" target="«pack»"/>'),
            "starter/build.xml": own.format('<exec executable="ant"><arg value="«pack»"/></exec>'),
            "orphan.xml": '<project><target name="b" depends="«pack»"/></project>',
        }
    )
    reads = '<project default="a">{}<target name="a"><echo>${{{}}}</echo></target></project>'
    check_left(
        {
            "build.xml": PROPERTY.format(""),
            "own/build.xml": reads.format('<property name="app.version" value="2"/>', "app.version"),
            "other/build.xml": reads.format("", "«app.version»"),
            "caller/build.xml": '<project default="a"><property name="«app.version»" value="2"/>'
            '<target name="a"><ant dir="${module}"/></target></project>',
            "starter/build.xml": '<project default="a"><property name="app.version" value="2"/><target name="a">'
            '<exec executable="ant"><arg value="-D«app.version»=${app.version}"/></exec></target></project>',
        }
    )


def test_a_long_list_and_a_cut_search_say_so(monkeypatch):
    fixture = Fixture({"build.xml": TARGET, **{f"s{each}.sh": "ant pack" for each in range(20)}})
    renaming = rename(*fixture.at, "zip")
    assert len(renaming.left) == 20
    assert "the log lists every place" in renaming.warnings[0]
    assert renaming.warnings[0].endswith("and 8 more.")
    monkeypatch.setattr(text_search, "MOST_FILES", 3)
    assert "Not everything could be searched" in rename(*fixture.at, "zip").warnings[1]


@pytest.mark.parametrize(
    ("task", "is_warned"),
    [
        ('<echoproperties prefix="app."/>', True),
        ('<echoproperties prefix="fre"/>', True),
        ('<echoproperties prefix="other."/>', False),
        ("<echoproperties/>", False),
        ('<propertyset id="s"><propertyref prefix="app"/></propertyset>', True),
        ('<propertyset id="s"><propertyref regex="^a"/></propertyset>', True),
        ('<xmlproperty file="app.xml"/>', True),
        ('<xmlproperty file="app.xml" prefix="x"/>', False),
        ("<tstamp/>", False),
    ],
)
def test_tasks_that_take_properties_by_prefix_are_named(task, is_warned):
    warning = "A task may read or set 'app.version' or 'fresh' without naming it. Look at build.xml:2."
    assert check_left({"build.xml": PROPERTY.format(task)}) == [warning] * is_warned


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("build.xml", "ant.build.javac.target", "level"),
        ("build.xml", "tool", "build.compiler"),
        ("a.build", "x", "nant.onsuccess"),
    ],
)
def test_names_that_the_tool_reads_are_refused(name, old, new):
    with pytest.raises(RenameError, match="Ant itself reads"):
        rename(*Fixture({name: f'<project><property name="‸{old}" value="8"/></project>'}).at, new)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("<!-- *** GENERATED FROM project.xml - DO NOT EDIT *** -->\n<project>{}</project>", "is generated"),
        ("<project><!-- <auto-generated/> -->{}</project>", "is generated"),
        ("<project>{}<!-- generated by javacc --></project>", None),
        ("<project>\r\n{}\n</project>", "mixed line ends"),
    ],
)
def test_a_file_that_needs_care_is_warned_of(text, warning):
    main = '<project><import file="impl.xml"/><target name="pa‸ck"/></project>'
    found = check_left({"build.xml": main, "impl.xml": text.format('<target name="b" depends="pack"/>')})
    assert [each.startswith("impl.xml") and warning in each for each in found] == [True] * bool(warning)


def test_a_project_that_could_not_be_read_in_full_is_named():
    text = '<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup><Out‸Dir>bin</OutDir></PropertyGroup></Project>'
    (warning,) = check_left({"a.csproj": text})
    assert warning == "An import or an SDK that could not be read may use 'OutDir'. Look at a.csproj."


@pytest.mark.parametrize(
    ("extension", "call"),
    [
        ("xml", '<ant antfile="s/${os}.xml" target="pack"/>'),
        ("xml", '<ant antfile="${os}.xml" dir="${basedir}/s"><target name="pack"/></ant>'),
        ("build", '<nant buildfile="s/${os}.build" target="pack"/>'),
    ],
)
def test_the_other_projects_of_a_computed_call_are_named(extension, call):
    caller = f'<project default="a"><property name="os" value="w"/><target name="a">{call}</target></project>'
    other = TARGET.replace("‸", "")
    files = {"s/w": TARGET, "s/u": other, "t/u": other, "build": caller}
    (*_, warning) = check_left({f"{name}.{extension}": text for name, text in files.items()})
    assert warning.endswith(f"a project that keeps its 'pack'. Look at u.{extension}.")


def test_an_msbuild_name_or_path_that_another_value_would_change_is_told():
    caller = '<Project><PropertyGroup><P>w</P></PropertyGroup><Target Name="A">{}</Target>{}</Project>'
    files = {"w.proj": '<Project><Target Name="‸Z"/></Project>', "u.proj": '<Project><Target Name="Z"/></Project>'}
    assert (
        "u.proj" in check_left(files | {"a.proj": caller.format('<MSBuild Projects="$(P).proj" Targets="Z"/>', "")})[0]
    )
    fixed = '<MSBuild Projects="$(MSBuildThisFileDirectory)w.proj" Targets="Z"/>'
    assert not check_left(files | {"a.proj": caller.format(fixed, "")})
    targets = '<Target Name="Dow"/><Target Name="Do‸u"/>'
    assert check_left({"a.proj": caller.format('<CallTarget Targets="Do$(P)"/>', targets)}) == [
        "A computed name may still lead to 'Dou'. Look at a.proj:1."
    ]


@pytest.mark.parametrize(
    "more",
    [
        """<ItemGroup><P Include="u.proj" Condition="'$(X)' == '1'"/></ItemGroup>""",
        '<Target Name="B"><ItemGroup><P Include="u.*"/></ItemGroup></Target>',
    ],
)
def test_a_project_that_may_be_added_to_the_items_of_a_call_is_named(more):
    call = '<Target Name="A"><MSBuild Projects="@(P)" Targets="Z"/></Target>'
    files = {
        "w.proj": '<Project><Target Name="‸Z"/></Project>',
        **dict.fromkeys(("u.proj", "own.proj"), '<Project><Target Name="Z"/></Project>'),
        "a.proj": f'<Project><ItemGroup><P Include="w.proj"/></ItemGroup>{more}{call}</Project>',
    }
    assert check_left(files) == ["With other values, a call may lead to a project that keeps its 'Z'. Look at u.proj."]


@pytest.mark.parametrize(("renamed", "named"), [("w", "u.xml"), ("u", "../build.xml:1")])
def test_a_property_that_a_computed_call_may_pass_is_told_from_either_callee(renamed, named):
    callee = '<project default="z"><property name="ver" value="1"/><target name="z"/></project>'
    caller = """<project default="a"><property name="os" value="w"/><property name="ver" value="2"/>
      <target name="a"><ant antfile="s/${os}.xml"/></target></project>"""
    files = {
        "build.xml": caller,
        "s/w.xml": callee,
        "s/u.xml": callee,
        f"s/{renamed}.xml": callee.replace("ver", "v‸er"),
    }
    assert rename(*Fixture(files).at, "fresh", ["/project"]).warnings[-1].endswith(f"Look at {named}.")
