import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { inOneWindow } from "../driver";
import { until } from "../instance";

assert.ok(process.env.DOTNET_ROOT, "These tests read a real .NET SDK: set DOTNET_ROOT.");

const APP = "src/App/App.csproj";
const { editor, check } = inOneWindow({ project: "test/fixtures/solution", file: "All.slnx" });
const card = (name: string) => editor.panel.locator(".card", { has: editor.panel.getByText(name, { exact: true }) });
const run = () => editor.panel.getByRole("button", { name: "Run", exact: true });

check("a solution heads the view, with its projects under it", async () => {
  await editor.find(".pane-header", "Targets").waitFor();
  await editor.find(".pane-header", /^solution$/i).click();
  await editor.command("Focus on Targets View");
  const view = editor.page.locator('.pane:has([aria-label^="Targets"])');
  await view.locator('[aria-level="2"]', { hasText: "Lib.csproj" }).waitFor();
  const rows = await view.locator(".label-name").allTextContents();
  assert.deepEqual(rows.slice(0, 6), ["All.slnx", "App.csproj", "Lib.csproj", "Build", "Rebuild", "Clean"]);
});

check("a solution is drawn as its projects, and each step says where it belongs", async () => {
  await editor.command("targetlens: Show Plan and Graph");
  await card("Lib.csproj").getByText("net10.0, netstandard2.1").waitFor();
  const stamps = editor.panel.locator(".step", { has: editor.panel.getByText("Stamp", { exact: true }) });
  assert.deepEqual(await stamps.locator(".where").allTextContents(), [
    "Lib.csproj · net10.0",
    "Lib.csproj · netstandard2.1",
  ]);
  await editor.snapshot();
});

check("a project opens into its targets, and a step into its tasks", async () => {
  await card("App.csproj").locator(".face").click();
  await card("Announce").locator(".badge.run").waitFor();
  await editor.panel.getByRole("button", { name: "Tasks of Announce" }).click();
  await editor.panel.locator(".task", { hasText: 'Message Text="built for <b>testers"' }).waitFor();
  await editor.panel.locator(".task .doubt", { hasText: "Text depends on" }).scrollIntoViewIfNeeded();
  await editor.snapshot();
});

check("the Properties box completes a name, and warns of one that nothing reads", async () => {
  const box = editor.panel.locator("#properties");
  await box.fill("cust");
  await editor.panel.locator("#suggestions").getByText("Customer", { exact: true }).waitFor();
  await editor.snapshot();
  await box.press("Enter");
  assert.equal(await box.inputValue(), "Customer=");
  await box.fill("Customer=me Custmer=you");
  await editor.panel.locator(".banner.warning", { hasText: "Custmer" }).waitFor();
  await editor.panel.locator(".task", { hasText: "built for me" }).waitFor();
});

check("the panel comes back after a reload, without its properties", async () => {
  // A window that is told to open a file restores no editors.
  const address = new URL(editor.page.url());
  address.searchParams.delete("payload");
  await editor.page.evaluate((url) => history.replaceState(null, "", url), address.href);
  await Promise.all([editor.page.waitForEvent("load"), editor.command("Developer: Reload Window")]);
  await until("the panel is back", () =>
    card("Announce")
      .isVisible()
      .catch(() => false),
  );
  assert.equal(await editor.panel.locator("#properties").inputValue(), "");
  await editor.command("View: Close All Editors");
});

check("a value is explained from its hover, and by a command", async () => {
  await editor.command("Preferences: Toggle between Light/Dark Themes");
  await editor.open(APP, "$(Customer)", 4);
  await editor.lens("Run Announce").waitFor();
  await editor.command("Show or Focus Hover");
  await editor.find(".monaco-hover a", "Explain").click();
  await editor.panel.getByRole("heading", { name: 'Customer is "<b>testers"' }).waitFor();
  assert.deepEqual(await editor.panel.locator(".effect").allTextContents(), ["set", "skipped", "wins"]);
  await editor.snapshot();
  await editor.page.keyboard.press("Escape");
  await editor.panel.getByRole("button", { name: "App.csproj:5" }).click();
  await editor.cursorAt(APP, 5);

  await editor.open(APP, "$(Revision)", 4);
  await editor.command("targetlens: Explain Property or Item…");
  await editor.panel.getByRole("heading", { name: "Revision is unknown" }).waitFor();

  await editor.open(APP, "</Project>");
  await editor.command("targetlens: Explain Property or Item…");
  await editor.find('.quick-input-widget input[placeholder^="The property"]').waitFor();
  await editor.pick("@(ProjectReference)");
  await editor.panel.getByRole("heading", { name: "@(ProjectReference) has 1 item" }).waitFor();
  await editor.snapshot();
  await editor.command("View: Close All Editors");
});

check("the panel follows a renamed target, and offers no Run for a deleted file", async () => {
  await editor.open(APP);
  await editor.command("targetlens: Show Plan and Graph");
  await card("Announce").waitFor();
  await editor.panel.locator("#target").selectOption("Announce");
  await editor.panel.locator(".card.requested", { hasText: "Announce" }).waitFor();
  writeFileSync(editor.path(APP), readFileSync(editor.path(APP), "utf8").replace("Announce", "Proclaim"));
  await editor.panel.locator(".card.requested", { hasText: "Proclaim" }).waitFor();
  assert.equal(await editor.panel.locator("#target").inputValue(), "Proclaim");
  assert.ok(await run().isEnabled());
  await editor.snapshot();
  rmSync(editor.path(APP));
  await editor.panel.locator(".banner.error", { hasText: "has been deleted" }).waitFor();
  assert.ok(await run().isDisabled());
});
