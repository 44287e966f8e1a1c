"""Inside a target, `%(Filename)` on a new item is read from the items that the list already had."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.dialects.msbuild.expressions.items import METADATA_REFERENCE, WELL_KNOWN
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import (
    MetadataUse,
    batched_types,
    items_of,
    metadata_of,
    metadata_uses,
)
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def find(_: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for item in items_of(top) if "%(" in top.block.text else ():
        if item.get("Include") and _may_read_itself(item) and (use := _misread(item)):
            message = (
                f"Inside a target, {use.span.text} is not the new item's own '{use.name}' but that of each "
                f"'{item.name}' item that exists already. It is empty if there is none, and the new items are added "
                "once for each value. Add the items to a list of their own first, and then include that list here."
            )
            # NuGet takes a path that ends at a folder as a place for the file, so this one often works by luck.
            paths = (value for name, value in metadata_of(item) if name.lower() == "packagepath")
            severity = Severity.HINT if use in metadata_uses(*paths) else Severity.WARNING
            yield Diagnostic(use.span, severity, Code.BATCHING, message)


def _may_read_itself(item: Element) -> bool:
    return any(owner.lower() in ("", item.name.lower()) for owner, _ in METADATA_REFERENCE.findall(item.span.text))


def _misread(item: Element) -> MetadataUse | None:
    own, included = item.name.lower(), item.attributes["Include"]
    values = [value for _, value in metadata_of(item) if value]
    choosing = metadata_uses(item.value("Include"), item.value("Exclude"), item.value("Condition"))
    uses = metadata_uses(*values)
    sources = {each.item_type for each in item_references(included)}
    sources |= {each.owner.lower() for each in metadata_uses(item.value("Include"))}
    # New items that are made from the old ones, or picked by them, are meant to read them.
    if own in sources or "" in sources or own in batched_types(item.top):
        return None
    is_filter = "*" in included and not sources
    if not is_filter and any(each.owner.lower() in ("", own) for each in choosing):
        return None
    has_other_lists = sources or any(each.owner.lower() not in ("", own) for each in (*choosing, *uses))
    has_other_lists = has_other_lists or "@(" in item.span.text
    owners = (own,) if has_other_lists else (own, "")
    return next(
        (each for each in (*choosing, *uses) if each.owner.lower() in owners and each.name.lower() in WELL_KNOWN), None
    )


CHECK = ElementCheck(find)
