# What the lanes share. Sourcing it moves to the top of the checkout.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
cache="${XDG_CACHE_HOME:-$HOME/.cache}/targetlens"
mkdir -p "$cache"
unset PYTHONDONTWRITEBYTECODE
# A test that never ends is named, with its stack.
export PYTEST_ADDOPTS="-o faulthandler_timeout=300 -o faulthandler_exit_on_timeout=true"

# The tests of SDK-style projects read the SDK that the cases were recorded with.
if [ -d ../shared/dotnet-sdk ]; then
  DOTNET_ROOT=$(cd ../shared/dotnet-sdk && pwd)
  export DOTNET_ROOT
fi

# debian_packages NAME…
debian_packages() {
  [ "$(dpkg-query --show --showformat='${db:Status-Status}\n' "$@" 2>/dev/null | grep -cx installed)" != $# ] || return 0
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# cached FOLDER COMMAND…: has the command make the folder, unless the same command has already done so.
cached() {
  local folder=$1
  shift
  [ "$(cat "$folder/.made-by" 2>/dev/null)" != "$*" ] || return 0
  rm -rf "$folder"
  "$@"
  echo "$*" >"$folder/.made-by"
}

# conda_forge FOLDER ARGUMENT…
conda_forge() {
  if ! command -v micromamba >/dev/null; then
    echo "The tests get programs from conda-forge, and there is no micromamba on PATH." >&2
    exit 1
  fi
  micromamba create --quiet --yes --override-channels --channel conda-forge --prefix "$@"
}

# The packages that the product and its tests need, one to a line.
test_requirements() {
  python3 -c 'import tomllib
project = tomllib.load(open("pyproject.toml", "rb"))["project"]
print(*project["dependencies"], *project["optional-dependencies"]["test"], sep="\n")'
}

# make_venv PYTHON FOLDER REQUIREMENT…
make_venv() {
  "$1" -m venv "$2"
  "$2/bin/python" -m pip install --quiet --disable-pip-version-check "${@:3}"
}

# core_tests PYTHON FOLDER [PYTEST ARGUMENT…]: the quick tests that need no outside program, in an environment in the folder.
core_tests() {
  local requirements
  mapfile -t requirements < <(test_requirements)
  cached "$2" make_venv "$1" "$2" "${requirements[@]}"
  "$2/bin/python" --version
  PYTHONPATH="$PWD/analysis:$PWD/server" TARGETLENS_NO_SKIPS=1 \
    "$2/bin/python" -m pytest --quiet --numprocesses=auto --dist=worksteal -m "not needs and not slow" "${@:3}"
}
