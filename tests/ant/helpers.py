"""Plans of projects that are held in memory."""

from targetlens.settings import Reading
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost

_MARKS = {"run": "", "maybe": "?", "skip": "-"}


def project(body, default="all"):
    return f'<project name="main" default="{default}" xmlns:if="ant:if" xmlns:unless="ant:unless">{body}</project>'


def load(body, files=None, properties=None, **host_options):
    host = MemoryHost({"build.xml": project(body), **(files or {})}, **host_options)
    return Workspace(host, Reading(properties or {})).load(host.absolute("build.xml"))


def plan(body, *request, **options):
    return load(body, **options).plan(request)


def outline(found):
    """The steps as "ran maybe? skipped-", then any error's code."""
    words = [step.name + _MARKS[step.status] for step in found.steps]
    return " ".join([*words, *([f"!{found.error.code}"] if found.error else [])])


def verdict(tasks, condition='if="p"', extra="", **options):
    """The step of a target with that condition, after those tasks."""
    found = plan(
        f'{extra}<target name="init">{tasks}</target><target name="all" depends="init" {condition}/>', **options
    )
    assert found.error is None, found.error.message
    return found.steps[-1]
