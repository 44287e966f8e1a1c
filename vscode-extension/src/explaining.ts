/** Explain: a page with the story of one property or item, which follows edits. */
import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { activeBuildFile } from "./documents";
import { shownName } from "./importers";
import { pickFile, pickName } from "./prompts";
import type { Server } from "./server";
import type { FromExplanation, ToExplanation } from "./shared/messages";
import type { Question } from "./shared/protocol";
import { messageOf } from "./text";
import { loadPage, openBeside, revealBeside } from "./webviews";

/** A hover quotes the user's files, so its links may run this one command and no other. */
export const withExplainLink: Middleware["provideHover"] = async (document, position, token, next) => {
  const hover = await next(document, position, token);
  for (const part of hover?.contents ?? []) {
    if (part instanceof vscode.MarkdownString) part.isTrusted = { enabledCommands: ["targetlens.showExplanation"] };
  }
  return hover;
};

export class Explaining {
  private panel: vscode.WebviewPanel | undefined;
  private question: Question = { uri: "" };
  private sourceColumn: vscode.ViewColumn | undefined;
  private updating = false;
  private stale = false;

  constructor(
    private readonly server: Server,
    private readonly assets: vscode.Uri,
  ) {
    server.onDidChange(() => void this.update());
  }

  /** What is at the cursor, or else a name that the user picks. */
  async ask(): Promise<void> {
    const here = await this.atCursor();
    if (here) return this.show(here);
    const uri = await pickFile(this.server);
    const name = uri === undefined ? undefined : await pickName(this.server, uri);
    if (uri !== undefined && name !== undefined) await this.show({ uri, name });
  }

  async show(question: Question): Promise<void> {
    this.question = question;
    // The hover would lie over the page. An older VS Code lacks this command.
    vscode.commands.executeCommand("editor.action.hideHover").then(undefined, () => undefined);
    this.sourceColumn = vscode.window.activeTextEditor?.viewColumn ?? this.sourceColumn;
    this.panel ??= this.create();
    this.panel.title = `Explain: ${question.name ?? ""}`;
    this.panel.reveal(undefined, true);
    await this.update();
  }

  /** The hover's link has the question with its name, which holds while the text around it is edited. */
  private async atCursor(): Promise<Question | undefined> {
    const [file, cursor] = [activeBuildFile(), vscode.window.activeTextEditor?.selection.active];
    if (!file || !cursor || !(await this.server.start())) return undefined;
    const hovers = await vscode.commands.executeCommand<vscode.Hover[]>("vscode.executeHoverProvider", file, cursor);
    for (const part of hovers.flatMap((hover) => hover.contents)) {
      const text = part instanceof vscode.MarkdownString ? part.value : "";
      const query = /\(command:targetlens\.showExplanation\?([^)]*)\)\s*$/.exec(text)?.[1];
      if (query) return (JSON.parse(decodeURIComponent(query)) as Question[])[0];
    }
    return undefined;
  }

  private create(): vscode.WebviewPanel {
    const panel = openBeside("targetlens.explanation");
    loadPage(panel, this.assets, "explanation.js", (message: FromExplanation) => {
      if (message.type === "reveal") return revealBeside(panel, message.place, this.sourceColumn);
      return message.type === "explain" ? this.show({ ...this.question, name: message.name }) : this.update();
    });
    panel.onDidChangeViewState(() => this.stale && this.update());
    panel.onDidDispose(() => (this.panel = undefined));
    return panel;
  }

  private async update(): Promise<void> {
    this.stale = true;
    while (!this.updating && this.stale && this.panel?.visible) {
      [this.stale, this.updating] = [false, true];
      const question = this.question;
      const message = await this.describe(question);
      this.updating = false;
      if (question === this.question) this.post(message);
    }
  }

  private post(message: ToExplanation): void {
    void this.panel?.webview.postMessage(message);
  }

  private async describe(question: Question): Promise<ToExplanation> {
    const { uri, targets = [], properties = {} } = question;
    const parts = [`In ${shownName(uri)}`];
    if (targets.length > 0) parts.push(`building ${targets.join(", ")}`);
    parts.push(...Object.entries(properties).map(([name, value]) => `with ${name}=${value}`));
    try {
      return { explanation: await this.server.ask("explain", question), subtitle: parts.join(", ") };
    } catch (error) {
      return { failure: messageOf(error) };
    }
  }
}
