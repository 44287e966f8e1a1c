/** The server's commands and their answers. Paths are absolute; lines and columns count from 1. */

export type Dialect = "ant" | "nant" | "msbuild";
export type Status = "run" | "skip" | "up-to-date" | "maybe";
export type EdgeKind = "depends" | "extends" | "before" | "after" | "calls" | "on-error";
export type Properties = Record<string, string>;

export interface BuildRequest {
  uri: string;
  /** The project that a fragment is read through. */
  through?: string;
  targets?: string[];
  properties?: Properties;
}

export interface Place {
  file: string;
  line: number;
  column?: number;
}

interface Declaration extends Place {
  name: string;
  kind: "target" | "extension-point";
  description: string | null;
  internal: boolean;
  /** From an SDK or a package. */
  library: boolean;
}

export interface Target extends Declaration {
  /** Ant's second, prefixed name for an imported target. */
  alias: boolean;
  runnable: boolean;
  dependencies: string[];
}

export interface Targets {
  dialect: Dialect;
  default: string[];
  complete: boolean;
  targets: Target[];
}

export interface PlanError {
  code: string;
  message: string;
  file: string | null;
  line: number | null;
}

export interface Step extends Place {
  target: string;
  status: Status;
  reason: string | null;
  depth: number;
}

export interface Plan {
  steps: Step[];
  error: PlanError | null;
}

export interface GraphNode extends Declaration {
  default: boolean;
  step: number | null;
  status: Status | null;
  reason: string | null;
}

/** `from` brings `to` into the build. */
export interface GraphEdge extends Place {
  from: string;
  to: string;
  kind: EdgeKind;
  cycle: boolean;
}

export interface Graph {
  dialect: Dialect;
  request: string[];
  nodes: GraphNode[];
  edges: GraphEdge[];
  error: PlanError | null;
}

export interface CommandLine {
  dialect: Dialect;
  program: string;
  arguments: string[];
  folder: string;
  environment: Record<string, string>;
}

export interface BuildFile {
  uri: string;
  dialect: Dialect;
  entry: boolean;
  /** Of a solution, the URIs of its projects. */
  projects?: string[];
  /** The server crashed while it read this file. */
  error?: string;
}

export interface Answers {
  files: BuildFile[];
  targets: Targets;
  /** URIs, nearest first; none for an entry. For a fragment it waits until the workspace has been scanned. */
  importers: string[];
  plan: Plan;
  graph: Graph;
  commandLine: CommandLine;
}

export const TOOL_NAMES: Record<Dialect, string> = { ant: "Ant", nant: "NAnt", msbuild: "MSBuild" };
