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

export interface Question extends BuildRequest {
  /** A property's, or `@(Name)`. */
  name?: string;
  at?: { uri: string; line: number };
}

export interface Place {
  file: string;
  line: number;
  column?: number;
}

interface Declaration extends Place {
  name: string;
  kind: "target" | "extension-point" | "project";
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

export interface TaskElement {
  name: string;
  depth: number;
  /** Null where `unknown` has the text. */
  parameters: Record<string, string | null>;
  unknown: Record<string, { text: string; reason: string }>;
}

export interface Task extends TaskElement, Place {
  status: Status;
  reason: string | null;
  nested: TaskElement[];
}

interface Variant {
  framework: string | null;
  configuration: string | null;
}

export interface Step extends Variant, Place {
  target: string;
  status: Status;
  reason: string | null;
  depth: number;
  project: string;
  library: boolean;
  /** Only if they were asked for. */
  tasks?: Task[];
}

export interface Plan {
  steps: Step[];
  /** Why the later steps have no tasks. */
  cutShort?: string | null;
  note?: string;
  /** One for each given property that nothing reads. */
  warnings?: string[];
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

export interface ProjectNode {
  kind: "project";
  file: string;
  /** It is the entry. */
  default: boolean;
  builds: Variant[];
  /** Those that it is asked for. */
  targets: string[];
  steps: number;
  step: number | null;
  status: Status | null;
}

export interface Projects extends Omit<Graph, "nodes" | "edges"> {
  nodes: ProjectNode[];
  /** Between paths. */
  edges: Omit<GraphEdge, "kind">[];
}

export interface Overview {
  plan: Plan;
  graph: Graph;
  projects: Projects;
  /** The one in which the plan's error happens. The error's own place may be in an SDK. */
  failingProject: string | null;
}

/** A property that may be passed. */
export interface Input {
  name: string;
  default: string | null;
  /** Those whose running depends on it. */
  targets: string[];
  /** A target sets it, so it is seldom passed. */
  computed: boolean;
}

export interface Value {
  value: string | null;
  /** What a null value depends on. With neither, it is not set. */
  unknown: string | null;
}

export interface Assignment extends Value, Place {
  effect: "set" | "ignored" | "skipped" | "add" | "remove" | "update";
  reason: string | null;
  target: string | null;
  imports: Place[];
  library: boolean;
  won?: boolean;
  identities?: (string | null)[];
}

export interface Item {
  identity: string | null;
  unknown: string | null;
  metadata: Record<string, string | null>;
  file: string | null;
  line: number | null;
}

export interface Explanation extends Value {
  name: string;
  kind: "property" | "item";
  origin: string | null;
  at: Place | null;
  history: Assignment[];
  later: Assignment[];
  elsewhere: (Place & { reason: string })[];
  items: Item[];
  suggestion: string | null;
  cutShort: string | null;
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
  graph: Graph;
  overview: Overview;
  explain: Explanation;
  /** What `explain` answers when it is given no name. */
  inputs: { inputs: Input[] };
  commandLine: CommandLine;
  checkWorkspace: { files: number; errors: number; warnings: number };
}

export const TOOL_NAMES: Record<Dialect, string> = { ant: "Ant", nant: "NAnt", msbuild: "MSBuild" };
