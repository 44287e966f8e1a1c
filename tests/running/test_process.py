import asyncio
import json
import os
import subprocess
import sys

import psutil
import pytest

from targetlens.model.tool import CannotRunError, Command
from targetlens_server.running.process import run_streaming
from tests.support.processes import PATIENCE_SECONDS, STUBBORN_TREE, is_alive, survivors

OWNER = """
import asyncio, sys
from targetlens.model.tool import Command
from targetlens_server.running.process import run_streaming
asyncio.run(run_streaming(Command(sys.executable, ["tool.py"], ".", {}), lambda line: print(line, flush=True)))
"""


def script(folder, source, *arguments, environment=None):
    (folder / "tool.py").write_text(source, encoding="utf-8")
    return Command(sys.executable, ["tool.py", *arguments], str(folder), environment or {})


def run(command):
    lines = []
    status = asyncio.run(asyncio.wait_for(run_streaming(command, lines.append), PATIENCE_SECONDS))
    return status, lines


def test_both_streams_come_in_order_with_the_status(tmp_path):
    source = "import os\nfor n in range(2000): os.write(1 + n % 2, b'%d\\n' % n)\nos.write(1, b'last'); os._exit(3)"
    assert run(script(tmp_path, source)) == (3, [*map(str, range(2000)), "last"])


def test_arguments_folder_and_environment_arrive_as_they_are(tmp_path):
    words = ["a b", 'say "hi"', "x&y", "$(echo no)", "%PATH%", "", "é😀", "back\\"]
    source = (
        "import json, os, sys\nprint(json.dumps([sys.argv[1:], os.getcwd(), os.environ['ADDED'], os.environ['PATH']]))"
    )
    _, (line,) = run(script(tmp_path, source, *words, environment={"ADDED": "yes"}))
    assert json.loads(line) == [words, str(tmp_path.resolve()), "yes", os.environ["PATH"]]


def test_a_tool_that_waits_for_input_gets_none_of_the_owners(tmp_path):
    script(tmp_path, "import sys\nprint(repr(sys.stdin.read()))")
    done = subprocess.run([sys.executable, "-c", OWNER], cwd=tmp_path, input=b"protocol", capture_output=True)
    assert done.stdout.split() == [b"''"]


def test_a_huge_line_loses_nothing(tmp_path):
    status, lines = run(script(tmp_path, "print('x' * 5_000_000)"))
    assert (status, "".join(lines)) == (0, "x" * 5_000_000)


def test_a_tool_that_closes_its_output_is_still_waited_for(tmp_path):
    assert run(script(tmp_path, "import os, time\nos.close(1); os.close(2); time.sleep(0.2); os._exit(4)")) == (4, [])


@pytest.mark.parametrize(
    ("program", "arguments", "folder", "reason"),
    [
        ("no-such-program-anywhere", [], ".", "cannot be started"),
        (sys.executable, [], "no-such-folder", "there is no folder 'no-such-folder'"),
        (sys.executable, ["a\0b"], ".", "null"),
    ],
)
def test_what_cannot_be_started_says_why(program, arguments, folder, reason):
    with pytest.raises(CannotRunError, match=reason):
        run(Command(program, arguments, folder, {}))


@pytest.mark.parametrize("work", ["time.sleep(120)", "while True: print('more', flush=True); time.sleep(0.01)"])
def test_a_daemon_neither_holds_up_the_run_nor_is_ended_with_it(tmp_path, work):
    daemon = f"import time\n{work}"
    source = f"import subprocess, sys\nprint(subprocess.Popen([sys.executable, '-c', {daemon!r}]).pid)"
    status, lines = run(script(tmp_path, source))
    process = psutil.Process(next(int(line) for line in lines if line.isdigit()))
    assert (status, survivors([process], seconds=0.3)) == (0, [process])


def test_cancelling_ends_the_whole_tree(tmp_path):
    async def start_and_cancel():
        lines = asyncio.Queue()
        task = asyncio.create_task(run_streaming(script(tmp_path, STUBBORN_TREE), lines.put_nowait))
        processes = [psutil.Process(int(await lines.get())) for _ in range(3)]
        assert all(map(is_alive, processes))
        task.cancel()
        with pytest.raises(asyncio.CancelledError):
            await task
        return processes

    assert survivors(asyncio.run(start_and_cancel())) == []


def test_a_listener_that_raises_ends_the_tool(tmp_path):
    processes = []

    def on_line(line):
        processes.append(psutil.Process(int(line)))
        raise LookupError

    command = script(tmp_path, "import os, time\nprint(os.getpid(), flush=True); time.sleep(120)")
    with pytest.raises(LookupError):
        asyncio.run(run_streaming(command, on_line))
    assert survivors(processes) == []


@pytest.mark.parametrize("ending", ["terminate", "kill"])
def test_the_tree_does_not_outlive_its_owner(tmp_path, ending):
    script(tmp_path, STUBBORN_TREE)
    with subprocess.Popen([sys.executable, "-c", OWNER], cwd=tmp_path, stdout=subprocess.PIPE) as owner:
        processes = [psutil.Process(int(owner.stdout.readline())) for _ in range(3)]
        getattr(owner, ending)()
    assert survivors(processes) == []


if os.name == "posix" and os.path.exists("/bin/ps"):

    def test_ps_lists_processes_for_systems_without_proc():
        from targetlens_server.running.watchdog import processes_from_ps

        assert (os.getpid(), os.getppid(), os.getpgrp()) in processes_from_ps()
