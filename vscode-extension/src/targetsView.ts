/** The Targets view: solutions and other entry files, their targets, and what those depend on. */
import * as path from "node:path";
import * as vscode from "vscode";
import { isWithin } from "./documents";
import { byFolder, type Folder } from "./folders";
import type { RunState, RunStates } from "./runStates";
import type { Server } from "./server";
import type { BuildRequest, Place, Target, Targets } from "./shared/protocol";
import { isSolution } from "./shared/solutions";
import { findTarget, groupTargets, isDefault } from "./shared/targets";
import { entryFiles, type EntryFile } from "./tasks";
import { messageOf } from "./text";

const { None, Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
/** With more files than this, they all start folded, and none is loaded until it is opened. */
const MOST_UNFOLDED_FILES = 3;
/** With "folder", VS Code pulls the targets beside it out of line, unless the icon theme draws folders. */
const FOLDER_ICON = "symbol-folder";

export interface Row extends Partial<vscode.TreeItem> {
  /** Stable across edits, so that what is unfolded stays so. */
  id: string;
  request?: BuildRequest;
  place?: Place;
  children?: () => Row[] | Promise<Row[]>;
}

interface Project {
  uri: string;
  answer: Targets;
}

function icon(name: string, colour?: string): vscode.ThemeIcon {
  return new vscode.ThemeIcon(name, colour ? new vscode.ThemeColor(colour) : undefined);
}

const RUN_ICONS: Record<RunState["outcome"], vscode.ThemeIcon> = {
  running: icon("loading~spin"),
  succeeded: icon("pass", "testing.iconPassed"),
  failed: icon("error", "testing.iconFailed"),
  cancelled: icon("circle-slash"),
};

/** A running row has a Stop button in place of Run. */
function withRun(row: Row, state: RunState): Row {
  return {
    ...row,
    iconPath: RUN_ICONS[state.outcome],
    description: [state.summary, row.description].filter(Boolean).join(" · "),
    contextValue: state.outcome === "running" ? row.contextValue?.replace("runnable", "running") : row.contextValue,
  };
}

function shownPath(file: vscode.Uri): string {
  return vscode.workspace.asRelativePath(file).replaceAll(path.sep, "/");
}

function note(id: string, label: string, iconName: string, description?: string): Row {
  return { id, label, description, iconPath: icon(iconName) };
}

function targetRow(project: Project, target: Target, parentId: string, above: Target[]): Row {
  const id = `${parentId}/${encodeURIComponent(target.name)}`;
  const loops = above.includes(target);
  const starred = above.length === 0 && isDefault(project.answer, target);
  let iconPath = icon(target.kind === "extension-point" ? "plug" : "target");
  if (starred) iconPath = icon("star-full", "charts.yellow");
  if (loops) iconPath = icon("sync", "errorForeground");
  const row: Row = {
    id,
    label: target.name,
    description: [starred && "default", loops && "cycle", target.description].filter(Boolean).join(" · "),
    tooltip: [target.name, target.description, `${vscode.workspace.asRelativePath(target.file)}:${target.line}`]
      .filter(Boolean)
      .join("\n"),
    iconPath,
    contextValue: target.runnable ? "target runnable" : "target",
    collapsibleState: target.dependencies.length > 0 && !loops ? Collapsed : None,
    request: { uri: project.uri, targets: [target.name] },
    place: target,
    children: () =>
      [...new Set(target.dependencies.map((name) => findTarget(project.answer, name) ?? name))].map((found) =>
        typeof found === "string"
          ? note(`${id}/${encodeURIComponent(found)}`, found, "question", "not found")
          : targetRow(project, found, id, [...above, target]),
      ),
  };
  row.command = { command: "targetlens.view.reveal", title: "Go to Source", arguments: [{ place: target }] };
  return row;
}

function projectRows(project: Project, parentId: string): Row[] {
  const rows = (targets: Target[], id: string) => targets.map((target) => targetRow(project, target, id, []));
  const folded = (label: string, targets: Target[], iconName: string): Row[] => {
    const id = `${parentId} ${label}`;
    const row = note(id, label, iconName, String(targets.length));
    return targets.length > 0 ? [{ ...row, collapsibleState: Collapsed, children: () => rows(targets, id) }] : [];
  };
  const { main, solution, internal, library } = groupTargets(project.answer);
  return [
    ...rows(main, parentId),
    ...folded("More of the solution", solution, "target"),
    ...folded("Internal", internal, "lock"),
    ...folded("SDK and packages", library, "library"),
    ...(project.answer.complete ? [] : [note(`${parentId} incomplete`, "Some imports could not be read", "info")]),
  ];
}

export class TargetsView implements vscode.TreeDataProvider<Row> {
  readonly onDidChangeTreeData: vscode.Event<void>;
  private files: EntryFile[] = [];

  constructor(
    private readonly server: Server,
    private readonly runs: RunStates,
  ) {
    this.onDidChangeTreeData = server.onDidChange;
  }

  /** Whether a listed file is this file, or lies in this folder. */
  lists(place: vscode.Uri): boolean {
    return this.files.some((file) => isWithin(file.uri.toString(), place));
  }

  getTreeItem(row: Row): vscode.TreeItem {
    const state = row.request && this.runs.of(row.request);
    return Object.assign(new vscode.TreeItem(""), { label: undefined }, state ? withRun(row, state) : row);
  }

  async getChildren(row?: Row): Promise<Row[]> {
    try {
      if (row) return (await row.children?.()) ?? [];
      this.files = (await this.server.isAvailable()) ? await entryFiles(this.server) : [];
      return this.topRows();
    } catch (error) {
      return [note(`${row?.id ?? ""} failure`, messageOf(error), "error")];
    }
  }

  /** A project that a solution lists is under that solution, and not beside it. */
  private topRows(): Row[] {
    const members = new Set(this.files.flatMap((file) => file.projects.map(String)));
    const top = this.files.filter((file) => isSolution(file.uri.path) || !members.has(file.uri.toString()));
    const solutions = top.filter((file) => isSolution(file.uri.path));
    const others = top.filter((file) => !solutions.includes(file));
    const unfolded = top.length <= MOST_UNFOLDED_FILES;
    return [...this.fileRows(solutions, "solutions", unfolded), ...this.fileRows(others, "files", unfolded)];
  }

  private fileRows(files: EntryFile[], id: string, unfolded: boolean): Row[] {
    const rowsOf = (folder: Folder<EntryFile>): Row[] => [
      ...folder.files.map((file) => this.fileRow(file, `${id} ${file.uri.toString()}`, folder.path, unfolded)),
      ...folder.folders.map((inner) => ({
        ...note(`${id} folder ${inner.path}`, inner.path.slice(folder.path.length).replace(/\/$/, ""), FOLDER_ICON),
        description: String(inner.size),
        collapsibleState: Collapsed,
        children: () => rowsOf(inner),
      })),
    ];
    return rowsOf(byFolder(files, (file) => shownPath(file.uri)));
  }

  /** `above` is the part of its path that the rows above it show. */
  private fileRow({ uri: file, error, projects }: EntryFile, id: string, above: string, unfolded: boolean): Row {
    const uri = file.toString();
    const folder = path.posix.dirname(shownPath(file).slice(above.length));
    const listed = new Set(projects.map(String));
    const members = this.files.filter((each) => listed.has(each.uri.toString()) && !isSolution(each.uri.path));
    return {
      id,
      resourceUri: file,
      iconPath: error ? icon("error", "errorForeground") : vscode.ThemeIcon.File,
      tooltip: error,
      description: [folder !== "." && folder, error].filter(Boolean).join(" · "),
      contextValue: "file runnable",
      collapsibleState: unfolded ? Expanded : Collapsed,
      request: { uri },
      place: { file: file.fsPath, line: 1 },
      children: async () => [
        ...this.fileRows(members, id, false),
        ...projectRows({ uri, answer: await this.server.ask("targets", { uri }) }, id),
      ],
    };
  }
}
