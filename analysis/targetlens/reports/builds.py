"""The graphs of one file's builds, taken as one."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.model import Target
from targetlens.model.project import Project
from targetlens.resolver import Edge
from targetlens.rules.context import Context


class Builds:
    """`targets` and `edges` are by the key of a name; a target has the outer build's definition, if there is one.

    `edges` lists what each target brings in.
    """

    def __init__(self, context: Context[Project]) -> None:
        key = context.project.key
        self.resolvers = [each.resolver for each in context.builds]
        self.targets: dict[str, Target] = {}
        self.edges: dict[str, list[Edge]] = {}
        seen = set()
        for each in self.resolvers:
            for source, target in each.project.targets.items():
                self.targets.setdefault(source, target)
                edges = self.edges.setdefault(source, [])
                for edge in each.edges_from(target):
                    if (identity := (source, key(edge.target.name), edge.reference.role)) not in seen:
                        seen.add(identity)
                        edges.append(edge)
        self._key = key

    def owner(self, key: str) -> Project:
        """The build that has the definition in `targets`."""
        return next(each.project for each in self.resolvers if key in each.project.targets)

    def successors(self, source: str) -> Iterator[tuple[str, Edge]]:
        return ((self._key(edge.target.name), edge) for edge in self.edges[source])
