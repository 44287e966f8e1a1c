import assert from "node:assert/strict";
import * as fs from "node:fs";
import { homedir, tmpdir } from "node:os";
import * as path from "node:path";
import { test } from "node:test";
import { candidates, expandSetting, findPython } from "../../src/python";

const LAUNCHER = path.resolve("python", "launch.py");
const standIn = (script: string) => [process.execPath, "-e", script, "--"];
const FIT = standIn('console.log("targetlens can start", JSON.stringify("/its/own/python"))');
const OLD = standIn('console.error("is Python 3.9, which is too old"); process.exit(1)');
const find = (...commands: string[][]) => findPython(commands, LAUNCHER, () => undefined);

test("the first Python that fits is taken", async () => {
  const { forServer, forTasks } = await find(["no-such-python"], OLD, FIT);
  assert.deepEqual([forServer.program, ...forServer.arguments], [...FIT, "-I", LAUNCHER]);
  assert.deepEqual([forTasks.program, ...forTasks.arguments], ["/its/own/python", "-I", LAUNCHER]);
});

test("the package's own runtime comes first, if it has one", (context) => {
  const folder = fs.mkdtempSync(path.join(tmpdir(), "targetlens-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  const launcher = path.join(folder, "launch.py");
  const installed = candidates("linux", launcher);
  assert.deepEqual(installed[0], ["python3"]);

  const own = path.join(folder, "runtime", "bin", "python3");
  fs.mkdirSync(path.dirname(own), { recursive: true });
  fs.writeFileSync(own, "", { mode: 0o644 });
  assert.deepEqual(candidates("linux", launcher), [[own], ...installed]);
  fs.accessSync(own, fs.constants.X_OK);
});

test("when none fits, the error has the most telling cause", async () => {
  await assert.rejects(find(["no-such-python"], OLD), /is Python 3.9, which is too old\. Install one/);
  await assert.rejects(find(["no-such-python"], ["no-such-python3"]), /but none was found/);
  await assert.rejects(find(standIn("0")), /is not Python/);
  await assert.rejects(find(["a\0b"]), /could not be started/);
});

test("a Python that crashes on a build file is passed over, and named if no other fits", async () => {
  const crashing = standIn('console.error("cannot read a build file (AttributeError: x)"); process.exit(1)');
  assert.deepEqual((await find(crashing, FIT)).forServer.arguments.slice(0, 2), FIT.slice(1, 3));
  await assert.rejects(find(OLD, crashing), /cannot read a build file \(AttributeError: x\)\. Please report it/);
});

test("the setting may be a name, or a path from home or from the workspace", () => {
  const folder = path.resolve("work");
  assert.equal(expandSetting("python3", folder), "python3");
  assert.equal(expandSetting("~/bin/python", folder), path.join(homedir(), "bin", "python"));
  for (const setting of [".venv/python", "${workspaceFolder}/.venv/python"]) {
    assert.equal(expandSetting(setting, folder), path.join(folder, ".venv", "python"));
  }
});
