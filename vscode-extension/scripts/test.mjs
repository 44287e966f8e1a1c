// Compiles one folder of test/ and runs it, a file at a time: `node scripts/test.mjs FOLDER [FILE-PREFIX]`.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import process from "node:process";
import { build } from "esbuild";

const [folder, prefix = ""] = process.argv.slice(2);
const names = readdirSync(`test/${folder}`).filter((name) => name.startsWith(prefix) && name.endsWith(".test.ts"));
if (names.length === 0) throw new Error(`test/${folder} has no test whose name begins with "${prefix}"`);

await build({
  entryPoints: names.map((name) => `test/${folder}/${name}`),
  outdir: `out/${folder}`,
  bundle: true,
  platform: "node",
  external: ["playwright-core"],
  sourcemap: "inline",
});
const files = names.map((name) => `out/${folder}/${name.replace(/ts$/, "js")}`);
const options = ["--enable-source-maps", "--test", "--test-concurrency=1", "--test-reporter=spec"];
process.exitCode = spawnSync(process.execPath, [...options, ...files], { stdio: "inherit" }).status ?? 1;
