/** The plan as a numbered list, with long stretches of SDK steps folded. A step unfolds into its tasks. */
import type { Picture } from "../src/shared/messages";
import { projectNames } from "../src/shared/projects";
import type { Place, Status, Step } from "../src/shared/protocol";
import { isSolution } from "../src/shared/solutions";
import { badge, count, element, span, STATUS_WORDS } from "./dom";
import { stretches } from "./stretches";
import { taskRows } from "./taskList";

/** The page stays quick on a plan of any length; the filter reaches the rest. */
const MOST_ROWS = 1000;
const DEEPEST_INDENT = 6;

interface Numbered extends Step {
  number: number;
  /** Its project and framework, where the plan has several. */
  where: string;
  /** Stays the same when an edit moves the step. */
  key: string;
}

export interface StepActions {
  pick: (step: Step) => void;
  reveal: (place: Place) => void;
  wantTasks: () => void;
}

function numbered({ plan, projects, graph, opened }: Picture): Numbered[] {
  const names = projectNames(projects);
  const entry = projects.nodes.find((node) => node.default)?.file;
  const varies = (key: "framework" | "configuration") =>
    new Set(plan.steps.flatMap((step) => step[key] ?? [])).size > 1;
  const [hasFrameworks, hasConfigurations] = [varies("framework"), varies("configuration")];
  const seen = new Map<string, number>();
  const steps = plan.steps.map((step, index) => {
    const parts = [
      names.size > 1 && (step.project !== entry || step.framework !== null) && names.get(step.project),
      (names.size > 1 || hasFrameworks) && step.framework,
      hasConfigurations && step.configuration,
    ];
    const name = JSON.stringify([step.project, step.framework, step.target]);
    seen.set(name, (seen.get(name) ?? 0) + 1);
    const isRequested =
      step.project === (opened ?? entry) && (opened === null ? projects : graph).request.includes(step.target);
    const library = (step.library || isSolution(step.file)) && !isRequested;
    return {
      ...step,
      library,
      number: index + 1,
      where: parts.filter(Boolean).join(" · "),
      key: `${name}${seen.get(name)}`,
    };
  });
  // The entry's list is the whole build.
  const isWhole = opened === null || opened === entry;
  return isWhole ? steps : steps.filter((step) => step.project === opened);
}

export class StepList {
  private readonly total = element("strong");
  private readonly summary = element("div", { className: "summary" });
  private readonly filter = element("input", { type: "search", placeholder: "Filter", ariaLabel: "Filter steps" });
  private readonly enlarge = element("button", { className: "enlarge", title: "Give the steps the whole panel" });
  private readonly list = element("div", { className: "rows" });
  readonly root = element(
    "aside",
    { className: "steps" },
    element("header", {}, this.total, this.filter, this.enlarge, this.summary),
    this.list,
  );
  private steps: Numbered[] = [];
  private cutShort: string | null = null;
  private opened: string | null = null;
  /** Folded stretches that the user has opened, by the key of their first step. */
  private readonly openStretches = new Set<string>();
  private readonly unfolded = new Set<string>();
  private rows: [Numbered, HTMLElement][] = [];

  constructor(private readonly actions: StepActions) {
    this.filter.oninput = () => this.draw();
    this.enlarge.textContent = "Hide graph";
    this.enlarge.onclick = () => {
      this.enlarge.textContent = document.body.classList.toggle("only-steps") ? "Show graph" : "Hide graph";
    };
  }

  show(picture: Picture): void {
    this.steps = numbered(picture);
    this.cutShort = picture.plan.cutShort ?? null;
    if (this.opened !== picture.opened) this.list.scrollTop = 0;
    this.opened = picture.opened;
    if (this.steps.every((step) => !step.tasks)) this.unfolded.clear();
    const tally = (Object.keys(STATUS_WORDS) as Status[]).flatMap((status) => {
      const number = this.steps.filter((step) => step.status === status).length;
      return number > 0 ? `${number} ${status === "run" ? "to run" : STATUS_WORDS[status]}` : [];
    });
    const all = picture.plan.steps.length;
    this.total.textContent = (this.steps.length < all ? `${this.steps.length} of ` : "") + count(all, "step");
    this.summary.textContent = tally.join(" · ");
    this.draw();
  }

  /** Marks the steps of a target of the project that the graph shows. */
  select(name: string): void {
    this.mark((step) => step.target === name && step.project === this.opened)?.scrollIntoView({ block: "nearest" });
  }

  private mark(isWanted: (step: Numbered) => boolean): HTMLElement | undefined {
    for (const [step, row] of this.rows) row.classList.toggle("selected", isWanted(step));
    return this.rows.find(([step]) => isWanted(step))?.[1];
  }

  private draw(): void {
    const words = this.filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matching = this.steps.filter((step) =>
      words.every((word) => `${step.target} ${step.where}`.toLowerCase().includes(word)),
    );
    const groups = words.length > 0 ? matching.map((step) => [step]) : stretches(matching);
    const focused = this.rows.find(([, row]) => row.previousElementSibling === document.activeElement)?.[0].key;
    this.rows = [];
    this.list.replaceChildren(
      ...groups.slice(0, MOST_ROWS).map((steps) => this.stretch(steps)),
      ...rest(groups.slice(MOST_ROWS).flat()),
    );
    if (groups.length === 0)
      this.list.append(element("p", {}, words.length > 0 ? "No step has that name." : "Nothing would run."));
    const twistie = this.rows.find(([step]) => step.key === focused)?.[1].previousElementSibling;
    if (twistie instanceof HTMLElement) twistie.focus({ preventScroll: true });
  }

  private stretch(steps: Numbered[]): Node {
    const [first, last] = [steps[0], steps.at(-1)];
    const rows = () => [...steps.slice(0, MOST_ROWS).map((step) => this.row(step)), ...rest(steps.slice(MOST_ROWS))];
    if (!first || !last || steps.length < 3) return element("div", {}, ...rows());
    const title = element(
      "summary",
      {},
      count(steps.length, "SDK step"),
      first.where && steps.every((step) => step.where === first.where) ? span("where", first.where) : "",
      span("range", `${first.number}–${last.number}`),
    );
    const details = element("details", { open: this.openStretches.has(first.key) }, title);
    const fill = () => details.open && details.childElementCount === 1 && details.append(...rows());
    details.ontoggle = () => {
      if (details.open) this.openStretches.add(first.key);
      else this.openStretches.delete(first.key);
      fill();
    };
    fill();
    return details;
  }

  private row(step: Numbered): HTMLElement {
    const heading = span("heading", span("name", step.target));
    if (step.status !== "run") heading.append(span("verdict", STATUS_WORDS[step.status]));
    if (step.where) heading.append(span("where", step.where));
    const reason = step.reason?.replace("; skipped: ", "; ") ?? "";
    const row = element(
      "button",
      {
        className: `step ${step.status}`,
        title: [step.target, step.where, reason, `${step.file}:${step.line}`].filter(Boolean).join("\n"),
      },
      badge(step.status, step.number),
      span("words", heading, span("caption", reason)),
    );
    row.classList.toggle("library", step.library);
    row.onclick = () => {
      this.mark((each) => each === step);
      this.actions.pick(step);
    };
    this.rows.push([step, row]);
    const tasks = element("div", { className: "tasks" });
    const entry = element("div", { className: "entry" }, this.twistie(step, tasks), row, tasks);
    entry.style.setProperty("--depth", String(Math.min(step.depth, DEEPEST_INDENT)));
    return entry;
  }

  private twistie(step: Numbered, tasks: HTMLElement): HTMLElement {
    const title = `Tasks of ${step.target}`;
    const twistie = element("button", { className: "twistie", title, ariaLabel: title });
    twistie.disabled = step.status === "skip" || step.status === "up-to-date";
    const fill = () => {
      const isOpen = this.unfolded.has(step.key) && !twistie.disabled;
      twistie.ariaExpanded = String(isOpen);
      tasks.replaceChildren(...(isOpen ? taskRows(step, this.cutShort, this.actions.reveal) : []));
    };
    twistie.onclick = () => {
      if (!this.unfolded.delete(step.key)) this.unfolded.add(step.key);
      if (!step.tasks) this.actions.wantTasks();
      fill();
    };
    fill();
    return twistie;
  }
}

function rest(steps: Step[]): HTMLElement[] {
  return steps.length > 0 ? [element("p", {}, `${count(steps.length, "more step")}. Filter to see them.`)] : [];
}
