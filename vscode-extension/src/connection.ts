/** One server process and the language client that talks to it, from start to end. */
import { spawn, type ChildProcessWithoutNullStreams } from "node:child_process";
import { createInterface } from "node:readline";
import * as vscode from "vscode";
import {
  CloseAction,
  ErrorAction,
  LanguageClient,
  WorkDoneProgress,
  type Middleware,
} from "vscode-languageclient/node";
import { SELECTOR } from "./documents";
import type { Python } from "./python";
import { messageOf } from "./text";

const START_SECONDS = 60;
const EXIT_SECONDS = 3;

/** Failures are reported once, by the owner, with their cause; the library's own pop-ups would only repeat them. */
class QuietClient extends LanguageClient {
  override error(message: string, data?: unknown): void {
    super.error(message, data, false);
  }
}

/** Follows a long request, and may cancel it. */
export interface Watch {
  token: vscode.CancellationToken;
  report: (message: string) => unknown;
}

export function settings(): object {
  return vscode.workspace.getConfiguration().get<object>("targetlens") ?? {};
}

export class Connection {
  readonly client: LanguageClient;
  /** Settles, with the cause, when the process has ended and the client has let go of the editor. */
  readonly ended: Promise<string>;
  private readonly process: ChildProcessWithoutNullStreams;
  private onProgress: () => void = () => undefined;
  private readonly waiting = new Set<(error: Error) => void>();

  constructor(
    readonly python: Python,
    log: vscode.LogOutputChannel,
    middleware: Middleware,
  ) {
    const launch = python.forServer;
    const child = spawn(launch.program, [...launch.arguments, "serve"], { cwd: launch.folder, windowsHide: true });
    this.process = child;
    let lastWords = "";
    createInterface({ input: child.stderr }).on("line", (line) => {
      log.info(line);
      lastWords = line.trim() || lastWords;
    });
    this.ended = new Promise((resolve) => {
      child.on("error", (error) => resolve(error.message));
      child.on("close", (code, signal) => {
        const cause = signal ? `The server was ended by ${signal}.` : `The server ended with status ${String(code)}.`;
        setImmediate(resolve, signal ? cause : `${cause} ${lastWords}`.trim());
      });
    });
    void this.ended.then((cause) => this.waiting.forEach((reject) => reject(new Error(cause))));
    this.client = new QuietClient("targetlens", () => Promise.resolve({ reader: child.stdout, writer: child.stdin }), {
      documentSelector: SELECTOR,
      outputChannel: log,
      middleware,
      initializationOptions: {
        ...settings(),
        trusted: vscode.workspace.isTrusted,
        notifyChanges: true,
        suggestCommand: "editor.action.triggerSuggest",
        commandLinks: true,
      },
      initializationFailedHandler: () => false,
      errorHandler: {
        error: () => ({ action: ErrorAction.Continue, handled: true }),
        closed: () => {
          this.endProcess();
          return { action: CloseAction.DoNotRestart, handled: true, message: "The connection to the server closed." };
        },
      },
    });
  }

  /** Rejects with the cause if the server dies or stays silent. */
  async start(): Promise<void> {
    let cause: string | undefined;
    const timer = setTimeout(() => {
      cause = `The server gave no answer in ${START_SECONDS} seconds.`;
      this.process.kill("SIGKILL");
    }, START_SECONDS * 1000);
    const started = this.client.start().then(
      () => true,
      (error: unknown) => {
        this.client.error(messageOf(error));
        this.endProcess();
        return false;
      },
    );
    const running = await Promise.race([started, this.ended.then(() => false)]);
    clearTimeout(timer);
    if (!running) throw new Error(cause ?? (await this.ended));
  }

  /** The library never settles what a frozen server left unanswered, and a view that waits for it stays empty. */
  request(method: string, params: object, watch?: Watch): Promise<unknown> {
    const workDoneToken = crypto.randomUUID();
    const listening =
      watch &&
      this.client.onProgress(WorkDoneProgress.type, workDoneToken, (progress) => {
        this.onProgress();
        if (progress.kind === "report") watch.report(progress.message ?? "");
      });
    return new Promise((resolve, reject) => {
      this.waiting.add(reject);
      const sent = watch
        ? this.client.sendRequest(method, { ...params, workDoneToken }, watch.token)
        : this.client.sendRequest(method, params);
      void sent.then(resolve, reject).finally(() => this.waiting.delete(reject));
    }).finally(() => {
      listening?.dispose();
    });
  }

  /** Settles at the next sign of life. A server that is busy with a long plan answers no ping, but reports progress. */
  ping(): Promise<unknown> {
    return Promise.race([this.request("targetlens/ping", {}), new Promise<void>((heard) => (this.onProgress = heard))]);
  }

  async stop(): Promise<void> {
    // A server that does not answer the request to shut down is ended all the same.
    if (this.client.isRunning()) await this.client.stop().catch(() => undefined);
    this.endProcess();
    await this.ended;
  }

  /** The end of its input tells the server to stop any build that it runs, and leave. */
  private endProcess(): void {
    this.process.stdin.end();
    const timer = setTimeout(() => {
      this.process.kill("SIGKILL");
      // A process that outlives the server may still hold these.
      this.process.stdout.destroy();
      this.process.stderr.destroy();
    }, EXIT_SECONDS * 1000);
    void this.ended.then(() => clearTimeout(timer));
  }
}
