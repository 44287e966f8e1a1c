import assert from "node:assert/strict";
import { test } from "node:test";
import { byFolder, type Folder } from "../../src/folders";
import { graphOfProjects, shortNames, withinPlan } from "../../src/shared/projects";
import { matchingInputs, nameBeingTyped } from "../../src/shared/properties";
import type { Graph, Projects, Status, Step, Target, Targets } from "../../src/shared/protocol";
import { groupTargets, nameAfterEdit } from "../../src/shared/targets";
import { stretches } from "../../webview/stretches";
import { READABLE, startingScale } from "../../webview/viewport";

const DECLARED = {
  kind: "target",
  description: null,
  internal: false,
  library: false,
  file: "a.csproj",
  line: 1,
} as const;

function targetsOf(...targets: (Partial<Target> & { name: string })[]): Targets {
  const whole = targets.map((each) => ({ ...DECLARED, alias: false, runnable: true, dependencies: [], ...each }));
  return { dialect: "msbuild", default: ["Build"], complete: true, targets: whole };
}

const names = (named: { name: string }[]) => named.map((each) => each.name);

test("the user's targets and the usual ones come before the rest of an SDK", () => {
  const sdk = ["_Hidden", "Pack", "CoreCompile", "Clean", "Build"].map((name) => ({
    name,
    library: true,
    internal: name === "_Hidden",
  }));
  const { main, library } = groupTargets(targetsOf(...sdk, { name: "Mine" }));
  assert.deepEqual(names(main), ["Build", "Mine", "Clean", "Pack"]);
  assert.deepEqual(names(library), ["CoreCompile", "_Hidden"]);
});

test("a solution's targets for single projects are set apart", () => {
  const { main, solution } = groupTargets(
    targetsOf(...["App", "App:Clean", "Build", "Clean"].map((name) => ({ name, file: "All.SLN" }))),
  );
  assert.deepEqual(
    [names(main), names(solution)],
    [
      ["Build", "Clean"],
      ["App", "App:Clean"],
    ],
  );
});

test("a renamed target is followed, and a deleted one is not taken for its neighbour", () => {
  const before = targetsOf({ name: "A", line: 2 }, { name: "B", line: 3 });
  assert.equal(nameAfterEdit("A", before, targetsOf({ name: "C", line: 2 }, { name: "B", line: 3 })), "C");
  assert.equal(nameAfterEdit("A", before, targetsOf({ name: "B", line: 2 })), "A");
  assert.equal(nameAfterEdit("A", before, targetsOf({ name: "C", line: 2 }, { name: "A", line: 3 })), "A");
});

test("only a long list is grouped by folder, and no folder stands for one thing", () => {
  const outline = ({ path, files, folders }: Folder<string>): unknown[] => [
    path,
    files.length,
    ...folders.map(outline),
  ];
  const many = (folder: string, count: number) => Array.from({ length: count }, (_, n) => `${folder}/p${n}/p.csproj`);
  assert.deepEqual(outline(byFolder(many("src", 12), String)), ["", 12]);
  const files = ["build.xml", "tools/x.proj", ...many("test", 2), ...many("src/all", 13)];
  assert.deepEqual(outline(byFolder(files, String)), ["", 2, ["src/all/", 13], ["test/", 2]]);
});

test("projects of the same name are told apart by their folders", () => {
  const found = shortNames([
    "C:\\r\\build.xml",
    "C:\\r\\a\\x\\build.xml",
    "C:\\r\\b\\x\\build.xml",
    "C:\\r\\App.csproj",
  ]);
  assert.deepEqual([...found.values()], ["r/build.xml", "a/x/build.xml", "b/x/build.xml", "App.csproj"]);
});

test("a solution points only to the projects that no other references", () => {
  const files = ["/All.sln", "/App.csproj", "/Lib.csproj"] as const;
  const node = { kind: "project" as const, builds: [], targets: [], steps: 1, step: 1, status: "run" as const };
  const edge = (from: string, to: string) => ({ from, to, cycle: false, file: from, line: 1 });
  const projects: Projects = {
    dialect: "msbuild",
    request: ["Build"],
    nodes: files.map((file) => ({ ...node, file, default: file === files[0] })),
    edges: [edge(files[0], files[1]), edge(files[0], files[2]), edge(files[1], files[2])],
    error: null,
  };
  const { request, edges } = graphOfProjects(projects);
  assert.deepEqual(request, ["All.sln"]);
  assert.deepEqual(
    edges.map(({ from, to }) => `${from} ${to}`),
    ["All.sln App.csproj", "App.csproj Lib.csproj"],
  );
});

test("a project's targets get their numbers from the plan of the whole build", () => {
  const step = (project: string, target: string, status: Status): Step => ({
    ...DECLARED,
    project,
    target,
    status,
    reason: null,
    depth: 0,
    framework: null,
    configuration: null,
  });
  const steps = [step("other", "Pack", "run"), step("lib", "Build", "skip"), step("lib", "build", "run")];
  const nodes = ["Build", "Pack"].map((name) => ({
    ...DECLARED,
    name,
    default: false,
    step: 9,
    status: "run" as const,
    reason: null,
  }));
  const graph: Graph = { dialect: "msbuild", request: [], nodes, edges: [], error: null };
  assert.deepEqual(
    withinPlan(graph, "lib", { steps, error: null }).nodes.map((node) => [node.step, node.status]),
    [
      [3, "run"],
      [null, null],
    ],
  );
});

test("the SDK's steps are folded by project, and brief visits together", () => {
  const steps = (where: string, length: number, library = true) => Array.from({ length }, () => ({ where, library }));
  const plan = [steps("App", 80), steps("Lib", 3), steps("App", 5), steps("Lib", 200), steps("Lib", 2, false)];
  assert.deepEqual(
    stretches([...plan.flat(), ...steps("App", 4)]).map((each) => each.length),
    [80, 8, 200, 1, 1, 4],
  );
});

test("a graph that nearly fits opens whole, and a far larger one stays readable", () => {
  assert.deepEqual([1, 0.7, 0.3].map(startingScale), [1, 0.7, READABLE]);
});

test("names are completed, and values are not", () => {
  const cases = {
    "": "",
    "a=1 ": "",
    "a=1 -Dno": "no",
    "-p:Co": "Co",
    "a=": undefined,
    "a=b": undefined,
    'a="two wo': undefined,
  };
  for (const [text, name] of Object.entries(cases)) assert.equal(nameBeingTyped(text), name, text);
  const input = (name: string, ...targets: string[]) => ({ name, targets, default: null, computed: false });
  const inputs = [input("no.docs", "docs"), input("Docs.dir"), input("docs.skip", "docs"), input("other")];
  assert.deepEqual(names(matchingInputs(inputs, "docs")), ["docs.skip", "Docs.dir", "no.docs"]);
});
