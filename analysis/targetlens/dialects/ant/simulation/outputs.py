"""Which files Ant's own tasks may change, and which they are certain to make."""

from __future__ import annotations

import re
from collections.abc import Sequence

from targetlens.dialects.ant.expressions.values import Text, Unsure, likely
from targetlens.dialects.ant.loading import properties_file
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.build import Build
from targetlens.dialects.ant.simulation.files import TEMPORARY, Entries, PathKind
from targetlens.limits import LimitError
from targetlens.model.trace import FileEffect
from targetlens.simulation.file_changes import EVERYTHING

_OUTPUTS = frozenset(
    {
        *("dest", "destdir", "destfile", "earfile", "error", "jarfile", "link", "out", "output", "outputdirectory"),
        *("signedjar", "tarfile", "todir", "tofile", "warfile", "zipfile"),
    }
)
# These change the files that they are pointed at, and those of their filesets.
_EDITORS = frozenset(
    {
        *("buildnumber", "echo", "echoxml", "fixcrlf", "manifest", "propertyfile", "replace", "replaceregexp"),
        *("touch", "truncate"),
    }
)
_REMOVERS = frozenset({"delete", "deltree", "move"})
_UNPACKERS = frozenset({"unjar", "untar", "unwar", "unzip"})
# Each makes what one of these attributes names, or fails. <zip> and <tar> may make nothing of an empty set.
_MAKERS: dict[str, tuple[PathKind, tuple[str, ...]]] = {
    **{name: ("file", ("destfile", f"{name}file")) for name in ("ear", "jar", "war")},
    **dict.fromkeys(("echo", "manifest", "propertyfile"), ("file", ("file",))),
    **dict.fromkeys(("copy", "move"), ("either", ("tofile",))),
    "get": ("either", ("dest",)),
    "mkdir": ("folder", ("dir",)),
    "touch": ("either", ("file",)),
}
_MAY_MAKE_NOTHING = frozenset({"failonerror", "ignoreerrors", "quiet", "whenmanifestonly"})


def note_files(build: Build, task: Task) -> None:
    name = task.name
    sets = task.nested("fileset", "dirset", "filelist")
    entries = _entries_after(build, task) if name == "propertyfile" else None
    if name in _UNPACKERS and (unpacked := _unpacked(build, task)) is not None:
        for each in unpacked:
            note_change(build, task, each, "write")
    elif name != "tempfile":
        outputs = named_outputs(build, task)
        endings: Sequence[str] = (".class",) if name == "javac" else EVERYTHING
        if name in ("copy", "move") and "todir" in task.attributes and len(sets) == len(task.children):
            source = likely(build.path(task, "file"))
            if source and not sets and (build.host.is_file(source) or build.run.changes.made(source) == "file"):
                outputs = [build.resolve(build.host.name_of(source), each) for each in outputs]
            elif sets and "file" not in task.attributes:
                endings = [ending for each in sets for ending in endings_of(each)]
        for path in outputs:
            note_change(build, task, path, "write", endings)
    if name == "mkdir":
        note_change(build, task, build.path(task, "dir"), "make folder")
    elif name in _EDITORS or name in _REMOVERS:
        effect: FileEffect = "remove" if name in _REMOVERS else "write"
        for part in (task, *sets):
            note_change(build, task, build.path(part, "file"), effect)
            for key in ("dir", "srcdir"):
                note_change(build, task, build.path(part, key), effect, endings_of(part))
    if name in _MAKERS:
        _note_made(build, task, entries)


def named_outputs(build: Build, task: Task) -> list[Text]:
    return [build.resolve(build.text(task, key)) for key in task.attributes if key in _OUTPUTS]


def note_change(
    build: Build, task: Task, path: Text | None, effect: FileEffect, endings: Sequence[str] = EVERYTHING
) -> None:
    if path is None:
        return
    changes, where, place = build.run.changes, build.where(task), likely(path)
    if isinstance(path, Unsure) and path.temporary_in is not None:
        place, endings, effect = path.temporary_in, (TEMPORARY,), "write"
    if place is None:
        build.run.write_anywhere(where)
        return
    build.run.charge(len(place) // 50)
    if effect == "make folder":
        changes.make_folder(place, Unsure(f"the folders that {where} makes"))
    elif effect == "remove":
        changes.remove(place, Unsure(f"the files that {where} removes"), endings)
    else:
        changes.write(place, Unsure(f"the files that {where} writes"), endings)


def endings_of(fileset: Task) -> Sequence[str]:
    """How the names of a set's files end, as far as its patterns show at a glance."""
    patterns = fileset.attributes.get("includes", "").replace(",", " ").split()
    patterns += [child.attributes.get("name", "") for child in fileset.nested("include")]
    tails = [re.split(r"[*?/\\}]", pattern)[-1].lower() for pattern in patterns]
    has_more = "includesfile" in fileset.attributes or fileset.nested("patternset", "includesfile")
    return tails if tails and all("." in tail for tail in tails) and not has_more else EVERYTHING


def _note_made(build: Build, task: Task, entries: Entries | None) -> None:
    kind, attributes = _MAKERS[task.name]
    # A nested set may be empty, and a mapper may lead elsewhere.
    if task.attributes.keys() & _MAY_MAKE_NOTHING or (kind == "either" and task.children):
        return
    for attribute in attributes:
        if isinstance(path := build.path(task, attribute), str):
            build.run.changes.note_made(path, kind, entries)


def _entries_after(build: Build, task: Task) -> Entries | None:
    """What the file of a <propertyfile> will hold."""
    before = _entries_before(build, build.path(task, "file"))
    if before is None:
        return None
    entries = dict(before)
    for entry in task.children:
        key, operation = build.get(entry, "key"), build.text(entry, "operation", "=")
        if not isinstance(key, str) or not isinstance(operation, str) or entry.is_guarded:
            return None
        if operation == "del":
            entries.pop(key, None)
            continue
        is_plain = operation == "=" and entry.attributes.get("type", "string") == "string"
        is_plain = is_plain and "value" in entry.attributes and "default" not in entry.attributes
        value = build.text(entry, "value") if is_plain else Unsure(f"the value that {build.where(task)} works out")
        # Ant keeps the file's layout, and with it its own way with blanks and backslashes.
        if isinstance(value, str) and (value != value.strip() or not value.isascii()):
            value = Unsure(f"how {build.where(task)} encodes '{entry.written('key')}'")
        entries[key] = value, entry.span("key")
    return entries


def _entries_before(build: Build, path: Text | None) -> Entries | None:
    changes = build.run.changes
    if not isinstance(path, str) or path.endswith(".xml") or changes.is_older_than_a_program(path):
        return None
    if changes.named(path) is not None:
        return changes.entries(path)
    try:
        document = build.host.document(path, properties_file.POLICY)
    except FileNotFoundError:
        return {}
    except OSError:
        return None
    lines, complaint = properties_file.as_java_reads(document, build.host)
    build.run.charge(len(lines) // 4)
    if complaint or any(each.is_malformed for each in lines):
        return None
    return {each.key: (each.value, document.span(*each.key_range)) for each in lines}


def _unpacked(build: Build, task: Task) -> list[Text] | None:
    """What an archive on the disk has at its top, as it will lie in the destination."""
    source, folder = build.path(task, "src"), build.path(task, "dest")
    if not isinstance(source, str) or not isinstance(folder, str) or build.run.changes.affecting(source) is not None:
        return None
    if any(child.tag != "patternset" for child in task.children) or "encoding" in task.attributes:
        return None
    from targetlens.dialects.ant.simulation import archives

    try:
        data = build.host.read(source)
    except (OSError, LimitError):
        return None
    names = archives.tar_names(data) if task.name == "untar" else archives.zip_names(data)
    if names is None or any(".." in name or ":" in name or name.startswith(("/", "\\")) for name in names):
        return None
    tops = {name.replace("\\", "/").removeprefix("./").partition("/")[0] for name in names} - {"", "."}
    return [build.resolve(each, folder) for each in sorted(tops)] if "".join(tops).isascii() else None
