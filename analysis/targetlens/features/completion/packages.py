"""The names and versions of packages: the project's own, then the workspace's, then those that have been downloaded."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.model import Kind, Word
from targetlens.model.packages import PackageSlot
from targetlens.workspace.workspace import Workspace

_STORED = "in the packages folder"


def package_words(workspace: Workspace, slot: PackageSlot) -> list[Word]:
    # The index may hold what has been typed so far in this file.
    surveys = workspace.index.surveys.values()
    elsewhere = {each for survey in surveys for each in survey.packages if each.path != slot.span.path}
    found: dict[str, Word] = {}
    for name, version, path in (*slot.named, *sorted(elsewhere)):
        text = name if slot.package is None else version if name.lower() == slot.package.lower() else ""
        if text and text.lower() not in found:
            detail = f"{version} " * bool(version and slot.package is None) + f"in {workspace.host.name_of(path)}"
            found[text.lower()] = Word(Kind.VALUE, text, "", detail)
    for text in slot.stored:
        found.setdefault(text.lower(), Word(Kind.VALUE, text, "", _STORED))
    return list(found.values())


def in_true_case(workspace: Workspace, slot: PackageSlot, words: Sequence[Word]) -> list[Word]:
    """It reads a file for each downloaded package, so it is left until the list has been narrowed."""
    return [
        each._replace(name=slot.spelled(workspace.host, each.name))
        if slot.package is None and each.detail == _STORED
        else each
        for each in words
    ]
