"""The ways in which the tools differ when they read a file."""

from typing import Literal, NamedTuple


class Entity(NamedTuple):
    """A general entity of a DOCTYPE. `start` is the offset of its quoted text or file name."""

    name: str
    text: str
    is_external: bool
    start: int


class XmlPolicy(NamedTuple):
    """The defaults are those of the XML standard."""

    obeys_declared_encoding: bool = True
    # Line ends become "\n", and white space in attributes becomes spaces.
    normalizes: bool = True
    reads_doctype: bool = True
    # `&#…;` may stand only for a character that XML allows. .NET's reader takes any.
    checks_character_references: bool = True
    # Text between tags or comments that is white space alone is no part of an element's text.
    drops_blank_text: bool = False
    # "content" is the file of an entity, which has no root; "plain" is no XML at all.
    form: Literal["document", "content", "plain"] = "document"
    # What the file of an entity takes over from the document that uses it.
    outer_entities: tuple[Entity, ...] = ()
    outer_namespaces: tuple[tuple[str, str], ...] = ()
    # Of plain text that has no byte order mark and is not UTF-8.
    encoding: str = "utf-8"


PLAIN_TEXT = XmlPolicy(form="plain")
