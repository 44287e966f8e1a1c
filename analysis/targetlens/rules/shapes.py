"""An element held to its `Shape`: what is wrong, in the same words for each dialect.

The simulators ask too, so that a plan fails where `check` gives an error. All that is made here is an error, which the
caller lowers if the tool may not get that far.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence, Set

from targetlens.model import Code, Diagnostic, Severity
from targetlens.rules.suggestions import change_to
from targetlens.spelling import did_you_mean, nearest
from targetlens.syntax import Span
from targetlens.vocabulary import Shape

_MOST_LISTED = 14


def at_most(severity: Severity, problem: Diagnostic) -> Diagnostic:
    return problem._replace(severity=max(severity, problem.severity))


def alternatives(names: Iterable[str]) -> str:
    *first, last = (f"'{name}'" for name in names)
    return f"{', '.join(first)} or {last}" if first else last


def lacking(shape: Shape, given: Set[str], has_children: bool) -> Iterator[Sequence[str]]:
    """The groups of attributes of which one is needed and none is given. `given` is in lower case."""
    required = ([name] for name, field in shape.attributes.items() if field.is_required)
    for group in (*required, *shape.needs_one_of, *(() if has_children else shape.needs_unless_nested)):
        if given.isdisjoint(map(str.lower, group)):
            yield group


def missing_attribute(subject: str, noun: str, span: Span, group: Sequence[str], or_nested: bool = False) -> Diagnostic:
    otherwise = ", or a nested element in its place" if or_nested else ""
    return Diagnostic.of(Code.INVALID_ATTRIBUTE, span, f"{subject} needs the {noun} {alternatives(group)}{otherwise}.")


def unknown_attribute(subject: str, noun: str, span: Span, known: Collection[str], given: Set[str]) -> Diagnostic:
    """`span` is of the name."""
    near = nearest(span.text, known)
    if near is None and known and len(known) <= _MOST_LISTED:
        advice = f" It takes {alternatives(sorted(known))}."
    else:
        advice = did_you_mean(near) or " Remove it, or correct its name."
    fixes = [change_to(near, span)] if near and near.lower() not in given else []
    message = f"{subject} has no {noun} '{span.text[:80]}'.{advice}"
    return Diagnostic.of(Code.INVALID_ATTRIBUTE, span, message, fixes=fixes)


def unlisted_value(name: str, span: Span, text: str, values: Collection[str]) -> Diagnostic:
    """`text` is only used to find what was meant, and is never quoted."""
    near = nearest(text.strip(), values) or (text.strip() if text.strip() in values else None)
    wanted = alternatives(values) if len(values) <= _MOST_LISTED else "one of a fixed set of words"
    near = near if span.text == text else None
    fixes = [change_to(near, span)] if near else []
    return Diagnostic.of(Code.INVALID_ATTRIBUTE, span, f"'{name}' must be {wanted}.{did_you_mean(near)}", fixes=fixes)


def not_a_number(name: str, span: Span) -> Diagnostic:
    return Diagnostic.of(Code.INVALID_ATTRIBUTE, span, f"'{name}' must be a number.")
