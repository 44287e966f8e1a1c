"""After a rename, a generated build does what it did in every configuration, and no other byte has changed."""

import itertools
import os
import re
from random import Random

import pytest

from targetlens.features.rename import prepare, rename
from targetlens.settings import Reading
from targetlens.workspace.scan import Scan
from targetlens.workspace.workspace import Workspace
from tests.support import generated_builds
from tests.support.generated_builds import PROPERTIES, STRANGER, TARGETS
from tests.support.memory_host import MemoryHost

SEEDS = range(200 if os.environ.get("TARGETLENS_FUZZ") == "long" else 4)
NEW_NAME = "fresh_name"


def machine(texts, encodings, system):
    return MemoryHost({name: text.encode(encodings[name]) for name, text in texts.items()}, system)


def plans(host, build):
    """Of each entry under each combination of switches."""
    workspace, found = Workspace(host), {}
    choices = [[(), *(((name, value),) for value in values)] for name, values in build.switches.items()]
    for entry, chosen in itertools.product(build.entries, itertools.product(*choices)):
        plan = workspace.load(host.absolute(entry), Reading(dict(itertools.chain(*chosen)))).plan([])
        assert plan.error is None
        found[entry, chosen] = [(step.name, step.status, step.project) for step in plan.steps]
    return found


def after_rename(host, texts, encodings, name, offset):
    workspace = Workspace(host)
    list(Scan(workspace).folder(host.working_folder))
    # A closed file is edited only if every editor would decode it alike.
    for each in (each for each in texts if encodings[each] != "utf-8"):
        workspace.open(host.absolute(each), texts[each])
    prefix, dot, _ = prepare(workspace, host.absolute(name), offset)[1].rpartition(".")
    edits = rename(workspace, host.absolute(name), offset, prefix + dot + NEW_NAME).edits
    names, result = {host.absolute(each): each for each in texts}, dict(texts)
    for span, text in sorted(edits, key=lambda each: -each.span.start):
        old = result[names[span.path]]
        result[names[span.path]] = old[: span.start] + text + old[span.end :]
    return result


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("dialect", ["ant", "nant", "msbuild"])
def test_a_rename_changes_the_name_and_nothing_else(dialect, seed):
    random = Random(f"{dialect} {seed}")
    build, system = getattr(generated_builds, dialect)(random), random.choice(["linux", "macos", "windows"])
    texts, encodings = {}, {}
    for name, text in build.files.items():
        texts[name], encodings[name] = generated_builds.saved(random, name, text)
    before = plans(machine(texts, encodings, system), build)
    assert len({tuple(steps) for (entry, _), steps in before.items() if entry == build.entries[0]}) > 1

    own = [name for name in texts if not name.startswith(STRANGER)]
    for old_name in (*TARGETS, *PROPERTIES):
        places = [(name, each.start()) for name in own for each in re.finditer(old_name, texts[name])]
        place = random.choice(places)
        result = after_rename(machine(texts, encodings, system), texts, encodings, *place)
        assert result == texts | {name: texts[name].replace(old_name, NEW_NAME) for name in own}, (old_name, place)
        assert plans(machine(result, encodings, system), build) == {
            key: [(NEW_NAME if name == old_name else name, *rest) for name, *rest in steps]
            for key, steps in before.items()
        }
