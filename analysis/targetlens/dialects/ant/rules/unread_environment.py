"""`${env.NAME}` where no `<property environment="env"/>` has run. Ant does not read the environment by itself.

Nor does it set `${TODAY}` and the like without `<tstamp>`.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from targetlens.dialects.ant.editor.hidden_readers import SET_BY_DEFAULT
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.names import NAMING
from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import BuildCheck
from targetlens.model.trace import PropertyRead
from targetlens.rules.context import Context, tops_with
from targetlens.rules.names.nearby import nearby_texts
from targetlens.rules.order.places import element_of, mentions_in, step_of

_LOADS = re.compile(r"""\senvironment\s*=\s*["']env\.?["']""").search


def _find(context: Context[AntProject]) -> Iterator[Diagnostic]:
    project = context.project
    if not project.is_complete or not any("${env." in each.text for each in project.documents):
        return
    loads = [(each, found.start()) for each in project.documents if (found := _LOADS(each.text))]
    # A build that starts this one hands its properties on.
    if not loads and any(map(_LOADS, nearby_texts(context))):
        return
    for _, trace in context.traces():
        for read in trace.of(PropertyRead):
            element = element_of(read)
            if read.value or not element or not read.name.startswith("env.") or (loads and step_of(read)):
                continue
            is_above = all(document is element.document and start > element.span.start for document, start in loads)
            if not is_above or (Kind.PROPERTY, read.name) in NAMING.names(context).sets:
                continue
            advice = "Move <property environment> above this." if loads else 'Add <property environment="env"/>.'
            message = f"'{read.name}' is not set here, since the environment has not been read. {advice}"
            for each in mentions_in(context, element, Kind.PROPERTY, read.name):
                yield Diagnostic.of(Code.READ_BEFORE_SET, each.span, message)
                return


def _find_stamps(context: Context[AntProject]) -> Iterator[Diagnostic]:
    project, names = context.project, NAMING.names(context)
    for name in SET_BY_DEFAULT["tstamp"] if project.is_complete else ():
        if (Kind.PROPERTY, name) not in names.reads or names.is_set((Kind.PROPERTY, name)):
            continue
        if not any("<tstamp" in each for each in nearby_texts(context)):
            message = f"'{name}' is not set here, so Ant leaves the reference as plain text. Add <tstamp/> above this."
            tops = tops_with(project, f"${{{name}}}")
            uses = (each for top in tops for each in project.editor.mentions(top) if each.name == name)
            yield from (Diagnostic.of(Code.READ_BEFORE_SET, each.span, message) for each in islice(uses, 1))


CHECKS = [BuildCheck(_find), BuildCheck(_find_stamps)]
