import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs" / "editors.md"
# This environment's own programs come first, even when it has not been activated.
PATH = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])

# The emoji sits before the names, so that a wrong position encoding shows as a wrong column.
BUILD = """\
<project default="greet &amp; go">
  <import file="common.xml"/>
  <target description="😀 é" name="greet &amp; go" depends="prepare">
    <echo message="hello from Ant"/>
    <echo file="ran.txt" message="ran"/>
  </target>
</project>
"""
COMMON = """\
<project>
  <target description="😀 é" name="prepare"/>
</project>
"""
OTHERS = {
    "broken.xml": '<project default="a"><target description="😀 é" name="a" depends="nosuch"/></project>',
    "broken.build": '<project default="a"><target description="😀 é" name="a" depends="nosuch"/></project>',
    "broken.proj": '<Project><Target Label="😀 é" Name="a" DependsOnTargets="nosuch"/></Project>',
}


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "my project"
    folder.mkdir()
    for name, text in {"build.xml": BUILD, "common.xml": COMMON, **OTHERS}.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


@pytest.fixture(params=OTHERS)
def broken_file(request):
    """A file of each dialect that depends on a target named `nosuch`."""
    return request.param


@pytest.fixture
def program():
    def find(name):
        return shutil.which(name, path=PATH) or pytest.skip(f"{name} is not installed")

    return find


@pytest.fixture
def documented_setup():
    def extract(language):
        (block,) = re.findall(rf"^```{language}\n(.*?)^```", DOCS.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)
        return block

    return extract


@pytest.fixture
def run_editor(project, tmp_path):
    """Runs an editor in the project, with nothing of the user's own configuration, and returns what it printed."""

    def run(*command):
        homes = {f"XDG_{kind}_HOME": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "STATE", "CACHE")}
        result = subprocess.run(
            command,
            cwd=project,
            env={**os.environ, **homes, "PATH": PATH, "LC_ALL": "C.UTF-8"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=300,
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run
