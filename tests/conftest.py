import contextlib
import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings

pytest.register_assert_rewrite("tests.support")

settings.register_profile("quick", derandomize=True, database=None, deadline=None, max_examples=100)
settings.register_profile("long", database=None, deadline=None, max_examples=20_000)
settings.load_profile(os.environ.get("TARGETLENS_FUZZ", "quick"))

RECORDED_SDK = "10.0.401"
# The lanes of CI select tests by marker. A test in one of these folders has its marker without asking.
FOLDER_MARKERS = {"editors": "needs", "running": "system", "workers": "system", "workspace": "system"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        for folder in FOLDER_MARKERS.keys() & item.path.relative_to(Path(__file__).parent).parts:
            item.add_marker(FOLDER_MARKERS[folder])
        if "dotnet_root" in item.fixturenames:
            item.add_marker("needs")


def pytest_runtest_setup(item):
    for marker in item.iter_markers("needs"):
        if (program := marker.kwargs.get("program")) and not shutil.which(program):
            pytest.skip(f"{program} is not on PATH")


@pytest.fixture(scope="session")
def dotnet_root():
    """The root of the SDK that the cases were recorded with."""
    root = os.environ.get("DOTNET_ROOT")
    if not root or not (Path(root) / "sdk" / RECORDED_SDK).is_dir():
        pytest.skip(f"DOTNET_ROOT does not hold the .NET SDK {RECORDED_SDK}")
    # So that the processes which tests start spell it alike.
    os.environ["DOTNET_ROOT"] = str(Path(root).resolve())
    return Path(root).resolve()


if os.name == "nt":

    @pytest.fixture(autouse=True)
    def skip_without_symbolic_links(monkeypatch):
        """Windows lets only some accounts make them. Wine reports success and makes none."""
        symlink = os.symlink

        def symlink_or_skip(target, path, *more, **options):
            with contextlib.suppress(OSError):
                symlink(target, path, *more, **options)
            # Pytest links to each temporary folder as "…current", and does without if it cannot.
            if not os.path.islink(path) and not os.fspath(path).endswith("current"):
                pytest.skip("this account cannot make symbolic links")

        monkeypatch.setattr(os, "symlink", symlink_or_skip)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    """CI has every outside program, so a skip there is a test that was lost, unless it is one for another system."""
    report = yield
    may_skip = os.name == "nt" and not item.get_closest_marker("needs")
    if report.skipped and not may_skip and os.environ.get("TARGETLENS_NO_SKIPS") == "1":
        report.outcome = "failed"
        report.longrepr = f"skipped although TARGETLENS_NO_SKIPS is set: {report.longrepr}"
    return report
