"""Which files `check` reads, and what it says of those that it cannot."""

import builtins
import errno
import os
import re
from pathlib import Path

import pytest

from targetlens import dialects, limits

BROKEN = '<project default="gone"/>'


def deny(monkeypatch, owner, function, path):
    """Modes keep out neither root nor an owner on Windows, so the refusal is staged."""
    real = getattr(owner, function)

    def refusing(asked, *more, **options):
        if str(asked) == str(path):
            raise PermissionError(errno.EACCES, "Permission denied", str(path))
        return real(asked, *more, **options)

    monkeypatch.setattr(owner, function, refusing)


@pytest.mark.parametrize("checked", [".", "locked"])
@pytest.mark.parametrize(
    ("owner", "function", "path"),
    [(os, "scandir", "locked"), (os, "stat", "locked/other.xml"), (builtins, "open", "locked/other.xml")],
)
def test_what_cannot_be_read_fails_the_check_with_its_cause(folder, monkeypatch, checked, owner, function, path):
    folder.write({"locked/other.xml": "<project/>", "build.xml": BROKEN})
    deny(monkeypatch, owner, function, folder.path / path)
    result = folder.run("check", checked)
    assert result.status == 2
    assert f"cannot read '{Path(path)}': Permission denied." in result.err
    assert ("missing-target" in result.out) == (checked == ".")


def test_an_empty_folder_and_an_ignored_one_need_not_be_readable(folder, monkeypatch):
    folder.write({"locked/build.xml": BROKEN, ".gitignore": "locked/"})
    (folder.path / "empty").mkdir()
    deny(monkeypatch, os, "scandir", folder.path / "locked")
    assert folder.run("check").status == 0


@pytest.mark.parametrize("checked", [".", "big.xml"])
@pytest.mark.parametrize(
    ("start", "encoding", "codes"),
    [
        ("<rows>", "utf-8", []),
        ("<projects><project/>", "utf-16", []),
        ("<project><modelVersion>4.0.0</modelVersion>", "utf-8", []),
        ('<project default="a"><target name="a"/>', "utf-8", ["limit"]),
        ('<project default="a"><target name="a"/>', "utf-16", ["limit"]),
    ],
)
def test_a_huge_file_is_told_by_its_first_bytes(folder, monkeypatch, checked, start, encoding, codes):
    monkeypatch.setattr(limits, "FILE_BYTES", 1 << 20)
    folder.write({"big.xml": (start + " " * limits.FILE_BYTES).encode(encoding)})
    assert [each["code"] for each in folder.json("check", checked, "--format", "json")] == codes


@pytest.mark.parametrize(
    "name",
    ["build.xml", "a.ANT", "a.build", "a.nant", "a.include", "a.csproj", "a.proj", "a.msbuild", "a.props", "a.pubxml"],
)
def test_the_pre_commit_hook_is_given_build_files(name):
    hook = (Path(__file__).parents[2] / ".pre-commit-hooks.yaml").read_text(encoding="utf-8")
    assert dialects.by_name(name)
    assert re.search(re.search(r"files: '(.*)'", hook)[1], f"src/{name}")
