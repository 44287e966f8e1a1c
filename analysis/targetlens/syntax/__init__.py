"""From bytes to a syntax tree. Parsing always succeeds: half-typed XML gives a tree and a list of problems."""

from targetlens.syntax.document import Change, Document
from targetlens.syntax.policy import PLAIN_TEXT, XmlPolicy
from targetlens.syntax.spans import Block, Span, Value
from targetlens.syntax.tree import Attribute, Element

__all__ = ["PLAIN_TEXT", "Attribute", "Block", "Change", "Document", "Element", "Span", "Value", "XmlPolicy"]
