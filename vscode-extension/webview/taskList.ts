/** The tasks of one step, with their parameters expanded. */
import type { Place, Step, Task, TaskElement } from "../src/shared/protocol";
import { count, element, span } from "./dom";

const MOST_TASKS = 300;
const DEEPEST_INDENT = 8;

function line(each: TaskElement, className: string): HTMLElement {
  const made = span("line", span(className, each.name));
  for (const [name, value] of Object.entries(each.parameters)) {
    const text = value ?? each.unknown[name]?.text ?? "";
    const shown = span(
      value === null ? "value unknown" : "value",
      `"${text.includes("\n") ? text.trim().replace(/\s+/g, " ") : text}"`,
    );
    made.append(" ", span("parameter", name === "#text" ? "" : `${name}=`), shown);
  }
  for (const [name, { reason }] of Object.entries(each.unknown)) {
    made.append(span("doubt", `${name.replace(/^#/, "")} depends on ${reason}`));
  }
  return made;
}

function indented(made: HTMLElement, depth: number): HTMLElement {
  made.style.marginLeft = `${Math.min(depth, DEEPEST_INDENT) * 12}px`;
  return made;
}

function row(task: Task, step: Step, reveal: (place: Place) => void): HTMLElement {
  // Dragging over a command line selects it, to be copied.
  const onclick = () => getSelection()?.isCollapsed !== false && reveal(task);
  const made = element("button", { className: "task", title: `${task.file}:${task.line}`, onclick });
  if (task.status === "skip" || task.status === "up-to-date") {
    made.append(span("line parameter", `${task.name} is skipped${task.reason ? `: ${task.reason}` : ""}`));
  } else {
    made.append(line(task, "tag"), ...task.nested.map((each) => indented(line(each, "parameter"), each.depth + 1)));
    // In a step that may itself not run, every task would repeat the step's reason.
    if (task.status === "maybe" && step.status !== "maybe") made.append(span("doubt", `may run: ${task.reason ?? ""}`));
  }
  return indented(made, task.depth);
}

export function taskRows(step: Step, cutShort: string | null, reveal: (place: Place) => void): HTMLElement[] {
  const say = (text: string) => element("p", {}, text);
  if (!step.tasks) return [say("Expanding the tasks…")];
  const rows = step.tasks.slice(0, MOST_TASKS).map((task) => row(task, step, reveal));
  const more = step.tasks.length - rows.length;
  if (more > 0) rows.push(say(`${count(more, "more task")}. “targetlens plan --tasks” lists them all.`));
  if (cutShort) rows.push(say(`Tasks may be missing, because ${cutShort}.`));
  return rows.length > 0 ? rows : [say("It has no tasks.")];
}
