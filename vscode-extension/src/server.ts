/** Keeps a server running once one is needed, and asks it questions. */
import * as path from "node:path";
import * as vscode from "vscode";
import { DidChangeConfigurationNotification, ExecuteCommandRequest } from "vscode-languageclient/node";
import { Connection, settings } from "./connection";
import { candidates, expandSetting, findPython } from "./python";
import type { Answers, BuildRequest } from "./shared/protocol";
import { messageOf, withoutLinks } from "./text";

const MOST_CRASHES = 5;
const CRASH_MEMORY_MS = 3 * 60_000;
/** Views redraw at most this often while the user types. */
const CHANGE_INTERVAL_MS = 250;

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

  constructor(private readonly launcher: string) {}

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
    await (await previous)?.stop();
  }

  async sendSettings(): Promise<void> {
    const connection = await this.current;
    await connection?.client.sendNotification(DidChangeConfigurationNotification.type, {
      settings: { targetlens: settings() },
    });
    this.announceChange();
  }

  async ask<Name extends keyof Answers>(name: Name, request?: BuildRequest): Promise<Answers[Name]> {
    const connection = await this.start();
    if (!connection) throw new Error("The targetlens server is not running. Its log says why.");
    const params = { command: `targetlens.${name}`, arguments: request ? [request] : [] };
    return (await connection.client.sendRequest(ExecuteCommandRequest.type, params)) as Answers[Name];
  }

  private async connect(): Promise<Connection | undefined> {
    void vscode.commands.executeCommand("setContext", "targetlens.inUse", true);
    this.setState("starting");
    try {
      const launch = await findPython(this.pythons(), this.launcher, (line) => this.log.info(line));
      const connection = new Connection(launch, path.dirname(this.launcher), this.log, {
        executeCommand: (command, args, next): unknown =>
          this.overrides.get(command)?.(args[0] as never) ?? next(command, args),
      });
      connection.client.onNotification("targetlens/didChange", () => this.announceChange());
      await connection.start();
      void connection.ended.then((cause) => this.recover(connection, cause));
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
    return setting ? [[expandSetting(setting, folder)]] : candidates(process.platform);
  }

  private async recover(connection: Connection, cause: string): Promise<void> {
    if ((await this.current) !== connection) return;
    this.crashes = [...this.crashes.filter((time) => Date.now() - time < CRASH_MEMORY_MS), Date.now()];
    if (this.crashes.length < MOST_CRASHES) {
      this.log.warn(`${cause} Starting it again.`);
      await this.restart();
    } else {
      this.crashes = [];
      this.current = Promise.resolve(undefined);
      this.fail(`targetlens has stopped, after ${MOST_CRASHES} crashes in a short time. ${cause}`);
    }
  }

  private fail(message: string): void {
    this.setState("failed");
    this.log.error(message);
    this.log.show(true);
    void vscode.window.showErrorMessage(withoutLinks(message), "Try Again", "Open Settings").then(async (choice) => {
      if (choice === "Try Again") await this.restart();
      else if (choice) await vscode.commands.executeCommand("workbench.action.openSettings", "targetlens.python.path");
    });
  }

  private setState(state: "starting" | "running" | "failed"): void {
    void vscode.commands.executeCommand("setContext", "targetlens.state", state);
    if (state !== "starting") this.announceChange();
  }

  private announceChange(): void {
    this.changeTimer ??= setTimeout(() => {
      this.changeTimer = undefined;
      this.changed.fire();
    }, CHANGE_INTERVAL_MS);
  }
}
