import argparse
import os
import platform
import sys
import tempfile
from pathlib import Path

from benchmarks import inputs, table
from benchmarks.commands import CommandBench
from benchmarks.debugger import DebuggerBench
from benchmarks.editor import EditorBench
from benchmarks.growth import GrowthBench
from benchmarks.libraries import LibraryBench
from benchmarks.repositories import RepositoryBench
from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace


def main() -> None:
    parser = argparse.ArgumentParser(prog="python tasks.py bench", description="Print the table of speeds.")
    parser.add_argument("groups", nargs="*", help="only these groups of rows, such as keystrokes or sdk_plan")
    parser.add_argument("--ant-file", type=Path, help="type in this file, not in a generated one; it is never run")
    parser.add_argument("--msbuild-file", type=Path, help="likewise")
    parser.add_argument("--floor", type=Path, default=Path(__file__).with_name("floor.py"), help="the peer server")
    parser.add_argument("--release", type=Path, help="the first release's targetlens program, for the rows against it")
    options = parser.parse_args()
    # An installed program has its bytecode.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)

    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve()
        paths = {
            "Ant": options.ant_file or inputs.write(scratch / "ant" / "build.xml", inputs.ant_build(120_000)),
            "MSBuild": options.msbuild_file or inputs.write(scratch / "ms" / "a.proj", inputs.msbuild_build(400_000)),
        }
        files = {f"{name} {round(path.stat().st_size, -4) // 1000} KB": path.resolve() for name, path in paths.items()}
        editor, commands = EditorBench(scratch, files, options.floor, options.release), CommandBench(scratch)
        needing_sdk = [editor.sdk_property, editor.while_busy, commands.sdk_plan, commands.sdk_check]
        libraries = LibraryBench(scratch, paths["MSBuild"].resolve(), options.floor, options.release)
        needing_sdk += [libraries.library_keystrokes, libraries.library_requests]
        needing_sdk += [
            libraries.library_loads,
            libraries.library_pause,
            libraries.library_hints,
            libraries.library_references,
        ]
        needing_sdk += [DebuggerBench(scratch, paths["MSBuild"].resolve(), options.floor).debugger_step]
        repositories = RepositoryBench(scratch, options.release)
        needing_sdk += [repositories.solution_plan, repositories.library_check]
        groups = [
            editor.keystrokes,
            editor.release_keystrokes,
            editor.requests,
            editor.value_hover,
            editor.start,
            editor.memory,
        ]
        groups += [commands.targets, GrowthBench(scratch).growth]
        names = [each.__name__ for each in (*groups, *needing_sdk)]
        if not set(options.groups) <= set(names):
            parser.error(f"the groups are {', '.join(names)}")
        probe = inputs.write(scratch / "probe" / "a.csproj", inputs.SDK_PROJECT)
        if Workspace(LocalHost()).load(str(probe)).is_complete:
            groups += needing_sdk
        else:
            print("No .NET SDK was found, so its rows are left out. Set DOTNET_ROOT.", file=sys.stderr)

        print(f"Python {platform.python_version()}, {platform.system()} {platform.machine()}, {os.cpu_count()} cores\n")
        print(table.HEADING)
        for group in groups:
            for row in group() if not options.groups or group.__name__ in options.groups else ():
                print(row, flush=True)


if __name__ == "__main__":
    main()
