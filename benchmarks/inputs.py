"""Generated build files, shaped like large real ones: many properties, long bodies, a graph with shared roots."""

import random
from collections.abc import Callable, Iterable
from pathlib import Path

SDK_PROJECT = """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <OutputType>Exe</OutputType>
    <TargetFramework>net10.0</TargetFramework>
    <RootNamespace>{name}</RootNamespace>
    <Nullable>enable</Nullable>
  </PropertyGroup>
</Project>
"""


def _earlier(number: int, separator: str) -> str:
    chooser = random.Random(number)
    chosen = {chooser.randrange(number) for _ in range(min(number, 2))}
    return separator.join(f"step-{each}" for each in sorted(chosen))


def _ant_part(number: int, tasks: int) -> str:
    body = f"""    <mkdir dir="${{out.{number}}}"/>
    <copy todir="${{out.{number}}}" overwrite="true">
      <fileset dir="${{basedir}}/src/{number}" includes="**/*.txt" excludes="**/old/**"/>
    </copy>
    <echo message="Copied part {number} to ${{out.{number}}}"/>
"""
    condition = f' unless="skip.{number}"' if number % 3 == 0 else ""
    return f"""  <!-- Part {number} of the build. -->
  <property name="out.{number}" location="build/part-{number}"/>
  <target name="step-{number}" depends="{_earlier(number, ", ")}"{condition} description="Builds part {number}">
{body * tasks}  </target>
"""


def _msbuild_part(number: int, tasks: int) -> str:
    body = f"""    <ItemGroup>
      <Part{number} Include="@(Source)" Condition="'%(Source.Extension)' == '.txt'"/>
    </ItemGroup>
    <Copy SourceFiles="@(Part{number})" DestinationFolder="$(Out{number})" SkipUnchangedFiles="true"/>
    <Message Text="Copied part {number} to $(Out{number})"/>
"""
    condition = f" Condition=\"'$(Skip{number})' != 'true'\"" if number % 3 == 0 else ""
    return f"""  <PropertyGroup>
    <Out{number} Condition="'$(Out{number})' == ''">$(MSBuildProjectDirectory)/build/part-{number}</Out{number}>
  </PropertyGroup>
  <!-- Builds part {number}. -->
  <Target Name="step-{number}" DependsOnTargets="{_earlier(number, ";")}"{condition}>
{body * tasks}  </Target>
"""


def _parts(part: Callable[[int, int], str], size: int, tasks: int) -> list[str]:
    parts: list[str] = []
    while size > 0:
        parts.append(part(len(parts), tasks))
        size -= len(parts[-1])
    return parts


def ant_build(size: int, tasks: int = 4) -> str:
    parts = _parts(_ant_part, size, tasks)
    return f'<project name="bench" default="step-{len(parts) - 1}">\n{"".join(parts)}</project>\n'


def msbuild_build(size: int, tasks: int = 4) -> str:
    parts = _parts(_msbuild_part, size, tasks)
    return f'<Project DefaultTargets="step-{len(parts) - 1}">\n{"".join(parts)}</Project>\n'


def chain(count: int) -> str:
    links = "".join(f'  <target name="t{number}" depends="t{number + 1}"/>\n' for number in range(count))
    return f'<project default="t0">\n{links}  <target name="t{count}"/>\n</project>\n'


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode())
    return path


def sdk_repository(folder: Path, count: int) -> Path:
    shared = "<Project>\n  <PropertyGroup>\n    <Company>Bench</Company>\n  </PropertyGroup>\n</Project>\n"
    write(folder / "Directory.Build.props", shared)
    write(folder / ".git" / "HEAD", "")
    for name in (f"App{number}" for number in range(count)):
        write(folder / "src" / name / f"{name}.csproj", SDK_PROJECT.format(name=name))
        write(folder / "src" / name / "Program.cs", "")
    return folder


def solution(folder: Path, count: int) -> Path:
    """Libraries that each refer to the two before them. They need no package, so they restore without a network."""
    write(folder / "NuGet.Config", "<configuration><packageSources><clear /></packageSources></configuration>")
    names = [f"Part{number}" for number in range(count)]
    for number, name in enumerate(names):
        lines = (f'<ProjectReference Include="../{each}/{each}.csproj" />' for each in names[:number][-2:])
        text = SDK_PROJECT.format(name=name).replace("Exe", "Library")
        references = f"  <ItemGroup>{''.join(lines)}</ItemGroup>\n</Project>"
        write(folder / name / f"{name}.csproj", text.replace("</Project>", references))
        write(folder / name / "Source.cs", f"public class {name} {{}}")
    members = "".join(f'  <Project Path="{name}/{name}.csproj" />\n' for name in names)
    return write(folder / "All.slnx", f"<Solution>\n{members}</Solution>\n")


_FRAMEWORKS = "net10.0;net9.0;net8.0;netstandard2.0;net472"
_LIBRARY = """<Project Sdk="Microsoft.NET.Sdk">
  <PropertyGroup>
    <TargetFrameworks>{frameworks}</TargetFrameworks>
    <AssemblyTitle>Library {number}</AssemblyTitle>
    <RootNamespace>Bench</RootNamespace>
    <Nullable>enable</Nullable>
    <Description>$(Product), part {number}</Description>
  </PropertyGroup>
  <PropertyGroup Condition="$([MSBuild]::IsTargetFrameworkCompatible('$(TargetFramework)', 'net8.0'))">
    <IsAotCompatible>true</IsAotCompatible>
  </PropertyGroup>
  <ItemGroup>
    <Friend Include="Library{number}.Tests" />
{items}  </ItemGroup>
  <Import Project="../../eng/Library.targets" />
  <Target Name="Stamp" AfterTargets="CoreCompile">
    <Message Text="$(AssemblyTitle) for $(TargetFramework)" />
  </Target>
</Project>
"""
_SHARED = """<Project>
  <Import Project="eng/Layer0.props" />
  <PropertyGroup>
    <Product>Bench</Product>
    <Copyright>The authors of $(Product)</Copyright>
    <ManagePackageVersionsCentrally>true</ManagePackageVersionsCentrally>
  </PropertyGroup>
  <PropertyGroup Condition="'$(CI)' == 'true'">
    <ContinuousIntegrationBuild>true</ContinuousIntegrationBuild>
  </PropertyGroup>
  <Import Project="eng/Signing.props" Condition="'$(SignOutput)' == 'true'" />
</Project>
"""
_LIBRARY_TARGETS = """<Project>
  <ItemGroup>
    <InternalsVisibleTo Include="@(Friend)" />
  </ItemGroup>
  <Target Name="ListReferences" BeforeTargets="CoreCompile" DependsOnTargets="ResolveReferences">
    <Message Text="@(ReferencePath->'%(Filename)')" Importance="low" />
  </Target>
</Project>
"""


def _project(group: str, lines: Iterable[str], rest: str = "") -> str:
    body = "".join(f"    {line}\n" for line in lines)
    return f"<Project>\n  <{group}>\n{body}  </{group}>\n{rest}</Project>\n"


def library_repository(folder: Path, count: int = 12) -> Path:
    """Libraries with five frameworks that refer to each other, over six shared files and 80 central packages."""
    write(folder / ".git" / "HEAD", "")
    write(folder / "Directory.Build.props", _SHARED)
    write(folder / "eng" / "Library.targets", _LIBRARY_TARGETS)
    write(folder / "eng" / "Signing.props", _project("PropertyGroup", ["<SignAssembly>true</SignAssembly>"]))
    for layer in range(6):
        names = [f"Layer{layer}Folder{number}" for number in range(15)]
        lines = (f"<{each} Condition=\"'$({each})' == ''\">$(MSBuildThisFileDirectory)x</{each}>" for each in names)
        below = f'  <Import Project="Layer{layer + 1}.props" />\n' * (layer < 5)
        write(folder / "eng" / f"Layer{layer}.props", _project("PropertyGroup", lines, below))
    versions = (f'<PackageVersion Include="Package{number}" Version="1.{number}.0" />' for number in range(80))
    write(folder / "Directory.Packages.props", _project("ItemGroup", versions))
    for number in range(count):
        items = [f'<PackageReference Include="Package{number + each}" />' for each in range(6)]
        items += (
            f'<ProjectReference Include="../Library{each}/Library{each}.csproj" />'
            for each in range(max(number - 2, 0), number)
        )
        text = _LIBRARY.format(frameworks=_FRAMEWORKS, number=number, items="".join(f"    {each}\n" for each in items))
        home = write(folder / "src" / f"Library{number}" / f"Library{number}.csproj", text).parent
        for source in range(20):
            write(home / f"Source{source}.cs", "")
    return folder


def ant_repository(folder: Path, count: int) -> Path:
    write(folder / "common.xml", ant_build(10_000))
    for number in range(count):
        own = '<import file="../common.xml"/><target name="all" depends="step-3"/>'
        write(folder / f"module{number}" / "build.xml", f'<project default="all">{own}</project>')
    return folder
