"""Whatever is typed, nothing raises, and what was kept from before gives the answers of a fresh read."""

import contextlib
import itertools
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from targetlens.features import completion, navigation, rename
from targetlens.features.diagnostics import fixes
from targetlens.features.navigation import hover, occurrences, outline, overlays
from targetlens.features.navigation.value_hints import value_hints
from targetlens.resolver import Resolver
from tests.support.conformance import load_cases
from tests.support.fixture import Fixture
from tests.syntax.strategies import FRAGMENTS

SAMPLES = {
    "build.xml": """<?xml version="1.0"?>
<project name="p" default="b" xmlns:if="ant:if">
  <import file="lib.xml"/><property name="x" value="${basedir}/😀"/><path id="cp"/>
  <macrodef name="m"><attribute name="t"/><sequential><antcall target="@{t}"/></sequential></macrodef>
  <extension-point name="e"/><!-- c -->
  <target name="a" extensionOf="e" if="x"><java classname="A" classpathref="cp"/><echo><![CDATA[${x}]]></echo></target>
  <target name="b" depends="a, lib"><m t="-c" if:set="x"/></target><target name="-c"/>
</project>""",
    "a.build": """<project name="p" default="b">
  <include buildfile="lib.include"/><property name="x" value="${path::combine('a', 'b')}"/>
  <target name="a" if="${target::exists('b') and x != ''}"><echo message="${x}"/></target>
  <target name="b" depends="a lib"><if test="true"><call target="-c"/></if></target><target name="-c"/>
</project>""",
    "a.proj": """<Project DefaultTargets="B">
  <Import Project="lib.targets"/><PropertyGroup><L>$(L);A</L><X>$([MSBuild]::Add(1, 2))</X></PropertyGroup>
  <ItemGroup><I Include="a;b"><M>1</M></I></ItemGroup><!-- Says so. -->
  <Target Name="A" Condition="'$(X)' == '3'" BeforeTargets="lib"><Message Text="@(I->'%(M)')"/></Target>
  <Target Name="B" DependsOnTargets="$(L);lib"><CallTarget Targets="_C"/><OnError ExecuteTargets="A"/></Target>
  <Target Name="_C"/>
</Project>""",
}
LIBRARIES = {
    "lib.xml": '<project name="lib"><target name="lib" depends="a"/></project>',
    "lib.include": '<project><target name="lib" depends="a"/></project>',
    "lib.targets": '<Project><Target Name="lib"/></Project>',
}
CASES = [
    *({"entry": name, "files": {name: text, **LIBRARIES}} for name, text in SAMPLES.items() for _ in range(200)),
    *(case for name in ("ant", "nant", "msbuild") for case in load_cases(name)),
]


def use_every_feature(workspace, path, offset):
    place = workspace, path, offset
    for feature in (completion.complete, completion.signature, hover.hover, occurrences.references):
        feature(*place)
    for feature in (navigation.definition, navigation.implementations, occurrences.highlights):
        feature(*place)
    navigation.incoming_calls(*place)
    navigation.outgoing_calls(*place)
    with contextlib.suppress(rename.RenameError):
        rename.prepare(*place)
        rename.rename(*place, "renamed")
    for feature in (fixes.fixes, value_hints, overlays.step_hints):
        feature(workspace, path, 0, offset)
    for feature in (navigation.links, outline.outline, overlays.actions):
        feature(workspace, path)
    return overlays.tokens(workspace, path)


@pytest.mark.parametrize("name", SAMPLES)
def test_no_prefix_of_a_file_makes_a_feature_raise(name):
    fixture = Fixture({name: "", **LIBRARIES})
    for length, character in enumerate(SAMPLES[name]):
        fixture.edit(fixture.path, length, length, character)
        tokens = use_every_feature(fixture.workspace, fixture.path, length + 1)
        assert all(each.span.end <= length + 1 for each in tokens)
    assert [each.message for each in fixture.diagnostics() if each.span.path == fixture.path] == []


def summary(fixture, entry):
    """All that a user could see, with places as offsets in the present text."""

    def place(span):
        return span.path, span.start, span.end

    workspace = fixture.workspace
    views = workspace.views(fixture.host.absolute(entry))
    found = [(place(each.span), *each[1:4], [place(r.span) for r in each.related]) for each in fixture.diagnostics()]
    tokens = [place(each.span) for path in fixture.texts for each in overlays.tokens(workspace, path)]
    plans = [[(*step[:4], place(step.span)) for step in view.project.plan([]).steps] for view in views[:1]]
    return found, tokens, plans


@pytest.mark.slow
@given(st.integers(0, len(CASES) - 1), st.data())
def test_after_any_edits_all_is_as_after_a_fresh_read(index, data):
    case = CASES[index]
    fixture = Fixture(case["files"])
    words = sorted({*re.findall(r'[nN]ame="([^"]*)"', "".join(fixture.texts.values())), "", "x", ",", ";", "$(", "${"})
    path = data.draw(st.sampled_from([fixture.host.absolute(case["entry"]), *fixture.texts]))
    fixture.edit(path, 0, 0, "")
    summary(fixture, case["entry"])
    for _ in range(data.draw(st.integers(1, 5))):
        text = fixture.texts[path]
        # Most edits stay inside a value, where they are taken up without loading again.
        values = [each.span(1) for each in re.finditer(r'(?:="|[,;] ?)([^",;<]*)', text)]
        if values and data.draw(st.integers(0, 4)):
            start, end = data.draw(st.sampled_from(values))
            fixture.edit(path, data.draw(st.sampled_from([start, end])), end, data.draw(st.sampled_from(words)))
        else:
            start = data.draw(st.integers(0, len(text)))
            fixture.edit(path, start, min(start + data.draw(st.integers(0, 2)), len(text)), data.draw(FRAGMENTS))
        fresh = Fixture(dict(fixture.texts))
        # The scan of the disk knows nothing of buffers, so both go by the same importers.
        fresh.workspace.open(path, fixture.texts[path])
        for each in (fixture, fresh):
            for other in each.texts:
                each.workspace.survey(other)
        assert summary(fixture, case["entry"]) == summary(fresh, case["entry"])
        use_every_feature(fixture.workspace, path, start)


@pytest.mark.slow
@given(st.sampled_from(sorted(SAMPLES)), st.lists(st.integers(0, 60), min_size=1, max_size=4))
def test_work_that_was_put_off_at_any_point_leaves_no_trace(name, patiences):
    def seen(fixture):
        whole = fixture.workspace, fixture.path, 0, len(fixture.text())
        hints = [(each.span.start, each.text) for each in (*value_hints(*whole), *overlays.step_hints(*whole))]
        return summary(fixture, name), hints

    def give_way():
        if not next(countdown):
            raise KeyboardInterrupt  # as the server's own, which is no `Exception`

    fixture = Fixture({name: SAMPLES[name], **LIBRARIES})
    for patience in patiences:
        countdown = itertools.count(patience, -1)
        with contextlib.suppress(KeyboardInterrupt), fixture.workspace.giving_way(give_way):
            seen(fixture)
        if patience % 2:
            inside_a_target = fixture.text().rindex('="') + 2
            fixture.edit(fixture.path, inside_a_target, inside_a_target, "x")
    assert seen(fixture) == seen(Fixture(dict(fixture.texts)))


STEPS = st.sampled_from(["", '<antcall target="a"/>', '<antcall target="b"/>', '<if><antcall target="a"/></if>'])
TARGETS = st.tuples(st.sampled_from(["", "a", "b", "c", "b,c"]), STEPS)


@given(st.lists(st.tuples(st.permutations("abc"), st.tuples(TARGETS, TARGETS, TARGETS)), min_size=2, max_size=4))
def test_loops_that_are_taken_from_another_load_are_those_of_a_walk(graphs):
    for names, bodies in graphs:
        written = dict(zip("abc", bodies, strict=True))
        targets = ('<target name="{}" depends="{}">{}</target>'.format(name, *written[name]) for name in names)
        resolver = Resolver(Fixture({"build.xml": f"<project>{''.join(targets)}</project>"}).project())
        assert resolver._shared_loops() == resolver._find_loops()
