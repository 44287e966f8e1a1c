"""What can be typed at a place in an Ant file."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from targetlens import limits
from targetlens.dialects.ant.data import structure
from targetlens.dialects.ant.data.vocabulary import BUILT_IN, MOST_USED
from targetlens.dialects.ant.editor.mentions import enclosing_macro
from targetlens.dialects.ant.editor.references import naming_attributes
from targetlens.dialects.ant.editor.shapes import is_target, macro_shape, shape_of
from targetlens.dialects.ant.editor.symbols import built_in, describe
from targetlens.dialects.ant.expressions.values import ExpansionError, Private, expand
from targetlens.dialects.ant.loading import jvm
from targetlens.dialects.ant.loading.macros import Macro
from targetlens.dialects.ant.loading.tasks import GUARD_NAMESPACES, Task, attribute_key
from targetlens.host import is_remote
from targetlens.model import Kind, PathSlot, Role, Slot, TargetSlot, Word, WordSlot
from targetlens.model.slots import list_slot, split_path
from targetlens.syntax import Element, Value
from targetlens.syntax.cursor import Cursor
from targetlens.vocabulary import Field, Shape

if TYPE_CHECKING:
    from targetlens.dialects.ant.editor.editor import AntEditor

# Ant declares these as plain text.
_PATHS = ("file", "antfile", "dir", "srcdir", "location")
_FIRST_IN_PROJECT = ("target", "property", "import", "path", "macrodef")
_USUAL_PARTS = ("include", "exclude", "fileset", "pathelement", "param", "arg", "classpath", "path")
_LISTS = ("depends", "extensionOf", "refid")
_CALLS = ("antcall", "ant", "runtarget")
_TOP_LEVEL_ONLY = ("import", "include", "bindtargets")


def slot(editor: AntEditor, cursor: Cursor) -> Slot | None:
    if cursor.zone == "element-name":
        return WordSlot(cursor.word, _elements(editor, cursor.element))
    if cursor.zone == "attribute-name":
        return WordSlot(cursor.word, _attributes(editor, cursor.element))
    value, element = cursor.value, cursor.element
    if value is None:
        return None
    key = attribute_key(element, cursor.attribute) if cursor.attribute else None
    is_own = element.parent is None or is_target(element)
    if (not is_own or key in ("if", "unless")) and (found := _in_expansion(editor, cursor, value)):
        return found
    if key is None:
        return None
    return _targets(editor, cursor, key, value) or _value(editor, cursor, key, value)


def _in_expansion(editor: AntEditor, cursor: Cursor, value: Value) -> Slot | None:
    index = value.index_at(cursor.offset)
    opening = value.text.rfind("{", 0, index)
    before = value.text[: max(opening, 0)]
    sign = before[-1:]
    is_open = sign in ("$", "@") and (len(before) - len(before.rstrip(sign))) % 2 == 1
    if not is_open or re.search(r"[}\s]", value.text[opening:index]):
        return None
    rest = re.match(r"[^\s{}$@/\\<\"']*(?=\})|", value.text[index:])
    span = value.span(opening + 1, index + (rest.end() if rest else 0))
    if sign == "$":
        return WordSlot(span, _properties(editor))
    macro = enclosing_macro(cursor.element)
    declared = [each for each in macro.children if each.local_name in ("attribute", "text")] if macro else []
    return WordSlot(
        span, [Word(Kind.ATTRIBUTE, n, each.get("description") or "") for each in declared if (n := each.get("name"))]
    )


def _properties(editor: AntEditor) -> list[Word]:
    values = editor.project.build.properties.values
    names = [*editor.names.definitions(Kind.PROPERTY), *values, *structure.known_properties(), *jvm.ALWAYS_SET]
    words = []
    for name in dict.fromkeys(names):
        value = values.get(name)
        detail = value[:80] if isinstance(value, str) and not isinstance(value, Private) else ""
        words.append(Word(Kind.PROPERTY, name, built_in(editor, name), detail))
    return words


def _targets(editor: AntEditor, cursor: Cursor, key: str, value: Value) -> Slot | None:
    element = cursor.element
    if element.parent is None:
        return TargetSlot(value.whole, Role.STARTS) if key == "default" else None
    if is_target(element):
        prefix = next((each.list_prefix for each in editor.project.names_of(element)), None)
        if prefix is None:
            # A target that has no name yet is in no table, but its neighbours are.
            siblings = (each for sibling in element.parent.children for each in editor.project.names_of(sibling))
            prefix = next((each.list_prefix for each in siblings), "")
        role = {"depends": Role.DEPENDS, "extensionof": Role.EXTENDS}.get(key)
        return list_slot(value, cursor.offset, ",", role, prefix) if role else None
    if element.local_name == "bindtargets":
        if key == "targets":
            return list_slot(value, cursor.offset, ",", Role.STARTS)
        return TargetSlot(value.whole, Role.EXTENDS) if key == "extensionpoint" else None
    call = element.parent if element.local_name == "target" else element
    for site in editor.project.catalog.sites([Task(call, {})], False):
        if site.kind and any(task.origin(name) == (element, key) for task, name in naming_attributes(site.task)):
            path = next((each for each in editor.uses.files_of(site) if isinstance(each, str)), None)
            role = Role.CALLS if path == editor.project.entry.path else Role.MENTIONS
            return TargetSlot(value.whole, role, project=path) if path else None
    return None


def _value(editor: AntEditor, cursor: Cursor, key: str, value: Value) -> Slot | None:
    shape, meaning = shape_of(editor.project.catalog.defined, cursor.element), editor.names.meaning(cursor.element, key)
    field = (shape and shape.attribute(key)) or Field(key)
    if meaning == (Kind.ID, False) or field.type == "reference":
        return WordSlot(value.whole, [Word(Kind.ID, name) for name in editor.names.definitions(Kind.ID)])
    if meaning == (Kind.PROPERTY, False):
        return WordSlot(value.whole, _properties(editor))
    if field.type in ("file", "path") or key in _PATHS:
        return _path(editor, cursor, value)
    words = [Word(Kind.VALUE, choice, about) for choice, about in field.choices.items()]
    return WordSlot(value.whole, words) if words else None


def _path(editor: AntEditor, cursor: Cursor, value: Value) -> Slot | None:
    build, element = editor.project.build, cursor.element
    typed, span = split_path(value, cursor.offset)
    is_beside_file = element.parent is None or element.local_name in ("import", "include")
    base = editor.project.sources.folder_of(element.document.path) if is_beside_file else None
    try:
        if cursor.attribute == "antfile" and (written := element.get("dir")):
            folder = build.resolve(expand(typed, build.lookup), build.resolve(expand(written, build.lookup)))
        else:
            folder = build.resolve(expand(typed, build.lookup), base)
    except (ExpansionError, limits.LimitError):
        return None
    return PathSlot(span, folder) if isinstance(folder, str) and not is_remote(value.text) else None


def _declared_prefixes(element: Element) -> dict[str, str]:
    """By namespace."""
    declared = (each.attributes.items() for each in [element, *element.ancestors()])
    return {uri: name[6:] for items in declared for name, uri in items if name.startswith("xmlns:")}


def _elements(editor: AntEditor, parent: Element) -> list[Word]:
    shape = shape_of(editor.project.catalog.defined, parent)
    if shape is None:
        return []
    names = dict.fromkeys((*(_FIRST_IN_PROJECT if parent.parent is None else ()), *shape.children), "")
    macros: dict[str, Shape] = {}
    if shape.holds_tasks:
        prefixes = _declared_prefixes(parent)
        for key, defined in editor.project.catalog.defined.items():
            namespace, _, name = key.rpartition(":")
            if not namespace or namespace in prefixes:
                tag = f"{prefixes[namespace]}:{name}" if namespace else name
                names[tag] = describe(defined)
                macros |= {tag: macro_shape(defined)} if isinstance(defined, Macro) else {}
        is_in_target = is_target(parent.top)
        built_in_names = (*MOST_USED, *sorted(BUILT_IN))
        names |= {n: "" for n in built_in_names if n not in names and not (is_in_target and n in _TOP_LEVEL_ONLY)}
    else:
        names = {name: "" for name in _USUAL_PARTS if name in names} | names
    return [
        Word(Kind.MACRO, name, text, snippet=_snippet(macros.get(name), name))
        if text
        else Word(
            Kind.ELEMENT,
            name,
            structure.describe_element(name),
            snippet=_snippet(structure.nested(shape, name), name, name in shape.children and parent.parent is not None),
            opens_list=name in ("antcall", "import"),
        )
        for name, text in names.items()
    ]


def _snippet(shape: Shape | None, name: str, is_parameter: bool = False) -> str | None:
    """A parameter may share its class with a task, whose snippet has another name or purpose."""
    if shape and shape.snippet and not is_parameter:
        return shape.snippet
    return f"{shape.start_tag(name)}$0/>" if shape and shape.required else None


def _attributes(editor: AntEditor, element: Element) -> list[Word]:
    shape = shape_of(editor.project.catalog.defined, element)
    fields = shape.attributes.values() if shape else ()
    ranked = sorted(fields, key=lambda each: (not each.is_required, each.is_deprecated))
    words = {each.name: structure.explain(each) for each in ranked}
    if element.parent is not None and not is_target(element):
        prefixes = _declared_prefixes(element)
        usual = structure.ELEMENTS["any element"].attributes
        words |= {name: usual[name].description for name in ("id", "description") if name not in words}
        guards = (prefixes[uri] for uri in GUARD_NAMESPACES if uri in prefixes)
        words |= {f"{prefix}:{test}": "" for prefix in guards for test in ("set", "true", "blank")}
    listing = {*_LISTS, *(each.name for each in fields if each.choices or each.type == "reference")}
    listing |= {"default"} if element.parent is None else {"target"} if element.local_name in _CALLS else set()
    return [Word(Kind.ATTRIBUTE, name, about, opens_list=name in listing) for name, about in words.items()]
