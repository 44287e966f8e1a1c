"""An assignment that throws away a value of the user's which nothing has read."""

from __future__ import annotations

from collections.abc import Iterator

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


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for load in property_passes(context):
        for key, write in load.own_writes():
            old = _unread_value(load, key, write)
            # A list of targets has a check of its own.
            if old is None or old.place in load.project.index.references.own_list_assignments():
                continue
            if problem := _dropped_entries(load, key, old, write):
                yield problem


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
    if element.document is old.element.document and _is_conditional(element):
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


CHECK = BuildCheck(_find)
