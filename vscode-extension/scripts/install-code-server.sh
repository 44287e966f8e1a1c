#!/usr/bin/env bash
# Installs the VS Code that the editor tests drive, once, outside the repository, and prints its main script.
# Needs npm, a C++ compiler, make and ripgrep.
set -euo pipefail

version=4.100.3 # the last that runs on Node 20
home="${XDG_CACHE_HOME:-$HOME/.cache}/targetlens/code-server-$version-node$(node -p process.versions.modules)"
vscode="$home/node_modules/code-server/lib/vscode"

if [[ ! -e "$home/installed" ]]; then
  {
    rm -rf "$home"
    mkdir -p "$home"
    cd "$home"
    echo '{"private": true}' >package.json
    # Install scripts are off because several of them download binaries; three modules are compiled instead.
    npm install --ignore-scripts --save-exact "code-server@$version" node-gyp@11
    cd "$vscode"
    npm install --omit=dev --ignore-scripts
    npm rebuild @vscode/spdlog native-watchdog node-pty
    node -e 'for (const name of ["@vscode/spdlog", "node-pty"]) require(name)'
    touch "$home/installed"
  } >&2
fi

ripgrep="$(command -v rg)" || {
  echo "VS Code needs ripgrep to find files, and there is no rg on PATH." >&2
  exit 1
}
mkdir -p "$vscode/node_modules/@vscode/ripgrep/bin"
ln -sf "$ripgrep" "$vscode/node_modules/@vscode/ripgrep/bin/rg"
echo "$vscode/out/server-main.js"
