/** The graph: a card for each target that is not folded away, and the arrows between them. */
import type { Graph, GraphEdge, GraphNode, Place } from "../src/shared/protocol";
import { drawArrow } from "./arrows";
import { badge, count, element, span, STATUS_WORDS, svg } from "./dom";
import { BUDGET, fold, type Folded } from "./folding";
import { arrange, bestDirection, type Direction } from "./layout";
import { legend } from "./legend";
import { READABLE, Viewport } from "./viewport";

/** The most targets that one click unfolds. */
const UNFOLD_AT_ONCE = 40;
/** With more cards than this, those that matter least lose their captions. */
const CROWD = 18;
/** Up to this many cards keep their captions, however small the room. */
const FEW = 12;
/** A graph that is too large to be read whole is tried without descriptions, then with fewer and fewer cards. */
const BUDGETS = [BUDGET, 30, 22, 16, 12, 8];

function caption(node: GraphNode): string {
  // A reason begins with what brings the target in, which the arrows already show.
  if (node.status && node.status !== "run" && node.kind !== "project")
    return (node.reason ?? "").replace(/^.*?; (?:skipped: )?/, "");
  return node.description || (node.kind === "extension-point" ? "extension point" : "");
}

function noun(node: GraphNode | undefined): string {
  return node?.kind === "project" ? "project" : "target";
}

function tooltip(node: GraphNode): string {
  const verdict = node.status ? `Step ${String(node.step)}: ${STATUS_WORDS[node.status]}` : "Not in this plan";
  return [node.name, node.description, verdict, node.reason, `${node.file}:${node.line}`].filter(Boolean).join("\n");
}

export class GraphView {
  private readonly viewport = new Viewport(() => this.refit());
  private readonly note = element("div", { className: "note" });
  readonly root = element("section", { className: "graph" }, this.viewport.root, this.note, this.controls());
  readonly footer = element("footer", { className: "legend" });
  private graph: Graph | undefined;
  private direction: Direction | undefined;
  private readonly pinned = new Map<string, string | undefined>();
  private budget = BUDGET;
  private isCompact = false;
  private turnedByHand = false;
  private cards = new Map<string, HTMLElement>();
  private arrows: [GraphEdge, SVGElement][] = [];
  private selected: string | undefined;

  constructor(
    private readonly onPick: (node: GraphNode, withAlt: boolean) => void,
    private readonly onReveal: (place: Place) => void,
  ) {}

  /** An edit keeps the zoom, the direction and what is unfolded; a new subject starts afresh. */
  show(graph: Graph, newSubject: boolean): void {
    this.graph = graph;
    if (newSubject) {
      this.pinned.clear();
      this.direction = this.selected = undefined;
      this.turnedByHand = false;
      this.viewport.reset();
    }
    if (newSubject) this.refit();
    else this.draw();
  }

  /** Draws as much as can be read in the room that there is, unless the user has arranged the picture. */
  private refit(): void {
    const isArranged = this.pinned.size > 0 || this.turnedByHand || this.viewport.zoomedByHand;
    if (!this.graph) return;
    if (isArranged || this.viewport.room.width <= 0) {
      this.draw();
      return;
    }
    // Each project matters, and a small file is better scrolled than folded.
    const keepsAll = this.graph.nodes.length <= (this.graph.nodes[0]?.kind === "project" ? BUDGET : CROWD);
    for (const [index, budget] of [BUDGET, ...BUDGETS].entries()) {
      if (index > 1 && (budget >= this.cards.size || keepsAll)) continue;
      [this.budget, this.isCompact, this.direction] = [
        budget,
        index > 0 && (index > 1 || this.cards.size > FEW),
        undefined,
      ];
      this.draw();
      if (this.viewport.fittingScale() >= READABLE) break;
    }
    this.centreOn(this.graph.request[0]);
  }

  /** Unfolds a target if need be, and brings it to the middle. */
  select(name: string): void {
    this.selected = name;
    if (!this.cards.has(name) && this.graph?.nodes.some((node) => node.name === name)) {
      this.pinned.set(name, undefined);
      this.draw();
    }
    this.markSelected();
    this.centreOn(name);
  }

  private centreOn(name: string | undefined): void {
    const card = name === undefined ? undefined : this.cards.get(name);
    if (card) this.viewport.centreOn(card);
  }

  private controls(): HTMLElement {
    const button = (text: string, title: string, onclick: () => void) =>
      element("button", { title, ariaLabel: title, onclick }, text);
    return element(
      "div",
      { className: "controls" },
      button("−", "Zoom out", () => this.viewport.zoom(1 / 1.25)),
      button("+", "Zoom in", () => this.viewport.zoom(1.25)),
      button("Fit", "Fit the whole graph", () => this.viewport.fit()),
      button("Turn", "Lay out across or down", () => {
        this.turnedByHand = true;
        this.direction = this.direction === "TB" ? "LR" : "TB";
        this.draw();
        this.centreOn(this.selected ?? this.graph?.request[0]);
      }),
    );
  }

  private draw(): void {
    if (!this.graph) return;
    const graph = this.graph;
    const folded = fold(graph, this.pinned, this.budget);
    const inCycle = new Set(graph.edges.filter((edge) => edge.cycle).map((edge) => edge.to));
    const inOrder = folded.nodes.toSorted((one, other) => (one.step ?? 1e9) - (other.step ?? 1e9));
    this.cards = new Map(
      inOrder.map((node) => {
        const card = this.card(node, folded.hidden.get(node.name) ?? []);
        card.classList.toggle("requested", graph.request.includes(node.name));
        card.classList.toggle("cycle", inCycle.has(node.name));
        // A build that cannot start has no steps, and then there is no plan for a target to be outside of.
        card.classList.toggle("unplanned", node.status === null && graph.error === null);
        return [node.name, card];
      }),
    );
    this.footer.replaceChildren(...legend({ ...graph, nodes: folded.nodes, edges: folded.edges }));
    this.viewport.canvas.classList.toggle("crowded", folded.nodes.length > CROWD);
    this.viewport.canvas.classList.toggle("compact", this.isCompact);
    this.viewport.canvas.replaceChildren(...this.cards.values());
    this.place(folded);
    this.markSelected();
    this.explain(folded, graph.nodes.length);
  }

  private place({ edges }: Folded): void {
    const sizes = new Map(
      [...this.cards].map(([name, card]) => [name, { width: card.offsetWidth, height: card.offsetHeight }]),
    );
    const direction = (this.direction ??= bestDirection(sizes, edges, this.viewport.room));
    const layout = arrange(sizes, edges, direction, this.viewport.room);
    for (const [name, { x, y }] of layout.corners) {
      this.cards.get(name)?.style.setProperty("translate", `${Math.round(x)}px ${Math.round(y)}px`);
    }
    const planned = ({ from, to }: GraphEdge) =>
      [from, to].every((name) => !this.cards.get(name)?.classList.contains("unplanned"));
    this.arrows = layout.arrows.map((arrow) => {
      const drawn = drawArrow(arrow, direction, planned);
      drawn.onclick = () => this.onReveal(arrow.edge);
      return [arrow.edge, drawn];
    });
    const { width, height } = layout;
    this.viewport.canvas.prepend(svg("svg", { width, height }, ...this.arrows.map(([, drawn]) => drawn)));
    this.viewport.resize(layout);
  }

  private card(node: GraphNode, hidden: string[]): HTMLElement {
    const words = span("words", span("name", node.name));
    if (caption(node)) words.append(span("caption", caption(node)));
    // A project begins before those that it waits for, so its first step would contradict the arrows.
    const number = node.kind === "project" ? null : node.step;
    const face = element("button", { className: "face", title: tooltip(node) }, badge(node.status, number), words);
    face.onclick = (event) => {
      this.selected = node.name;
      this.markSelected();
      this.onPick(node, event.altKey);
    };
    const card = element("div", { className: `card ${node.kind} ${node.status ?? ""}` }, face);
    card.classList.toggle("library", node.library);
    card.onpointerenter = () => this.highlight(node.name);
    card.onpointerleave = () => this.highlight(undefined);
    if (hidden.length > 0) {
      const title = `Show ${count(hidden.length, `more ${noun(node)}`)} that ${node.name} brings in`;
      const onclick = () => this.unfold(hidden, node.name);
      card.append(element("button", { className: "more", title, ariaLabel: title, onclick }, `+${hidden.length}`));
    }
    return card;
  }

  private unfold(hidden: string[], opener?: string): void {
    for (const name of hidden.slice(0, UNFOLD_AT_ONCE)) this.pinned.set(name, opener);
    this.selected = opener;
    if (!this.turnedByHand) this.direction = undefined;
    this.draw();
    this.centreOn(opener ?? this.graph?.request[0]);
  }

  private markSelected(): void {
    for (const [name, card] of this.cards) card.classList.toggle("selected", name === this.selected);
  }

  private highlight(name: string | undefined): void {
    for (const [edge, drawn] of this.arrows) drawn.classList.toggle("lit", edge.from === name || edge.to === name);
  }

  private explain({ nodes, ownHidden, arrowsLeftOut }: Folded, total: number): void {
    const facts = [
      total === 0 && "This file has no targets",
      nodes.length < total && `${nodes.length} of ${total} ${noun(nodes[0])}s drawn`,
      arrowsLeftOut > 0 && `${count(arrowsLeftOut, "arrow")} left out`,
    ];
    this.note.replaceChildren(facts.filter(Boolean).join(" · "));
    const offer = (words: string, onclick: () => unknown) => this.note.append(element("button", { onclick }, words));
    if (ownHidden.length > 0) offer("Show more", () => this.unfold(ownHidden));
    if (this.pinned.size > 0) offer("Fold again", () => this.graph && this.show(this.graph, true));
    this.note.hidden = !this.note.textContent;
  }
}
