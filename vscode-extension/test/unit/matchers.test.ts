import assert from "node:assert/strict";
import { test } from "node:test";
import manifest from "../../package.json";

type Pattern = Record<string, string | number | undefined>;

/** Applies one of the manifest's problem matchers to consecutive lines, as VS Code does. */
function match(name: string, ...lines: string[]): Record<string, string> | undefined {
  const matcher = manifest.contributes.problemMatchers.find((each) => each.name === `targetlens-${name}`);
  assert.ok(matcher);
  const fields: Record<string, string> = {};
  for (const [index, pattern] of ([matcher.pattern].flat() as Pattern[]).entries()) {
    const groups = new RegExp(String(pattern.regexp)).exec(lines[index] ?? "");
    if (!groups) return undefined;
    for (const [field, group] of Object.entries(pattern)) {
      if (typeof group === "number" && groups[group]) fields[field] = groups[group];
    }
  }
  return fields;
}

test("Ant: failures and javac's messages", () => {
  assert.deepEqual(match("ant", "C:\\my shop\\build.xml:12: no: really"), {
    file: "C:\\my shop\\build.xml",
    line: "12",
    message: "no: really",
  });
  assert.deepEqual(match("ant", "    [javac] /shop/A.java:3: warning: [deprecation] old"), {
    file: "/shop/A.java",
    line: "3",
    severity: "warning",
    message: "[deprecation] old",
  });
});

test("Ant: the way to a failure and a task's chatter are no problems", () => {
  assert.equal(match("ant", "/shop/build.xml:4: The following error occurred while executing this line:"), undefined);
  assert.equal(match("ant", "     [echo] /shop/notes.txt:4: remember"), undefined);
  assert.equal(match("ant", "Buildfile: /shop/build.xml"), undefined);
});

test("NAnt: a place, then the message on the next line", () => {
  assert.deepEqual(match("nant", "C:\\Files (x86)\\default.build(4,6):", "stop"), {
    file: "C:\\Files (x86)\\default.build",
    line: "4",
    column: "6",
    message: "stop",
  });
  assert.equal(match("nant", "compile:", "text"), undefined);
});

test("MSBuild: with and without a code, a project, a node number or NAnt's label", () => {
  assert.deepEqual(match("msbuild", "/project/more.targets(4,5): error : broken [/project/build.proj]"), {
    file: "/project/more.targets",
    location: "4,5",
    severity: "error",
    message: "broken",
  });
  const warning = { file: "C:\\a (b)\\A.cs", location: "6,5", severity: "warning", code: "CS1", message: "careful" };
  for (const prefix of ["", "  ", "   1>", "  2:3>", "  [build csc] "]) {
    assert.deepEqual(match("msbuild", `${prefix}C:\\a (b)\\A.cs(6,5): warning CS1: careful`), warning);
  }
});

test("MSBuild: a message from a tool, or about a relative file, belongs to the project that it names", () => {
  const fileOf = (line: string) => match("msbuild-file", line)?.file;
  assert.deepEqual(
    match("msbuild-file", "  1>CSC : error CS5001: no Main [C:\\p\\App.csproj::TargetFramework=net8.0]"),
    {
      file: "C:\\p\\App.csproj",
      severity: "error",
      code: "CS5001",
      message: "no Main",
    },
  );
  assert.equal(fileOf("C.cs : error X1: no [/p/lib/lib.proj]"), "/p/lib/lib.proj");
  assert.equal(fileOf("C.cs(1,2): error X1: no [/p/lib/lib.proj]"), "/p/lib/lib.proj");
  assert.equal(fileOf("C:\\p\\a.props : error X1: no [C:\\p\\a.proj]"), "C:\\p\\a.props");
  assert.equal(fileOf("  1>/p/C.cs(1,2): error X1: no [/p/a.proj]"), undefined);
});

test("MSBuild: a message with no line belongs to its file, and one about the command line to none", () => {
  assert.deepEqual(match("msbuild-file", '/project/a.proj : error MSB4057: The target "x" does not exist.'), {
    file: "/project/a.proj",
    severity: "error",
    code: "MSB4057",
    message: 'The target "x" does not exist.',
  });
  assert.equal(match("msbuild-file", "/project/a.proj:  warning W1: as xbuild spaces it")?.file, "/project/a.proj");
  assert.equal(match("msbuild-file", "MSBUILD : error MSB1009: Project file does not exist."), undefined);
  assert.equal(match("msbuild-file", "/project/a.proj(6,5): warning W1: careful"), undefined);
});
