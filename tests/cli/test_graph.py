import html
import re

from hypothesis import given
from hypothesis import strategies as st

from targetlens_server.cli import drawings
from targetlens_server.cli.console import visible
from tests.cli.samples import SHOP, SHOP_PART, STAMP, TWO_FRAMEWORKS

SMALL = '<target name="main" depends="docs"><antcall target="end"/></target>\n<target name="docs" if="x"/>\n'
SMALL += '<extension-point name="end"/>'
names = st.text(st.sampled_from("ab _-.:;#%&\"'`\\[]{}()<>|*$\n\x1bé"), min_size=1)


def graph(folder, file, *words):
    return folder.json("graph", file, "--format", "json", *words)


def edges(answer):
    return {(edge["from"], edge["kind"], edge["to"]) for edge in answer["edges"]}


def node(name):
    return {"name": name, "kind": "target", "default": False, "step": None, "status": None}


def test_without_a_request_every_target_is_there_with_the_steps_of_the_default_build(folder):
    answer = graph(folder.ant(SHOP).write(SHOP_PART), "build.xml")
    assert (answer["dialect"], answer["request"], answer["error"]) == ("ant", ["main"], None)
    assert {each["name"]: (each["step"], each["status"]) for each in answer["nodes"]} == {
        "-init": (1, "run"),
        "compile": (2, "run"),
        "ready": (3, "run"),
        "docs": (4, "skip"),
        "main": (5, "run"),
        "sign": (6, "run"),
        "clean": (None, None),
    }
    assert [each["name"] for each in answer["nodes"] if each["default"]] == ["main"]
    assert edges(answer) == {
        *[("main", "depends", "ready"), ("main", "depends", "docs"), ("main", "calls", "sign")],
        *[("ready", "extends", "compile"), ("compile", "depends", "-init"), ("clean", "depends", "-init")],
    }


def test_a_request_keeps_only_what_it_reaches(folder):
    answer = graph(folder.ant(SHOP).write(SHOP_PART), "build.xml", "clean")
    assert {each["name"] for each in answer["nodes"]} == {"clean", "-init"}
    assert answer["edges"] == [
        {
            "from": "clean",
            "to": "-init",
            "kind": "depends",
            "cycle": False,
            "file": "build.xml",
            "line": 7,
            "column": 31,
        }
    ]


def test_hooks_lead_from_their_anchor_and_initial_targets_are_reached(folder):
    targets = (
        '<Target Name="I"/><Target Name="A"/><Target Name="B" BeforeTargets="a"/><Target Name="C" AfterTargets="A"/>'
    )
    answer = graph(folder.write({"a.proj": f'<Project InitialTargets="I">{targets}</Project>'}), "a.proj", "a")
    assert [each["name"] for each in answer["nodes"]] == ["I", "A", "B", "C"]
    assert edges(answer) == {("A", "before", "B"), ("A", "after", "C")}


def test_a_cycle_is_marked_and_still_drawn(folder):
    folder.ant('<target name="main" depends="a"/><target name="a" depends="b"/><target name="b" depends="a"/>')
    answer = graph(folder, "build.xml")
    assert [edge["cycle"] for edge in answer["edges"]] == [False, True, True]
    assert answer["error"]["code"] == "cycle"
    assert "linkStyle 1,2 stroke:" in folder.run("graph", "build.xml").out


def test_a_mistyped_request_fails_with_a_suggestion(folder):
    result = folder.ant(SMALL).run("graph", "build.xml", "mian")
    assert result.status == 1
    assert "Did you mean 'main'?" in result.err


def test_mermaid(folder):
    assert folder.ant(SMALL).run("graph", "build.xml").out.splitlines() == [
        "flowchart LR",
        '    n0["main (step 2)"]',
        '    n1["docs (step 1, skip)"]',
        '    n2{{"end (step 3)"}}',
        "    n0 --> n1",
        "    n0 -.->|calls| n2",
        "    classDef start stroke-width:3px",
        "    class n0 start",
        "    classDef idle opacity:0.75",
        "    class n1 idle",
    ]


def test_dot(folder):
    assert folder.ant(SMALL).run("graph", "build.xml", "--format", "dot").out.splitlines()[3:] == [
        '    n0 [label="main (step 2)", penwidth=2.5];',
        '    n1 [label="docs (step 1, skip)", color=gray55, fontcolor=gray55];',
        '    n2 [label="end (step 3)", shape=hexagon];',
        "    n0 -> n1;",
        '    n0 -> n2 [label="calls", style=dashed];',
        "}",
    ]


@given(names)
def test_a_name_is_only_text_in_mermaid(name):
    _, line = drawings.mermaid([node(name)], [])
    label = re.fullmatch(r'    n0\["((?:[\w .-]|#\d+;)*)"\]', line)[1]
    assert re.sub(r"#(\d+);", lambda code: chr(int(code[1])), label) == visible(name)


@given(names)
def test_a_name_is_only_text_in_dot(name):
    line = list(drawings.dot([node(name)], []))[3]
    label = re.fullmatch(r'    n0 \[label="((?:[^"\\\n]|\\["\\])*)"\];', line)[1]
    assert html.unescape(re.sub(r"\\(.)", r"\1", label)) == visible(name)


def test_a_drawing_keeps_of_the_sdk_only_what_the_user_touches(sdk_project):
    folder = sdk_project(STAMP)
    result = folder.run("graph", "App.csproj", "Build")
    ids = {name: each for each, name in re.findall(r'(n\d+)\["(\w+)', result.out)}
    assert set(ids) == {"Build", "CoreCompile", "Stamp"}
    assert f"{ids['Build']} -.->|through the SDK| {ids['CoreCompile']}" in result.out
    assert "--all also draws" in result.err
    assert "ResolveReferences" in folder.run("graph", "App.csproj", "Build", "--all").out


def test_a_hook_that_takes_effect_in_inner_builds_has_its_edge(sdk_project):
    answer = graph(sdk_project(STAMP, TWO_FRAMEWORKS), "App.csproj", "Build")
    assert ("CoreCompile", "before", "Stamp") in edges(answer)


def test_a_target_of_the_outer_build_has_its_own_step_and_not_a_namesakes(sdk_project):
    folder = sdk_project("", TWO_FRAMEWORKS)
    number = next(each["step"] for each in graph(folder, "App.csproj")["nodes"] if each["name"] == "Build")
    step = folder.json("plan", "App.csproj", "--json")["steps"][number - 1]
    assert (step["target"], step["depth"]) == ("Build", 0)
