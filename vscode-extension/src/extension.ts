import * as vscode from "vscode";
import { checkWorkspace } from "./checkWorkspace";
import { activeBuildFile, reveal, watchDeletions, watchDocuments, workspaceHasBuildFiles } from "./documents";
import { Explaining, withExplainLink } from "./explaining";
import { Importers } from "./importers";
import { PlanPanel } from "./planPanel";
import { askProperties, pickFile, pickTarget } from "./prompts";
import { RunProblems } from "./runProblems";
import { Server, SILENT } from "./server";
import type { BuildRequest, Question } from "./shared/protocol";
import { STEP_LENS, Stepping, withStepLenses } from "./stepping";
import { TargetsView, type Row } from "./targetsView";
import { TASK_TYPE, Tasks } from "./tasks";
import { messageOf, withoutLinks } from "./text";

type Handler = (argument: never) => unknown;

/** In a fragment, `uri` is the nearest importer. */
type Lens = BuildRequest & { fragment?: string };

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

function requestOf({ fragment, ...request }: Lens): BuildRequest {
  return { ...request, uri: fragment ?? request.uri };
}

/** A notification soon disappears, while an empty Problems view goes on looking like good news. */
function showTrouble(server: Server, view: vscode.TreeView<Row>): vscode.StatusBarItem {
  const item = vscode.window.createStatusBarItem("server", vscode.StatusBarAlignment.Left, 49);
  item.name = "targetlens";
  item.command = "targetlens.restart";
  item.backgroundColor = new vscode.ThemeColor("statusBarItem.warningBackground");
  item.tooltip = "Problems and targets may be out of date. Click to restart the server.";
  server.onDidChangeState((state) => {
    view.message = state === "silent" ? SILENT : undefined;
    item.text = `$(warning) targetlens: ${state === "silent" ? "not answering" : "not running"}`;
    if (state === "silent" || state === "failed") item.show();
    else item.hide();
  });
  return item;
}

function commands(
  server: Server,
  importers: Importers,
  tasks: Tasks,
  panel: PlanPanel,
  stepping: Stepping,
): Record<string, Handler> {
  const run = (request?: BuildRequest) => request && tasks.run(request);
  const runWithProperties = async (request?: BuildRequest) => {
    const properties = request && (await askProperties());
    if (request && properties) await tasks.run({ ...request, properties });
  };
  return {
    run: async () => run(await pickTarget(server, importers)),
    runWithProperties: async () => runWithProperties(await pickTarget(server, importers)),
    runLast: async () => run(tasks.last ?? (await pickTarget(server, importers))),
    openPlan: async (clicked: unknown) => {
      const uri = clicked instanceof vscode.Uri ? clicked.toString() : await pickFile(server);
      if (uri !== undefined) await panel.show({ uri });
    },
    stepThrough: async () => {
      const uri = await pickFile(server);
      if (uri !== undefined) await stepping.start({ uri });
    },
    chooseImporter: async () => {
      const file = activeBuildFile();
      if (!file) throw new Error("Open the imported file first.");
      await panel.chooseImporter(file.toString());
    },
    check: () => checkWorkspace(server),
    restart: () => server.restart(),
    showLog: () => server.log.show(),
    "view.run": (row: Row) => run(row.request),
    "view.stop": (row: Row) => row.request && tasks.stop(row.request),
    "view.runWithProperties": (row: Row) => runWithProperties(row.request),
    "view.plan": (row: Row) => row.request && panel.show(row.request),
    "view.reveal": (row: Row) => row.place && reveal(row.place),
  };
}

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = (running = new Server(
    context.asAbsolutePath("dist/server/launch.py"),
    withStepLenses,
    withExplainLink,
  ));
  const importers = new Importers(server, context.workspaceState);
  const problems = new RunProblems();
  const tasks = new Tasks(server, importers, problems);
  const targets = new TargetsView(server, tasks.states);
  const view = vscode.window.createTreeView("targetlens.targets", { treeDataProvider: targets, showCollapseAll: true });
  const assets = vscode.Uri.joinPath(context.extensionUri, "dist");
  const panel = new PlanPanel(server, tasks, importers, assets);
  const explaining = new Explaining(server, assets);
  const stepping = new Stepping(server, importers);

  const lenses: Record<string, Handler> = {
    runTarget: (lens: Lens) => tasks.run(requestOf(lens)),
    showPlan: (lens: Lens) => panel.show(requestOf(lens)),
    showUses,
    showExplanation: (question: Question) => explaining.show(question),
  };
  for (const [name, handler] of Object.entries(lenses)) server.overrides.set(`targetlens.${name}`, reporting(handler));

  context.subscriptions.push(
    ...Object.entries(commands(server, importers, tasks, panel, stepping)).map(([name, handler]) =>
      vscode.commands.registerCommand(`targetlens.${name}`, reporting(handler)),
    ),
    vscode.commands.registerCommand(
      STEP_LENS,
      reporting((lens: Lens) => stepping.start(requestOf(lens))),
    ),
    vscode.commands.registerCommand(
      "targetlens.explainValue",
      reporting(() => explaining.ask()),
    ),
    stepping.register(),
    panel.register(),
    vscode.tasks.registerTaskProvider(TASK_TYPE, tasks),
    tasks,
    problems,
    view,
    showTrouble(server, view),
    watchDeletions((gone) => {
      problems.forget(gone);
      if (targets.lists(gone) || panel.shows(gone)) server.announceChange();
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
