/** The Check Workspace command. The server pushes the problems. */
import * as vscode from "vscode";
import { LSPErrorCodes } from "vscode-languageclient/node";
import type { Server } from "./server";
import type { Answers } from "./shared/protocol";

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** In the status bar, where the server would show it, the Cancel button is hidden. */
async function askWithProgress(server: Server): Promise<Answers["checkWorkspace"]> {
  const options = { location: vscode.ProgressLocation.Notification, title: "Checking build files", cancellable: true };
  return vscode.window.withProgress(options, (progress, token) =>
    server.ask("checkWorkspace", undefined, { token, report: (message) => progress.report({ message }) }),
  );
}

export async function checkWorkspace(server: Server): Promise<void> {
  const answer = await askWithProgress(server).catch((error: unknown) => {
    const isCancelled = (error as { code?: number }).code === LSPErrorCodes.RequestCancelled;
    if (!isCancelled && !(error instanceof vscode.CancellationError)) throw error;
  });
  if (!answer) return;
  const { files, errors, warnings } = answer;
  const found = [errors && count(errors, "error"), warnings && count(warnings, "warning")].filter(Boolean).join(", ");
  void vscode.window.showInformationMessage(
    files > 0 || found
      ? `Checked ${count(files, "build file")}: ${found || "no errors or warnings"}.`
      : "No Ant, NAnt or MSBuild file was found.",
  );
  if (found) await vscode.commands.executeCommand("workbench.panel.markers.view.focus");
}
