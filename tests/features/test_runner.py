"""The runner keeps a check's results for just as long as they hold."""

import pytest

from targetlens.dialects.ant import DIALECT
from targetlens.features.diagnostics import diagnostics
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck, ElementCheck, ProjectCheck
from targetlens.model.trace import TargetEntered
from targetlens.rules.context import fact
from tests.support.fixture import Fixture

BUILD = """-- build.xml
<project default="a">
  <target name="a" description="one"><echo message="x"/></target>
  <target name="b" description="two" depends="c"><echo message="y"/></target>
  <target name="c"/>
</project>"""


@pytest.fixture
def checked_by(monkeypatch):
    def start(*checks):
        rules = DIALECT.rules()._replace(checks=checks)
        monkeypatch.setattr(DIALECT, "rules", lambda: rules)
        fixture = Fixture(BUILD)
        fixture.workspace.open(fixture.path, fixture.text())
        return fixture

    return start


def after_replacing(fixture, old, new):
    start = fixture.text().index(old)
    fixture.edit(fixture.path, start, start + len(old), new)
    return found_in(fixture)


def found_in(fixture, **options):
    return [each.message for each in diagnostics(fixture.workspace, fixture.path, **options)]


def note(element, message, *related):
    return Diagnostic.of(Code.INVALID_ELEMENT, element.name_span, message, related)


def description(element):
    return element.get("description")


def test_only_the_edited_element_is_checked_again(checked_by):
    asked = []

    def find(context, element):
        asked.append(element.get("name"))
        return [note(element, each.get("message")) for each in element.children]

    fixture = checked_by(ElementCheck(find))
    assert found_in(fixture) == ["x", "y"]
    assert after_replacing(fixture, '"y"', '"z"') == ["x", "z"]
    assert asked == ["a", "b", "c", "b"]


def test_a_check_runs_again_when_what_it_reads_elsewhere_changes(checked_by):
    counts = []

    @fact(reads=description)
    def descriptions(context):
        counts.append(1)
        return " ".join(filter(None, map(description, context.project.entry.elements)))

    def find(context, element):
        return [note(element, descriptions(context))] if element.get("name") == "c" else []

    fixture = checked_by(ElementCheck(find, reads=description))
    assert found_in(fixture) == after_replacing(fixture, '"x"', '"w"') == ["one two"]
    assert after_replacing(fixture, "one", "uno") == ["uno two"]
    assert len(counts) == 2


@pytest.mark.parametrize("kind", [ElementCheck, ProjectCheck])
def test_no_result_points_into_a_replaced_element(checked_by, kind):
    def find(context, element=None):
        first, _, last = context.project.entry.elements
        return [note(last, "see", Related(first.children[0].tag_span, "here"))] if element in (None, last) else []

    fixture = checked_by(kind(find, reads=description))
    found_in(fixture)
    after_replacing(fixture, '"x"', '"longer"')
    (found,) = diagnostics(fixture.workspace, fixture.path)
    assert found.related[0].span.text == '<echo message="longer"/>'


def test_build_checks_can_wait_and_see_every_target_run(checked_by):
    def find(context):
        runs = [" ".join(each.request.name for each in trace.of(TargetEntered)) for _, trace in context.traces()]
        return [note(context.project.entry.root, "; ".join(runs))]

    fixture = checked_by(BuildCheck(find))
    assert found_in(fixture, with_builds=False) == []
    assert found_in(fixture) == ["a; c b"]
    assert after_replacing(fixture, ' depends="c"', "") == ["a; b; c"]
