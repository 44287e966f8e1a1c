"""The two ways to start: loading a project for the editor, and planning a request."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress

from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.interpreter import Interpreter
from targetlens.dialects.nant.simulation.loading import LoadLog
from targetlens.dialects.nant.simulation.ordering import Demand
from targetlens.dialects.nant.simulation.properties import Property
from targetlens.dialects.nant.simulation.run import BuildError, Run
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic
from targetlens.model.dialect import Sources
from targetlens.model.trace import Failed, Trace
from targetlens.model.unknown import Unknown
from targetlens.simulation import trampoline
from targetlens.syntax import Document, Element


def load(entry: Document, sources: Sources, given: Mapping[str, str]) -> tuple[Build, LoadLog]:
    """NAnt may be started anywhere. But if the includes are found only from the entry's folder, it is there."""
    build, log = _load(entry, sources, given, None)
    if build.gap is not None and build.run.reads_working_folder:
        other, its_log = _load(entry, sources, given, sources.folder_of(entry.path))
        is_whole = all(each.problem.code != Code.MISSING_IMPORT for each in its_log.failures)
        if is_whole and len(other.documents) > len(build.documents):
            return other, its_log
    return build, log


def _load(entry: Document, sources: Sources, given: Mapping[str, str], folder: str | None) -> tuple[Build, LoadLog]:
    build, log = _new_build(entry, sources, given, folder, Trace()), LoadLog()
    try:
        trampoline.run(Interpreter(build, log).load())
    except LimitError as error:
        log.failures.append(BuildError(_limit(build.run, error)))
        build.gap = Unknown("what lies past the limit")
    return build, log


def include_also(build: Build, log: LoadLog, includes: Iterable[tuple[Element, str]]) -> None:
    """Load more files into a loaded build, each as if an include had led to it."""
    interpreter = Interpreter(build, log)
    try:
        for element, path in includes:
            with suppress(BuildError):
                trampoline.run(interpreter.include(element, path))
    except LimitError as error:
        log.failures.append(BuildError(_limit(build.run, error)))
        build.gap = Unknown("what lies past the limit")


def simulate(loaded: Build, request: Sequence[str] | None, trace: Trace) -> None:
    build = _new_build(loaded.entry, loaded.sources, loaded.given, loaded.run.working_folder, trace)
    build.begin()
    try:
        _run(build, request)
    except BuildError as failure:
        trace.add(Failed(failure.event, failure.event.scope if failure.event else build.scope, failure.problem))
    except LimitError as error:
        trace.add(Failed(None, build.scope, _limit(build.run, error)))


def _run(build: Build, request: Sequence[str] | None) -> None:
    place, interpreter = build.run.place, Interpreter(build)
    for name, count in Counter(request).items():
        if count > 1:
            message = f"NAnt refuses a command line that names the target '{name}' twice."
            raise BuildError(grammar.error(place, Code.DUPLICATE_TARGET, message))
    for name in build.given:
        if problem := grammar.property_name_problem(name):
            raise BuildError(grammar.error(place, Code.INVALID_ATTRIBUTE, problem))
    trampoline.run(interpreter.load() if request is None else interpreter.main(request, Demand("requested", place)))


def _new_build(entry: Document, sources: Sources, given: Mapping[str, str], folder: str | None, trace: Trace) -> Build:
    run = Run(sources, entry.root.name_span if entry.root else entry.span(0, 0), folder, trace)
    build = Build(run, sources, entry, given)
    for name, value in given.items():
        built_in = build.properties.get(name)
        if built_in is None or built_in.is_readonly is False:
            build.properties.put(name, Property(value, is_readonly=True))
    return build


def _limit(run: Run, error: LimitError) -> Diagnostic:
    return grammar.error(run.place, Code.LIMIT, f"This exceeds a limit of targetlens: {error}.")
