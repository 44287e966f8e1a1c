"""A plan and a run take the same file, targets and properties."""

import pytest

from tests.cli.test_run import arguments_given, fake_tool, run

COMMON = '<project name="common"><target name="wipe" if="armed"/></project>'


@pytest.fixture
def shop(folder):
    folder.ant('<property name="armed" value="true"/><import file="common.xml"/><target name="main"/>')
    other = '<project default="x"><include file="../common.xml"/><target name="x"/></project>'
    return folder.write({"common.xml": COMMON, "other/build.xml": other, "lone.xml": '<project default="a"/>'})


def steps(folder, *words, **options):
    return [(each["target"], each["status"]) for each in folder.json("plan", "--json", *words, **options)["steps"]]


def test_a_plan_takes_the_importer_that_a_run_takes(shop):
    assert steps(shop, "common.xml", "wipe") == [("wipe", "run")]
    assert arguments_given(shop, "common.xml", "wipe") == ["-f", str(shop.path / "build.xml"), "wipe"]


@pytest.mark.parametrize("command", ["plan", "why", "graph"])
def test_the_importer_is_named_and_so_are_the_others(shop, command):
    result = shop.run(command, "common.xml", "wipe")
    assert "through build.xml" in result.err
    assert "--through picks another importer: other" in result.err


def test_through_picks_the_importer_and_its_name_for_the_target(shop):
    words = ["common.xml", "wipe", "--through", "other/build.xml"]
    assert steps(shop, *words) == [("common.wipe", "skip")]
    assert arguments_given(shop, *words) == ["-f", str(shop.path / "other" / "build.xml"), "common.wipe"]
    assert shop.json("why", "--json", *words, "--for", "wipe")["status"] == "skip"


def test_its_own_name_reads_a_fragment_alone(shop):
    words = ["common.xml", "wipe", "--through", "./common.xml"]
    assert steps(shop, *words) == [("wipe", "skip")]
    assert arguments_given(shop, *words)[1] == str(shop.path / "common.xml")


@pytest.mark.parametrize(("through", "cause"), [("lone.xml", "does not import"), ("gone.xml", "cannot read")])
def test_a_wrong_importer_is_refused(shop, through, cause):
    result = shop.run("plan", "common.xml", "--through", through)
    assert result.status == 2
    assert cause in result.err


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("notes.txt", "words", "not an Ant, NAnt or MSBuild file"),
        ("pom.xml", "<project><modelVersion>4.0.0</modelVersion></project>", "not an Ant, NAnt or MSBuild file"),
    ],
)
def test_what_no_dialect_recognises_is_never_handed_to_a_tool(folder, name, text, cause):
    done = run(folder.write({name: text}), name, "--tool", fake_tool(folder, "print('started')"))
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr


@pytest.mark.parametrize(
    ("word", "properties"),
    [
        ("-D:a=1;2", {"a": "1;2"}),
        ("-p:a=1", {"a": "1"}),
        ('-P:a=1;b="2;3",c=%3B', {"a": "1", "b": "2;3", "c": ";"}),
        ("--property:a=b=c", {"a": "b=c"}),
    ],
)
def test_the_spellings_of_nant_and_msbuild_set_properties(folder, word, properties):
    plan = folder.msbuild('<Target Name="A"/>').json("plan", "app.proj", "--json", word)
    assert plan["steps"][0]["properties"] == properties
