import json

import pytest

from targetlens.dialects.msbuild.loading.sdk import toolset_for
from targetlens.dialects.msbuild.loading.sdk.packages import packages_folder
from tests.msbuild.miniature import project, with_sdk
from tests.support.fixture import Fixture
from tests.support.memory_host import MemoryHost

INSTALLED = ("8.0.100", "8.0.204", "8.0.206", "8.0.301", "8.1.100", "9.0.102", "10.0.100-rc.2", "10.0.100-rc.10")
SDK = "/dotnet/sdk/8.0.301"


def toolset(files=None, versions=INSTALLED, environment=None):
    installed = {f"/dotnet/sdk/{version}/dotnet.dll": "" for version in versions}
    host = MemoryHost(
        installed | (files or {}), environment={"DOTNET_ROOT": "/dotnet", "HOME": "/home/me", **(environment or {})}
    )
    return toolset_for(host, "/project/app")


def resolve(name, files, version="", **more):
    return toolset(files, ["8.0.301"], **more).resolve(name, version)


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ({}, "10.0.100-rc.10"),
        ({"allowPrerelease": False}, "9.0.102"),
        ({"version": "10.0.100-rc.1", "allowPrerelease": False}, "10.0.100-rc.10"),
        ({"version": "8.0.204"}, "8.0.204"),
        ({"version": "8.0.200"}, "8.0.206"),
        ({"version": "8.0.204", "rollForward": "disable"}, "8.0.204"),
        ({"version": "8.0.204", "rollForward": "LATESTpatch"}, "8.0.206"),
        ({"version": "8.0.101", "rollForward": "feature"}, "8.0.206"),
        ({"version": "8.0.400", "rollForward": "minor"}, "8.1.100"),
        ({"version": "8.2.100", "rollForward": "major"}, "9.0.102"),
        ({"version": "8.0.100", "rollForward": "latestFeature"}, "8.0.301"),
        ({"version": "8.0.100", "rollForward": "latestMinor"}, "8.1.100"),
        ({"version": "8.0.100", "rollForward": "latestMajor"}, "10.0.100-rc.10"),
        ({"version": "8.0"}, "10.0.100-rc.10"),
        ({"version": "8.0.100", "rollForward": "sideways"}, "10.0.100-rc.10"),
    ],
)
def test_global_json_picks_the_sdk(asked, expected):
    found = toolset({"global.json": json.dumps({"sdk": asked})})
    assert (found.version, found.notice) == (expected, None)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('\ufeff// note\n{"sdk": /* "a//b" */ {"version": "8.0.100"}, "url": "https://a"}', "8.0.100"),
        ('{"sdk": {"version": "8.0.100",}}', "10.0.100-rc.10"),
        ("[" * 100_000, "10.0.100-rc.10"),
        ('{"sdk": 1}', "10.0.100-rc.10"),
    ],
    ids=["comments", "trailing comma", "deep", "no object"],
)
def test_global_json_is_read_as_dotnet_reads_it(text, expected):
    assert toolset({"global.json": text}).version == expected


def test_only_the_nearest_global_json_counts():
    assert (
        toolset({"global.json": '{"sdk": {"version": "8.0.100"}}', "app/global.json": "{}"}).version == "10.0.100-rc.10"
    )


def test_the_highest_stands_in_for_an_absent_sdk():
    found = toolset({"global.json": '{"sdk": {"version": "6.0.100"}}'})
    assert found.version == "10.0.100-rc.10"
    assert "6.0.100" in found.notice


def test_paths_in_global_json_are_tried_in_order():
    files = {"global.json": '{"sdk": {"paths": ["none", ".dotnet", "$host$"]}}', ".dotnet/sdk/7.0.100/dotnet.dll": ""}
    assert toolset(files).folder == "/project/.dotnet/sdk/7.0.100"


def test_a_folder_without_dotnet_dll_is_no_sdk():
    assert toolset({"/dotnet/sdk/11.0.100/left-over": ""}).version == "10.0.100-rc.10"


@pytest.mark.parametrize(
    ("system", "environment", "setting", "root"),
    [
        ("linux", {"DOTNET_ROOT": "/named"}, "/set", "/set"),
        ("linux", {"HOME": "/home/me"}, "~/set", "/home/me/set"),
        ("linux", {"DOTNET_ROOT": "/named", "PATH": "/tools"}, None, "/named"),
        ("linux", {"DOTNET_ROOT": "/empty", "PATH": "/tools"}, None, "/tools"),
        ("linux", {}, None, "/usr/lib/dotnet"),
        ("macos", {}, None, "/usr/local/share/dotnet"),
        ("windows", {"PROGRAMFILES": "D:\\Programs"}, None, "D:\\Programs\\dotnet"),
    ],
)
def test_where_the_root_is_looked_for(system, environment, setting, root):
    files = {f"{each}/sdk/8.0.100/dotnet.dll": "" for each in (root, "/tools")} | {"/tools/dotnet": ""}
    host = MemoryHost(files, system, environment)
    assert toolset_for(host, host.working_folder, setting).root == root


def test_with_no_sdk_its_properties_are_unknown_and_its_names_unavailable():
    found = toolset(versions=())
    assert "MSBuildToolsPath" in found.unknown
    assert not {*found.unknown} & {*found.defaults, *found.supplied}
    assert found.resolve("Microsoft.NET.Sdk").kind == "unavailable"


def test_properties_before_evaluation():
    information = f"{SDK}/Microsoft.NETCoreSdk.BundledMSBuildInformation.props"
    found = toolset({information: "<BundledMSBuildVersion>17.10.4</BundledMSBuildVersion>"}, ["8.0.301"])
    assert (found.supplied["MSBuildVersion"], found.defaults["VisualStudioVersion"]) == ("17.10.4", "17.0")
    assert (found.supplied["MSBuildToolsPath"], found.defaults["MSBuildExtensionsPath"]) == (SDK, SDK + "/")


def test_a_shipped_sdk_is_found_by_its_exact_name():
    files = {f"{SDK}/Sdks/My.Sdk/Sdk/Sdk.props": ""}
    assert resolve("My.Sdk", files, "9.9")[:2] == ("found", (f"{SDK}/Sdks/My.Sdk/Sdk",))
    assert resolve("MY.Sdk", files)[:2] == ("wrong-case", (f"{SDK}/Sdks/My.Sdk/Sdk",))
    assert resolve("My.Skd", files) == ("unknown", (), "There is no SDK named 'My.Skd'. Did you mean 'My.Sdk'?")


def test_manifests_come_in_the_known_order_from_the_highest_band_that_is_not_above():
    folders = [
        "8.0.100/b/8.0.2",
        "8.0.100/b/8.0.10",
        "8.0.100/a/1.0.0",
        "8.0.200/a",
        "9.0.100/a/9.0.0",
        "8.0.300/c/1.0.0",
    ]
    files = {f"/dotnet/sdk-manifests/{each}/WorkloadManifest.json": "{}" for each in [*folders, "8.0.100/other/1.0.0"]}
    files[f"{SDK}/KnownWorkloadManifests.txt"] = "b\r\nabsent\r\na\r\n"
    found = resolve("microsoft.net.sdk.WorkloadManifestTargetsLocator", files).folders
    assert [each.removeprefix("/dotnet/sdk-manifests/") for each in found] == [
        "8.0.100/b/8.0.10",
        "8.0.200/a",
        "8.0.300/c/1.0.0",
    ]


def test_workload_packs():
    packs = '"Here": {"version": "1.0", "alias-to": {"win": "W", "linux": "Here.Linux"},}, "Gone": {"version": "1.0"},'
    files = {
        "/dotnet/sdk-manifests/8.0.300/a/1.0.0/WorkloadManifest.json": '{"packs": {' + packs + "}}",
        f"{SDK}/NETCoreSdkRuntimeIdentifierChain.txt": "linux-x64\nlinux\nany",
        "/dotnet/packs/Here.Linux/1.0/Sdk/AutoImport.props": "",
    }
    assert resolve("here", files).folders == ("/dotnet/packs/Here.Linux/1.0/Sdk",)
    assert resolve("Microsoft.NET.SDK.WorkloadAutoImportPropsLocator", files).folders == resolve("Here", files).folders
    assert resolve("Gone", files).kind == "missing-workload"


@pytest.mark.parametrize(
    ("files", "environment", "packages"),
    [
        ({}, {}, "/home/me/.nuget/packages"),
        ({}, {"NUGET_PACKAGES": "/cache"}, "/cache"),
        (
            {
                "app/nuget.config": "<configuration />",
                "NuGet.Config": '<c><config><add key="globalPackagesFolder" value=".\\p"/></config></c>',
            },
            {},
            "/project/p",
        ),
    ],
)
def test_an_sdk_from_nuget(files, environment, packages):
    folder = f"{packages}/my.sdk/1.2.0-rc/Sdk"
    files = files | {f"{folder}/Sdk.props": "", "global.json": '{"msbuild-sdks": {"MY.SDK": "1.2-RC"}}'}
    assert resolve("My.Sdk", files, environment=environment).folders == (folder,)
    assert resolve("My.Sdk", files, "2.0.0", environment=environment).kind == "unavailable"


@pytest.mark.parametrize(
    ("path", "expected"),
    [
        (f"{SDK}/Microsoft.Common.targets", True),
        ("/home/me/.nuget/packages/a/1.0.0/build/a.targets", True),
        ("/project/packages/A.B.1.2.3/build/A.B.targets", True),
        ("/project/app/obj/app.csproj.nuget.g.props", True),
        ("/project/packages/mine/build/mine.targets", False),
        ("/project/sdk/Sdk.targets", False),
    ],
)
def test_library_files(path, expected):
    assert toolset().is_library(path) is expected


def nuget_config(value, after=""):
    return f'<configuration><config><add key="globalPackagesFolder" value="{value}"/>{after}</config></configuration>'


USERS = "/home/me/.nuget/NuGet/NuGet.Config"


@pytest.mark.parametrize(
    ("system", "files", "environment", "expected"),
    [
        ("linux", {USERS: nuget_config("../all")}, {}, "/home/me/.nuget/all"),
        ("linux", {USERS: nuget_config("/far"), "/project/nuget.config": nuget_config("near")}, {}, "/project/near"),
        ("linux", {USERS: nuget_config("/far")}, {"NUGET_PACKAGES": "/first"}, "/first"),
        ("linux", {USERS: nuget_config("%CACHE%/%UNSET%/$HOME")}, {"CACHE": "/c"}, "/c/%UNSET%/$HOME"),
        ("linux", {"/home/me/.nuget/NuGet/config/team.config": nuget_config("/team")}, {}, "/team"),
        ("linux", {"/etc/opt/NuGet/Config/all.config": nuget_config("/all")}, {}, "/all"),
        ("linux", {USERS: nuget_config("/far")}, {"DOTNET_CLI_HOME": "/cli"}, "/cli/.nuget/packages"),
        (
            "linux",
            {USERS: nuget_config("/far"), "/project/nuget.config": nuget_config("near", "<clear/>")},
            {},
            "/home/me/.nuget/packages",
        ),
        (
            "windows",
            {"C:\\Roaming\\NuGet\\NuGet.Config": nuget_config("%cache%\\p")},
            {"APPDATA": "C:\\Roaming", "CACHE": "D:\\c"},
            "D:\\c\\p",
        ),
    ],
)
def test_the_packages_folder_follows_nugets_configuration(system, files, environment, expected):
    host = MemoryHost(files, system=system, environment={"HOME": "/home/me", **environment})
    assert packages_folder(host, host.working_folder) == expected


@pytest.mark.parametrize("name", ["MSBuildFileVersion", "MSBuildSemanticVersion"])
@pytest.mark.parametrize(("test", "status"), [("!= ''", "run"), ("== '17.10.4'", "maybe"), ("== '17.10.4.0'", "maybe")])
def test_the_exact_build_of_msbuild_is_not_guessed(name, test, status):
    files = project(f"""<Target Name="A" Condition="'$({name})' {test}" />""") | with_sdk("-- empty.txt\n")
    folder = next(path for path in files if "/Sdks/" in path).partition("/Sdks/")[0]
    stated = "<BundledMSBuildVersion>17.10.4</BundledMSBuildVersion>"
    fixture = Fixture(files | {f"{folder}/Microsoft.NETCoreSdk.BundledMSBuildInformation.props": stated})
    assert [step.status for step in fixture.project("build.proj").plan([]).steps] == [status]
