import assert from "node:assert/strict";
import { renameSync, rmSync } from "node:fs";
import { afterEach } from "node:test";
import { inOneWindow } from "../driver";
import { until } from "../instance";

const { editor, check } = inOneWindow({
  project: "test/fixtures/sites",
  file: "common.xml",
  settings: { "targetlens.nant.path": "no-such-nant" },
});

afterEach(() => editor.closeTerminals());

const row = (text: string | RegExp) => editor.find('.pane:has([aria-label^="Targets"]) .monaco-list-row', text);
const problem = (text: string | RegExp) => editor.find(".markers-panel .monaco-list-row", text);

async function expectOutput(text: string | RegExp): Promise<void> {
  await editor.terminal(text).waitFor();
  await editor.taskEnded();
  await editor.snapshot();
  await editor.closeTerminals();
}

async function chooseImporter(name: string): Promise<void> {
  await editor.find(".quick-input-title", "Which project should common.xml be built through?").waitFor();
  await editor.snapshot();
  await editor.pick(name);
}

async function runTask(label: string): Promise<void> {
  await editor.command("Tasks: Run Task");
  await editor.find(".quick-input-list .monaco-list-row", label).click();
}

async function runLens(file: string, target: string, output: string): Promise<void> {
  await editor.open(file);
  await editor.lens(`Run ${target}`).click();
  await expectOutput(output);
}

check("Run in a file that two projects import asks which, and remembers", async () => {
  await editor.lens("Run deploy").click();
  await chooseImporter("staging");
  await expectOutput(/through staging.*deploying to the staging site/);
  await runLens("common.xml", "deploy", "deploying to the staging site");
});

check("the plan goes through the same project, and offers another", async () => {
  await editor.lens(/^Plan$/).click();
  await editor.panel.getByRole("button", { name: "Planned through staging/build.xml" }).click();
  await chooseImporter("live");
  await editor.panel.getByRole("button", { name: "Planned through live/build.xml" }).waitFor();
  await editor.panel.getByRole("button", { name: "Run", exact: true }).click();
  await expectOutput("deploying to the live site");
  await editor.command("View: Close All Editors");
});

check("a command changes the choice, and a task may name its own", async () => {
  await editor.open("common.xml");
  await editor.command("targetlens: Choose Importing Project…");
  await chooseImporter("staging");
  await runTask("go live");
  await expectOutput("deploying to the live site");
  await runLens("common.xml", "deploy", "deploying to the staging site");
});

check("a task of tasks.json runs the open file, whichever that is now", async () => {
  await editor.open("live/build.xml");
  await runTask("the open file");
  await expectOutput("live passed");
  await editor.open("staging/build.xml");
  await editor.find(".view-line", "Pass on staging").waitFor();
  await editor.command("Tasks: Rerun Last Task");
  await expectOutput("staging passed");
});

check("a task of tasks.json that cannot start gives the cause", async () => {
  await runTask("a typo");
  await expectOutput(/There is no file .*biuld\.xml/);
  await runTask("no tool");
  await expectOutput(/'no-such-nant'.*is not on PATH/);
  await editor.command("Notifications: Clear All Notifications");
});

check("a good run clears the problems of its own build, and of no other", async () => {
  await runLens("live/build.xml", "break", "live broke");
  await runLens("staging/build.xml", "break", "staging broke");
  await editor.expectProblem(/live broke.*Ln 5/);
  await runLens("staging/build.xml", "pass", "staging passed");
  await editor.expectProblem("live broke");
  await problem("staging broke").waitFor({ state: "hidden" });
});

check("a task that names a problem matcher shows its problem once, until a good run", async () => {
  await runTask("with a matcher");
  await expectOutput("staging broke");
  await editor.expectProblem("staging broke");
  assert.equal(await editor.page.locator(".markers-panel .monaco-list-row", { hasText: "staging broke" }).count(), 1);
  await runLens("staging/build.xml", "pass", "staging passed");
  await editor.expectProblem("live broke");
  await problem("staging broke").waitFor({ state: "hidden" });
});

check("what MSBuild reports without a full path belongs to the project that it names", async () => {
  await runLens("tools/all.proj", "All", "a bad class");
  await editor.expectProblem("no entry point");
  await editor.snapshot();
  await problem(/^\s*no entry point/).dblclick();
  await editor.activeTab("lib.proj").waitFor();
  await problem("a bad class").dblclick();
  await editor.activeTab("C.cs").waitFor();
});

check("a frozen server is reported, and Restart Server brings the view back", async () => {
  await editor.find(".pane-header", /^sites$/i).click();
  await editor.command("Focus on Targets View");
  await row("old.build").waitFor();
  const [frozen] = editor.serverProcesses();
  assert.ok(frozen);
  process.kill(frozen, "SIGSTOP");
  // Leaves the view waiting for an answer.
  await row(/build\.xml.*staging/).click();
  await editor.message("The targetlens server is not answering").waitFor();
  await editor.find(".statusbar-item", "targetlens: not answering").waitFor();
  await editor.snapshot();
  await editor.command("targetlens: Restart Server");
  await row("Pass on staging").waitFor();
  await editor.find(".statusbar-item", "targetlens:").waitFor({ state: "hidden" });
  await until("the frozen server has ended", () => !editor.serverProcesses().includes(frozen));
});

check("a deleted file and a renamed folder leave the view, even while an editor shows them", async () => {
  await editor.open("tools/old.build");
  rmSync(editor.path("tools/old.build"));
  await row("old.build").waitFor({ state: "hidden" });
  await editor.open("live/build.xml");
  renameSync(editor.path("live"), editor.path("moved"));
  await row(/build\.xml.*live/).waitFor({ state: "hidden" });
  await row(/build\.xml\s*moved/).waitFor();
  await editor.expectProblem("a bad class");
  await problem("live broke").waitFor({ state: "hidden" });
  await editor.snapshot();
});
