"""`Update` inside a target. MSBuild ignores it there, and changes every item of the type."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import (
    batched_types,
    items_of,
    metadata_of,
    metadata_uses,
)
from targetlens.model import Code, Diagnostic, Edit, Fix
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def find(_: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for item in items_of(top) if "Update" in top.block.text else ():
        written = item.attribute("Update")
        if written and any(metadata_of(item)) and not _means_all(item) and not _is_narrowed(item):
            message = (
                f"MSBuild ignores 'Update' inside a target, so this changes every '{item.name}' item. "
                "Choose the items with a condition on %(Identity) or on other metadata instead."
            )
            yield Diagnostic.of(Code.UPDATE_IN_TARGET, written.name_span, message, fixes=_as_condition(item))


def _means_all(item: Element) -> bool:
    own = re.escape(item.name)
    everything = rf"(?i)@\(\s*{own}\s*\)|%\(\s*({own}\.)?(Identity|FullPath)\s*\)|\*\*?([\\/]\*(\.\*)?)?"
    return any(re.fullmatch(everything, each.text) for each in entries_of(item, "Update"))


def _is_narrowed(item: Element) -> bool:
    """Whether batching picks the items, so that `Update` only restates which."""
    own = item.name.lower()

    def has_test(element: Element) -> bool:
        return any(each.owner.lower() in ("", own) for each in metadata_uses(element.value("Condition")))

    is_tested_inside = bool(item.children) and all(map(has_test, item.children))
    return has_test(item) or is_tested_inside or own in batched_types(item.top)


def _as_condition(item: Element) -> list[Fix]:
    entries, written = entries_of(item, "Update"), item.attribute("Update")
    if not written or not entries or "Condition" in item.attributes:
        return []
    if any(re.search(r"""[*?'"<&]|[@%]\(""", each.text) for each in entries):
        return []
    condition = " or ".join(f"'%({item.name}.Identity)' == '{each.text}'" for each in entries)
    return [Fix("Replace 'Update' with a condition", [Edit(written.span, f'Condition="{condition}"')])]


CHECK = ElementCheck(find)
