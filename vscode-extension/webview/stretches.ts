/** Divides a plan into the stretches that the list of steps folds. */

/** With fewer steps in a row, a project is only being asked something, and gets no stretch of its own. */
const FEWEST_OF_A_BUILD = 20;

function runs<T>(every: T[], belongTogether: (first: T, other: T) => boolean): T[][] {
  const result: T[][] = [];
  for (const each of every) {
    const last = result.at(-1);
    if (last?.[0] !== undefined && belongTogether(last[0], each)) last.push(each);
    else result.push([each]);
  }
  return result;
}

/** Each of the user's steps stands alone. An SDK's are divided by project and framework, which is their `where`. */
export function stretches<Step extends { library: boolean; where: string }>(steps: Step[]): Step[][] {
  const exact = runs(steps, (first, other) => first.library && other.library && first.where === other.where);
  const isBrief = (run: Step[]) => run.length < FEWEST_OF_A_BUILD && run.every((step) => step.library);
  return runs(exact, (first, other) => isBrief(first) && isBrief(other)).map((each) => each.flat());
}
