"""`Inputs` and `Outputs` that read what only the same target sets. MSBuild reads them before it runs the body."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of, properties_set_in
from targetlens.dialects.msbuild.expressions.expansion import metadata_references
from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.target_parts import (
    items_of,
)
from targetlens.model import Code, Diagnostic, Kind, Related
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    project = context.project
    if not (top.get("Inputs") and top.get("Outputs") and project.is_complete and project.index.target_at(top)):
        return
    found = []
    for attribute in ("Inputs", "Outputs"):
        entries = entries_of(top, attribute)
        late = [(each, name) for each in entries for name in _reads(each.text) if _is_only_set_in(context, top, *name)]
        emptied = {each for each, (kind, _) in late if each.reads or (kind is Kind.ITEM and each.text.startswith("@("))}
        if late:
            found.append((len(emptied) == len(entries), attribute, *late[0]))
    if found:
        is_skipped, attribute, entry, (kind, key) = max(found, key=lambda each: each[0])
        setter = next(each for each in top.walk() if _sets(each, kind, key))
        name = setter.get("ItemName") or setter.get("PropertyName") or setter.name
        outcome = "the target is always skipped" if is_skipped else "the up-to-date check compares the wrong files"
        message = (
            f"'{name}' is still empty when MSBuild reads '{attribute}', because only this target's own body sets it, "
            f"so {outcome}. Set it in a target that this one depends on."
        )
        related = [Related(setter.name_span, "It is set here")]
        yield Diagnostic.of(Code.INCREMENTAL, entry.span, message, related)._replace(depends_on_importer=True)


def _reads(entry: str) -> Iterator[tuple[Kind, str]]:
    yield from ((Kind.ITEM, each.item_type) for each in item_references(entry))
    yield from ((Kind.ITEM, mark[1].lower()) for mark in metadata_references(entry) if mark[1])
    yield from ((Kind.PROPERTY, each) for each in mentioned_properties(entry))


def _sets(element: Element, kind: Kind, key: str) -> bool:
    if element.name == "Output":
        return (element.get("ItemName" if kind is Kind.ITEM else "PropertyName") or "").lower() == key
    holder = element.parent.name if element.parent else ""
    is_setter = (
        (holder == "ItemGroup" and "Include" in element.attributes) if kind is Kind.ITEM else holder == "PropertyGroup"
    )
    return is_setter and element.name.lower() == key


def _is_only_set_in(context: Context[MSBuildProject], top: Element, kind: Kind, key: str) -> bool:
    if not any(_sets(each, kind, key) for each in top.walk()):
        return False
    if kind is Kind.PROPERTY and key in context.project.evaluation.properties:
        return False
    documents = {each for build in context.root.all_builds for each in build.project.documents}
    others = (each for document in documents for each in document.elements if each is not top)
    return not any(
        _sets(each, kind, key) for other in others if key in other.block.text.lower() for each in other.walk()
    )


def _setters_in(top: Element) -> object:
    added = [each.name for each in items_of(top) if "Include" in each.attributes]
    return properties_set_in(top), added, [each.get("ItemName") for task in top.children for each in task.children]


CHECK = ElementCheck(find, reads=_setters_in)
