import pytest

from tests.support.debugger import Debugger, lines_with
from tests.support.fixture import split_files


@pytest.fixture
def launch(tmp_path):
    """Writes the files, and launches the first with a breakpoint on each line that has one of `at`."""

    def start(text, *at, **arguments):
        paths = []
        for name, content in split_files(text).items():
            paths.append(path := tmp_path / name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(content, encoding="utf-8")
        debugger = Debugger()
        debugger.breakpoints = debugger.launch(paths[0], {each: lines_with(each, *at) for each in paths}, **arguments)
        return debugger

    return start
