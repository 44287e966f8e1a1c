"""`diff`, on real git repositories."""

import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest

from targetlens import limits
from targetlens.host import LocalHost
from targetlens_server.git.repository import Repository
from targetlens_server.git.revision import RevisionHost

pytestmark = pytest.mark.needs(program="git")


def git(folder, *words):
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    subprocess.run(["git", *identity, *words], cwd=folder.path, check=True, capture_output=True)


def commit(folder):
    git(folder, "init")
    git(folder, "add", "--all")
    git(folder, "commit", "--allow-empty", "--message", "Save")
    return folder


def replace(folder, name, old, new):
    text = (folder.path / name).read_bytes().decode()
    assert old in text
    return folder.write({name: text.replace(old, new)})


def report(folder, *words, **options):
    return folder.json("diff", "--base", "HEAD", "--format", "json", *words, **options)


def changes(folder, *words):
    return [(each["kind"], each["name"], each["before"], each["after"]) for each in report(folder, *words)["changes"]]


def assert_same(folder):
    found = report(folder)
    assert (found["changes"], found["uncompared"]) == ([], [])
    assert found["compared"]
    assert folder.run("diff", "--base", "HEAD", "--exit-code").status == 0


def project(body):
    return f"<Project>\n{body}\n</Project>"


def properties(body):
    return f"<PropertyGroup>{body}</PropertyGroup>"


# What changes


@pytest.mark.parametrize(
    ("name", "text", "task"),
    [
        (
            "build.xml",
            '<project default="a"><property name="v" value="1"/><target name="a"><echo message="is ${v}"/></target>'
            "</project>",
            'echo message="is {}"',
        ),
        (
            "a.build",
            '<project default="a"><property name="v" value="1"/><target name="a"><echo message="is ${v}"/></target>'
            "</project>",
            'echo message="is {}"',
        ),
        (
            "a.proj",
            project(properties("<v>1</v>") + '<Target Name="a"><Message Text="is $(v)" Importance="high"/></Target>'),
            'Message Text="is {}"',
        ),
    ],
    ids=["ant", "nant", "msbuild"],
)
def test_the_written_change_comes_before_what_follows_from_it(folder, name, text, task):
    replace(commit(folder.write({name: text})), name, "1", "2")
    assert changes(folder) == [("property", "v", "1", "2"), ("task", task.split()[0], task.format(1), task.format(2))]
    assert [each["written"] for each in report(folder)["changes"]] == [True, False]
    assert folder.run("diff", "--base", "HEAD").status == 0
    assert folder.run("diff", "--base", "HEAD", "--exit-code").status == 1


def test_a_list_shows_what_came_and_went_once_for_all_projects(folder):
    body = '<Import Project="common.props"/>' + properties("<NoWarn>$(NoWarn);{}</NoWarn>") + '<Target Name="B"/>'
    folder.write({f"{each}.proj": project(body.format(each)) for each in "ab"})
    folder.write({"common.props": project(properties("<NoWarn>X1;X2</NoWarn>")), "c.proj": project("")})
    found = report(replace(commit(folder), "common.props", ";X2", ""))
    assert [(each["before"], each["after"], each["projects"]) for each in found["changes"]] == [
        ("X2", None, ["a.proj", "b.proj"])
    ]
    assert found["compared"] == ["a.proj", "b.proj"]
    assert "In 2 projects: a.proj, b.proj\n  property NoWarn loses X2\n" in folder.run("diff", "--base", "HEAD").out


def test_a_list_that_is_sorted_shows_its_new_members_or_else_its_order(folder):
    commit(folder.msbuild(properties("<A>b;a</A><B>b;a</B>") + '<Target Name="T"/>'))
    folder.msbuild(properties("<A>a;b;c</A><B>a;b</B>") + '<Target Name="T"/>')
    assert [(each["form"], each["after"]) for each in report(folder)["changes"]] == [("list", "c"), ("order", "a;b")]


def test_items_their_metadata_and_their_order(folder):
    items = '<ItemGroup><A Include="x" V="1" W="0"/><A Include="y"/><B Include="p;q"/></ItemGroup><Target Name="T"/>'
    commit(folder.msbuild(items)).msbuild(items.replace('"1"', '"2"').replace('"y"', '"z"').replace("p;q", "q;p"))
    assert changes(folder) == [
        ("item", "A", 'x V="1"', 'x V="2"'),
        ("item", "A", "y", None),
        ("item", "A", None, "z"),
        ("item", "B", "p;q", "q;p"),
    ]


def test_targets_and_steps(folder):
    commit(folder.ant('<target name="a"/><target name="b"/><target name="main" depends="a, b"/>'))
    folder.ant('<target name="a" if="x"/><target name="c"/><target name="main" depends="a,c"/>')
    assert set(changes(folder)) == {
        ("target", "a", None, "x"),
        ("target", "b", "b", None),
        ("target", "c", None, "c"),
        ("target", "main", "b", "c"),
        ("step", "a", "run", "skip"),
        ("step", "b", "run", None),
        ("step", "c", None, "run"),
    }


def test_a_target_outside_the_default_build_is_compared(folder):
    body = '<target name="main"/><target name="-set"><property file="a.properties"/></target>'
    body += '<target name="ship" depends="-set"><exec executable="scp"><arg value="${host}"/></exec></target>'
    commit(folder.ant(body).write({"a.properties": "host=old"})).write({"a.properties": "host=new"})
    assert changes(folder) == [
        ("property", "host", "old", "new"),
        ("task", "exec", 'exec <arg value="old">', 'exec <arg value="new">'),
    ]


def test_tasks_that_change_places(folder):
    commit(folder.ant('<target name="main"><delete dir="a"/><mkdir dir="a"/></target>'))
    folder.ant('<target name="main"><mkdir dir="a"/><delete dir="a"/></target>')
    assert [(each["kind"], each["form"]) for each in report(folder)["changes"]] == [("task", "order")]


def test_a_change_for_one_framework_names_it(sdk_project):
    frameworks = "<TargetFrameworks>net10.0;netstandard2.0</TargetFrameworks>"
    folder = commit(sdk_project("", frameworks))
    sdk_project(properties("<Old Condition=\"'$(TargetFramework)' == 'netstandard2.0'\">1</Old>"), frameworks)
    found = report(folder)
    assert [(each["name"], each["frameworks"]) for each in found["changes"]] == [
        ("Old", {"App.csproj": ["netstandard2.0"]})
    ]
    assert found["uncompared"] == []


def test_a_project_is_compared_by_itself_and_a_solution_by_its_own_steps(folder):
    caller = '<Target Name="Build"><MSBuild Projects="b.csproj"/></Target>'
    folder.write(
        {"a.csproj": project(caller), "b.csproj": project('<Target Name="Build"><Exec Command="x"/></Target>')}
    )
    commit(folder.write({"All.slnx": '<Solution><Project Path="a.csproj"/></Solution>'}))
    replace(folder, "b.csproj", '"x"', '"y"')
    replace(folder, "All.slnx", "</Solution>", '<Project Path="b.csproj"/></Solution>')
    found = {(each["kind"], each["name"]): each["projects"] for each in report(folder)["changes"]}
    assert found.pop(("task", "Exec")) == ["b.csproj"]
    assert ("target", "b") in found
    assert {path for projects in found.values() for path in projects} == {"All.slnx"}


@pytest.fixture
def solution(folder):
    member = project('<Target Name="Build"><Exec Command="x"/></Target>')
    listed = '<Solution><Project Path="a.csproj"></Project><Project Path="b.csproj"/></Solution>'
    return commit(folder.write({"All.slnx": listed, "a.csproj": member, "b.csproj": member, "c.csproj": member}))


def test_naming_a_solution_compares_its_projects(solution):
    for name in ("b.csproj", "c.csproj"):
        replace(solution, name, '"x"', '"y"')
    assert [each["projects"] for each in report(solution, "All.slnx")["changes"]] == [["b.csproj"]]


def test_a_solutions_change_names_only_the_project_that_it_concerns(solution):
    replace(solution, "All.slnx", "</Project>", '<BuildType Project="Release"/></Project>')
    found = changes(solution)
    assert [each[0] for each in found] == ["property", "item"]
    assert all("Release" in each[3] and "b.csproj" not in each[3] for each in found)


def test_an_edit_to_another_configuration_of_a_solution_is_not_taken_for_equal(solution):
    replace(solution, "All.slnx", "</Project>", '<Build Solution="Release|*" Project="false"/></Project>')
    found = report(solution)
    assert (found["changes"], [each["file"] for each in found["uncompared"]]) == ([], ["All.slnx"])
    assert changes(solution, "-D", "Configuration=Release")


def test_a_build_that_failed_and_now_cannot_load_is_not_said_to_have_succeeded(folder):
    commit(folder.ant('<target name="main"><fail message="no"/></target>'))
    replace(folder, "build.xml", "<target", '<import file="gone.xml"/><target')
    assert [each[2].partition(":")[0] for each in changes(folder)] == ["fails"]


def test_a_build_that_starts_to_fail(folder):
    replace(
        commit(folder.ant('<target name="a"/><target name="main" depends="a"/>')), "build.xml", 'name="a"', 'name="b"'
    )
    assert any(each[:3] == ("step", "(default build)", "succeeds") and "'a'" in each[3] for each in changes(folder))


# What does not


def test_moving_to_an_imported_ant_file_and_into_a_macro(folder):
    moved = '<property name="v" value="1"/><path id="p" location="a"/><target name="a"><echo>${v}</echo></target>'
    commit(folder.ant(moved + '<path id="q"/><target name="main" depends="a"><mkdir dir="out"/></target>'))
    macro = '<macrodef name="make"><attribute name="d"/><sequential><mkdir dir="@{d}"/></sequential></macrodef>'
    folder.write({"lib.xml": f'<project name="lib">{moved}{macro}</project>'})
    folder.ant('<path id="q"/><import file="lib.xml"/><target name="main" depends="a"><make d="out"/></target>')
    assert_same(folder)


def test_moving_to_an_included_nant_file(folder):
    moved = '<property name="v" value="1"/><target name="a"><echo message="${v}"/></target>'
    commit(folder.write({"a.build": f'<project default="a">{moved}</project>'}))
    folder.write({"a.build": '<project default="a"><include buildfile="b.include"/></project>'})
    assert_same(folder.write({"b.include": f"<project>{moved}</project>"}))


def test_moving_to_a_new_directory_build_props(sdk_project):
    moved = (
        properties("<Nullable>enable</Nullable>") + '<Target Name="T" AfterTargets="Build"><Message Text="a"/></Target>'
    )
    folder = commit(sdk_project(moved))
    sdk_project("").write({"Directory.Build.props": project(moved)})
    assert_same(folder)


def test_line_ends_comments_and_layout(folder):
    commit(folder.msbuild(properties("<A>one\ntwo</A>") + '<Target Name="T" DependsOnTargets="U;V"/>' + _TWO))
    body = properties("<!-- why --><A>one\ntwo</A>") + '<Target DependsOnTargets="U;\n V" Name="T"/>' + _TWO
    assert_same(folder.write({"app.proj": project(body).replace("\n", "\r\n")}))


_TWO = '<Target Name="U"/><Target Name="V"/>'


# What cannot be compared


@pytest.mark.parametrize(
    "body",
    [
        "<PropertyGroup Condition=\"'$(C)' == 'R'\"><A>OLD</A></PropertyGroup><Target Name=\"T\"/>",
        '<Target Name="T"><Exec Condition="\'$(C)\' == \'R\'" Command="OLD"/></Target>',
        '<Target Name="T" Condition="\'$(C)\' == \'R\'"><Exec Command="OLD"/></Target>',
        '<ItemGroup><I Include="a"><M Condition="\'$(C)\' == \'R\'">OLD</M></I></ItemGroup><Target Name="T"/>',
    ],
)
def test_an_edit_under_a_false_condition_is_listed(folder, body):
    found = report(replace(commit(folder.msbuild(body)), "app.proj", "OLD", "NEW"))
    assert found["changes"] == []
    assert [(each["file"], each["reason"][:19]) for each in found["uncompared"]] == [
        ("app.proj", "the edit at line 2:")
    ]
    assert folder.run("diff", "--base", "HEAD", "--exit-code").status == 1
    found = report(folder, "-D", "C=R")
    assert (len(found["changes"]), found["uncompared"]) == (1, [])


@pytest.mark.parametrize(
    "body",
    [
        '<macrodef name="m"><sequential><echo message="OLD"/></sequential></macrodef><target name="main"/>',
        '<target name="main" if="x"><echo message="OLD"/></target>',
        '<target name="main"><exec executable="a" outputproperty="o"/><property name="p" value="${o}OLD"/></target>',
    ],
)
def test_an_edit_whose_effect_is_not_known_is_listed(folder, body):
    found = report(replace(commit(folder.ant(body)), "build.xml", "OLD", "NEW"))
    assert [each["edit"] for each in found["uncompared"]] == [True]


def test_a_changed_condition_with_the_same_result_is_listed(folder):
    body = properties("<A Condition=\"'$(Typo)' == ''\">1</A>") + '<Target Name="T"/>'
    found = report(replace(commit(folder.msbuild(body)), "app.proj", "Typo", "A"))
    assert found["changes"] == []
    assert ["same result" in each["reason"] for each in found["uncompared"]] == [True]


def test_an_empty_msbuild_property_is_as_good_as_none(folder):
    assert_same(commit(folder.msbuild(properties("<A/>") + _TWO)).msbuild(_TWO))


def test_projects_that_are_new_removed_malformed_or_incomplete_are_listed(folder):
    target = '<Target Name="T"/>'
    gap = '<Import Project="Sdk.props" Sdk="Not.Installed/1.0"/>' + target
    commit(folder.write({"gone.proj": project(target), "bad.proj": project(target), "gap.proj": project(gap)}))
    (folder.path / "gone.proj").unlink()
    folder.write({"new.proj": project(target), "bad.proj": "<Project><", "gap.proj": project(gap + " ")})
    assert {each["file"]: each["reason"].split(":")[0].split(",")[0] for each in report(folder)["uncompared"]} == {
        "bad.proj": "it fails to load in the working tree",
        "gap.proj": "an import could not be followed",
        "gone.proj": "it was removed",
        "new.proj": "it is new",
    }


def test_a_trace_that_is_cut_short_is_listed(folder, monkeypatch):
    monkeypatch.setattr(limits, "TRACE_EVENTS", 8)
    commit(folder.ant('<target name="main">' + "<echo>a</echo>" * 9 + "<echo>OLD</echo></target>"))
    result = replace(folder, "build.xml", "OLD", "NEW").run("diff", "--base", "HEAD", "--exit-code")
    assert result.status == 1
    assert "more than 8 events" in result.out


# Users' text


@pytest.mark.parametrize("form", ["text", "json", "markdown"])
def test_a_value_from_the_environment_is_compared_and_not_shown(folder, monkeypatch, form):
    monkeypatch.setenv("ONE", "secret-1")
    monkeypatch.setenv("TWO", "secret-2")
    body = properties("<A>$(ONE);x</A>") + '<ItemGroup><I Include="$(A)" M="$(A)"/></ItemGroup>'
    folder.msbuild(body + '<Target Name="T"><Exec Command="a $(A) @(I)"/></Target>')
    folder.ant(
        '<property environment="e"/><property name="a" value="${e.ONE}"/><target name="main"><echo>${a}</echo></target>'
    )
    replace(replace(commit(folder), "app.proj", "ONE", "TWO"), "build.xml", "ONE", "TWO")
    result = folder.run("diff", "--base", "HEAD", "--all", "--format", form)
    assert "secret" not in result.out + result.err
    assert {name for _, name, *_ in changes(folder)} == {"A", "I", "Exec"}
    # Ant's environment is not read at all.
    assert [each["file"] for each in report(folder)["uncompared"]] == ["build.xml"]


def test_markdown_keeps_the_users_text_as_text(folder):
    text = "&lt;/details&gt; `@all` [x](y)&#10;# z"
    body = properties(f"<A>OLD</A><B Condition=\"'$(A)' == '{text}!'\">OLD</B>")
    replace(commit(folder.msbuild(body + '<Target Name="T"><Message Text="$(A)"/></Target>')), "app.proj", "OLD", text)
    out = folder.run("diff", "--base", "HEAD", "--format", "markdown").out
    outside_code = re.sub(r"\\.|(`+).*?(?<!`)\1(?!`)", "", out)
    assert outside_code.count("</details>") == 1
    assert "@all" in out
    assert not re.search(r"@|\[|^# ", outside_code, re.MULTILINE)


def test_markdown_fits_a_comment_and_says_what_it_leaves_out(folder):
    body = properties("".join(f"<P{each}>OLD{'x' * 99}</P{each}>" for each in range(400))) + '<Target Name="T"/>'
    replace(commit(folder.msbuild(body)), "app.proj", "OLD", "NEW")
    out = folder.run("diff", "--base", "HEAD", "--format", "markdown").out
    assert len(out) < 65_536
    assert "more lines left out" in out
    assert "P399" in folder.run("diff", "--base", "HEAD", "--format", "markdown", "--all").out


def test_the_example_of_the_manual(folder):
    page = (Path(__file__).parents[2] / "docs" / "diff.md").read_text(encoding="utf-8")
    edit, session = (re.search(rf"^```{each}\n(.*?)^```", page, re.M | re.S)[1] for each in ("diff", "console"))
    old, new = ("".join(line[1:] for line in edit.splitlines(True) if line[0] != mark) for mark in "+-")
    commit(folder.write({"build.xml": old})).write({"build.xml": new})
    call, _, shown = session.partition("\n")
    assert folder.run(*shlex.split(call)[2:]).out == shown
    assert all(f"`{each}" in page for each in re.findall(r"^  (--[\w-]+)", folder.run("diff", "--help").out, re.M))


# The old side


def test_untracked_files_are_absent_and_ignored_ones_are_on_both_sides(folder):
    body = '<Import Project="obj/r.props"/><ItemGroup><C Include="src/**/*.cs"/></ItemGroup><Target Name="T"/>'
    commit(folder.msbuild(body).write({".gitignore": "obj/", "src/old/a.cs": "", "src/b.cs": ""}))
    git(folder, "rm", "-r", "src/old")
    folder.write({"obj/r.props": project(properties("<R>1</R>")), "src/new/c.cs": ""})
    assert [(before, after) for _, _, before, after in changes(folder)] == [
        (os.path.join("src", "old", "a.cs"), None),
        (None, os.path.join("src", "new", "c.cs")),
    ]


def test_the_old_side_looks_as_a_checkout_did(folder):
    def tree(host, path):
        if not host.is_folder(path):
            return host.status(path) and (host.status(path).size, host.read(path))
        return {each: tree(host, os.path.join(path, each.name)) for each in host.entries(path) if each.name != ".git"}

    folder.write({"same/a": "1", "gone/deep/b": "2", "file": "3", "dir/c": "4", "ü x": "5", "staged": "6", "kept": "7"})
    (folder.path / "link").symlink_to("same")
    host, root = LocalHost(), str(commit(folder).path)
    before = tree(host, root)
    git(folder, "rm", "-r", "gone", "file", "dir", "link")
    git(folder, "rm", "--cached", "kept")
    git(folder.write({"file/d": "", "dir": "", "staged": "66"}), "add", "staged")
    os.utime(folder.path / "staged", (1, 1))
    folder.write({"ü x": "55", "new/deep/e": "", "same/f": "", "nested/g": ""})
    git(folder, "init", "nested")
    (folder.path / "link").symlink_to("new")
    repository = Repository(host, root)
    old = RevisionHost(host, repository, repository.changes_since(repository.commit("HEAD")))
    assert tree(old, root) == before
    assert [each for each in ("new", "nested/g", "file/d", "link/f") if old.status(host.absolute(each, root))] == []


def test_nothing_is_written(folder):
    def files():
        return {
            each: (each.stat().st_mtime_ns, each.is_file() and each.read_bytes()) for each in folder.path.rglob("*")
        }

    commit(folder.ant('<target name="main"/>').write({"touched": ""})).ant('<target name="main" if="a"/>')
    os.utime(folder.path / "touched", (1, 1))
    before = files()
    assert changes(folder)
    assert files() == before


def test_paths_choose_the_projects_and_a_fragment_is_read_through_its_importers(folder):
    body = '<Import Project="../eng/c.props"/><Target Name="T"/>'
    folder.write({"a/a.proj": project(body), "b/b.proj": project(body), "eng/c.props": project(properties("<A>1</A>"))})
    replace(commit(folder), "eng/c.props", "1", "2")
    both = [os.path.join(each, f"{each}.proj") for each in "ab"]
    assert report(folder, "a")["compared"] == both[:1]
    assert report(folder, below="a")["compared"] == ["a.proj"]
    assert report(folder, "eng")["compared"] == report(folder, "eng/c.props")["compared"] == both


def test_a_fragment_that_nothing_imports_is_compared_alone(folder):
    replace(commit(folder.write({"p.props": project(properties("<A>1</A>"))})), "p.props", "1", "2")
    assert changes(folder) == [("property", "A", "1", "2")]


def test_wrong_calls_name_their_cause(folder):
    def complaint(*words, **options):
        result = folder.run("diff", *words, **options)
        assert (result.status, result.out) == (2, "")
        return result.err

    assert "--base HEAD" in complaint()
    ceiling = {**os.environ, "GIT_CEILING_DIRECTORIES": str(folder.path.parent)}
    assert "not in the working tree of a git repository" in complaint("--base", "HEAD", environment=ceiling)
    commit(folder)
    assert "needs git" in complaint("--base", "HEAD", environment={"PATH": ""})
    for revision in ("nope", "--all", "HEAD^{tree}", "HEAD..HEAD", ""):
        assert f"no revision '{revision}'" in complaint(f"--base={revision}")
    assert "'gone.xml' is neither" in complaint("--base", "HEAD", "gone.xml")


def test_of_too_many_separate_targets_those_that_a_change_concerns_are_compared(folder, monkeypatch):
    targets = "".join(f'<target name="t{each}"><echo message="${{p{each}}} ."/></target>' for each in range(90))
    commit(folder.write({"build.xml": f'<project><property name="p80" value="a"/>{targets}</project>'}))
    replace(folder, "build.xml", 'value="a"', 'value="b"')
    replace(folder, "build.xml", "${p70} .", "edited")
    whole = report(folder)
    assert (len(whole["changes"]), whole["uncompared"]) == (3, [])
    monkeypatch.setattr(limits, "EVENTS_FOR_A_DIFF", 600)
    found = report(folder)
    assert found["changes"] == whole["changes"]
    assert "the tasks of 64 are left out" in found["uncompared"][0]["reason"]
