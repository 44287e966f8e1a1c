/** Runs targets as tasks. The server supplies every command line. */
import * as path from "node:path";
import * as vscode from "vscode";
import { SELECTOR } from "./documents";
import type { Server } from "./server";
import type { BuildRequest, CommandLine, Dialect, Properties } from "./shared/protocol";
import { groupTargets, isDefault } from "./shared/targets";
import { messageOf } from "./text";

export const TASK_TYPE = "targetlens";
/** Listing tasks loads each file, so a large repository offers only those nearest to its root. */
const MOST_LISTED_FILES = 20;
const MOST_LISTED_TARGETS = 200;

const MATCHERS: Record<Dialect, string[]> = {
  ant: ["$targetlens-ant"],
  nant: ["$targetlens-nant", "$targetlens-msbuild"],
  msbuild: ["$targetlens-msbuild", "$targetlens-msbuild-file"],
};

interface Definition extends vscode.TaskDefinition {
  file: string;
  targets?: string[];
  properties?: Properties;
}

export function runRefusal(): string | null {
  if (vscode.workspace.isTrusted) return null;
  return "Running is off in Restricted Mode, because a build can do anything. Trust this workspace to run targets.";
}

/** Entry files, those nearest to the root first. */
export async function entryFiles(server: Server): Promise<vscode.Uri[]> {
  const uris = (await server.ask("files")).filter((file) => file.entry).map((file) => vscode.Uri.parse(file.uri));
  const depth = (uri: vscode.Uri) => uri.path.split("/").length;
  return uris.sort((one, other) => depth(one) - depth(other) || one.path.localeCompare(other.path));
}

/** VS Code replaces `${…}` anywhere in a task, with no way to escape it, and `${command:…}` even runs a command. */
function survivesAsTask(line: CommandLine): boolean {
  const words = [line.program, line.folder, ...line.arguments, ...Object.values(line.environment)];
  return !words.some((word) => word.includes("${"));
}

function makeTask(definition: Definition, scope: vscode.Task["scope"], name: string, line: CommandLine): vscode.Task {
  const execution = new vscode.ProcessExecution(line.program, line.arguments, {
    cwd: line.folder,
    env: line.environment,
  });
  const where = scope ?? vscode.TaskScope.Workspace;
  return new vscode.Task(definition, where, name, TASK_TYPE, execution, MATCHERS[line.dialect]);
}

function taskFor({ uri: address, targets = [], properties = {} }: BuildRequest, line: CommandLine): vscode.Task {
  const uri = vscode.Uri.parse(address);
  const folder = vscode.workspace.getWorkspaceFolder(uri);
  const file = vscode.workspace.asRelativePath(uri, false);
  const definition: Definition = { type: TASK_TYPE, file };
  if (targets.length > 0) definition.targets = targets;
  if (Object.keys(properties).length > 0) definition.properties = properties;
  const task = makeTask(definition, folder, `${targets.join(" ") || "default"} (${file})`, line);
  task.presentationOptions = { clear: true };
  return task;
}

export class Tasks implements vscode.TaskProvider {
  last: BuildRequest | undefined;

  constructor(private readonly server: Server) {}

  async run(request: BuildRequest): Promise<void> {
    const refusal = runRefusal();
    if (refusal) {
      void vscode.window.showWarningMessage(refusal, "Manage Trust").then(async (choice) => {
        if (choice) await vscode.commands.executeCommand("workbench.trust.manage");
      });
      return;
    }
    // The tool reads the disk, and any of these may be imported.
    for (const document of vscode.workspace.textDocuments) {
      if (document.isDirty && vscode.languages.match(SELECTOR, document) > 0 && !(await document.save())) {
        throw new Error(`Nothing was run, because ${path.basename(document.fileName)} could not be saved.`);
      }
    }
    const line = await this.server.ask("commandLine", request);
    this.last = request;
    if (survivesAsTask(line)) {
      await vscode.tasks.executeTask(taskFor(request, line));
    } else {
      this.server.log.show(true);
      this.server.log.info("A terminal task would replace the ${…} in this command line, so the build runs here.");
      const { exitCode } = await this.server.ask("runTarget", request);
      this.server.log.info(`The build ended with status ${exitCode}.`);
    }
  }

  async provideTasks(token: vscode.CancellationToken): Promise<vscode.Task[]> {
    if (runRefusal() || !(await this.server.isAvailable())) return [];
    const tasks: vscode.Task[] = [];
    for (const uri of (await entryFiles(this.server)).slice(0, MOST_LISTED_FILES)) {
      if (token.isCancellationRequested) break;
      try {
        tasks.push(...(await this.tasksOf(uri.toString())));
      } catch (error) {
        this.server.log.warn(`No tasks for ${uri.fsPath}: ${messageOf(error)}`);
      }
    }
    return tasks;
  }

  /** For an entry of tasks.json. Its variables are the user's own, and are left for VS Code to replace. */
  async resolveTask(task: vscode.Task): Promise<vscode.Task | undefined> {
    if (runRefusal()) return undefined;
    const definition = task.definition as Definition;
    const folder = typeof task.scope === "object" ? task.scope : vscode.workspace.workspaceFolders?.[0];
    const file = path.resolve(folder?.uri.fsPath ?? "", definition.file.replace(/^\$\{workspaceFolder\}/, "."));
    const { targets, properties } = definition;
    const line = await this.server.ask("commandLine", { uri: vscode.Uri.file(file).toString(), targets, properties });
    return makeTask(definition, task.scope, task.name, line);
  }

  private async tasksOf(uri: string): Promise<vscode.Task[]> {
    const answer = await this.server.ask("targets", { uri });
    const tasks: vscode.Task[] = [];
    const runnable = groupTargets(answer).main.filter((each) => each.runnable);
    for (const target of runnable.slice(0, MOST_LISTED_TARGETS)) {
      const request = { uri, targets: [target.name] };
      const line = await this.server.ask("commandLine", request);
      if (!survivesAsTask(line)) continue;
      const task = taskFor(request, line);
      task.detail = target.description ?? undefined;
      if (isDefault(answer, target)) task.group = vscode.TaskGroup.Build;
      tasks.push(task);
    }
    return tasks;
  }
}
