/** The extension's side of the plan and graph panel. The page itself is in webview/. */
import * as path from "node:path";
import * as vscode from "vscode";
import { LSPErrorCodes, ResponseError } from "vscode-languageclient/node";
import { isWithin } from "./documents";
import type { Importers } from "./importers";
import { Planner } from "./planner";
import type { Server } from "./server";
import type { FromPage, Subject, ToPage } from "./shared/messages";
import { parseProperties } from "./shared/properties";
import type { BuildRequest } from "./shared/protocol";
import type { Tasks } from "./tasks";
import { messageOf } from "./text";
import { loadPage, openBeside, revealBeside } from "./webviews";

const VIEW_TYPE = "targetlens.plan";
/** A plan that takes longer than this shows its progress, and waits for a pause in the typing. */
const QUICK_MS = 800;

export class PlanPanel implements vscode.WebviewPanelSerializer<Subject | undefined> {
  private panel: vscode.WebviewPanel | undefined;
  private readonly planner: Planner;
  private sourceColumn: vscode.ViewColumn | undefined;
  /** Of the round that is under way. */
  private round: vscode.CancellationTokenSource | undefined;
  private stale = false;
  private wasSlow = false;
  private pause: NodeJS.Timeout | undefined;
  /** The user has cancelled, so edits start no plan. */
  private isHeld = false;

  constructor(
    private readonly server: Server,
    private readonly tasks: Tasks,
    private readonly importers: Importers,
    private readonly assets: vscode.Uri,
  ) {
    this.planner = new Planner(server);
    server.onDidChange(() => this.followEdit());
  }

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, this),
      vscode.workspace.onDidRenameFiles(({ files }) =>
        files.forEach((file) => this.followMove(file.oldUri, file.newUri)),
      ),
    );
  }

  /** Whether the panel is about this file, or one in this folder. */
  shows(place: vscode.Uri): boolean {
    const { uri, through = uri } = this.planner.subject;
    return this.panel !== undefined && [uri, through].some((each) => isWithin(normal(each), place));
  }

  /** The properties in the box stay, so that they can be tried on one target after another. */
  async show(asked: BuildRequest): Promise<void> {
    const settled = await this.importers.settle(asked);
    if (!settled) return;
    this.sourceColumn = vscode.window.activeTextEditor?.viewColumn ?? this.sourceColumn;
    const panel = this.panel ?? this.adopt(openBeside(VIEW_TYPE));
    this.turnTo({ uri: settled.uri, through: settled.through, targets: settled.targets ?? [] });
    panel.reveal(undefined, true);
  }

  deserializeWebviewPanel(panel: vscode.WebviewPanel, subject: Subject | undefined): Promise<void> {
    if (this.panel || typeof subject?.uri !== "string") {
      panel.dispose();
    } else {
      this.adopt(panel);
      this.turnTo(subject);
    }
    return Promise.resolve();
  }

  async chooseImporter(uri: string): Promise<void> {
    const through = await this.importers.choose(uri);
    const { subject } = this.planner;
    if (through !== undefined && normal(uri) === normal(subject.uri))
      this.turnTo({ uri, through, targets: subject.targets });
  }

  private adopt(panel: vscode.WebviewPanel): vscode.WebviewPanel {
    loadPage(panel, this.assets, "panel.js", (message) => this.receive(message));
    panel.onDidChangeViewState(() => this.stale && this.update());
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.planner.properties = {};
      this.round?.cancel();
    });
    return (this.panel = panel);
  }

  private turnTo(subject: Subject): void {
    this.planner.turnTo(subject);
    if (this.panel) this.panel.title = `Plan: ${path.basename(vscode.Uri.parse(subject.uri).fsPath)}`;
    this.restart();
  }

  private async receive(message: FromPage): Promise<void> {
    const { planner } = this;
    switch (message.type) {
      case "reveal":
        return revealBeside(this.panel, message.place, this.sourceColumn);
      case "run":
        return this.tasks.run(planner.request);
      case "choose":
        planner.choose(message.targets);
        this.restart();
        return;
      case "chooseImporter":
        return this.chooseImporter(planner.subject.uri);
      case "open":
        planner.subject = { ...planner.subject, opened: message.project };
        this.restart();
        return;
      case "properties": {
        const properties = parseProperties(message.text);
        if (typeof properties !== "string") planner.properties = properties;
        this.restart();
        return;
      }
      case "wantTasks":
        planner.withTasks = true;
        this.restart();
        return;
      case "wantInputs": {
        // What keeps the names from coming keeps the plan too, whose banner tells of it.
        const answer = await this.server
          .ask("inputs", { ...planner.request, targets: [], properties: {} })
          .catch(() => undefined);
        this.post({ type: "inputs", inputs: answer?.inputs ?? [] });
        return;
      }
      case "cancel":
        this.isHeld = true;
        this.round?.cancel();
        this.post({ type: "cancelled" });
        return;
      case "resume": {
        this.restart();
        return;
      }
      case "ready":
        // The page begins with an empty box.
        planner.properties = {};
        return this.update();
    }
  }

  private followEdit(): void {
    this.planner.forget();
    clearTimeout(this.pause);
    this.pause = setTimeout(() => void this.update(), this.wasSlow ? QUICK_MS : 0);
  }

  private followMove(from: vscode.Uri, to: vscode.Uri): void {
    if (!this.shows(from)) return;
    const moved = (uri: string) =>
      isWithin(normal(uri), from) ? to.toString() + normal(uri).slice(from.toString().length) : uri;
    const { uri, through, targets } = this.planner.subject;
    this.turnTo({ uri: moved(uri), through: through && moved(through), targets });
  }

  /** The user wants something else than what is being planned. */
  private restart(): void {
    this.isHeld = false;
    this.round?.cancel();
    void this.update();
  }

  /** Changes that come while the server is answering are met by one more round, however many they are. */
  private async update(): Promise<void> {
    this.stale = true;
    while (!this.round && this.stale && !this.isHeld && this.panel?.visible) {
      this.stale = false;
      const round = (this.round = new vscode.CancellationTokenSource());
      await this.draw(round.token);
      round.dispose();
      this.round = undefined;
    }
  }

  private async draw(token: vscode.CancellationToken): Promise<void> {
    const post = (message: ToPage) => token.isCancellationRequested || this.post(message);
    let isSlow = false;
    const timer = setTimeout(() => {
      isSlow = true;
      post({ type: "progress", message: "" });
    }, QUICK_MS);
    try {
      const report = (message: string) => isSlow && post({ type: "progress", message });
      post({ type: "show", picture: await this.planner.picture({ token, report }) });
    } catch (error) {
      if (error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified) this.followEdit();
      else post({ type: "failure", message: messageOf(error) });
    } finally {
      clearTimeout(timer);
      this.wasSlow = isSlow;
    }
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }
}

/** The server and VS Code spell a drive letter differently. */
function normal(uri: string): string {
  return vscode.Uri.parse(uri).toString();
}
