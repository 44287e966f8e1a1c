"""No output of a plan holds the value of an environment variable."""

import pytest

SECRET = "hunter2"
ENVIRONMENT = {"KEY": SECRET, "PAIRS": f"Server=x;{SECRET}={SECRET}"}
CALLEE = """<Project>
  <Target Name="B"><MSBuild Projects="sub.proj" Targets="C" Properties="Again=$(Token)"/></Target>
  <Target Name="C" Condition="'$(Again)' == ''"/>
  <Target Name="Fail"><Error Text="$(Token)"/></Target>
</Project>"""
BODIES = [
    '<MSBuild Projects="sub.proj" Properties="Token=$(KEY)"/>',
    '<MSBuild Projects="sub.proj" Properties="Token=$(KEY.ToUpper())" Targets="Fail"/>',
    '<MSBuild Projects="sub.proj" Properties="Token=$(Copy)"/>',
    '<MSBuild Projects="sub.proj" Properties="Token=a;$(KEY)"/>',
    '<MSBuild Projects="sub.proj" Properties="Token=$(PAIRS)"/>',
    '<MSBuild Projects="sub.proj" Properties="$(PAIRS)"/>',
    '<MSBuild Projects="sub.proj" Properties="Token=%(Named.Identity)"/>',
    '<MSBuild Projects="@(Sub)"/>',
    '<MSBuild Projects="@(Sub)" Properties="Other=%(Value)"/>',
    '<MSBuild Projects="$(KEY).sln"/>',
    "<Error Text=\"%(Filename)\" Condition=\"'@(Named)' != ''\"/>",
    '<MSBuild Projects="$(KEY).proj"/>',
    '<MSBuild Projects="a.sln" Targets="$(KEY)"/>',
    '<MSBuild Projects="sub.proj" Targets="$(KEY)"/>',
    '<Exec Command="x"/><MSBuild Projects="$(KEY).proj"/>',
    '<CallTarget Targets="$(KEY)"/>',
    '<Error Text="@(Named)"/>',
    '<Error Text="x" Code="$(KEY)"/>',
    '<Message Text="x" Condition="$(KEY)"/>',
    '<Message Text="x" Condition="$(KEY) > 1"/>',
    '<Message Text="$([MSBuild]::Add($(KEY), 1))"/>',
    '<Message Text="$([System.Version]::Parse($(KEY)))"/>',
    '<Message Text="x" ContinueOnError="$(KEY)"/>',
    '<Touch Files="$(KEY)" AlwaysCreate="true"/><CallTarget Targets="Exists;Fresh"/>',
    '<Exec Command="x"/><CallTarget Targets="Exists;Fresh"/>',
    '<CallTarget Targets="Exists;Fresh"/>',
]


def write(folder, body):
    folder.write({"sub.proj": CALLEE})
    return folder.msbuild(
        f"""<PropertyGroup><Copy>$(KEY)</Copy></PropertyGroup>
        <ItemGroup>
          <Named Include="$(KEY)"/>
          <Sub Include="sub.proj" AdditionalProperties="Token=$(KEY)" Value="$(KEY)"/>
        </ItemGroup>
        <Target Name="A">{body}</Target>
        <Target Name="Exists" Condition="Exists('$(KEY)')"/>
        <Target Name="Fresh" Inputs="$(KEY)" Outputs="$(KEY).out"/>"""
    )


@pytest.mark.parametrize("body", BODIES)
def test_the_environment_stays_out_of_a_plan(folder, body):
    write(folder, body)
    for form in ([], ["--json"]):
        result = folder.run("plan", "app.proj", *form, environment=ENVIRONMENT)
        assert result.status in (0, 1)
        assert [line for line in (result.out + result.err).splitlines() if SECRET in line.lower()] == []


def test_the_other_properties_of_a_call_are_still_shown(folder):
    write(folder, '<MSBuild Projects="sub.proj" Properties="Token=$(KEY);Name=$(MSBuildProjectName)"/>')
    steps = folder.json("plan", "app.proj", "--json", environment=ENVIRONMENT)["steps"]
    assert steps[-1]["properties"] == {"Token": "…", "Name": "app", "Again": "…"}


def test_a_reference_keeps_its_secret_and_inner_builds_keep_their_framework(sdk_project, monkeypatch):
    monkeypatch.setenv("KEY", SECRET)
    reference = '<ProjectReference Include="lib/Lib.csproj" AdditionalProperties="Token=$(KEY)"/>'
    folder = sdk_project(f"<ItemGroup>{reference}</ItemGroup>", "<TargetFrameworks>net10.0</TargetFrameworks>")
    folder.write({"lib/Lib.csproj": '<Project Sdk="Microsoft.NET.Sdk"/>'})
    plan = folder.json("plan", "App.csproj", "--json")
    assert SECRET not in str(plan)
    assert {"TargetFramework": "net10.0"} in [step["properties"] for step in plan["steps"]]
