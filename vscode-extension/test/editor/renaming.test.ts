import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { inOneWindow } from "../driver";
import { until } from "../instance";

const { editor, check } = inOneWindow({
  project: "test/fixtures/rename",
  file: "build.xml",
  settings: { "workbench.editor.enablePreview": false },
});

const properties = (key: string) => Buffer.from(`label=Größe\r\n${key}=7\r\n`, "latin1");
const bytesOf = (file: string) => fs.readFileSync(editor.path(file));
fs.writeFileSync(editor.path("app.properties"), properties("version"));

async function rename(at: string, newName: string): Promise<void> {
  await editor.open("build.xml", at, at.length);
  await editor.page.keyboard.press("F2");
  await editor.find(".rename-box input").fill(newName);
  await editor.page.keyboard.press("Enter");
}

async function savedWith(text: string, ...files: string[]): Promise<void> {
  await until(`${text} is saved`, () => files.every((file) => bytesOf(file).includes(text)));
}

function assertTheReleaseBuildWorks(): void {
  fs.rmSync(editor.path("stamp.txt"), { force: true });
  assert.match(execFileSync("ant", ["-Drelease=1"], { cwd: editor.folder, encoding: "utf8" }), /Signed 7/);
  assert.equal(bytesOf("stamp.txt").toString(), "Größe 7");
}

check("a rename that reaches a closed Latin-1 file is refused", async () => {
  await editor.lens("Run stamp").waitFor();
  await rename("${vers", "edition");
  await editor.message(/app\.properties is not UTF-8.*ISO-8859-1/).waitFor();
  assert.deepEqual(bytesOf("app.properties"), properties("version"));
  assertTheReleaseBuildWorks();
});

check("it is still refused while the file is open with its letters lost", async () => {
  await editor.open("app.properties");
  await rename("${vers", "edition");
  await editor.message(/app\.properties is open in the wrong encoding/).waitFor();
  assert.deepEqual(bytesOf("app.properties"), properties("version"));
});

check("with the file in its encoding, the rename reaches it and an import that is off", async () => {
  await editor.open("app.properties");
  await editor.command("Change File Encoding");
  await editor.pick("Reopen with Encoding");
  await editor.pick("8859-1", /ISO 8859-1\)/);
  await editor.find(".view-line", "Größe").waitFor();
  await rename("${vers", "edition");
  await savedWith("edition", "build.xml", "release.xml", "app.properties");
  assert.deepEqual(bytesOf("app.properties"), properties("edition"));
  assertTheReleaseBuildWorks();
});

check("a rename that leaves the old name in a script waits to be confirmed", async () => {
  await rename('name="sta', "mark");
  await editor.message(/leaves 'stamp'.*nightly\.sh:1/).waitFor();
  await editor.find(".bulk-edit-panel .monaco-list-row", "release.xml").waitFor();
  assert.ok(!bytesOf("build.xml").includes("mark"));
  for (const box of await editor.page.locator(".bulk-edit-panel .edit-checkbox").all()) await box.check();
  await editor.find(".bulk-edit-panel .monaco-button", "Apply").click();
  await savedWith('"mark"', "build.xml", "release.xml");
  assertTheReleaseBuildWorks();
});
