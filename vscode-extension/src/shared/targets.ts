import type { Target, Targets } from "./protocol";
import { isSolution } from "./solutions";

const USUAL = ["Build", "Rebuild", "Clean", "Restore", "Test", "VSTest", "Publish", "Pack"];

export interface TargetGroups {
  /** The default targets, then the user's public ones, then the usual ones of an SDK or a solution. */
  main: Target[];
  /** What else MSBuild makes of a solution: four targets for each project. */
  solution: Target[];
  internal: Target[];
  library: Target[];
}

/** Sorts a file's targets by how likely someone is to want them, and drops second names. */
export function groupTargets(answer: Targets): TargetGroups {
  const defaults = answer.targets.filter((target) => isDefault(answer, target));
  const isSupplied = (target: Target) => target.library || isSolution(target.file);
  const usual = USUAL.flatMap((name) => findTarget(answer, name) ?? []).filter(isSupplied);
  const others = answer.targets.filter((target) => !target.alias && ![...defaults, ...usual].includes(target));
  const own = others.filter((target) => !isSupplied(target));
  return {
    main: [...new Set([...defaults, ...own.filter((target) => !target.internal), ...usual])],
    solution: others.filter((target) => !target.library && isSolution(target.file)),
    internal: own.filter((target) => target.internal),
    library: others
      .filter((target) => target.library)
      .sort((one, other) => +one.internal - +other.internal || one.name.localeCompare(other.name)),
  };
}

/** What a target is called after an edit: a new name on the line of one that has gone is its new name. */
export function nameAfterEdit(name: string, before: Targets, after: Targets): string {
  const old = findTarget(before, name);
  if (!old || findTarget(after, name)) return name;
  const heir = after.targets.find(
    (each) =>
      each.file === old.file && each.line === old.line && each.alias === old.alias && !findTarget(before, each.name),
  );
  return heir?.name ?? name;
}

export function isDefault(answer: Targets, target: Target): boolean {
  return answer.default.some((name) => sameName(answer, name, target.name));
}

export function findTarget(answer: Targets, name: string): Target | undefined {
  return answer.targets.find((target) => sameName(answer, name, target.name));
}

function sameName({ dialect }: Targets, one: string, other: string): boolean {
  return one === other || (dialect === "msbuild" && one.toLowerCase() === other.toLowerCase());
}
