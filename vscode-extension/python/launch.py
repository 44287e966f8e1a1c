"""Starts the copy of targetlens that the extension carries. With --probe, only says whether this Python can.

With --task, it is the process of a task in the terminal.
Any Python may be asked, so this file keeps to syntax that the old ones can parse.
"""

import json
import os
import sys


def obstacle(home):
    """Puts the carried packages on the path, and returns why they cannot run here, or None."""
    major, minor = sys.version_info[:2]
    version = str(major) + "." + str(minor)
    if (major, minor) < (3, 11):
        return "is Python " + version + ", which is too old"
    binaries = os.path.join(home, "python" + version)
    sys.path[:0] = [os.path.join(home, "pure"), binaries]
    try:
        __import__("lxml.etree")
        __import__("regex")
    except ImportError as error:
        if os.path.isdir(binaries):
            return "cannot load the libraries of this .vsix, which may be for another platform (" + str(error) + ")"
        return "is Python " + version + ", for which this .vsix carries no libraries (install lxml and regex into it)"
    return None


def misreading(sample):
    """Returns what goes wrong when a real build file is read, or None. Importing alone does not show it."""
    try:
        from targetlens.host import LocalHost
        from targetlens.workspace.workspace import Workspace

        steps = [(step.name, step.status) for step in Workspace(LocalHost()).load(sample).plan([]).steps]
    except Exception as error:
        return "cannot read a build file (" + type(error).__name__ + ": " + str(error) + ")"
    if steps != [("first", "run"), ("last", "run")]:
        return "cannot read a build file (it plans the sample as " + str(steps) + ")"
    return None


def main():
    home = os.path.dirname(os.path.abspath(__file__))
    is_probe = sys.argv[1:] == ["--probe"]
    reason = obstacle(home) or (is_probe and misreading(os.path.join(home, "probe.xml")))
    if reason:
        sys.exit(reason)
    if is_probe:
        sys.stdout.write("targetlens can start\n" + json.dumps(sys.executable))
        return 0
    if sys.argv[1:2] == ["--task"]:
        from targetlens_server.editor_task import run_task

        return run_task(sys.argv[2], sys.argv[3:])
    from targetlens_server.cli import main as run_command_line

    return run_command_line()


if __name__ == "__main__":
    sys.exit(main())
