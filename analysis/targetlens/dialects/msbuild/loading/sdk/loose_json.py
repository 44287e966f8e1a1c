"""JSON as .NET's tools read it: with comments, a byte order mark and, in some files, trailing commas."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache

from targetlens.host import Host
from targetlens.limits import LimitError

Object = Mapping[str, object]

_STRING = r'("(?:[^"\\]|\\.|)*+"?)'


def read_object(host: Host, path: str, trailing_commas: bool) -> Object:
    """Empty if the file is absent or is no JSON object. Shared, so not to be changed."""
    try:
        return _parse(host.read(path), trailing_commas)
    except (OSError, LimitError):
        return {}


def as_object(value: object) -> Object:
    return value if isinstance(value, dict) else {}


@lru_cache(maxsize=64)
def _parse(content: bytes, trailing_commas: bool) -> Object:
    import json

    text = content.decode("utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    text = re.sub(_STRING + r"|//[^\n]*|/\*.*?(?:\*/|\Z)", r"\1 ", text, flags=re.DOTALL)
    if trailing_commas:
        text = re.sub(_STRING + r"|,(?=\s*+[\]}])", r"\1", text, flags=re.DOTALL)
    try:
        return as_object(json.loads(text))
    except (ValueError, RecursionError):
        return {}
