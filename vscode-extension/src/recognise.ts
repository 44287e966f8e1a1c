/** A cheap guess at what is a build file. It only decides when to start the server, which has the last word. */
import { isSolution } from "./shared/solutions";

const ROOT = /<(?![?!])([^\s/>]+)([^>]*)/;
const COMMENT = /<!--[^]*?(?:-->|$)/g;
/** Enough for a licence header and a DOCTYPE. */
export const HEAD_LENGTH = 20_000;

export function looksLikeBuildFile(name: string, head: string): boolean {
  if (isSolution(name)) return true;
  if (!head.trimStart().startsWith("<") || /(?:^|[\\/])pom\.xml$/i.test(name)) return false;
  const [, root = "", attributes = ""] = ROOT.exec(head.replace(COMMENT, "")) ?? [];
  return /^(?:[\w.-]+:)?[Pp]roject$/.test(root) && !/maven\.apache\.org|netbeans\.org/.test(attributes);
}

/** NAnt's files and XML solutions, which VS Code may open as plain text. */
export function needsXmlColouring(name: string, head: string): boolean {
  return /\.(?:build|include|nant|slnx)$/i.test(name) && looksLikeBuildFile(name, head);
}
