import json
import sys

import pytest

from tests.support.command import run_command


class Folder:
    """A folder of build files to call the command line in."""

    def __init__(self, path):
        self.path = path
        # For a call that needs a process of its own.
        self.program = [sys.executable, "-m", "targetlens_server"]

    def write(self, files):
        for name, content in files.items():
            path = self.path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        return self

    def ant(self, body, default="main"):
        return self.write({"build.xml": f'<project name="p" default="{default}">\n{body}\n</project>\n'})

    def msbuild(self, body):
        return self.write({"app.proj": f"<Project>\n{body}\n</Project>\n"})

    def run(self, *words, environment=None, below="."):
        return run_command(words, self.path / below, environment)

    def json(self, *words, **options):
        return json.loads(self.run(*words, **options).out)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.delenv("GITHUB_WORKSPACE", raising=False)
    path = tmp_path.resolve() / "repository"
    (path / ".git").mkdir(parents=True)
    return Folder(path)


@pytest.fixture
def sdk_project(folder, dotnet_root, monkeypatch):
    """Writes `App.csproj` with the given targets."""
    monkeypatch.setenv("DOTNET_ROOT", str(dotnet_root))

    def write(body="", frameworks="<TargetFramework>net10.0</TargetFramework>"):
        text = f'<Project Sdk="Microsoft.NET.Sdk">\n<PropertyGroup>{frameworks}</PropertyGroup>\n{body}\n</Project>'
        return folder.write({"App.csproj": text})

    return write
