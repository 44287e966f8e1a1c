import pytest

from tests.cli.samples import SHOP, SHOP_PART, STAMP


def rows(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_targets_are_listed_by_file_with_the_default_marked_and_aliases_folded(folder):
    assert folder.ant(SHOP).write(SHOP_PART).run("targets", "build.xml") == (
        0,
        "build.xml (Ant, default: main)\n"
        "* main     Builds it all\n"
        "  ready    (extension point)\n"
        "  docs\n"
        "  sign\n"
        "  clean\n"
        "  -init\n"
        "\n"
        "part.xml\n"
        "  compile  Compiles\n"
        "\n"
        "--all also lists 1 prefixed alias.\n",
        "",
    )
    assert "part.compile Compiles" in rows(folder.run("targets", "build.xml", "--all").out)


def test_targets_as_json_has_every_name(folder):
    answer = folder.ant(SHOP).write(SHOP_PART).json("targets", "build.xml", "--json")
    targets = {each["name"]: each for each in answer["targets"]}
    assert (answer["dialect"], answer["default"], answer["complete"], answer["error"]) == ("ant", ["main"], True, None)
    assert targets["compile"] == {
        "name": "compile",
        "kind": "target",
        "description": "Compiles",
        "dependencies": ["-init"],
        "file": "part.xml",
        "line": 2,
        "column": 15,
        "internal": False,
        "library": False,
        "alias": False,
        "runnable": True,
    }
    assert targets["part.compile"]["alias"]
    assert (targets["-init"]["internal"], targets["-init"]["runnable"]) == (True, False)


def test_a_project_that_cannot_load_still_lists_what_was_found(folder):
    result = folder.ant('<target name="main"/><import file="gone.xml"/>').run("targets", "build.xml")
    assert result.status == 1
    assert "* main" in result.out
    assert "[missing-import]" in result.err


def test_an_incomplete_project_says_so(folder):
    result = folder.write({"App.csproj": '<Project Sdk="Not.Restored/1.0.0"/>'}).run("targets", "App.csproj")
    assert result.status == 0
    assert "[unresolved-import]" in result.err


def test_the_plan_is_numbered_with_a_reason_on_each_step_and_calls_indented(folder):
    folder.ant(SHOP).write(SHOP_PART)
    steps = folder.json("plan", "build.xml", "--json")["steps"]
    lines = folder.run("plan", "build.xml").out.splitlines()
    numbered = [line for line in lines if line[:3].strip().isdigit()]
    assert lines[0] == "Plan for 'main' in build.xml"
    assert [line[:19].rstrip() for line in numbered] == [
        " 1  run   -init",
        " 2  run   compile",
        " 3  run   ready",
        " 4  skip  docs",
        " 5  run   main",
        " 6  run     sign",
    ]
    assert [line[19:] for line in numbered] == [step["reason"] for step in steps]
    assert "in build.xml with key=test:" in rows("\n".join(lines))
    assert lines[-1] == "6 steps: 5 run, 1 skipped."


def test_properties_come_from_the_configuration_and_from_flags(folder):
    folder.ant('<target name="main" if="${on}"/>').write({"targetlens.toml": "[properties]\non = true"})
    assert folder.json("plan", "build.xml", "--json")["steps"][0]["status"] == "run"
    assert folder.json("plan", "build.xml", "--json", "-D", "on=false")["steps"][0]["status"] == "skip"


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("build.xml", '<project><target name="compile"/></project>'),
        ("a.build", '<project><target name="compile"/></project>'),
        ("a.proj", '<Project><Target Name="compile"/></Project>'),
    ],
)
def test_a_mistyped_target_gets_one_suggestion(folder, file, text):
    result = folder.write({file: text}).run("plan", file, "compiel")
    assert (result.status, result.out) == (1, "")
    assert result.err.count("Did you mean 'compile'?") == 1


def test_a_plan_that_fails_shows_the_steps_before_the_failure(folder):
    result = folder.ant('<target name="main"><fail message="No."/></target>').run("plan", "build.xml")
    assert result.status == 1
    assert result.out.endswith("1 step: 1 run. Then the build fails.\n")
    assert "[build-fails]" in result.err


def test_a_plan_with_nothing_to_do_says_why(folder):
    result = folder.write({"build.xml": '<project><target name="a"/></project>'}).run("plan", "build.xml")
    assert result.out == "No target of build.xml would run: it has no default. Name one.\n"


def test_the_targets_of_an_sdk_are_folded(sdk_project):
    folder = sdk_project(STAMP)
    names = {line.split()[0] for line in folder.run("targets", "App.csproj").out.splitlines() if line[:2] == "  "}
    assert {"Stamp", "Clean"} <= names
    assert "CoreCompile" not in names
    assert "\n  CoreCompile" in folder.run("targets", "App.csproj", "--all").out


def test_stretches_of_sdk_steps_are_folded_and_keep_their_numbers(sdk_project):
    folder = sdk_project(STAMP)
    names = [step["target"] for step in folder.json("plan", "App.csproj", "--json")["steps"]]

    def numbered(*flags):
        words = (line.split() for line in folder.run("plan", "App.csproj", *flags).out.splitlines()[:-1])
        return [(int(each[0]), each[2]) for each in words if each and each[0].isdigit()]

    assert numbered() == [(names.index(name) + 1, name) for name in ("Stamp", "Build")]
    assert numbered("--all") == list(enumerate(names, 1))
    assert f"… {names.index('Stamp')} SDK steps (" in folder.run("plan", "App.csproj").out


@pytest.mark.slow
@pytest.mark.parametrize("words", [["plan"], ["why", "t0"], ["graph"], ["targets"]], ids=str)
def test_a_chain_of_ten_thousand_targets_is_ordinary(folder, words):
    chain = "".join(f'<target name="t{n + 1}" depends="t{n}"/>\n' for n in range(9_999))
    result = folder.ant(f'<target name="t0"/>{chain}', default="t9999").run(words[0], "build.xml", *words[1:])
    assert result.status == 0
    assert result.out.count("\n") > 10_000


def test_the_failing_plan_of_a_fragment_points_to_its_importer(folder):
    text = '<project><target name="part" depends="init"/></project>'
    folder.write({"part.xml": text, "build.xml": text})
    told = ["If another one imports it" in folder.run("plan", name, "part").err for name in ("part.xml", "build.xml")]
    assert told == [True, False]
