/** Gets from the server what the plan panel draws, and keeps the plan while the user moves between its projects. */
import * as vscode from "vscode";
import type { Watch } from "./connection";
import { isOnDisk } from "./documents";
import { shownName } from "./importers";
import type { Server } from "./server";
import type { Picture, Subject } from "./shared/messages";
import { graphOfProjects, withinPlan } from "./shared/projects";
import type { BuildRequest, Graph, Overview, Properties, Targets } from "./shared/protocol";
import { isSolution } from "./shared/solutions";
import { findTarget, nameAfterEdit } from "./shared/targets";
import { runRefusal } from "./tasks";

export class Planner {
  subject: Subject = { uri: "", targets: [] };
  properties: Properties = {};
  /** Tasks take a slower simulation, so they wait until a step is unfolded. */
  withTasks = false;
  /** A lens names a target as its own file does, and the page as the importer does. */
  private hasImportersNames = false;
  /** The last list that had all the chosen targets. */
  private known: Targets | undefined;
  private kept: { key: string; overview: Overview } | undefined;
  private edits = 0;

  constructor(private readonly server: Server) {}

  get request(): BuildRequest {
    const { uri, through, targets } = this.subject;
    return { uri: this.hasImportersNames ? (through ?? uri) : uri, through, targets, properties: this.properties };
  }

  turnTo(subject: Subject): void {
    this.subject = subject;
    this.withTasks = this.hasImportersNames = false;
    this.known = undefined;
  }

  choose(targets: string[]): void {
    this.subject = { ...this.subject, targets };
    this.hasImportersNames = true;
  }

  /** Earlier answers may be out of date. */
  forget(): void {
    this.edits++;
  }

  async picture(watch: Watch): Promise<Picture> {
    await this.requireFiles();
    const targets = await this.server.ask("targets", { ...this.request, targets: [] }, watch);
    if (!watch.token.isCancellationRequested) this.followRenames(targets);
    const subject = this.subject;
    const overview = await this.overview(watch);
    const { plan, projects, failingProject } = overview;
    const opened = openedIn(overview, subject.opened);
    const through = subject.through === undefined ? null : shownName(subject.through);
    const graph = await this.graph(overview, opened, watch);
    return { subject, through, runRefusal: runRefusal(), targets, plan, projects, failingProject, opened, graph };
  }

  /** The server would go on planning a deleted file for as long as an editor shows it. */
  private async requireFiles(): Promise<void> {
    const { uri, through = uri } = this.subject;
    for (const each of new Set([uri, through])) {
      if (!(await isOnDisk(vscode.Uri.parse(each).fsPath)))
        throw new Error(`${shownName(each)} has been deleted or moved.`);
    }
  }

  private followRenames(now: Targets): void {
    const { known, subject } = this;
    if (known) this.subject = { ...subject, targets: subject.targets.map((name) => nameAfterEdit(name, known, now)) };
    if (this.subject.targets.every((name) => findTarget(now, name))) this.known = now;
  }

  private async overview(watch: Watch): Promise<Overview> {
    const request = { ...this.request, tasks: this.withTasks };
    const key = JSON.stringify([request, this.edits]);
    if (this.kept?.key !== key) this.kept = { key, overview: await this.server.ask("overview", request, watch) };
    return this.kept.overview;
  }

  private async graph({ graph, plan, projects }: Overview, opened: string | null, watch: Watch): Promise<Graph> {
    const node = projects.nodes.find((each) => each.file === opened);
    if (!node) return graphOfProjects(projects);
    if (node.default) return graph;
    // A solution may build a project in another configuration than its own.
    const configuration = node.builds[0]?.configuration;
    const others = Object.entries(this.properties).filter(([name]) => !configuration || !/^configuration$/i.test(name));
    const properties = { ...Object.fromEntries(others), ...(configuration && { Configuration: configuration }) };
    const request = { uri: vscode.Uri.file(node.file).toString(), targets: node.targets, properties };
    return withinPlan(await this.server.ask("graph", request, watch), node.file, plan);
  }
}

/** A solution starts at its projects, and any other file at its own targets. */
function openedIn({ projects: { nodes } }: Overview, wanted: string | null | undefined): string | null {
  const entry = nodes.find((node) => node.default)?.file ?? "";
  if (nodes.length === 1) return entry;
  if (wanted === null || nodes.some((node) => node.file === wanted)) return wanted ?? null;
  return isSolution(entry) ? null : entry;
}
