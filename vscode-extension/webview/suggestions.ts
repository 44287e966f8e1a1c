/** Completes the names of properties in a text box. */
import { describeInput, matchingInputs, nameBeingTyped } from "../src/shared/properties";
import type { Input } from "../src/shared/protocol";
import { element, span } from "./dom";

const MOST_OFFERED = 100;

export class Suggestions {
  readonly root = element("div", { id: "suggestions", role: "listbox", ariaLabel: "Properties", hidden: true });
  private inputs: Input[] = [];
  private offered: Input[] = [];
  private active = 0;

  constructor(private readonly box: HTMLInputElement) {
    Object.assign(box, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false", autocomplete: "off" });
    box.setAttribute("aria-controls", this.root.id);
    box.addEventListener("click", () => this.open());
    // Whoever empties the box wants to see the plain build, which the list would cover.
    box.addEventListener("input", () => (box.value ? this.open() : this.offer([])));
    box.addEventListener("blur", () => this.offer([]));
    box.addEventListener("keydown", (event) => this.handle(event.key) && event.preventDefault());
    // The box keeps the focus.
    this.root.onmousedown = (event) => event.preventDefault();
  }

  take(inputs: Input[]): void {
    const isNews = JSON.stringify(inputs) !== JSON.stringify(this.inputs);
    this.inputs = inputs;
    if (isNews && document.activeElement === this.box) this.open();
  }

  private get cursor(): number {
    return this.box.selectionStart ?? 0;
  }

  private open(): void {
    const typed = nameBeingTyped(this.box.value.slice(0, this.cursor));
    this.offer(typed === undefined ? [] : matchingInputs(this.inputs, typed).slice(0, MOST_OFFERED));
  }

  private offer(inputs: Input[]): void {
    this.offered = inputs;
    this.root.hidden = inputs.length === 0;
    this.box.ariaExpanded = String(inputs.length > 0);
    this.root.replaceChildren(
      ...inputs.map((input, index) => {
        const option = {
          id: `suggestion-${index}`,
          role: "option",
          title: describeInput(input),
          onclick: () => this.accept(input),
        };
        return element("div", option, span("name", input.name), span("caption", describeInput(input)));
      }),
    );
    this.activate(0);
  }

  private activate(index: number): void {
    this.active = index;
    for (const [each, option] of [...this.root.children].entries()) option.ariaSelected = String(each === index);
    this.root.children[index]?.scrollIntoView({ block: "nearest" });
    this.box.setAttribute("aria-activedescendant", this.root.children[index]?.id ?? "");
  }

  /** Returns whether the key was for the list. */
  private handle(key: string): boolean {
    const [input, total] = [this.offered[this.active], this.offered.length];
    if (!input && key === "ArrowDown") this.open();
    else if (!input) return false;
    else if (key === "ArrowDown" || key === "ArrowUp")
      this.activate((this.active + (key === "ArrowDown" ? 1 : total - 1)) % total);
    else if (key === "Enter") this.accept(input);
    else if (key === "Escape") this.offer([]);
    else return false;
    return true;
  }

  private accept({ name }: Input): void {
    const { box, cursor } = this;
    const typed = nameBeingTyped(box.value.slice(0, cursor)) ?? "";
    const remainder = /^[^\s=]*=?/.exec(box.value.slice(cursor))?.[0] ?? "";
    box.setRangeText(`${name}=`, cursor - typed.length, cursor + remainder.length, "end");
    box.dispatchEvent(new Event("input"));
  }
}
