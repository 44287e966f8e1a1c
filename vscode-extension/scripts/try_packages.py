"""Unpacks the .vsix and the archive of this machine's platform, and uses them: try_packages.py PLATFORM.

Needs Ant, and nothing but Python's standard library, so that it runs wherever the packages do.
"""

import ast
import contextlib
import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from xml.sax.saxutils import quoteattr

import runtime
import standalone

EXTENSION = Path(__file__).resolve().parents[1]
PLATFORM = sys.argv.pop(1)
IS_WINDOWS = PLATFORM.startswith("win32")
VSIX = EXTENSION / f"targetlens-{PLATFORM}.vsix"
ARCHIVE = standalone.archive_path(PLATFORM)
MOST_BYTES = 30_000_000
PATIENCE_SECONDS = 120
# The user's settings for some other Python must not reach ours.
OTHER_PYTHON = {"PYTHONHOME": "nowhere", "PYTHONPATH": "."}
TYPO = '<project default="dist"><target name="compile"/><target name="dist" depends="complie"/></project>'


def imported_modules(folder: Path) -> set[str]:
    """All that the sources name in an import, even within a function, unless they do without it if it is missing."""
    names = set()
    for path in folder.glob("targetlens*/**/*.py"):
        pending: list[ast.AST] = [ast.parse(path.read_bytes())]
        while pending:
            node = pending.pop()
            if not (isinstance(node, ast.With) and ast.unparse(node.items[0]) == "suppress(ImportError)"):
                pending += ast.iter_child_nodes(node)
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                names.add(node.module)
    return names


def ask_server(server: subprocess.Popen[bytes], method: str, params: object) -> object:
    assert server.stdin and server.stdout
    is_request = method != "initialized"
    body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params} | ({"id": 1} if is_request else {}))
    server.stdin.write(f"Content-Length: {len(body)}\r\n\r\n{body}".encode())
    server.stdin.flush()
    while is_request:
        headers = dict(line.split(b":", 1) for line in iter(server.stdout.readline, b"\r\n"))
        message = json.loads(server.stdout.read(int(headers[b"Content-Length"])))
        if "method" not in message:
            return message["result"]
    return None


class Packages(unittest.TestCase):
    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="naïve & co ", ignore_cleanup_errors=True)
        cls.home = Path(cls.enterClassContext(scratch)).resolve()
        shutil.unpack_archive(VSIX, cls.home, "zip")
        shutil.unpack_archive(ARCHIVE, cls.home)
        cls.server = cls.home / "extension" / "dist" / "server"
        cls.python = cls.server / "runtime" / runtime.interpreter(PLATFORM)
        cls.python.chmod(0o755)
        cls.standalone = cls.home / f"targetlens-{PLATFORM}"
        cls.command = [cls.standalone / ("targetlens.exe" if IS_WINDOWS else "targetlens")]
        cls.launcher = [cls.python, "-I", cls.server / "launch.py"]

    def setUp(self) -> None:
        self.project = Path(tempfile.mkdtemp(dir=self.home))
        (self.project / "build.xml").write_text(TYPO)
        (self.project / "json.py").write_text("raise SystemExit('imported from the working folder')")

    def start(self, *words: object, path: str = "") -> subprocess.Popen[bytes]:
        process = subprocess.Popen(
            list(map(str, words)),
            cwd=self.project,
            env=os.environ | OTHER_PYTHON | {"PATH": path},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        self.enterContext(process)
        self.addCleanup(process.kill)
        return process

    def expect(self, status: int, text: str, *words: object, path: str = "") -> None:
        process = self.start(*words, path=path)
        output = b"".join(process.communicate(timeout=PATIENCE_SECONDS)).decode(errors="replace")
        self.assertIn(text, output)
        self.assertEqual(process.returncode, status, output)

    def test_they_are_small(self) -> None:
        self.assertLess(max(VSIX.stat().st_size, ARCHIVE.stat().st_size), MOST_BYTES)

    def test_they_hold_the_licences(self) -> None:
        for folder in (self.server, self.standalone):
            native = {each.name.split("-")[0] for each in (folder / "runtime" / "licences").iterdir()}
            self.assertLessEqual({"python", "libffi"}, native)
            wheels = list(folder.rglob("*.dist-info"))
            self.assertIn("lxml", [each.name.split("-")[0] for each in wheels])
            self.assertEqual([each.name for each in wheels if not any(each.rglob("LICEN*"))], [])

    def test_the_runtime_has_every_module_that_is_imported(self) -> None:
        def failures(python: object, names: list[str], path: str = "") -> list[str]:
            script = "import sys\nsys.path[:0] = sys.argv[1:3]\nfor name in sys.argv[3:]:\n"
            script += "  try: __import__(name)\n  except (ImportError, AssertionError): print(name)"
            code = [self.server / "pure", self.server / f"python{runtime.VERSION}"]
            process = self.start(python, "-I", "-c", script, *code, *names, path=path)
            output, errors = process.communicate(timeout=PATIENCE_SECONDS)
            self.assertEqual(process.returncode, 0, errors)
            return output.decode().split()

        names = sorted(imported_modules(self.server / "pure"))
        self.assertIn("lxml", names)
        missing = failures(self.python, names)
        # Some are for another system, and a whole Python cannot import those either.
        self.assertEqual(failures(sys.executable, missing, os.environ["PATH"]), missing)
        self.assertFalse({"lxml", "regex", "ctypes", "asyncio"}.intersection(missing))

    def test_a_typo_is_caught(self) -> None:
        for program in (self.command, self.launcher):
            self.expect(1, "'compile'", *program, "check")

    def test_the_extension_accepts_the_runtime(self) -> None:
        self.expect(0, "targetlens can start", *self.launcher, "--probe")
        self.expect(2, "The extension cannot be reached", *self.launcher, "--task", self.project / "no-channel")

    def test_a_worker_scans_the_workspace(self) -> None:
        for program in (self.command, self.launcher):
            server = self.start(*program, "serve")
            ask_server(server, "initialize", {"processId": None, "capabilities": {}, "rootUri": self.project.as_uri()})
            ask_server(server, "initialized", {})
            deadline = time.monotonic() + PATIENCE_SECONDS
            while not (files := ask_server(server, "workspace/executeCommand", {"command": "targetlens.files"})):
                self.assertLess(time.monotonic(), deadline, "The scan found nothing.")
                time.sleep(0.1)
            self.assertEqual([(each["dialect"], each.get("error")) for each in files], [("ant", None)])

    def test_a_build_gets_the_same_environment_and_dies_with_the_command(self) -> None:
        listener = self.enterContext(socket.create_server(("127.0.0.1", 0)))
        listener.settimeout(PATIENCE_SECONDS)
        (self.project / "step.py").write_text(
            "import json, os, socket, sys\n"
            f"link = socket.create_connection({listener.getsockname()})\n"
            "link.sendall(json.dumps([sys.argv[1], dict(os.environ)]).encode() + b'\\n')\n"
            "link.recv(1)\n"
        )
        step = f'<exec executable={quoteattr(sys.executable)}><arg line="-I step.py"/><arg value="${{x}}"/></exec>'
        build = f'<project default="a"><target name="a">{step}</target></project>'
        (self.project / "build.xml").write_text(build, encoding="utf-8")
        process = self.start(*self.command, "run", "build.xml", "-D", "x=a & %PATH%", path=os.environ["PATH"])
        link = self.enterContext(listener.accept()[0])
        link.settimeout(PATIENCE_SECONDS)
        argument, environment = json.loads(self.enterContext(link.makefile()).readline())
        self.assertEqual(argument, "a & %PATH%")
        self.assertEqual([name for name, value in environment.items() if self.standalone.name in value], [])
        process.kill()
        # If the step lives on, this times out.
        with contextlib.suppress(ConnectionError):
            self.assertEqual(link.recv(1), b"")

    if not IS_WINDOWS:

        def test_the_command_works_through_links(self) -> None:
            (self.project / "far").symlink_to(self.command[0])
            (self.project / "near").symlink_to("far")
            self.expect(0, "targetlens", "./near", "--version", path=os.defpath)


if __name__ == "__main__":
    unittest.main()
