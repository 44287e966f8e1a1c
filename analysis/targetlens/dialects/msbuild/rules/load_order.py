"""Properties outside targets that are read before they are set, or set after the SDK has used them."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.loading.reads import is_property, reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.early_reads import NO_SOLUTION
from targetlens.dialects.msbuild.rules.property_pass import PropertyPass, Read, Write, lines_under, property_passes
from targetlens.dialects.msbuild.rules.reading_order import ReadingOrder, file_of
from targetlens.model import Code, Diagnostic, Fix, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.edits import move_before
from targetlens.rules.order.places import line_of
from targetlens.syntax import Element, Span

_NOT_FOR_THE_BUILD = re.compile("^_|designtime|clickonce").search
# They decide what the SDK's first half imports, so no value of the SDK's shows that they came late.
_FIRST_HALF_ONLY = {
    **dict.fromkeys(
        ("useartifactsoutput", "artifactspath", "msbuildprojectextensionspath"), "in Directory.Build.props"
    ),
    **dict.fromkeys(
        ("custombeforemicrosoftcommonprops", "customaftermicrosoftcommonprops"), "in Directory.Build.props"
    ),
    **dict.fromkeys(("importdirectorypackagesprops", "directorypackagespropspath"), "in Directory.Build.props"),
    **dict.fromkeys(("importdirectorybuildprops", "directorybuildpropspath"), "above an explicit import of Sdk.props"),
}


def _find_early_reads(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    # Where a file is not read, only what one group shows by itself is judged.
    partial = [] if project.is_complete or project.load_error() else [PropertyPass(project)]
    for load in (*property_passes(context), *partial):
        for key, reads in load.own_reads.items():
            if key in load.project.evaluation.starting_properties:
                continue
            writes = load.writes(key)
            first = next((each for each in writes if each.text), None)
            if first is None or HOLE in first.text or first.text == NO_SOLUTION:
                continue
            for read in reads:
                if read.place > writes[0].place:
                    continue
                is_plain = _is_plainly_early(key, read, first)
                if (is_plain or load not in partial) and _matters(load, key, read, first):
                    yield _early_read(load, key, read, first)._replace(stands_alone=is_plain)


def _is_plainly_early(key: str, read: Read, write: Write) -> bool:
    """Whether a value is built from a property that the same group always sets further down."""
    line, setter = read.element, write.element
    is_copy = line.text.strip().lower() == f"$({key})"
    is_same_group = line.parent is setter.parent and not setter.get("Condition")
    return is_same_group and not (read.is_condition or is_copy or key in reads_of(setter).every)


def _is_tested_by(key: str, line: Element) -> bool:
    return any(key in reads_of(each).condition for each in (line, *line.ancestors()))


def _matters(load: PropertyPass, key: str, read: Read, write: Write) -> bool:
    element, lines = read.element, lines_under(read.element)
    importers = ReadingOrder(load.project).importers(write.element.document) if not lines else []
    # A default, or the guard against importing a file twice.
    if any(line.name.lower() == key for line in lines) or any(element in (it, it.parent) for it in importers):
        return False
    if not read.is_condition:
        # What is tested first is meant to be optional, and the path of an import has a check of its own.
        is_used = is_property(element) and not load.is_replaced(element.name.lower(), read.place)
        return is_used and not _is_tested_by(key, element) and key not in reads_of(write.element).guarded
    is_given_or_not = re.search(rf"(?i)\$\({re.escape(key)}\)'?\s*[!=]=\s*''", element.attributes["Condition"])
    if is_given_or_not and (_is_tested_by(key, write.element) or not load.is_own(write.element)):
        return False
    # A switch that a line above could have set is meant to be unset at times.
    if any(name == key and load.is_own(line) for name, line, _, _ in load.project.evaluation.log[: read.place]):
        return False
    truths = {load.truth(element, read.place, {key: text}) for text in ("", load.writes(key)[-1].text)}
    return truths == {True, False} and not (lines and all(_is_overruled(load, each, write.place) for each in lines))


def _is_overruled(load: PropertyPass, line: Element, place: int) -> bool:
    """Whether a later assignment would throw the line's value away. A default would have given way to it."""
    key = line.name.lower()
    later = (each.element for each in load.writes(key) if each.place > place)
    return any(key not in reads_of(each).guarded and not _is_tested_by(key, each) for each in later)


def _mention(element: Element, key: str, is_condition: bool) -> Span:
    value = element.value("Condition") if is_condition else element.text_value
    found = value and re.search(rf"(?i)\$\(\s*({re.escape(key)})(?![\w-])", value.text)
    return value.span(*found.span(1)) if value and found else element.name_span


def _early_read(load: PropertyPass, key: str, read: Read, write: Write) -> Diagnostic:
    project, element, setter = load.project, read.element, write.element
    span, fixes = _mention(element, key, read.is_condition), []
    if setter.document is element.document:
        where, advice = f"in line {setter.span.line}", "Move that assignment above this one."
        if setter.parent is element.parent and not reads_of(setter).every:
            fixes.append(Fix(f"Move '{setter.name}' above this", move_before(setter, element)))
    elif not load.is_own(setter) and setter.document.path.lower().endswith(".props"):
        where, advice = (
            f"in {file_of(project, setter)}",
            "Give it a default above this, or move this to the project file.",
        )
    else:
        where = f"in {file_of(project, setter)}"
        place = ReadingOrder(project).later_place(element, setter)
        advice = f"Move this {place}, or into a target." if place else "Move this below that, or into a target."
    outcome = "this condition gives the wrong answer" if read.is_condition else f"'{element.name}' is made without it"
    message = f"'{span.text}' is still empty here, so {outcome}. It is set only later, {where}. {advice}"
    return Diagnostic.of(Code.READ_BEFORE_SET, span, message, [Related(setter.name_span, "It is set here")], fixes)


def _find_late_writes(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for load in property_passes(context):
        for key, write in load.own_writes():
            is_change = HOLE not in write.text and not _is_same(load.value(key, write.place), write.text)
            if not is_change or key in reads_of(write.element).guarded or load.is_replaced(key, write.place):
                continue
            if derived := _stale_result(load, key, write):
                yield _late_write(load, write, derived)
            elif key in _FIRST_HALF_ONLY and _is_after_first_half(load, key, write):
                yield from _late_switch(load, key, write)


def _is_after_first_half(load: PropertyPass, key: str, write: Write) -> bool:
    """What a shared file reads itself may be a property of its own under the same name."""
    document = write.element.document
    is_in_last_file = document.path.lower().endswith("directory.build.targets") and key not in load.own_reads
    return document is load.project.entry or (is_in_last_file and f"$({key}" not in document.text.lower())


def _late_switch(load: PropertyPass, key: str, write: Write) -> Iterator[Diagnostic]:
    readers = (each.element for each in load.library_reads(key) if each.place < write.place)
    if reader := next((each for each in readers if each.document.path.lower().endswith(".props")), None):
        span = write.element.name_span
        message = f"'{span.text}' is set too late: {line_of(reader.span, span, load.project)} has already acted on it. "
        message += f"Set it {_FIRST_HALF_ONLY[key]}."
        yield Diagnostic.of(Code.SET_TOO_LATE, span, message, [Related(reader.name_span, "It is read here")])


def _is_same(old: str, new: str) -> bool:
    return old.replace("\\", "/").rstrip("/").lower() == new.replace("\\", "/").rstrip("/").lower()


def _stale_result(load: PropertyPass, key: str, write: Write) -> Element | None:
    """An assignment of the SDK's that was made from the old value, or that the old value kept from being made."""
    missed: dict[str, Element] = {}
    for read in load.library_reads(key):
        element = read.element
        if read.place >= write.place:
            continue
        if read.is_condition:
            lines = (each for each in _missed_lines(load, key, write, read) if _lasts(load, key, each, read.place))
            missed.update((each.name.lower(), each) for each in lines)
        elif is_property(element) and load.value(key, read.place) and _lasts(load, key, element, read.place):
            return element
    # A single switch that stays off is often a side issue, unless it is what the property is named for.
    namesakes = (line for name, line in missed.items() if name in key)
    return next(namesakes, next(iter(missed.values())) if len(missed) > 1 else None)


def _missed_lines(load: PropertyPass, key: str, write: Write, read: Read) -> list[Element]:
    element, assumed = read.element, {key: write.text}
    # The SDK expects the project's own body to come after its first half.
    if not all(each.document.path.lower().endswith(".targets") for each in (element, write.element)):
        return []
    before, after = (load.truth(element, read.place, each) for each in ({}, assumed))
    if before is True and after is False:
        # What the new value was to keep from happening.
        return [each for each in lines_under(element) if each.name.lower() in key and not each.get("Condition")]
    if before is not False or after is not True:
        return []
    return [each for each in lines_under(element) if load.truth(each, read.place, assumed) is True]


def _lasts(load: PropertyPass, key: str, line: Element, place: int) -> bool:
    """Whether the build uses what a line of the SDK's sets, and the user does not set that too."""
    other = line.name.lower()
    writes = load.writes(other)
    if other == key or _NOT_FOR_THE_BUILD(other) or any(load.is_own(each.element) for each in writes):
        return False
    later = (each.element for each in writes if each.place > place)
    # A default for what the property is named after would have given way.
    tested = (key, other) if other in key else (key,)
    return all(other in reads_of(each).guarded or any(_is_tested_by(it, each) for it in tested) for each in later)


def _late_write(load: PropertyPass, write: Write, derived: Element) -> Diagnostic:
    project, element = load.project, write.element
    is_in_first_half = derived.document.path.lower().endswith(".props")
    if element.document is project.entry and not is_in_first_half:
        advice = "Move it above the import of that file."
    else:
        advice = f"Move it to Directory.Build.props{'' if is_in_first_half else ', or to the project file'}."
    message = (
        f"'{element.name}' is set too late: {line_of(derived.span, element.span, project)} has already worked out "
        f"'{derived.name}' from its old value, and that stays as it is. {advice}"
    )
    related = [Related(derived.name_span, "The old value is used here")]
    return Diagnostic.of(Code.SET_TOO_LATE, element.name_span, message, related)


CHECKS = [BuildCheck(_find_early_reads), BuildCheck(_find_late_writes)]
