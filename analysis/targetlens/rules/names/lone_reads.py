"""A property that is passed to the build, and is misspelled in one of the places that read it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import BuildCheck
from targetlens.model.project import Project
from targetlens.rules.context import Context, tops_with
from targetlens.rules.names.likeness import is_clear_typo
from targetlens.rules.names.nearby import nearby_texts
from targetlens.rules.names.typos import Typos
from targetlens.rules.names.usage import Naming, readers
from targetlens.rules.suggestions import maybe_change_to


def check(naming: Naming, typos: Typos) -> BuildCheck:
    return BuildCheck(partial(_find, naming, typos))


def _find(naming: Naming, typos: Typos, context: Context[Project]) -> Iterator[Diagnostic]:
    project, names = context.project, naming.names(context)
    unset = {each for each in names.own.reads if each[0] is Kind.PROPERTY and not names.is_set(each)}
    texts = [each.text for each in readers(context)]
    for kind, name in sorted(unset - typos.misspelled(context)):
        others = sorted(each for each in names.reads.resembling((kind, name)) if (kind, each) in unset and each != name)
        meant = next((each for each in others if is_clear_typo(name, each)), None)
        if not meant or sum(each.count(name) for each in texts) > 1 or sum(each.count(meant) for each in texts) < 2:
            continue
        if names.may_be_computed(name) or any(name in each for each in nearby_texts(context)):
            continue
        message = f"Nothing sets the property '{name}', and only this place reads it. Did you mean '{meant}'?"
        for top in tops_with(project, name):
            for span in (each.span for each in project.editor.mentions(top) if each.name == name):
                fix = maybe_change_to(meant, span)
                yield Diagnostic.of(Code.MISSPELLED_NAME, span, message, (), [fix])
