/** Decides which project a fragment is run and planned through, and asks when several import it. */
import * as vscode from "vscode";
import type { Server } from "./server";
import type { BuildRequest } from "./shared/protocol";
import { withoutIcons } from "./text";

export function shownName(uri: string): string {
  return vscode.workspace.asRelativePath(vscode.Uri.parse(uri));
}

export class Importers {
  constructor(
    private readonly server: Server,
    private readonly memory: vscode.Memento,
  ) {}

  /** The request, with `through` set if its file is a fragment. Gives undefined if the user backs out. */
  async settle(request: BuildRequest): Promise<BuildRequest | undefined> {
    if (request.through !== undefined) return request;
    const importers = await this.of(request.uri);
    if (importers.length === 0) return request;
    // If the chosen project has stopped importing the file, even the only other one is not taken unasked.
    const chosen = this.remembered(request.uri) ?? (importers.length === 1 ? importers[0] : undefined);
    const through = importers.find((each) => each === chosen) ?? (await this.ask(request.uri, importers));
    return through === undefined ? undefined : { ...request, through };
  }

  /** Asks, whatever was answered before. */
  async choose(uri: string): Promise<string | undefined> {
    const importers = await this.of(uri);
    if (importers.length === 0)
      throw new Error(`${shownName(uri)} is built on its own, so there is nothing to choose.`);
    return this.ask(uri, importers);
  }

  private async of(uri: string): Promise<string[]> {
    const asking = this.server.ask("importers", { uri });
    const title = `Looking for projects that import ${withoutIcons(shownName(uri))}`;
    const found = await vscode.window.withProgress({ location: vscode.ProgressLocation.Window, title }, () => asking);
    return found.map((each) => vscode.Uri.parse(each).toString());
  }

  private remembered(uri: string): string | undefined {
    return this.memory.get(keyFor(uri));
  }

  private async ask(uri: string, importers: string[]): Promise<string | undefined> {
    const items = importers.map((importer) => ({
      label: withoutIcons(shownName(importer)),
      description: importer === this.remembered(uri) ? "current" : undefined,
      importer,
    }));
    const picked = await vscode.window.showQuickPick(items, {
      title: `Which project should ${shownName(uri)} be built through?`,
      placeHolder: "The choice is remembered. “Choose Importing Project…” changes it.",
      // The terminal of a task may take the focus.
      ignoreFocusOut: true,
    });
    if (picked) await this.memory.update(keyFor(uri), picked.importer);
    return picked?.importer;
  }
}

function keyFor(uri: string): string {
  return `through ${vscode.Uri.parse(uri).toString()}`;
}
