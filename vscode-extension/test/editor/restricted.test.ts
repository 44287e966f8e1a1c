import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { inOneWindow } from "../driver";
import { until } from "../instance";

const { editor, check } = inOneWindow({ project: "test/fixtures/untrusted", file: "build.xml", trusted: false });

check("restricted mode reads, and ignores the workspace's Python", async () => {
  await editor.find(".squiggly-error").waitFor();
  assert.ok(!existsSync(editor.path("python-started.txt")));
});

check("restricted mode refuses to run, and says why", async () => {
  await editor.lens("Run greet").click();
  await editor.message("Running is off in Restricted Mode").waitFor();
  assert.ok(!existsSync(editor.path("ran.txt")));
});

check("restricted mode plans", async () => {
  await editor.lens(/^Plan$/).click();
  await editor.panel.locator(".card", { hasText: "greet" }).waitFor();
  assert.ok(await editor.panel.getByRole("button", { name: "Run", exact: true }).isDisabled());
});

check("trust brings in the workspace's Python, and running", async () => {
  await editor.find(".statusbar-item", "Restricted Mode").click();
  await editor.page
    .getByRole("button", { name: /^Trust\b/ })
    .first()
    .click();
  await until("the workspace's Python is started", () => existsSync(editor.path("python-started.txt")));

  await editor.open("build.xml", ' depends="nosuch"');
  await editor.page.keyboard.press("Shift+End");
  await editor.page.keyboard.insertText("/>");
  await editor.command("targetlens: Run Target…");
  await editor.find(".quick-input-list .monaco-list-row", "greet").click();
  await editor.taskEnded();
  assert.ok(existsSync(editor.path("ran.txt")));
});
