"""Asks the `git` program what differs from a revision. Nothing here writes, not even to git's index."""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from targetlens.host import Host
from targetlens.model.tool import find_program

_Kind = Literal["absent", "file", "link", "submodule"]
_KINDS: dict[str, _Kind] = {"000000": "absent", "120000": "link", "160000": "submodule"}
_SETTINGS = ("--no-optional-locks", "-c", "core.fsmonitor=false")


class GitError(Exception):
    """The message says what is wrong, and what to do."""


class Old(NamedTuple):
    """What a revision has at a path. `name` is git's for the object."""

    kind: _Kind
    name: str = ""


class Repository:
    def __init__(self, host: Host, folder: str) -> None:
        program = find_program(host, "git.exe" if host.system == "windows" else "git")
        if program is None:
            raise GitError("diff needs git, which is not on PATH. Install git, or add its folder to PATH.")
        self._host, self._program, self.root = host, program, folder
        self._listed: set[str] = set()
        self._sizes: dict[str, int] = {}
        found = self._run(["rev-parse", "--show-toplevel"])
        if found.returncode or not found.stdout.strip():
            raise GitError(f"'{folder}' is not in the working tree of a git repository. {_complaint(found)}".rstrip())
        self.root = host.real_path(host.absolute(os.fsdecode(found.stdout).rstrip("\r\n")))

    def commit(self, revision: str) -> str:
        if revision and not revision.startswith(("-", "^")):
            # In two steps, since a suffix would become part of a revision such as ":/words".
            name = self._run(["rev-parse", "--verify", "--quiet", revision]).stdout.decode().strip()
            found = self._run(["rev-parse", "--verify", "--quiet", f"{name}^{{commit}}"]) if name.isalnum() else None
            if found and not found.returncode:
                return found.stdout.decode().strip()
        is_shallow = self._ask("rev-parse", "--is-shallow-repository").strip() == b"true"
        advice = "This clone is shallow, so fetch more of its history" if is_shallow else "Name a commit, branch or tag"
        raise GitError(f"git has no revision '{revision}'. {advice}.")

    def changes_since(self, commit: str) -> dict[str, Old]:
        """By full path, each file that the working tree has otherwise. Those that git ignores are left out."""
        status = _fields(self._ask("status", "--porcelain", "-z", "--no-renames", "--untracked-files=all"))
        changes = {each[3:]: Old("absent") for each in status if each.startswith("??")}
        # The last list alone would also have each file of which only the time has changed.
        differing = {each[3:] for each in status} | self._differences(commit, "--cached").keys()
        changes.update((path, old) for path, old in self._differences(commit).items() if path in differing)
        self._listed.update(old.name for old in changes.values() if old.kind == "file")
        return {self._host.absolute(path, self.root): old for path, old in changes.items()}

    def _differences(self, commit: str, *options: str) -> dict[str, Old]:
        raw = _fields(self._ask("diff-index", "--raw", "-z", "--no-renames", "--no-abbrev", *options, commit, "--"))
        facts = {path: line[1:].split(" ") for line, path in zip(raw[::2], raw[1::2], strict=True)}
        return {path: Old(_KINDS.get(mode, "file"), name) for path, (mode, _, name, *_) in facts.items()}

    def size(self, old: Old) -> int:
        if old.name not in self._sizes:
            self._sizes.update(self._sizes_of({old.name, *self._listed}))
        if old.name not in self._sizes:
            raise GitError(f"this clone lacks the object {old.name}. Fetch the revision without a filter.")
        return self._sizes[old.name]

    def _sizes_of(self, names: Iterable[str]) -> dict[str, int]:
        """In one call, since a wildcard may ask about thousands of files."""
        answer = self._run(["cat-file", "--batch-check"], "".join(f"{each}\n" for each in names).encode())
        lines = (line.split() for line in answer.stdout.decode().splitlines())
        return {words[0]: int(words[2]) for words in lines if words[1] == "blob"}

    def content(self, old: Old) -> bytes:
        return self._ask("cat-file", "blob", old.name)

    def _ask(self, *words: str) -> bytes:
        found = self._run(words)
        if found.returncode:
            raise GitError(f"'git {words[0]}' failed. {_complaint(found)}".rstrip())
        return found.stdout

    def _run(self, words: Sequence[str], given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        # A partial clone would otherwise download the objects that it lacks.
        environment = {**self._host.environment, "GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": ""}
        try:
            command = [self._program, *_SETTINGS, *words]
            return subprocess.run(command, cwd=self.root, env=environment, input=given, capture_output=True)
        except (OSError, ValueError) as error:
            raise GitError(f"cannot start '{self._program}': {error}.") from error


def _fields(output: bytes) -> list[str]:
    return os.fsdecode(output).split("\0")[:-1]


def _complaint(result: subprocess.CompletedProcess[bytes]) -> str:
    said = " ".join(result.stderr.decode(errors="replace").split())
    return said and f"Git says: {said}"
