"""At each `echo` and `Message` the debugger has the value that the real tool prints, going forwards and coming back."""

import os
import re

import pytest

from tests.support.debugger import Debugger, lines_with
from tests.support.printing_builds import really_printed, write_builds

BUILDS = 1000 if os.environ.get("TARGETLENS_FUZZ") == "long" else 30


def values_here(debugger):
    """As a watch has it, and as the task's parameter."""
    written = re.search(r"\[\[.*\]\]", debugger.line)[0]
    parameters = debugger.variables("Parameters")
    return debugger.evaluate(written), next(
        parameters[each] for each in ("message", "#text", "Text") if each in parameters
    )


def there_and_back(entry, count):
    debugger, forwards, backwards = Debugger(validates=False), [], []
    debugger.launch(entry, {each: lines_with(each, "[[") for each in entry.parent.iterdir()})
    for command, values in (("continue", forwards), ("reverseContinue", backwards)):
        for number in range(count):
            if number:
                debugger.move(command)
            values.append(values_here(debugger))
    for _ in range(count):
        debugger.move("continue")
    assert debugger.stop is None
    return forwards, backwards


@pytest.mark.parametrize(
    "dialect",
    [
        pytest.param("ant", marks=pytest.mark.needs(program="ant")),
        pytest.param("msbuild", marks=pytest.mark.needs(program="dotnet")),
    ],
)
def test_generated_builds_show_what_they_print(dialect, tmp_path, subtests):
    entries = write_builds(dialect, range(BUILDS), tmp_path)
    printed = really_printed(dialect, entries, tmp_path)
    for seed, entry in entries.items():
        with subtests.test(str(entry)):
            wanted = [(each, each) for each in printed[seed]]
            assert there_and_back(entry, len(wanted)) == (wanted, wanted[::-1])
    lines = sum(map(len, printed.values()))
    print(f"{dialect}: {BUILDS:,} builds printed {lines:,} lines")
    assert lines > 3 * BUILDS
