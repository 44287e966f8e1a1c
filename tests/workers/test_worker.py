import contextlib
import subprocess
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest

from targetlens.settings import Reading
from targetlens_server.workers.worker import JobError, Worker, WorkerLostError
from tests.support import jobs
from tests.support.processes import survivors

ROOT = Path(__file__).parents[2]
PARENT = f"""
import sys
sys.path[:0] = {[str(ROOT / each) for each in ("", "analysis", "server")]!r}
from targetlens_server.workers.worker import Worker
from tests.support import jobs
for sent in Worker(list).run(getattr(jobs, sys.argv[1])):
    print(sent, flush=True)
"""


@pytest.fixture
def worker():
    with contextlib.closing(Worker(list)) as made:
        yield made


def test_the_state_lasts_from_job_to_job_and_past_an_exception(worker):
    assert list(worker.run(jobs.count)) == [1]
    failing = worker.run(jobs.fail)
    assert next(failing) == "before"
    with pytest.raises(JobError, match="ValueError: no good"):
        next(failing)
    assert list(worker.run(jobs.count)) == [2]


@pytest.mark.parametrize("value", [Reading(), "\r\n\x1a\udc80" * 100_000], ids=["settings", "large"])
def test_data_comes_back_as_it_was_sent(worker, value):
    assert list(worker.run(partial(jobs.echo, value=value))) == [value]


def test_a_dead_worker_is_reported_and_started_again(worker):
    list(worker.run(jobs.count))
    with pytest.raises(WorkerLostError, match="status 7"):
        list(worker.run(jobs.die))
    assert list(worker.run(jobs.count)) == [1]


def test_an_interrupted_worker_ends_in_the_middle_of_a_job_and_for_good(worker):
    running = worker.run(jobs.spin)
    process = psutil.Process(next(running))
    worker.interrupt()
    for jobs_left in (running, worker.run(jobs.count)):
        with pytest.raises(WorkerLostError):
            next(jobs_left)
    assert survivors([process]) == []


def test_a_busy_worker_ends_when_its_parent_is_killed():
    with subprocess.Popen([sys.executable, "-c", PARENT, "spin"], stdout=subprocess.PIPE) as parent:
        process = psutil.Process(int(parent.stdout.readline()))
        parent.kill()
    assert survivors([process]) == []


@pytest.mark.parametrize("flag", ["-I", "-P"])
def test_a_worker_has_its_parents_path_and_imports_nothing_from_the_working_folder(tmp_path, flag):
    for name in ("queue", "pickle", "signal", "targetlens_server"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('the repository was run')")
    result = subprocess.run([sys.executable, flag, "-c", PARENT, "count"], cwd=tmp_path, capture_output=True)
    assert result.stdout.split() == [b"1"], result.stderr


def test_a_frozen_build_starts_itself_as_the_worker(worker, monkeypatch):
    start = subprocess.Popen

    def start_program(words, **options):
        """A frozen program takes targetlens's arguments, and none of Python's."""
        return start([words[0], "-m", "targetlens_server", *words[1:]], cwd=ROOT, **options)

    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(subprocess, "Popen", start_program)
    assert list(worker.run(jobs.count)) == [1]
