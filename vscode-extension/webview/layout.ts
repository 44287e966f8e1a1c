/** Places cards so that time runs one way: every arrow points to what starts later. */
import { Graph, layout, type EdgeLabel, type GraphLabel, type NodeLabel, type Point } from "@dagrejs/dagre";
import type { GraphEdge } from "../src/shared/protocol";

export type Direction = "TB" | "LR";

export interface Size {
  width: number;
  height: number;
}

export interface Arrow {
  edge: GraphEdge;
  /** Straight through each rank of cards, in pairs; the arrow bends only in the gaps between them. */
  points: Point[];
}

export interface Layout extends Size {
  direction: Direction;
  /** Top left corners, by target name. */
  corners: Map<string, Point>;
  arrows: Arrow[];
}

type Box = Point & Size;

const MARGIN = 28;
const LOOSE_GAP = 14;
const AXES = {
  TB: { along: "y", across: "x", length: "height", breadth: "width", nodesep: 18, ranksep: 42 },
  LR: { along: "x", across: "y", length: "width", breadth: "height", nodesep: 10, ranksep: 68 },
} as const;

function inTimeOrder({ from, to, kind }: GraphEdge): [string, string] {
  return kind === "depends" || kind === "extends" || kind === "before" ? [to, from] : [from, to];
}

/** `bends` are the library's: one in each gap and one in each rank on the way. `ranks` gives each rank's thickness. */
function route(start: Box, bends: Point[], end: Box, ranks: Map<number, number>, direction: Direction): Point[] {
  const { along, across, length, breadth } = AXES[direction];
  const forward = Math.sign(end[along] - start[along]);
  const moved = (point: Point, distance: number): Point => ({ ...point, [along]: point[along] + forward * distance });
  const half = (point: Point) => (ranks.get(point[along]) ?? 0) / 2;
  // Arrows fan out along a card's side, toward where they go; those that run back keep apart from the others.
  const port = (card: Box, toward: Point): Point => {
    const reach = card[breadth] * 0.36;
    const pull = (toward[across] - card[across]) / (reach * 5);
    const aside = reach * (forward < 0 ? Math.sign(pull) || 1 : Math.tanh(pull));
    return { x: card.x, y: card.y, [across]: card[across] + aside };
  };
  const passes = bends.filter((_, index) => index % 2 === 1);
  const [near, far] = forward < 0 ? [bends[0], bends.at(-1)] : [passes[0], passes.at(-1)];
  const [first, last] = [port(start, near ?? end), port(end, far ?? start)];
  return [
    moved(first, start[length] / 2),
    moved(first, half(start)),
    ...passes.flatMap((point) => [moved(point, -half(point)), moved(point, half(point))]),
    moved(last, -half(end)),
    moved(last, -end[length] / 2),
  ];
}

/** Sorts each rank by the number in its cards' ids. An arrow that passes through goes where its end would. */
function orderByNumber(graph: Graph<GraphLabel, NodeLabel, EdgeLabel>): void {
  const number = (id: string) => Number((graph.node(id).edgeObj?.w ?? id).slice(1));
  const filled = new Map<number | undefined, number>();
  for (const id of graph.nodes().sort((one, other) => number(one) - number(other))) {
    const node = graph.node(id);
    node.order = filled.get(node.rank) ?? 0;
    filled.set(node.rank, node.order + 1);
  }
}

function layered(sizes: [string, Size][], edges: GraphEdge[], direction: Direction, keepOrder: boolean): Layout {
  const { along, length, nodesep, ranksep } = AXES[direction];
  const graph = new Graph<GraphLabel, NodeLabel, EdgeLabel>({ multigraph: true });
  graph.setGraph({ rankdir: direction, nodesep, ranksep, edgesep: 12, marginx: MARGIN, marginy: MARGIN });

  // The library keeps ids as object keys, where a target named "constructor" would do harm.
  const ids = new Map(sizes.map(([name], index) => [name, `n${index}`]));
  const id = (name: string) => ids.get(name) ?? "";
  for (const [name, size] of sizes) graph.setNode(id(name), { ...size });
  const links = edges.map((edge, index) => {
    const [earlier, later] = inTimeOrder(edge);
    return { edge, key: { v: id(earlier), w: id(later), name: `e${index}` } };
  });
  for (const { key } of links) graph.setEdge(key, {});
  layout(graph, { useDynamic: false, customOrder: keepOrder ? orderByNumber : undefined });

  const box = (node: string): Box => ({ x: 0, y: 0, ...graph.node(node) });
  const ranks = new Map<number, number>();
  const corners = new Map<string, Point>();
  for (const [name] of sizes) {
    const card = box(id(name));
    ranks.set(card[along], Math.max(ranks.get(card[along]) ?? 0, card[length]));
    corners.set(name, { x: card.x - card.width / 2, y: card.y - card.height / 2 });
  }
  const arrows = links.map(({ edge, key }) => {
    const bends = graph.edge(key).points?.slice(1, -1) ?? [];
    return { edge, points: route(box(key.v), bends, box(key.w), ranks, direction) };
  });
  return { direction, width: graph.graph().width ?? 0, height: graph.graph().height ?? 0, corners, arrows };
}

function crossings({ arrows, direction }: Layout): number {
  const { along, across } = AXES[direction];
  const gaps = arrows.flatMap(({ points }) =>
    points.flatMap((from, index) => {
      const to = points[index + 1];
      return index % 2 === 1 && to ? { gap: from[along], from: from[across], to: to[across] } : [];
    }),
  );
  const crossed = (one: (typeof gaps)[number]) =>
    gaps.filter((other) => other.gap === one.gap && other.from < one.from && other.to > one.to).length;
  return gaps.reduce((sum, one) => sum + crossed(one), 0);
}

/** Sets targets that have no arrows in rows below the rest; in one rank they would make the picture very wide. */
function placeLoose(result: Layout, loose: [string, Size][], width: number): void {
  let [x, y] = [MARGIN, Math.max(result.height, MARGIN)];
  for (const [name, size] of loose) {
    if (x > MARGIN && x + size.width + MARGIN > width) [x, y] = [MARGIN, result.height - MARGIN + LOOSE_GAP];
    result.corners.set(name, { x, y });
    result.width = Math.max(result.width, x + size.width + MARGIN);
    result.height = Math.max(result.height, y + size.height + MARGIN);
    x += size.width + LOOSE_GAP;
  }
}

/** Neighbours keep the order of `sizes`, unless another order has fewer crossings. */
export function arrange(sizes: Map<string, Size>, edges: GraphEdge[], direction: Direction, room: Size): Layout {
  const links = edges.filter((edge) => edge.from !== edge.to);
  const joined = new Set(links.flatMap((edge) => [edge.from, edge.to]));
  const ranked = [...sizes].filter(([name]) => joined.has(name));
  const loose = [...sizes].filter(([name]) => !joined.has(name));

  let result: Layout = { direction, width: 0, height: 0, corners: new Map(), arrows: [] };
  if (links.length > 0) result = layered(ranked, links, direction, true);
  if (crossings(result) > 0) {
    const untangled = layered(ranked, links, direction, false);
    if (crossings(untangled) < crossings(result)) result = untangled;
  }
  placeLoose(result, loose, Math.max(result.width, room.width));

  for (const edge of edges.filter((each) => each.from === each.to)) {
    const [corner, size] = [result.corners.get(edge.from), sizes.get(edge.from)];
    if (corner && size) result.arrows.push({ edge, points: [{ x: corner.x + size.width, y: corner.y }] });
  }
  return result;
}

/** Down, unless across can be drawn clearly larger. */
export function bestDirection(sizes: Map<string, Size>, edges: GraphEdge[], room: Size): Direction {
  const scale = (direction: Direction) => {
    const { width, height } = arrange(sizes, edges, direction, room);
    return Math.min(1, room.width / width, room.height / height);
  };
  return scale("LR") > scale("TB") * 1.1 ? "LR" : "TB";
}
