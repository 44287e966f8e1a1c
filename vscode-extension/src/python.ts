/** Finds a Python that can run the carried server. */
import { execFile } from "node:child_process";
import { chmodSync, existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";

const PROBE_SECONDS = 20;
const VERSIONS = ["3.14", "3.13", "3.12", "3.11"];

/** A program and the arguments that start the launcher with it. */
export interface Launch {
  program: string;
  arguments: string[];
  /** The launcher's own, so that no file of the workspace can stand in for the program. */
  folder: string;
}

export interface Python {
  forServer: Launch;
  /** By its full path, since a terminal may have another PATH, and another Python on it. */
  forTasks: Launch;
}

/** The extension's own runtime, if its package has one. The user's Pythons follow, for systems that cannot run it. */
export function candidates(platform: NodeJS.Platform, launcher: string): string[][] {
  const own = path.join(path.dirname(launcher), "runtime", platform === "win32" ? "python.exe" : "bin/python3");
  if (!existsSync(own)) return installed(platform);
  try {
    // A package that was built on Windows marks no file as a program.
    chmodSync(own, 0o755);
  } catch {
    // The folder is read-only. If the mark is missing too, the probe says so.
  }
  return [[own], ...installed(platform)];
}

function installed(platform: NodeJS.Platform): string[][] {
  if (platform === "win32") {
    return [["py", "-3"], ["python"], ["python3"], ...VERSIONS.map((version) => ["py", `-${version}`])];
  }
  // An editor started from the desktop may not have Homebrew on its PATH.
  const usual = ["/opt/homebrew/bin/python3", "/usr/local/bin/python3", "/usr/bin/python3"];
  return ["python3", "python", ...VERSIONS.map((version) => `python${version}`), ...usual].map((name) => [name]);
}

/** A bare name is left for PATH; a relative path starts at the workspace folder. */
export function expandSetting(setting: string, folder = homedir()): string {
  const expanded = setting.replace(/^~(?=[\\/])/, homedir).replace(/^\$\{workspaceFolder\}/, () => folder);
  return /[\\/]/.test(expanded) ? path.resolve(folder, expanded) : expanded;
}

const NOT_FOUND = "was not found";

/** Gives the Python's own full path if it can run the server, and otherwise what keeps it from that. */
function probe(launch: Launch): Promise<{ executable: string } | string> {
  const options = {
    cwd: launch.folder,
    timeout: PROBE_SECONDS * 1000,
    killSignal: "SIGKILL",
    windowsHide: true,
  } as const;
  return new Promise<{ executable: string } | string>((resolve) => {
    execFile(launch.program, [...launch.arguments, "--probe"], options, (error, stdout, stderr) => {
      const quoted = /targetlens can start\s+(".*")/.exec(stdout)?.[1];
      if (!error) resolve(quoted ? { executable: JSON.parse(quoted) as string } : "is not Python");
      else if (error.code === "ENOENT") resolve(NOT_FOUND);
      else if (error.killed) resolve(`gave no answer in ${PROBE_SECONDS} seconds`);
      else if (/^(?:is|cannot) /.test(stderr)) resolve(stderr.trim());
      else resolve(`failed (${stderr.trim().split(/\r?\n/)[0] || String(error.code)})`);
    }).stdin?.end();
  }).catch((error: unknown) => `could not be started (${String(error)})`);
}

/** Tries each command in turn, and throws an error that names what was wrong with them. */
export async function findPython(commands: string[][], launcher: string, log: (line: string) => void): Promise<Python> {
  const obstacles: string[] = [];
  for (const [program = "", ...options] of commands) {
    const launch = { program, arguments: [...options, "-I", launcher], folder: path.dirname(launcher) };
    const found = await probe(launch);
    const verdict = [program, ...options, typeof found === "string" ? found : "runs the server"].join(" ");
    log(verdict);
    if (typeof found !== "string") {
      return { forServer: launch, forTasks: { ...launch, program: found.executable, arguments: ["-I", launcher] } };
    }
    if (found !== NOT_FOUND || commands.length === 1) obstacles.push(verdict);
  }
  const misreading = obstacles.find((verdict) => verdict.includes(" cannot read a build file "));
  if (misreading) throw new Error(`${misreading}. Please report it, and set targetlens.python.path to another Python.`);
  const cause = obstacles[0] ?? "none was found";
  throw new Error(`It needs Python 3.11 or later, but ${cause}. Install one, or set targetlens.python.path.`);
}
