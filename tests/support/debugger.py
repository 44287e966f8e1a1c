"""Drives a debug session, in this process or as a real one, and holds each message to the protocol's schema."""

import functools
import importlib.util
import itertools
import json
import subprocess
import sys
from pathlib import Path

import jsonschema

from targetlens_server.cli.debug import open_build
from targetlens_server.dap.session import Session
from targetlens_server.dap.transport import replies
from targetlens_server.framing import Framer, framed


class RefusedError(Exception):
    pass


@functools.cache
def _definitions():
    home = Path(importlib.util.find_spec("debugpy").origin).parent
    return json.loads(next(home.rglob("debugProtocol.json")).read_bytes())["definitions"]


@functools.cache
def _validator(name):
    return jsonschema.Draft4Validator({"definitions": _definitions(), "$ref": f"#/definitions/{name}"})


def validate(message):
    name = message.get("event") or (message["command"] if message["success"] else "error")
    _validator(name[0].upper() + name[1:] + message["type"].title()).validate(message)


class Debugger:
    """`stop` is the body of the last `stopped` event, or None once the build has ended."""

    def __init__(self, validates=True):
        self.events = []
        self.stop = None
        self._validates = validates
        self._session = Session(open_build)
        self._numbers = itertools.count(1)

    def exchange(self, request):
        return [json.loads(json.dumps({"seq": 1, **each})) for each in replies(self._session, request)]

    def request(self, command, **arguments):
        request = {"seq": next(self._numbers), "type": "request", "command": command, "arguments": arguments}
        response, *events = messages = self.exchange(request)
        for each in messages if self._validates else ():
            validate(each)
        self.events += events
        for event in events:
            if event["event"] in ("stopped", "terminated"):
                self.stop = event["body"] or None
        if not response["success"]:
            assert "internal error" not in response["message"], response["message"]
            raise RefusedError(response["message"])
        return response.get("body")

    def launch(self, file, breakpoints=None, **arguments):
        """`breakpoints` are lines by path. Returns the answers about them."""
        self.request("initialize", adapterID="targetlens")
        self.request("launch", file=str(file), **arguments)
        answers = [each for path, lines in (breakpoints or {}).items() for each in self.break_at(path, lines)]
        self.request("configurationDone")
        return answers

    def break_at(self, path, lines):
        wanted = [{"line": each} for each in lines]
        return self.request("setBreakpoints", source={"path": str(path)}, breakpoints=wanted)["breakpoints"]

    def move(self, command):
        """Returns the text of the line at which it stops, or None at the end."""
        self.request(command, threadId=1)
        return self.line

    @property
    def frames(self):
        return self.request("stackTrace", threadId=1)["stackFrames"]

    @property
    def line(self):
        if self.stop is None:
            return None
        top = self.frames[0]
        return Path(top["source"]["path"]).read_text("utf-8").splitlines()[top["line"] - 1].strip()

    @property
    def console(self):
        return "".join(each["body"]["output"] for each in self.events if each["event"] == "output")

    def evaluate(self, expression, context="repl", frame=1):
        return self.request("evaluate", expression=expression, context=context, frameId=frame)["result"]

    def variables(self, *names, frame=1):
        """By name, those of a scope or of a variable below it."""
        found = self.request("scopes", frameId=frame)["scopes"]
        for name in names:
            reference = next(each["variablesReference"] for each in found if each["name"] == name)
            found = self.request("variables", variablesReference=reference)["variables"]
        return {each["name"]: each["value"] for each in found}


class DebuggerProcess(Debugger):
    def __init__(self, validates=True):
        super().__init__(validates)
        command = [sys.executable, "-m", "targetlens_server", "debug"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._framer = Framer()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.__exit__(*_)

    def exchange(self, request):
        """The answer to a second request marks the end of the events of the first."""
        self.send(framed(request) + framed({"seq": 0, "type": "request", "command": "threads"}))
        messages = []
        while data := self.process.stdout.read1():
            messages += self._framer.feed(data)
            if messages and messages[-1].get("request_seq") == 0:
                return messages[:-1]
        return messages

    def send(self, data):
        self.process.stdin.write(data)
        self.process.stdin.flush()


def lines_with(path, *parts):
    """From 1, all the lines that have one of the parts."""
    lines = Path(path).read_text("utf-8").splitlines()
    return [number for number, line in enumerate(lines, 1) if any(each in line for each in parts)]
