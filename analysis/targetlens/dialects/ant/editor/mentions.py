"""Where properties, ids, macros and their attributes are defined and used."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from targetlens.dialects.ant.data.vocabulary import is_output
from targetlens.dialects.ant.editor.shapes import is_parameter
from targetlens.dialects.ant.expressions.values import FALSE_WORDS, TRUE_WORDS, expansions
from targetlens.dialects.ant.loading import properties_file
from targetlens.dialects.ant.loading.macros import DEFINERS, PARAMETER, Macro, Preset
from targetlens.dialects.ant.loading.outline import is_definition
from targetlens.dialects.ant.loading.tasks import Task, attribute_key, component_name
from targetlens.dialects.ant.simulation.build import Prefix
from targetlens.dialects.ant.simulation.loaded import LoadedProject
from targetlens.model import Kind, Mention
from targetlens.syntax import Document, Element, Span, Value

# What an attribute's whole value names, and whether it defines that name.
Meaning = tuple[Kind, bool]

_READS, _SETS = (Kind.PROPERTY, False), (Kind.PROPERTY, True)
_MEANINGS: dict[tuple[str, str], Meaning] = {
    ("isset", "property"): _READS,
    ("local", "name"): _SETS,
    ("math", "result"): _SETS,
    ("property", "name"): _SETS,
    ("propertycopy", "from"): _READS,
    ("propertycopy", "name"): _SETS,
    ("propertyref", "name"): _READS,
    ("propertyresource", "name"): _READS,
    ("var", "name"): _SETS,
    ("foreach", "param"): _SETS,
}
_PARAM_HOLDERS = ("antcall", "antcallback", "foreach")
_UNEXPANDED = ("description", "script", "scriptdef", "scriptcondition")
# In a properties file: a line continuation, a character by its number, or one that is plain or escaped.
_CHARACTER = re.compile(r"\\(?:\r\n?|\n)[ \t\f]*|\\u([0-9a-fA-F]{4})|\\?(.)")
_ID_PREFIXES = ("toString:", "ant.refid:")


class Mentions:
    def __init__(self, project: LoadedProject) -> None:
        self._project = project
        self._defined = project.catalog.defined
        self._found: dict[Element | Document, list[Mention]] = {}
        self._computed: dict[Element | Document, list[Span]] = {}
        self._definitions: dict[Kind, dict[str, list[Mention]]] | None = None
        self._parameters: dict[Macro, dict[str, Meaning]] = {}

    def forget(self, element: Element) -> None:
        self._found.pop(element, None)
        self._computed.pop(element, None)
        self._definitions = None

    def within(self, part: Element | Document) -> list[Mention]:
        if part not in self._found:
            computed = self._computed[part] = []
            if isinstance(part, Document):
                self._found[part] = list(self._in_properties_file(part))
            elif part.parent is None:
                self._found[part] = []
            else:
                self._found[part] = [each for element in part.walk() for each in self._in_element(element, computed)]
        return self._found[part]

    def _parts(self) -> Iterator[Element | Document]:
        for document in self._project.documents:
            yield from document.elements if document.root else [document]

    def definitions(self, kind: Kind) -> dict[str, list[Mention]]:
        if self._definitions is None:
            self._definitions = {}
            for part in self._parts():
                for each in self.within(part):
                    if each.is_definition:
                        self._definitions.setdefault(each.kind, {}).setdefault(each.name, []).append(each)
        return self._definitions.get(kind, {})

    def computed(self) -> Iterator[Span]:
        for part in self._parts():
            self.within(part)
            yield from self._computed[part]

    def _in_properties_file(self, document: Document) -> Iterator[Mention]:
        if document.policy.form != "plain":
            return
        prefixes = self._project.prefixes_of(document) or [Prefix("", False)]
        of_keys = dict.fromkeys(each.text for each in prefixes)
        of_values = dict.fromkeys(each.text if each.is_for_values else "" for each in prefixes)
        for entry in properties_file.entries(document):
            span = document.span(*entry.key_range)
            yield from (Mention(Kind.PROPERTY, prefix + entry.key, span, True, prefix) for prefix in of_keys)
            for use in _in_value(document, *entry.value_range):
                for prefix in of_values if use.kind is Kind.PROPERTY else [""]:
                    yield use._replace(name=prefix + use.name, prefix=prefix)

    def _in_element(self, element: Element, computed: list[Span]) -> Iterator[Mention]:
        is_target = element.parent is element.document.root and is_definition(element)
        name = component_name(element.namespace, element.local_name)
        macro = self._macro_named(name)
        if name in self._defined and not _is_base_of_preset(element) and not is_parameter(self._defined, element):
            yield Mention(
                Kind.MACRO,
                name,
                _tail(element.name_span, element.local_name),
                False,
                name.removesuffix(element.local_name),
            )
        holder = enclosing_macro(element)
        for attribute in element.written_attributes:
            key, value = attribute_key(element, attribute.name), attribute.value
            if key is None or value is None or (is_target and key not in ("if", "unless", "id")):
                continue
            if macro and key in macro.attributes:
                yield Mention(Kind.ATTRIBUTE, f"{macro.task.attributes['name']}/{key}", attribute.name_span)
            yield from _expanded(value, computed)
            yield from _parameters(value, holder)
            meaning = self.meaning(element, key)
            if meaning and "{" in value.text:
                is_passed_in = PARAMETER.fullmatch(value.text) or (key in ("if", "unless") and value.text[0] == "$")
                computed += [value.whole] if meaning[0] is Kind.PROPERTY and not is_passed_in else []
            elif (
                meaning
                and value.text
                and not (key in ("if", "unless") and value.text.lower() in TRUE_WORDS + FALSE_WORDS)
            ):
                yield _named(element, meaning, value, holder)
        if element.may_have_text and name not in _UNEXPANDED and not is_target and "{" in element.text:
            yield from _expanded(element.text_value, computed)
            yield from _parameters(element.text_value, holder)

    def _macro_named(self, name: str) -> Macro | None:
        defined = self._defined.get(name)
        defined = defined.base if isinstance(defined, Preset) else defined
        return defined if isinstance(defined, Macro) else None

    def meaning(self, element: Element, key: str, depth: int = 0) -> Meaning | None:
        """What an attribute names, if its whole value is a name."""
        if key in ("if:set", "unless:set"):
            return _READS
        name, tag = component_name(element.namespace, element.local_name), element.local_name.lower()
        if macro := self._macro_named(name):
            return self._parameter_meanings(macro, depth).get(key)
        if isinstance(preset := self._defined.get(name), Preset):
            tag = preset.template.tag
        return plain_meaning(tag, key, element.parent.local_name if element.parent else "")

    def _parameter_meanings(self, macro: Macro, depth: int) -> dict[str, Meaning]:
        """For each attribute that the macro uses as a name."""
        if macro not in self._parameters and depth < 20:
            found = self._parameters[macro] = {}
            tasks: Iterator[Task] = macro.body.walk() if macro.body else iter(())
            for task in tasks:
                for key, text in (*task.attributes.items(), ("", task.text)):
                    for match in PARAMETER.finditer(text):
                        parameter, meaning = (match[1] or "").lower(), None
                        if match[0] == text:
                            meaning = self.meaning(task.element, key, depth + 1)
                        elif text.endswith("${", 0, match.start()) and text.startswith("}", match.end()):
                            meaning = _READS
                        if (
                            meaning
                            and meaning[0] in (Kind.PROPERTY, Kind.ID)
                            and (meaning[1] or parameter not in found)
                        ):
                            found[parameter] = meaning
        return self._parameters.get(macro, {})


@lru_cache(maxsize=2048)
def plain_meaning(tag: str, key: str, parent: str) -> Meaning | None:
    """Of an attribute of an element that is no macro."""
    if key == "name" and tag in DEFINERS:
        return Kind.MACRO, True
    if key == "name" and tag in ("attribute", "text") and parent == "macrodef":
        return Kind.ATTRIBUTE, True
    if key in ("id", "torefid", "pathid", "setid"):
        return Kind.ID, True
    if key.endswith(("refid", "pathref")):
        return Kind.ID, False
    if is_output(tag, key) or (key == "name" and tag == "param" and parent in _PARAM_HOLDERS):
        return _SETS
    return _READS if key in ("if", "unless") else _MEANINGS.get((tag, key))


def enclosing_macro(element: Element) -> Element | None:
    return next((each for each in element.ancestors() if each.local_name == "macrodef"), None)


def _is_base_of_preset(element: Element) -> bool:
    parent = element.parent
    return parent is not None and parent.local_name == "presetdef" and parent.get("name") == element.local_name


def _tail(span: Span, text: str) -> Span:
    return span._replace(first=span.last - len(text))


def _named(element: Element, meaning: Meaning, value: Value, holder: Element | None) -> Mention:
    kind, name = meaning[0], value.text
    if kind is Kind.MACRO:
        name = component_name(element.get("uri") or "", name)
    elif kind is Kind.ATTRIBUTE and holder:
        name = f"{holder.get('name')}/{name.lower()}"
    return Mention(kind, name, value.whole, meaning[1], name[: -len(value.text)] if kind is Kind.MACRO else "")


def _expanded(value: Value, computed: list[Span]) -> Iterator[Mention]:
    for start, end in expansions(value.text):
        name = value.text[start + 2 : end - 1]
        if end <= start + 3:
            continue
        if "{" in name:
            # With the whole name passed to a macro, the argument is the mention.
            is_passed_in = name.startswith("@{") and value.text.startswith("}", end)
            computed += [] if is_passed_in else [value.span(start, end)]
        elif name.startswith(_ID_PREFIXES):
            name = name.partition(":")[2]
            yield Mention(Kind.ID, name, value.span(end - 1 - len(name), end - 1))
        else:
            yield Mention(Kind.PROPERTY, name, value.span(start + 2, end - 1), expansion=value.span(start, end))


def _in_value(document: Document, start: int, end: int) -> Iterator[Mention]:
    """Java takes out escapes and line continuations before Ant looks for names."""
    if "$" not in document.text[start:end]:
        return
    text, places = "", []
    for match in _CHARACTER.finditer(document.text, start, end):
        if character := chr(int(match[1], 16)) if match[1] else match[2]:
            text += character
            places.append(match.span())

    def span(first: int, last: int) -> Span:
        return document.span(places[first][0], places[last - 1][1])

    for first, last in expansions(text):
        name = text[first + 2 : last - 1]
        if last > first + 3 and "{" not in name:
            if not name.startswith(_ID_PREFIXES):
                yield Mention(Kind.PROPERTY, name, span(first + 2, last - 1), expansion=span(first, last))
            elif name := name.partition(":")[2]:
                yield Mention(Kind.ID, name, span(last - 1 - len(name), last - 1))


def _parameters(value: Value, holder: Element | None) -> Iterator[Mention]:
    if holder is not None and "@{" in value.text:
        declared = {(child.get("name") or "").lower() for child in holder.children}
        for match in PARAMETER.finditer(value.text):
            if match[2] and match[1].lower() in declared:
                yield Mention(Kind.ATTRIBUTE, f"{holder.get('name')}/{match[1].lower()}", value.span(*match.span(1)))
