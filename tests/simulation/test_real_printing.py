"""What `plan --tasks` says that a build will print is what real Ant and real MSBuild print."""

import os

import pytest

from targetlens.host import LocalHost
from targetlens.workspace.workspace import Workspace
from tests.support.printing_builds import planned_to_print, really_printed, write_builds

BUILDS = 3000 if os.environ.get("TARGETLENS_FUZZ") == "long" else 40


@pytest.mark.parametrize(
    "dialect",
    [
        pytest.param("ant", marks=pytest.mark.needs(program="ant")),
        pytest.param("msbuild", marks=pytest.mark.needs(program="dotnet")),
    ],
)
def test_generated_builds_print_what_was_planned(dialect, tmp_path, subtests):
    entries = write_builds(dialect, range(BUILDS), tmp_path)
    printed = really_printed(dialect, entries, tmp_path)
    for seed, entry in entries.items():
        with subtests.test(str(entry)):
            assert planned_to_print(Workspace(LocalHost()).load(str(entry))) == printed[seed]
    lines = sum(map(len, printed.values()))
    print(f"{dialect}: {BUILDS:,} builds printed {lines:,} lines")
    assert lines > 3 * BUILDS
