/** The two levels of a build of several projects: the graph of projects, and one project's targets within the build. */
import type { Graph, GraphEdge, GraphNode, Plan, ProjectNode, Projects, Status, Step } from "./protocol";
import { isSolution } from "./solutions";

const SURENESS: Status[] = ["run", "maybe", "up-to-date", "skip"];

/** For each path, its shortest end that no other path has. */
export function shortNames(paths: string[]): Map<string, string> {
  const end = (path: string, parts: number) => path.split(/[\\/]/).slice(-parts).join("/");
  const names = new Map<string, string>();
  let left = [...new Set(paths)];
  for (let parts = 1; left.length > 0; parts++) {
    const counts = new Map<string, number>();
    for (const path of left) counts.set(end(path, parts), (counts.get(end(path, parts)) ?? 0) + 1);
    for (const path of left) names.set(path, end(path, parts));
    left = left.filter((path) => counts.get(end(path, parts)) !== 1 && end(path, parts) !== end(path, parts + 1));
  }
  return names;
}

export function projectNames({ nodes }: Projects): Map<string, string> {
  return shortNames(nodes.map((node) => node.file));
}

function summary({ builds, steps }: ProjectNode): string {
  const distinct = (key: "framework" | "configuration") => [...new Set(builds.flatMap((each) => each[key] ?? []))];
  const facts = [distinct("framework").join(", "), distinct("configuration").join(", ")];
  return [...facts, `${steps} step${steps === 1 ? "" : "s"}`].filter(Boolean).join(" · ");
}

export function graphOfProjects(projects: Projects): Graph {
  const names = projectNames(projects);
  const nameOf = (path: string) => names.get(path) ?? path;
  const nodes = projects.nodes.map((node): GraphNode => {
    const declared = { name: nameOf(node.file), description: summary(node), line: 1, internal: false, library: false };
    return { ...node, ...declared, reason: null };
  });
  // A solution lists every project. Its arrow says something only where no project's arrow leads.
  const referenced = new Set(projects.edges.flatMap((edge) => (isSolution(edge.from) || edge.cycle ? [] : edge.to)));
  // MSBuild finishes a reference before the project that has it; the others call from the midst of their own work.
  const kind = projects.dialect === "msbuild" ? "depends" : "calls";
  const edges = projects.edges
    .filter((edge) => !isSolution(edge.from) || edge.cycle || !referenced.has(edge.to))
    .map((edge): GraphEdge => ({ ...edge, from: nameOf(edge.from), to: nameOf(edge.to), kind }));
  return { ...projects, request: nodes.filter((node) => node.default).map((node) => node.name), nodes, edges };
}

/** A project's own graph, marked with the steps that it has in the plan of the whole build. */
export function withinPlan(graph: Graph, project: string, plan: Plan): Graph {
  const key = (name: string) => (graph.dialect === "msbuild" ? name.toLowerCase() : name);
  const deciding = new Map<string, [Step, number]>();
  plan.steps.forEach((step, index) => {
    const [known] = deciding.get(key(step.target)) ?? [];
    const isSurer = !known || SURENESS.indexOf(step.status) < SURENESS.indexOf(known.status);
    if (step.project === project && isSurer) deciding.set(key(step.target), [step, index + 1]);
  });
  const nodes = graph.nodes.map((node) => {
    const [step, number = null] = deciding.get(key(node.name)) ?? [];
    return { ...node, step: number, status: step?.status ?? null, reason: step?.reason ?? null };
  });
  return { ...graph, nodes, error: plan.error };
}
