"""Set up a private environment in `.venv`, and do one job in it. Needs nothing but Python 3.11 or later.

python tasks.py demo            plan the bundled Ant example
python tasks.py test [ARGS…]    run the tests, passing ARGS to pytest
python tasks.py lint            ruff and mypy
python tasks.py bench [ARGS…]   print the table of speeds
"""

import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

# The extras that each job needs, and its commands.
JOBS = {
    "demo": ("", [["targetlens_server", "plan", "examples/ant/build.xml"]]),
    "test": ("[test]", [["pytest", "--numprocesses=auto", "--dist=worksteal"]]),
    "lint": ("[test,lint]", [["ruff", "check"], ["ruff", "format", "--check"], ["mypy"]]),
    "bench": ("[test]", [["benchmarks"]]),
}


def install(extras: str) -> None:
    stamp = ENVIRONMENT / f"installed{extras}"
    wanted = str(ROOT).encode() + (ROOT / "pyproject.toml").read_bytes()
    if PYTHON.exists() and stamp.exists() and stamp.read_bytes() == wanted:
        return
    print("Installing into .venv, once…", file=sys.stderr, flush=True)
    if not PYTHON.exists() or subprocess.call([PYTHON, "-m", "pip", "--version"], stdout=subprocess.DEVNULL):
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=sys.platform != "win32")
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}"]
    if subprocess.call(pip, cwd=ROOT):
        sys.exit("The installation failed; pip's messages are above.")
    stamp.write_bytes(wanted)


def main(job: str = "", *arguments: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("targetlens needs Python 3.11 or later.")
    if job not in JOBS:
        sys.exit(__doc__)
    extras, commands = JOBS[job]
    install(extras)
    return max(subprocess.call([PYTHON, "-m", *command, *arguments], cwd=ROOT) for command in commands)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
