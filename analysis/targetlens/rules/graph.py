"""The checks that need no dialect. They look into other projects, so they run each time, on what the resolver keeps."""

from __future__ import annotations

from collections.abc import Iterator, Set

from targetlens.model import Diagnostic
from targetlens.model.project import Project
from targetlens.rules import cycles, missing_targets, unreachable
from targetlens.rules.context import Context, Surroundings
from targetlens.syntax import Document

_CHECKS = (missing_targets.find, cycles.find, unreachable.find)


def graph_problems(context: Context[Project], around: Surroundings, documents: Set[Document]) -> Iterator[Diagnostic]:
    """They may leave out what is in none of the documents."""
    for find in _CHECKS if any(build.project.has_own_graph for build in context.builds) else ():
        yield from find(context, around, documents)
