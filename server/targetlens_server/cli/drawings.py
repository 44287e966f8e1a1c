"""A graph as the source of a Mermaid or Graphviz drawing. Names appear only as escaped labels, never as ids."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.reports import Record
from targetlens_server.cli.console import visible

INDIRECT = "indirect"

# An arrow leads to what is brought in. Only a plain dependency has a solid one, and no words.
_EDGE_WORDS = {
    "extends": "extended by",
    "before": "before hook",
    "after": "after hook",
    "calls": "calls",
    "on-error": "on error",
    INDIRECT: "through the SDK",
}
_CYCLE_COLOUR = "#d73a49"
_MERMAID_CLASSES = {"start": "stroke-width:3px", "idle": "opacity:0.75", "unsure": "stroke-dasharray:5 4"}
# Mermaid reads HTML, Markdown and directives of its own in a label, so all punctuation but the harmless is coded.
_MERMAID_UNSAFE = re.compile(r"[^\w .\-]|[.\-](?= |$)|_(?=\W|$)")


def _label(node: Record) -> tuple[str, str]:
    """The name, and the words that follow it."""
    if node["kind"] == "project":
        frameworks = ", ".join(dict.fromkeys(each["framework"] for each in node["builds"] if each["framework"]))
        return visible(f"{node['name']} ({frameworks})" if frameworks else node["name"]), ""
    if node["step"] is None:
        return visible(node["name"]), ""
    status = "" if node["status"] == "run" else f", {node['status']}"
    return visible(node["name"]), f" (step {node['step']}{status})"


def _traits(node: Record) -> list[str]:
    has = {
        "start": node["default"],
        "idle": node["status"] in ("skip", "up-to-date"),
        "unsure": node["status"] == "maybe",
    }
    return [trait for trait, holds in has.items() if holds]


def mermaid(nodes: Sequence[Record], edges: Sequence[Record]) -> Iterator[str]:
    ids = {node["name"]: f"n{number}" for number, node in enumerate(nodes)}
    yield "flowchart LR"
    for node in nodes:
        name, words = _label(node)
        label = '"' + _MERMAID_UNSAFE.sub(lambda found: f"#{ord(found[0])};", name) + words + '"'
        yield f"    {ids[node['name']]}" + ("{{" + label + "}}" if node["kind"] == "extension-point" else f"[{label}]")
    for edge in edges:
        arrow = f"-.->|{_EDGE_WORDS[edge['kind']]}|" if edge["kind"] in _EDGE_WORDS else "-->"
        yield f"    {ids[edge['from']]} {arrow} {ids[edge['to']]}"
    for trait, style in _MERMAID_CLASSES.items():
        if members := [ids[node["name"]] for node in nodes if trait in _traits(node)]:
            yield f"    classDef {trait} {style}"
            yield f"    class {','.join(members)} {trait}"
    if in_cycle := [str(number) for number, edge in enumerate(edges) if edge["cycle"]]:
        yield f"    linkStyle {','.join(in_cycle)} stroke:{_CYCLE_COLOUR},stroke-width:2px"


_DOT_TRAITS = {"start": "penwidth=2.5", "idle": "color=gray55, fontcolor=gray55", "unsure": "style=dashed"}
_DOT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def dot(nodes: Sequence[Record], edges: Sequence[Record]) -> Iterator[str]:
    ids = {node["name"]: f"n{number}" for number, node in enumerate(nodes)}
    yield from ("digraph targets {", "    rankdir=LR;", "    node [shape=box];")
    for node in nodes:
        attributes = [f'label="{"".join(_label(node)).translate(_DOT_ESCAPES)}"']
        attributes += ["shape=hexagon"] * (node["kind"] == "extension-point")
        attributes += [_DOT_TRAITS[trait] for trait in _traits(node)]
        yield f"    {ids[node['name']]} [{', '.join(attributes)}];"
    for edge in edges:
        attributes = [f'label="{_EDGE_WORDS[edge["kind"]]}"', "style=dashed"] if edge["kind"] in _EDGE_WORDS else []
        attributes += [f'color="{_CYCLE_COLOUR}", penwidth=2'] * edge["cycle"]
        listed = f" [{', '.join(attributes)}]" if attributes else ""
        yield f"    {ids[edge['from']]} -> {ids[edge['to']]}{listed};"
    yield "}"
