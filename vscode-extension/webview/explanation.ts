/** The page that tells how a property or a list of items came to be. */
import type { FromExplanation, ToExplanation } from "../src/shared/messages";
import type { Assignment, Explanation, Item, Place, Value } from "../src/shared/protocol";
import { count, element, span } from "./dom";

const MOST_ROWS = 500;
const MOST_NAMED = 8;
const FROM_ENVIRONMENT = "a value from the environment";

const editor = acquireVsCodeApi();
const send = (message: FromExplanation) => editor.postMessage(message);
const page = element("article", { className: "explanation" });
document.body.append(page);

function link({ file, line }: Place): HTMLElement {
  const onclick = () => send({ type: "reveal", place: { file, line } });
  return element("button", { className: "link", title: file, onclick }, `${file.split(/[\\/]/).at(-1)}:${line}`);
}

function spelled({ value, unknown }: Value): HTMLElement {
  if (unknown === FROM_ENVIRONMENT) return span("unknown", "a concealed value from the environment");
  if (value === null) return span("unknown", unknown ? `unknown (it depends on ${unknown})` : "not set");
  return element("code", {}, `"${value.includes("\n") ? value.trim().replace(/\s+/g, " ") : value}"`);
}

function caption(...parts: (Node | string)[]): HTMLElement {
  return element("div", { className: "caption" }, ...parts);
}

function assigned(entry: Assignment): Node | string {
  const names = entry.identities?.map((each) => each ?? "?");
  if (!names) return entry.value === null && !entry.unknown ? "" : spelled(entry);
  const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
  return element("code", {}, names.slice(0, MOST_NAMED).join(", ") + more);
}

function assignment(entry: Assignment): HTMLElement {
  const effect = entry.won ? "wins" : entry.effect;
  const notes = [entry.target && `in ${entry.target}`, entry.reason].filter(Boolean).join("; ");
  const chain = entry.imports.flatMap((place, index) => [index === 0 ? "imported by " : " → ", link(place)]);
  const story = element("div", {}, link(entry), " ", assigned(entry), caption(notes), caption(...chain));
  return element("li", { className: effect }, span("effect", effect), story);
}

function item({ identity, unknown, metadata, file, line }: Item): HTMLElement {
  const notes = Object.entries(metadata).map(([name, value]) => `${name}=${value ?? "?"}`);
  if (identity !== null && unknown) notes.unshift(`maybe: it depends on ${unknown}`);
  const name = identity === null ? spelled({ value: null, unknown }) : element("code", {}, identity);
  const place = file === null ? "" : link({ file, line: line ?? 1 });
  return element("li", {}, element("div", {}, name, " ", place, caption(notes.join(" · "))));
}

function list<Row>(rows: Row[], draw: (row: Row) => HTMLElement): HTMLElement {
  const more = rows.length > MOST_ROWS ? `${rows.length - MOST_ROWS} more. “targetlens explain --all” lists them.` : "";
  return element("div", {}, element("ol", {}, ...rows.slice(0, MOST_ROWS).map(draw)), caption(more));
}

function section(title: string, length: number, ...content: Node[]): HTMLElement[] {
  return length > 0 ? [element("section", {}, element("h2", {}, title), ...content)] : [];
}

/** An SDK tests for many things that no build of this project has. */
function assignments(title: string, entries: Assignment[]): HTMLElement[] {
  const isIdle = (entry: Assignment) => entry.library && (entry.effect === "skipped" || entry.identities?.length === 0);
  const idle = entries.filter(isIdle);
  const folded = element(
    "details",
    { hidden: idle.length === 0 },
    element("summary", {}, `${idle.length} in the SDK with no effect`),
    list(idle, assignment),
  );
  return section(
    title,
    entries.length,
    list(
      entries.filter((entry) => !isIdle(entry)),
      assignment,
    ),
    folded,
  );
}

function story(told: Explanation, subtitle: string): HTMLElement[] {
  const { name, at, origin, suggestion, error, cutShort } = told;
  const verdict =
    told.kind === "item" ? [`@(${name}) has ${count(told.items.length, "item")}`] : [`${name} is `, spelled(told)];
  const when = at ? [", before ", link(at)] : [", after loading"];
  const notices = [
    error && `The build fails: ${error.message}`,
    cutShort && `The end may be missing, because ${cutShort}.`,
  ];
  const offer = (near: string) =>
    element("button", { className: "link", onclick: () => send({ type: "explain", name: near }) }, near);
  const elsewhere = (each: Place & { reason: string }) =>
    element("li", {}, element("div", {}, link(each), caption(each.reason)));
  return [
    element("h1", {}, ...verdict),
    caption(subtitle, ...when, origin ? ` (${origin})` : ""),
    ...(suggestion ? [element("p", {}, "Did you mean ", offer(suggestion), "?")] : []),
    ...notices.flatMap((text) => (text ? element("p", { className: "banner" }, text) : [])),
    ...assignments("History", told.history),
    ...section("Items", told.items.length, list(told.items, item)),
    ...assignments("Later", told.later),
    ...section("Also assigned", told.elsewhere.length, list(told.elsewhere, elsewhere)),
  ];
}

let shown = "";
window.addEventListener("message", ({ data }: MessageEvent<ToExplanation>) => {
  const text = JSON.stringify(data);
  if (text === shown) return;
  shown = text;
  if ("failure" in data) page.replaceChildren(element("p", { className: "banner error" }, data.failure));
  else page.replaceChildren(...story(data.explanation, data.subtitle));
});
send({ type: "ready" });
