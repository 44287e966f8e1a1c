// Builds targetlens-PLATFORM.vsix: `npm run package [-- PLATFORM]`. The platform defaults to this machine's.
// Where the package gets a runtime, the standalone archive is written beside it.
import { spawnSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { URL } from "node:url";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const platform = process.argv[2] ?? `${process.platform}-${process.arch}`;

function bundleServer() {
  const python = process.env.PYTHON ?? (process.platform === "win32" ? "py" : "python3");
  const { status, error } = spawnSync(python, ["scripts/bundle_server.py", platform, "dist/server"], {
    stdio: "inherit",
  });
  if (status !== 0) {
    const cause = error?.message ?? "see above";
    process.stderr.write(`${python} could not bundle the server (${cause}). PYTHON may name another, 3.11 or later.\n`);
    process.exit(1);
  }
}

/** Bundles the extension and the panel, and returns the paths of all that went into them. */
async function bundleScripts() {
  const common = { bundle: true, minify: true, metafile: true, outdir: "dist", target: "es2022" };
  const results = await Promise.all([
    build({ ...common, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
    build({ ...common, entryPoints: ["webview/panel.ts", "webview/explanation.ts", "webview/panel.css"] }),
  ]);
  return results.flatMap((result) => Object.keys(result.metafile.inputs));
}

/** The licences of bundled npm packages. Those of the runtime and the Python packages travel in their own folders. */
function notices(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  return [...folders].sort().map((folder) => {
    const licence = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(join(folder, licence), "utf8")}`;
  });
}

/** VS Code shows only pictures that are on the web, so without an address they are left out. */
function readme(base) {
  return readFileSync("README.md", "utf8").replace(/!\[(.*)\]\((.*)\)\n+/g, (_, words, path) =>
    base ? `![${words}](${new URL(path, base.replace(/\/?$/, "/"))})\n\n` : "",
  );
}

rmSync("dist", { recursive: true, force: true });
bundleServer();
writeFileSync("dist/THIRD-PARTY-NOTICES.txt", notices(await bundleScripts()).join("\n\n----\n\n"));
writeFileSync("dist/README.md", readme(process.env.README_BASE_URL));
copyFileSync("../LICENSE", "LICENSE");
await createVSIX({
  target: platform,
  packagePath: `targetlens-${platform}.vsix`,
  readmePath: "dist/README.md",
  dependencies: false,
  allowMissingRepository: true,
});
