"""Large builds work, and hostile ones end."""

import pytest

from targetlens import limits
from targetlens.host import Entry, Status
from targetlens.workspace.workspace import Workspace
from tests.ant.helpers import load, outline, plan, project
from tests.support.memory_host import MemoryHost

LONG = 3_000


@pytest.fixture
def low_limits(monkeypatch):
    for name, value in {"TASKS": 20_000, "CALLS": 500, "WILDCARD_ENTRIES": 2_000}.items():
        monkeypatch.setattr(limits, name, value)


def test_a_long_chain_of_dependencies():
    chain = "".join(f'<target name="t{n}" depends="t{n + 1}"/>' for n in range(10_000))
    assert len(plan(f'{chain}<target name="t10000"/>', "t0").steps) == 10_001


def test_a_long_chain_of_calls():
    chain = "".join(f'<target name="t{n}"><antcall target="t{n + 1}"/></target>' for n in range(LONG))
    found = plan(f'{chain}<target name="t{LONG}"/>', "t0")
    assert (found.error, found.steps[-1].depth) == (None, LONG)


def test_a_long_chain_of_imports():
    files = {f"{n}.xml": f'<project name="p{n}"><import file="{n + 1}.xml"/></project>' for n in range(LONG)}
    files[f"{LONG}.xml"] = '<project><target name="all"/></project>'
    assert outline(plan('<import file="0.xml"/>', files=files)) == "all"


def test_a_long_chain_of_forward_references_in_a_properties_file():
    text = "".join(f"p{n}=${{p{n + 1}}}\n" for n in range(LONG)) + f"p{LONG}=on"
    assert outline(plan('<property file="a"/><target name="all" if="${p0}"/>', files={"a": text})) == "all"


def _doubling(template, first):
    return first + "".join(template.format(n=n, before=n - 1) for n in range(1, 60))


BOMBS = {
    "property": _doubling(
        '<property name="p{n}" value="${{p{before}}}${{p{before}}}"/>', '<property name="p0" value="x"/>'
    ),
    "properties file": '<property file="bomb.properties"/>',
    "macro uses": _doubling('<macrodef name="m{n}"><sequential><m{before}/><m{before}/></sequential></macrodef>', "")
    + '<macrodef name="m0"><sequential/></macrodef><m59/>',
    "macro argument": """<macrodef name="m"><attribute name="a"/><sequential><m a="@{a}@{a}"/></sequential></macrodef>
        <m a="x"/>""",
    "macro elements": """<macrodef name="m"><element name="e" implicit="true"/>
        <sequential><m><e/><e/></m></sequential></macrodef><m><echo/></m>""",
    "endless macro": '<macrodef name="m"><sequential><m/></sequential></macrodef><m/>',
    "presets": _doubling('<presetdef name="p{n}"><sequential><p{before}/><p{before}/></sequential></presetdef>', "")
    + '<presetdef name="p0"><echo/></presetdef><p59/>',
    "endless calling preset": """<target name="a"/><target name="all"><p/></target>
        <presetdef name="p"><sequential><p/><p/><antcall target="a"/></sequential></presetdef>""",
    "endless preset": '<presetdef name="p"><sequential><p/></sequential></presetdef><p/>',
    "doubling calls": _doubling(
        '<target name="t{n}"><antcall target="t{before}"/><antcall target="t{before}"/></target>', '<target name="t0"/>'
    )
    + '<target name="all" depends="t59"/>',
    "ring of calls": '<target name="all"><antcall target="b"/></target>'
    '<target name="b"><antcall target="all"/></target>',
    "endless include": '<include file="build.xml"/><include file="build.xml"/>',
    "nested conditions": f'<condition property="p">{"<not>" * 150}<and/>{"</not>" * 150}</condition>',
}


@pytest.mark.parametrize("name", BOMBS)
@pytest.mark.usefixtures("low_limits")
def test_a_bomb_ends_at_a_limit(name):
    loaded = load(BOMBS[name], files={"bomb.properties": _doubling("p{n}=${{p{before}}}${{p{before}}}\n", "p0=x\n")})
    assert loaded.plan([]).error.code == "limit"
    assert all(loaded.references(each) is not None for each in (None, *loaded.targets.values()))


class _EndlessDisk(MemoryHost):
    def entries(self, folder):
        return [Entry(name, True, False) for name in "abc"]

    def status(self, path):
        return Status("special", 0.0, 0) if path == "/dev/zero" else super().status(path)


@pytest.mark.usefixtures("low_limits")
def test_a_fileset_of_the_whole_disk_ends_at_a_limit():
    host = _EndlessDisk({"build.xml": project('<import><fileset dir="/" includes="**/*.xml"/></import>')})
    assert Workspace(host).load("/project/build.xml").load_error().code == "limit"


def test_a_device_is_not_read():
    host = _EndlessDisk({"build.xml": project('<import file="/dev/zero"/>')})
    assert Workspace(host).load("/project/build.xml").load_error().code == "missing-import"


def test_an_entity_that_uses_itself_ends_at_a_limit():
    text = '<!DOCTYPE project [<!ENTITY e SYSTEM "e.xml">]><project>&e;</project>'
    loaded = load("", files={"build.xml": text, "e.xml": "<sequential>&e;</sequential>"})
    assert loaded.load_error().code == "limit"
