/** The extension's side of the plan and graph panel. The page itself is in webview/. */
import * as path from "node:path";
import * as vscode from "vscode";
import { reveal } from "./documents";
import { shownName, type Importers } from "./importers";
import type { Server } from "./server";
import type { FromPage, ToPage } from "./shared/messages";
import { parseProperties } from "./shared/properties";
import type { BuildRequest } from "./shared/protocol";
import { runRefusal, type Tasks } from "./tasks";
import { messageOf, withoutLinks } from "./text";

function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = crypto.randomUUID();
  const policy = `default-src 'none'; base-uri 'none'; form-action 'none'; style-src 'nonce-${nonce}'; script-src 'nonce-${nonce}'`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" nonce="${nonce}" href="${asset("panel.css")}">
  </head>
  <body><script nonce="${nonce}" src="${asset("panel.js")}"></script></body>
</html>`;
}

export class PlanPanel {
  private panel: vscode.WebviewPanel | undefined;
  private request: BuildRequest = { uri: "" };
  /** The file that the panel was opened on. */
  private file = "";
  private sourceColumn: vscode.ViewColumn | undefined;
  private updating = false;
  private stale = false;

  constructor(
    private readonly server: Server,
    private readonly tasks: Tasks,
    private readonly importers: Importers,
    private readonly assets: vscode.Uri,
  ) {
    server.onDidChange(() => void this.update());
  }

  /** The properties in the box stay, so that they can be tried on one target after another. */
  async show(asked: BuildRequest): Promise<void> {
    const settled = await this.importers.settle(asked);
    if (!settled) return;
    const { uri, through, targets } = settled;
    this.file = uri;
    this.request = { uri, through, targets, properties: this.panel && this.request.properties };
    this.sourceColumn = vscode.window.activeTextEditor?.viewColumn ?? this.sourceColumn;
    this.panel ??= this.create();
    this.panel.title = `Plan: ${path.basename(vscode.Uri.parse(uri).fsPath)}`;
    this.panel.reveal(undefined, true);
    await this.update();
  }

  async chooseImporter(uri: string): Promise<void> {
    const through = await this.importers.choose(uri);
    if (through === undefined || uri !== this.file) return;
    this.request = { ...this.request, uri, through };
    await this.update();
  }

  private create(): vscode.WebviewPanel {
    const panel = vscode.window.createWebviewPanel(
      "targetlens.plan",
      "Plan",
      { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
      { enableScripts: true, enableForms: false, retainContextWhenHidden: true, localResourceRoots: [this.assets] },
    );
    panel.iconPath = vscode.Uri.joinPath(this.assets, "..", "media", "icon.png");
    panel.webview.html = page(panel.webview, this.assets);
    panel.webview.onDidReceiveMessage((message: FromPage) =>
      this.receive(message).catch((error: unknown) => vscode.window.showErrorMessage(withoutLinks(messageOf(error)))),
    );
    panel.onDidChangeViewState(() => this.update());
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private async receive(message: FromPage): Promise<void> {
    switch (message.type) {
      case "reveal": {
        const column = this.sourceColumn ?? vscode.ViewColumn.One;
        return reveal(message.place, column === this.panel?.viewColumn ? vscode.ViewColumn.Beside : column);
      }
      case "run":
        return this.tasks.run(this.request);
      case "choose":
        // The page has the names that the importer knows.
        this.request = { ...this.request, uri: this.request.through ?? this.file, targets: message.targets };
        return this.update();
      case "chooseImporter":
        return this.chooseImporter(this.file);
      case "properties": {
        const properties = parseProperties(message.text);
        if (typeof properties !== "string") this.request = { ...this.request, properties };
        return this.update();
      }
      case "ready":
        return this.update();
    }
  }

  /** Changes that come while the server is answering are met by one more round, however many they are. */
  private async update(): Promise<void> {
    this.stale = true;
    if (this.updating) return;
    this.updating = true;
    try {
      while (this.stale && this.panel?.visible) {
        this.stale = false;
        const request = this.request;
        const message = await this.describe(request);
        if (request === this.request) this.post(message);
      }
    } finally {
      this.updating = false;
    }
  }

  private post(message: ToPage): void {
    void this.panel?.webview.postMessage(message);
  }

  private async describe(request: BuildRequest): Promise<ToPage> {
    try {
      const [targets, graph, plan] = await Promise.all([
        this.server.ask("targets", request),
        this.server.ask("graph", request),
        this.server.ask("plan", request),
      ]);
      const chosen = request.targets ?? [];
      const through = request.through === undefined ? null : shownName(request.through);
      return {
        type: "show",
        picture: { file: this.file, through, chosen, runRefusal: runRefusal(), targets, graph, plan },
      };
    } catch (error) {
      return { type: "failure", message: messageOf(error) };
    }
  }
}
