"""A property that is read, and that nothing sets. It is reported once in a target, however often it is read there."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.project import NAntProject
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element, Span

_NEED_A_PROPERTY = ("property::get-value", "property::is-readonly", "property::is-dynamic")


def find(context: Context[NAntProject], top: Element) -> Iterator[Diagnostic]:
    loaded = context.project.loaded
    reported = set()
    for name, element, attribute, start, end in _reads(loaded, top):
        if name not in reported and not loaded.may_be_provided(name):
            reported.add(name)
            yield _undefined(loaded, name, grammar.span_in(element, attribute, start, end))


def _reads(loaded: LoadedBuild, top: Element) -> Iterator[tuple[str, Element, str | None, int, int]]:
    outline = loaded.outline(top)
    for site in outline.sites:
        for attribute, text in site.texts() if site.shape else ():
            for expression in parser.expressions(text) if "${" in text else ():
                for node in parser.walk(expression.root) if expression.flaw is None else ():
                    if isinstance(node, parser.Name):
                        yield node.name, site.element, attribute, node.start, node.end
    yield from (naming[1:] for naming in outline.namings if naming.function in _NEED_A_PROPERTY)


def _undefined(loaded: LoadedBuild, name: str, span: Span) -> Diagnostic:
    message = f"Nothing sets the property '{name}', so reading it fails unless it is passed with -D."
    near = name.lower() if name.lower() in ("true", "false") else loaded.nearest_property(name)
    return grammar.as_warning(grammar.misspelled(span, Code.UNDEFINED_PROPERTY, message, near))._replace(
        depends_on_importer=True
    )


CHECK = ElementCheck(find)
