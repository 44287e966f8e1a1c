"""Files that exist only in memory, as the project that MSBuild makes of a solution does. Users see their sources."""

from __future__ import annotations

from collections.abc import Iterable

from targetlens.dialects.msbuild.loading.elements import TargetDefinition
from targetlens.model import Diagnostic
from targetlens.syntax import Document, Span, XmlPolicy
from targetlens.syntax.spans import as_written

Part = tuple[str, Span]
"""One child of the root as XML, and the place in a real file that it stands for."""


class _GeneratedDefinition(TargetDefinition):
    __slots__ = ()

    @property
    def name_span(self) -> Span:
        return as_written(self.element.span)


def generate(path: str, root_attributes: str, parts: Iterable[Part], origin: Span, policy: XmlPolicy) -> Document:
    texts, places = zip(*parts, strict=True)
    document = Document(path, "\n".join((f"<Project {root_attributes}>", *texts, "</Project>")), policy)
    document.head.memo[as_written] = origin
    for element, place in zip(document.elements, places, strict=False):
        element.block.memo[as_written] = place
        if element.name == "Target":
            element.block.memo[TargetDefinition] = _GeneratedDefinition(element)
    return document


def is_generated(document: Document) -> bool:
    return as_written in document.head.memo


def in_real_files(problem: Diagnostic) -> Diagnostic:
    related = [each._replace(span=as_written(each.span)) for each in problem.related]
    fixes = () if is_generated(problem.span.document) else problem.fixes
    return problem._replace(span=as_written(problem.span), related=related or problem.related, fixes=fixes)
