import pytest

from targetlens.dialects.msbuild.expressions.functions.values import NotModelled
from targetlens.dialects.msbuild.simulation.nearest_framework import framework_of, nearest


def choose(wanted, offered):
    return nearest([*map(framework_of, wanted.split())], {name: framework_of(name) for name in offered.split()})


@pytest.mark.parametrize(
    ("wanted", "offered", "chosen"),
    [
        ("net10.0", "netstandard2.1 net6.0 net8.0 net472", "net8.0"),
        ("net6.0", "net8.0 netstandard2.0 netcoreapp3.1", "netcoreapp3.1"),
        ("net472", "netstandard2.0 net45 net48", "net45"),
        ("net472", "netstandard2.1 netstandard1.3 netstandard2.0", "netstandard2.0"),
        ("net45", "netstandard2.0", None),
        ("netstandard2.0", "net462 net8.0", None),
        ("net10.0", "net10.0-windows net8.0", "net8.0"),
        ("net10.0-windows", "net10.0 net10.0-windows net10.0-android", "net10.0-windows"),
        ("net10.0-windows", "net8.0-windows net9.0", "net9.0"),
        ("net8.0-windows10.0.19041", "net8.0-windows7.0 net8.0-windows10.0.22000", "net8.0-windows7.0"),
        ("net8.0 net461 net472", "net472", "net472"),
        ("net8.0 net461 net472", "net461 netstandard2.0", "netstandard2.0"),
    ],
)
def test_the_nearest_framework_is_nugets(wanted, offered, chosen):
    assert choose(wanted, offered) == chosen


@pytest.mark.parametrize("wanted", ["uap10.0", "my-alias"])
def test_a_family_that_is_not_modelled_gets_no_verdict(wanted):
    with pytest.raises(NotModelled):
        choose(wanted, "netstandard2.0")
