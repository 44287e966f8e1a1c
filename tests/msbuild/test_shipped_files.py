"""A file that a package ships is read as a project that uses the package would read it."""

import json

import pytest

from tests.support.command import run_command
from tests.support.fixture import Fixture

TARGETS = """<Project>
  <Target Name="Generate" DependsOnTargets="$(Needs);{}" BeforeTargets="CoreCompile" />
</Project>"""
PROPS = "<Project><PropertyGroup><Needs>Prepare</Needs></PropertyGroup><Target Name='Prepare' /></Project>"
PROJECT = """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup><TargetFramework>net10.0</TargetFramework></PropertyGroup>
  <ItemGroup><None Include="files/*" Pack="true" PackagePath="{}" /></ItemGroup>
</Project>"""
PACKERS = {
    "project": {"Gen.csproj": PROJECT.format("buildTransitive/")},
    "sdk": {"Gen.csproj": PROJECT.format("Sdk")},
    "nuspec": {"Gen.nuspec": r'<package><files><file src="files\**" target="build\net8.0" /></files></package>'},
}


@pytest.fixture
def run(tmp_path, dotnet_root, monkeypatch):
    monkeypatch.setenv("DOTNET_ROOT", str(dotnet_root))
    folder = tmp_path.resolve() / "R&D's 100%"

    def in_package(packer, dependency, *words):
        files = {**packer, "files/Gen.props": PROPS, "files/Gen.targets": TARGETS.format(dependency), ".git/HEAD": ""}
        for name, text in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text)
        return json.loads(run_command(words, folder).out)

    return in_package


@pytest.mark.parametrize("packer", PACKERS)
@pytest.mark.parametrize(
    ("dependency", "expected"),
    [("ResolveReferences", []), ("ResolveRefrences", ["warning"]), ("OfAnotherPackage", ["hint"])],
)
def test_it_knows_the_names_of_the_sdk(run, packer, dependency, expected):
    found = run(PACKERS[packer], dependency, "check", "files/Gen.targets", "--format", "json")
    assert [each["severity"] for each in found] == expected


def test_a_file_that_is_packed_elsewhere_is_read_alone(run):
    found = run({"Gen.csproj": PROJECT.format("docs/")}, "ResolveRefrences", "check", "--format", "json")
    assert {each["severity"] for each in found if each["file"].endswith("Gen.targets")} == {"hint"}
    assert [each["code"] for each in found if each["file"].endswith("Gen.csproj")] == ["unread-file"]


def test_a_plan_has_its_hooks_in_the_consumers_build(run):
    steps = run(PACKERS["project"], "", "plan", "files/Gen.targets", "--json")["steps"]
    names = [each["target"] for each in steps if each["target"] in ("Prepare", "Generate", "CoreCompile")]
    assert names == ["Prepare", "Generate", "CoreCompile"]
    alone = run(PACKERS["project"], "", "plan", "files/Gen.targets", "--through", "files/Gen.targets", "--json")
    assert [each["target"] for each in alone["steps"]] == ["Generate"]


def test_an_sdk_may_bring_in_that_of_dotnet_through_another_file(run):
    inner = '<Project><Import Project="Sdk.{}" Sdk="Microsoft.NET.Sdk" /></Project>'
    files = {
        **PACKERS["sdk"],
        "files/Sdk.props": '<Project><Import Project="Inner.props" /></Project>',
        "files/Sdk.targets": '<Project><Import Project="$(MSBuildThisFileDirectory)Inner.targets" /></Project>',
        **{f"files/Inner.{part}": inner.format(part) for part in ("props", "targets")},
    }
    found = run(files, "", "check", "--format", "json")
    assert [each for each in found if each["code"] == "duplicate-import"] == []


def test_without_an_sdk_it_is_still_read():
    fixture = Fixture(f"-- files/Gen.targets\n{TARGETS.format('Gone')}\n-- Gen.csproj\n{PROJECT.format('build')}")
    found = [(each.code, each.severity.name) for each in fixture.diagnostics() if each.span.path == fixture.path]
    assert found == [("missing-target", "HINT")]
