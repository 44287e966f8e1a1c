/** Takes the pictures of the docs. */
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { inOneWindow } from "../driver";
import { until } from "../instance";

if (existsSync("/usr/share/fonts/opentype/inter")) process.env.FONTCONFIG_FILE = resolve("test/screenshots/fonts.conf");

const { editor, check } = inOneWindow({
  project: "test/screenshots/harbour",
  file: "build.xml",
  screen: { width: 1360, height: 850, scale: 1.5 },
  settings: {
    "workbench.colorTheme": "Default Dark Modern",
    "workbench.activityBar.location": "hidden",
    "breadcrumbs.enabled": false,
    "editor.fontFamily": "JetBrains Mono, monospace",
    "editor.fontSize": 12,
    "editor.lineHeight": 19,
    "editor.occurrencesHighlight": "off",
    "editor.matchBrackets": "never",
    "editor.stickyScroll.enabled": false,
  },
});

/** Between the title bar and the status bar, once nothing moves any more. */
async function shoot(name: string): Promise<void> {
  const clip = { x: 0, y: 35, width: 1360, height: 850 - 35 - 22 };
  let previous: Buffer = Buffer.alloc(0);
  await until("the window is still", async () => {
    const before = previous;
    previous = await editor.page.screenshot({ clip, path: `../docs/images/${name}.png`, animations: "disabled" });
    return previous.equals(before);
  });
}

check("a mistake, and the view", async () => {
  await editor.lens("Run compile").waitFor();
  await editor.find(".pane-header", /^harbour$/i).click();
  await editor.command("Focus on Targets View");
  await editor.find(".monaco-list-row", "Build a release").locator(".monaco-tl-twistie").click();
  await editor.open("build.xml", 'name="jar" depends="compile', 26);
  await editor.page.keyboard.press("Backspace");
  await editor.find(".squiggly-error").waitFor();
  await editor.command("Show or Focus Hover");
  await editor.find(".monaco-hover", "Quick Fix").waitFor();
  await shoot("editing-dark");
  await editor.command("File: Revert File");
});

check("stepping", async () => {
  await editor.lens("Step through").waitFor();
  await editor.open("build.xml", "<javac");
  await editor.page.keyboard.press("F9");
  await editor.page.keyboard.press("F5");
  await editor.find(".debug-call-stack .stack-frame", "project build.xml").waitFor();
  await editor.page.keyboard.press("F5");
  await editor.find(".debug-call-stack .stack-frame", "compile").waitFor();
  await editor.find(".debug-variables .monaco-list-row", "destdir").waitFor();
  await editor.find(".debug-variables .monaco-list-row", "srcdir").click();
  await editor.command("Debug Console: Focus on Debug Console View");
  await editor.page.keyboard.insertText("${out}/classes");
  await editor.page.keyboard.press("Enter");
  await editor.find(".repl .monaco-list-row", "build/classes").waitFor();
  await editor.page.mouse.move(900, 750, { steps: 5 });
  await shoot("stepping-dark");
  await editor.page.keyboard.press("Shift+F5");
  await editor.command("Remove All Breakpoints");
  await editor.command("View: Toggle Panel Visibility");
});

check("the plan", async () => {
  await editor.command("View: Toggle Primary Side Bar Visibility");
  await editor.open("build.xml");
  await editor.command("targetlens: Show Plan and Graph");
  await editor.panel.locator(".card").first().waitFor();
  const box = await editor.find("iframe.webview").boundingBox();
  await editor.page.mouse.move(box?.x ?? 0, 400);
  await editor.page.mouse.down();
  await editor.page.mouse.move(565, 400, { steps: 5 });
  await editor.page.mouse.up();
  await editor.page.mouse.move(0, 0);
  await editor.panel.locator("#properties").fill("offline=true");
  await editor.panel.locator(".card.skip").waitFor();
  await shoot("plan-dark");
  await editor.panel.locator("#properties").fill("");
});

check("an SDK project", async () => {
  await editor.open("app/App.csproj");
  await editor.command("targetlens: Show Plan and Graph");
  await editor.panel.locator(".note", { hasText: "targets drawn" }).waitFor();
  await editor.command("Preferences: Toggle between Light/Dark Themes");
  await editor.find(".tab", "Plan:").click();
  await editor.command("View: Toggle Maximize Editor Group");
  await editor.panel.locator("body.vscode-light").waitFor();
  await shoot("sdk-light");
});
