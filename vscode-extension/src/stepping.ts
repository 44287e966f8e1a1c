/** Steps through a simulated build in VS Code's debugger, with the server's `debug` command as the adapter. */
import * as path from "node:path";
import * as vscode from "vscode";
import { settings } from "./connection";
import { activeBuildFile } from "./documents";
import type { Importers } from "./importers";
import type { Server } from "./server";
import type { BuildRequest } from "./shared/protocol";

const DEBUG_TYPE = "targetlens-simulation";
const BEFORE_THE_LENS = ["targetlens.runTarget", "targetlens.showPlan"];
export const STEP_LENS = "targetlens.lens.stepThrough";

function configurationFor(request: BuildRequest): vscode.DebugConfiguration {
  const file = vscode.Uri.parse(request.uri).fsPath;
  return {
    type: DEBUG_TYPE,
    request: "launch",
    name: `Simulate ${request.targets?.join(", ") ?? path.basename(file)}`,
    file,
    through: request.through && vscode.Uri.parse(request.through).fsPath,
    targets: request.targets,
    stopOnEntry: true,
  };
}

/** One on each line that has a Run lens: for its Plan's target if it has several, as a project's root does. */
export function withStepLenses(lenses: vscode.CodeLens[]): vscode.CodeLens[] {
  if (!vscode.workspace.getConfiguration("targetlens").get<boolean>("codeLens.stepThrough", true)) return lenses;
  const models = new Map<string, vscode.CodeLens>();
  for (const lens of lenses.filter((each) => BEFORE_THE_LENS.includes(each.command?.command ?? ""))) {
    const place = `${lens.range.start.line}:${lens.range.start.character}`;
    if (!models.has(place) || lens.command?.command !== BEFORE_THE_LENS[0]) models.set(place, lens);
  }
  const chosen = new Set(models.values());
  const command = { title: "Step through", command: STEP_LENS, tooltip: "Step through a simulation. Runs nothing." };
  return lenses.flatMap((lens) =>
    chosen.has(lens)
      ? [lens, new vscode.CodeLens(lens.range, { ...command, arguments: lens.command?.arguments })]
      : lens,
  );
}

/** F5 is ours only while this is false. */
function markLaunchConfigurations(): void {
  const scopes = [undefined, ...(vscode.workspace.workspaceFolders ?? [])];
  const hasAny = scopes.some((scope) => {
    const launch = vscode.workspace.getConfiguration("launch", scope);
    return ["configurations", "compounds"].some((key) => launch.get<unknown[] | null>(key)?.length);
  });
  void vscode.commands.executeCommand("setContext", "targetlens.hasLaunchConfigurations", hasAny);
}

export class Stepping implements vscode.DebugConfigurationProvider, vscode.DebugAdapterDescriptorFactory {
  constructor(
    private readonly server: Server,
    private readonly importers: Importers,
  ) {}

  register(): vscode.Disposable {
    markLaunchConfigurations();
    return vscode.Disposable.from(
      vscode.debug.registerDebugConfigurationProvider(DEBUG_TYPE, this),
      vscode.debug.registerDebugAdapterDescriptorFactory(DEBUG_TYPE, this),
      vscode.workspace.onDidChangeWorkspaceFolders(markLaunchConfigurations),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("launch")) markLaunchConfigurations();
      }),
    );
  }

  async start(asked: BuildRequest): Promise<void> {
    const request = await this.importers.settle(asked);
    if (!request) return;
    const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.parse(request.uri));
    await vscode.debug.startDebugging(folder, configurationFor(request));
  }

  /** It is empty when the debugger is picked from the list and there is no launch.json. */
  async resolveDebugConfiguration(
    _: vscode.WorkspaceFolder | undefined,
    configuration: vscode.DebugConfiguration,
  ): Promise<vscode.DebugConfiguration | null | undefined> {
    if (configuration.request) return configuration;
    const file = activeBuildFile();
    if (!file) return null; // which opens launch.json
    const request = await this.importers.settle({ uri: file.toString() });
    return request && { ...configuration, ...configurationFor(request) };
  }

  /** Added only now, so that VS Code takes no `${…}` in a property for a variable of its own. */
  resolveDebugConfigurationWithSubstitutedVariables(
    folder: vscode.WorkspaceFolder | undefined,
    configuration: vscode.DebugConfiguration,
  ): vscode.DebugConfiguration {
    const home = folder ?? vscode.workspace.workspaceFolders?.[0];
    return { cwd: home?.uri.fsPath, settings: settings(), ...configuration };
  }

  async createDebugAdapterDescriptor(): Promise<vscode.DebugAdapterDescriptor> {
    const launch = await this.server.launchForTasks();
    return new vscode.DebugAdapterExecutable(launch.program, [...launch.arguments, "debug"], { cwd: launch.folder });
  }
}
