import type { Target, Targets } from "./protocol";

export interface TargetGroups {
  /** The default targets, then the user's public ones. */
  main: Target[];
  internal: Target[];
  library: Target[];
}

/** Sorts a file's targets by how likely someone is to want them, and drops second names. */
export function groupTargets(answer: Targets): TargetGroups {
  const defaults = answer.targets.filter((target) => isDefault(answer, target));
  const others = answer.targets.filter((target) => !target.alias && !defaults.includes(target));
  return {
    main: [...defaults, ...others.filter((target) => !target.library && !target.internal)],
    internal: others.filter((target) => !target.library && target.internal),
    library: others.filter((target) => target.library),
  };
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
