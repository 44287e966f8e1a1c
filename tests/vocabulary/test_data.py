"""The loader, and the files that it reads."""

import json
import subprocess
import sys
from pathlib import Path
from typing import get_args

import pytest

from targetlens.dialects.ant.data import structure, vocabulary
from targetlens.dialects.ant.loading.outline import PROJECT_ATTRIBUTES, TARGET_ATTRIBUTES
from targetlens.dialects.msbuild.data import names
from targetlens.dialects.msbuild.data.grammar import SHAPES
from targetlens.dialects.msbuild.data.members import members_of
from targetlens.dialects.msbuild.data.tasks import TASKS
from targetlens.dialects.msbuild.expressions import functions
from targetlens.dialects.nant.data import catalog
from targetlens.vocabulary import Field, ValueType, Vocabulary, loader
from tools.vocabulary import DIALECTS

VOCABULARIES = {
    "ant": structure.ELEMENTS,
    "nant": catalog.ELEMENTS,
    "grammar": SHAPES,
    "tasks": TASKS,
    "items": names.ITEMS,
}
MOST_USED_ANT_TASKS = """
    ant antcall apply available basename checksum chmod concat condition copy delete dirname echo exec fail fixcrlf get
    gzip import input jar java javac javadoc junit junitlauncher junitreport loadfile loadproperties macrodef manifest
    mkdir move pathconvert property propertyfile replace replaceregexp subant tar taskdef touch tstamp typedef untar
    unzip uptodate war xslt zip
""".split()  # noqa: SIM905


def rows_of(path):
    return [json.loads(line) for line in path.read_bytes().splitlines()]


def test_written_rows_add_to_generated_ones_and_are_inherited(monkeypatch):
    files = {
        "data/generated.jsonl": [
            {"element": "base", "attribute": "mode", "type": "enumeration", "values": ["old", "new"]},
            {"element": "base", "child": "part", "shape": "base"},
            {"element": "task", "kind": "task", "extends": ["base"]},
            {"element": "task", "attribute": "file", "type": "file"},
        ],
        "data/written.jsonl": [
            {"element": "base", "description": "Not inherited."},
            {"element": "base", "attribute": "mode", "description": "How.", "meanings": {"old": "As before."}},
            {"element": "task", "attribute": "mode", "is_required": True},
        ],
    }
    monkeypatch.setattr(loader, "get_data", lambda _, name: "\r\n".join(map(json.dumps, files[name])).encode())
    shapes = Vocabulary("package", "generated", "written")
    task = shapes.find("TASK")
    assert (task.is_task, task.description, task.children) == (True, "", {"part": "base"})
    assert list(task.attributes.values()) == [
        Field("file", type="file"),
        Field("mode", "How.", "enumeration", {"old": "As before.", "new": ""}, is_required=True),
    ]
    assert task.attribute("MODE").explanation == "How. One of old, new. Required."
    assert not shapes["base"].attributes["mode"].is_required
    assert shapes.get("other") is None


@pytest.mark.parametrize("path", sorted(DIALECTS.glob("*/data/*.jsonl")), ids=lambda path: path.name)
def test_no_row_is_repeated(path):
    naming = ("element", "attribute", "child", "name", "names", "function", "class", "static", "instance")
    keys = [tuple(map(row.get, naming)) for row in rows_of(path)]
    assert len(keys) == len(set(keys))


@pytest.mark.parametrize("name", VOCABULARIES)
def test_every_shape_is_sound(name):
    shapes = VOCABULARIES[name]
    for shape in map(shapes.__getitem__, shapes):
        # NAnt hands on the content of an "Opaque" element unread.
        assert [key for key in shape.children.values() if key not in shapes and key != "Opaque"] == [], shape.key
        groups = (*shape.needs_one_of, *shape.needs_unless_nested)
        assert {each for group in groups for each in group} <= set(shape.attributes), shape.key
        for field in shape.attributes.values():
            assert field.type in get_args(ValueType), (shape.key, field.name)
            assert field.values or field.type != "enumeration", (shape.key, field.name)


@pytest.mark.parametrize(("dialect", "stem"), [("ant", "elements"), ("msbuild", "tasks")])
def test_nothing_is_written_about_what_the_tool_does_not_have(dialect, stem):
    generated = Vocabulary(f"targetlens.dialects.{dialect}", f"{stem}.generated")
    nested = {name for shape in generated.values() for name in shape.children}
    beyond_introspection = {"project", "target", "extension-point", "any element", "mklink"}
    for row in rows_of(DIALECTS / dialect / "data" / f"{stem}.written.jsonl"):
        if row["element"] in beyond_introspection:
            continue
        assert row["element"] in generated or row["element"] in nested, row
        if "attribute" in row and not generated[row["element"]].takes_any_attribute:
            field = generated[row["element"]].attributes[row["attribute"]]
            assert field.type != "enumeration" or set(row.get("meanings", ())) <= set(field.values), row


def test_the_names_that_ant_plans_use_are_those_of_the_data():
    shapes = structure.ELEMENTS.values()
    assert {each.key for each in shapes if each.is_task} == vocabulary.TASKS
    assert {each.key for each in shapes if each.kind != "part"} == vocabulary.BUILT_IN
    assert set(structure.ELEMENTS["project"].attributes) == set(PROJECT_ATTRIBUTES)
    assert set(structure.ELEMENTS["target"].attributes) == set(TARGET_ATTRIBUTES)


def test_the_attributes_of_the_most_used_ant_tasks_are_described():
    usual = structure.ELEMENTS["any element"].attributes
    fields = ((task, field) for task in MOST_USED_ANT_TASKS for field in structure.of_task(task).attributes.values())
    assert [(task, each.name) for task, each in fields if not each.description and each.name not in usual] == []


def test_well_known_msbuild_names_are_described():
    known = [*TASKS.values(), *names.known_properties().values(), *names.known_items().values()]
    assert [each for each in known if not each.description] == []


@pytest.mark.parametrize("name", functions.CLASSES)
def test_every_static_function_on_offer_is_one_that_msbuild_permits(name):
    members = members_of(name.lower(), True)
    assert set(functions.static_members(name)) - {"new"} <= set(members.names) - members.refused


def test_a_member_can_exist_and_be_refused():
    members = members_of("system.io.file", True)
    assert {"delete", "readalltext"} & members.refused == {"delete"}


@pytest.mark.parametrize(
    ("entry", "wanted"),
    [
        ("ant/build.xml", ["elements.generated.jsonl", "elements.written.jsonl"]),
        ("msbuild/script/build.proj", ["grammar.jsonl"]),
        ("nant/default.build", ["elements.jsonl", "functions.jsonl"]),
    ],
)
def test_listing_targets_reads_only_the_data_that_loading_needs(entry, wanted):
    script = f"""
import os, sys
from targetlens_server.cli import main
opened = set()
sys.addaudithook(lambda event, given: event == "open" and opened.add(os.path.basename(str(given[0]))))
main(["targets", "examples/{entry}"])
print(sorted(name for name in opened if name.endswith(".jsonl")))
"""
    result = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(__file__).parents[2], capture_output=True, check=True
    )
    assert result.stdout.decode().splitlines()[-1] == str(wanted)
