/** A request as the arguments of a task's process. VS Code replaces `${…}` in them each time that the task starts. */
import type { Properties } from "./shared/protocol";

export interface Wanted {
  /** Paths, absolute or relative to `folder`. */
  folder: string;
  file: string;
  through?: string;
  targets: string[];
  properties: Properties;
  /** The task names a problem matcher of ours, so VS Code reads the problems itself. */
  isMatched: boolean;
}

/** What VS Code must not touch stays here, and only its number is on the command line. */
const kept: string[] = [];

function keep(part: Partial<Wanted>): string {
  const text = JSON.stringify(part);
  const known = kept.indexOf(text);
  return String(known < 0 ? kept.push(text) - 1 : known);
}

/** Only a task of tasks.json has variables. In any other, `${…}` is the build's own text and must arrive as it is. */
export function toWords(wanted: Wanted, hasVariables: boolean): string[] {
  const { file, through, targets, properties, ...fixed } = wanted;
  if (!hasVariables) return [keep(wanted)];
  return [
    keep(fixed),
    `file=${file}`,
    ...(through === undefined ? [] : [`through=${through}`]),
    ...targets.map((name) => `target=${name}`),
    ...Object.entries(properties).flatMap(([name, value]) => [`name=${name}`, `value=${value}`]),
  ];
}

export function fromWords([number, ...words]: string[]): Wanted {
  const all = (key: string) =>
    words.filter((word) => word.startsWith(`${key}=`)).map((word) => word.slice(key.length + 1));
  const values = all("value");
  return {
    file: all("file")[0],
    through: all("through")[0],
    targets: all("target"),
    properties: Object.fromEntries(all("name").map((name, index) => [name, values[index]])),
    ...(JSON.parse(kept[Number(number)] ?? "") as object),
  } as Wanted;
}
