import pytest

from targetlens.features.rename import RenameError, prepare, rename
from tests.features.test_rename import check_rename
from tests.support.fixture import Fixture, fixed


def warnings(text):
    return " ".join(rename(*Fixture(text).at, "fresh").warnings)


def test_an_id_is_renamed_in_references_expansions_and_arguments_of_macros():
    text = """
        -- build.xml
        <project><import file="lib.xml"/><path id="«class‸path»"/>
          <target name="a"><javac classpathref="«classpath»"><classpath refid="«classpath»"/></javac>
            <echo>${toString:«classpath»} ${classpath}</echo><run with="«classpath»"/></target></project>
        -- lib.xml
        <project><macrodef name="run"><attribute name="with"/>
          <sequential><java classpathref="@{with}"/></sequential></macrodef></project>
        -- other/build.xml
        <project><path id="classpath"/></project>
        """
    check_rename(text, "fresh")
    assert not warnings(text)


def test_a_macro_is_renamed_in_both_tags_but_not_where_its_name_is_a_parameter():
    check_rename(
        """
        -- build.xml
        <project><macrodef name="«test»"><sequential/></macrodef>
          <macrodef name="wrap"><element name="test"/><sequential><test/></sequential></macrodef>
          <presetdef name="quick"><«test»/></presetdef>
          <target name="a"><«te‸st»></«test»><junit><test name="T"/></junit>
            <wrap><test><«test»/></test></wrap><echoxml><test/></echoxml></target></project>
        """,
        "fresh",
    )


def test_a_macro_keeps_its_namespace():
    text = """
        -- build.xml
        <project xmlns:m="urn:mine"><macrodef name="«javac»" uri="urn:mine"><sequential><javac/></sequential></macrodef>
          <target name="a"><m:«ja‸vac»></m:«javac»></target></project>
        """
    assert prepare(*Fixture(text).at)[1] == "javac"
    check_rename(text, "fresh")


def test_an_item_is_renamed_in_any_case_in_every_importer():
    text = """
        -- a.proj
        <Project><Import Project="s.props"/><ItemGroup><«Do‸cs» Include="a"><Kind>x</Kind></«Docs»></ItemGroup>
          <Target Name="T" Outputs="%(«docs».Kind)"><Copy SourceFiles="@(«Docs»->'%(Filename)')" Text="$(Docs)">
            <Output TaskParameter="CopiedFiles" ItemName="«Docs»"/></Copy></Target></Project>
        -- s.props
        <Project><ItemDefinitionGroup><«Docs»/></ItemDefinitionGroup></Project>
        -- b.proj
        <Project><Import Project="s.props"/><ItemGroup><«Docs» Remove="@(«DOCS»)"/></ItemGroup></Project>
        -- c.proj
        <Project><ItemGroup><Docs Include="a"/></ItemGroup></Project>
        """
    check_rename(text, "Fresh")
    assert not warnings(text)


MACRO = '<project><macrodef name="m‸y"><sequential/></macrodef><target name="a"><my/><custom/></target></project>'
ITEM = '<Project><ItemGroup><M‸y Include="a"/><Other Include="@(My)"/></ItemGroup></Project>'


@pytest.mark.parametrize(
    ("name", "text", "new_name", "reason"),
    [
        ("build.xml", MACRO, "javac", "Ant's own"),
        ("build.xml", MACRO, "custom", "already an element"),
        ("build.xml", MACRO, "two words", "takes a letter"),
        ("build.xml", '<project><presetdef name="ja‸vac"><javac/></presetdef></project>', "x", "cannot be renamed"),
        ("build.xml", '<project><path id="a‸"/><path id="b"/></project>', "b", "already in use"),
        ("build.xml", '<project><path refid="a‸"/></project>', "b", "No definition"),
        ("a.proj", ITEM, "OTHER", "already in use"),
        ("a.proj", ITEM, "compile", "has a meaning"),
        ("a.proj", ITEM.replace("M‸y", "Com‸pile"), "Fresh", "cannot be renamed"),
    ],
)
def test_refusals(name, text, new_name, reason):
    with pytest.raises(RenameError, match=reason):
        rename(*Fixture({name: text}).at, new_name)


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ({"build.xml": '<project><path id="a.c‸p"/><path refid="${m}.cp"/></project>'}, "A computed name"),
        ({"build.xml": '<project><path id="a.c‸p"/><echo>${toString:@{m}.cp}</echo></project>'}, "A computed name"),
        (
            {
                "build.xml": '<project><path id="c‸p"/><ant dir="sub"><reference refid="cp"/></ant></project>',
                "sub/build.xml": '<project><path id="cp"/></project>',
            },
            "sub/build.xml:1",
        ),
        ({"a.proj": ITEM, "template.txt": "%(My.Identity)"}, "template.txt:1"),
        ({"a.proj": ITEM, "Task.cs": 'project.GetItems("My");'}, "Task.cs:1"),
        ({"a.proj": ITEM, "ci.sh": "dotnet msbuild -getItem:Other,My a.proj"}, "ci.sh:1"),
        ({"a.proj": ITEM, "ci.sh": "dotnet msbuild -p:List=My"}, "ci.sh:1"),
        ({"a.proj": ITEM.replace("@(My)", "b")}, "No file here reads"),
    ],
)
def test_what_may_be_left_is_told(files, warning):
    assert warning in warnings(files)


def test_the_name_of_an_item_in_a_sentence_or_a_path_is_no_use_of_it():
    assert not warnings({"a.proj": ITEM.replace("@(My)", "my @(My);my/*.cs"), "README.md": "Read my notes."})


@pytest.mark.parametrize("is_shared", [False, True])
def test_the_fix_for_a_dead_override_point_updates_uses_that_only_this_project_has(is_shared):
    shared = '<Project><Target Name="Shared" DependsOnTargets="AfterBuild"/></Project>'
    project = """<Project Sdk="Microsoft.NET.Sdk"><Import Project="s.targets"/>
      <Target Name="After‸Build"><Message Text="a"/></Target>
      <Target Name="Ship" DependsOnTargets="Build;afterbuild"><CallTarget Targets="AfterBuild"/></Target></Project>"""
    other = {"b.proj": '<Project><Import Project="s.targets"/></Project>'} if is_shared else {}
    fixture = fixed({"a.csproj": project, "s.targets": shared, **other}, "Turn into")
    assert '"Build;CustomAfterBuild"><CallTarget Targets="CustomAfterBuild"/>' in fixture.text()
    assert fixture.text("s.targets") == (shared if is_shared else shared.replace("AfterBuild", "CustomAfterBuild"))
