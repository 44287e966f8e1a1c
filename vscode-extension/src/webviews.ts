/** What the extension's pages have in common. The pages themselves are in webview/. */
import * as vscode from "vscode";
import { reveal } from "./documents";
import type { Place } from "./shared/protocol";
import { messageOf, withoutLinks } from "./text";

function html(webview: vscode.Webview, assets: vscode.Uri, script: string): string {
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
  <body><script nonce="${nonce}" src="${asset(script)}"></script></body>
</html>`;
}

export function openBeside(viewType: string): vscode.WebviewPanel {
  const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
  return vscode.window.createWebviewPanel(viewType, "", where, { retainContextWhenHidden: true });
}

export function loadPage(
  panel: vscode.WebviewPanel,
  assets: vscode.Uri,
  script: string,
  receive: (message: never) => Promise<void>,
): void {
  panel.iconPath = vscode.Uri.joinPath(assets, "..", "media", "icon.png");
  panel.webview.options = { enableScripts: true, enableForms: false, localResourceRoots: [assets] };
  panel.webview.html = html(panel.webview, assets, script);
  panel.webview.onDidReceiveMessage((message: unknown) =>
    receive(message as never).catch((error: unknown) => vscode.window.showErrorMessage(withoutLinks(messageOf(error)))),
  );
}

/** Never in the page's own column, which would hide it. */
export function revealBeside(
  page: vscode.WebviewPanel | undefined,
  place: Place,
  column = vscode.ViewColumn.One,
): Promise<void> {
  return reveal(place, column === page?.viewColumn ? vscode.ViewColumn.Beside : column);
}
