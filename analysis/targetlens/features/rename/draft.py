"""What every kind of rename gives back, and the wording of its refusals and warnings."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from targetlens.features.guard import EditError
from targetlens.features.rename.leftovers import OldName
from targetlens.model import Edit
from targetlens.rules.naming import relative_name
from targetlens.syntax import Span
from targetlens.workspace.analysis import Analysis
from targetlens.workspace.index import Survey
from targetlens.workspace.workspace import Workspace

_PLACES_NAMED = 5
_FILES_NAMED = 12
_LINES_NAMED = 5


RenameError = EditError


class Renaming(NamedTuple):
    """`left` has every place that still spells the old name; a warning names the first of them."""

    edits: list[Edit]
    warnings: list[str]
    left: list[Span]


class Draft(NamedTuple):
    edits: list[Edit]
    warnings: list[str]
    old: OldName


def where(span: Span, build: Analysis) -> str:
    return f"{build.project.sources.name_of(span.path)}:{span.line}"


def refuse_library(name: str, span: Span, build: Analysis, verb: str) -> None:
    if build.project.is_library(span.path):
        raise RenameError(f"'{name}' is {verb} in an SDK or a package ({where(span, build)}), which cannot be edited.")


def look_at(start: str, places: Iterable[str], most: int = _PLACES_NAMED) -> list[str]:
    unique = list(dict.fromkeys(places))
    more = f" and {len(unique) - most} more" if len(unique) > most else ""
    return [f"{start}. Look at {', '.join(unique[:most])}{more}."] if unique else []


def other_projects_warning(workspace: Workspace, name: str, projects: Iterable[Survey], seen_from: str) -> list[str]:
    names = (relative_name(workspace.host, each.path, seen_from) for each in projects)
    return look_at(f"With other values, a call may lead to a project that keeps its '{name}'", names)


def left_over(workspace: Workspace, name: str, places: Sequence[Span], seen_from: str) -> list[str]:
    lines: dict[str, dict[int, None]] = {}
    for span in places:
        lines.setdefault(span.path, {})[span.line] = None
    listed = []
    for path, found in lines.items():
        numbers = ",".join(map(str, sorted([*found][:_LINES_NAMED]))) + ",…" * (len(found) > _LINES_NAMED)
        listed.append(f"{relative_name(workspace.host, path, seen_from)}:{numbers}")
    is_cut = len(listed) > _FILES_NAMED or any(len(each) > _LINES_NAMED for each in lines.values())
    start = f"The rename leaves '{name}' in text that may be a use" + " (the log lists every place)" * is_cut
    return look_at(start, listed, _FILES_NAMED)
