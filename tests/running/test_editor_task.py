"""The Python that the VS Code extension starts: its probe, and the process of a task."""

import json
import os
import subprocess
import sys
from multiprocessing.connection import Listener
from pathlib import Path

import pytest

LAUNCHER = Path(__file__).parents[2] / "vscode-extension" / "python" / "launch.py"


def probe(sabotage=""):
    script = f"import runpy\n{sabotage}\nrunpy.run_path({str(LAUNCHER)!r}, None, '__main__')"
    return subprocess.run(
        [sys.executable, "-c", script, "--probe"], input="", capture_output=True, text=True, check=False
    )


def test_the_probe_passes_a_python_that_reads_the_sample():
    assert probe().stdout.splitlines() == ["targetlens can start", json.dumps(sys.executable)]


def test_the_probe_names_a_crash_while_reading():
    done = probe("from targetlens.host import LocalHost\nLocalHost.read = lambda *_: None.group()")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("cannot read a build file (AttributeError: ")


class Extension:
    """Takes one task's connection. A `Listener` is a socket or a named pipe, as the system has it."""

    def __init__(self, answer, *words):
        with Listener() as listener:
            self.task = subprocess.Popen(
                [sys.executable, str(LAUNCHER), "--task", listener.address, *words],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
            )
            self.connection = listener.accept()
        self.words = json.loads(self._read())
        data = json.dumps(answer).encode() + b"\n"
        if sys.platform == "win32":
            self.connection.send_bytes(data)
        else:
            os.write(self.connection.fileno(), data)

    def _read(self):
        try:
            return self.connection.recv_bytes() if sys.platform == "win32" else os.read(self.connection.fileno(), 65536)
        except (EOFError, BrokenPipeError):
            return b""

    def outcome(self):
        with self.connection:
            output = self.task.communicate()[0].decode()
            reports = [json.loads(line) for line in b"".join(iter(self._read, b"")).splitlines()]
        self.ending = reports.pop()["ending"] if reports else None
        return self.task.returncode, output, reports


def answer_for(folder, script):
    command = {"dialect": "msbuild", "program": sys.executable, "folder": str(folder), "environment": {}}
    (folder / "tool.py").write_text(script)
    return {"command": {**command, "arguments": ["tool.py"]}, "project": str(folder / "all.proj")}


def test_a_task_that_cannot_start_prints_the_cause():
    extension = Extension({"error": "Ant was not found."}, "file=a b.xml", "target=é")
    assert extension.words == ["file=a b.xml", "target=é"]
    assert extension.outcome() == (2, f"targetlens: Ant was not found.{os.linesep}", [])


def test_a_task_shows_the_output_and_reports_each_problem_in_its_file(tmp_path):
    (tmp_path / "lib").mkdir()
    for name in ("all.proj", "C.cs", "lib/lib.proj", "lib/C.cs"):
        (tmp_path / name).write_text("")
    lines = [
        "CSC : error CS5001: no Main [lib/lib.proj]",
        "C.cs(3,4): warning X1: beside its project [lib/lib.proj]",
        "Gone.cs(3,4): error X2: in no file [lib/lib.proj]",
        "MSBUILD : error MSB1009: with no line end",
    ]
    script = f"import sys\nsys.stderr.write({chr(10).join(lines)!r})\nsys.exit(3)"
    status, output, reports = Extension(answer_for(tmp_path, script)).outcome()
    assert (status, output.splitlines()[1:]) == (3, lines)
    assert [
        (Path(each["file"]).relative_to(tmp_path).as_posix(), each["line"], each["isError"]) for each in reports
    ] == [
        ("lib/lib.proj", None, True),
        ("lib/C.cs", 3, False),
        ("lib/lib.proj", None, True),
        ("all.proj", None, True),
    ]


@pytest.mark.parametrize(("script", "ending"), [("pass", "succeeded"), ("exit(1)", "failed")])
def test_a_task_tells_how_its_build_ended(tmp_path, script, ending):
    extension = Extension(answer_for(tmp_path, script))
    extension.outcome()
    assert extension.ending == ending


@pytest.mark.parametrize("chatter", ["", "print('still here', flush=True)"])
def test_a_task_ends_although_a_daemon_holds_its_output(tmp_path, chatter):
    daemon = f"import os, time\nwhile os.path.exists('tool.py'):\n time.sleep(0.01)\n {chatter}"
    script = f"import subprocess, sys\nsubprocess.Popen([sys.executable, '-c', {daemon!r}], stdout=1)\nprint('built')"
    try:
        status, output, _ = Extension(answer_for(tmp_path, script)).outcome()
    finally:
        (tmp_path / "tool.py").unlink()
    assert status == 0
    assert "built" in output


def test_a_build_goes_on_when_the_editor_has_gone(tmp_path):
    extension = Extension(answer_for(tmp_path, "print('CSC : error X1: no\\n' * 5000 + 'done')"))
    extension.connection.close()
    assert extension.task.communicate()[0].split()[-1] == b"done"
    assert extension.task.returncode == 0
