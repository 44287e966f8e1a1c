/** Works VS Code through Chromium, with the keyboard and the mouse, as a person would. */
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import * as path from "node:path";
import { after, before, test } from "node:test";
import { chromium, errors, type Browser, type FrameLocator, type Locator, type Page } from "playwright-core";
import { Instance, PATIENCE_MS, until } from "./instance";

const CHROMIUM_FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export interface Setup {
  /** Copied, so that tests may change it. */
  project: string;
  /** The file that is open at the start. */
  file: string;
  settings?: object;
  trusted?: boolean;
  /** Opens the file alone, with no workspace folder. */
  loose?: boolean;
  screen?: { width: number; height: number; scale: number };
}

async function endsInTime(steps: () => Promise<void>): Promise<boolean> {
  try {
    await steps();
    return true;
  } catch (error) {
    if (error instanceof errors.TimeoutError) return false;
    throw error;
  }
}

export class Editor {
  readonly instance = new Instance();
  readonly folder: string;
  page!: Page;
  private snapshots = 0;
  private browser: Browser | undefined;

  constructor(private readonly setup: Setup) {
    this.folder = path.join(this.instance.home, path.basename(setup.project));
    fs.cpSync(setup.project, this.folder, { recursive: true });
  }

  async start(): Promise<void> {
    const { file, settings = {}, trusted = true, loose, screen = { width: 1600, height: 1000, scale: 1 } } = this.setup;
    const port = await this.instance.start(settings, trusted);
    const executablePath = execFileSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" }).trim();
    this.browser = await chromium.launch({
      executablePath,
      args: CHROMIUM_FLAGS,
      ignoreDefaultArgs: ["--hide-scrollbars"],
    });
    this.page = await this.browser.newPage({ viewport: screen, deviceScaleFactor: screen.scale });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const payload = JSON.stringify([["openFile", `vscode-remote://127.0.0.1:${port}${this.path(file)}`]]);
    const query = new URLSearchParams({ ...(loose ? { ew: "true" } : { folder: this.folder }), payload });
    await this.page.goto(`http://127.0.0.1:${port}/?${query.toString()}`);
    await this.activeTab(file).waitFor();
  }

  async stop(): Promise<void> {
    try {
      await this.browser?.close();
    } finally {
      await this.instance.stop();
    }
  }

  path(file: string): string {
    return path.join(this.folder, file);
  }

  find(selector: string, hasText?: string | RegExp): Locator {
    return this.page.locator(selector, { hasText }).filter({ visible: true }).first();
  }

  /** For looking over a run: with TARGETLENS_SNAPSHOTS set, saves the window into that folder. */
  async snapshot(): Promise<void> {
    const folder = process.env.TARGETLENS_SNAPSHOTS;
    if (folder) await this.page.screenshot({ path: path.join(folder, `${++this.snapshots}.png`) });
  }

  /** Whether it shows within a few seconds. */
  async appears(selector: string): Promise<boolean> {
    return endsInTime(() => this.find(selector).waitFor({ timeout: 10_000 }));
  }

  activeTab(file: string): Locator {
    return this.find(".editor-group-container.active .tab.active", path.basename(file));
  }

  lens(title: string | RegExp): Locator {
    return this.find(".codelens-decoration a", title);
  }

  message(text: string | RegExp): Locator {
    return this.find(".notification-list-item-message", text);
  }

  terminal(text: string | RegExp): Locator {
    return this.find(".xterm-rows", text);
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
  }

  /** Types into the open pick list, and takes the entry that has this text. */
  async pick(typed: string, entry: string | RegExp = typed): Promise<void> {
    await this.find(".quick-input-widget input").fill(typed);
    await this.find(".quick-input-list .monaco-list-row", entry).click();
  }

  /**
   * The list is made once, as it opens, and closes if anything takes the focus. So it is opened again until it has the
   * entry, which may be of an extension that is still loading.
   */
  private async quickOpen(typed: string, entry: string): Promise<void> {
    const briefly = { timeout: 5000 };
    const row = this.find(".quick-input-list .monaco-list-row", entry);
    await until(`${entry} is offered`, async () => {
      const wasTaken = await endsInTime(async () => {
        await this.find(".command-center-center").click(briefly);
        await this.page.mouse.move(0, 0); // or a tooltip comes up over the list
        await this.find(".quick-input-widget input").fill(typed, briefly);
        await row.waitFor(briefly);
        await row.click({ timeout: 20_000 });
      });
      if (!wasTaken) await this.page.keyboard.press("Escape");
      return wasTaken;
    });
  }

  async command(title: string): Promise<void> {
    await this.quickOpen(`>${title}`, title);
  }

  /** Replaces the set-up's settings, in the editor. */
  async configure(settings: object): Promise<void> {
    await this.command("Preferences: Open Remote Settings (JSON)");
    await this.activeTab("settings.json").waitFor();
    await this.find(".view-line", /^{/).click();
    await this.page.keyboard.press("Control+A");
    await this.page.keyboard.insertText(JSON.stringify(settings));
    await this.find(".tab.dirty", "settings.json").waitFor();
    await this.page.keyboard.press("Control+S");
    await this.find(".tab.dirty", "settings.json").waitFor({ state: "hidden" });
  }

  /** Puts the cursor at the first `text` of a file, as it is on the disk, plus `offset` characters. */
  async open(file: string, text = "", offset = 0): Promise<void> {
    const content = fs.readFileSync(this.path(file), "utf8");
    if (!content.includes(text)) throw new Error(`${file} does not contain ${text}`);
    const lines = content.slice(0, content.indexOf(text) + offset).split("\n");
    const [line, column] = [lines.length, (lines.at(-1)?.length ?? 0) + 1];
    await this.quickOpen(`${this.path(file)}:${line}:${column}`, path.basename(file));
    await this.cursorAt(file, line, column);
  }

  async cursorAt(file: string, line: number, column?: number): Promise<void> {
    await this.activeTab(file).waitFor();
    await this.find(".statusbar-item", new RegExp(`Ln ${line}, Col ${column ?? "\\d+"}\\b`)).waitFor();
  }

  async expectProblem(text: string | RegExp): Promise<void> {
    await this.command("Problems: Focus on Problems View");
    await this.find(".markers-panel .monaco-list-row", text).waitFor();
  }

  async taskEnded(): Promise<void> {
    await this.terminal("Terminal will be reused").waitFor();
  }

  /** So that what a test then finds in a terminal is its own. */
  async closeTerminals(): Promise<void> {
    await this.command("Terminal: Kill All Terminals");
    await until("no terminal is left", async () => (await this.page.locator(".xterm-rows:visible").count()) === 0);
  }

  serverProcesses(): number[] {
    return this.instance.processes("launch.py serve");
  }
}

/** One window for the tests of a file, since starting it is slow. A failure leaves a screenshot and the log. */
export function inOneWindow(setup: Setup): {
  editor: Editor;
  check: (name: string, body: () => Promise<void>) => void;
} {
  const editor = new Editor(setup);
  before(() => editor.start());
  after(() => editor.stop());
  const check = (name: string, body: () => Promise<void>) => {
    test(name, async (context) => {
      try {
        await body();
      } catch (error) {
        const picture = path.resolve("out", "failures", `${name.replace(/\W+/g, "-")}.png`);
        await editor.page.screenshot({ path: picture });
        context.diagnostic(`The window: ${picture}\nThe log:\n${editor.instance.log().slice(-3000)}`);
        throw error;
      }
    });
  };
  return { editor, check };
}
