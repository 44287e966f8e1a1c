/** The plan and graph page. It draws what the extension sends, and sends back what the user asks for. */
import type { FromPage, Picture, Subject, ToPage } from "../src/shared/messages";
import { projectNames } from "../src/shared/projects";
import type { Place } from "../src/shared/protocol";
import { count, element, span } from "./dom";
import { GraphView } from "./graphView";
import { StepList } from "./stepList";
import { Toolbar } from "./toolbar";

const editor = acquireVsCodeApi<Subject>();
const send = (message: FromPage) => editor.postMessage(message);
const reveal = ({ file, line }: Place) => send({ type: "reveal", place: { file, line } });
const link = (words: string, message: FromPage) =>
  element("button", { className: "link", onclick: () => send(message) }, words);

let shown: Picture | undefined;
let shownSubject = "";
let shownMessage = "";

const toolbar = new Toolbar(send);
const progressWords = span("words");
const progress = element(
  "div",
  { className: "banner progress", hidden: true },
  progressWords,
  link("Cancel", { type: "cancel" }),
);
const banners = element("div", { role: "status" });
const levels = element("nav", { className: "levels", hidden: true });
const graphView = new GraphView((node, isAlternative) => {
  if (node.kind === "project" && !isAlternative) {
    send({ type: "open", project: node.file });
    return;
  }
  if (node.kind !== "project" && isAlternative && isEntryOpen()) {
    send({ type: "choose", targets: [node.name] });
    return;
  }
  stepList.select(node.name);
  reveal(node);
}, reveal);
const stepList: StepList = new StepList({
  pick: (step) => {
    if (shown?.opened === null) graphView.select(projectNames(shown.projects).get(step.project) ?? "");
    else if (shown?.opened === step.project) graphView.select(step.target);
    reveal(step);
  },
  reveal,
  wantTasks: () => send({ type: "wantTasks" }),
});
const main = element("main", {}, graphView.root, stepList.root, progress);
document.body.append(toolbar.root, banners, levels, main, graphView.footer);

function isEntryOpen(): boolean {
  return shown?.projects.nodes.some((node) => node.default && node.file === shown?.opened) ?? false;
}

function failure({ projects, failingProject }: Picture): string {
  const failing = projects.nodes.find((node) => node.file === failingProject && !node.default);
  return `This build would fail${failing ? ` in ${projectNames(projects).get(failing.file) ?? ""}` : ""}. `;
}

function notices(picture: Picture): HTMLElement[] {
  const { plan, targets, through, runRefusal } = picture;
  const { error, note, warnings = [] } = plan;
  const result: HTMLElement[] = [];
  if (through !== null) {
    const onclick = () => send({ type: "chooseImporter" });
    const words = ["Planned through ", element("strong", {}, through), ". Click to choose another project."];
    result.push(element("button", { className: "banner", onclick }, ...words));
  }
  if (error) {
    const { file, line } = error;
    const onclick = () => file && reveal({ file, line: line ?? 1 });
    const lead = element("strong", {}, error.code === "limit" ? "The plan is cut short. " : failure(picture));
    result.push(element("button", { className: "banner error", onclick }, lead, error.message));
  }
  result.push(...warnings.map((text) => element("div", { className: "banner warning" }, text)));
  const incomplete = targets.complete ? null : "Some imports could not be read, so targets may be missing.";
  for (const text of [note, incomplete, runRefusal])
    if (text) result.push(element("div", { className: "banner" }, text));
  return result;
}

function showLevels({ projects, opened }: Picture): void {
  const all = count(projects.nodes.length, "project");
  levels.hidden = projects.nodes.length < 2;
  if (opened === null)
    levels.replaceChildren(element("strong", {}, all), span("caption", "Click one to see its targets"));
  else
    levels.replaceChildren(
      link(all, { type: "open", project: null }),
      "›",
      element("strong", {}, projectNames(projects).get(opened) ?? ""),
    );
}

function show(picture: Picture): void {
  shown = picture;
  editor.setState(picture.subject);
  const subject = JSON.stringify([picture.subject, picture.opened]);
  toolbar.show(picture);
  banners.replaceChildren(...notices(picture));
  showLevels(picture);
  stepList.show(picture);
  // Last, because it measures the room that the others leave.
  graphView.show(picture.graph, subject !== shownSubject);
  shownSubject = subject;
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  if (data.type === "inputs") {
    toolbar.suggestions.take(data.inputs);
    return;
  }
  progress.hidden = data.type !== "progress";
  if (data.type === "progress") {
    progressWords.replaceChildren(data.message || "Planning…");
    return;
  }
  // Most edits change nothing here, and a redraw would drop the focus and the hover.
  const text = JSON.stringify(data);
  if (text === shownMessage) return;
  shownMessage = text;
  main.classList.toggle("stale", data.type !== "show");
  if (data.type === "show") {
    show(data.picture);
    return;
  }
  if (data.type === "cancelled") {
    banners.replaceChildren(
      element("div", { className: "banner" }, "Planning was cancelled. ", link("Plan again", { type: "resume" })),
    );
  } else {
    banners.replaceChildren(element("div", { className: "banner error" }, data.message));
    toolbar.refuse(data.message);
  }
});
send({ type: "ready" });
