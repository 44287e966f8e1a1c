/** Which builds are running, and how the last run of each ended. */
import type { BuildRequest } from "./shared/protocol";

export type Ending = "succeeded" | "failed" | "cancelled";

export interface RunState {
  outcome: Ending | "running";
  /** As the Targets view shows it: "failed in 2.4 s". */
  summary: string;
}

function duration(milliseconds: number): string {
  const seconds = Math.round(milliseconds / 1000);
  if (seconds >= 60) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${seconds < 10 ? (milliseconds / 1000).toFixed(1) : seconds} s`;
}

function keyOf(uri: string, target: string | undefined): string {
  return JSON.stringify([uri, target]);
}

export class RunStates {
  private readonly running = new Set<{ keys: string[] }>();
  private readonly ended = new Map<string, RunState>();

  constructor(
    private readonly onChange: () => void,
    private readonly now: () => number = Date.now,
  ) {}

  /** A run counts for its file and for each of its targets. Returns the function that ends it. */
  begin({ uri, targets = [] }: BuildRequest): (ending: Ending) => void {
    const run = { keys: [undefined, ...targets].map((target) => keyOf(uri, target)) };
    const started = this.now();
    this.running.add(run);
    this.onChange();
    return (outcome) => {
      const summary = `${outcome} ${outcome === "cancelled" ? "after" : "in"} ${duration(this.now() - started)}`;
      this.running.delete(run);
      for (const key of run.keys) this.ended.set(key, { outcome, summary });
      this.onChange();
    };
  }

  /** Of a target, or of a file if the request names none. */
  of({ uri, targets = [] }: BuildRequest): RunState | undefined {
    const key = keyOf(uri, targets[0]);
    const isRunning = [...this.running].some((run) => run.keys.includes(key));
    return isRunning ? { outcome: "running", summary: "running" } : this.ended.get(key);
  }
}
