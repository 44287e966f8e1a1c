import type { Properties } from "./protocol";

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
