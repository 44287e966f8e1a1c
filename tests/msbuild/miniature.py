"""A miniature .NET SDK with the real one's order of imports, for tests that must run on any machine."""

from tests.support.fixture import split_files

_FOLDER = "/usr/share/dotnet/sdk/9.0.100"
_FILES = """
-- dotnet.dll
-- Sdks/Microsoft.NET.Sdk/Sdk/Sdk.props
<Project>
  <Import Project="$(MSBuildProjectDirectory)/Directory.Build.props" Condition="Exists('$(MSBuildProjectDirectory)/Directory.Build.props')" />
  <Import Project="$(MSBuildProjectDirectory)/obj/*.nuget.g.props" />
</Project>
-- Sdks/Microsoft.NET.Sdk/Sdk/Sdk.targets
<Project DefaultTargets="Build">
  <PropertyGroup Condition="'$(TargetFrameworks)' != '' and '$(TargetFramework)' == ''">
    <IsCrossTargetingBuild>true</IsCrossTargetingBuild>
  </PropertyGroup>
  <Import Project="$(MSBuildToolsPath)/Outer.targets" Condition="'$(IsCrossTargetingBuild)' == 'true'" />
  <Import Project="$(MSBuildToolsPath)/Common.targets" Condition="'$(IsCrossTargetingBuild)' != 'true'" />
  <Import Project="$(MSBuildToolsPath)/Late.targets" Condition="'$(IsCrossTargetingBuild)' != 'true'" />
</Project>
-- Outer.targets
<Project>
  <Target Name="Build" />
  <Target Name="OnlyForInnerBuilds" DependsOnTargets="CoreCompile" AfterTargets="Absent" />
</Project>
-- Common.targets
<Project DefaultTargets="Build">
  <PropertyGroup>
    <BuildDependsOn>BeforeBuild;CoreCompile;AfterBuild</BuildDependsOn>
    <PrepareDependsOn>$(PrepareDependsOn);_Check</PrepareDependsOn>
    <PublishDependsOn>Build</PublishDependsOn>
    <DirectoryBuildTargetsPath>$(MSBuildProjectDirectory)/Directory.Build.targets</DirectoryBuildTargetsPath>
  </PropertyGroup>
  <Target Name="Build" DependsOnTargets="$(BuildDependsOn)" />
  <Target Name="BeforeBuild" />
  <Target Name="AfterBuild" />
  <Target Name="AfterPublish" />
  <!--
  ==========================
            Prepare

  Comes before
  the compiler.
  ==========================
  -->
  <Target Name="Prepare" DependsOnTargets="$(PrepareDependsOn)" />
  <Target Name="_Check" />
  <Target Name="CoreCompile" DependsOnTargets="Prepare"><Csc /></Target>
  <Target Name="Clean" />
  <Target Name="Rebuild" DependsOnTargets="Clean;Build" />
  <Target Name="Publish" DependsOnTargets="$(PublishDependsOn)" />
  <Import Project="$(DirectoryBuildTargetsPath)" Condition="Exists('$(DirectoryBuildTargetsPath)')" />
</Project>
-- Late.targets
<Project>
  <Target Name="Publish" DependsOnTargets="Build" />
  <Target Name="Pack" DependsOnTargets="Build" />
</Project>
"""  # noqa: E501


def with_sdk(text):
    """The files of a fixture, and the SDK in one of the usual folders."""
    return split_files(text) | {f"{_FOLDER}/{name}": content for name, content in split_files(_FILES).items()}


def sdk_project(body, more=""):
    return with_sdk(f'-- app.csproj\n<Project Sdk="Microsoft.NET.Sdk">\n{body}\n</Project>\n{more}')


def project(body, more=""):
    """A project that imports nothing."""
    return split_files(f"-- build.proj\n<Project>\n{body}\n</Project>\n{more}")
