"""Every recorded case, through the command line."""

import sys
from collections import Counter

import pytest

from tests.support.conformance import each_case, load_cases, replay

# They depend on Linux's slashes, letter case and name. `test_windows.py` has the other side.
recorded_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the cases were recorded on Linux")


@each_case("msbuild")
def test_loading_and_order(case, tmp_path):
    replay(case, tmp_path)


@recorded_on_linux
@each_case("msbuild-expressions")
def test_expressions(case, tmp_path):
    replay(case, tmp_path)


@recorded_on_linux
def test_builds_with_the_real_sdk(dotnet_root, tmp_path, subtests):
    tally = Counter()
    for number, case in enumerate(load_cases("msbuild-sdk")):
        with subtests.test(case["id"]):
            tally += replay(case, tmp_path / str(number), dotnet_root)
    assert tally["sure"] / tally["ran"] > 0.96
    assert tally["users sure"] / tally["users ran"] > 0.98
