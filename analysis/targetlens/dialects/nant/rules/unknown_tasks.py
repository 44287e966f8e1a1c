"""A task that NAnt does not have, and that looks like a typo or like one of Ant's."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import Site
from targetlens.dialects.nant.project import NAntProject
from targetlens.model import Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.spelling import is_mistyped, nearest
from targetlens.syntax import Element


def find(context: Context[NAntProject], top: Element) -> Iterator[Diagnostic]:
    loaded = context.project.loaded
    for site in loaded.outline(top).sites:
        if site.shape is None and site.is_task:
            yield from _unknown_task(loaded, site)


def _unknown_task(loaded: LoadedBuild, site: Site) -> Iterator[Diagnostic]:
    element, name = site.element, site.element.name
    if problem := grammar.impossible_task(element):
        yield problem if site.is_reached else grammar.as_warning(problem)
        return
    meant = grammar.intended_task(name)
    near = meant or (None if name in catalog.contributed_tasks() else nearest(name, catalog.statement_names()))
    if near is None:
        return
    surveys = [loaded.survey, *loaded.callers]
    if any(f'"{name}"' in script for survey in surveys for script in survey.scripts):
        return
    is_clear = near == name.lower() or is_mistyped(name, near)
    if not is_clear and any(each.loads_tasks or each.build.gap is not None for each in surveys):
        return
    yield grammar.as_warning(grammar.misspelled_task(element, near))


CHECK = ElementCheck(find)
