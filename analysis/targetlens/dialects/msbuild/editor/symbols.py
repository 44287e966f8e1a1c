"""What is known of a property, an item, a function, an element or an attribute."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.dialects.msbuild.data.grammar import SHAPES, role_at
from targetlens.dialects.msbuild.editor.glossary import describe, find_function
from targetlens.dialects.msbuild.editor.index import ProjectIndex
from targetlens.dialects.msbuild.editor.mentions import mentions_in
from targetlens.dialects.msbuild.editor.written import summary_of
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.loading.evaluation import plain
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.model import GIVEN, Assignment, Kind, Mention, Symbol
from targetlens.model.unknown import Unknown
from targetlens.simulation.given import origin_of
from targetlens.syntax import Element

_NOTES = {
    "false": "passed over: a condition is false",
    "perhaps": "under a condition that only a build can tell",
}


def symbol(known: ProjectIndex, kind: Kind, name: str) -> Symbol | None:
    match kind:
        case Kind.PROPERTY:
            return _property(known, name)
        case Kind.ITEM | Kind.METADATA:
            return Symbol(kind, name, describe(kind, name))
        case Kind.FUNCTION:
            bare = re.split(r"\]::|->|^\.", name)[-1]
            found = find_function(name.removesuffix(bare), bare)
            return Symbol(kind, name.removesuffix(bare).lstrip(".->") + found[0], found[1]) if found else None
        case Kind.ELEMENT:
            task = known.glossary.task(name)
            return Symbol(kind, name, SHAPES[name].description if name in SHAPES else task.description if task else "")
        case Kind.ATTRIBUTE:
            return Symbol(kind, name, _attribute(known, name))
    return None


def _attribute(known: ProjectIndex, place: str) -> str:
    *path, name = place.split("/")
    role = role_at(path)
    field = known.glossary.attribute(role, path[-1], name) if role else None
    return field.explanation if field else ""


def _property(known: ProjectIndex, name: str) -> Symbol:
    evaluation, key = known.evaluation, name.lower()
    assignments = [*_while_loading(known, key), *_in_targets(known, key)]
    is_assigned = bool(known.origins.places_of(key))
    value = evaluation.value(key)
    if key in RESERVED_PROPERTIES:
        origin = "built in"
        if key in THIS_FILE_PROPERTIES:
            value = Unknown("the file in which it is written")
    elif source := _source_of(known, key):
        origin = source
    elif is_assigned or value is None:
        origin = ""
    elif evaluation.is_environment_variable(key):
        origin = "the environment"
    else:
        origin = GIVEN if key in map(str.lower, evaluation.reading.properties) else "built in"
    return Symbol(Kind.PROPERTY, name, describe(Kind.PROPERTY, name), value, origin, assignments)


def _source_of(known: ProjectIndex, key: str) -> str:
    """For a global property that is in force and was not given with -D."""
    evaluation = known.evaluation
    if any(each.outcome in ("applied", "perhaps") for each in evaluation.history(key)):
        return ""
    return next((origin_of(value) for name, value in evaluation.reading.properties.items() if name.lower() == key), "")


def mentions(known: ProjectIndex, top: Element) -> Sequence[Mention]:
    """A property keeps its `expansion`, and so gets a hint, only where its value after loading may be shown for it."""
    if not known.is_own(top):
        return mentions_in(top)
    return [
        each._replace(expansion=None) if each.expansion and not _sees_final_value(known, top, each) else each
        for each in mentions_in(top)
    ]


def _sees_final_value(known: ProjectIndex, top: Element, mention: Mention) -> bool:
    key = mention.name.lower()
    # What is made of the environment may be a secret.
    if key in known.setters or known.evaluation.is_from_environment(key):
        return False
    places = known.origins.places_of(key)
    if not places or top.name in ("Target", "ItemGroup", "ItemDefinitionGroup"):
        return True
    last = known.evaluation.log[places[-1]][1]
    if last.document is top.document:
        return last.span.end <= mention.span.start
    return places[-1] < known.origins.first_places.get(top.block, 0)


def _while_loading(known: ProjectIndex, key: str) -> Iterator[Assignment]:
    log, kept = known.evaluation.log, known.origins.kept(key)
    winners = {log[place][1] for place in kept if log[place][0] == key}
    for element, outcome, text in known.evaluation.history(key):
        has_won = element in winners and outcome in ("applied", "perhaps")
        note = _NOTES.get(outcome, "" if has_won else "replaced by a later assignment")
        if outcome == "global":
            note = f"ignored: it is {_source_of(known, key) or GIVEN}"
        value = plain(text) if outcome in ("applied", "perhaps") else element.text
        yield Assignment(element.name_span, _on_one_line(value), has_won, note)


def _in_targets(known: ProjectIndex, key: str) -> Iterator[Assignment]:
    for setter in known.setters.get(key, ()):
        target = known.evaluation.targets[setter]
        for element in summary_of(target.element).sets[key]:
            note = f"when '{target.name}' runs"
            if element.name == "Output" and element.parent:
                value = Unknown(f"the output of the {element.parent.name} task")
                yield Assignment(element.value_span("PropertyName"), value, False, note)
            else:
                yield Assignment(element.name_span, _on_one_line(element.text), False, note)


def _on_one_line(value: str | Unknown) -> str | Unknown:
    return " ".join(value.split()) if isinstance(value, str) and "\n" in value else value
