"""Generated build files, shaped like large real ones: many properties, long bodies, a graph with shared roots."""

import random
from collections.abc import Callable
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


def ant_repository(folder: Path, count: int) -> Path:
    write(folder / "common.xml", ant_build(10_000))
    for number in range(count):
        own = '<import file="../common.xml"/><target name="all" depends="step-3"/>'
        write(folder / f"module{number}" / "build.xml", f'<project default="all">{own}</project>')
    return folder
