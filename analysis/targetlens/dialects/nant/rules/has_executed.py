"""`target::has-executed` fails for an unknown name, wild target or not. `target::exists` is false for a typo."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.expressions import values
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.project import NAntProject
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.names.likeness import is_clear_typo
from targetlens.spelling import is_within, nearest
from targetlens.syntax import Element


def find(context: Context[NAntProject], top: Element) -> Iterator[Diagnostic]:
    loaded = context.project.loaded
    build, namings = loaded.build, loaded.outline(top).namings
    guarded = {each.name for each in namings if each.function == "target::exists"}
    for function, name, element, attribute, start, end in namings:
        if function == "target::exists" and build.target_exists(name) is False:
            near = nearest(name, build.definitions)
            if (
                near
                and is_within(name, near, 1)
                and is_clear_typo(name, near)
                and name not in loaded.survey.dormant_targets
            ):
                message = f"There is no target named {values.quoted(name)}, so {function} is false."
                span = grammar.span_in(element, attribute, start, end)
                yield grammar.as_warning(grammar.misspelled(span, Code.MISSPELLED_NAME, message, near))
        if function != "target::has-executed" or name in guarded or build.target_exists(name) is not False:
            continue
        if name not in loaded.survey.dormant_targets and not loaded.survey.has_unread_includes:
            message = f"There is no target named {values.quoted(name)}, so {function} fails."
            span = grammar.span_in(element, attribute, start, end)
            problem = grammar.misspelled(span, Code.MISSING_TARGET, message, nearest(name, build.definitions))
            yield grammar.as_warning(problem)._replace(depends_on_importer=True)


CHECK = ElementCheck(find)
