"""What reads or sets a property though no build file spells its name."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from targetlens.syntax import Document, Element, Span

_OWN_NAMES = re.compile(
    r"""
    ant\.(?:build\.(?:clonevm|javac\..+)|executor\.class|http\.agent|input\.properties|junit\..+|logger\.defaults
        |maven\.repository\..+|netrexxc\..+|regexp\.regexpimpl|reuse\.loader|tmpdir|tstamp\.now(?:\.iso)?
        |XmlLogger\..+|disable\.graal\..+)
    |build\.(?:compiler(?:\.(?:debug|depend|emacs|fulldepend|pedantic|warnings|jvc\.extensions))?|rmic|sysclasspath)
    |jikes\.class\.path|MailLogger\..+|XmlLogger\.file
    |ivy\.(?:settings\.(?:file|url)|dep\.file|lib\.dir|retrieve\.pattern|configurations|default\.ivy\.user\.dir)
    """,
    re.VERBOSE,
)
# Each task, and the names that it sets unless it is told otherwise.
SET_BY_DEFAULT = {"tstamp": ("DSTAMP", "TSTAMP", "TODAY"), "buildnumber": ("build.number",)}
_PATTERNS = ("regex", "match")
_CHOOSERS = ("propertyref", "echoproperties", "propertyselector")


def is_read_by_ant(name: str) -> bool:
    return _OWN_NAMES.fullmatch(name) is not None


def in_document(document: Document, names: Sequence[str]) -> Iterator[Span]:
    for top in document.elements:
        yield from (each.name_span for each in top.walk() if any(_may_take(each, name) for name in names))


def _may_take(element: Element, name: str) -> bool:
    tag = element.local_name.lower()
    if tag in SET_BY_DEFAULT:
        return name.removeprefix(f"{element.get('prefix')}.") in SET_BY_DEFAULT[tag]
    if tag != "xmlproperty" and tag not in _CHOOSERS:
        return False
    attributes = {key.lower(): value for key, value in element.attributes.items()}
    if "prefix" in attributes:
        return name.startswith(re.split(r"[$@]\{", attributes["prefix"])[0])
    # A pattern is Java's and may take any time, so it is not tried.
    return tag == "xmlproperty" or any(key in attributes for key in (*_PATTERNS, "destfile"))
