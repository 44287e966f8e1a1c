/** What the extension and the panel's page say to each other. */
import type { Explanation, Graph, Input, Place, Plan, Projects, Targets } from "./protocol";

/** What the panel is about. It outlives a reload of the window; the properties do not, since one may be a password. */
export interface Subject {
  uri: string;
  /** For a fragment, the project that it is read through. */
  through?: string;
  /** Empty for the whole file with the steps of its default build. */
  targets: string[];
  /** The path of the project whose targets are drawn, or null for the graph of projects. Absent, the file decides. */
  opened?: string | null;
}

export interface Picture {
  subject: Subject;
  /** For a fragment, the name of the project that it is read through. */
  through: string | null;
  /** Why running is off, if it is. */
  runRefusal: string | null;
  targets: Targets;
  plan: Plan;
  projects: Projects;
  failingProject: string | null;
  /** The path of the project that `graph` is of, or null if it is the graph of projects. */
  opened: string | null;
  graph: Graph;
}

export type ToPage =
  | { type: "show"; picture: Picture }
  | { type: "failure"; message: string }
  | { type: "progress"; message: string }
  | { type: "cancelled" }
  | { type: "inputs"; inputs: Input[] };

export type FromPage =
  | { type: "ready" }
  | { type: "choose"; targets: string[] }
  | { type: "chooseImporter" }
  | { type: "open"; project: string | null }
  | { type: "properties"; text: string }
  | { type: "wantInputs" }
  | { type: "wantTasks" }
  | { type: "cancel" }
  | { type: "resume" }
  | { type: "reveal"; place: Place }
  | { type: "run" };

/** An explanation, or why there is none. */
export type ToExplanation = { explanation: Explanation; subtitle: string } | { failure: string };

export type FromExplanation = { type: "ready" } | { type: "reveal"; place: Place } | { type: "explain"; name: string };
