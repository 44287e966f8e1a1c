"""Diagnostics as the workflow commands that GitHub Actions turns into annotations."""

from __future__ import annotations

from targetlens.reports import Record
from targetlens_server.cli.console import visible

_COMMANDS = {"error": "error", "warning": "warning", "information": "notice", "hint": "notice"}
_IN_MESSAGE = str.maketrans({"%": "%25", "\r": "%0D", "\n": "%0A"})
_IN_PROPERTY = {**_IN_MESSAGE, **str.maketrans({":": "%3A", ",": "%2C"})}


def annotation(diagnostic: Record, separator: str) -> str:
    """`separator` is the one that the system's paths have."""
    properties = {
        "file": diagnostic["file"].replace(separator, "/"),
        "line": diagnostic["line"],
        "endLine": diagnostic["endLine"],
    }
    # GitHub refuses columns on an annotation of several lines.
    if diagnostic["line"] == diagnostic["endLine"]:
        properties.update(col=diagnostic["column"], endColumn=diagnostic["endColumn"])
    properties["title"] = f"targetlens ({diagnostic['code']})"
    listed = ",".join(f"{name}={str(value).translate(_IN_PROPERTY)}" for name, value in properties.items())
    return visible(f"::{_COMMANDS[diagnostic['severity']]} {listed}::{diagnostic['message'].translate(_IN_MESSAGE)}")
