/** Asks the user for a file, a target or properties. Each gives undefined if the user backs out. */
import * as vscode from "vscode";
import { activeBuildFile } from "./documents";
import type { Importers } from "./importers";
import type { Server } from "./server";
import { describeInput, matchingInputs, parseProperties, PROPERTIES_EXAMPLE } from "./shared/properties";
import type { BuildRequest, Properties, Target } from "./shared/protocol";
import { isSolution } from "./shared/solutions";
import { groupTargets, isDefault } from "./shared/targets";
import { entryFiles } from "./tasks";
import { withoutIcons, withoutLinks } from "./text";

export async function pickFile(server: Server): Promise<string | undefined> {
  const active = activeBuildFile();
  const files = active ? [active] : (await entryFiles(server)).map((file) => file.uri);
  if (files.length === 0) throw new Error("No Ant, NAnt or MSBuild file was found. Open one first.");
  const inOrder = files.toSorted((one, other) => +isSolution(other.path) - +isSolution(one.path));
  const items = inOrder.map((uri) => ({ label: withoutIcons(vscode.workspace.asRelativePath(uri)), uri }));
  const picked = items.length > 1 ? await vscode.window.showQuickPick(items, { placeHolder: "Build file" }) : items[0];
  return picked?.uri.toString();
}

export async function pickTarget(server: Server, importers: Importers): Promise<BuildRequest | undefined> {
  const file = await pickFile(server);
  const settled = file === undefined ? undefined : await importers.settle({ uri: file });
  if (!settled) return undefined;
  const uri = settled.through ?? settled.uri;
  const answer = await server.ask("targets", { uri });
  const section = (label: string, targets: Target[]): (vscode.QuickPickItem & { name?: string })[] => [
    { label, kind: vscode.QuickPickItemKind.Separator },
    ...targets
      .filter((target) => target.runnable)
      .map((target) => ({
        name: target.name,
        label: withoutIcons(target.name),
        description: withoutIcons(
          [isDefault(answer, target) && "default", target.description].filter(Boolean).join(" · "),
        ),
      })),
  ];
  const { main, solution, internal, library } = groupTargets(answer);
  const picked = await vscode.window.showQuickPick(
    [
      ...section("", main),
      ...section("solution", solution),
      ...section("internal", internal),
      ...section("SDK and packages", library),
    ],
    { placeHolder: "Target to run", matchOnDescription: true },
  );
  return picked?.name === undefined ? undefined : { uri, targets: [picked.name] };
}

/** One of the properties that the file reads, or any other name that is typed. */
export async function pickName(server: Server, uri: string): Promise<string | undefined> {
  const known = matchingInputs((await server.ask("inputs", { uri })).inputs, "").map((input) => ({
    name: input.name,
    label: withoutIcons(input.name),
    description: withoutIcons(describeInput(input)),
  }));
  const list = vscode.window.createQuickPick<vscode.QuickPickItem & { name: string }>();
  list.placeholder = "The property to explain, or @(Name) for MSBuild's items";
  list.items = known;
  list.onDidChangeValue((text) => {
    const name = text.trim();
    const isOffered = known.some((each) => each.name === name);
    list.items = name && !isOffered ? [...known, { name, label: withoutIcons(name), alwaysShow: true }] : known;
  });
  list.show();
  return new Promise<string | undefined>((resolve) => {
    list.onDidAccept(() => resolve(list.selectedItems[0]?.name));
    list.onDidHide(() => resolve(undefined));
  }).finally(() => list.dispose());
}

/** Kept in memory only, since a property may be a password. */
let lastTyped = "";

export async function askProperties(): Promise<Properties | undefined> {
  const text = await vscode.window.showInputBox({
    prompt: "Properties for this run",
    placeHolder: PROPERTIES_EXAMPLE,
    value: lastTyped,
    validateInput: (typed) => {
      const parsed = parseProperties(typed);
      return typeof parsed === "string" ? withoutLinks(parsed) : undefined;
    },
  });
  if (text === undefined) return undefined;
  lastTyped = text;
  const parsed = parseProperties(text);
  return typeof parsed === "string" ? undefined : parsed;
}
