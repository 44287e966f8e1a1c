"""What can be typed at a cursor, and the signature of the function around it."""

from __future__ import annotations

import re
from functools import cache

from targetlens.dialects.nant.data import catalog
from targetlens.dialects.nant.editor import declarations, symbols
from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.editor.survey import include_folder
from targetlens.dialects.nant.expressions import parser, paths
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import OLD_TESTS
from targetlens.model import Kind, PathSlot, Role, Signature, Slot, TargetSlot, Word, WordSlot
from targetlens.model.slots import list_slot, split_path
from targetlens.syntax import Element, Value
from targetlens.syntax.cursor import Cursor
from targetlens.vocabulary import Shape

_KEYWORDS = ("true", "false", "and", "or", "not")
_CHOICE = catalog.Function(
    "if",
    [catalog.Parameter(name, kind, False) for name, kind in (("test", "bool"), ("then", "any"), ("else", "any"))],
    "any",
    "One of two values. The other is not evaluated.",
)
_SNIPPETS = {
    "target": 'target name="$1"$2>\n\t$0\n</target>',
    "if": 'if test="\\${$1}">\n\t$0\n</if>',
    "when": 'when test="\\${$1}">\n\t$0\n</when>',
    "choose": 'choose>\n\t<when test="\\${$1}">\n\t\t$0\n\t</when>\n</choose>',
    "trycatch": "trycatch>\n\t<try>\n\t\t$1\n\t</try>\n\t<catch>\n\t\t$0\n\t</catch>\n</trycatch>",
    "echo": 'echo message="$1" />',
    "fail": 'fail message="$1" />',
    "nant": 'nant buildfile="$1" target="$2" />',
}
_MOST_USED = ("target", "property", "include", "echo", "call", "copy", "delete", "mkdir", "exec", "if", "csc", "fail")
_LISTS = (("target", "depends"), ("project", "default"), ("call", "target"))
_LONGEST_WORD = 300


def slot(loaded: LoadedBuild, cursor: Cursor) -> Slot | None:
    element = cursor.element
    shape = _shape_of(loaded, element)
    if cursor.zone == "element-name":
        return shape and WordSlot(cursor.word, _element_words(shape.key))
    if cursor.zone == "attribute-name":
        return shape and WordSlot(cursor.word, _attribute_words(shape))
    value = cursor.value
    if value is None:
        return None
    index = value.index_at(cursor.offset)
    if expression := _expression_at(cursor):
        return _in_expression(loaded, value, expression.start + 2, index)
    return _in_attribute(loaded, cursor, value, shape) if shape and cursor.attribute else None


def _shape_of(loaded: LoadedBuild, element: Element) -> Shape | None:
    if element.parent is None:
        return catalog.shape("project")
    return next((site.shape for site in loaded.outline(element.top).sites if site.element is element), None)


@cache
def _element_words(parent: str) -> list[Word]:
    shape = catalog.shape(parent)
    assert shape is not None
    names = [*shape.children, *(catalog.statement_names() if shape.holds_tasks else ())]
    names = [*dict.fromkeys([*(each for each in _MOST_USED if each in names), *names])]
    words = []
    for name in names:
        inner = catalog.child_shape(shape, name)
        if not (name == "include" and parent == "target"):
            detail = "" if inner is None else "task" if inner.is_task else "data type" * (inner.kind == "type")
            words.append(Word(Kind.ELEMENT, name, inner.description if inner else "", detail, _snippet(name, inner)))
    return words


def _snippet(name: str, shape: Shape | None) -> str:
    if name in _SNIPPETS:
        return _SNIPPETS[name]
    tag = shape.start_tag(name) if shape else name
    is_container = shape is None or shape.holds_tasks or (bool(shape.children) and not shape.is_task)
    return f"{tag}>\n\t$0\n</{name}>" if is_container else f"{tag}$0 />"


def _attribute_words(shape: Shape) -> list[Word]:
    fields = sorted(shape.attributes.values(), key=lambda each: (not each.is_required, each.is_deprecated))
    return [
        Word(
            Kind.ATTRIBUTE,
            each.name,
            each.explanation,
            "required" * each.is_required,
            opens_list=bool(each.choices) or (shape.key, each.name) in _LISTS,
        )
        for each in fields
    ]


def _expression_at(cursor: Cursor) -> parser.Expression | None:
    value = cursor.value
    if value is None or cursor.element.parent is None or cursor.element.name == "code":
        return None
    index = value.index_at(cursor.offset)
    for expression in parser.expressions(value.text):
        is_closed = value.text[expression.end - 1] == "}"
        if expression.start + 2 <= index <= expression.end - is_closed:
            return expression
    return None


def _in_expression(loaded: LoadedBuild, value: Value, start: int, index: int) -> Slot | None:
    text = value.text
    is_in_string = text.count("'", start, index) % 2 == 1
    before, after = text[max(start, index - _LONGEST_WORD) : index], text[index : index + _LONGEST_WORD]
    if is_in_string:
        asked = re.search(r"\b(property|target)::[\w-]+\s*\(\s*'([^']*)\Z", before)
        if asked is None:
            return None
        span = value.span(index - len(asked[2]), index + _length(r"[^')}]*", after))
        return TargetSlot(span, Role.MENTIONS) if asked[1] == "target" else WordSlot(span, _property_words(loaded))
    typed = before[len(before) - _length(r"[\w.:-]*", before[::-1]) :].lstrip("-")
    rest = _length(r"[\w.:-]*", after)
    has_parentheses = after[rest:].lstrip().startswith("(")
    functions = [*_script_words(loaded, has_parentheses), *_function_words(has_parentheses)]
    words = functions if "::" in typed else [*_property_words(loaded), *functions]
    keywords = [] if "::" in typed else [Word(Kind.VALUE, word) for word in _KEYWORDS]
    return WordSlot(value.span(index - len(typed), index + rest), [*words, *keywords])


def _length(pattern: str, text: str) -> int:
    match = re.match(pattern, text)
    return match.end() if match else 0


@cache
def _function_words(has_parentheses: bool) -> list[Word]:
    words = []
    for function in filter(None, [*map(catalog.function, catalog.function_names()), _CHOICE]):
        snippet = None if has_parentheses else f"{function.name}({'$1' if function.parameters else ''})"
        detail = symbols.function_label(function)[0].removeprefix(function.name)
        words.append(Word(Kind.FUNCTION, function.name, function.description, detail, snippet))
    return words


def _script_words(loaded: LoadedBuild, has_parentheses: bool) -> list[Word]:
    return [
        Word(Kind.FUNCTION, name, "", "from a script", None if has_parentheses else f"{name}($1)")
        for name in declarations.declared(loaded, Kind.FUNCTION)
    ]


def _property_words(loaded: LoadedBuild) -> list[Word]:
    entries, special = loaded.build.properties.table.entries, symbols.SPECIAL_PROPERTIES
    words = []
    for name in dict.fromkeys([*(each for each in loaded.survey.names if each not in special), *special]):
        value = entries[name].value if name in entries else None
        words.append(Word(Kind.PROPERTY, name, special.get(name, ""), value[:80] if isinstance(value, str) else ""))
    return words


def _in_attribute(loaded: LoadedBuild, cursor: Cursor, value: Value, shape: Shape) -> Slot | None:
    element, attribute = cursor.element, cursor.attribute or ""
    place = shape.key, attribute
    whole = value.entry_at(cursor.offset, "")
    if place == ("target", "depends"):
        return list_slot(value, cursor.offset, ", ", Role.DEPENDS)
    if place == ("nant", "target"):
        project = loaded.called_file(element)
        return list_slot(value, cursor.offset, " ", Role.CALLS, project=project) if project else None
    if place == ("call", "target"):
        return TargetSlot(whole, Role.CALLS)
    if place == ("project", "default") or (place == ("property", "value") and element.get("name") in grammar.HANDLERS):
        return TargetSlot(whole, Role.STARTS)
    field = shape.attributes.get(attribute)
    if field is None:
        return None
    if attribute == "refid":
        return WordSlot(whole, [Word(Kind.ID, name) for name in declarations.declared(loaded, Kind.ID)])
    if attribute == "targetexists":
        return TargetSlot(whole, Role.MENTIONS)
    if attribute in OLD_TESTS or place == ("property", "name"):
        return WordSlot(whole, [word for word in _property_words(loaded) if word.name != value.text])
    if field.type == "file" or place == ("include", "buildfile"):
        return _path_slot(loaded, cursor, value, shape)
    words = [Word(Kind.VALUE, choice, about) for choice, about in field.choices.items()]
    return WordSlot(whole, words) if words and "$" not in value.text else None


def _path_slot(loaded: LoadedBuild, cursor: Cursor, value: Value, shape: Shape) -> PathSlot | None:
    build = loaded.build
    typed, span = split_path(value, cursor.offset)
    written = loaded.foresee(typed)
    if not isinstance(written, str) or "}" in value.text[len(typed) : value.index_at(cursor.offset)]:
        return None
    if shape.key == "project":
        base = build.sources.folder_of(cursor.element.document.path)
    else:
        base = include_folder(build, cursor.element) if shape.key == "include" else build.base_folder
    folder = paths.full_path(build.sources, written.replace("\\", build.sources.paths.sep), base)
    return PathSlot(span, folder) if folder else None


def signature(cursor: Cursor) -> Signature | None:
    expression = _expression_at(cursor)
    if expression is None or cursor.value is None:
        return None
    index = cursor.value.index_at(cursor.offset)
    around = [
        node
        for node in parser.walk(expression.root)
        if isinstance(node, parser.Call) and node.start + len(node.name) < index <= node.end - node.is_closed
    ]
    function = around and (_CHOICE if around[-1].name == "if" else catalog.function(around[-1].name))
    if not function:
        return None
    label, parameters = symbols.function_label(function)
    return Signature(label, function.description, parameters, sum(comma < index for comma in around[-1].commas))
