"""Lays out a trimmed CPython from conda-forge's packages. None of it is run, so any machine can do it for any other.

It is a real interpreter, not a frozen program: `sys.executable` starts workers and scripts as it does anywhere else,
and build tools inherit no library path.
"""

import json
import os
import re
import shutil
import struct
import subprocess
import sys
from fnmatch import fnmatch
from pathlib import Path

# Later versions do not work under the Wine that tests the Windows build.
VERSION = "3.11"
# From VS Code's name for a platform to conda-forge's.
CONDA_PLATFORMS = {
    "linux-x64": "linux-64",
    "linux-arm64": "linux-aarch64",
    "darwin-x64": "osx-64",
    "darwin-arm64": "osx-arm64",
    "win32-x64": "win-64",
}
OLDEST_SYSTEMS = {"CONDA_OVERRIDE_GLIBC": "2.17", "CONDA_OVERRIDE_OSX": "11.0"}
# Parts of the standard library that are large, or would bring a library such as OpenSSL or readline with them.
UNUSED = """
    __pycache__ site-packages config-* *test* xxlimited* _xx* ensurepip venv distutils lib2to3 idlelib pydoc*
    *tkinter turtle* *curses* readline *sqlite3 *dbm *ssl _hashlib *bz2 *lzma _uuid *crypt nis *msi msilib
    *audio* winsound
"""
SHARED_LIBRARY = re.compile(r"\.(dll|dylib|so(\.\d+)*)$")
# Windows 10 and later have it.
SYSTEM_PACKAGES = {"ucrt"}


class NoRuntimeError(Exception):
    """Says why there can be none."""


def interpreter(platform: str) -> str:
    """Its path within the runtime. `src/python.ts` has the same two."""
    return "python.exe" if platform.startswith("win32") else "bin/python3"


def cache() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "targetlens" / "runtimes"


def micromamba_create(prefix: Path, *options: str, **variables: str) -> None:
    program = shutil.which("micromamba")
    if not program:
        raise NoRuntimeError("there is no micromamba on PATH to get one from conda-forge")
    command = [program, "create", "--quiet", "--yes", "--override-channels", "--channel=conda-forge"]
    if subprocess.call([*command, f"--prefix={prefix}", *options, f"python={VERSION}"], env=os.environ | variables):
        raise NoRuntimeError(f"micromamba could not get Python {VERSION} (see above)")


def download(platform: str) -> dict[str, Path]:
    """Returns the unpacked packages by name. They are not installed, which would write this machine's paths in them."""
    if platform not in CONDA_PLATFORMS:
        raise NoRuntimeError(f"conda-forge has no Python {VERSION} for that platform")
    folder = cache() / f"{platform}-{VERSION}"
    if not (folder / "complete").exists():
        shutil.rmtree(folder, ignore_errors=True)
        options = ["--download-only", f"--platform={CONDA_PLATFORMS[platform]}"]
        micromamba_create(folder / "unused", *options, CONDA_PKGS_DIRS=str(folder), **OLDEST_SYSTEMS)
        (folder / "complete").touch()
    return {json.loads(index.read_bytes())["name"]: index.parents[1] for index in folder.rglob("info/index.json")}


def compiler() -> Path:
    """A Python of this machine that writes the runtime's bytecode."""
    if sys.implementation.cache_tag == "cpython-" + VERSION.replace(".", ""):
        return Path(sys.executable)
    prefix = cache() / f"compiler-{VERSION}"
    if not (prefix / interpreter(sys.platform)).exists():
        micromamba_create(prefix)
    return prefix / interpreter(sys.platform)


def compile_sources(python: Path, folder: Path, *options: str) -> None:
    """Unpacking changes the times of files and the folder may be read-only, so the bytecode is never checked."""
    command = ["-I", "-m", "compileall", "-q", "-f", "--invalidation-mode=unchecked-hash"]
    subprocess.run([python, *command, *options, "-s", folder, folder], check=True)


def unused(_folder: str, names: list[str]) -> list[str]:
    return [name for name in names if any(fnmatch(name.split(".")[0], pattern) for pattern in UNUSED.split())]


def add_libraries(packages: dict[str, Path], binaries: list[Path], folder: Path) -> set[str]:
    """Copies the shared libraries that the binaries need, and returns the packages that they came from.

    ELF, Mach-O and PE all hold the file name of each such library as a C string, so none has to be parsed.
    """
    offered = {
        library.name.lower().encode() + b"\0": (name, library)
        for name, package in sorted(packages.items())
        if name not in SYSTEM_PACKAGES
        for place in ("lib", "Library/bin", ".")
        for library in sorted((package / place).glob("*"))
        if SHARED_LIBRARY.search(library.name)
    }
    used = set()
    while binaries:
        content = binaries.pop().read_bytes().lower()
        for wanted in [each for each in offered if each in content]:
            name, library = offered.pop(wanted)
            used.add(name)
            binaries.append(Path(shutil.copy(library, folder)))
    return used


def strip(binary: Path) -> None:
    """Keeps only what the loader maps of a 64-bit ELF file. GNU strip knows only its own processor's files."""
    content = binary.read_bytes()
    table, width, count = struct.unpack_from("<Q14xHH", content, 0x20)
    segments = [struct.unpack_from("<8xQ16xQ", content, table + number * width) for number in range(count)]
    kept = bytearray(max(start + size for start, size in segments))
    for start, size in [(0, 64), (table, width * count), *segments]:
        kept[start : start + size] = content[start : start + size]
    # The header must no longer point to a table of sections.
    kept[0x28:0x30], kept[0x3C:0x40] = bytes(8), bytes(4)
    binary.write_bytes(kept)


def add_licences(packages: list[Path], folder: Path) -> None:
    for package in packages:
        index = json.loads((package / "info" / "index.json").read_bytes())
        copies = shutil.ignore_patterns("*.RTF", "*.DOCX")
        shutil.copytree(package / "info" / "licenses", folder / f"{index['name']}-{index['version']}", ignore=copies)


def lay_out(platform: str, folder: Path, code: list[Path]) -> None:
    """Makes the runtime in `folder`, and compiles the folders of `code` for it. Raises `NoRuntimeError`."""
    packages, python = download(platform), compiler()
    source = packages["python"]
    if platform.startswith("win32"):
        program, standard, libraries = "python.exe", "Lib", "."
        shutil.copytree(source / "DLLs", folder / "DLLs", ignore=unused)
    else:
        program, standard, libraries = f"bin/python{VERSION}", f"lib/python{VERSION}", "lib"
        (folder / "bin").mkdir(parents=True)
    shutil.copy(source / program, folder / interpreter(platform))
    shutil.copytree(source / standard, folder / standard, ignore=unused)

    modules = [path for each in (folder, *code) for path in each.rglob("*") if path.suffix in (".so", ".pyd")]
    used = add_libraries(packages, [folder / interpreter(platform), *modules], folder / libraries)
    add_licences([packages[name] for name in used | {"python"}], folder / "licences")
    if platform.startswith("linux"):
        for binary in [folder / interpreter(platform), *folder.glob("lib/**/*.so*")]:
            strip(binary)

    # The standard library goes without its sources, which halves the number of files to unpack.
    compile_sources(python, folder / standard, "-b")
    for path in list((folder / standard).rglob("*.py")):
        path.unlink()
    for each in code:
        compile_sources(python, each)
