import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { afterEach } from "node:test";
import { inOneWindow } from "../driver";
import { until } from "../instance";

const { editor, check } = inOneWindow({
  project: "test/fixtures/shop",
  file: "build.xml",
  // So that any saving is the extension's doing.
  settings: { "task.saveBeforeRun": "never", "targetlens.msbuild.path": "xbuild" },
});

afterEach(() => editor.closeTerminals());

async function run(target: string, command = "Run Target…", file = "build.xml"): Promise<void> {
  await editor.open(file);
  await editor.command(`targetlens: ${command}`);
  await editor.find('.quick-input-widget input[placeholder="Target to run"]').waitFor();
  await editor.pick(target);
}

async function runWithProperties(target: string, properties: string): Promise<void> {
  await run(target, "Run Target with Properties…");
  await editor.find(".quick-input-message", "Properties for this run").waitFor();
  await editor.find(".quick-input-widget input").fill(properties);
  await editor.page.keyboard.press("Enter");
}

async function expectOutput(text: string | RegExp): Promise<void> {
  await editor.terminal(text).waitFor();
  await editor.taskEnded();
}

check("the Run lens saves the file and runs the real Ant", async () => {
  await editor.lens("Run compile").waitFor();
  await editor.open("build.xml", 'message="compiling', 9);
  await editor.page.keyboard.insertText("now ");
  await editor.lens("Run compile").click();
  await expectOutput(/now compiling for everyone.*BUILD SUCCESSFUL/);
  assert.match(readFileSync(editor.path("build.xml"), "utf8"), /now compiling/);
});

check("a target runs with properties, and runs again", async () => {
  await runWithProperties("compile", 'customer="a & b"');
  await expectOutput("compiling for a & b");
  await editor.closeTerminals();
  await editor.command("targetlens: Run Last Target Again");
  await expectOutput("compiling for a & b");
});

check("a name that a shell would take apart arrives whole", async () => {
  await run("a & ");
  await expectOutput("the odd name arrived");
});

check("a build reads from the keyboard", async () => {
  await run("ask");
  await editor.terminal("Who is there?").waitFor();
  await editor.find(".xterm-screen").click();
  await editor.page.keyboard.type("a visitor\n");
  await expectOutput("welcome, a visitor");
});

check("Ctrl+C ends a build", async () => {
  const builds = () => editor.instance.processes("org.apache.tools.ant.launch.Launcher");
  await run("linger");
  await editor.terminal("lingering").waitFor();
  assert.equal(builds().length, 1);
  await editor.find(".xterm-screen").click();
  await editor.page.keyboard.press("Control+C");
  await editor.taskEnded();
  await until("Ant has ended", () => builds().length === 0);
});

check("an Ant failure becomes a problem", async () => {
  await run("explode");
  await expectOutput("BUILD FAILED");
  await editor.expectProblem(/the fuse blew.*Ln 23/);
});

check("an MSBuild warning becomes a problem", async () => {
  await run("Ship", "Run Target…", "tools/hooks.proj");
  await expectOutput("mind the gap");
  await editor.expectProblem(/mind the gap.*W1/);
});

check("a task of tasks.json runs, with its variables replaced", async () => {
  await editor.command("Tasks: Run Task");
  await editor.find(".quick-input-list .monaco-list-row", "compile for tasks.json").click();
  await expectOutput("compiling for the shop");
});

check("targets are offered as tasks", async () => {
  await editor.command("Tasks: Run Build Task");
  await editor.find(".quick-input-list .monaco-list-row", "dist (build.xml)").click();
  await expectOutput(/dist:.*BUILD SUCCESSFUL/);
});

check("the view runs a target", async () => {
  await editor.find(".pane-header", /^shop$/i).click();
  await editor.command("Focus on Targets View");
  const row = editor.find(".monaco-list-row", "Compile the sources");
  await row.hover();
  await row.getByRole("button", { name: "Run", exact: true }).click();
  await expectOutput("compiling for everyone");
  await editor.find(".monaco-list-row", /succeeded in .* Compile the sources/).waitFor();
});

check("the view shows what is running, and stops it", async () => {
  await run("linger");
  await editor.terminal("lingering").waitFor();
  const row = editor.find(".monaco-list-row", /build\.xml\s*running/);
  await row.hover();
  await editor.snapshot();
  await row.getByRole("button", { name: "Stop", exact: true }).click();
  await editor.find(".monaco-list-row", /build\.xml\s*cancelled after/).waitFor();
  await until("Ant has ended", () => editor.instance.processes("org.apache.tools.ant.launch.Launcher").length === 0);
});

check("the panel runs its plan, with its properties", async () => {
  await editor.open("build.xml");
  await editor.lens(/^Plan$/).click();
  await editor.panel.locator(".card").first().waitFor();
  await editor.panel.locator("#properties").fill("customer=panel");
  await editor.panel.getByRole("button", { name: "Run", exact: true }).click();
  await expectOutput("compiling for panel");
});

check("a value that VS Code would take for a variable arrives whole", async () => {
  await runWithProperties("compile", "customer=${userHome}");
  await expectOutput("compiling for ${userHome}");
});

check("Check Workspace finds a problem in a closed file", async () => {
  writeFileSync(editor.path("tools/build.xml"), '<project><target name="a" depends="nowhere"/></project>');
  await editor.command("targetlens: Check Workspace");
  await editor.message(/Checked \d+ build files: \d+ error/).waitFor();
  await editor.find(".markers-panel .monaco-list-row", "nowhere").waitFor();
  await editor.snapshot();
});

check("a missing tool leads to its setting", async () => {
  await editor.configure({ "targetlens.ant.path": "no-such-ant" });
  await run("compile");
  await editor.message(/no-such-ant.*the setting targetlens\.ant\.path\.$/).waitFor();
  await editor.find(".notification-list-item .monaco-button", "Open Setting").click();
  await editor.find(".settings-editor", "home folder").waitFor();
  await editor.snapshot();
});
