/** Draws the edges of a laid-out graph. */
import type { Point } from "@dagrejs/dagre";
import { curveBumpX, curveBumpY, line } from "d3-shape";
import type { EdgeKind, GraphEdge } from "../src/shared/protocol";
import { svg } from "./dom";
import type { Arrow, Direction } from "./layout";

const SENTENCES: Record<EdgeKind, (from: string, to: string) => string> = {
  depends: (from, to) => `${from} depends on ${to}`,
  extends: (from, to) => `${to} extends ${from}`,
  before: (from, to) => `${to} hooks in before ${from}`,
  after: (from, to) => `${to} hooks in after ${from}`,
  calls: (from, to) => `${from} calls ${to}`,
  "on-error": (from, to) => `${to} runs if ${from} fails`,
};
const HEAD_LENGTH = 7;

interface Shapes {
  shaft: string;
  head: string;
  /** Where a label goes. */
  middle: Point;
}

function headAt({ x, y }: Point, dx: number, dy: number): string {
  const [baseX, baseY] = [x - dx * HEAD_LENGTH, y - dy * HEAD_LENGTH];
  return `M${x},${y}L${baseX + dy * 4},${baseY + dx * 4}L${baseX - dy * 4},${baseY - dx * 4}Z`;
}

/** Round a card's top right corner. */
function loop({ x, y }: Point): Shapes {
  const shaft = `M${x},${y + 14}A15,15 0 1 0 ${x - 14},${y - HEAD_LENGTH}`;
  return { shaft, head: headAt({ x: x - 14, y }, 0, 1), middle: { x: x + 8, y: y - 18 } };
}

function shapes({ edge, points }: Arrow, direction: Direction): Shapes {
  const at = (index: number) => points.at(index) ?? { x: 0, y: 0 };
  const tip = at(-1);
  if (points.length === 1) return loop(tip);
  const [dx, dy] = direction === "TB" ? [0, Math.sign(tip.y - at(0).y)] : [Math.sign(tip.x - at(0).x), 0];
  const shortened = points.map(({ x, y }, index): [number, number] => {
    const back = index >= points.length - 2 ? HEAD_LENGTH : 0;
    return [x - dx * back, y - dy * back];
  });
  // The label says what a target does, so it goes in the gap next to that target.
  const [one, other] = edge.kind === "before" || edge.kind === "extends" ? [at(1), at(2)] : [at(-3), at(-2)];
  return {
    shaft: line().curve(direction === "TB" ? curveBumpY : curveBumpX)(shortened) ?? "",
    head: headAt(tip, dx, dy),
    middle: { x: (one.x + other.x - dx * HEAD_LENGTH) / 2, y: (one.y + other.y - dy * HEAD_LENGTH) / 2 },
  };
}

export function drawArrow(arrow: Arrow, direction: Direction, planned: (edge: GraphEdge) => boolean): SVGElement {
  const { edge } = arrow;
  const { shaft, head, middle } = shapes(arrow, direction);
  const sentence = SENTENCES[edge.kind](edge.from, edge.to) + (edge.cycle ? ", which is part of a cycle" : "");
  const drawn = svg(
    "g",
    { class: `arrow ${edge.kind}` },
    svg("title", {}, new Text(sentence)),
    svg("path", { class: "grip", d: shaft }),
    svg("path", { class: "shaft", d: shaft }),
    svg("path", { class: "head", d: head }),
  );
  drawn.classList.toggle("cycle", edge.cycle);
  drawn.classList.toggle("unplanned", !edge.cycle && !planned(edge));
  if (edge.kind !== "depends") drawn.append(svg("text", { ...middle }, new Text(edge.kind.replace("-", " "))));
  return drawn;
}
