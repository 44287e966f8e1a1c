"""What Ant takes from one file while it parses it: the targets, and the tasks that stand outside them."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import cached_property

from targetlens.dialects.ant.expressions.values import BLANKS
from targetlens.dialects.ant.loading.macros import DEFINERS
from targetlens.dialects.ant.loading.tasks import CORE_NAMESPACES, Pasted, Task
from targetlens.host import is_remote
from targetlens.model import Code, Diagnostic, Link, Severity, TargetKind
from targetlens.model.dialect import Sources
from targetlens.rules.suggestions import change_to
from targetlens.spelling import nearest, suggestion
from targetlens.syntax import Document, Element, Span, XmlPolicy
from targetlens.syntax.policy import Entity

PROJECT_ATTRIBUTES = ("name", "default", "basedir", "id")
TARGET_ATTRIBUTES = ("name", "depends", "if", "unless", "description", "id", "extensionOf", "onMissingExtensionPoint")
ON_MISSING = ("fail", "warn", "ignore")
_READS_PROPERTIES = re.compile(r"<(?:loadproperties\s|property\s[^<>]*?\bfile\s*=)").search


def error(span: Span, code: Code, message: str) -> Diagnostic:
    return Diagnostic(span, Severity.ERROR, code, message)


def is_definition(element: Element) -> bool:
    return element.local_name in ("target", "extension-point") and element.namespace in CORE_NAMESPACES


class TargetDefinition:
    """A <target> or an <extension-point>. Ant meets `early_problems` before it looks for a duplicate."""

    def __init__(self, element: Element, pasted: Pasted) -> None:
        self.element = element
        self.kind: TargetKind = "target" if element.local_name == "target" else "extension-point"
        self.early_problems: list[Diagnostic] = []
        self.late_problems: list[Diagnostic] = []
        self.attributes = attributes = _own_attributes(element, TARGET_ATTRIBUTES, self.early_problems)
        self.name = attributes.get("name", "")
        if not self.name:
            message = f"A <{self.kind}> needs a name that is not empty."
            self.early_problems.append(error(element.value_span("name"), Code.INVALID_ATTRIBUTE, message))
        self.depends = self._list("depends")
        if (on_missing := attributes.get("onMissingExtensionPoint")) is not None:
            span = element.value_span("onMissingExtensionPoint")
            if on_missing not in ON_MISSING:
                self.early_problems.append(bad_on_missing(span))
            elif "extensionOf" not in attributes:
                message = "'onMissingExtensionPoint' is allowed only beside 'extensionOf'."
                self.late_problems.append(error(span, Code.INVALID_ATTRIBUTE, message))
        self.extends = self._list("extensionOf")
        self._pasted = pasted
        if self.kind == "extension-point":
            message = "An extension point holds no tasks. Put them in a target that names it in 'extensionOf'."
            for child in pasted.get(element, element.children)[:1]:
                self.late_problems.append(error(child.name_span, Code.INVALID_ELEMENT, message))
        self.late_problems += _stray_text(element)

    @cached_property
    def tasks(self) -> list[Task]:
        return Task(self.element, self._pasted).children

    @cached_property
    def tags(self) -> set[str]:
        """The local names of all the elements inside, which tell quickly what the body cannot do."""
        found, pending = set(), [self.element]
        while pending:
            element = pending.pop()
            children = self._pasted.get(element, element.children)
            found.update([child.name for child in children])
            pending += children
        return {name.rpartition(":")[2] for name in found}

    @cached_property
    def definers(self) -> list[Task]:
        """Each <macrodef> and the like inside."""
        return [] if self.tags.isdisjoint(DEFINERS) else [each for task in self.tasks for each in task.find(DEFINERS)]

    @cached_property
    def reads_properties(self) -> bool:
        return _READS_PROPERTIES(self.element.block.text) is not None

    @cached_property
    def dependency_spans(self) -> list[tuple[str, Span]]:
        value = self.element.value("depends") if self.depends else None
        return [entry for entry in value.split(",") if entry[0]] if value else []

    def _list(self, attribute: str) -> list[str]:
        text = self.attributes.get(attribute)
        entries = [entry.strip(BLANKS) for entry in text.split(",")] if text else []
        if "" not in entries:
            return entries
        span = self.element.value_span(attribute)
        if value := self.element.value(attribute):
            end = len(",".join(value.text.split(",")[: entries.index("") + 1]))
            comma = end if end < len(value.text) else value.text.rfind(",")
            span = value.span(comma, comma + 1) if comma >= 0 else span
        message = f"'{attribute}' has an empty entry. Ant needs a name on both sides of each comma."
        if self.element.is_tag_tidy:
            self.late_problems.append(error(span, Code.INVALID_ATTRIBUTE, message))
        return [entry for entry in entries if entry]


def compiled(element: Element, pasted: Pasted) -> TargetDefinition | Task:
    """A child of the root. Without entities it follows from its own text, so all projects share it."""
    memo = {} if pasted else element.block.memo
    if TargetDefinition not in memo:
        memo[TargetDefinition] = TargetDefinition(element, pasted) if is_definition(element) else Task(element, pasted)
    found: TargetDefinition | Task = memo[TargetDefinition]
    return found


class Outline:
    """`problems` are those outside any definition. `documents` are the file and those of its entities."""

    def __init__(self, document: Document, sources: Sources, charge: Callable[[int], None]) -> None:
        self.document = document
        self.documents = [document]
        self.attributes: dict[str, str] = {}
        self.definitions: list[TargetDefinition] = []
        self.tasks: list[Task] = []
        self.problems: list[Diagnostic] = []
        self.links: list[Link] = []
        self.pasted: dict[Element, list[Element]] = {}
        self.is_complete = True
        root = document.root
        if root is None:
            self.is_complete = False
        elif root.local_name != "project" or root.namespace not in CORE_NAMESPACES:
            where = f" in the namespace '{root.namespace}'" if root.namespace else ""
            message = f"The root of an Ant file is <project> in no namespace, not <{root.name}>{where}."
            self.problems.append(error(root.name_span, Code.INVALID_ELEMENT, message))
            self.is_complete = False
        else:
            self.attributes = _own_attributes(root, PROJECT_ATTRIBUTES, self.problems)
            if document.doctype:
                self._paste(root, sources, charge)
            self.problems += _stray_text(root)
            for element in self.pasted.get(root, root.children):
                if isinstance(part := compiled(element, self.pasted), TargetDefinition):
                    self.definitions.append(part)
                else:
                    self.tasks.append(part)

    def _paste(self, root: Element, sources: Sources, charge: Callable[[int], None]) -> None:
        from targetlens.limits import ELEMENT_DEPTH, LimitError
        from targetlens.syntax.entities import pasted_children

        def open_entity(reference: Span, entity: Entity | None, policy: XmlPolicy) -> Document | None:
            charge(1)
            return self._open_entity(reference, entity, policy, sources)

        self._check_external_subset(sources)
        pending = [(root, 0)]
        while pending:
            element, depth = pending.pop()
            if depth > ELEMENT_DEPTH:
                raise LimitError("entities are nested too deeply")
            children = pasted_children(element, open_entity)
            if children is not element.children:
                self.pasted[element] = children
            charge(len(children))
            pending += [(child, depth + 1) for child in reversed(children)]

    def _check_external_subset(self, sources: Sources) -> None:
        """Ant validates nothing, but it does read the DTD that a DOCTYPE names."""
        document = self.document
        pattern = re.compile(r"""<!DOCTYPE\s+\S+\s+(?:SYSTEM|PUBLIC\s*(?:"[^"]*"|'[^']*'))\s*("[^"]+"|'[^']+')""")
        found = pattern.match(document.text, *document.doctype) if document.doctype else None
        path = _entity_path(found[1][1:-1], document.path, sources) if found else None
        if found and path and sources.status(path) is None:
            message = f"Ant reads the DTD that the DOCTYPE names, and '{found[1][1:-1]}' does not exist."
            self.problems.append(
                error(document.span(found.start(1) + 1, found.end(1) - 1), Code.MISSING_IMPORT, message)
            )

    def _open_entity(self, use: Span, entity: Entity | None, policy: XmlPolicy, sources: Sources) -> Document | None:
        path = _entity_path(entity.text, self.document.path, sources) if entity else None
        if entity is None or path is None:
            why = "is not a local file" if entity else "is not declared in this file, and no outside DTD is read"
            problem = Diagnostic(use, Severity.INFORMATION, Code.UNRESOLVED_IMPORT, f"The entity '{use.text}' {why}.")
        else:
            try:
                document = sources.document(path, policy)
            except OSError as cause:
                message = f"The file '{entity.text}' of the entity '{entity.name}' cannot be read: {cause.strerror}."
                problem = error(use, Code.MISSING_IMPORT, message)
            else:
                self.links.append(Link(use, [path]))
                if document not in self.documents:
                    self.documents.append(document)
                    self.links.append(Link(self.document.span(entity.start, entity.start + len(entity.text)), [path]))
                return document
        self.problems.append(problem)
        self.is_complete = False
        return None


def _entity_path(address: str, user: str, sources: Sources) -> str | None:
    from urllib.parse import unquote

    folders = [sources.folder_of(user)]
    if address.startswith("file:"):
        # If Ant does not find it, the parser tries the working folder, which is likely to be one above.
        folders = list(sources.ancestors(folders[0]))
        address = address[7:] if address.startswith("file:///") else address[5:]
        if address[2:3] == ":" and sources.system == "windows":
            address = address[1:]
    if is_remote(address) or address.startswith(("//", "jar:")):
        return None
    paths = [sources.absolute(unquote(address).replace("\\", "/"), each) for each in folders]
    return next(filter(sources.status, paths), paths[0])


def bad_on_missing(span: Span) -> Diagnostic:
    return error(span, Code.INVALID_ATTRIBUTE, "'onMissingExtensionPoint' must be 'fail', 'warn' or 'ignore'.")


def _own_attributes(element: Element, allowed: tuple[str, ...], problems: list[Diagnostic]) -> dict[str, str]:
    own = {}
    for written, text in element.attributes.items():
        name = written
        if written not in allowed:
            prefix, _, name = written.rpartition(":")
            if written == "xmlns" or (prefix and (element.namespace_for(prefix) or None) != element.namespace):
                continue
            if name not in allowed and (attribute := element.attribute(written)):
                message = f"<{element.name}> has no attribute '{written}'.{suggestion(name, allowed)}"
                near = nearest(name, (each for each in allowed if each not in element.attributes))
                fixes = [change_to(near, attribute.name_span)] if near else []
                problems.append(error(attribute.name_span, Code.INVALID_ATTRIBUTE, message)._replace(fixes=fixes))
        own[name] = text
    return own


def _stray_text(element: Element) -> list[Diagnostic]:
    span = element.stray_text()
    if span is None or not element.is_closed or not element.block.is_tidy:
        return []
    return [error(span, Code.INVALID_ELEMENT, f"Ant allows no text directly inside <{element.name}>.")]
