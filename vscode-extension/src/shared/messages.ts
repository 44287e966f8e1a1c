/** What the extension and the panel's page say to each other. */
import type { Graph, Place, Plan, Targets } from "./protocol";

export interface Picture {
  file: string;
  /** Empty for the whole file with the steps of its default build. */
  chosen: string[];
  /** For a fragment, the name of the project that it is read through. */
  through: string | null;
  /** Why running is off, if it is. */
  runRefusal: string | null;
  targets: Targets;
  graph: Graph;
  plan: Plan;
}

export type ToPage = { type: "show"; picture: Picture } | { type: "failure"; message: string };

export type FromPage =
  | { type: "ready" }
  | { type: "choose"; targets: string[] }
  | { type: "chooseImporter" }
  | { type: "properties"; text: string }
  | { type: "reveal"; place: Place }
  | { type: "run" };
