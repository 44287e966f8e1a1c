"""Which of the properties that an `MSBuild` task passes on hold something of the environment's."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping

from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.simulation.given import Private

# The metadata of a project item that become properties of its build.
_PASSED_METADATA = ("properties", "additionalproperties", "setconfiguration", "setplatform", "settargetframework")
_NAMED = re.compile(r"\s*([\w-]+)\s*=")


def property_lists(evaluation: Evaluation) -> list[str]:
    """The lists of properties that the user's items may bring, as they are written."""
    own = (document for document, file in evaluation.files.items() if not file.is_library)
    found: list[str] = []
    for element in (each for document in own for top in document.elements for each in top.walk()):
        if element.name.lower() in _PASSED_METADATA:
            found.append(element.text)
        elif element.name.lower() != "msbuild":
            found += (text for name, text in element.attributes.items() if name.lower() in _PASSED_METADATA)
    return found


def private_names(
    written: Iterable[str], conceals: Callable[[str], bool], known: Mapping[str, bool] = {}
) -> dict[str, bool]:
    """`known`, and for each name in some lists of properties whether its value is private."""
    verdicts = dict(known)
    for text in written:
        for entry in re.split(r";(?=\s*[\w-]+\s*=)", text):
            key = named[1].lower() if (named := _NAMED.match(entry)) else ""
            verdicts[key] = verdicts.get(key, False) or conceals(entry)
    return verdicts


def marked(
    pairs: Iterable[tuple[str, str]], verdicts: Mapping[str, bool], hides_unwritten: bool
) -> list[tuple[str, str]]:
    """`verdicts` are the `private_names` of the lists that the pairs may have come from.

    A value with `;` and `=` in it, such as a connection string, makes further pairs whose names are written nowhere.
    With `hides_unwritten` those names are private too.
    """
    # An entry that is all expression may make any pair.
    follows_private = verdicts.get("", False)
    found: list[tuple[str, str]] = []
    for name, value in pairs:
        if name.lower() not in verdicts and hides_unwritten and follows_private:
            name = Private(name)
        follows_private = follows_private or verdicts.get(name.lower(), False)
        found.append((name, Private(value) if isinstance(name, Private) or verdicts.get(name.lower()) else value))
    return found
