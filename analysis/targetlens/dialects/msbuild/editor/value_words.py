"""The values to offer for a well-known property, metadata, attribute or task parameter."""

from __future__ import annotations

from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.model import Kind, Word
from targetlens.vocabulary import Field

_FAMILIES = (".NETCoreApp", ".NETStandard", ".NETFramework")


def value_words(field: Field, evaluation: Evaluation) -> list[Word]:
    choices = field.choices
    if field.name in ("TargetFramework", "TargetFrameworks"):
        choices = _installed_frameworks(evaluation) or choices
    return [Word(Kind.VALUE, value, meaning) for value, meaning in choices.items()]


def _installed_frameworks(evaluation: Evaluation) -> dict[str, str]:
    """Those that the project's SDK lists, the newest of each family first."""
    items = evaluation.items.items("supportedtargetframework")[::-1]
    return {
        item.metadata["alias"]: item.metadata.get("displayname", "")
        for family in _FAMILIES
        for item in items
        if item.is_certain and item.name.startswith(family) and "alias" in item.metadata
    }
