import type { Status } from "../src/shared/protocol";

/** Strings among the children become text nodes, so a name is never read as markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function span(className: string, ...children: (Node | string)[]): HTMLSpanElement {
  return element("span", { className }, ...children);
}

export function svg(tag: string, attributes: Record<string, string | number>, ...children: Node[]): SVGElement {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

export const STATUS_WORDS: Record<Status, string> = {
  run: "runs",
  maybe: "may run",
  skip: "skipped",
  "up-to-date": "up to date",
};

export function badge(status: Status | null, step: number | null): HTMLElement {
  return span(`badge ${status ?? "unplanned"}`, step === null ? "" : String(step));
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
