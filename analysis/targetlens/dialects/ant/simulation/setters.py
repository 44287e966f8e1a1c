"""The tasks that set properties to values that can be worked out."""

from __future__ import annotations

from collections.abc import Callable

from targetlens.dialects.ant.expressions.values import BLANKS, ExpansionError, Text, Unsure, likely, transform
from targetlens.dialects.ant.loading import properties_file
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import conditions
from targetlens.dialects.ant.simulation.build import Build, BuildError, Place, Prefix, Setting
from targetlens.dialects.ant.simulation.files import Entries
from targetlens.model import Code, Diagnostic, Link, Severity

Define = Callable[[str, Text, Place], None]


def assign(build: Build, task: Task, attribute: str, value: Text) -> None:
    """Set the property that an attribute names."""
    name = build.require(task, attribute)
    if isinstance(name, str):
        build.define(name, value, (task, attribute))
    else:
        build.properties.doubt(task.attributes[attribute].partition("$")[0], name.reason)


def value_of_property(build: Build, task: Task) -> Text:
    """Of a <property> or a <param> that has a name."""
    attributes = task.attributes
    if "location" in attributes or "value" in attributes:
        if task.text.strip(BLANKS):
            raise BuildError(task.span(), Code.INVALID_ELEMENT, f"{task.label} cannot have both a value and text.")
        if "relative" in attributes and build.flag(task, "relative") is not False:
            return _relative(build, task)
        # Of the two, the one written later counts.
        if next(name for name in reversed(attributes) if name in ("location", "value")) == "value":
            return build.text(task, "value")
        return build.resolve(build.text(task, "location"))
    if "refid" in attributes:
        return Unsure(f"the text of '{task.written('refid')}'")
    if not task.text:
        raise BuildError(task.span(), Code.INVALID_ATTRIBUTE, f"{task.label} needs 'value', 'location' or 'refid'.")
    return build.expand(task.text, task)


def _relative(build: Build, task: Task) -> Text:
    path, base = build.path(task, "location"), build.resolve(build.text(task, "basedir"))
    if isinstance(path, str) and isinstance(base, str) and path[:2] == base[:2]:
        folder = base
        return transform(path, lambda text: build.host.paths.relpath(text, folder))
    return Unsure(f"the relative path made by {build.where(task)}")


def set_property(build: Build, task: Task) -> None:
    attributes = task.attributes
    if "prefix" in attributes and not attributes.keys() & {"file", "url", "resource"}:
        message = f"{task.label} takes 'prefix' only beside 'file', 'resource' or 'url'."
        raise BuildError(task.span("prefix"), Code.INVALID_ATTRIBUTE, message)
    if "name" in attributes:
        assign(build, task, "name", value_of_property(build, task))
    elif not attributes.keys() & {"file", "url", "resource", "environment", "runtime"}:
        message = f"{task.label} needs 'name', 'file', 'resource', 'url' or 'environment'."
        raise BuildError(task.span(), Code.INVALID_ATTRIBUTE, message)
    if len(attributes) != 2 or "name" not in attributes:
        load_many(build, task, build, build.define)


def load_many(build: Build, task: Task, receiver: Build, define: Define) -> None:
    """The forms of <property> that set more than one name. In a call, the receiver is the called project."""
    if "file" in task.attributes:
        _load_file(build, task, "file", receiver, define)
    for attribute in ("url", "resource"):
        if attribute in task.attributes:
            receiver.properties.doubt(_prefix(build, task) or "", f"the properties in '{task.written(attribute)}'")
    for attribute in ("environment", "runtime"):
        if attribute in task.attributes:
            receiver.properties.read_environment(_prefix(build, task, attribute) or "")


def load_properties(build: Build, task: Task) -> None:
    is_like_ascii = task.attributes.get("encoding", "utf-8").lower() in ("utf-8", "utf8", "iso-8859-1", "us-ascii")
    if "srcfile" in task.attributes and not task.children and is_like_ascii:
        _load_file(build, task, "srcfile", build, build.define)
    else:
        build.properties.doubt(_prefix(build, task) or "", f"the properties that {build.where(task)} reads")


def _prefix(build: Build, task: Task, attribute: str = "prefix") -> str | None:
    prefix = build.get(task, attribute)
    return "" if prefix is None else None if isinstance(prefix, Unsure) else prefix.removesuffix(".") + "."


def _load_file(build: Build, task: Task, attribute: str, receiver: Build, define: Define) -> None:
    full, prefix = build.resolve(build.text(task, attribute)), _prefix(build, task)
    path = likely(full)
    # The editor needs the file itself, to find its names.
    if (
        isinstance(full, str)
        and prefix == ""
        and not build.record
        and (held := _written_entries(build, full)) is not None
    ):
        _load_entries(build, task, attribute, held, receiver, define)
        return
    doubt = full if isinstance(full, Unsure) else _rewriter(build, full)
    if doubt is not None or prefix is None or (path and path.endswith(".xml") and build.host.is_file(path)):
        cause = "" if doubt is None else f", which depends on {doubt.reason}"
        receiver.properties.doubt(prefix or "", f"what '{task.written(attribute)}' holds{cause}")
    if path is None or prefix is None or path.endswith(".xml"):
        return
    try:
        document = build.host.document(path, properties_file.POLICY)
    except OSError as problem:
        # Only <property> passes over a missing file, and nothing passes over a folder.
        if doubt is None and (attribute == "srcfile" or build.host.is_folder(path)):
            message = f"'{task.written(attribute)}' cannot be read: {problem.strerror}."
            raise BuildError(task.span(attribute), Code.MISSING_IMPORT, message).for_now() from None
        return
    entries, complaint = properties_file.as_java_reads(document, build.host)
    if complaint:
        message = f"'{task.written(attribute)}' {complaint}"
        build.report(Diagnostic(task.span(attribute), Severity.WARNING, Code.INVALID_ATTRIBUTE, message))
    build.run.charge(len(entries) // 4)
    prefixes_values = build.flag(task, "prefixvalues", attribute == "srcfile") is True
    if record := build.record:
        record.add_properties_file(document, Prefix(prefix, prefixes_values))
        record.links.append(Link(task.span(attribute), [path]))
    last = {entry.key: entry for entry in entries}
    try:
        if malformed := next((entry for entry in entries if entry.is_malformed), None):
            raise ExpansionError(f"A '\\u' on line {document.span(*malformed.key_range).line} lacks its four digits.")
        values = properties_file.resolve(
            {key: entry.value for key, entry in last.items()},
            receiver.lookup,
            build.run.charge_text,
            prefix,
            prefixes_values,
        )
    except ExpansionError as problem:
        if doubt is not None:
            return
        raise _unreadable(task, attribute, problem) from None
    for entry in entries:
        span = document.span(*entry.key_range)
        if last[entry.key] is entry:
            value = values.get(entry.key, entry.value)
            if attribute == "srcfile" and not entry.value.isascii():
                value = Unsure(f"how {build.where(task)} decodes '{task.written(attribute)}'")
            # A file that may have changed need not hold the name any longer.
            define(prefix + entry.key, value if doubt is None else Unsure(doubt.reason, False, likely(value)), span)
        else:
            build.note(Setting(prefix + entry.key, span, entry.value, False))


def _written_entries(build: Build, path: str) -> Entries | None:
    """Those of a file that the build wrote. Programs are taken to leave it alone as `_rewriter` says."""
    changes = build.run.changes
    is_suspect = build.holder or changes.anywhere_count > build.outer_writers
    return None if is_suspect and changes.is_older_than_a_program(path) else changes.entries(path)


def _load_entries(build: Build, task: Task, attribute: str, entries: Entries, receiver: Build, define: Define) -> None:
    build.run.charge(len(entries) // 4)
    known = {}
    for key, (value, span) in entries.items():
        if isinstance(value, Unsure):
            define(key, Unsure(value.reason), span)
        else:
            known[key] = value
    try:
        values = properties_file.resolve(known, receiver.lookup, build.run.charge_text)
    except ExpansionError as problem:
        raise _unreadable(task, attribute, problem) from None
    for key, text in known.items():
        define(key, values.get(key, text), entries[key][1])


def _unreadable(task: Task, attribute: str, problem: ExpansionError) -> BuildError:
    message = f"Ant cannot read '{task.written(attribute)}'. {problem}"
    return BuildError(task.span(attribute), Code.INVALID_EXPRESSION, message)


def _rewriter(build: Build, path: str) -> Unsure | None:
    """What may have changed a properties file since the build began.

    Any program may write anywhere. But the files that a project reads as it loads are its settings, and are not taken
    for the output of a program that an earlier target ran, unless they are new to this build and not there yet.
    """
    run = build.run
    is_new = path not in run.files_read
    run.files_read.add(path)
    if (named := run.changes.named(path)) is not None:
        return named
    is_suspect = build.holder or run.changes.anywhere_count > build.outer_writers
    return run.changes.anywhere if is_suspect or (is_new and not build.host.is_file(path)) else None


def set_by_condition(build: Build, task: Task) -> None:
    holds = conditions.only_test(build, task)
    value, otherwise = build.text(task, "value", "true"), build.get(task, "else")
    chosen = value if holds is True else otherwise
    if isinstance(holds, Unsure):
        chosen = Unsure(holds.reason, is_set=otherwise is not None)
    if chosen is not None:
        assign(build, task, "property", chosen)
    else:
        _note_unset(build, task)


def set_if_available(build: Build, task: Task) -> None:
    name, holds = build.require(task, "property"), conditions.is_available(build, task)
    value = build.text(task, "value", "true")
    if holds is False:
        _note_unset(build, task)
    elif isinstance(name, Unsure):
        assign(build, task, "property", value)
    else:
        if isinstance(holds, Unsure) and build.properties.get(name) != value:
            value = Unsure(holds.reason, is_set=build.properties.has(name) is True)
        build.overwrite(name, value, (task, "property"))


def _note_unset(build: Build, task: Task) -> None:
    name = build.require(task, "property")
    if isinstance(name, str):
        build.note(Setting(name, (task, "property"), None, False))


def declare_local(build: Build, task: Task) -> None:
    names = [build.require(task, "name")] if not task.children else []
    names += [build.expand(child.text, child) for child in task.nested("name")]
    for name in names:
        if isinstance(name, str):
            build.properties.declare_local(name)


def set_dirname(build: Build, task: Task) -> None:
    assign(build, task, "property", transform(build.resolve(build.require(task, "file")), build.host.folder_of))


def set_basename(build: Build, task: Task) -> None:
    suffix = build.text(task, "suffix")

    def name_of(path: str) -> str:
        name = build.host.name_of(path)
        if isinstance(suffix, str) and suffix and name.endswith(suffix):
            return name.removesuffix(suffix).removesuffix("" if suffix.startswith(".") else ".")
        return name

    value = transform(build.resolve(build.require(task, "file")), name_of)
    assign(build, task, "property", suffix if isinstance(suffix, Unsure) else value)
