"""The two ways to start: loading a project for the editor, and planning a request."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.interpreter import Interpreter
from targetlens.dialects.nant.simulation.loading import Record
from targetlens.dialects.nant.simulation.ordering import Demand
from targetlens.dialects.nant.simulation.properties import Property
from targetlens.dialects.nant.simulation.run import BuildError, Run
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic, Plan
from targetlens.model.dialect import Sources
from targetlens.model.unknown import Unknown
from targetlens.simulation import trampoline
from targetlens.syntax import Document, Element


def load(entry: Document, sources: Sources, given: Mapping[str, str]) -> tuple[Build, Record]:
    """NAnt may be started anywhere. But if the includes are found only from the entry's folder, it is there."""
    build, record = _load(entry, sources, given, None)
    if build.gap is not None and build.run.reads_working_folder:
        other, its_record = _load(entry, sources, given, sources.folder_of(entry.path))
        is_whole = all(each.fault.code != Code.MISSING_IMPORT for each in its_record.failures)
        if is_whole and len(other.documents) > len(build.documents):
            return other, its_record
    return build, record


def _load(entry: Document, sources: Sources, given: Mapping[str, str], folder: str | None) -> tuple[Build, Record]:
    build, record = _new_build(entry, sources, given, folder), Record()
    try:
        trampoline.run(Interpreter(build, record).load())
    except LimitError as error:
        record.failures.append(BuildError(_limit(build.run, error)))
        build.gap = Unknown("what lies past the limit")
    return build, record


def include_also(build: Build, record: Record, includes: Iterable[tuple[Element, str]]) -> None:
    """Load more files into a loaded build, each as if an include had led to it."""
    interpreter = Interpreter(build, record)
    try:
        for element, path in includes:
            with suppress(BuildError):
                trampoline.run(interpreter.include(element, path))
    except LimitError as error:
        record.failures.append(BuildError(_limit(build.run, error)))
        build.gap = Unknown("what lies past the limit")


def plan(loaded: Build, request: Sequence[str]) -> Plan:
    build = _new_build(loaded.entry, loaded.sources, loaded.given, loaded.run.working_folder)
    run, place = build.run, build.run.place
    for name, count in Counter(request).items():
        if count > 1:
            message = f"NAnt refuses a command line that names the target '{name}' twice."
            return Plan([], grammar.error(place, Code.DUPLICATE_TARGET, message))
    for name in build.given:
        if fault := grammar.property_name_fault(name):
            return Plan([], grammar.error(place, Code.INVALID_ATTRIBUTE, fault))
    try:
        trampoline.run(Interpreter(build).main(request, Demand("requested", None, place)))
    except BuildError as failure:
        return Plan(run.steps, failure.fault)
    except LimitError as error:
        return Plan(run.steps, _limit(run, error))
    return Plan(run.steps)


def _new_build(entry: Document, sources: Sources, given: Mapping[str, str], folder: str | None) -> Build:
    run = Run(sources, entry.root.name_span if entry.root else entry.span(0, 0), folder)
    build = Build(run, sources, entry, given)
    for name, value in given.items():
        built_in = build.properties.get(name)
        if built_in is None or built_in.is_readonly is False:
            build.properties.put(name, Property(value, is_readonly=True))
    return build


def _limit(run: Run, error: LimitError) -> Diagnostic:
    return grammar.error(run.place, Code.LIMIT, f"This is past a limit: {error}.")
