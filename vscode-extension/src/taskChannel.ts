/**
 * The extension's end of the channel to the process of a task, which is `targetlens_server.editor_task`.
 * Each message is a line of JSON: the task's words, then the answer, then one for each problem that the tool reports,
 * then how the run ended. A task that is terminated cannot say so.
 */
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { createInterface } from "node:readline";
import type { Ending } from "./runStates";
import type { CommandLine } from "./shared/protocol";
import { messageOf } from "./text";

/** Lines and columns count from 1. */
export interface RunReport {
  file: string;
  line: number | null;
  column: number | null;
  isError: boolean;
  message: string;
}

export interface Run {
  command: CommandLine;
  /** The path of the project that the tool is given. */
  project: string;
  /** Printed before the command. */
  note?: string;
  report: (report: RunReport) => void;
  end: (ending: Ending) => void;
}

/** What it throws is printed in the terminal, and fails the task. */
type Prepare = (words: string[]) => Promise<Run>;

async function converse(socket: Socket, prepare: Prepare): Promise<void> {
  const send = (message: object) => socket.write(`${JSON.stringify(message)}\n`);
  let run: Run | undefined;
  let ending: Ending = "cancelled";
  try {
    for await (const line of createInterface({ input: socket })) {
      if (run) {
        const message = JSON.parse(line) as RunReport | { ending: Ending };
        if ("ending" in message) ending = message.ending;
        else run.report(message);
        continue;
      }
      try {
        run = await prepare(JSON.parse(line) as string[]);
        send({ command: run.command, project: run.project, note: run.note });
      } catch (error) {
        send({ error: messageOf(error) });
        return;
      }
    }
  } finally {
    run?.end(ending);
  }
}

export async function openChannel(prepare: Prepare): Promise<{ address: string; dispose: () => void }> {
  // Only this user can enter the folder, or write to the pipe.
  const folder = process.platform === "win32" ? undefined : mkdtempSync(path.join(tmpdir(), "targetlens-"));
  const address = folder ? path.join(folder, "tasks") : `\\\\.\\pipe\\targetlens-${crypto.randomUUID()}`;
  const listener = createServer((socket) => {
    // The user may end a task at any moment.
    socket.on("error", () => socket.destroy());
    converse(socket, prepare).catch(() => socket.destroy());
  });
  await once(listener.listen(address), "listening");
  const dispose = () => {
    listener.close();
    if (folder) rmSync(folder, { recursive: true, force: true });
  };
  return { address, dispose };
}
