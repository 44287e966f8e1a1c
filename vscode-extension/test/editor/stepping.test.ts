import assert from "node:assert/strict";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { afterEach } from "node:test";
import { inOneWindow } from "../driver";
import { until } from "../instance";

const { editor, check } = inOneWindow({
  project: "test/fixtures/stepping",
  file: "build.xml",
  settings: { "targetlens.properties": { customer: "Ada" } },
});

const adapters = () => editor.instance.processes("launch.py debug");

afterEach(async () => {
  await editor.page.keyboard.press("Shift+F5");
  await until("the adapter has ended", () => adapters().length === 0);
  await editor.find(".debug-toolbar").waitFor({ state: "hidden" });
});

async function expectStop(frame: string, line: number): Promise<void> {
  await editor
    .find(".debug-call-stack .stack-frame", frame)
    .locator(".line-number", { hasText: `${line}:` })
    .waitFor();
}

check("the lens steps through a target, forwards and back, and runs nothing", async () => {
  await editor.lens("Step through").click();
  await expectStop("project build.xml", 2);
  await editor.page.keyboard.press("F10");
  await expectStop("greet (requested)", 3);
  await editor.page.keyboard.press("F10");
  await expectStop("greet (requested)", 4);
  await editor.find(".debug-variables .monaco-list-row", /message.*hello Ada/).waitFor();
  await editor.page.keyboard.press("F10");
  await expectStop("greet (requested)", 5);
  await editor.find('.debug-toolbar [aria-label^="Step Back"]').click();
  await expectStop("greet (requested)", 4);
  await editor.command("Debug Console: Focus on Debug Console View");
  await editor.find(".repl .monaco-list-row", "Nothing is executed").waitFor();
  await editor.page.keyboard.insertText("${word}-${customer}");
  await editor.page.keyboard.press("Enter");
  await editor.find(".repl .monaco-list-row", "hello-Ada").waitFor();
  await editor.page.keyboard.press("F5");
  await editor.find(".repl .monaco-list-row", "The simulation has ended").waitFor();
  assert.equal(existsSync(editor.path("made")), false);
});

check("F5 needs no launch.json, and stops at a breakpoint", async () => {
  await editor.open("build.xml", "<mkdir");
  await editor.page.keyboard.press("F9");
  await editor.find(".codicon-debug-breakpoint").waitFor();
  await editor.page.keyboard.press("F5");
  await expectStop("project build.xml", 2);
  await editor.page.keyboard.press("F5");
  await expectStop("greet (dependency of 'all')", 5);
});

check("F5 stays with the user's own launch configuration", async () => {
  const own = { type: "targetlens-simulation", request: "launch", name: "Mine", file: "build.xml", targets: ["stop"] };
  mkdirSync(editor.path(".vscode"));
  writeFileSync(editor.path(".vscode/launch.json"), JSON.stringify({ version: "0.2.0", configurations: [own] }));
  await editor.find(".start-debug-action-item", "Mine").waitFor();
  await editor.open("build.xml");
  await editor.page.keyboard.press("F5");
  await expectStop("stop (requested)", 9);
  await editor.find(".exception-widget", "no licence").waitFor();
});
