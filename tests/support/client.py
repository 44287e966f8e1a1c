"""A small client that drives a real server process over standard input and output, in raw JSON."""

import itertools
import json
import queue
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

SERVER = (sys.executable, "-m", "targetlens_server", "serve")
PATIENCE = 60
RICH = {
    "window": {"workDoneProgress": True},
    "workspace": {"configuration": True, "didChangeWatchedFiles": {"dynamicRegistration": True}},
    "textDocument": {
        "codeLens": {},
        "hover": {"contentFormat": ["markdown"]},
        "completion": {"completionItem": {"snippetSupport": True}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "rename": {"prepareSupport": True},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix", "source"]}}},
    },
}


class ErrorReply(Exception):
    def __init__(self, error):
        super().__init__(error["message"])
        self.code = error["code"]
        self.data = error.get("data")


def frame(message):
    body = message if isinstance(message, bytes) else json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


class Client:
    """`received` holds the messages that have come and that no `wait` has taken."""

    def __init__(self, command=SERVER, environment=None):
        self._log = tempfile.TemporaryFile()  # noqa: SIM115
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=self._log, env=environment
        )
        self.received = []
        self.settings = None
        # In place of the usual one, which carries the settings.
        self.configuration_reply = None
        self.versions = {}
        self._numbers = itertools.count(1)
        self._incoming = queue.SimpleQueue()
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def _read(self):
        length = 0
        while line := self.process.stdout.readline():
            if line.startswith(b"Content-Length:"):
                length = int(line[15:])
            elif not line.strip():
                self._incoming.put(json.loads(self.process.stdout.read(length)))
        self._incoming.put(None)

    def initialize(self, folders=(), capabilities=RICH, options=None):
        listed = [{"uri": Path(each).as_uri(), "name": Path(each).name} for each in folders]
        parameters = {"processId": None, "capabilities": capabilities, "initializationOptions": options}
        result = self.request("initialize", {**parameters, "rootUri": None, "workspaceFolders": listed or None})
        self.notify("initialized", {})
        return result["capabilities"]

    def send(self, *messages):
        """All in one write, so that they arrive together."""
        self.process.stdin.write(b"".join(map(frame, messages)))
        self.process.stdin.flush()

    def notify(self, method, parameters):
        self.send({"method": method, "params": parameters})

    def question(self, method, parameters):
        return {"id": next(self._numbers), "method": method, "params": parameters}

    def answer(self, question):
        reply = self.wait(lambda message: "method" not in message and message["id"] == question["id"])
        if "error" in reply:
            raise ErrorReply(reply["error"])
        return reply["result"]

    def request(self, method, parameters=None):
        self.send(question := self.question(method, parameters))
        return self.answer(question)

    def command(self, name, *arguments):
        return self.request("workspace/executeCommand", {"command": name, "arguments": list(arguments)})

    def wait(self, is_wanted):
        for index, message in enumerate(self.received):
            if is_wanted(message):
                return self.received.pop(index)
        deadline = time.monotonic() + PATIENCE
        while True:
            try:
                message = self._incoming.get(timeout=max(deadline - time.monotonic(), 0))
            except queue.Empty:
                raise AssertionError(f"it never came; got {self.received[-5:]}\n{self.log}") from None
            assert message is not None, f"the server ended\n{self.log}"
            if "method" in message and "id" in message:
                is_asking = message["method"] == "workspace/configuration"
                reply = (self.configuration_reply or {"result": [self.settings]}) if is_asking else {"result": None}
                self.send({"id": message["id"], **reply})
            if is_wanted(message):
                return message
            self.received.append(message)

    def notification(self, method, is_wanted=lambda parameters: True):
        return self.wait(lambda message: message.get("method") == method and is_wanted(message["params"]))["params"]

    def open(self, path, text=None, uri=None):
        uri = uri or Path(path).as_uri()
        text = Path(path).read_bytes().decode() if text is None else text
        self.versions[uri] = 1
        self.notify(
            "textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": "xml", "version": 1, "text": text}}
        )
        return uri

    def edit(self, uri, text, start=None, end=None):
        """The message for an edit between two positions, or of the whole text."""
        self.versions[uri] += 1
        change = {"text": text} if start is None else {"text": text, "range": {"start": start, "end": end or start}}
        document = {"uri": uri, "version": self.versions[uri]}
        return {"method": "textDocument/didChange", "params": {"textDocument": document, "contentChanges": [change]}}

    def diagnostics(self, uri, is_wanted=lambda found: True):
        """The next push for the latest version that is as wanted."""

        def fits(parameters):
            is_latest = parameters["uri"] == uri and parameters.get("version") == self.versions.get(uri)
            return is_latest and is_wanted(parameters["diagnostics"])

        return self.notification("textDocument/publishDiagnostics", fits)["diagnostics"]

    def wait_for_scan(self):
        self.notification("$/progress", lambda parameters: parameters["value"]["kind"] == "end")

    @property
    def log(self):
        self._log.seek(0)
        return self._log.read().decode(errors="replace")

    def close(self):
        self.process.stdin.close()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
            self._reader.join(PATIENCE)
            self.process.stdout.close()
            self._log.close()


def position(text, offset, encoding="utf-16"):
    """Worked out apart from the server's own line index."""
    before = text[:offset].replace("\r\n", "\n").replace("\r", "\n")
    line = before.rpartition("\n")[2]
    units = {"utf-8": len(line.encode()), "utf-16": len(line.encode("utf-16-le")) // 2, "utf-32": len(line)}
    return {"line": before.count("\n"), "character": units[encoding]}


def range_of(text, part, encoding="utf-16", after=""):
    """Of the first `part` that follows the first `after`."""
    start = text.index(part, text.index(after) + len(after))
    return {"start": position(text, start, encoding), "end": position(text, start + len(part), encoding)}


def at(uri, text, part, encoding="utf-16", after=""):
    """The parameters of a request at the end of `part`."""
    return {"textDocument": {"uri": uri}, "position": range_of(text, part, encoding, after)["end"]}
