"""A file that is imported a second time, which MSBuild refuses with a warning."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.loading.evaluation import Import
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context, loading_alone
from targetlens.rules.edits import remove_element

_OF_THE_TOOL = ("msbuild", "vstoolspath", "vctargetspath", "solutiondir")


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    seen: dict[str, Import] = {}
    for again in () if project.evaluation.is_widened else project.evaluation.imports:
        # What an absent SDK imports is a guess, and is wrong for one that only adds to another SDK.
        for path in () if again.why_not and again.element.document is not project.entry else again.paths:
            first = seen.setdefault(path.lower(), again)
            # A file that was not read may set the property that guards it.
            is_guarded = any(each.get("Condition") for each in (again.element, *again.element.ancestors()))
            if first is not again and not (is_guarded and (project.is_fragment or not project.is_complete)):
                yield from _problem(project, path, first, again)
    yield from _written_twice(project)


def _written_twice(project: MSBuildProject) -> Iterator[Diagnostic]:
    """Two lines of one file that are alike name the same file, whether or not it is here."""
    seen: dict[tuple[object, ...], Import] = {}
    for again in (each for each in project.evaluation.imports if project.index.is_own(each.element)):
        element = again.element
        source = (element.get("Project") or "").replace("\\", "/")
        conditions = [each.get("Condition") or "" for each in (element, *element.ancestors())]
        # What the first import reads may change any property but a location of the tool's.
        reads = {key for text in (source, *conditions) for key in mentioned_properties(text)}
        if element.name != "Import" or "*" in source or not all(each.startswith(_OF_THE_TOOL) for each in reads):
            continue
        first = seen.setdefault((element.document, source, element.get("Sdk"), *filter(None, conditions)), again)
        if first.element is not element:
            yield from _problem(project, source, first, again)


def _problem(project: MSBuildProject, path: str, first: Import, again: Import) -> Iterator[Diagnostic]:
    here, other = (again, first) if project.index.is_own(again.element) else (first, again)
    if not project.index.is_own(here.element):
        return
    span, place = (each.element.value_span(each.attribute) for each in (here, other))
    name = span.text if project.evaluation.reads_environment(span.text) else project.sources.name_of(path)
    importer = f"line {place.line} of {project.sources.name_of(place.path)}"
    message = (
        f"'{name}' is also imported by {importer if project.index.is_own(other.element) else 'the SDK or a package'}. "
        "MSBuild skips the second import, with warning MSB4011. Remove one of them."
    )
    is_removable = here is again and here.element.name == "Import" and len(here.paths) == 1
    fixes = [remove_element(here.element)] if is_removable else []
    yield Diagnostic.of(Code.DUPLICATE_IMPORT, span, message, [Related(place, "It is also imported here")], fixes)


CHECK = ProjectCheck(_find, loading_alone, uses_values=False)
