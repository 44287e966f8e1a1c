"""What a tool accepts in a build file. The names of these fields are the keys of the rows in `data/*.jsonl`."""

from collections.abc import Mapping, Sequence
from typing import Literal, NamedTuple

# A `file` may be a folder, a `path` is a list of files such as a class path, and an `item` is MSBuild's.
ValueType = Literal["text", "boolean", "enumeration", "number", "file", "path", "reference", "item"]
_LISTED_VALUES = 12


class Field(NamedTuple):
    """A name that takes a value: an attribute, a task's parameter, or a well-known property or metadata."""

    name: str
    description: str = ""
    type: ValueType = "text"
    values: Mapping[str, str] = {}
    """Each with its meaning, if one is written. An enumeration takes no others; for other types they are examples."""
    access: Literal["", "read", "write"] = ""
    """Whether the file that it names must exist already, or is one that the task creates."""
    is_list: bool = False
    is_required: bool = False
    is_output: bool = False
    """The task gives a value back here: MSBuild to an <Output>, and Ant to the property that the attribute names."""
    is_read_only: bool = False
    is_deprecated: bool = False
    is_expanded: bool = True
    may_be_empty: bool = True

    @property
    def choices(self) -> Mapping[str, str]:
        """The values to offer, each with its meaning."""
        return {"true": "", "false": ""} | dict(self.values) if self.type == "boolean" else self.values

    @property
    def summary(self) -> str:
        """A few words to stand beside the name, such as "list of items, required"."""
        kind = f"list of {self.type}s" if self.is_list and self.type != "text" else "list" * self.is_list or self.type
        flags = ("required" * self.is_required, "output" * self.is_output, "deprecated" * self.is_deprecated)
        return ", ".join(filter(None, (kind, *flags)))

    @property
    def explanation(self) -> str:
        """The description and the facts that it leaves out, in whole sentences."""
        sentences = [self.description]
        if self.type == "enumeration" and len(self.values) <= _LISTED_VALUES:
            sentences.append(f"One of {', '.join(self.values)}.")
        elif not self.description or self.type != "text" or self.is_list:
            sentences.append(f"Type: {self.summary.partition(',')[0]}.")
        sentences += "Required." * self.is_required, "Output." * self.is_output, "Deprecated." * self.is_deprecated
        return " ".join(filter(None, sentences))


class Shape(NamedTuple):
    """What an element takes. One name may have several shapes, so a child leads to the key of its own."""

    key: str
    description: str = ""
    kind: Literal["task", "type", "part"] = "part"
    """A task or a type is known by its key. A part occurs only inside another element, or is only extended."""
    attributes: Mapping[str, Field] = {}
    """Its own, then those that it inherits. NAnt reads them in this order."""
    children: Mapping[str, str] = {}
    other_children: str = ""
    """The key for those children whose names the author chooses, as in a <PropertyGroup>."""
    needs_one_of: Sequence[Sequence[str]] = ()
    """Groups of attributes. One of each group must be given."""
    needs_unless_nested: Sequence[Sequence[str]] = ()
    """Likewise, but a nested element may take their place."""
    holds_tasks: bool = False
    takes_text: bool = False
    takes_any_attribute: bool = False
    takes_any_child: bool = False
    takes_custom_types: bool = False
    """A type that the build defines, such as a selector of its own, may be a child too."""
    is_exact: bool = False
    """No release of the tool takes more than is listed."""
    snippet: str | None = None
    """In the LSP's snippet syntax, from after the `<`."""

    @property
    def is_task(self) -> bool:
        return self.kind == "task"

    @property
    def required(self) -> list[str]:
        """The attributes to start from: those that must be given, and the first of each group that needs one."""
        names = [name for name, field in self.attributes.items() if field.is_required]
        return [*dict.fromkeys([*names, *(group[0] for group in self.needs_one_of)])]

    def start_tag(self, name: str) -> str:
        """A snippet with a place for each required attribute, less the brackets."""
        return name + "".join(f' {each}="${place}"' for place, each in enumerate(self.required, 1))

    def attribute(self, name: str) -> Field | None:
        """In any letter case."""
        wanted = name.lower()
        return self.attributes.get(name) or next(
            (field for field in self.attributes.values() if field.name.lower() == wanted), None
        )
