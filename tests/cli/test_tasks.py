"""`plan --tasks`, the reasons of steps, and the warning about a property that nothing reads."""

import pytest


def tasks(folder, file, **options):
    steps = folder.json("plan", file, "--tasks", "--json", **options)["steps"]
    return {step["target"]: step["tasks"] for step in steps}


def outline(found):
    return [(each["name"], each["status"], each["depth"], *each["parameters"].values()) for each in found]


def test_tasks_in_a_macro_follow_it(folder):
    folder.ant("""<macrodef name="say"><attribute name="it"/><sequential><echo>@{it}!</echo></sequential></macrodef>
        <property name="v" value="1"/>
        <target name="main"><say it="${v}"/><antcall target="b"/><echo message="z"/></target>
        <target name="b"><mkdir dir="d${v}"/></target>""")
    found = tasks(folder, "build.xml")
    assert outline(found["main"]) == [
        ("say", "run", 0, "1"),
        ("echo", "run", 1, "1!"),
        ("antcall", "run", 0, "b"),
        ("echo", "run", 0, "z"),
    ]
    assert outline(found["b"]) == [("mkdir", "run", 0, "d1")]
    lines = [each.strip() for each in folder.run("plan", "build.xml", "--tasks").out.splitlines()]
    assert lines[-5:-2] == ['mkdir dir="d1"', "back in 'main':", 'echo message="z"']


def test_the_unknown_part_is_marked_with_its_cause(folder):
    folder.ant("""<property name="v" value="1"/><target name="main">
        <exec executable="git" outputproperty="id"><arg value="v${v}"/></exec><echo message="${v}-${id}"/></target>""")
    run, echo = tasks(folder, "build.xml")["main"]
    assert [(each["name"], each["parameters"]) for each in run["nested"]] == [("arg", {"value": "v1"})]
    assert (echo["parameters"], echo["unknown"]["message"]["text"]) == ({"message": None}, "1-${id}")
    assert "? message depends on the output of <exec>" in folder.run("plan", "build.xml", "--tasks").out


def test_a_batched_task_comes_once_for_each_batch_and_keeps_secrets(folder):
    folder.msbuild("""<ItemGroup><I Include="a;b"/></ItemGroup><Target Name="A">
        <Message Text="%(I.Identity)" Condition="'%(I.Identity)' != 'a'"/><Exec Command="push $(KEY)"/></Target>""")
    environment = {"KEY": "hunter2"}
    found = tasks(folder, "app.proj", environment=environment)["A"]
    assert [each["status"] for each in found] == ["skip", "run", "run"]
    assert (found[1]["parameters"]["Text"], found[2]["parameters"]) == ("b", {"Command": None})
    assert found[2]["unknown"]["Command"]["text"] == "push $(KEY)"
    assert "hunter2" not in str(found) + folder.run("plan", "app.proj", "--tasks", environment=environment).out


def test_a_loop_in_nant(folder):
    text = """<project default="a"><target name="a">
        <foreach item="String" in="x,y" delim="," property="p"><echo message="${p}"/></foreach></target></project>"""
    found = tasks(folder.write({"a.build": text}), "a.build")["a"]
    assert outline(found)[1:] == [("echo", "run", 1, "x"), ("echo", "run", 1, "y")]


def test_past_the_limit_the_plan_says_that_tasks_are_missing(folder, monkeypatch):
    monkeypatch.setattr("targetlens.limits.TRACE_EVENTS", 5)
    folder.ant(f'<target name="main">{"<echo/>" * 9}</target>')
    assert "later tasks are left out" in folder.run("plan", "build.xml", "--tasks").err
    assert folder.json("plan", "build.xml", "--tasks", "--json")["cutShort"]


def test_a_default_of_a_macro_is_expanded_where_the_macro_is_defined(folder):
    folder.ant("""<property name="p" value="outer"/>
        <macrodef name="say"><attribute name="it" default="${p}"/>
        <sequential><local name="p"/><echo message="@{it}"/></sequential></macrodef>
        <target name="main"><say/></target>""")
    assert tasks(folder, "build.xml")["main"][-1]["parameters"] == {"message": "outer"}


def test_a_reason_tells_that_a_set_property_is_false(folder):
    folder.ant('<property name="x" value="false"/><target name="main" if="x"/>')
    assert "set to 'false'" in folder.json("plan", "build.xml", "--json")["steps"][0]["reason"]


def test_a_missing_output_is_named_with_its_folder(folder):
    folder.msbuild('<Target Name="A" Inputs="app.proj" Outputs="$(MSBuildProjectDirectory)/img/logo.svg"/>')
    assert "its output 'img/logo.svg' is missing" in folder.json("plan", "app.proj", "--json")["steps"][0]["reason"]


@pytest.mark.parametrize("command", ["plan", "explain", "graph"])
def test_a_property_that_nothing_reads_gets_a_warning(folder, command):
    result = folder.ant('<target name="main" if="sane"/>').run(command, "build.xml", "-D", "sanee=true")
    assert result.status == 0
    assert result.err == "warning: The property 'sanee' is passed, but no build file reads it. Did you mean 'sane'?\n"


@pytest.mark.parametrize(
    ("body", "name"),
    [
        ('<target name="main" if="wanted"/>', "wanted"),
        ('<target name="main"/><target name="b"><ant antfile="sub.xml"/></target>', "wanted"),
        ('<property name="n" value="want"/><target name="main" if="${n}ed"/>', "wanted"),
        ('<property file="a.properties"/><target name="main"/>', "wanted"),
        ('<target name="main"><echoproperties prefix="want"/></target>', "wanted"),
        ('<import><javaresource name="far.xml"/></import><target name="main"/>', "wanted"),
        ('<target name="main"/>', "build.compiler"),
    ],
)
def test_a_property_that_something_may_read_gets_none(folder, body, name):
    folder.write({"sub.xml": "<project><echo>${wanted}</echo></project>", "a.properties": "a=${wanted}"})
    assert "is passed" not in folder.ant(body).run("plan", "build.xml", "-D", f"{name}=1").err


def test_the_sdk_counts_as_a_reader(sdk_project):
    result = sdk_project().run("plan", "App.csproj", "-D", "configuration=Release", "-D", "Platfrom=x64")
    assert [each for each in result.err.splitlines() if "is passed" in each] == [
        "warning: The property 'Platfrom' is passed, but no build file reads it. Did you mean 'Platform'?"
    ]


def test_inside_an_item_group_its_own_additions_come_before_those_of_the_target(folder):
    folder.msbuild("""<ItemGroup><I Include="a"/></ItemGroup><Target Name="A"><ItemGroup><I Include="b"/></ItemGroup>
        <ItemGroup><I Include="c"/><J Include="@(I)"/><I Include="d"/></ItemGroup>
        <Message Text="@(I) @(J)"/></Target>""")
    assert tasks(folder, "app.proj")["A"][0]["parameters"] == {"Text": "a;b;c;d a;c;b"}
    assert folder.json("explain", "app.proj", "@(I)", "--at", "app.proj:4", "--json")["value"] == "a;b;c;d"


def test_lists_without_duplicates_and_absolute_paths_are_known(folder):
    folder.msbuild("""<ItemGroup><I Include="a;A;b/../c" K="1"/></ItemGroup><Target Name="T">
        <RemoveDuplicates Inputs="@(I)"><Output TaskParameter="Filtered" ItemName="F"/>
          <Output TaskParameter="HadAnyDuplicates" PropertyName="Had"/></RemoveDuplicates>
        <ConvertToAbsolutePath Paths="@(F)"><Output TaskParameter="AbsolutePaths" ItemName="P"/></ConvertToAbsolutePath>
        <Message Text="$(Had) @(P->'%(Identity)=%(K)')"/></Target>""")
    printed = tasks(folder, "app.proj")["T"][-1]["parameters"]["Text"]
    assert printed == f"True {folder.path / 'a'}=1;{folder.path / 'c'}=1"


def test_a_skipped_nant_target_gives_the_values_in_its_condition(folder):
    text = """<project default="a"><property name="v" value="1"/><target name="a" if="${v == '2'}"/></project>"""
    (step,) = folder.write({"a.build": text}).json("plan", "a.build", "--json")["steps"]
    assert step["reason"].endswith("is false (v is '1')")
