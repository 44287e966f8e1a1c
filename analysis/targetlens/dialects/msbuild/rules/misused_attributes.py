"""Attributes in a target that load, but fail once they are used."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.comparison import BOOLEANS
from targetlens.dialects.msbuild.expressions.item_syntax import item_references, split_list
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.written_expressions import is_surely_read
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element

_REACTIONS = ("warnandcontinue", "errorandcontinue", "errorandstop")


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for element, attribute, code, message in _misuses(top) if top.name == "Target" and top.block.is_tidy else ():
        severity = Severity.ERROR if is_surely_read(context.project, element, attribute) else Severity.WARNING
        yield Diagnostic(element.value_span(attribute), severity, code, message)


def _misuses(target: Element) -> Iterator[tuple[Element, str, Code, str]]:
    if target.get("Inputs") and not target.get("Outputs"):
        yield target, "Inputs", Code.INVALID_ATTRIBUTE, "A target with 'Inputs' needs 'Outputs' too."
    keeps = target.get("KeepDuplicateOutputs")
    if keeps and keeps.isalpha() and keeps.lower() not in BOOLEANS and target.get("Returns"):
        yield target, "KeepDuplicateOutputs", Code.INVALID_EXPRESSION, "'KeepDuplicateOutputs' must be true or false."
    for child in target.children:
        reaction = child.get("ContinueOnError")
        if reaction and "(" not in reaction and reaction.lower() not in BOOLEANS and reaction.lower() not in _REACTIONS:
            message = "'ContinueOnError' must be true, false, WarnAndContinue, ErrorAndContinue or ErrorAndStop."
            yield child, "ContinueOnError", Code.INVALID_ATTRIBUTE, message
        for item in child.children if child.name == "ItemGroup" else ():
            included = item.get("Include") or ""
            if "@(" in included and not all(map(_is_one_list_or_none, split_list(included))):
                yield item, "Include", Code.INVALID_EXPRESSION, "An item list needs a ; between it and other text."


def _is_one_list_or_none(entry: str) -> bool:
    references = item_references(entry)
    # Whatever else is expanded beside the list may be empty, or hold the semicolon.
    return (
        not references
        or "$(" in entry
        or "%(" in entry[: references[0].start] + entry[references[0].end :]
        or (references[0].end - references[0].start == len(entry))
    )


CHECK = ElementCheck(find)
