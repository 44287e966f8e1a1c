"""The checks that simulate a build wait for a pause, and their findings do not flicker."""

import sys
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest

from tests.support.client import Client, position, range_of

# A check of its own keeps the test apart from what the real ones find.
SERVER = """
from targetlens.dialects.ant import DIALECT
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached
from targetlens.rules.suggestions import change_to
from targetlens_server.cli import main

def find(context):
    for each in context.trace([]).of(ElementReached):
        if each.element.name == "echo":
            span = each.element.value_span("message")
            text = each.parameters["message"].text
            yield Diagnostic.of(Code.INVALID_ATTRIBUTE, span, text, fixes=[change_to(text, span)])

rules = DIALECT.rules()._replace(checks=[BuildCheck(find)])
DIALECT.rules = lambda: rules
main(["serve"])
"""
TEXT = """<project default="a">
  <property name="p" value="one"/>
  <target name="a"><echo message="${p}"/></target>
</project>"""


@pytest.fixture
def simulating():
    started = Client([sys.executable, "-c", SERVER])
    started.initialize()
    yield started
    started.close()


def places(found):
    return [(each["message"], each["range"]) for each in found]


def test_findings_come_later_and_move_with_the_text_until_they_are_replaced(simulating, folder):
    uri = simulating.open(folder / "build.xml", TEXT)
    assert simulating.diagnostics(uri) == []
    assert places(simulating.diagnostics(uri)) == [("one", range_of(TEXT, "${p}"))]

    end = position(TEXT, TEXT.index('one"') + 3)
    simulating.send(simulating.edit(uri, 's"\n  description="moved', end))
    edited = TEXT.replace('one"', 'ones"\n  description="moved"')
    assert places(simulating.diagnostics(uri)) == [("one", range_of(edited, "${p}"))]
    (found,) = simulating.diagnostics(uri)
    assert places([found]) == [("ones", range_of(edited, "${p}"))]

    parameters = {"textDocument": {"uri": uri}, "range": found["range"], "context": {"diagnostics": [found]}}
    assert simulating.request("textDocument/codeAction", parameters)[0]["title"] == "Change to 'ones'"


def test_a_diagnostic_links_to_its_section_of_the_manual(client, folder):
    client.initialize()
    uri = client.open(folder / "build.xml", '<project default="gone"><target name="a"/></project>')
    link = urlsplit(client.diagnostics(uri)[0]["codeDescription"]["href"])
    lines = Path(url2pathname(link.path)).read_text(encoding="utf-8").splitlines()
    assert lines[int(link.fragment[1:]) - 1] == "### missing-target"


def test_a_large_file_gets_what_loading_finds_first_and_the_checks_straight_after(client, tmp_path):
    body = '<Target Name="A" DependsOnTargets="Lost"><Mesage Text="" /></Target>'
    client.initialize()
    uri = client.open(tmp_path / "a.proj", f"<Project><!--{' ' * 100_000}-->{body}</Project>")
    assert [each["code"] for each in client.diagnostics(uri)] == ["missing-target"]
    assert [each["code"] for each in client.diagnostics(uri)] == ["missing-target", "unknown-task"]
