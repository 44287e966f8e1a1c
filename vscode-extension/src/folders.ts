/** Groups a long list of files by folder. */

/** A list up to this long stays flat. */
const SHORT_LIST = 12;

export interface Folder<File> {
  /** With a slash at its end; empty at the top. */
  path: string;
  files: File[];
  folders: Folder<File>[];
  /** How many files it holds, at any depth. */
  size: number;
}

/** Paths have forward slashes. No folder holds only one file, or only one folder. */
export function byFolder<File>(files: File[], pathOf: (file: File) => string, path = ""): Folder<File> {
  const nextFolder = (file: File, above: string) => /^[^/]*\//.exec(pathOf(file).slice(above.length))?.[0] ?? "";
  if (files.length <= SHORT_LIST) return { path, files, folders: [], size: files.length };

  const groups = new Map<string, File[]>();
  for (const file of files) {
    const name = nextFolder(file, path);
    if (!groups.get(name)?.push(file)) groups.set(name, [file]);
  }
  const folders = [...groups]
    .filter(([name, inside]) => name && inside.length > 1)
    .sort(([one], [other]) => one.localeCompare(other))
    .map(([name, inside]) => byFolder(inside, pathOf, path + name))
    .map((inner) => (inner.files.length === 0 && inner.folders.length === 1 ? (inner.folders[0] ?? inner) : inner));
  const isLoose = (file: File) => !folders.some((inner) => pathOf(file).startsWith(inner.path));
  return { path, files: files.filter(isLoose), folders, size: files.length };
}
