import type { Input, Properties } from "./protocol";

export const PROPERTIES_EXAMPLE = 'name=value other="two words"';

const ASSIGNMENT = /\s*(?:-D:?|[-/]p:)?([^\s="']+)=(?:"([^"]*)"|'([^']*)'|(?!["'])(\S*))(?=\s|$)/y;

/**
 * Reads `name=value` pairs, with or without a tool's `-D` or `-p:`, or returns what is wrong with them.
 * A backslash is an ordinary character, because values are often Windows paths.
 */
export function parseProperties(text: string): Properties | string {
  const pairs: [string, string][] = [];
  let offset = 0;
  while (text.slice(offset).trim()) {
    ASSIGNMENT.lastIndex = offset;
    const match = ASSIGNMENT.exec(text);
    if (!match) return `Cannot read “${text.slice(offset).trim()}”. Write ${PROPERTIES_EXAMPLE}`;
    pairs.push([match[1] ?? "", match[2] ?? match[3] ?? match[4] ?? ""]);
    offset = ASSIGNMENT.lastIndex;
  }
  return Object.fromEntries(pairs);
}

/** The name that is being typed at the end of `text`, or undefined within a value. */
export function nameBeingTyped(text: string): string | undefined {
  const name = /(?:^|\s)(?:-D:?|[-/]p:)?([^\s="']*)$/.exec(text);
  return name && typeof parseProperties(text.slice(0, name.index)) !== "string" ? name[1] : undefined;
}

/** Those that contain `typed`: first what begins with it, then what switches targets, and last what is seldom passed. */
export function matchingInputs(inputs: Input[], typed: string): Input[] {
  const at = (input: Input) => input.name.toLowerCase().indexOf(typed.toLowerCase());
  const rank = (input: Input) =>
    4 * +(at(input) > 0) + 2 * +(input.computed || input.name.startsWith("_")) + +(input.targets.length === 0);
  return inputs.filter((input) => at(input) >= 0).sort((one, other) => rank(one) - rank(other));
}

export function describeInput(input: Input): string {
  const switches = input.targets.length > 0 && `switches ${input.targets.join(", ")}`;
  return [input.default && `default: ${input.default}`, switches].filter(Boolean).join(" · ");
}
