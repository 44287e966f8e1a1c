/** What the tools reported. Each build keeps its problems until it is run again. */
import * as vscode from "vscode";
import { isWithin } from "./documents";
import type { RunReport } from "./taskChannel";

function diagnosticOf(report: RunReport, source: string): vscode.Diagnostic {
  const [line, column] = [Math.max((report.line ?? 1) - 1, 0), Math.max((report.column ?? 1) - 1, 0)];
  const range = new vscode.Range(line, column, line, 2 ** 31 - 1);
  const severity = report.isError ? vscode.DiagnosticSeverity.Error : vscode.DiagnosticSeverity.Warning;
  const [, code, message = report.message] = /^([A-Z]+\d+): (.*)/s.exec(report.message) ?? [];
  return Object.assign(new vscode.Diagnostic(range, message, severity), { source, code });
}

export class RunProblems {
  private readonly shown = vscode.languages.createDiagnosticCollection("targetlens runs");
  /** By the project that was run, then by all that a report says. */
  private readonly builds = new Map<string, Map<string, [vscode.Uri, vscode.Diagnostic]>>();
  /** The build whose problems a problem matcher shows. VS Code keeps those of one task only. */
  matched: string | undefined;
  private timer: NodeJS.Timeout | undefined;

  /** Drops the build's earlier problems, and returns the functions that add and withdraw those of this run. */
  begin(
    project: string,
    source: string,
    isMatched: boolean,
  ): { add: (report: RunReport) => void; withdraw: () => void } {
    const problems = new Map<string, [vscode.Uri, vscode.Diagnostic]>();
    this.builds.set(project, problems);
    if (isMatched) this.matched = project;
    else if (this.matched === project) this.matched = undefined;
    this.redrawSoon();
    const add = (report: RunReport) => {
      problems.set(JSON.stringify(report), [vscode.Uri.file(report.file), diagnosticOf(report, source)]);
      this.redrawSoon();
    };
    const withdraw = () => {
      problems.clear();
      this.redrawSoon();
    };
    return { add, withdraw };
  }

  /** For a file or a folder that is gone: a build that no longer exists cannot be run to clear its problems. */
  forget(gone: vscode.Uri): void {
    for (const project of [...this.builds.keys()].filter((uri) => isWithin(uri, gone))) {
      this.builds.delete(project);
      this.redrawSoon();
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.shown.dispose();
  }

  private redrawSoon(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      // Two builds of one library report the same problem.
      const distinct = new Map(
        [...this.builds].flatMap(([project, problems]) => (project === this.matched ? [] : [...problems])),
      );
      this.shown.clear();
      this.shown.set([...distinct.values()].map(([uri, diagnostic]) => [uri, [diagnostic]] as const));
    }, 100);
  }
}
