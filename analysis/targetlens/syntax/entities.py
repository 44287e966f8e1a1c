"""Pasting the elements of entities into the element that refers to them."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from targetlens import limits
from targetlens.syntax import escapes
from targetlens.syntax.document import Document
from targetlens.syntax.policy import Entity, XmlPolicy
from targetlens.syntax.spans import Span
from targetlens.syntax.tree import Element

# Given the reference, its entity (absent if only an external DTD can have declared it) and the policy to read it with.
OpenEntity = Callable[[Span, Entity | None, XmlPolicy], Document | None]


def pasted_children(element: Element, open_entity: OpenEntity) -> list[Element]:
    """The children as the tool sees them. Those of an external entity belong to the document of its file."""
    if not element.may_have_text or not (element.document.doctype or element.document.entities):
        return element.children
    children: list[Element] = []
    pending = [_content(element)]
    pasted = 0
    while pending:
        item = next(pending[-1], None)
        if item is None:
            pending.pop()
        elif isinstance(item, Element):
            children.append(item)
        else:
            pasted += 1
            if len(pending) > limits.ENTITY_DEPTH or pasted > limits.PASTED_ENTITIES:
                raise limits.LimitError("entities are nested too deeply, or used too often")
            if (root := _open(item, element, open_entity)) is not None:
                pending.append(_content(root))
    return children


def _content(element: Element) -> Iterator[Element | Span]:
    """The children and the references to entities, in document order."""
    block = element.block
    for gap, child in zip(element.gaps(), [*element.children, None], strict=True):
        for first, last, is_cdata in escapes.runs(block, *gap):
            for match in () if is_cdata else escapes.REFERENCE.finditer(block.text, first, last):
                if match[1] not in escapes.PREDEFINED and not match[1].startswith("#"):
                    yield Span(block, *match.span(1))
        if child is not None:
            yield child


def _open(reference: Span, user: Element, open_entity: OpenEntity) -> Element | None:
    document = user.document
    namespaces = dict(document.policy.outer_namespaces)
    for each in [user, *user.ancestors()][::-1]:
        namespaces |= {name: value for name, value in each.attributes.items() if name.startswith("xmlns")}
    policy = document.policy._replace(
        form="content", outer_entities=tuple(document.entities.values()), outer_namespaces=tuple(namespaces.items())
    )
    entity = document.entities.get(reference.text)
    if entity is None or entity.is_external:
        opened = open_entity(reference, entity, policy)
        return opened.root if opened else None
    key = (entity, policy)
    if key not in document.memo:
        document.memo[key] = _internal(entity, document, reference, policy)
    root: Element | None = document.memo[key]
    return root


def _internal(entity: Entity, document: Document, reference: Span, policy: XmlPolicy) -> Element | None:
    """Scan the entity's text, and place what it holds where it is declared, or failing that where it is used."""
    inner = Document(document.path, entity.text, policy)
    if inner.root is None:
        return None
    is_declared_here = document.policy.form == "document"
    for block in (inner.head, *(element.block for element in inner.elements)):
        block.document = document if is_declared_here else reference.document
        block.start += entity.start if is_declared_here else reference.start
    inner.root.parent = document.root
    return inner.root
