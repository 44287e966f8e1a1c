import pytest

from tests.cli.samples import SHOP, SHOP_PART, STAMP, TWO_FRAMEWORKS


def why(folder, file, *words):
    answer = folder.json("why", file, "--json", *words)
    return answer["status"], [link["target"] for link in answer["chain"]], answer


@pytest.mark.parametrize(
    ("words", "status", "chain"),
    [
        (["main"], "run", ["main"]),
        (["--", "-init"], "run", ["main", "ready", "compile", "-init"]),
        (["--for", "clean", "--", "-init"], "run", ["clean", "-init"]),
        (["sign"], "run", ["main", "sign"]),
        (["docs"], "skip", ["main", "docs"]),
        (["docs", "-D", "with.docs=1"], "run", ["main", "docs"]),
        (["clean"], "not-reached", []),
        (["clean", "--for", "main", "--for", "clean"], "run", ["clean"]),
    ],
)
def test_the_chain_leads_from_the_request_to_the_target(folder, words, status, chain):
    assert why(folder.ant(SHOP).write(SHOP_PART), "build.xml", *words)[:2] == (status, chain)


def test_the_text_gives_the_verdict_then_each_link_with_its_place(folder):
    result = folder.ant(SHOP).write(SHOP_PART).run("why", "build.xml", "docs")
    verdict, _, first, second = result.out.splitlines()
    assert (result.status, verdict) == (0, "'docs' is skipped when 'main' is built.")
    assert first.startswith("    main  run ")
    assert second.startswith("  → docs  skip ")
    assert "with.docs" in second
    assert second.endswith("(build.xml:5)")


def test_a_step_that_runs_is_preferred_to_an_earlier_one_that_is_skipped(folder):
    call = '<antcall target="b"><param name="go" value="1"/></antcall>'
    folder.ant(
        f'<target name="a" if="go"/><target name="b" depends="a"/><target name="main" depends="a">{call}</target>'
    )
    assert why(folder, "build.xml", "a")[:2] == ("run", ["main", "b", "a"])


def test_a_target_that_nothing_requested_reaches_lists_what_would(folder):
    result = folder.ant(SHOP).write(SHOP_PART).run("why", "build.xml", "docs", "--for", "clean")
    assert result.out == (
        "'docs' does not run when 'clean' is built: nothing in this build leads to it.\n\n"
        "build.xml:8: 'main' depends on 'docs'.\n"
    )


def test_a_skipped_target_keeps_its_dependencies_from_running_in_msbuild(folder):
    folder.msbuild(
        '<Target Name="Build" DependsOnTargets="Pack"/><Target Name="Pack" Condition="false" DependsOnTargets="Zip"/>'
        '<Target Name="Zip"/>'
    )
    status, chain, answer = why(folder, "app.proj", "zip")
    assert (status, chain) == ("not-reached", ["Build", "Pack", "Zip"])
    assert answer["reason"] == "it is reached through 'Pack', which is skipped"


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ('<OnError ExecuteTargets="B"/>', "'B' runs only if 'A' fails"),
        ('<CallTarget Targets="B" Condition="false"/>', "'A' would call 'B', but does not get to that call"),
        ('<Error Text="No."/><CallTarget Targets="B"/>', "the build fails before it gets there"),
    ],
)
def test_an_edge_that_is_not_followed_is_explained(folder, body, reason):
    status, chain, answer = why(folder.msbuild(f'<Target Name="A">{body}</Target><Target Name="B"/>'), "app.proj", "B")
    assert (status, chain) == ("not-reached", ["A", "B"])
    assert answer["reason"].startswith(reason)


def test_the_chain_is_whole_though_the_build_fails_on_the_way_back(folder):
    folder.ant('<target name="a"><fail/></target><target name="b" depends="a"/><target name="main" depends="b"/>')
    _, chain, answer = why(folder, "build.xml", "a")
    assert chain == ["main", "b", "a"]
    assert [link["status"] for link in answer["chain"]] == ["not-reached", "not-reached", "run"]


def test_hooks_on_both_sides_lead_back_to_their_anchor(folder):
    folder.msbuild('<Target Name="A"/><Target Name="B" AfterTargets="A"/><Target Name="C" BeforeTargets="B"/>')
    assert why(folder, "app.proj", "C")[:2] == ("run", ["A", "B", "C"])


def test_a_mistyped_hook_is_pointed_out(folder):
    _, _, answer = why(folder.msbuild('<Target Name="Build"/><Target Name="B" AfterTargets="Biuld"/>'), "app.proj", "B")
    assert [note["message"] for note in answer["notes"]] == [
        "It is attached to 'Biuld', which is not defined. Did you mean 'Build'?"
    ]


def test_a_definition_that_lost_is_pointed_out(folder):
    _, _, answer = why(folder.msbuild('<Target Name="A"/>\n<Target Name="A"/>'), "app.proj", "A")
    assert [(note["line"], note["message"]) for note in answer["notes"]] == [
        (2, "This definition of 'A' loses to the one in app.proj, line 3.")
    ]


def test_a_target_of_a_called_project_can_be_asked_about(folder):
    folder.ant('<target name="main"><ant dir="lib" target="jar"/></target>')
    folder.write({"lib/build.xml": '<project><target name="init"/><target name="jar" depends="init"/></project>'})
    assert why(folder, "build.xml", "init")[:2] == ("run", ["main", "jar", "init"])


@pytest.mark.parametrize("words", [["mian"], ["main", "--for", "mian"]])
def test_a_mistyped_name_is_an_error_with_a_suggestion(folder, words):
    result = folder.ant('<target name="main"/>').run("why", "build.xml", *words)
    assert result.status == 1
    assert "Did you mean 'main'?" in result.err


def test_a_definition_that_the_sdk_replaces_is_not_said_to_run(sdk_project):
    verdict = sdk_project('<Target Name="AfterBuild"/>').run("why", "App.csproj", "AfterBuild").out.splitlines()[0]
    assert verdict.endswith("but as the SDK defines it: your definition never runs.")


def test_the_chain_goes_into_an_inner_build(sdk_project):
    status, chain, _ = why(sdk_project(STAMP, TWO_FRAMEWORKS), "App.csproj", "Stamp")
    assert status in ("run", "maybe")
    assert chain[:3] == ["Build", "DispatchToInnerBuilds", "Build"]
    assert chain[-2:] == ["CoreCompile", "Stamp"]


def test_a_typo_gets_the_nearest_target_of_any_project_of_the_build(folder):
    member = '<Project><Target Name="Build" DependsOnTargets="Stamp"/><Target Name="Stamp"/></Project>'
    folder.write({"s.slnx": '<Solution><Project Path="a.csproj"/></Solution>', "a.csproj": member})
    assert "Did you mean 'Stamp'?" in folder.run("why", "s.slnx", "Stmap").err
