"""Hover, go to definition and completion on packages."""

import pytest

from targetlens.features.completion import complete
from targetlens.features.navigation.hover import hover
from tests.msbuild.miniature import with_sdk
from tests.support.fixture import Fixture, check_definition, completions, hover_text

HOME = {"environment": {"HOME": "/home/me"}}
STORE = "/home/me/.nuget/packages"
CENTRAL = """<Project>
  <PropertyGroup><ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally><Pinned>3.0</Pinned></PropertyGroup>
  <ItemGroup>
    <PackageVersion Include="Acme.Tools" Version="1.2" />
    <PackageVersion Include="Acme.Core" Version="$(Pinned)" />
    <PackageVersion Update="Acme.Core" Version="2.0.0" Condition="'$(TargetFramework)' == 'net48'" />
  </ItemGroup>
</Project>"""
DOWNLOADED = {
    f"{STORE}/acme.tools/1.2.0/build/Acme.Tools.props": "<Project />",
    f"{STORE}/acme.tools/1.2.0/build/Helper.targets": "<Project />",
    f"{STORE}/acme.tools/1.2.0/buildTransitive/net8.0/Acme.Tools.targets": "<Project />",
    f"{STORE}/acme.tools/1.10.0/lib/a.dll": "",
    f"{STORE}/acme.tools/1.10.0-rc.2/lib/a.dll": "",
    f"{STORE}/acme.tools/1.10.0-rc.10/lib/a.dll": "",
    f"{STORE}/zed.json/1.0.0/zed.json.nuspec": "<package><metadata><id>Zed.JSON</id></metadata></package>",
}


def files(line, properties="", central=CENTRAL):
    body = f"<PropertyGroup>{properties}</PropertyGroup>\n<ItemGroup>\n{line}\n</ItemGroup>"
    found = with_sdk(f'-- app.csproj\n<Project Sdk="Microsoft.NET.Sdk">{body}</Project>') | DOWNLOADED
    if central:
        found["Directory.Build.props"] = '<Project><Import Project="Directory.Packages.props" /></Project>'
        found["Directory.Packages.props"] = central
    return found


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('<PackageReference Include="acme.to‸ols" />', "version 1.2, set in Directory.Packages.props:4"),
        ('<PackageReference Include="Acme.To‸ols" VersionOverride="5.0" />', "version 5.0, set in app.csproj:3"),
        ('<PackageReference Include="X‸">\n<Version>7</Version></PackageReference>', "version 7, set in app.csproj:4"),
        (
            '<PackageReference Include="A;X‸" Version="1" />\n<PackageReference Update="X" Version="2" />',
            "X (package) has version 2, set in app.csproj:4",
        ),
        (
            '<PackageReference Include="Acme.Co‸re" />',
            "version 3.0, set in Directory.Packages.props:5 from the property in Directory.Packages.props:2",
        ),
        ('<PackageReference Include="X‸" />', "has no version"),
        ('<PackageReference Include="X‸" Version="1" Condition="false" />', "is left out of this configuration"),
    ],
)
def test_a_hover_gives_the_version_and_where_it_is_set(line, expected):
    assert expected in hover_text(files(line), **HOME)


def test_each_framework_has_its_own_version():
    project = files('<PackageReference Include="Acme.Co‸re" />', "<TargetFrameworks>net8.0;net48</TargetFrameworks>")
    text = hover_text(project, **HOME)
    assert "For net8.0 it has version 3.0" in text
    assert "For net48 it has version 2.0.0, set in Directory.Packages.props:6" in text


def test_a_central_version_does_not_count_while_that_is_switched_off():
    project = files('<PackageReference Include="Acme.To‸ols" />', central=CENTRAL.replace(">true<", ">false<"))
    assert "has no version" in hover_text(project, **HOME)


@pytest.mark.parametrize("version", ["$(SECRET)", "1.$(Copy)"])
def test_a_version_from_the_environment_is_concealed(version):
    project = files(f'<PackageReference Include="X‸" Version="{version}" />', "<Copy>$(SECRET)</Copy>")
    text = hover_text(project, environment={"SECRET": "hunter2"})
    assert "environment" in text
    assert "hunter2" not in text


def test_a_hover_lists_the_build_files_before_and_after_a_restore():
    project = files('<PackageReference Include="Acme.To‸ols" />')
    props, targets = (path for path in DOWNLOADED if "Acme.Tools" in path)
    assert hover_text(project, **HOME).endswith(f"and a framework that fits.\n\n- {props}\n- {targets}")
    project["obj/app.csproj.nuget.g.props"] = f'<Project><Import Project="{props}" /></Project>'
    assert hover_text(project, **HOME).endswith(f"It brings these files into the build:\n\n- {props}")


@pytest.mark.parametrize(
    ("version", "expected"), [("[1.10,2)", "It has no .props"), ("9.0", "not known until"), ("1.*", "not known until")]
)
def test_a_package_without_build_files_is_told_from_one_that_is_not_here(version, expected):
    line = f'<PackageReference Include="Acme.To‸ols" Version="{version}" />'
    assert expected in hover_text(files(line, central=None), **HOME)


@pytest.mark.parametrize("has_sdk", [True, False])
def test_go_to_definition_reaches_the_central_version(has_sdk):
    project = files('<PackageReference Include="Acme.To‸ols" />', central=CENTRAL.replace("1.2", "«1.2»"))
    if not has_sdk:
        project = {name: project[name] for name in ("app.csproj", "Directory.Packages.props")}
    check_definition(project, **HOME)
    assert "version 1.2" in hover_text(project, **HOME)


OTHER = {"b/b.proj": '<Project><ItemGroup><PackageReference Include="Near" Version="4.0" /></ItemGroup></Project>'}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ('<PackageReference Include="«Ac‸»" />', ["Acme.Tools", "Acme.Core", "Near", "Zed.JSON"]),
        ('<PackageReference Include="near" Version="‸" />', ["4.0"]),
        ('<PackageReference Include="Near"><Version>‸</Version></PackageReference>', ["4.0"]),
        (
            '<PackageReference Include="Acme.Tools" VersionOverride="«1.‸»" />',
            ["1.2", "1.10.0", "1.10.0-rc.10", "1.10.0-rc.2", "1.2.0"],
        ),
        ('<PackageReference Include="../.." Version="‸" />', []),
        ('<PackageReference Version="‸" />', []),
    ],
)
def test_names_and_versions_complete(line, expected):
    assert completions(files(line) | OTHER, **HOME) == expected


def test_a_large_packages_folder_is_narrowed_and_says_so():
    many = {f"{STORE}/p{number}/1.0.0/a": "" for number in range(250)}
    found = complete(*Fixture(files('<PackageReference Include="zed‸" />') | many, **HOME).at)
    assert ([each.name for each in found.words], found.is_cut) == (["Zed.JSON"], True)


def test_a_hover_follows_an_edit_of_the_central_file():
    fixture = Fixture(files('<PackageReference Include="Acme.To‸ols" />'), **HOME)
    central = fixture.host.absolute("Directory.Packages.props")
    for version in "34":
        hover(*fixture.at)
        start = CENTRAL.index("1.2") + 2
        fixture.edit(central, start, start + 1, version)
        assert f"version `1.{version}`" in hover(*fixture.at).text
