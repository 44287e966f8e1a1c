"""A check that is shared between processes says what one process would."""

import sys

import pytest

from targetlens.features.diagnostics.checking import Check
from targetlens_server.workers import sharing, worker
from tests.support.command import run_command


@pytest.fixture
def repository(tmp_path):
    files = {"shared.xml": '<project><target name="all" depends="compile"/><target name="-spare"/></project>'}
    for number in range(30):
        own = "compiler" if number % 7 == 0 else "compile"
        call = f'<ant antfile="../m{(number + 1) % 30}/build.xml" target="-hidden"/>' * (number % 2)
        files[f"m{number}/build.xml"] = f"""<project default="all"><import file="../shared.xml"/>
            <target name="{own}"/><target name="-hidden"/><target name="a" depends="b"/>
            <target name="b" depends="a"/><target name="next">{call}</target></project>"""
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path.resolve()


def checked_on(cores, repository, monkeypatch):
    monkeypatch.setattr(sharing, "_cores", lambda: cores)
    return run_command(["check", "--format", "sarif"], repository)


def test_the_output_is_the_same(repository, monkeypatch):
    alone, taken, take = checked_on(1, repository, monkeypatch), [], Check._take
    monkeypatch.setattr(Check, "_take", lambda self, checked: taken.append(checked) or take(self, checked))
    assert checked_on(3, repository, monkeypatch) == alone
    assert taken
    assert all(word in alone.out for word in ("Change to", "relatedLocations", "Only when read through"))


def test_a_worker_that_dies_loses_nothing(repository, monkeypatch):
    alone = checked_on(1, repository, monkeypatch)
    monkeypatch.setattr(worker, "_command", lambda: [sys.executable, "-c", "raise SystemExit(3)"])
    assert checked_on(3, repository, monkeypatch) == alone
