"""The vocabulary as hover and completion show it."""

import pytest

from targetlens.features import completion
from tests.msbuild.miniature import sdk_project
from tests.support.fixture import Fixture, completions, hover_text


def ant(inside):
    return {"build.xml": f'<project><target name="a">{inside}</target></project>'}


def msbuild(inside):
    return {"build.proj": f"<Project>{inside}</Project>"}


def nant(inside):
    return {"default.build": f'<project><target name="a">{inside}</target></project>'}


def offered(files):
    return {word.name: word.description for word in completion.complete(*Fixture(files).at).words}


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        (ant('<javac src‸dir="src"/>'), "The root folders of the sources."),
        (ant('<javac includeAnt‸Runtime="no"/>'), "Ant's own libraries"),
        (ant('<war base‸dir="web"/>'), "The folder whose files go into the archive."),
        (ant('<copy><fileset><include na‸me="*"/></fileset></copy>'), "** across folders"),
        (ant('<jar><manifest><attribute na‸me="x"/></manifest></jar>'), "the manifest's entry"),
        (ant('<macrodef><attribute na‸me="x"/></macrodef>'), "reads it as @{name}"),
        (ant('<custom><then><mkdir d‸ir="x"/></then></custom>'), "Required."),
        (ant('<sql oner‸ror="stop"/>'), "One of continue, stop, abort."),
        (nant('<foreach it‸em="File"/>'), "One of File, Folder, String, Line. Required."),
        (msbuild('<Target Name="A"><Exec Working‸Directory="x"/></Target>'), "The folder to run it in."),
        (msbuild('<ItemGroup><Copy Inc‸lude="x"/></ItemGroup>'), "other items to add"),
        (msbuild("<PropertyGroup><Nulla‸ble>enable</Nullable></PropertyGroup>"), "One of enable, disable,"),
        (msbuild('<ItemGroup><None Include="x" CopyToOutput‸Directory="Never"/></ItemGroup>'), "PreserveNewest"),
    ],
)
def test_hover_describes_a_name_by_its_place(files, expected):
    assert expected in hover_text(files)


@pytest.mark.parametrize(
    ("files", "value", "meaning"),
    [
        (ant('<echo level="‸"/>'), "verbose", "-verbose"),
        (ant('<jar duplicate="‸"/>'), "preserve", "Keep the first."),
        (ant('<condition><not><os family="‸"/></not></condition>'), "unix", "macOS"),
        (msbuild("<PropertyGroup><OutputType>‸</OutputType></PropertyGroup>"), "Exe", "console"),
        (msbuild("<PropertyGroup><langversion>«la‸»</langversion></PropertyGroup>"), "latest", "newest"),
        (msbuild("<PropertyGroup><IsPackable>‸</IsPackable></PropertyGroup>"), "false", ""),
        (
            msbuild("<PropertyGroup><TargetFrameworks>net48;«ne‸»</TargetFrameworks></PropertyGroup>"),
            "net8.0",
            ".NET 8",
        ),
        (
            msbuild('<ItemGroup><None Update="x"><CopyToOutputDirectory>‸</CopyToOutputDirectory></None></ItemGroup>'),
            "Always",
            "every build",
        ),
        (
            msbuild('<ItemGroup><PackageReference Include="x" PrivateAssets="build;‸"/></ItemGroup>'),
            "analyzers",
            "generators",
        ),
        (msbuild('<Target Name="A"><Message importance="‸"/></Target>'), "high", "minimal"),
        (msbuild('<Target Name="A"><Custom ContinueOnError="‸"/></Target>'), "WarnAndContinue", "warnings"),
    ],
)
def test_values_come_with_their_meanings(files, value, meaning):
    assert value in completions(files)
    assert meaning in offered(files)[value]


def test_frameworks_are_those_that_the_sdk_lists():
    text = sdk_project("""
        <PropertyGroup><TargetFramework>‸</TargetFramework></PropertyGroup>
        <ItemGroup>
          <SupportedTargetFramework Include=".NETCoreApp,Version=v10.0" Alias="net10.0" DisplayName=".NET 10.0" />
          <SupportedTargetFramework Include=".NETCoreApp,Version=v11.0" Alias="net11.0" DisplayName=".NET 11.0" />
          <SupportedTargetFramework Include=".NETFramework,Version=v4.8" Alias="net48" />
        </ItemGroup>""")
    assert list(offered(text).items()) == [("net11.0", ".NET 11.0"), ("net10.0", ".NET 10.0"), ("net48", "")]


def test_required_attributes_come_first_and_deprecated_ones_last():
    assert completions(ant("<unzip ‸/>"))[0] == "dest"
    assert completions(ant("<javac ‸/>"))[:3] == ["srcdir", "destdir", "classpath"]
    assert completions(ant("<jar ‸/>"))[-4:] == ["jarfile", "zipfile", "file", "id"]
    assert completions(msbuild('<Target Name="A"><ZipDirectory ‸/></Target>'))[:2] == [
        "SourceDirectory",
        "DestinationFile",
    ]


def test_own_names_come_before_the_most_used_ones():
    assert completions(msbuild('<ItemGroup><Zebra Include="z"/></ItemGroup><ItemGroup><‸</ItemGroup>'))[:2] == [
        "Zebra",
        "PackageReference",
    ]
