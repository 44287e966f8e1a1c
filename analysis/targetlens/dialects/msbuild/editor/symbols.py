"""What is known of a property, an item, a function, an element or an attribute."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.grammar import SHAPES, role_at
from targetlens.dialects.msbuild.editor.glossary import describe, find_function
from targetlens.dialects.msbuild.editor.index import ProjectIndex
from targetlens.dialects.msbuild.editor.written import summary_of
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.dialects.msbuild.loading.evaluation import plain
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.model import GIVEN, Assignment, Kind, Symbol
from targetlens.model.unknown import Unknown
from targetlens.simulation.given import origin_of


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


def _while_loading(known: ProjectIndex, key: str) -> Iterator[Assignment]:
    log, kept = known.evaluation.log, known.origins.kept(key)
    winners = {log[place][1] for place in kept if log[place][0] == key}
    for element, outcome, text in known.evaluation.history(key):
        has_won = element in winners and outcome in ("applied", "perhaps")
        value = plain(text) if outcome in ("applied", "perhaps") else element.text
        yield Assignment(element.name_span, _on_one_line(value), has_won)


def _in_targets(known: ProjectIndex, key: str) -> Iterator[Assignment]:
    for setter in known.setters.get(key, ()):
        target = known.evaluation.targets[setter]
        for element in summary_of(target.element).sets[key]:
            if element.name == "Output" and element.parent:
                value = Unknown(f"the output of the {element.parent.name} task")
                yield Assignment(element.value_span("PropertyName"), value, False)
            else:
                yield Assignment(element.name_span, _on_one_line(element.text), False)


def _on_one_line(value: str | Unknown) -> str | Unknown:
    return " ".join(value.split()) if isinstance(value, str) and "\n" in value else value
