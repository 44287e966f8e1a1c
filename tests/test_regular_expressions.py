"""Keeps out the patterns that some supported releases of Python match wrongly.

On 3.11.2, `re.match(r"(?:<(?!a))*+", "<a")` takes the `<`: a round of a possessive repeat that fails is not undone.
A last, empty alternative avoids that, since then no round fails. Captures inside such a repeat are wrong for longer.
"""

import ast
import re
from pathlib import Path
from re import _parser

import pytest

from targetlens.dialects.msbuild.expressions.functions.patterns import translate
from targetlens.dialects.msbuild.expressions.functions.values import NotModelled

ROOT = Path(__file__).parent.parent


def parts(node):
    """Each operation of a parsed pattern, with its arguments."""
    if isinstance(node, _parser.SubPattern):
        for operation, arguments in node:
            yield str(operation), arguments
            yield from parts(arguments)
    elif isinstance(node, list | tuple):
        for each in node:
            yield from parts(each)


def is_portable(pattern):
    if re.search(r"(?<![|\\])\)(?:[*+?]|\{[\d,]*\})\+", pattern):
        return False
    try:
        parsed = _parser.parse(pattern)
    except re.error:  # a piece of a pattern, or other text
        return True
    repeated = [arguments[2] for name, arguments in parts(parsed) if name == "POSSESSIVE_REPEAT"]
    return not any(name == "SUBPATTERN" and arguments[0] for name, arguments in parts(repeated))


def strings(source):
    """Each string literal, with the module's own string constants filled in."""
    tree, constants = ast.parse(source), {}

    def text(node):
        match node:
            case ast.Constant(value=str(value)):
                return value
            case ast.JoinedStr(values=values):
                return "".join(map(text, values))
            case ast.FormattedValue(value=ast.Name(id=name)):
                return constants.get(name, "x")
        return "x"

    for statement in tree.body:
        if isinstance(statement, ast.Assign) and isinstance(statement.targets[0], ast.Name):
            constants[statement.targets[0].id] = text(statement.value)
    return [text(node) for node in ast.walk(tree) if isinstance(node, ast.Constant | ast.JoinedStr)]


def unportable(source):
    return [each for each in strings(source) if re.search(r"[*+?}]\+", each) and not is_portable(each)]


def test_every_possessive_repeat_of_a_group_ends_in_an_empty_alternative_and_captures_nothing():
    files = [path for folder in ("analysis", "server") for path in (ROOT / folder).rglob("*.py")]
    assert files
    assert [(path.name, each) for path in files for each in unportable(path.read_bytes())] == []


@pytest.mark.parametrize(
    ("source", "is_refused"),
    [
        ('"(?:<(?!a))*+"', True),
        ('"(?:ab){2,}+"', True),
        ('"(?:(a)b|)*+"', True),
        ('PAIR = "(?:ab)"\nPAIRS = f"{PAIR}++"', True),
        ('"((?:ab|)*+)[ab]++"', False),
    ],
)
def test_the_search_for_such_patterns(source, is_refused):
    assert bool(unportable(source)) == is_refused


@pytest.mark.parametrize("source", ["(?:<(?!a))*+", "a++", "(ab)?+", "(ab){2}+", "(ab)*(?#comment)+", "a*?+"])
def test_a_users_pattern_never_becomes_possessive(source):
    with pytest.raises(NotModelled):
        translate(source)


def test_a_users_atomic_group_gives_nothing_back():
    assert [found[0] for found in translate("(?>(?:<(?!a))*)<?a").matches("<<a")] == ["<<a"]
    assert list(translate("(?>a*)a").matches("aaa")) == []
