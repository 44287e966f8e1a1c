import assert from "node:assert/strict";
import { test } from "node:test";
import type { EdgeKind, Graph } from "../../src/shared/protocol";
import { fold } from "../../webview/folding";
import { arrange } from "../../webview/layout";

const PLACE = { file: "build.xml", line: 1 };
const CARD = { width: 120, height: 40 };

/** The first name is the request. A name that begins with "Sdk" is a library's. */
function graphOf(links: [string, string, EdgeKind?][]): Graph {
  const names = [...new Set(links.flatMap(([from, to]) => [from, to]))];
  const common = { ...PLACE, description: null, internal: false, default: false, reason: null, step: 1 };
  return {
    dialect: "msbuild",
    request: names.slice(0, 1),
    nodes: names.map((name) => ({ ...common, name, kind: "target", status: "run", library: name.startsWith("Sdk") })),
    edges: links.map(([from, to, kind = "depends"]) => ({ ...PLACE, from, to, kind, cycle: false })),
    error: null,
  };
}

function numbered(count: number, link: (index: number) => [string, string]): [string, string][] {
  return Array.from({ length: count }, (_, index) => link(index));
}

const drawn = (graph: Graph, ...pinned: string[]) =>
  fold(graph, new Map(pinned.map((name) => [name, undefined]))).nodes.map((node) => node.name);

const SDK = graphOf([...numbered(500, (index) => [`Sdk${index >> 1}`, `Sdk${index + 1}`]), ["Sdk9", "Mine", "before"]]);

test("of an SDK, only the top and the way to the user's targets are drawn", () => {
  assert.deepEqual(drawn(SDK), ["Sdk0", "Sdk1", "Sdk2", "Sdk4", "Sdk9", "Mine"]);
  assert.deepEqual(fold(SDK, new Map()).hidden.get("Sdk4"), ["Sdk10"]);
});

test("a target that is asked for comes with the way to it", () => {
  const added = drawn(SDK, "Sdk27").filter((name) => !drawn(SDK).includes(name));
  assert.deepEqual(added, ["Sdk6", "Sdk13", "Sdk27"]);
});

test("a chain of 10,000 targets is cut to a readable length", () => {
  const chain = graphOf(numbered(10_000, (index) => [`t${index}`, `t${index + 1}`]));
  assert.equal(drawn(chain).length, 40);
  assert.equal(drawn(chain, "t9000").length, 52);
});

test("a large file is drawn without the targets outside its build, which can be asked for", () => {
  const graph = graphOf([["all", "init"], ...numbered(30, (index) => [`other${index}`, "init"])]);
  for (const node of graph.nodes.slice(2)) node.status = null;
  assert.deepEqual(drawn(graph), ["all", "init"]);
  assert.equal(fold(graph, new Map()).ownHidden.length, 30);
});

test("a crowded SDK is drawn as a tree", () => {
  const children = numbered(20, (index) => ["Sdk", `Sdk${index}`]);
  const graph = graphOf([...children, ...numbered(19, (index) => [`Sdk${index + 1}`, `Sdk${index}`])]);
  assert.deepEqual(
    fold(graph, new Map()).edges.map((edge) => [edge.from, edge.to]),
    children,
  );
});

test("a crowded graph loses only the arrows that others imply", () => {
  const links = numbered(10, (from) => [`t${from}`, ""]).flatMap(([name], from) =>
    numbered(10 - from, (offset) => [name, `t${from + offset + 1}`]),
  );
  const { edges, arrowsLeftOut } = fold(graphOf(links), new Map());
  assert.deepEqual(
    edges.map((edge) => [edge.from, edge.to]),
    numbered(10, (index) => [`t${index}`, `t${index + 1}`]),
  );
  assert.equal(arrowsLeftOut, 45);
});

for (const direction of ["TB", "LR"] as const) {
  test(`cards are laid out ${direction} in the order of time, whatever their names`, () => {
    const { edges } = graphOf([
      ["constructor", "__proto__"],
      ["constructor", "later", "after"],
      ["__proto__", "earlier", "before"],
      ["later", "later"],
    ]);
    const inTime = ["earlier", "__proto__", "constructor", "later"];
    const sizes = new Map([...inTime, "alone"].toSorted().map((name) => [name, CARD]));
    const { corners, arrows } = arrange(sizes, edges, direction, { width: 800, height: 600 });
    const along = (name: string) => corners.get(name)?.[direction === "TB" ? "y" : "x"] ?? NaN;
    assert.deepEqual(
      inTime.toSorted().sort((one, other) => along(one) - along(other)),
      inTime,
    );
    assert.equal(new Set([...corners.values()].map((corner) => JSON.stringify(corner))).size, 5);
    assert.equal(arrows.length, 4);
  });
}
