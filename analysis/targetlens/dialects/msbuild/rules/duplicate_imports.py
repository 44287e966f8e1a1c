"""A file that is imported a second time, which MSBuild refuses with a warning."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.loading.evaluation import Import
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context, loading_alone
from targetlens.rules.edits import remove_element


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    seen: dict[str, Import] = {}
    for again in () if project.evaluation.is_widened else project.evaluation.imports:
        for path in again.paths:
            first = seen.setdefault(path.lower(), again)
            # A file that was not read may set the property that guards it.
            is_guarded = any(each.get("Condition") for each in (again.element, *again.element.ancestors()))
            if first is not again and not (is_guarded and (project.is_fragment or not project.is_complete)):
                yield from _problem(project, path, first, again)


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
