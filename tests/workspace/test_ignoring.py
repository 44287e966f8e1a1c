"""Discovery passes over what git ignores."""

import os
import subprocess
from pathlib import Path

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from targetlens import gitignore
from targetlens.host import LocalHost
from targetlens.workspace import discovery
from targetlens.workspace.configuration import Patterns
from tests.support.memory_host import MemoryHost

needs_git = pytest.mark.needs(program="git")
FOLDERS = ["", "src/", "build/", "src/build/", "src/src/", "src/build/a b/", "build/src/", "inner/", "inner/build/"]
FILES = [folder + name for folder in FOLDERS for name in ("a.xml", "b1.xml", "!#].xml")]
RULE_FILES = [".gitignore", "src/.gitignore", "src/build/.gitignore", ".git/info/exclude"]
NAMES = [
    *("src", "build", "a.xml", "*", "**", "***", "*.xml", "b*", "*1*l", "s?c", "a b", "a\\ b", "\\!*", "*#*", ""),
    *("[ab]*", "[!a]*", "[^s]*", "[a-c]*", "[s-a]rc", "*[]]*", "?[[:digit:]]*", "[a", "[b/]*", "[a-]*", "a\\", "#*"),
]
LINES = st.tuples(
    st.sampled_from(["", "", "!"]),
    st.sampled_from(["", "", "/"]),
    st.lists(st.sampled_from(NAMES[:6]) | st.sampled_from(NAMES), min_size=1, max_size=3).map("/".join),
    st.sampled_from(["", "", "/", " ", "/ ", "\r"]),
).map("".join)


def git(folder, *words):
    # A hook that runs the tests has these name its own repository.
    environment = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    settings = ["-c", "core.excludesFile=", "-c", "user.name=tests", "-c", "user.email=", "-c", "commit.gpgSign=false"]
    call = ["git", *settings, *words]
    return subprocess.run(call, cwd=folder, env=environment, check=True, capture_output=True, text=True).stdout


def write(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(text.encode())


def listed_by_git(folder):
    names = git(folder, "ls-files", "-z", "--others", "--exclude-standard").split("\0")
    nested = {path for name in names if name.endswith("/") for path in listed_by_git(folder / name)}
    return {folder / name for name in names if name.endswith(".xml")} | nested


def found(folder):
    return set(map(Path, discovery.candidates(LocalHost(), str(folder), lambda *_: False)))


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    root = tmp_path_factory.mktemp("repository").resolve()
    write(root, dict.fromkeys(FILES, ""))
    git(root, "init")
    git(root, "init", "inner")
    return root


@needs_git
@given(st.fixed_dictionaries({name: st.lists(LINES, max_size=4) for name in RULE_FILES}))
@example({".gitignore": ["build/", "!/src"]})
@example({".gitignore": ["build/"], "src/.gitignore": ["!build/"], ".git/info/exclude": ["a.xml"]})
@example({".gitignore": ["*", "!*/", "!a.xml"]})
def test_the_files_are_those_that_git_lists(repository, rules):
    write(repository, {name: "".join(f"{line}\n" for line in rules.get(name, ())) for name in RULE_FILES})
    wanted = listed_by_git(repository)
    assert found(repository) == wanted
    for path in (repository / name for name in FILES):
        assert discovery.is_passed_over(LocalHost(), str(repository), str(path)) == (path not in wanted)
    below = repository / "src" / "build"
    if inside := {path for path in wanted if below in path.parents}:
        assert found(below) == inside


@needs_git
def test_a_linked_worktree_has_the_excludes_of_its_repository(tmp_path):
    git(tmp_path, "init", "main")
    git(tmp_path / "main", "commit", "--allow-empty", "--message=first")
    git(tmp_path / "main", "worktree", "add", "../linked")
    write(tmp_path, {"main/.git/info/exclude": "/a.xml\n", "linked/a.xml": "", "linked/b.xml": ""})
    assert found(tmp_path / "linked") == listed_by_git(tmp_path / "linked") == {tmp_path / "linked" / "b.xml"}


def test_an_ignored_folder_is_searched_when_it_is_asked_for(tmp_path):
    write(tmp_path, {".git/info/exclude": "b.xml", ".gitignore": "*", "out/a.xml": "", "out/b.xml": ""})
    assert found(tmp_path / "out") == {tmp_path / "out" / "a.xml"}


def test_many_stars_are_matched_at_once():
    rules = gitignore.Rules(["*a" * 25 + "*b", "**/a/" * 25 + "b"])
    paths = ["a" * 200, "a" * 200 + "b", "a/" * 200 + "c", "a/" * 200 + "b"]
    assert [rules.verdict(path, is_folder=False) for path in paths] == [None, True, None, True]


@pytest.mark.parametrize("system", ["linux", "windows"])
def test_in_the_configuration_a_folder_stands_for_its_files_unless_a_nearer_pattern_fits(system):
    host = MemoryHost(system=system)
    patterns = Patterns(host, host.working_folder, ["build/", "!/src", "!keep.xml"])
    paths = ["src/build/a.xml", "src/a.xml", "build/keep.xml", "a.xml"]
    assert [patterns.verdict(host.absolute(path)) for path in paths] == [True, False, False, None]
