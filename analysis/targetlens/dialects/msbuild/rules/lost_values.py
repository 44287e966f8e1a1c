"""An assignment that throws away a value of the user's which nothing has read."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_properties
from targetlens.dialects.msbuild.expressions.item_syntax import split_list
from targetlens.dialects.msbuild.loading.elements import written_value
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.property_pass import PropertyPass, Write, property_passes
from targetlens.model import Code, Diagnostic, Edit, Fix, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.order.places import line_of
from targetlens.syntax import Element

_IS_EMPTY = re.compile(r"\s*'\$\((\w+)\)'\s*==\s*''\s*").fullmatch
_SHARED_LISTS = ("defineconstants", "nowarn", "warningsaserrors", "warningsnotaserrors")


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for load in property_passes(context):
        for key, write in load.own_writes():
            old = _unread_value(load, key, write)
            # A list of targets has a check of its own.
            if old is None or old.place in load.project.index.references.own_list_assignments():
                continue
            if problem := _dropped_entries(load, key, old, write) or _never_used(load, old, write):
                yield problem
        yield from _late_defaults(load) if load.project.is_sdk_style else ()


def _late_defaults(load: PropertyPass) -> Iterator[Diagnostic]:
    """Defaults for what the SDK has given a default of its own by then."""
    evaluation = load.project.evaluation
    for place in evaluation.own_places:
        key, line, outcome, _ = evaluation.log[place]
        test = _IS_EMPTY(line.get("Condition") or "") if outcome == "false" and key in known_properties() else None
        if not test or test[1].lower() != key or any(map(_is_conditional, line.ancestors())):
            continue
        earlier, word = load.writes(key)[: load.count_before(key, place)], line.text.strip().lower()
        is_sdks = earlier and not any(load.is_own(each.element) for each in load.writes(key))
        if not is_sdks or "(" in word or word in ("", earlier[-1].text.strip().lower()):
            continue
        # A shared file may also serve classic projects, which have no such default.
        is_shared = line.document is not load.project.entry
        if key not in evaluation.starting_properties and (
            not is_shared or line.document.path.lower().endswith("directory.build.targets")
        ):
            setter = earlier[-1].element
            message = (
                f"This default never applies: {line_of(setter.span, line.span, load.project)} has already set "
                f"'{line.name}'. Move it to Directory.Build.props."
            )
            yield Diagnostic.of(
                Code.SET_TOO_LATE, line.name_span, message, [Related(setter.name_span, "It is set here")]
            )


def _unread_value(load: PropertyPass, key: str, write: Write) -> Write | None:
    """The assignment of the user's that this one blindly replaces."""
    line = write.element
    if (
        not load.count_before(key, write.place)
        or key in reads_of(line).every
        or any(key in reads_of(each).condition for each in line.ancestors())
    ):
        return None
    earlier = reversed(load.writes(key)[: load.count_before(key, write.place)])
    # The SDK may add to a list in between.
    old = next((it for it in earlier if load.is_own(it.element) or key not in reads_of(it.element).guarded), None)
    if old is None or not load.is_own(old.element):
        return None
    between = (
        each
        for each in (*load.own_reads.get(key, ()), *load.library_reads(key))
        if old.place < each.place <= write.place
    )
    readers = (each for each in between if load.is_own(each.element) or not each.is_condition)
    return old if all(each.element.name.lower() == key for each in readers) else None


def _is_conditional(line: Element) -> bool:
    return any("Condition" in each.attributes or each.name == "Otherwise" for each in (line, *line.ancestors()))


def _dropped_entries(load: PropertyPass, key: str, old: Write, write: Write) -> Diagnostic | None:
    entries, element = split_list(written_value(old.element)), write.element
    # An empty value is a reset on purpose.
    if f"$({key})" not in map(str.lower, entries) or not write.text.strip():
        return None
    # One case may replace what another one has added, but hardly what is meant for all.
    is_for_all = key in _SHARED_LISTS and not _is_conditional(old.element)
    if element.document is old.element.document and _is_conditional(element) and not is_for_all:
        return None
    final = {each.lower() for each in split_list(load.project.evaluation.properties[key])}
    lost = [each for each in entries if "(" not in each and each.lower() not in final]
    if not lost:
        return None
    kept = f"$({element.name});"
    message = (
        f"This replaces '{element.name}', and so drops '{';'.join(lost[:5])}', which "
        f"{line_of(old.element.span, element.span, load.project)} added. Start the value with {kept} to keep that."
    )
    start = element.content_span._replace(last=element.tag_last)
    related = [Related(old.element.name_span, "The entries are added here")]
    fixes = [Fix("Keep the earlier entries", [Edit(start, kept)])]
    return Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, element.name_span, message, related, fixes)


def _never_used(load: PropertyPass, old: Write, write: Write) -> Diagnostic | None:
    """A line of the project's own. A shared file's is a default, which is meant to lose."""
    first, second = old.element, write.element
    if first.document is not load.project.entry or first.parent is second.parent or _is_conditional(second):
        return None
    if not (old.text.strip() and write.text.strip()) or old.text.strip().lower() == write.text.strip().lower():
        return None
    key = first.name.lower()
    if any(key in reads_of(each).every for each in (first, *first.ancestors())):
        return None
    # Whatever an import between the two reads in another configuration is not known here.
    if second.document is first.document:
        between = first.document.text[first.span.end : second.span.start].lower()
        if "<import" in between or f"$({key}" in between:
            return None
        message = f"This replaces the '{first.name}' of line {first.span.line}, which so is never used. Remove one."
        related = [Related(first.name_span, "It is first set here")]
        return Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, second.name_span, message, related)
    if second.document.path.lower().endswith("directory.build.targets"):
        message = (
            f"This has no effect: {line_of(second.span, first.span, load.project)} sets '{first.name}' again later. "
            f"Remove this, or give that line the condition '$({first.name})' == ''."
        )
        related = [Related(second.name_span, "It is replaced here")]
        return Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, first.name_span, message, related)
    return None


CHECK = BuildCheck(_find)
