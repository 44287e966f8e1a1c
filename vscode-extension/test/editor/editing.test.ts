import assert from "node:assert/strict";
import { inOneWindow } from "../driver";
import { until } from "../instance";

const { editor, check } = inOneWindow({ project: "test/fixtures/shop", file: "build.xml" });

const row = (text: string | RegExp) => editor.find('.pane:has([aria-label^="Targets"]) .monaco-list-row', text);
const card = (name: string) => editor.panel.locator(".card", { has: editor.panel.getByText(name, { exact: true }) });

/** Types into build.xml just after `text`, lets `body` look, and puts the file back. */
async function whileEdited(text: string, typed: string, body: () => Promise<void>): Promise<void> {
  await editor.open("build.xml", text, text.length);
  await editor.page.keyboard.insertText(typed);
  try {
    await body();
  } finally {
    await editor.open("build.xml");
    await editor.command("File: Revert File");
  }
}

check("a squiggle comes and goes", async () => {
  await editor.lens("Run compile").waitFor();
  await whileEdited('depends="init', "ial", async () => {
    await editor.find(".squiggly-error").waitFor();
    await editor.command("Go to Next Problem (Error, Warning, Info)");
    await editor.find(".marker-widget", /initial.*missing-target/).waitFor();
    await editor.page.keyboard.press("Escape");
  });
  await editor.find(".squiggly-error").waitFor({ state: "hidden" });
});

check("completion in depends offers an imported target", async () => {
  await whileEdited('depends="init', ",pack", async () => {
    await editor.page.keyboard.press("Control+Space");
    await editor.find(".suggest-widget .monaco-list-row", "packaging").click();
    await editor.find(".view-line", 'depends="init,packaging"').waitFor();
  });
});

check("each list leads to the next: attributes, targets, and targets again after a comma", async () => {
  const take = (name: RegExp) => editor.find(".suggest-widget.visible .monaco-list-row", name).click();
  await whileEdited('<import file="common.xml"/>', '<target name="fresh"/>', async () => {
    for (const key of ["ArrowLeft", "ArrowLeft", "Space"]) await editor.page.keyboard.press(key);
    await take(/^depends/);
    await take(/^compile/);
    await editor.page.keyboard.type(", ");
    await take(/^docs/);
    await editor.find(".view-line", /depends="compile,\sdocs"/).waitFor();
  });
});

check("go to definition reaches another file", async () => {
  await editor.open("build.xml", 'depends="init', 11);
  await editor.page.keyboard.press("F12");
  await editor.cursorAt("common.xml", 4, 17);
});

check("hover describes a target", async () => {
  await editor.open("build.xml", 'depends="init', 11);
  await editor.command("Show or Focus Hover");
  await editor.find(".monaco-hover", "Prepare the folders").waitFor();
  await editor.page.keyboard.press("Escape");
});

check("the uses lens opens the list of references", async () => {
  await editor.open("build.xml");
  await editor.lens(/^1 use$/).click();
  await editor.find(".peekview-widget .ref-tree", "compile,docs").waitFor();
  await editor.find(".peekview-actions .codicon-close").click();
});

check("a NAnt file is coloured as XML, and meson.build is left alone", async () => {
  const language = (name: string) => editor.find('[id="status.editor.mode"]', name).waitFor();
  await editor.open("tools/meson.build");
  await language("Plain Text");
  await editor.open("tools/default.build");
  await language("XML");
  await editor.lens("Run all").waitFor();
  await editor.open("tools/meson.build");
  await language("Plain Text");
});

check("the view lists targets, nests dependencies and reveals the source", async () => {
  await editor.find(".pane-header", /^shop$/i).click();
  await editor.command("Focus on Targets View");
  await row(/^\s*dist\s*default · Make the release/).waitFor();
  await row(/^\s*Internal\s*1/).waitFor();
  assert.equal(await row("-folders").count(), 0);
  assert.equal(await row("common.init").count(), 0);

  await row(/^\s*init/)
    .locator(".monaco-tl-twistie")
    .click();
  await row("-folders").click();
  await editor.cursorAt("common.xml", 3);
});

check("the view follows edits", async () => {
  await whileEdited('<import file="common.xml"/>', '<target name="fresh"/>', () => row("fresh").waitFor());
  await row("fresh").waitFor({ state: "hidden" });
});

check("the Plan lens opens the panel on its target", async () => {
  await editor.open("build.xml");
  await editor.lens(/^Plan$/).click();
  await card("compile").waitFor();
  assert.deepEqual(await editor.panel.locator(".step .name").allTextContents(), ["-folders", "init", "compile"]);
  assert.deepEqual(await editor.panel.locator(".card .face").allTextContents(), [
    "1-folders",
    "2initPrepare the folders",
    "3compileCompile the sources",
  ]);
});

check("the panel tells extensions from dependencies, and shows names as text", async () => {
  await editor.panel.locator("#target").selectOption("");
  await editor.panel
    .locator(".canvas .arrow.extends", { hasText: "sign extends packaging" })
    .waitFor({ state: "attached" });
  assert.equal(await card('a & $(b) "c"').locator(".caption").textContent(), "<img src=x> is only text");
  assert.equal(await editor.panel.locator("img").count(), 0);
  const policy = await editor.panel.locator("meta[http-equiv=Content-Security-Policy]").getAttribute("content");
  assert.match(policy ?? "", /^default-src 'none';/);
  assert.doesNotMatch(policy ?? "", /unsafe|https?:|\*/);
});

check("a property changes the plan as it is typed", async () => {
  await card("docs").locator(".badge.run").waitFor();
  await editor.panel.locator("#properties").fill("no.docs=true");
  await card("docs").locator(".badge.skip").waitFor();
  await editor.panel.locator(".step.skip", { hasText: "no.docs" }).waitFor();
  await editor.panel.locator("#properties").fill("");
  await card("docs").locator(".badge.run").waitFor();
});

check("a click on a card goes to its source", async () => {
  await card("sign").locator(".face").click();
  await editor.cursorAt("common.xml", 6);
});

check("the panel follows an edit, and draws a cycle in red", async () => {
  const cycle = editor.panel.locator(".canvas .arrow.cycle");
  await whileEdited('depends="init', ",dist", async () => {
    await editor.panel.locator(".banner.error", { hasText: "dist → compile" }).waitFor();
    assert.equal(await cycle.count(), 2);
    const colour = await cycle.first().evaluate((arrow) => getComputedStyle(arrow).color);
    const [red = 0, green = 0, blue = 0] = (colour.match(/\d+/g) ?? []).map(Number);
    assert.ok(red > 2 * green && red > 2 * blue, colour);
  });
  await cycle.first().waitFor({ state: "detached" });
});

check("the panel follows the colour theme", async () => {
  const background = () => editor.panel.locator("body").evaluate((body) => getComputedStyle(body).backgroundColor);
  const before = await background();
  await editor.command("Preferences: Toggle between Light/Dark Themes");
  await until("the background changes", async () => (await background()) !== before);
});

check("the panel draws an MSBuild hook", async () => {
  await editor.open("tools/hooks.proj");
  await editor.command("targetlens: Show Plan and Graph");
  const hook = editor.panel.locator(".canvas .arrow.after", { hasText: "Announce hooks in after Ship" });
  await hook.waitFor({ state: "attached" });
});

for (const [how, end] of Object.entries({
  "after a crash": (id: number) => Promise.resolve(process.kill(id, "SIGKILL")),
  "by command": () => editor.command("targetlens: Restart Server"),
})) {
  check(`the server restarts ${how}`, async () => {
    const [old] = editor.serverProcesses();
    assert.ok(old);
    await end(old);
    await until("one new server runs", () => {
      const servers = editor.serverProcesses();
      return servers.length === 1 && servers[0] !== old;
    });
    await whileEdited('depends="init', "ial", () => editor.find(".squiggly-error").waitFor());
    await editor.find(".squiggly-error").waitFor({ state: "hidden" });
  });
}
