/** What to plan: the target, and the properties. */
import type { FromPage, Picture } from "../src/shared/messages";
import { parseProperties, PROPERTIES_EXAMPLE } from "../src/shared/properties";
import type { Target } from "../src/shared/protocol";
import { groupTargets } from "../src/shared/targets";
import { element, span } from "./dom";
import { Suggestions } from "./suggestions";

export class Toolbar {
  private readonly chooser = element("select", { id: "target" });
  private readonly properties = element("input", { id: "properties", placeholder: PROPERTIES_EXAMPLE });
  readonly suggestions = new Suggestions(this.properties);
  private readonly run = element("button", { className: "primary", disabled: true }, "Run");
  private readonly complaint = element("div", { className: "complaint", hidden: true });
  readonly root = element(
    "header",
    { className: "toolbar" },
    element("label", {}, span("label", "Target"), this.chooser),
    element("label", { className: "wide" }, span("label", "Properties"), this.properties),
    this.run,
    this.complaint,
    this.suggestions.root,
  );
  private refusal: string | null = null;
  private choices = "";

  constructor(send: (message: FromPage) => void) {
    this.properties.spellcheck = false;
    this.chooser.onchange = () => send({ type: "choose", targets: this.chooser.value ? [this.chooser.value] : [] });
    this.run.onclick = () => send({ type: "run" });
    this.properties.onfocus = () => send({ type: "wantInputs" });
    this.properties.oninput = () => {
      this.complaint.hidden = true;
      if (this.check() === undefined) send({ type: "properties", text: this.properties.value });
    };
    // A name is not wrong while its value is still being typed.
    this.properties.onchange = () => {
      this.complaint.textContent = this.check() ?? "";
      this.complaint.hidden = !this.complaint.textContent;
    };
  }

  show({ targets, subject: { targets: chosen }, runRefusal }: Picture): void {
    const { main, solution, internal, library } = groupTargets(targets);
    const names = (group: Target[]) => group.map((target) => target.name);
    const listed = new Set(names([...main, ...solution, ...internal, ...library]));
    const groups = Object.entries({
      Targets: [...chosen.filter((name) => !listed.has(name)), ...names(main)],
      "More of the solution": names(solution),
      Internal: names(internal),
      "SDK and packages": names(library),
    }).filter(([, members]) => members.length > 0);
    const whole = targets.default.length > 0 ? `Default (${targets.default.join(", ")})` : "All targets";

    // Replacing the options would close the list under the user's pointer.
    const choices = JSON.stringify([whole, groups]);
    if (choices !== this.choices) {
      this.choices = choices;
      const options = (members: string[]) => members.map((name) => new Option(name, name));
      this.chooser.replaceChildren(
        new Option(whole, ""),
        ...groups.map(([label, members]) => element("optgroup", { label }, ...options(members))),
      );
    }
    this.chooser.value = chosen[0] ?? "";
    this.refuse(runRefusal);
  }

  /** Turns Run off for this reason, or on for none. */
  refuse(reason: string | null): void {
    this.refusal = reason;
    this.check();
  }

  /** Returns what is wrong with the properties, if anything, and keeps Run from starting without them. */
  private check(): string | undefined {
    const parsed = parseProperties(this.properties.value);
    const problem = typeof parsed === "string" ? parsed : undefined;
    this.properties.ariaInvalid = String(problem !== undefined);
    this.run.disabled = this.refusal !== null || problem !== undefined;
    this.run.title = this.refusal ?? problem ?? "Run this plan in the terminal";
    return problem;
  }
}
