/** Chooses the part of a graph that is worth drawing. An SDK project has 500 targets, and its author wrote five. */
import type { Graph, GraphEdge, GraphNode } from "../src/shared/protocol";

/** The most targets that are drawn unasked. */
export const BUDGET = 40;
/** The most that are drawn to show how one target is reached. */
const LONGEST_TRAIL = 12;
/** With more targets of its own than this, a file is drawn without those that the request does not reach. */
const SMALL_FILE = 24;
/** With more arrows than this, those that say least are left out. */
const MANY_EDGES = 24;

export interface Folded {
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** For each drawn target, those that it brings in and that are not drawn. */
  hidden: Map<string, string[]>;
  /** The user's own targets that are not drawn. */
  ownHidden: string[];
  arrowsLeftOut: number;
}

function outgoing(edges: GraphEdge[]): Map<string, GraphEdge[]> {
  const result = new Map<string, GraphEdge[]>();
  for (const edge of edges) {
    const known = result.get(edge.from);
    if (known) known.push(edge);
    else result.set(edge.from, [edge]);
  }
  return result;
}

interface Trails {
  /** From each target to the one that brings it in, nearest to the request first. */
  parents: Map<string, string | undefined>;
  reached: Set<string>;
}

/** The shortest way from the request to each target, through targets that run if there is such a way. */
function trails(graph: Graph, out: Map<string, GraphEdge[]>): Trails {
  const running = new Set(graph.nodes.filter((node) => node.status && node.status !== "skip").map((node) => node.name));
  const parents = new Map<string, string | undefined>();
  const walk = (names: string[], passable: (name: string) => boolean) => {
    const queue = [...names];
    for (const name of names) if (!parents.has(name)) parents.set(name, undefined);
    for (const name of queue) {
      for (const { to } of passable(name) ? (out.get(name) ?? []) : []) {
        if (parents.has(to)) continue;
        parents.set(to, name);
        queue.push(to);
      }
    }
  };
  walk(graph.request, (name) => running.has(name));
  walk([...parents.keys()], () => true);
  const reached = new Set(parents.keys());

  // Outside the build, a hook is shown with its anchor, and the user's other targets stand alone.
  const own = new Set(graph.nodes.filter((node) => !node.library).map((node) => node.name));
  for (const { from, to, kind } of graph.edges) {
    if (own.has(to) && !own.has(from) && kind !== "depends" && !parents.has(to)) parents.set(to, from);
  }
  for (const name of own) if (!parents.has(name)) parents.set(name, undefined);
  return { parents, reached };
}

function withoutImplied(edges: GraphEdge[]): GraphEdge[] {
  const plain = (edge: GraphEdge) => edge.kind === "depends" && !edge.cycle;
  const out = outgoing(edges.filter(plain));
  const distant = new Map<string, Set<string>>();
  for (const [name, direct] of out) {
    const reached = new Set(direct.flatMap(({ to }) => (out.get(to) ?? []).map((edge) => edge.to)));
    for (const each of reached) for (const { to } of out.get(each) ?? []) reached.add(to);
    distant.set(name, reached);
  }
  return edges.filter((edge) => !(plain(edge) && distant.get(edge.from)?.has(edge.to)));
}

/** `pinned` are the targets that the user has asked to see, each with the card that it was unfolded from, if any. */
export function fold(graph: Graph, pinned: Map<string, string | undefined>, budget = BUDGET): Folded {
  const byName = new Map(graph.nodes.map((node) => [node.name, node]));
  const edges = graph.edges.filter((edge) => byName.has(edge.from) && byName.has(edge.to));
  const out = outgoing(edges);
  const { parents, reached } = trails({ ...graph, edges }, out);
  for (const [name, opener] of pinned) if (opener !== undefined) parents.set(name, opener);
  const isLibrary = (name: string) => byName.get(name)?.library !== false;
  const own = [...parents.keys()].filter((name) => !isLibrary(name));
  const inBuild = own.filter((name) => reached.has(name) || byName.get(name)?.status);

  const shown = new Set<string>();
  const show = (target: string) => {
    let name: string | undefined = target;
    for (let length = 0; length < LONGEST_TRAIL && name !== undefined && !shown.has(name); length++) {
      if (byName.has(name)) shown.add(name);
      name = parents.get(name);
    }
  };
  const wanted = [
    ...graph.request,
    ...edges.filter((edge) => edge.cycle).map((edge) => edge.to),
    ...(own.length > SMALL_FILE && graph.request.length > 0 ? inBuild : own),
    ...graph.request.flatMap((name) => out.get(name) ?? []).flatMap((edge) => (isMinor(byName, edge) ? [] : edge.to)),
  ];
  for (const name of wanted) if (shown.size < budget) show(name);
  for (const name of pinned.keys()) show(name);

  const hidden = new Map<string, string[]>();
  for (const name of shown) {
    hidden.set(name, [...new Set((out.get(name) ?? []).map((edge) => edge.to).filter((to) => !shown.has(to)))]);
  }
  const between = edges.filter((edge) => shown.has(edge.from) && shown.has(edge.to));
  const distinct = [
    ...new Map(between.map((edge) => [JSON.stringify([edge.from, edge.to, edge.kind]), edge])).values(),
  ];
  // An SDK's targets are so entwined that only a tree of them can be read.
  const isTelling = ({ from, to, cycle }: GraphEdge) =>
    cycle || !isLibrary(from) || !isLibrary(to) || parents.get(to) === from;
  const drawn = distinct.length > MANY_EDGES ? withoutImplied(distinct.filter(isTelling)) : distinct;
  const nodes = graph.nodes.filter((node) => shown.has(node.name));
  const ownHidden = own.filter((name) => !shown.has(name));
  return { nodes, edges: drawn, hidden, ownHidden, arrowsLeftOut: distinct.length - drawn.length };
}

/** An SDK's own hooks and private helpers say little about the shape of a build. */
function isMinor(byName: Map<string, GraphNode>, edge: GraphEdge): boolean {
  return edge.kind !== "depends" || byName.get(edge.to)?.internal === true;
}
