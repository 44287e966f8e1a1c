/** Keeps a server running once one is needed, and asks it questions. */
import * as vscode from "vscode";
import { DidChangeConfigurationNotification, ExecuteCommandRequest, type Middleware } from "vscode-languageclient/node";
import { Connection, settings, type Watch } from "./connection";
import { SILENT_SECONDS, watchPulse } from "./pulse";
import { candidates, expandSetting, findPython, type Launch } from "./python";
import type { Answers, BuildRequest } from "./shared/protocol";
import { messageOf, withoutLinks } from "./text";

const MOST_CRASHES = 5;
const CRASH_MEMORY_MS = 3 * 60_000;
/** Views redraw at most this often while the user types. */
const CHANGE_INTERVAL_MS = 250;
export const SILENT = "The targetlens server is not answering, so problems and targets may be out of date.";

export type State = "starting" | "running" | "silent" | "failed";

export class Server {
  readonly log = vscode.window.createOutputChannel("targetlens", { log: true });
  /** Server commands that the extension carries out itself, by name. */
  readonly overrides = new Map<string, (argument: never) => Promise<void>>();
  private readonly changed = new vscode.EventEmitter<void>();
  /** Fires when earlier answers may be out of date. */
  readonly onDidChange = this.changed.event;
  /** The latest start. It gives undefined if that failed. */
  private current: Promise<Connection | undefined> | undefined;
  private crashes: number[] = [];
  private changeTimer: NodeJS.Timeout | undefined;
  private readonly stateChanged = new vscode.EventEmitter<State>();
  readonly onDidChangeState = this.stateChanged.event;
  private state: State = "starting";
  private failure = "";
  private stopPulse: (() => void) | undefined;

  constructor(
    private readonly launcher: string,
    private readonly addLenses: (lenses: vscode.CodeLens[]) => vscode.CodeLens[],
    private readonly provideHover: Middleware["provideHover"],
  ) {}

  get wasStarted(): boolean {
    return this.current !== undefined;
  }

  start(): Promise<Connection | undefined> {
    return (this.current ??= this.connect());
  }

  /** Waits for a start that is under way, but causes none. */
  async isAvailable(): Promise<boolean> {
    return (await this.current) !== undefined;
  }

  async launchForTasks(): Promise<Launch> {
    return (await this.connection()).python.forTasks;
  }

  async restart(): Promise<void> {
    const stopped = this.stop();
    this.current = stopped.then(() => this.connect());
    await this.current;
  }

  async restartIfStarted(): Promise<void> {
    if (this.wasStarted) await this.restart();
  }

  async stop(): Promise<void> {
    const previous = this.current;
    this.current = undefined;
    const connection = await previous;
    this.stopPulse?.();
    await connection?.stop();
  }

  async sendSettings(): Promise<void> {
    const connection = await this.current;
    await connection?.client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: { targetlens: settings() },
    });
    this.announceChange();
  }

  async ask<Name extends keyof Answers>(name: Name, request?: BuildRequest, watch?: Watch): Promise<Answers[Name]> {
    const connection = await this.connection();
    const params = {
      command: `targetlens.${name === "inputs" ? "explain" : name}`,
      arguments: request ? [request] : [],
    };
    return (await connection.request(ExecuteCommandRequest.method, params, watch)) as Answers[Name];
  }

  private async connection(): Promise<Connection> {
    const connection = await this.start();
    if (!connection) throw new Error(this.failure);
    if (this.state === "silent")
      throw new Error("The targetlens server is not answering. Run “targetlens: Restart Server”.");
    return connection;
  }

  private async connect(): Promise<Connection | undefined> {
    void vscode.commands.executeCommand("setContext", "targetlens.inUse", true);
    this.setState("starting");
    try {
      const python = await findPython(this.pythons(), this.launcher, (line) => this.log.info(line));
      const middleware: Middleware = {
        executeCommand: (command, args, next): unknown =>
          this.overrides.get(command)?.(args[0] as never) ?? next(command, args),
        provideHover: this.provideHover,
        provideCodeLenses: async (document, token, next) => this.addLenses((await next(document, token)) ?? []),
      };
      const connection = new Connection(python, this.log, middleware);
      connection.client.onNotification("targetlens/didChange", () => this.announceChange());
      await connection.start();
      void connection.ended.then((cause) => this.recover(connection, cause));
      this.stopPulse = watchPulse(
        () => connection.ping(),
        (isSilent) => this.noteSilence(isSilent),
      );
      this.setState("running");
      return connection;
    } catch (error) {
      this.fail(`targetlens cannot start. ${messageOf(error)}`);
      return undefined;
    }
  }

  private pythons(): string[][] {
    const setting = vscode.workspace.getConfiguration("targetlens").get("python.path", "").trim();
    // A relative path in the user's own settings must not reach into a workspace that is not trusted.
    const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0]?.uri.fsPath : undefined;
    return setting ? [[expandSetting(setting, folder)]] : candidates(process.platform, this.launcher);
  }

  private async recover(connection: Connection, cause: string): Promise<void> {
    if ((await this.current) !== connection) return;
    this.crashes = [...this.crashes.filter((time) => Date.now() - time < CRASH_MEMORY_MS), Date.now()];
    if (this.crashes.length < MOST_CRASHES) {
      this.log.warn(`${cause} Starting it again.`);
      await this.restart();
    } else {
      this.crashes = [];
      this.stopPulse?.();
      this.current = Promise.resolve(undefined);
      this.fail(`targetlens has stopped, after ${MOST_CRASHES} crashes in a short time. ${cause}`);
    }
  }

  private noteSilence(isSilent: boolean): void {
    this.setState(isSilent ? "silent" : "running");
    this.log.warn(
      isSilent ? `The server has not answered for ${SILENT_SECONDS} seconds.` : "The server answers again.",
    );
    if (!isSilent) return;
    void vscode.window.showWarningMessage(SILENT, "Restart Server", "Show Log").then(async (choice) => {
      if (choice === "Restart Server") await this.restart();
      else if (choice) this.log.show();
    });
  }

  private fail(message: string): void {
    this.failure = message;
    this.setState("failed");
    this.log.error(message);
    this.log.show(true);
    void vscode.window.showErrorMessage(withoutLinks(message), "Try Again", "Open Settings").then(async (choice) => {
      if (choice === "Try Again") await this.restart();
      else if (choice) await vscode.commands.executeCommand("workbench.action.openSettings", "targetlens.python.path");
    });
  }

  private setState(state: State): void {
    this.state = state;
    void vscode.commands.executeCommand("setContext", "targetlens.state", state);
    this.stateChanged.fire(state);
    if (state === "running" || state === "failed") this.announceChange();
  }

  announceChange(): void {
    this.changeTimer ??= setTimeout(() => {
      this.changeTimer = undefined;
      this.changed.fire();
    }, CHANGE_INTERVAL_MS);
  }
}
