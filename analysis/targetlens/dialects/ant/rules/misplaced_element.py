"""An element where Ant does not allow it."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.loading.catalog import CALLS
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import visits
from targetlens.dialects.ant.simulation.calls import misnamed_param
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    for task, severity, is_in_macro, is_built_in in visits(context, element):
        if is_in_macro or not is_built_in:
            continue
        if task.name in ("import", "include", "bindtargets") and element in context.project.definitions:
            message = f"{task.label} is allowed only outside targets."
            yield Diagnostic(task.span(), severity, Code.INVALID_ELEMENT, message)
        elif task.name in CALLS and (misnamed := misnamed_param(task)):
            yield Diagnostic(misnamed[0].span(), severity, Code.INVALID_ELEMENT, misnamed[1])


CHECK = ElementCheck(_find)
