"""Top-level tasks in the wrong order: a file of settings that loses, and a choice made above the setting for it."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.ant.expressions.values import TRUE_WORDS
from targetlens.dialects.ant.project import AntProject
from targetlens.model import Code, Diagnostic, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import ElementReached, PropertyRead, PropertySet, Trace
from targetlens.rules.context import Context
from targetlens.rules.order.places import element_of, line_of, mentions_in, step_of
from targetlens.rules.order.sub_builds import read_build
from targetlens.rules.paths.tasks import known
from targetlens.syntax import Element

# Which of two settings is meant to win shows only in the names of their files.
_OVERRIDES = re.compile(r"(?i)\b(?:local|user|overrides?|custom|site|personal)\b").search
_DEFAULTS = re.compile(r"(?i)\b(?:defaults?|common|shared)\b").search


def _find(context: Context[AntProject]) -> Iterator[Diagnostic]:
    trace = context.trace(None)
    firsts: dict[str, PropertySet] = {}
    reported: set[Element] = set()
    for write in trace.of(PropertySet):
        loser = element_of(write)
        if write.effect == "set":
            firsts.setdefault(write.name, write)
        elif write.effect == "ignored" and loser and loser is loser.top and loser not in reported:
            for problem in _lost(context.project, firsts.get(write.name), write, loser):
                reported.add(loser)
                yield problem
    yield from _early_choices(context, trace, firsts)
    yield from _above_xml_files(context, trace)


def _file_of(project: AntProject, write: PropertySet) -> str:
    """The name of the properties file that it comes from, if any."""
    return "" if write.span.document.root else project.sources.name_of(write.span.path)


def _lost(project: AntProject, winner: PropertySet | None, write: PropertySet, loser: Element) -> Iterator[Diagnostic]:
    first = element_of(winner) if winner else None
    if not winner or not first or first is not first.top or first.name != "property" or winner.value == write.value:
        return
    ours, theirs = _file_of(project, write), _file_of(project, winner)
    is_imported = first.document is not project.entry and loser.document is project.entry
    if _OVERRIDES(theirs) or _DEFAULTS(ours) or not (is_imported or first.document is loser.document):
        return
    if ours:
        is_beside = project.sources.folder_of(write.span.path) == project.sources.folder_of(project.entry.path)
        beats_defaults = bool(_DEFAULTS(theirs)) or (is_imported and not theirs)
        is_meant_to_win = bool(_OVERRIDES(ours)) or (is_beside and beats_defaults)
    else:
        is_meant_to_win = loser.name == "property" and bool(_DEFAULTS(theirs)) and (is_imported or "default" in theirs)
    if is_meant_to_win and (key := "file" if ours else "name") in loser.attributes:
        span = loser.value_span(key)
        message = (
            f"'{write.name}' is already set in {line_of(winner.span, span, project)}, and Ant never changes a "
            f"property, so the value {f'in {ours}' if ours else 'here'} has no effect. Move this line above that one"
            f"{', or above the import that leads to it' if is_imported else ''}."
        )
        yield Diagnostic.of(
            Code.SET_TOO_LATE, span, message, [Related(winner.span, "The value that stays is set here")]
        )


def _early_choices(context: Context[AntProject], trace: Trace, firsts: dict[str, PropertySet]) -> Iterator[Diagnostic]:
    for read in trace.of(PropertyRead):
        reader, write = element_of(read), firsts.get(read.name)
        is_unset = read.value is None or not (read.value.is_surely_set or read.value.known)
        if not (is_unset and reader and write and write.index > read.index and write.value and not step_of(read)):
            continue
        outcome = _outcome(context.project, reader, read.name, write.value.known or "")
        for mention in mentions_in(context, reader, Kind.PROPERTY, read.name)[:1] if outcome else ():
            where = line_of(write.span, mention.span, context.project)
            message = (
                f"'{read.name}' is not set here, so {outcome}. "
                f"It comes only later, from {where}. Change the order of the two."
            )
            yield Diagnostic.of(Code.READ_BEFORE_SET, mention.span, message, [Related(write.span, "It is set here")])


def _above_xml_files(context: Context[AntProject], trace: Trace) -> Iterator[Diagnostic]:
    """What `<xmlproperty>` sets is not known, but each name begins with the prefix or with the file's root."""
    project = context.project
    for load in (each for each in trace.of(ElementReached) if each.element.name == "xmlproperty"):
        path = project.sources.absolute(known(load, "file") or ".", project.sources.folder_of(project.entry.path))
        document = read_build(project, path)
        start = known(load, "prefix") or (document.root.name if document and document.root else "")
        for read in trace.of(PropertyRead) if start else ():
            reader = element_of(read)
            is_early = read.index < load.index and read.value is None and read.name.startswith(f"{start}.")
            if is_early and reader and reader.name == "property" and "file" not in reader.attributes:
                for mention in mentions_in(context, reader, Kind.PROPERTY, read.name)[:1]:
                    message = (
                        f"'{read.name}' is not set here, so Ant leaves the reference as plain text. The <xmlproperty> "
                        f"in {line_of(load.span, mention.span, project)} runs only later. Change the order of the two."
                    )
                    yield Diagnostic.of(Code.READ_BEFORE_SET, mention.span, message)


def _outcome(project: AntProject, reader: Element, name: str, later: str) -> str:
    """Empty unless the later value would have made a difference. Otherwise that is a default, and rightly below."""
    reference, host = f"${{{name}}}", project.sources
    if reader.name in ("property", "import", "include") and reference in (path := reader.get("file") or ""):
        start = project.entry if reader.name == "property" else reader.document
        path = host.absolute(path.replace(reference, later).replace("\\", "/"), host.folder_of(start.path))
        is_loaded = any(host.key(each.path) == host.key(path) for each in project.documents)
        is_repeated = reader.document.text.count(reader.get("file") or "") > 1
        is_missed = reader.name != "property" or not is_loaded or not is_repeated
        return f"{host.name_of(path)} is not loaded" if later and is_missed and host.is_file(path) else ""
    sides = {reader.get("arg1"), reader.get("arg2")}
    is_equal = reader.name == "equals" and later and sides == {reference, later}
    is_true = reader.name == "istrue" and reader.get("value") == reference and later.lower() in TRUE_WORDS
    is_guarded = f'property="{name}"' in reader.top.span.text
    return "this test fails" if (is_equal or is_true) and not is_guarded else ""


CHECK = BuildCheck(_find)
