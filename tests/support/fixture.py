"""Tiny multi-file projects in one string, so that no test counts columns.

A line `-- name` begins a file. `‸` is the cursor, and `«…»` marks a span that is expected.
"""

import re
import textwrap

from targetlens.features import completion, navigation
from targetlens.features.diagnostics import diagnostics
from targetlens.features.diagnostics.fixes import fixes
from targetlens.features.navigation import hover, occurrences
from targetlens.features.rename import rename
from targetlens.settings import Reading
from targetlens.workspace.scan import Scan
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost


def split_files(text):
    parts = re.split(r"^-- (.+)\n", textwrap.dedent(text).lstrip("\n"), flags=re.MULTILINE)
    assert not parts[0], "a fixture begins with '-- name'"
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def strip_marks(marked):
    """The text, the cursor's offset and the marked spans."""
    text, cursor, spans, starts = "", None, [], []
    for piece in re.split("([‸«»])", marked):
        if piece == "‸":
            cursor = len(text)
        elif piece == "«":
            starts.append(len(text))
        elif piece == "»":
            spans.append((starts.pop(), len(text)))
        else:
            text += piece
    return text, cursor, spans


class Fixture:
    """The workspace has been scanned. `path` is the file with the cursor, else the first."""

    def __init__(self, text, properties=None, system="linux", environment=None):
        self.host = MemoryHost(system=system, environment=environment)
        self.texts, self.marked, self.path, self.offset = {}, [], None, None
        for name, marked in (split_files(text) if isinstance(text, str) else text).items():
            path = self.host.absolute(name)
            self.texts[path], cursor, spans = strip_marks(marked)
            self.host.write(path, self.texts[path], modified=1.0)
            self.marked += [(path, *span) for span in spans]
            if cursor is not None:
                self.path, self.offset = path, cursor
        self.path = self.path or next(iter(self.texts))
        self.workspace = Workspace(self.host, Reading(properties or {}))
        for finding in Scan(Workspace(self.host, self.workspace.reading)).folder(self.host.working_folder):
            if finding.survey:
                self.workspace.index.record(finding.survey)

    @property
    def at(self):
        """The arguments of a feature that works at the cursor."""
        return self.workspace, self.path, self.offset

    def project(self, name=None):
        return self.workspace.load(self.host.absolute(name or self.path))

    def assert_marked(self, spans):
        """The spans are exactly the marked ones."""
        found = sorted((span.path, span.start, span.end) for span in spans)
        assert [(*each, self._text(*each)) for each in found] == [
            (*each, self._text(*each)) for each in sorted(self.marked)
        ]

    def _text(self, path, start, end):
        return self.texts.get(path, "")[start:end]

    def diagnostics(self):
        """Of all files."""
        return [each for path in self.texts for each in diagnostics(self.workspace, path)]

    def apply(self, edits):
        """Make the edits in open buffers, as an editor would."""
        places = [(each.span.path, each.span.start, each.span.end, each.text) for each in edits]
        for path, start, end, text in sorted(places, reverse=True):
            self.edit(path, start, end, text)

    def edit(self, path, start, end, text):
        if self.workspace.files.buffer(path) is None:
            self.workspace.open(path, self.texts[path])
        self.workspace.edit(path, start, end, text)
        self.texts[path] = self.texts[path][:start] + text + self.texts[path][end:]

    def text(self, name=None):
        return self.texts[self.host.absolute(name or self.path)]


def check_diagnostics(text, *expected, **options):
    """The diagnostics sit on exactly the marks, and are these, each as "severity code". Returns them."""
    fixture = Fixture(text, **options)
    found = fixture.diagnostics()
    assert [f"{each.severity.name.lower()} {each.code}" for each in found] == list(expected), [e.message for e in found]
    fixture.assert_marked(each.span for each in found)
    return found


def check_definition(text, **options):
    fixture = Fixture(text, **options)
    fixture.assert_marked(navigation.definition(*fixture.at))


def check_references(text, **options):
    fixture = Fixture(text, **options)
    fixture.assert_marked(each.span for each in occurrences.references(*fixture.at))


def completions(text, **options):
    """The names offered, best first. If a span is marked, it is what they replace."""
    fixture = Fixture(text, **options)
    found = completion.complete(*fixture.at)
    if fixture.marked:
        fixture.assert_marked([found.span])
    return [word.name for word in found.words] if found else []


def hover_text(text, **options):
    """As plain text."""
    found = hover.hover(*Fixture(text, **options).at, is_markdown=False)
    return found.text if found else None


def renamed(text, new_name, **options):
    """The fixture after the rename."""
    fixture = Fixture(text, **options)
    fixture.apply(rename(*fixture.at, new_name).edits)
    return fixture


def fixed(text, title, **options):
    """The fixture after the fix at the cursor whose title begins so. Asserts that its diagnostic is gone."""
    fixture = Fixture(text, **options)
    offered = fixes(*fixture.at, fixture.offset)
    chosen = [each for each in offered if each[1].title.startswith(title)]
    assert chosen, [fix.title for _, fix in offered]
    diagnostic, fix = chosen[0]
    before = [each.code for each in fixture.diagnostics()]
    fixture.apply(fix.edits)
    before.remove(diagnostic.code)
    after = [each.code for each in fixture.diagnostics()]
    assert all(after.count(code) <= before.count(code) for code in after), after
    return fixture
