"""The build files and properties files that a project reads under some other configuration."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from targetlens.dialects.ant.expressions.values import Private, expansions, is_true, likely
from targetlens.dialects.ant.loading import properties_file
from targetlens.dialects.ant.loading.outline import Outline, TargetDefinition
from targetlens.dialects.ant.loading.table import Parsed
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.build import POLICY, Build, Prefix
from targetlens.limits import LimitError
from targetlens.simulation.computed_paths import Variable, possible_files
from targetlens.syntax import Document, XmlPolicy

_PATH_ATTRIBUTES = {"property": "file", "loadproperties": "srcfile"}


def unread_imports(build: Build) -> Iterator[tuple[Task, Document]]:
    """Each import with a file that the build has not loaded. Files that it loads meanwhile are searched too."""
    for outline in _outlines(build):
        for task in (each for top in outline.tasks if top.name != "macrodef" for each in top.walk()):
            if task.name in ("import", "include") and "file" in task.attributes:
                folder = build.host.folder_of(task.element.document.path)
                for document in _documents(build, task.attributes["file"], folder, POLICY):
                    is_project = document.root is not None and document.root.local_name == "project"
                    if is_project and build.host.key(document.path) not in build.begun:
                        yield task, document


def properties_files(build: Build) -> Iterator[tuple[Document, Prefix]]:
    """All that any task could read, under any condition, in any target or macro."""
    folder = likely(build.basedir)
    for outline in _outlines(build):
        in_targets = (task for each in outline.definitions for task in _readers_in(each))
        for task in (*_readers(outline.tasks), *in_targets):
            if folder and (prefix := _prefix(build, task)):
                documents = _documents(
                    build, task.attributes[_PATH_ATTRIBUTES[task.name]], folder, properties_file.POLICY
                )
                yield from ((each, prefix) for each in documents if not each.path.endswith(".xml"))


def readers_in(target: TargetDefinition) -> list[dict[str, str]]:
    """All that `properties_files` takes from a target."""
    return [each.attributes for each in _readers_in(target)]


def _readers_in(target: TargetDefinition) -> Iterator[Task]:
    return _readers(() if target.tags.isdisjoint(_PATH_ATTRIBUTES) else target.tasks)


def _readers(tasks: Iterable[Task]) -> Iterator[Task]:
    return (each for top in tasks for each in top.walk() if _PATH_ATTRIBUTES.get(each.name) in each.attributes)


def _outlines(build: Build) -> Iterator[Outline]:
    seen = set()
    for event in build.events:
        if isinstance(event, Parsed) and event.outline not in seen:
            seen.add(event.outline)
            yield event.outline


def _prefix(build: Build, task: Task) -> Prefix | None:
    parts = [each if isinstance(each, str) else each.value for each in _parts(build, task.attributes.get("prefix", ""))]
    if None in parts:
        return None
    text = "".join(filter(None, parts))
    for_values = is_true(task.attributes.get("prefixvalues", str(task.name == "loadproperties")))
    return Prefix(text and text.removesuffix(".") + ".", for_values)


def _documents(build: Build, written: str, folder: str, policy: XmlPolicy) -> Iterator[Document]:
    for path in possible_files(build.host, folder, _parts(build, written)):
        try:
            yield build.host.document(path, policy)
        except (OSError, LimitError):
            continue  # It is reported if a build ever reads it.


def _parts(build: Build, written: str) -> Iterator[str | Variable]:
    position = 0
    for start, end in expansions(written):
        if end < 0:
            break
        yield written[position:start]
        position, name = end, written[start + 2 : end - 1]
        value = "$" if end == start + 2 else likely(build.lookup(name))
        is_fixed = not name or (name.startswith("ant.") and not isinstance(value, Private))
        yield value if is_fixed and value is not None else Variable(value)
    yield written[position:]
