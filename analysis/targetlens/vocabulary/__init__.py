"""One schema for the elements, attributes and values of all dialects, and its loader. See docs/vocabulary.md."""

from targetlens.vocabulary.loader import Rows, Vocabulary, fields_of
from targetlens.vocabulary.schema import Field, Shape, ValueType

__all__ = ["Field", "Rows", "Shape", "ValueType", "Vocabulary", "fields_of"]
