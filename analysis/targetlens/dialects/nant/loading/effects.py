"""Which properties an element may set and which files it may write, told from how it is written."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.loading import grammar
from targetlens.syntax import Element
from targetlens.vocabulary import Shape

# The attributes that name all that a task writes. A task that is not listed may write anywhere.
WRITTEN_PATHS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("available", "description", "loadfile", "loadtasks", "locatesdk", "mail", "monoregistry"), ()),
    **dict.fromkeys(("readregistry", "regex", "script", "setenv", "sleep", "sysinfo", "tstamp", "uptodate"), ()),
    **dict.fromkeys(("attrib", "xmlpeek"), ()),
    **dict.fromkeys(("echo", "touch", "xmlpoke"), ("file",)),
    "mkdir": ("dir",),
    "copy": ("tofile", "todir"),
    "move": ("file", "tofile", "todir"),
    "delete": ("file", "dir"),
    "get": ("dest",),
    "asminfo": ("output",),
    "zip": ("zipfile",),
    "tar": ("destfile",),
}
# These also change the files of a nested file set.
CHANGE_THEIR_FILE_SET = ("delete", "move", "touch")
NEVER_FAIL = ("description", "echo", "setenv", "sleep", "sysinfo", "tstamp")
EXTENDERS = ("loadtasks", "script")
_FIXED_NAMES = {"tstamp": ("tstamp.date", "tstamp.time", "tstamp.now")}
_DEFAULT_PREFIXES = {"sysinfo": "sys.", "readregistry": None, "version": "buildnumber"}
_CONTRIBUTED_THAT_SET_ANYTHING = ("loadproperties", "p4info", "checksum")
_GROUP = r"\(\?[<'](\w+)[>']"
_SET_IN_CODE = r"Properties\s*(?:[\[(]\s*\"([\w.-]+)\"\s*[\])]\s*\+?=(?!=)|\.Add\w*\(\s*\"([\w.-]+)\")"
_COMPUTED_IN_CODE = r"Properties\s*(?:\[|\(|\.Add\w*\()(?!\s*\"[\w.-]+\"\s*[\]),])|Properties\s*[;,)]|\.Execute\s*\("


class Output(NamedTuple):
    """A property's name, not yet expanded, or the start of many. With `attribute`, it is written there at `start`."""

    text: str
    element: Element
    attribute: str | None = None
    start: int = 0
    is_prefix: bool = False
    # Of a task that is not known, which could set any property but seldom sets one.
    is_guess: bool = False


def outputs(element: Element, shape: Shape | None, is_task: bool) -> Iterator[Output]:
    name, attributes = element.name, element.attributes
    if shape and shape.key == "property":
        if "name" in attributes:
            yield Output(attributes["name"], element, "name")
        return
    for attribute, text in attributes.items():
        if attribute.lower().endswith("property") and text:
            for start, end in grammar.entries(text, ","):
                yield Output(text[start:end], element, attribute, start)
    if not is_task:
        return
    yield from (Output(fixed, element) for fixed in _FIXED_NAMES.get(name, ()))
    if name in _DEFAULT_PREFIXES and (prefix := attributes.get("prefix", _DEFAULT_PREFIXES[name])) is not None:
        yield Output(prefix, element, is_prefix=True)
    if name == "regex":
        pattern = attributes.get("pattern", "")
        groups = [Output(match[1], element, "pattern", match.start(1)) for match in re.finditer(_GROUP, pattern)]
        yield from groups or ([Output("", element, is_prefix=True)] if "${" in pattern else [])
    elif name == "script":
        code = _code(element)
        yield from (Output(first or second, element) for first, second in re.findall(_SET_IN_CODE, code))
        if runs_code(element) and re.search(_COMPUTED_IN_CODE, code):
            yield Output("", element, is_prefix=True)
    elif shape is None and (name not in catalog.contributed_tasks() or name in _CONTRIBUTED_THAT_SET_ANYTHING):
        yield Output("", element, is_prefix=True, is_guess=name not in _CONTRIBUTED_THAT_SET_ANYTHING)


def runs_code(element: Element) -> bool:
    """Whether it is a script that does more than define functions and tasks."""
    return element.name == "script" and "scriptmain" in _code(element).lower()


def _code(script: Element) -> str:
    return "".join(child.text for child in script.children if child.name == "code")
