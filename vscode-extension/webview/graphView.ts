/** The graph: a card for each target that is not folded away, and the arrows between them. */
import type { Graph, GraphEdge, GraphNode, Place } from "../src/shared/protocol";
import { drawArrow } from "./arrows";
import { badge, count, element, span, STATUS_WORDS, svg } from "./dom";
import { fold, type Folded } from "./folding";
import { arrange, bestDirection, type Direction } from "./layout";
import { Viewport } from "./viewport";

/** The most targets that one click unfolds. */
const UNFOLD_AT_ONCE = 40;

function caption(node: GraphNode): string {
  if (node.status && node.status !== "run") return node.reason ?? STATUS_WORDS[node.status];
  return node.description ?? (node.kind === "extension-point" ? "extension point" : "");
}

function tooltip(node: GraphNode): string {
  const verdict = node.status ? `Step ${String(node.step)}: ${STATUS_WORDS[node.status]}` : "Not in this plan";
  return [node.name, node.description, verdict, node.reason, `${node.file}:${node.line}`].filter(Boolean).join("\n");
}

export class GraphView {
  private readonly viewport = new Viewport();
  private readonly note = element("div", { className: "note" });
  readonly root = element("section", { className: "graph" }, this.viewport.root, this.note, this.controls());
  private graph: Graph | undefined;
  private direction: Direction | undefined;
  private readonly pinned = new Set<string>();
  private cards = new Map<string, HTMLElement>();
  private arrows: [GraphEdge, SVGElement][] = [];
  private selected: string | undefined;

  constructor(
    private readonly onReveal: (place: Place, name?: string) => void,
    private readonly onChoose: (name: string) => void,
  ) {}

  /** An edit keeps the zoom, the direction and what is unfolded; a new subject starts afresh. */
  show(graph: Graph, newSubject: boolean): void {
    this.graph = graph;
    if (newSubject) {
      this.pinned.clear();
      this.direction = this.selected = undefined;
      this.viewport.reset();
    }
    this.draw();
    if (newSubject) this.centreOn(graph.request[0]);
  }

  /** Unfolds a target if need be, and brings it to the middle. */
  select(name: string): void {
    this.selected = name;
    if (!this.cards.has(name)) {
      this.pinned.add(name);
      this.draw();
    }
    this.markSelected();
    this.centreOn(name);
  }

  private centreOn(name: string | undefined): void {
    const card = name === undefined ? undefined : this.cards.get(name);
    if (card) this.viewport.bring(card);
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
        this.direction = this.direction === "TB" ? "LR" : "TB";
        this.draw();
        this.centreOn(this.selected ?? this.graph?.request[0]);
      }),
    );
  }

  private draw(): void {
    if (!this.graph) return;
    const graph = this.graph;
    const folded = fold(graph, this.pinned);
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
    const face = element("button", { className: "face", title: tooltip(node) }, badge(node.status, node.step), words);
    face.onclick = (event) => {
      this.selected = node.name;
      this.markSelected();
      if (event.altKey) this.onChoose(node.name);
      else this.onReveal(node, node.name);
    };
    const card = element("div", { className: `card ${node.kind} ${node.status ?? ""}` }, face);
    card.classList.toggle("library", node.library);
    card.onpointerenter = () => this.highlight(node.name);
    card.onpointerleave = () => this.highlight(undefined);
    if (hidden.length > 0) {
      const title = `Show ${count(hidden.length, "more target")} that ${node.name} brings in`;
      const onclick = () => this.unfold(node.name, hidden, card.getBoundingClientRect());
      card.append(element("button", { className: "more", title, ariaLabel: title, onclick }, `+${hidden.length}`));
    }
    return card;
  }

  private unfold(name: string, hidden: string[], where: DOMRect): void {
    for (const each of hidden.slice(0, UNFOLD_AT_ONCE)) this.pinned.add(each);
    this.selected = name;
    this.draw();
    const card = this.cards.get(name);
    if (card) this.viewport.bring(card, where);
  }

  private markSelected(): void {
    for (const [name, card] of this.cards) card.classList.toggle("selected", name === this.selected);
  }

  private highlight(name: string | undefined): void {
    for (const [edge, drawn] of this.arrows) drawn.classList.toggle("lit", edge.from === name || edge.to === name);
  }

  private explain({ nodes, implied }: Folded, total: number): void {
    const facts = [
      total === 0 && "This file has no targets",
      nodes.length < total && `${nodes.length} of ${total} targets drawn`,
      implied > 0 && `${count(implied, "implied arrow")} left out`,
    ];
    this.note.replaceChildren(facts.filter(Boolean).join(" · "));
    const onclick = () => this.graph && this.show(this.graph, true);
    if (this.pinned.size > 0) this.note.append(element("button", { onclick }, "Fold again"));
    this.note.hidden = !this.note.textContent;
  }
}
