"""The names that a project makes up beside targets and properties: ids of data types, and functions of scripts."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import Site
from targetlens.model import Kind, Mention

# As an attribute is written in C# and in Visual Basic.
_FUNCTION = r'[\[<]\s*Function(?:Attribute)?\s*\(\s*"([\w.-]+)"'
_SIGNS = {Kind.ID: "id", Kind.FUNCTION: "<script"}


def mentions(site: Site) -> Iterator[Mention]:
    element = site.element
    if name := element.get("refid"):
        yield Mention(Kind.ID, name, element.value_span("refid"))
    elif (name := element.get("id")) and "$" not in name and site.shape and site.shape.kind == "type":
        yield Mention(Kind.ID, name, element.value_span("id"), is_definition=True)
    elif element.name == "code" and element.parent is not None and element.parent.name == "script":
        prefix = f"{element.parent.get('prefix') or 'script'}::"
        for match in re.finditer(_FUNCTION, element.text):
            span = grammar.span_in(element, None, *match.span(1))
            yield Mention(Kind.FUNCTION, prefix + match[1], span, is_definition=True, prefix=prefix)


def declared(loaded: LoadedBuild, kind: Kind) -> list[str]:
    documents = loaded.build.documents.values()
    tops = (top for document in documents for top in document.elements if _SIGNS[kind] in top.block.text)
    found = (each for top in tops for site in loaded.outline(top).sites for each in mentions(site))
    return list(dict.fromkeys(each.name for each in found if each.kind is kind and each.is_definition))
