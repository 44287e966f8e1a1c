"""The project files that an `MSBuild` task builds."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of, parameter_of, spelling_of
from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.expressions.escaping import escape
from targetlens.dialects.msbuild.expressions.globs import pattern_of
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.limits import LimitError
from targetlens.syntax import Element

_METADATA = re.compile(rf"%\(\s*({NAME})\s*\.\s*({NAME})\s*\)")
_WHOLE_ITEM = re.compile(rf"@\(\s*({NAME})\s*\)|%\(\s*({NAME})\s*\.\s*(?i:Identity|FullPath)\s*\)")


def called_projects(evaluation: Evaluation, task: Element) -> list[str]:
    """With the items that loading leaves, and those that the task's own target adds before it."""
    names: list[object] = []
    for entry in entries_of(task, spelling_of(task, "Projects")) if parameter_of(task, "Projects") else ():
        if source := _over_all_batches(entry.text):
            names += evaluation.names(source, task.document)
        if whole := _WHOLE_ITEM.fullmatch(entry.text):
            names += _added_before(evaluation, task, (whole[1] or whole[2]).lower())
    paths = (evaluation.disk.full_path(name) for name in names if isinstance(name, str))
    return list(dict.fromkeys(path for path in paths if evaluation.sources.is_file(path)))


def _over_all_batches(entry: str) -> str | None:
    """`%(P.Name).proj`, run once for each item, names what `@(P->'%(Name).proj')` does."""
    if "%(" not in entry or entry.startswith("@("):
        return entry
    types = {match[1].lower() for match in _METADATA.finditer(entry)}
    template = _METADATA.sub(r"%(\2)", entry)
    return f"@({types.pop()}->'{template}')" if len(types) == 1 and "'" not in entry else None


def _added_before(evaluation: Evaluation, task: Element, item_type: str) -> Iterator[str]:
    groups = (each for each in task.top.children if each.name == "ItemGroup" and each.first < task.first)
    for item in (each for group in groups for each in group.children if each.name.lower() == item_type):
        included, excluded = (_files(evaluation, item, attribute) for attribute in ("Include", "Exclude"))
        yield from (path for path in included if path not in excluded)


def _files(evaluation: Evaluation, item: Element, attribute: str) -> dict[str, None]:
    found: list[str] = []
    for name in evaluation.names(item.get(attribute) or "", item.document):
        if isinstance(name, str):
            pattern = pattern_of(re.sub(r"[^*?]+", lambda match: escape(match[0]), name), evaluation.disk)
            try:
                found += [pattern.fixed + each for each in pattern.files()] if pattern else [name]
            except LimitError:
                continue  # As with any item that only a build can tell.
    return dict.fromkeys(map(evaluation.disk.full_path, found))
