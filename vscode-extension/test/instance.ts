/** A real VS Code with the packaged extension installed, served on the loopback address from a folder of its own. */
import { execFileSync, spawn, type ChildProcess } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";

export const PATIENCE_MS = Number(process.env.TARGETLENS_PATIENCE_MS ?? 120_000);

const QUIET_SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.tips.enabled": false,
  "workbench.reduceMotion": "on",
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "extensions.ignoreRecommendations": true,
  "security.workspace.trust.startupPrompt": "never",
  "git.enabled": false,
  "remote.autoForwardPorts": false,
  "files.autoSave": "off",
  "editor.autoClosingBrackets": "never",
  "editor.autoClosingQuotes": "never",
  "editor.minimap.enabled": false,
  // Otherwise the terminal's text is not in the page.
  "terminal.integrated.gpuAcceleration": "off",
  "terminal.integrated.enablePersistentSessions": false,
};

/** Polls until `check` gives something truthy. */
export async function until<T>(what: string, check: () => T | Promise<T>): Promise<NonNullable<T>> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const result = await check();
    if (result) return result;
    if (Date.now() > deadline) throw new Error(`Gave up waiting until ${what}.`);
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
}

function readProcess(id: string, file: string): string {
  try {
    return fs.readFileSync(`/proc/${id}/${file}`, "utf8");
  } catch {
    return ""; // It has just ended, or is someone else's.
  }
}

/** Fills a folder with links to all else that is on PATH, so that only what the .vsix carries can run the server. */
function programsWithoutPython(folder: string): string {
  fs.mkdirSync(folder);
  const taken = new Set<string>();
  for (const source of (process.env.PATH ?? "").split(path.delimiter).filter((each) => fs.existsSync(each))) {
    for (const name of fs.readdirSync(source).filter((each) => !/^(?:py|pip)/.test(each) && !taken.has(each))) {
      taken.add(name);
      fs.symlinkSync(path.resolve(source, name), path.join(folder, name));
    }
  }
  return folder;
}

export class Instance {
  readonly home = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "targetlens-")));
  private readonly data = path.join(this.home, "vscode");
  private server: ChildProcess | undefined;
  private readonly endAll = () => {
    for (const id of this.processes("")) {
      try {
        process.kill(id, "SIGKILL");
      } catch {
        // It ended by itself.
      }
    }
  };

  /** Returns the port. */
  async start(settings: object, trusted: boolean): Promise<number> {
    const main = execFileSync("bash", ["scripts/install-code-server.sh"], { encoding: "utf8" }).trim();
    const env = {
      ...process.env,
      PATH: programsWithoutPython(path.join(this.home, "programs")),
      EXTENSIONS_GALLERY: "{}",
      TARGETLENS_TEST_HOME: this.home,
      // For the tests that choose a Python of their own.
      TARGETLENS_TEST_PYTHON: execFileSync("python3", ["-c", "import sys; print(sys.executable, end='')"]).toString(),
    };
    // VS Code counts this as a remote window, where only the machine's settings may name a program.
    for (const [owner, values] of Object.entries({ User: QUIET_SETTINGS, Machine: settings })) {
      const folder = path.join(this.data, "data", owner);
      fs.mkdirSync(folder, { recursive: true });
      fs.writeFileSync(path.join(folder, "settings.json"), JSON.stringify(values));
    }

    const common = [main, "--server-data-dir", this.data];
    const vsix = path.resolve(`targetlens-${process.platform}-${process.arch}.vsix`);
    execFileSync(process.execPath, [...common, "--install-extension", vsix], { env, timeout: PATIENCE_MS });

    const options = ["--host", "127.0.0.1", "--port", "0", "--without-connection-token", "--force-disable-user-env"];
    options.push("--telemetry-level", "off", ...(trusted ? ["--disable-workspace-trust"] : []));
    process.on("exit", this.endAll);
    const server = (this.server = spawn(process.execPath, [...common, ...options], { env }));
    let output = "";
    for (const stream of [server.stdout, server.stderr]) stream.on("data", (chunk) => (output += String(chunk)));
    return until("VS Code listens", () => {
      if (server.exitCode !== null) throw new Error(`VS Code ended:\n${output}`);
      return Number(/listening on (\d+)\s/.exec(output)?.[1]);
    });
  }

  /** The ids of this instance's own processes, known by the variable that they inherit, that have `word` in their command. */
  processes(word: string): number[] {
    const mark = `TARGETLENS_TEST_HOME=${this.home}\0`;
    return fs
      .readdirSync("/proc")
      .filter((id) => /^\d+$/.test(id) && readProcess(id, "environ").includes(mark))
      .filter((id) => readProcess(id, "cmdline").replaceAll("\0", " ").includes(word))
      .map(Number);
  }

  /** What the extension has written to its output channel. */
  log(): string {
    const logs = path.join(this.data, "data", "logs");
    return fs
      .readdirSync(logs, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith("targetlens.log"))
      .map((name) => fs.readFileSync(path.join(logs, name), "utf8"))
      .join("");
  }

  async stop(): Promise<void> {
    this.server?.kill("SIGKILL");
    await until("all processes have ended", () => {
      this.endAll();
      return this.processes("").length === 0;
    });
    process.off("exit", this.endAll);
    fs.rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}
