import type { EdgeKind, Graph, Status } from "../src/shared/protocol";
import { badge, span, STATUS_WORDS, svg } from "./dom";

const KINDS: Record<EdgeKind, string> = {
  depends: "dependency",
  extends: "extension",
  before: "hook",
  after: "hook",
  calls: "call",
  "on-error": "error handler",
};

function sample(className: string, words: string): HTMLElement {
  const shaft = svg("path", { class: "shaft", d: "M0,5H20" });
  const head = svg("path", { class: "head", d: "M26,5L19,1V9Z" });
  return span(
    "key",
    svg("svg", { width: 26, height: 10 }, svg("g", { class: `arrow ${className}` }, shaft, head)),
    words,
  );
}

/** Explains only the marks that this graph has. */
export function legend({ nodes, edges, error }: Graph): HTMLElement[] {
  const statuses = (Object.keys(STATUS_WORDS) as Status[]).filter((each) => nodes.some((node) => node.status === each));
  const kinds = (Object.keys(KINDS) as EdgeKind[]).filter((each) => edges.some((edge) => edge.kind === each));
  return [
    ...statuses.map((status) => span("key", badge(status, null), STATUS_WORDS[status])),
    ...(!error && nodes.some((node) => !node.status) ? [span("key", badge(null, null), "not in this plan")] : []),
    ...[...new Map(kinds.map((kind) => [KINDS[kind], kind]))].map(([words, kind]) => sample(kind, words)),
    ...(edges.some((edge) => edge.cycle) ? [sample("cycle", "cycle")] : []),
    span("key hint", "Arrows point to what starts later"),
  ];
}
