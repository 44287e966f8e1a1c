/** The plan and graph page. It draws what the extension sends, and sends back what the user asks for. */
import type { FromPage, Picture, ToPage } from "../src/shared/messages";
import type { Place } from "../src/shared/protocol";
import { element } from "./dom";
import { GraphView } from "./graphView";
import { StepList } from "./stepList";
import { Toolbar } from "./toolbar";

const editor = acquireVsCodeApi();
const send = (message: FromPage) => editor.postMessage(message);
const reveal = ({ file, line }: Place) => send({ type: "reveal", place: { file, line } });

const toolbar = new Toolbar(send);
const banners = element("div", { role: "status" });
const graphView = new GraphView(
  (place, name) => {
    if (name !== undefined) stepList.select(name);
    reveal(place);
  },
  (name) => send({ type: "choose", targets: [name] }),
);
const stepList: StepList = new StepList((step) => {
  graphView.select(step.target);
  reveal(step);
});
const main = element("main", {}, graphView.root, stepList.root);
document.body.append(toolbar.root, banners, main, graphView.footer);

let shownSubject = "";
let shownMessage = "";

function notices({ plan: { error }, targets, through, runRefusal }: Picture): HTMLElement[] {
  const result: HTMLElement[] = [];
  if (through !== null) {
    const onclick = () => send({ type: "chooseImporter" });
    const words = ["Planned through ", element("strong", {}, through), ". Click to choose another project."];
    result.push(element("button", { className: "banner", onclick }, ...words));
  }
  if (error) {
    const { file, line } = error;
    const onclick = () => file && reveal({ file, line: line ?? 1 });
    const lead = element("strong", {}, error.code === "limit" ? "The plan is cut short. " : "This build would fail. ");
    result.push(element("button", { className: "banner error", onclick }, lead, error.message));
  }
  const incomplete = targets.complete ? null : "Some imports could not be read, so targets may be missing.";
  for (const text of [incomplete, runRefusal]) if (text) result.push(element("div", { className: "banner" }, text));
  return result;
}

function show(picture: Picture): void {
  const subject = JSON.stringify([picture.file, picture.through, picture.chosen]);
  toolbar.show(picture);
  banners.replaceChildren(...notices(picture));
  stepList.show(picture.plan, picture.graph);
  // Last, because it measures the room that the others leave.
  graphView.show(picture.graph, subject !== shownSubject);
  shownSubject = subject;
}

window.addEventListener("message", ({ data }: MessageEvent<ToPage>) => {
  // Most edits change nothing here, and a redraw would drop the focus and the hover.
  const text = JSON.stringify(data);
  if (text === shownMessage) return;
  shownMessage = text;
  main.classList.toggle("stale", data.type === "failure");
  if (data.type === "show") show(data.picture);
  else banners.replaceChildren(element("div", { className: "banner error" }, data.message));
});
send({ type: "ready" });
