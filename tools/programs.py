"""Finding and starting the real Ant and MSBuild."""

import os
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

PROBES = Path(__file__).with_name("probes")
_QUIET_DOTNET = {
    "DOTNET_CLI_TELEMETRY_OPTOUT": "1",
    "DOTNET_CLI_UI_LANGUAGE": "en",
    "DOTNET_CLI_WORKLOAD_UPDATE_NOTIFY_DISABLE": "true",
    "DOTNET_GENERATE_ASPNET_CERTIFICATE": "false",
    "DOTNET_ADD_GLOBAL_TOOLS_TO_PATH": "false",
    "DOTNET_NOLOGO": "1",
    "MSBUILDDISABLENODEREUSE": "1",
}


class MissingToolError(Exception):
    """A program is not installed, or not in the version that the data comes from."""


def find(name: str) -> Path:
    found = shutil.which(name)
    if found is None:
        raise MissingToolError(f"'{name}' is not on PATH")
    return Path(found).resolve()


def output_of(done: subprocess.CompletedProcess[str]) -> str:
    if done.returncode:
        raise RuntimeError(f"{done.args[0]} ended with status {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


def run_ant_probe(name: str, *arguments: str, libraries: Sequence[Path] = ()) -> str:
    """Runs one of the Java sources in `probes` with Ant on its class path."""
    home = Path(os.environ.get("ANT_HOME") or find("ant").parent.parent)
    find("javac")  # Running a source file takes a JDK.
    class_path = os.pathsep.join(map(str, [home / "lib" / "*", *libraries]))
    command = [str(find("java")), "-XX:TieredStopAtLevel=1", f"-Dant.home={home}", "-cp", class_path]
    command += [str(PROBES / f"{name}.java"), *arguments]
    return output_of(subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, encoding="utf-8"))


class Dotnet:
    """The `dotnet` command in a bare environment, since MSBuild reads variables as properties."""

    def __init__(self, scratch: Path) -> None:
        self._program = find("dotnet")
        self._scratch = scratch
        kept = {name: os.environ[name] for name in ("SYSTEMROOT", "TEMP", "TMP") if name in os.environ}
        self._environment = kept | _QUIET_DOTNET | {"PATH": os.defpath, "LC_ALL": "C.UTF-8"}
        self._environment |= dict.fromkeys(("HOME", "USERPROFILE", "APPDATA"), str(scratch))

    def run(self, *arguments: str, folder: Path | None = None) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            [str(self._program), *arguments],
            cwd=folder or self._scratch,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
        )

    def build_probe(self) -> Path:
        """Compiles `probes/msbuild`, with no package feed, and returns the assembly."""
        source = shutil.copytree(PROBES / "msbuild", self._scratch / "probe")
        output_of(self.run("build", "-o", "out", "--source", str(source), "--disable-build-servers", folder=source))
        return source / "out" / "Probe.dll"
