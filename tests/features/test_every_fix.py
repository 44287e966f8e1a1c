"""Every quick fix leaves well-formed XML and removes its diagnostic."""

import os
import re
from collections import Counter

import pytest
from lxml import etree

from targetlens.features.diagnostics import diagnostics
from targetlens.features.diagnostics.fixes import offers
from tests.support.conformance import load_cases
from tests.support.fixture import Fixture

# Each has every fix that its dialect offers, with names that need escaping.
SAMPLES = {
    "build.xml": """<project default="r&amp;b">
  <import file="li&amp;b.xml"/>
  <extension-point name="point"/>
  <target name="r&amp;d" depend="x" extensionOf="pont"><eco>hi</eco><echo mesage="x"/></target>
  <target name="one" depends="two, gone"/>
  <target name="two" depends="one"/>
</project>""",
    "a.build": """<project default="r&amp;b">
  <property name="version" value="1"/>
  <target name="r&amp;d"><eco message="x"></eco><echo mesage="x"/><echo message="${versoin}"/></target>
  <target name="one" depends="two gone" if="${target::has-executed(`r&amp;e`)}"/>
  <target name="two" depends="one"/>
</project>""",
    "a.proj": """<Project DefaultTargets="R&amp;B">
  <Target Name="AfterBuild"><Message Text="lost"/></Target>
  <Import Project="li&amp;b.targets"/>
  <Target Name="R&amp;D" AfterTargets="Thre"><Mesage Text="x"></Mesage></Target>
  <Target Name="One" DependsOnTargets="Two;Gone"/>
  <Target Name="Two" DependsOnTargets="One"/>
  <Target Name="Three" DependOnTargets="R&amp;D"/>
</Project>""",
}
LIBRARIES = {
    "li&b.xml": "<project/>",
    "li&b.targets": '<Project><Target Name="Build" DependsOnTargets="AfterBuild"/>'
    '<Target Name="AfterBuild"/></Project>',
}
STYLES = {
    "plain": lambda text: text.replace("`", "'"),
    "single quotes": lambda text: text.replace('"', "'").replace("`", "&apos;"),
    "CRLF": lambda text: text.replace("\n", "\r\n").replace("`", "'"),
    "one line": lambda text: re.sub(r"\n *", "", text).replace("`", "'"),
}


def check_every_fix(files):
    """Returns the first word of each fix's title."""
    listing, titles = Fixture(files), []
    for path, text in listing.texts.items():
        if not diagnostics(listing.workspace, path) or listing.workspace.views(path)[0].document.problems:
            continue
        for diagnostic, fix, refusal, _ in offers(listing.workspace, path, 0, len(text)):
            assert refusal is None or "entity" in refusal, fix.title
            if refusal is None:
                check_one(Fixture(files), path, diagnostic, fix)
                titles.append(fix.title.split()[0])
    return titles


def check_one(fixture, path, diagnostic, fix):
    def messages():
        return Counter(re.sub(r"\d+", "", each.message) for each in diagnostics(fixture.workspace, path))

    before, message = messages(), re.sub(r"\d+", "", diagnostic.message)
    fixture.apply(fix.edits)
    for span, _ in fix.edits:
        if span.document.policy.form == "document":
            etree.fromstring(fixture.texts[span.path].encode(), etree.XMLParser(resolve_entities=False))
    assert messages()[message] < before[message], (fix.title, fixture.texts)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize(
    ("name", "kinds"),
    [
        ("build.xml", {"Change", "Create", "Add", "Remove", "Suppress"}),
        ("a.build", {"Change", "Create", "Remove", "Suppress"}),
        ("a.proj", {"Change", "Create", "Remove", "Turn", "Suppress"}),
    ],
)
def test_each_kind_of_fix_in_each_style(name, kinds, style):
    assert set(check_every_fix({name: STYLES[style](SAMPLES[name]), **LIBRARIES})) >= kinds


@pytest.mark.slow
@pytest.mark.parametrize("dialect", ["ant", "nant", "msbuild"])
def test_the_fixes_of_the_recorded_builds(dialect):
    cases = load_cases(dialect)[:: 1 if os.environ.get("TARGETLENS_FUZZ") == "long" else 7]
    assert sum(len(check_every_fix(case["files"])) for case in cases) > 20


@pytest.mark.parametrize("twice", ['"B;B"/><Target', '"B"/><Target BeforeTargets="A"'])
def test_an_edge_that_is_written_twice_is_not_half_removed(twice):
    text = f'<Project><Target Name="A" DependsOnTargets={twice} Name="B" DependsOnTargets="A"/></Project>'
    assert "Remove" in check_every_fix({"a.proj": text})
