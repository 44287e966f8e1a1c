"""Values that Ant takes without a word, though not as they were meant."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.ant.expressions.values import FALSE_WORDS, TRUE_WORDS
from targetlens.dialects.ant.loading import shapes
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.names import NAMING
from targetlens.dialects.ant.rules.walk import slots_around, visits
from targetlens.model import Code, Diagnostic, Kind, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.shapes import at_most, unlisted_value
from targetlens.rules.suggestions import change_to, maybe_change_to
from targetlens.spelling import is_within, nearest
from targetlens.syntax import Element, Span
from targetlens.vocabulary import Shape

_FAMILIES = (
    "windows",
    "unix",
    "mac",
    "dos",
    "netware",
    "os/2",
    "os/400",
    "openvms",
    "tandem",
    "win9x",
    "winnt",
    "z/os",
)
_JARS_BY_WILDCARD = re.compile(r"\*\.jar(?:[:;]|$)").search
_PATTERNS_BY_SEMICOLON = re.compile(r"\.\w+;\s*[\w*]").search
_PATTERNS_BY_COMMA = re.compile(r"(?:\.\w+|\*),\s*[\w*/]*\*|\*\.\w+,\s*\w+\.").search
_IS_EXPRESSION = re.compile(r"![\w.-]+|[\w.-]+(?:\s*(?:,|&&|\|\||[=!]=| and | or )\s*[\w.'-]+)+").fullmatch
_BOOLEANS = frozenset({*TRUE_WORDS, *FALSE_WORDS, ""})
_MEANT_AS_FALSE = ("0", "n", "f", "none", "never", "disable", "disabled")
_MEANT_AS_TRUE = ("1", "y", "t", "always", "enable", "enabled")
# These only make a text of the path, for a program that may well expand it.
_PASS_PATHS_ON = ("arg", "jvmarg", "compilerarg", "env", "sysproperty", "property", "param", "basename", "dirname")
# These make a pattern of the last part of `file`, as file sets do.
_MATCH_THEIR_FILE = ("attrib", "chgrp", "chmod", "chown", "fixcrlf")


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    for key in ("if", "unless") if element in context.project.definitions else ():
        if _IS_EXPRESSION(element.get(key) or ""):
            message = f"'{key}' takes the name of one property, so this is never set. Combine tests in a <condition>."
            yield Diagnostic.of(Code.INVALID_VALUE, element.value_span(key), message)
    for visit in visits(context, element):
        for part, shape, _ in shapes.parts(visit.task, slots_around(visit)) if visit.is_built_in else ():
            for key, text in part.attributes.items():
                kind = field.type if (field := shape.attributes.get(key)) else ""
                if kind == "boolean" and text.lower() not in _BOOLEANS and not {"$", "@", "{"} & set(text):
                    yield _as_property(context, part, key) or not_a_boolean(part.span(key), text)
                elif problem := _of_words(part, key, text):
                    yield problem
                elif (kind == "file" and "*" in text and not takes_wildcard(part.tag, shape, key, text)) or (
                    kind == "path" and part.tag not in _PASS_PATHS_ON and _JARS_BY_WILDCARD(text)
                ):
                    yield wildcard(key, part.span(key))


def wildcard(key: str, span: Span) -> Diagnostic:
    message = (
        f"'{key}' takes one path, so Ant looks for a name with a '*' in it. Use a <fileset> with an 'includes' pattern."
    )
    return Diagnostic.of(Code.UNEXPANDED_WILDCARD, span, message)


def _as_property(context: Context[AntProject], part: Task, key: str) -> Diagnostic | None:
    name, span = part.attributes[key], part.span(key)
    if not NAMING.names(context).is_set((Kind.PROPERTY, name)):
        return None
    message = f"Ant reads the word '{name}' as false, whatever the property of that name holds. Write ${{{name}}}."
    fix = maybe_change_to(f"${{{name}}}", span)
    return Diagnostic.of(Code.INVALID_VALUE, span, message, (), [fix])


def is_meant_as_boolean(text: str) -> bool:
    """Whether Ant takes it for false, though it looks like true."""
    word = text.strip().lower()
    return text.lower() not in _BOOLEANS and (word in (*TRUE_WORDS, *_MEANT_AS_TRUE) or is_within(word, "true", 1))


def _of_words(part: Task, key: str, text: str) -> Diagnostic | None:
    if key == "osfamily" and text.lower() not in _FAMILIES and "{" not in text:
        return at_most(Severity.WARNING, unlisted_value(key, part.span(key), text, _FAMILIES))
    if key in ("includes", "excludes") and _PATTERNS_BY_SEMICOLON(text):
        message = f"Ant splits '{key}' at commas and spaces, so this is one pattern with a ';' in it. Use commas."
    elif key == "name" and part.tag in ("include", "exclude") and _PATTERNS_BY_COMMA(text):
        message = f"{part.label} takes one pattern, so the comma is part of it. Write one {part.label} for each."
    elif key == "arg1" and part.tag == "equals" and _is_never_equal(part):
        name = text if "." in text else part.attributes["arg2"]
        message = f"Both sides are plain text, so this never holds. For a property's value, write ${{{name}}}."
    else:
        return None
    return Diagnostic.of(Code.INVALID_VALUE, part.span(key), message)


def _is_never_equal(test: Task) -> bool:
    """Numbers and single letters are a way to write "false", and a template has tokens that are filled in later."""
    sides = [test.attributes.get(key, "{").strip().lower() for key in ("arg1", "arg2")]
    is_plain = all(re.fullmatch(r"[\w.-]*", each) for each in sides)
    return is_plain and sides[0] != sides[1] and any("." in each and each[0].isalpha() for each in sides)


def not_a_boolean(span: Span, text: str) -> Diagnostic:
    word = text.strip().lower()
    word = word if word in _BOOLEANS else nearest(word, ("true", "false")) or word
    is_false, is_true = word in (*FALSE_WORDS, *_MEANT_AS_FALSE), word in (*TRUE_WORDS, *_MEANT_AS_TRUE)
    message = f"Ant reads '{text[:40]}' as false, like anything but 'true', 'yes' and 'on'. Write true or false."
    fixes = [change_to(str(is_true).lower(), span)] if (is_false or is_true) and "{" not in span.text else []
    # A word that only happens to work is still worth fixing if it is a typo.
    is_harmless = text.strip().lower() in (*FALSE_WORDS, *_MEANT_AS_FALSE)
    return Diagnostic(span, Severity.HINT if is_harmless else Severity.WARNING, Code.INVALID_VALUE, message, (), fixes)


def takes_wildcard(tag: str, shape: Shape, key: str, text: str) -> bool:
    if key == "file" and (tag in _MATCH_THEIR_FILE or "erroronmissingdir" in shape.attributes):
        return "*" not in text.replace("\\", "/").rpartition("/")[0]
    # Java itself expands `lib/*` in a class path.
    return tag in _PASS_PATHS_ON or (key == "location" and f"/{text}".endswith(("/*", "\\*")))


CHECK = ElementCheck(_find)
