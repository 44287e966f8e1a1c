"""Values that Ant takes without a word, though not as they were meant."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.expressions.values import FALSE_WORDS, TRUE_WORDS
from targetlens.dialects.ant.loading import shapes
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.walk import slots_around, visits
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.suggestions import change_to
from targetlens.spelling import nearest
from targetlens.syntax import Element
from targetlens.vocabulary import Shape

_BOOLEANS = frozenset({*TRUE_WORDS, *FALSE_WORDS, ""})
_MEANT_AS_FALSE = ("0", "n", "f", "none", "never", "disable", "disabled")
_MEANT_AS_TRUE = ("1", "y", "t", "always", "enable", "enabled")
# These only make a text of the path, for a program that may well expand it.
_PASS_PATHS_ON = ("arg", "jvmarg", "compilerarg", "env", "sysproperty", "property", "param", "basename", "dirname")
# These make a pattern of the last part of `file`, as file sets do.
_MATCH_THEIR_FILE = ("attrib", "chgrp", "chmod", "chown", "fixcrlf")


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    for visit in visits(context, element):
        for part, shape, _ in shapes.parts(visit.task, slots_around(visit)) if visit.is_built_in else ():
            for key, text in part.attributes.items():
                kind = field.type if (field := shape.attributes.get(key)) else ""
                if kind == "boolean" and text.lower() not in _BOOLEANS and not {"$", "@", "{"} & set(text):
                    yield _not_a_boolean(part, key, text)
                elif kind == "file" and "*" in text and not _takes_wildcard(part, shape, key, text):
                    message = (
                        f"'{key}' takes one path, so Ant looks for a name with a '*' in it. "
                        "Use a <fileset> with an 'includes' pattern."
                    )
                    yield Diagnostic.of(Code.UNEXPANDED_WILDCARD, part.span(key), message)


def _not_a_boolean(part: Task, key: str, text: str) -> Diagnostic:
    word, span = text.strip().lower(), part.span(key)
    word = word if word in _BOOLEANS else nearest(word, ("true", "false")) or word
    is_false, is_true = word in (*FALSE_WORDS, *_MEANT_AS_FALSE), word in (*TRUE_WORDS, *_MEANT_AS_TRUE)
    message = f"Ant reads '{text[:40]}' as false, like anything but 'true', 'yes' and 'on'. Write true or false."
    fixes = [change_to(str(is_true).lower(), span)] if is_false or is_true else []
    # A word that only happens to work is still worth fixing if it is a typo.
    is_harmless = text.strip().lower() in (*FALSE_WORDS, *_MEANT_AS_FALSE)
    return Diagnostic(span, Severity.HINT if is_harmless else Severity.WARNING, Code.INVALID_VALUE, message, (), fixes)


def _takes_wildcard(part: Task, shape: Shape, key: str, text: str) -> bool:
    if key == "file" and (part.tag in _MATCH_THEIR_FILE or "erroronmissingdir" in shape.attributes):
        return "*" not in text.replace("\\", "/").rpartition("/")[0]
    # Java itself expands `lib/*` in a class path.
    return part.tag in _PASS_PATHS_ON or (key == "location" and f"/{text}".endswith(("/*", "\\*")))


CHECK = ElementCheck(_find)
