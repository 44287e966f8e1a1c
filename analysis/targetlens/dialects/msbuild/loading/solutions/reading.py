"""Reads a solution in any format. A filter, `.slnf`, names another solution and some of its projects."""

from __future__ import annotations

import json
import re

from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.loading.sdk.loose_json import as_object
from targetlens.dialects.msbuild.loading.solutions.sln import read_sln
from targetlens.dialects.msbuild.loading.solutions.slnx import read_slnx
from targetlens.dialects.msbuild.loading.solutions.solution import Solution
from targetlens.host import Host
from targetlens.limits import LimitError
from targetlens.model import Code, Diagnostic
from targetlens.model.dialect import Sources
from targetlens.syntax import Document, Span

_STRING = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?'


def read_solution(document: Document, sources: Sources) -> Solution:
    """Never raises. `document` is plain text."""
    return _read_filter(document, sources) if document.path.lower().endswith(".slnf") else _read(document, sources)


def _read(document: Document, host: Host) -> Solution:
    return (read_slnx if document.path.lower().endswith(".slnx") else read_sln)(document, host)


def _read_filter(document: Document, sources: Sources) -> Solution:
    broken = Solution(document, sources)
    text = _as_strict_json(document.text)
    try:
        content = as_object(as_object(json.loads(text)).get("solution"))
    except json.JSONDecodeError as error:
        span = document.span(error.pos, min(error.pos + 1, len(text)))
        broken.reject(span, f"The filter is not valid JSON: {error.msg.removesuffix(' at').lower()}.")
        return broken
    except (RecursionError, ValueError):
        content = {}
    written, projects = content.get("path"), content.get("projects")
    if not (isinstance(written, str) and isinstance(projects, list) and all(type(each) is str for each in projects)):
        broken.reject(document.span(0, 0), 'A filter is written as {"solution": {"path": "…", "projects": ["…"]}}.')
        return broken
    places = {
        json.loads(each[0]): document.span(each.start() + 1, each.end() - 1) for each in re.finditer(_STRING, text)
    }
    try:
        solution = _read(sources.document(broken.full_path(written), document.policy), sources)
    except (OSError, LimitError):
        broken.reject(places[written], f"The solution '{quoted(written)}' does not exist, or cannot be read.")
        return broken
    solution.filter = document
    _keep(solution, {each: places[each] for each in projects})
    return solution


def _keep(solution: Solution, places: dict[str, Span]) -> None:
    members = {each.path.lower(): each for each in solution.members}
    is_damaged = bool(solution.problems)
    for written, span in places.items():
        if member := members.get(solution.full_path(written).lower()):
            solution.kept[member] = span
        elif not is_damaged:
            name = solution.host.name_of(solution.document.path)
            message = f"'{name}' has no such project, so MSBuild rejects the filter. Correct the path, or remove it."
            solution.problems.append(Diagnostic.of(Code.INVALID_SOLUTION, span, message))


def _as_strict_json(text: str) -> str:
    """Comments and trailing commas become blanks, so that everything else keeps its place."""
    for extra in (r"//[^\n]*|/\*.*?(?:\*/|\Z)", r",(?=\s*[\]}])"):
        text = re.sub(f"({_STRING})|{extra}", lambda found: found[1] or " " * len(found[0]), text, flags=re.DOTALL)
    return text
