"""Starts the copy of targetlens that the extension carries. With --probe, only says whether this Python can.

Any Python may be asked, so this file keeps to syntax that the old ones can parse.
"""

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


def main():
    reason = obstacle(os.path.dirname(os.path.abspath(__file__)))
    if reason:
        sys.exit(reason)
    if sys.argv[1:] == ["--probe"]:
        sys.stdout.write("targetlens can start")
        return 0
    from targetlens_server.cli import main as run_command_line

    return run_command_line()


if __name__ == "__main__":
    sys.exit(main())
