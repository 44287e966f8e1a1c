/**
 * Runs targets as tasks. A task's process asks for its command line when it starts, once VS Code has replaced the
 * task's variables, and reports the tool's problems back. Problem matchers could not tell one build's from another's.
 */
import * as path from "node:path";
import * as vscode from "vscode";
import { isOnDisk, SELECTOR } from "./documents";
import { shownName, type Importers } from "./importers";
import type { RunProblems } from "./runProblems";
import { RunStates } from "./runStates";
import type { Server } from "./server";
import type { BuildRequest, Properties } from "./shared/protocol";
import { groupTargets, isDefault } from "./shared/targets";
import { openChannel, type Run } from "./taskChannel";
import { fromWords, toWords, type Wanted } from "./taskWords";
import { messageOf, withoutLinks } from "./text";

export const TASK_TYPE = "targetlens";
/** Listing tasks loads each file, so a large repository offers only those nearest to its root. */
const MOST_LISTED_FILES = 20;
const MOST_LISTED_TARGETS = 200;

interface Definition extends vscode.TaskDefinition {
  file: string;
  through?: string;
  targets?: string[];
  properties?: Properties;
}

export interface EntryFile {
  uri: vscode.Uri;
  error?: string;
  /** Of a solution. */
  projects: vscode.Uri[];
}

export function runRefusal(): string | null {
  if (vscode.workspace.isTrusted) return null;
  return "Running is off in Restricted Mode, because a build can do anything. Trust this workspace to run targets.";
}

/** Entry files, those nearest to the root first. The server also knows a deleted file while its editor is open. */
export async function entryFiles(server: Server): Promise<EntryFile[]> {
  const known = (await server.ask("files"))
    .filter((file) => file.entry)
    .map(({ uri, error, projects = [] }) => ({
      uri: vscode.Uri.parse(uri),
      error,
      projects: projects.map((each) => vscode.Uri.parse(each)),
    }));
  const present = await Promise.all(known.map(({ uri }) => isOnDisk(uri.fsPath)));
  const depth = (uri: vscode.Uri) => uri.path.split("/").length;
  return known
    .filter((_, index) => present[index])
    .sort(({ uri: one }, { uri: other }) => depth(one) - depth(other) || one.path.localeCompare(other.path));
}

/** VS Code hides what a task provider throws, so the cause is given by a task that prints it and fails. */
function failing(cause: string): vscode.CustomExecution {
  return new vscode.CustomExecution(() => {
    const [written, closed] = [new vscode.EventEmitter<string>(), new vscode.EventEmitter<number>()];
    const open = () => {
      written.fire(`targetlens: ${cause}\r\n`);
      closed.fire(2);
    };
    return Promise.resolve({ onDidWrite: written.event, onDidClose: closed.event, open, close: () => undefined });
  });
}

async function existing(folder: string, file: string, key: string): Promise<string> {
  const found = path.resolve(folder, file);
  if (await isOnDisk(found)) return vscode.Uri.file(found).toString();
  throw new Error(`There is no file ${found}. If this task is in tasks.json, correct its "${key}".`);
}

/** The server names the setting that would let it find the tool. */
function offerSetting(error: unknown): never {
  const setting = (error as { data?: { setting?: string } }).data?.setting;
  if (setting) {
    void vscode.window.showErrorMessage(withoutLinks(messageOf(error)), "Open Setting").then(async (choice) => {
      // In a remote window, the User tab hides the settings of a machine.
      const command = vscode.env.remoteName ? "workbench.action.openRemoteSettings" : "workbench.action.openSettings";
      if (choice) await vscode.commands.executeCommand(command, { query: `@id:${setting}` });
    });
  }
  throw error;
}

function isTaskOf({ definition, scope }: vscode.Task, { uri, targets: wanted = [] }: BuildRequest): boolean {
  if (definition.type !== TASK_TYPE) return false;
  const { file, targets = [] } = definition as Definition;
  const folder = typeof scope === "object" ? scope : vscode.workspace.workspaceFolders?.[0];
  const found = vscode.Uri.file(path.resolve(folder?.uri.fsPath ?? "", file));
  return found.toString() === vscode.Uri.parse(uri).toString() && wanted.every((name) => targets.includes(name));
}

/** VS Code leaves an entry's problem matchers out of the task that it asks to have resolved. */
function namesOurMatcher(definition: Definition, folder: vscode.WorkspaceFolder | undefined): boolean {
  const identity = ({ type, file, through, targets, properties }: Definition) =>
    JSON.stringify([type, file, through, targets ?? [], properties ?? {}]);
  const entries = vscode.workspace.getConfiguration("tasks", folder).get<Definition[]>("tasks") ?? [];
  return entries.some(
    (entry) =>
      identity(entry) === identity(definition) && JSON.stringify(entry.problemMatcher ?? "").includes("$targetlens-"),
  );
}

export class Tasks implements vscode.TaskProvider {
  last: BuildRequest | undefined;
  readonly states = new RunStates(() => this.server.announceChange());
  private channel: ReturnType<typeof openChannel> | undefined;

  constructor(
    private readonly server: Server,
    private readonly importers: Importers,
    private readonly problems: RunProblems,
  ) {}

  dispose(): void {
    void this.channel?.then((channel) => channel.dispose());
  }

  async run(asked: BuildRequest): Promise<void> {
    const refusal = runRefusal();
    if (refusal) {
      void vscode.window.showWarningMessage(refusal, "Manage Trust").then(async (choice) => {
        if (choice) await vscode.commands.executeCommand("workbench.trust.manage");
      });
      return;
    }
    const request = await this.importers.settle(asked);
    if (!request) return;
    // The tool reads the disk, and any of these may be imported.
    for (const document of vscode.workspace.textDocuments) {
      if (document.isDirty && vscode.languages.match(SELECTOR, document) > 0 && !(await document.save())) {
        throw new Error(`Nothing was run, because ${path.basename(document.fileName)} could not be saved.`);
      }
    }
    this.last = request;
    await vscode.tasks.executeTask(await this.taskFor(request));
  }

  /** A task whose file or targets are variables cannot be told from others, so then the user picks it. */
  async stop(request: BuildRequest): Promise<void> {
    const running = vscode.tasks.taskExecutions.filter(({ task }) => isTaskOf(task, request));
    for (const each of running) each.terminate();
    if (running.length === 0) await vscode.commands.executeCommand("workbench.action.tasks.terminate");
  }

  async provideTasks(token: vscode.CancellationToken): Promise<vscode.Task[]> {
    if (runRefusal() || !(await this.server.isAvailable())) return [];
    const tasks: vscode.Task[] = [];
    for (const { uri } of (await entryFiles(this.server)).slice(0, MOST_LISTED_FILES)) {
      if (token.isCancellationRequested) break;
      try {
        tasks.push(...(await this.tasksOf(uri.toString())));
      } catch (error) {
        this.server.log.warn(`No tasks for ${uri.fsPath}: ${messageOf(error)}`);
      }
    }
    return tasks;
  }

  /** For an entry of tasks.json. */
  async resolveTask(task: vscode.Task): Promise<vscode.Task> {
    const { file, through, targets = [], properties = {} } = task.definition as Definition;
    const folder = typeof task.scope === "object" ? task.scope : vscode.workspace.workspaceFolders?.[0];
    const isMatched = namesOurMatcher(task.definition as Definition, folder);
    const wanted = { folder: folder?.uri.fsPath ?? "", file, through, targets, properties, isMatched };
    const execution = Array.isArray(targets)
      ? await this.execution(wanted, true).catch((error: unknown) => failing(messageOf(error)))
      : failing('"targets" in tasks.json must be a list of names, such as ["clean", "dist"].');
    const resolved = new vscode.Task(
      task.definition,
      folder ?? vscode.TaskScope.Workspace,
      task.name,
      TASK_TYPE,
      execution,
      [],
    );
    resolved.presentationOptions = { echo: false };
    return resolved;
  }

  private async tasksOf(uri: string): Promise<vscode.Task[]> {
    const answer = await this.server.ask("targets", { uri });
    const runnable = groupTargets(answer).main.filter((each) => each.runnable);
    const tasks: vscode.Task[] = [];
    for (const target of runnable.slice(0, MOST_LISTED_TARGETS)) {
      // VS Code resolves a recent task as it does an entry of tasks.json, and `${command:…}` would run a command.
      if ([vscode.Uri.parse(uri).path, target.name].some((text) => text.includes("${"))) continue;
      const task = await this.taskFor({ uri, targets: [target.name] });
      task.detail = target.description ?? undefined;
      if (isDefault(answer, target)) task.group = vscode.TaskGroup.Build;
      tasks.push(task);
    }
    return tasks;
  }

  private async taskFor({ uri: address, through, targets = [], properties = {} }: BuildRequest): Promise<vscode.Task> {
    const uri = vscode.Uri.parse(address);
    const file = vscode.workspace.asRelativePath(uri, false);
    const importer = through === undefined ? undefined : vscode.Uri.parse(through).fsPath;
    const definition: Definition = { type: TASK_TYPE, file };
    if (importer !== undefined) definition.through = importer;
    if (targets.length > 0) definition.targets = targets;
    if (Object.keys(properties).length > 0) definition.properties = properties;
    const wanted = { folder: "", file: uri.fsPath, through: importer, targets, properties, isMatched: false };
    const name = `${targets.join(" ") || "default"} (${file}${through ? ` through ${shownName(through)}` : ""})`;
    const scope = vscode.workspace.getWorkspaceFolder(uri) ?? vscode.TaskScope.Workspace;
    // Only a task can take away what a problem matcher has found.
    const matchers = this.problems.matched === (through ?? uri.toString()) ? ["$targetlens-none"] : [];
    const task = new vscode.Task(definition, scope, name, TASK_TYPE, await this.execution(wanted, false), matchers);
    task.presentationOptions = { clear: true, echo: false };
    return task;
  }

  private async execution(wanted: Wanted, hasVariables: boolean): Promise<vscode.ProcessExecution> {
    const launch = await this.server.launchForTasks();
    const { address } = await (this.channel ??= openChannel((words) => this.prepare(fromWords(words))));
    const words = [...launch.arguments, "--task", address, ...toWords(wanted, hasVariables)];
    return new vscode.ProcessExecution(launch.program, words, { cwd: launch.folder });
  }

  private async prepare({ folder, file, through, targets, properties, isMatched }: Wanted): Promise<Run> {
    const request = await this.importers.settle({
      uri: await existing(folder, file, "file"),
      through: through === undefined ? undefined : await existing(folder, through, "through"),
      targets,
      properties,
    });
    if (!request) throw new Error("Nothing was run, because no project was chosen.");
    const command = await this.server.ask("commandLine", request).catch(offerSetting);
    // There the tool writes to a pipe, and MSBuild would leave its colours out.
    if (process.platform === "win32" && command.dialect === "msbuild") command.arguments.push("-clp:ForceConsoleColor");
    const project = request.through ?? request.uri;
    const problems = this.problems.begin(project, command.dialect, isMatched);
    const end = this.states.begin(request);
    return {
      command,
      project: vscode.Uri.parse(project).fsPath,
      note: project === request.uri ? undefined : `Running ${shownName(request.uri)} through ${shownName(project)}.`,
      report: problems.add,
      end: (ending) => {
        // What a tool says as it is stopped is no problem of the build.
        if (ending === "cancelled") problems.withdraw();
        end(ending);
      },
    };
  }
}
