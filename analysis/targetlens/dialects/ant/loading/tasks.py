"""An element as Ant sees it when it runs."""

from __future__ import annotations

from collections.abc import Container, Iterator, Mapping

from targetlens.syntax import Element, Span, Value

CORE_NAMESPACES = ("", "antlib:org.apache.tools.ant")
GUARD_NAMESPACES = {"ant:if": "if", "ant:unless": "unless"}

# The children of those elements that have entities pasted in.
Pasted = Mapping[Element, list[Element]]


def component_name(namespace: str, name: str) -> str:
    return name if namespace in CORE_NAMESPACES else f"{namespace}:{name}"


class Task:
    """A task, a type or a nested element. Names of attributes are in lower case, and guards are as "if:set".

    A macro or a preset makes copies with other attributes and children. `origins` then tells, for an attribute that
    came whole from elsewhere, the element and the attribute where it is written.
    """

    __slots__ = (
        "_children",
        "_is_plain",
        "_pasted",
        "_text",
        "accepted_with",
        "attributes",
        "element",
        "is_guarded",
        "name",
        "origins",
        "tag",
    )

    def __init__(self, element: Element, pasted: Pasted, parent: Task | None = None) -> None:
        self.element = element
        if parent and parent._is_plain and ":" not in element.name and "xmlns" not in element.attributes:
            self.name = local_name = element.name
            self._is_plain: bool = True
        else:
            local_name = element.local_name
            self.name = component_name(element.namespace, local_name)
            # Whether the children are Ant's own unless they say otherwise.
            self._is_plain = self.name == element.name
        # The name as a nested element, which ignores case and shares its parent's namespace.
        self.tag = local_name.lower()
        self.attributes: dict[str, str] = {}
        self.is_guarded = False
        for written, text in element.attributes.items():
            if ":" not in written:
                if written != "xmlns":
                    self.attributes[written.lower()] = text
            elif key := attribute_key(element, written):
                self.attributes[key] = text
                self.is_guarded = self.is_guarded or ":" in key
        self.origins: dict[str, tuple[Element, str]] | None = None
        # The values that it was last found to be well formed with, each after its part and attribute.
        self.accepted_with: list[tuple[Task, str, str | None]] | None = None
        self._pasted = pasted
        self._children: list[Task] | None = None
        self._text: str | None = None

    def copy(self, attributes: dict[str, str], text: str, children: list[Task]) -> Task:
        twin = Task.__new__(Task)
        twin.element, twin.name, twin.is_guarded, twin._pasted = self.element, self.name, self.is_guarded, self._pasted
        twin.tag, twin.attributes, twin._text, twin._children = self.tag, attributes, text, children
        twin.origins = dict(self.origins) if self.origins else None
        twin.accepted_with = None
        return twin

    @property
    def children(self) -> list[Task]:
        if self._children is None:
            elements = self._pasted.get(self.element, self.element.children)
            self._children = [Task(element, self._pasted, self) for element in elements]
        return self._children

    @property
    def text(self) -> str:
        if self._text is None:
            self._text = self.element.text if self.element.may_have_text else ""
        return self._text

    @property
    def label(self) -> str:
        """For messages."""
        return f"<{self.element.name}>"

    def nested(self, *tags: str) -> list[Task]:
        return [child for child in self.children if child.tag in tags]

    def walk(self) -> Iterator[Task]:
        pending = [self]
        while pending:
            task = pending.pop()
            yield task
            pending.extend(reversed(task.children))

    def find(self, names: Container[str]) -> list[Task]:
        return [each for each in self.walk() if each.name in names]

    def origin(self, attribute: str) -> tuple[Element, str]:
        return self.origins.get(attribute, (self.element, attribute)) if self.origins else (self.element, attribute)

    def value(self, attribute: str) -> Value | None:
        """The attribute as it is written, before any macro filled it in."""
        return value_of(*self.origin(attribute))

    def written(self, attribute: str) -> str:
        value = self.value(attribute)
        return value.text if value else ""

    def name_span(self, attribute: str) -> Span:
        """Of an attribute's name, which a preset may have brought from elsewhere."""
        places = ((self.element, attribute), self.origin(attribute))
        found = (each for at, key in places for each in at.written_attributes if attribute_key(at, each.name) == key)
        return next((each.name_span for each in found), self.span())

    def span(self, attribute: str | None = None) -> Span:
        value = self.value(attribute) if attribute else None
        return value.whole if value and value.text else self.element.name_span


def attribute_key(element: Element, written: str) -> str | None:
    """The name that an attribute has in a `Task`; nothing if Ant ignores it."""
    prefix, _, name = written.rpartition(":")
    if not prefix:
        return name.lower()
    namespace = element.namespace_for(prefix)
    if namespace in GUARD_NAMESPACES:
        return f"{GUARD_NAMESPACES[namespace]}:{name}"
    return name.lower() if namespace and namespace == element.namespace else None


def value_of(element: Element, key: str) -> Value | None:
    return next((each.value for each in element.written_attributes if attribute_key(element, each.name) == key), None)
