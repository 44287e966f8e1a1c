"""Lays out the server, all that it imports and a Python to run it: bundle_server.py PLATFORM FOLDER.

The user's own Python can run it too. The standalone archive is packed from the same files.
"""

import re
import shutil
import struct
import subprocess
import sys
import tomllib
from pathlib import Path

import runtime
import standalone

EXTENSION = Path(__file__).resolve().parents[1]
REPOSITORY = EXTENSION.parent
PYTHON_VERSIONS = ["3.11", "3.12", "3.13", "3.14"]
BINARY_PACKAGES = {"lxml", "regex"}
# From VS Code's name for a platform to the tags of the wheels that run on it.
WHEEL_TAGS = {
    "linux-x64": ["manylinux2014_x86_64", "manylinux_2_28_x86_64"],
    "linux-arm64": ["manylinux2014_aarch64", "manylinux_2_28_aarch64"],
    "alpine-x64": ["musllinux_1_2_x86_64"],
    "darwin-x64": ["macosx_11_0_x86_64"],
    "darwin-arm64": ["macosx_11_0_arm64"],
    "win32-x64": ["win_amd64"],
    "win32-arm64": ["win_arm64"],
}
USED_PARTS_OF_LXML = {"__init__", "etree", "_elementpath"}
MACH_O_PROCESSORS = {"darwin-x64": 0x01000007, "darwin-arm64": 0x0100000C}


def install(requirements: list[str], python: str, tags: list[str], folder: Path) -> None:
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
    command += ["--only-binary=:all:", "--no-warn-conflicts", f"--python-version={python}", f"--target={folder}"]
    subprocess.run([*command, *(f"--platform={tag}" for tag in tags), *requirements], check=True)


def install_pure(requirements: list[str], folder: Path) -> None:
    install(requirements, PYTHON_VERSIONS[0], ["any"], folder)


def keep_one_processor(binary: Path, processor: int) -> None:
    """A universal binary for macOS is a table and then a whole, signed binary for each processor."""
    content = binary.read_bytes()
    magic, count = struct.unpack_from(">II", content)
    if magic == 0xCAFEBABE:
        table = struct.iter_unpack(">I4xII4x", content[8 : 8 + 20 * count])
        (part,) = [content[start : start + size] for kind, start, size in table if kind == processor]
        binary.write_bytes(part)


def trim(platform: str, folder: Path) -> None:
    """Halves the size by dropping what the server never imports."""
    for part in (folder / "lxml").iterdir():
        if part.is_dir():
            shutil.rmtree(part)
        elif part.name.split(".")[0] not in USED_PARTS_OF_LXML or part.suffix not in (".py", ".so", ".pyd"):
            part.unlink()
    shutil.rmtree(folder / "regex" / "tests", ignore_errors=True)
    if platform in MACH_O_PROCESSORS:
        for binary in folder.rglob("*.so"):
            keep_one_processor(binary, MACH_O_PROCESSORS[platform])


def bundle(platform: str, folder: Path) -> None:
    project = tomllib.loads((REPOSITORY / "pyproject.toml").read_text(encoding="utf-8"))
    requirements = project["project"]["dependencies"]
    binary = [each for each in requirements if re.split(r"[^\w.-]", each)[0] in BINARY_PACKAGES]

    # A binary dependency that BINARY_PACKAGES does not list has no wheel for "any", and so stops the build here.
    install_pure([each for each in requirements if each not in binary], folder / "pure")
    for package in project["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]:
        source = REPOSITORY / package
        shutil.copytree(source, folder / "pure" / source.name, ignore=shutil.ignore_patterns("__pycache__"))
    for python in PYTHON_VERSIONS:
        install(binary, python, WHEEL_TAGS[platform], folder / f"python{python}")
        trim(platform, folder / f"python{python}")
    for name in ("launch.py", "probe.xml"):
        shutil.copy(EXTENSION / "python" / name, folder)


def add_runtime(platform: str, folder: Path) -> None:
    code = [folder / "pure", folder / f"python{runtime.VERSION}"]
    standalone.archive_path(platform).unlink(missing_ok=True)
    try:
        runtime.lay_out(platform, folder / "runtime", code)
    except runtime.NoRuntimeError as cause:
        print(f"The package for {platform} has no runtime, because {cause}.", file=sys.stderr)
        print("It will use the user's Python, and there is no standalone archive.", file=sys.stderr)
    else:
        standalone.pack(platform, folder / "runtime", code, install_pure)
        print(f"Packed {standalone.archive_path(platform).name}")


if __name__ == "__main__":
    if len(sys.argv) != 3 or sys.argv[1] not in WHEEL_TAGS:
        sys.exit(f"usage: bundle_server.py PLATFORM FOLDER, where PLATFORM is one of {', '.join(WHEEL_TAGS)}")
    bundle(sys.argv[1], Path(sys.argv[2]))
    add_runtime(sys.argv[1], Path(sys.argv[2]))
