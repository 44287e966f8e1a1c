/** The plan as a numbered list, with long stretches of SDK steps folded. */
import type { Graph, Plan, Status, Step } from "../src/shared/protocol";
import { badge, count, element, span, STATUS_WORDS } from "./dom";

/** The page stays quick on a plan of any length; the filter reaches the rest. */
const MOST_ROWS = 1000;
const DEEPEST_INDENT = 6;

interface Numbered extends Step {
  number: number;
  library: boolean;
}

function stretches(steps: Numbered[]): Numbered[][] {
  const result: Numbered[][] = [];
  for (const step of steps) {
    const last = result.at(-1);
    if (step.library && last?.[0]?.library) last.push(step);
    else result.push([step]);
  }
  return result;
}

export class StepList {
  private readonly total = element("strong");
  private readonly summary = element("div", { className: "summary" });
  private readonly filter = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter steps" });
  private readonly list = element("div", { className: "rows" });
  readonly root = element(
    "aside",
    { className: "steps" },
    element("header", {}, this.total, this.filter, this.summary),
    this.list,
  );
  private steps: Numbered[] = [];
  /** Folded stretches that the user has opened, by their first target. */
  private readonly opened = new Set<string>();
  private rows: [string, HTMLElement][] = [];

  constructor(private readonly onPick: (step: Step) => void) {
    this.filter.oninput = () => this.draw();
  }

  show(plan: Plan, graph: Graph): void {
    const own = new Set(graph.nodes.filter((node) => !node.library).map((node) => node.file));
    const library = new Set(graph.nodes.map((node) => node.file).filter((file) => !own.has(file)));
    this.steps = plan.steps.map((step, index) => ({
      ...step,
      number: index + 1,
      library: library.has(step.file) && !graph.request.includes(step.target),
    }));
    const tally = (Object.keys(STATUS_WORDS) as Status[]).flatMap((status) => {
      const number = plan.steps.filter((step) => step.status === status).length;
      return number > 0 ? `${number} ${status === "run" ? "to run" : STATUS_WORDS[status]}` : [];
    });
    this.total.textContent = count(plan.steps.length, "step");
    this.summary.textContent = tally.join(" · ");
    this.draw();
  }

  select(name: string): void {
    for (const [target, row] of this.rows) row.classList.toggle("selected", target === name);
    this.rows.find(([target]) => target === name)?.[1].scrollIntoView({ block: "nearest" });
  }

  private draw(): void {
    const wanted = this.filter.value.trim().toLowerCase();
    const matching = this.steps.filter((step) => step.target.toLowerCase().includes(wanted));
    const listed = matching.slice(0, MOST_ROWS);
    this.rows = [];
    this.list.replaceChildren(
      ...(wanted ? listed.map((step) => this.row(step)) : stretches(listed).map((steps) => this.stretch(steps))),
    );
    if (listed.length < matching.length) {
      this.list.append(element("p", {}, `${count(matching.length - listed.length, "more step")}. Filter to see them.`));
    } else if (listed.length === 0) {
      this.list.append(element("p", {}, wanted ? "No step has that name." : "Nothing would run."));
    }
  }

  private stretch(steps: Numbered[]): Node {
    const [first, last] = [steps[0], steps.at(-1)];
    const rows = steps.map((step) => this.row(step));
    if (!first || !last || steps.length < 3) return element("div", {}, ...rows);
    const title = element(
      "summary",
      {},
      count(steps.length, "SDK step"),
      span("range", `${first.number}–${last.number}`),
    );
    const details = element("details", { open: this.opened.has(first.target) }, title, ...rows);
    details.ontoggle = () => (details.open ? this.opened.add(first.target) : this.opened.delete(first.target));
    return details;
  }

  private row(step: Numbered): HTMLElement {
    const heading = span("heading", span("name", step.target));
    if (step.status !== "run") heading.append(span("verdict", STATUS_WORDS[step.status]));
    const row = element(
      "button",
      { className: `step ${step.status}`, title: `${step.target}\n${step.file}:${step.line}` },
      badge(step.status, step.number),
      span("words", heading, span("caption", step.reason?.replace("; skipped: ", "; ") ?? "")),
    );
    row.classList.toggle("library", step.library);
    row.style.setProperty("--depth", String(Math.min(step.depth, DEEPEST_INDENT)));
    row.onclick = () => {
      this.select(step.target);
      this.onPick(step);
    };
    this.rows.push([step.target, row]);
    return row;
  }
}
