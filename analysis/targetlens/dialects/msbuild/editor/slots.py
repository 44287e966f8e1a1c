"""What can be typed at the cursor."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from targetlens.dialects.msbuild.data import names
from targetlens.dialects.msbuild.data.grammar import SHAPES, role_of
from targetlens.dialects.msbuild.editor import packages
from targetlens.dialects.msbuild.editor.glossary import find_function, functions_after
from targetlens.dialects.msbuild.editor.index import ProjectIndex
from targetlens.dialects.msbuild.editor.mentions import mentions_in, open_brackets
from targetlens.dialects.msbuild.editor.value_words import value_words
from targetlens.dialects.msbuild.editor.written import LIST_ATTRIBUTES, builds_own_project
from targetlens.dialects.msbuild.expressions import functions
from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.host import is_remote
from targetlens.model import Kind, PathSlot, Role, Signature, Slot, TargetSlot, Word, WordSlot
from targetlens.model.slots import list_slot, split_path
from targetlens.syntax import Element, Span, Value
from targetlens.syntax.cursor import Cursor
from targetlens.vocabulary import Field, Shape

_BEGUN = re.compile(
    rf"""(?: \$\(\s*(?P<static>\[[\w.]+\]::) | (?P<class>\$\(\s*\[)(?:\w+\.)*
           | (?P<member>(?:\$\(\s*{NAME}|[)\]])\.) | (?P<property>\$\() | (?P<item>@\() | (?P<transform>->)
           | %\(\s*(?P<owner>{NAME})\. | (?P<metadata>%\()
         )\s*(?P<typed>[\w-]*)\Z""",
    re.VERBOSE,
)
_CALLEE = re.compile(r"(\[[\w.]+\]::|\.|->|)\s*(\w+)\s*\Z")
_LOOKED_BACK = 300
_USUAL_SDKS = ("Microsoft.NET.Sdk", "Microsoft.NET.Sdk.Web", "Microsoft.NET.Sdk.Razor", "Microsoft.NET.Sdk.Worker")
_ITEMS_OF_NAMES = ("FrameworkReference", "Using")
# Their snippets leave the cursor where a package, a path or a target is wanted.
_OPENING_A_LIST = ("PackageReference", "PackageVersion", "ProjectReference", "Import", "Sdk", "CallTarget")


def slot(known: ProjectIndex, cursor: Cursor) -> Slot | None:
    role = role_of(cursor.element)
    if role is None:
        return None
    if cursor.zone == "element-name":
        return WordSlot(
            cursor.word, _without_itself(known, cursor, _children(known, cursor.element, role, cursor.word))
        )
    if cursor.zone == "attribute-name":
        return WordSlot(cursor.word, _without_itself(known, cursor, _attributes(known, cursor.element, role)))
    value = cursor.value
    if value is None or (cursor.zone == "text" and role not in ("property", "metadata")):
        return None
    index = value.index_at(cursor.offset)
    if found := _in_expression(known, value, index):
        return found
    if any(value.text.endswith(("$", "@", "%"), 0, start) for start, _ in open_brackets(value.text, index)):
        return None
    if of_package := packages.slot(known, cursor, value):
        return of_package
    if cursor.attribute is None:
        return _in_text(known, cursor, role, value)
    return _in_attribute(known, cursor, role, cursor.attribute, value)


def _without_itself(known: ProjectIndex, cursor: Cursor, words: list[Word]) -> list[Word]:
    """A half-typed tag defines its own name."""
    typed = cursor.word.text.lower()
    word = next((each for each in words if each.name.lower() == typed), None)
    if word is None or word.detail or known.glossary.is_given(word):
        return words
    mentions = (each for document in known.own_documents for top in document.elements for each in mentions_in(top))
    is_elsewhere = any(each.name.lower() == typed and each.span != cursor.word for each in mentions)
    return words if is_elsewhere else [each for each in words if each is not word]


def _in_text(known: ProjectIndex, cursor: Cursor, role: str, value: Value) -> Slot | None:
    element, key = cursor.element, cursor.element.name.lower()
    if role == "property" and known.references.is_list(key):
        return _target_slot(value, cursor.offset, Role.DEPENDS)
    owner = element.parent.name if element.parent else ""
    field = (names.known_properties() if role == "property" else names.known_metadata(owner)).get(key)
    words = value_words(field, known.evaluation) if field else []
    return WordSlot(value.entry_at(cursor.offset, ";\r\n"), words) if words else None


def _children(known: ProjectIndex, parent: Element, role: str, word: Span) -> list[Word]:
    is_new = word.block.text[word.last : word.last + 1] not in (">", " ", "/") or not word.text
    words = [
        Word(Kind.ELEMENT, name, SHAPES[name].description, "", SHAPES[name].snippet, name in _OPENING_A_LIST)
        for name in SHAPES[role].children
    ]
    glossary = known.glossary
    match SHAPES[role].other_children:
        case "task":
            words += [
                Word(Kind.ELEMENT, task.key, task.description, "task", _snippet(task), task.key in _OPENING_A_LIST)
                for task in glossary.tasks()
            ]
        case "property":
            settable = (
                each
                for each in glossary.words(Kind.PROPERTY)
                if not known.project.dialect.refusal(Kind.PROPERTY, each.name)
            )
            words += [_with_text(each, names.known_properties()) for each in settable]
        case "item":
            words += [
                each._replace(snippet=f'{each.name} Include="$1" />', opens_list=each.name in _OPENING_A_LIST)
                for each in glossary.words(Kind.ITEM)
            ]
        case "definition":
            words += glossary.words(Kind.ITEM)
        case "metadata":
            fields = names.known_metadata(parent.name)
            words += [_with_text(each, fields) for each in glossary.words(Kind.METADATA, parent.name)]
    return words if is_new else [each._replace(snippet=None) for each in words]


def _with_text(word: Word, fields: Mapping[str, Field]) -> Word:
    field = fields.get(word.name.lower())
    return word._replace(snippet=f"{word.name}>$0</{word.name}>", opens_list=bool(field and field.choices))


def _snippet(task: Shape) -> str:
    return task.snippet or f"{task.start_tag(task.key)} />"


def _parameters(known: ProjectIndex, task: Element | None) -> Iterable[Field]:
    found = known.glossary.task(task.name) if task else None
    return found.attributes.values() if found else ()


def _attributes(known: ProjectIndex, element: Element, role: str) -> list[Word]:
    words = _words(Kind.ATTRIBUTE, (each for each in SHAPES[role].attributes.values() if not each.is_deprecated))
    if role == "task":
        settable = [each for each in _parameters(known, element) if not each.is_read_only]
        settable.sort(key=lambda each: (not each.is_required, not each.description))
        words = [*(Word(Kind.ATTRIBUTE, each.name, each.description, each.summary) for each in settable), *words]
    elif role in ("item", "definition"):
        words += [each._replace(kind=Kind.ATTRIBUTE) for each in known.glossary.words(Kind.METADATA, element.name)]
    listing = {*LIST_ATTRIBUTES.get(role, ()), "Sdk", "TaskParameter"}
    listing |= {"Targets"} if element.name.lower() in ("calltarget", "msbuild") else set()
    fields = (known.glossary.attribute(role, element.name, each.name) for each in words)
    listing |= {each.name for each in fields if each and each.choices}
    return [each._replace(opens_list=each.name in listing) for each in words]


def _words(kind: Kind, fields: Iterable[Field]) -> list[Word]:
    return [Word(kind, each.name, each.description) for each in fields]


def _function_words(prefix: str) -> list[Word]:
    words = []
    for signature, about in functions_after(prefix).items():
        name, bracket, rest = signature.partition("(")
        snippet = None if not bracket else f"{name}()" if rest == ")" else f"{name}($1)"
        words.append(Word(Kind.FUNCTION, name, about, signature, snippet))
    return words


def _word_around(value: Value, start: int, index: int, characters: str = r"[\w-]") -> Span:
    rest = re.match(rf"(?:(?!->){characters})*", value.text[index : index + _LOOKED_BACK])
    return value.span(start, index + (rest.end() if rest else 0))


def _in_expression(known: ProjectIndex, value: Value, index: int) -> WordSlot | None:
    text = value.text
    begun = _BEGUN.search(text, max(index - _LOOKED_BACK, 0), index)
    if begun is None:
        return None
    span = _word_around(value, begun.start("typed"), index)
    glossary = known.glossary
    if begun["class"]:
        words = [Word(Kind.FUNCTION, name, "", "class") for name in functions.CLASSES]
        return WordSlot(_word_around(value, begun.end("class"), index, r"[\w.]"), words)
    if begun["property"] or begun["item"]:
        return WordSlot(span, glossary.words(Kind.PROPERTY if begun["property"] else Kind.ITEM))
    if begun["owner"] or begun["metadata"]:
        words = _words(Kind.METADATA, names.built_in_metadata().values())
        words += glossary.words(Kind.METADATA, begun["owner"] or "")
        return WordSlot(span, words if begun["owner"] else [*words, *glossary.words(Kind.ITEM)])
    sign = "@" if begun["transform"] else "$"
    opened = open_brackets(text, index)
    if not opened or not text.endswith(sign, 0, opened[-1][0]):
        return None
    words = _function_words(begun["static"] or begun["transform"] or ".")
    has_brackets = text.startswith("(", begun.start("typed") + len(span.text))
    return WordSlot(span, [each._replace(snippet=None) for each in words] if has_brackets else words)


def _target_slot(value: Value, offset: int, role: Role, project: str | None = None) -> TargetSlot:
    return list_slot(value, offset, ";\r\n", role, project=project)


def _in_attribute(known: ProjectIndex, cursor: Cursor, role: str, name: str, value: Value) -> Slot | None:
    element, index = cursor.element, value.index_at(cursor.offset)
    if name in LIST_ATTRIBUTES.get(role, {}):
        return _target_slot(value, cursor.offset, LIST_ATTRIBUTES[role][name])
    if role == "task" and name.lower() == "targets" and element.name.lower() in ("calltarget", "msbuild"):
        is_own = element.name.lower() == "calltarget" or builds_own_project(element)
        callees = [None] if is_own else known.references.called_projects(element)
        return _target_slot(value, cursor.offset, Role.CALLS, callees[0]) if callees else None
    if (role, name) in (("Import", "Project"), ("UsingTask", "AssemblyFile"), ("item", "Include")) or (
        element.name.lower() == "msbuild" and name.lower() == "projects"
    ):
        return _path_slot(known, cursor, role, value)
    if name == "Condition":
        typed = re.search(r"(?:^|[\s(!])(\w*)\Z", value.text[:index])
        is_quoted = value.text.count("'", 0, index) % 2
        return (
            WordSlot(_word_around(value, typed.start(1), index), _function_words(""))
            if typed and not is_quoted
            else None
        )
    words = _values(known, element, role, name)
    return WordSlot(value.entry_at(cursor.offset, ";"), words) if words else None


def _values(known: ProjectIndex, element: Element, role: str, name: str) -> Sequence[Word]:
    if name == "Sdk" or (role, name) == ("Sdk", "Name"):
        return [Word(Kind.VALUE, sdk) for sdk in _sdk_names(known)]
    if name in ("PropertyName", "TreatAsLocalProperty", "ItemName") and role in ("Output", "Project"):
        return known.glossary.words(Kind.ITEM if name == "ItemName" else Kind.PROPERTY)
    if (role, name) == ("Output", "TaskParameter"):
        return [
            Word(Kind.VALUE, each.name, each.description, each.summary)
            for each in _parameters(known, element.parent)
            if each.is_output
        ]
    field = known.glossary.attribute(role, element.name, name)
    return value_words(field, known.evaluation) if field else ()


def _path_slot(known: ProjectIndex, cursor: Cursor, role: str, value: Value) -> PathSlot | None:
    element = cursor.element
    if "Sdk" in element.attributes or element.name in _ITEMS_OF_NAMES:
        return None
    typed, span = split_path(value, cursor.offset, ";", ")")
    folder = known.evaluation.expand(typed.lstrip(), element.document)
    if not isinstance(folder, str) or is_remote(folder):
        return None
    base = known.evaluation.files[element.document].folder if role in ("Import", "UsingTask") else None
    return PathSlot(span, known.evaluation.disk.full_path(folder, base))


def _sdk_names(known: ProjectIndex) -> Sequence[str]:
    host, folder = known.project.sources, known.evaluation.toolset.folder
    shipped = host.entries(host.paths.join(folder, "Sdks")) if folder else ()
    return [entry.name for entry in shipped if entry.is_folder] or _USUAL_SDKS


def signature(cursor: Cursor) -> Signature | None:
    if cursor.value is None:
        return None
    text = cursor.value.text
    for start, commas in reversed(open_brackets(text, cursor.value.index_at(cursor.offset))):
        callee = _CALLEE.search(text, max(start - _LOOKED_BACK, 0), start)
        if callee and (callee[1] or cursor.attribute == "Condition") and (found := find_function(callee[1], callee[2])):
            label, about = found
            parameters = re.findall(r"[\w…]+", label.partition("(")[2])
            return Signature(label, about, parameters, max(min(commas, len(parameters) - 1), 0))
    return None
