import * as vscode from "vscode";
import { reveal, watchDocuments, workspaceHasBuildFiles } from "./documents";
import { PlanPanel } from "./planPanel";
import { askProperties, pickFile, pickTarget } from "./prompts";
import { Server } from "./server";
import type { BuildRequest } from "./shared/protocol";
import { TargetsView, type Row } from "./targetsView";
import { TASK_TYPE, Tasks } from "./tasks";
import { messageOf, withoutLinks } from "./text";

type Handler = (argument: never) => unknown;

let running: Server | undefined;

/** Shows a failure in the server's own words, rather than as "command failed". */
function reporting(handler: Handler): (argument: never) => Promise<void> {
  return async (argument) => {
    try {
      await handler(argument);
    } catch (error) {
      void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
    }
  };
}

async function showUses(lens: { uri: string; position: { line: number; character: number } }): Promise<void> {
  const uri = vscode.Uri.parse(lens.uri);
  const position = new vscode.Position(lens.position.line, lens.position.character);
  const all = await vscode.commands.executeCommand<vscode.Location[]>("vscode.executeReferenceProvider", uri, position);
  const uses = all.filter((use) => use.uri.toString() !== uri.toString() || !use.range.contains(position));
  await vscode.commands.executeCommand("editor.action.showReferences", uri, position, uses);
}

function commands(server: Server, tasks: Tasks, panel: PlanPanel): Record<string, Handler> {
  const run = (request?: BuildRequest) => request && tasks.run(request);
  const runWithProperties = async (request?: BuildRequest) => {
    const properties = request && (await askProperties());
    if (request && properties) await tasks.run({ ...request, properties });
  };
  return {
    run: async () => run(await pickTarget(server)),
    runWithProperties: async () => runWithProperties(await pickTarget(server)),
    runLast: async () => run(tasks.last ?? (await pickTarget(server))),
    openPlan: async (clicked: unknown) => {
      const uri = clicked instanceof vscode.Uri ? clicked.toString() : await pickFile(server);
      if (uri !== undefined) await panel.show({ uri });
    },
    restart: () => server.restart(),
    showLog: () => server.log.show(),
    "view.run": (row: Row) => run(row.request),
    "view.runWithProperties": (row: Row) => runWithProperties(row.request),
    "view.plan": (row: Row) => row.request && panel.show(row.request),
    "view.reveal": (row: Row) => row.place && reveal(row.place),
  };
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(context.asAbsolutePath("dist/server/launch.py")));
  const tasks = new Tasks(server);
  const panel = new PlanPanel(server, tasks, vscode.Uri.joinPath(context.extensionUri, "dist"));

  const lenses: Record<string, Handler> = {
    runTarget: (request: BuildRequest) => tasks.run(request),
    showPlan: (request: BuildRequest) => panel.show(request),
    showUses,
  };
  for (const [name, handler] of Object.entries(lenses)) server.overrides.set(`targetlens.${name}`, reporting(handler));

  context.subscriptions.push(
    ...Object.entries(commands(server, tasks, panel)).map(([name, handler]) =>
      vscode.commands.registerCommand(`targetlens.${name}`, reporting(handler)),
    ),
    vscode.tasks.registerTaskProvider(TASK_TYPE, tasks),
    vscode.window.createTreeView("targetlens.targets", {
      treeDataProvider: new TargetsView(server),
      showCollapseAll: true,
    }),
    // The server is told about trust when it starts.
    vscode.workspace.onDidGrantWorkspaceTrust(() => server.restartIfStarted()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("targetlens.python")) await server.restartIfStarted();
      else if (change.affectsConfiguration("targetlens")) await server.sendSettings();
    }),
    // Any XML or text file activates the extension, but only a build file starts Python.
    watchDocuments(() => void server.start()),
  );
  if (!server.wasStarted && (await workspaceHasBuildFiles())) void server.start();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
