import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { inOneWindow } from "../driver";
import { until } from "../instance";

const { editor, check } = inOneWindow({
  project: "test/fixtures/other",
  file: "pom.xml",
  loose: true,
  settings: { "targetlens.python.path": "no-such-python" },
});

/** A Python with no packages. There is none on the editor's PATH. */
function barePython(): string {
  execFileSync("python3", ["-m", "venv", "--without-pip", editor.path("python")]);
  return editor.path("python/bin/python");
}

check("other XML starts nothing", async () => {
  // The command is answered only once the extension is active and has seen the open file.
  // A window that is still starting may drop it, so it is given until the log shows.
  await until("the log is shown", async () => {
    await editor.command("targetlens: Show Log");
    return editor.appears(".output-view");
  });
  assert.equal(editor.instance.log(), "");
  await editor.command("View: Toggle Panel Visibility");
  await editor.find(".output-view").waitFor({ state: "hidden" });
});

check("a missing Python is named, and the log opens", async () => {
  await editor.open("loose.xml");
  await editor.message(/needs Python 3.11 or later, but no-such-python was not found/).waitFor();
  await editor.find(".output-view .view-line", "no-such-python").waitFor();
});

check("a server that dies as it starts is reported with its last words", async () => {
  const script = `#!/bin/sh\ncase "$*" in *--probe) exec ${barePython()} "$@";; esac\necho "the disk is full" >&2\nexit 3\n`;
  writeFileSync(editor.path("dying.sh"), script, { mode: 0o755 });
  await editor.configure({ "targetlens.python.path": editor.path("dying.sh") });
  await editor.message("The server ended with status 3. the disk is full").waitFor();
});

check("the setting chooses a Python, which needs no packages", async () => {
  const python = barePython();
  await editor.configure({ "targetlens.python.path": python });
  await editor.open("loose.xml");
  await editor.lens("Run greet").waitFor();
  assert.notDeepEqual(editor.instance.processes(`${python} -I`), []);
});

check("with the setting cleared, the package's runtime reads and runs a file outside any workspace", async () => {
  await editor.configure({});
  await until("the runtime is chosen", () => editor.instance.log().includes("runtime/bin/python3 runs the server"));
  await editor.open("loose.xml");
  await editor.lens("Run greet").click();
  await editor.terminal("hello from a loose file").waitFor();
  await editor.taskEnded();
});
