import assert from "node:assert/strict";
import { inOneWindow } from "../driver";
import { until } from "../instance";

assert.ok(process.env.DOTNET_ROOT, "These tests read a real .NET SDK: set DOTNET_ROOT.");

const { editor, check } = inOneWindow({ project: "test/fixtures/sdk", file: "App.csproj" });
const names = () => editor.panel.locator(".card .name").allTextContents();

check("an SDK project is folded to the user's targets and the way to them", async () => {
  await editor.lens("Run Stamp").waitFor();
  await editor.command("targetlens: Show Plan and Graph");
  await editor.panel.locator(".note", { hasText: /of \d{3} targets drawn/ }).waitFor();
  const drawn = await names();
  for (const name of ["Stamp", "CoreCompile", "CoreBuild", "Build"]) assert.ok(drawn.includes(name), name);
  assert.ok(drawn.length < 20, drawn.join());
});

check("a folded target is unfolded from its card, or found in the steps", async () => {
  const before = (await names()).length;
  await editor.panel.getByRole("button", { name: /that CoreBuild brings in/ }).click();
  await until("more cards are drawn", async () => (await names()).length > before);
  await editor.panel.getByRole("button", { name: "Fold again" }).click();
  assert.equal((await names()).length, before);

  await editor.panel.getByLabel("Filter steps").fill("ResolveAssemblyReferences");
  await editor.panel.locator(".step").first().click();
  await editor.panel.locator(".card.selected", { hasText: "ResolveAssemblyReferences" }).waitFor();
  await editor.activeTab(".targets").waitFor();
});

check("the view folds the SDK's targets away", async () => {
  await editor.find(".pane-header", /^sdk$/i).click();
  await editor.command("Focus on Targets View");
  await editor.find(".monaco-list-row", /SDK and packages\s*\d{3}/).waitFor();
  const rows = await editor.page.locator('.pane:has([aria-label^="Targets"]) .label-name').allTextContents();
  const usual = ["Rebuild", "Clean", "Restore", "VSTest", "Publish", "Pack"];
  assert.deepEqual(rows.slice(0, 10), ["App.csproj", "Build", "Stamp", ...usual, "SDK and packages"]);
});
