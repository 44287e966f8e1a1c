"""Packs the runtime and the server as an archive that holds a `targetlens` command."""

import io
import shutil
import tarfile
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import runtime

EXTENSION = Path(__file__).resolve().parents[1]

START = """\
import sys

from targetlens_server.cli import main

sys.exit(main())
"""

# It may be started through a link, and older systems have no `readlink -f`.
SHELL_COMMAND = """\
#!/bin/sh
targetlens_script=$0
case $0 in */*) ;; *) targetlens_script=./$0 ;; esac
while [ -L "$targetlens_script" ]; do
  targetlens_link=$(readlink "$targetlens_script")
  case $targetlens_link in
    /*) targetlens_script=$targetlens_link ;;
    *) targetlens_script=${targetlens_script%/*}/$targetlens_link ;;
  esac
done
exec "${targetlens_script%/*}/runtime/bin/python3" -I "${targetlens_script%/*}/runtime/start.py" "$@"
"""


def add_windows_command(folder: Path, distlib: Path) -> None:
    """The launcher that pip gives to commands. A batch file would let cmd.exe reinterpret `&` and `%` in arguments."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", START)
    launcher = (distlib / "distlib" / "t64.exe").read_bytes()
    (folder / "targetlens.exe").write_bytes(
        launcher + b"#!<launcher_dir>\\runtime\\python.exe -I\n" + script.getvalue()
    )
    (metadata,) = distlib.glob("distlib-*.dist-info")
    shutil.copytree(metadata, folder / "runtime" / "licences" / metadata.stem)


def add_shell_command(folder: Path) -> None:
    (folder / "runtime" / "start.py").write_bytes(START.encode())
    (folder / "targetlens").write_bytes(SHELL_COMMAND.encode())


def with_plain_permissions(member: tarfile.TarInfo) -> tarfile.TarInfo:
    """The same whoever packs it, even on Windows."""
    is_program = member.isdir() or member.name.endswith(("/targetlens", "/bin/python3"))
    member.mode = 0o755 if is_program else 0o644
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def archive_path(platform: str) -> Path:
    return EXTENSION / f"targetlens-{platform}.{'zip' if platform.startswith('win32') else 'tar.gz'}"


def pack(platform: str, python: Path, code: list[Path], install: Callable[[list[str], Path], None]) -> None:
    """`python` is the runtime's folder, and `install` puts packages from PyPI into a folder."""
    name = f"targetlens-{platform}"
    is_windows = platform.startswith("win32")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, name)
        shutil.copytree(python, folder / "runtime")
        packages = folder / "runtime" / ("Lib" if is_windows else f"lib/python{runtime.VERSION}") / "site-packages"
        for each in code:
            shutil.copytree(each, packages, dirs_exist_ok=True)
        shutil.copy(EXTENSION.parent / "LICENSE", folder)
        if is_windows:
            install(["distlib>=0.4"], Path(scratch, "distlib"))
            add_windows_command(folder, Path(scratch, "distlib"))
            shutil.make_archive(str(archive_path(platform).with_suffix("")), "zip", scratch, name)
        else:
            add_shell_command(folder)
            with tarfile.open(archive_path(platform), "w:gz", compresslevel=6) as archive:
                archive.add(folder, name, filter=with_plain_permissions)
