/** Notices build files in the workspace and in editors. */
import { stat } from "node:fs/promises";
import * as vscode from "vscode";
import { HEAD_LENGTH, looksLikeBuildFile, needsXmlColouring } from "./recognise";
import type { Place } from "./shared/protocol";

/** By path, since other extensions may give these files a language of their own. */
export const SELECTOR = [
  { scheme: "file", pattern: "**/*.{xml,build,include,nant,*proj,projitems,props,targets,tasks,pubxml,properties}" },
  { scheme: "file", pattern: "**/*.{sln,slnx,slnf}" },
  { scheme: "file", language: "xml" },
];

function head(document: vscode.TextDocument): string {
  return document.getText(new vscode.Range(new vscode.Position(0, 0), document.positionAt(HEAD_LENGTH)));
}

export function isBuildDocument(document: vscode.TextDocument): boolean {
  return vscode.languages.match(SELECTOR, document) > 0 && looksLikeBuildFile(document.fileName, head(document));
}

export function activeBuildFile(): vscode.Uri | undefined {
  const document = vscode.window.activeTextEditor?.document;
  return document && isBuildDocument(document) ? document.uri : undefined;
}

export async function workspaceHasBuildFiles(): Promise<boolean> {
  const others = "**/{node_modules/**,meson.build,moz.build}";
  return (
    (await vscode.workspace.findFiles("**/{build.xml,*.build,*.nant,*.*proj,*.sln,*.slnx,*.slnf}", others, 1)).length >
    0
  );
}

/** Calls `found` for each build file that is open, opened or saved, and gives XML colouring to those that lack it. */
export function watchDocuments(found: () => void): vscode.Disposable {
  // Once only, so that a language that the user then picks is kept.
  const coloured = new WeakSet<vscode.TextDocument>();
  const markActive = () =>
    void vscode.commands.executeCommand("setContext", "targetlens.editingBuildFile", activeBuildFile() !== undefined);
  const inspect = (document: vscode.TextDocument) => {
    if (!coloured.has(document) && needsXmlColouring(document.fileName, head(document))) {
      coloured.add(document);
      if (document.languageId === "plaintext") void vscode.languages.setTextDocumentLanguage(document, "xml");
    }
    if (isBuildDocument(document)) found();
    markActive();
  };
  vscode.workspace.textDocuments.forEach(inspect);
  return vscode.Disposable.from(
    vscode.workspace.onDidOpenTextDocument(inspect),
    vscode.workspace.onDidSaveTextDocument(inspect),
    vscode.window.onDidChangeActiveTextEditor(markActive),
  );
}

export function isOnDisk(file: string): Promise<boolean> {
  return stat(file).then(
    (found) => found.isFile(),
    () => false,
  );
}

/** A folder that is deleted or renamed is reported once, under its own name. */
export function watchDeletions(deleted: (uri: vscode.Uri) => void): vscode.Disposable {
  const watcher = vscode.workspace.createFileSystemWatcher("**/*", true, true, false);
  watcher.onDidDelete(deleted);
  return watcher;
}

/** Whether `uri` is the file or folder `outer`, or lies in it. */
export function isWithin(uri: string, outer: vscode.Uri): boolean {
  return `${uri}/`.startsWith(`${outer.toString()}/`);
}

export async function reveal(place: Place, viewColumn?: vscode.ViewColumn): Promise<void> {
  const position = new vscode.Position(Math.max(place.line - 1, 0), Math.max((place.column ?? 1) - 1, 0));
  const selection = new vscode.Range(position, position);
  await vscode.window.showTextDocument(vscode.Uri.file(place.file), { selection, viewColumn });
}
