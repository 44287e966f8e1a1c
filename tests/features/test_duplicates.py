"""Items, file sets and imports that are there twice, and files that are meant to be imported but are not."""

import pytest

from tests.features.test_paths import DISK, GIT, ant, items, nant
from tests.msbuild.miniature import project, sdk_project
from tests.support.fixture import check_diagnostics, fixed


@pytest.mark.parametrize(
    "files",
    [
        ant(
            '<jar destfile="a.jar"><fileset dir="src"/><«fileset» dir="${s}/"/></jar>',
            top='<property name="s" value="src"/>',
        ),
        ant('<path id="p"><pathelement location="a.jar"/><«pathelement» location="a.jar"/></path>'),
        nant('<zip zipfile="a.zip"><fileset basedir="src"/><«fileset» basedir="src"/></zip>'),
        items('<Compile Include="src/main/A.java"/><Compile Include="«./src\\main/A.java»" Link="B"/>'),
        items('<Reference Include="System"/><Reference Include="«system»"/>'),
        items('<PackageVersion Include="A" Version="1"/><PackageVersion Include="«A»" Version="2"/>'),
        items('<Shipped Include="docs/Changes.md"/><Shipped Include="«docs/Changes.md»"/>'),
    ],
)
def test_a_repeat_is_reported(files):
    check_diagnostics(files, "warning duplicate-item")


@pytest.mark.parametrize(
    "files",
    [
        ant('<zip destfile="a.zip"><fileset dir="src"><include name="*.a"/></fileset><fileset dir="src"/></zip>'),
        items('<Content Include="docs/Changes.md" Link="a"/><Content Include="docs/Changes.md" Link="b"/>'),
        items('<Switch Include="-v;-v"/>'),
        items(
            '<Content Include="docs/Changes.md" Link="a"/><Content Include="docs/Changes.md" Link="b"/>'
            '<Content Update="@(Content)" Link="$([System.Guid]::NewGuid())"/>'
        ),
        items('<Reference Include="A"/><Reference Remove="A"/><Reference Include="A"/>'),
    ],
)
def test_what_differs_or_may_repeat_is_left_alone(files):
    check_diagnostics(files)


@pytest.mark.parametrize(("item_type", "severity"), [("None", "hint"), ("Reference", "warning")])
def test_a_harmless_repeat_of_a_shared_file_is_a_hint(item_type, severity):
    group = f'<ItemGroup><{item_type} Include="{{}}"/></ItemGroup>'
    shared = f"{DISK}-- a.props\n<Project>{group.format('docs/Changes.md')}</Project>"
    files = project(f'<Import Project="a.props"/>{group.format("«docs/Changes.md»")}', shared)
    check_diagnostics(files, f"{severity} duplicate-item")


def test_the_fix_removes_the_second_line():
    files = items('\n  <Reference Include="A"/>\n  <Reference Include="‸A"/>\n', DISK)
    assert '<ItemGroup>\n  <Reference Include="A"/>\n</ItemGroup>' in fixed(files, "Remove this").text()


def test_an_import_that_the_sdk_repeats_later_is_reported_in_the_users_file():
    files = sdk_project('<Import Project="«Directory.Build.targets»"/>', "-- Directory.Build.targets\n<Project/>")
    check_diagnostics(files, "warning duplicate-import")


@pytest.mark.parametrize("system", ["linux", "windows"])
@pytest.mark.parametrize("name", ["directory.build.props", "Directory.Builds.props", "Directory.Package.props"])
def test_a_misnamed_directory_file_is_reported(name, system):
    check_diagnostics(f"-- {name}\n<«Project»/>\n{GIT}", "warning unread-file", system=system)


def test_any_name_will_do_for_a_file_that_is_imported_by_hand():
    check_diagnostics(project('<Import Project="directory.build.props"/>', "-- directory.build.props\n<Project/>"))
