"""What Ant's launcher takes from the environment, and the properties among its arguments."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from targetlens.dialects.ant.loading import properties_file
from targetlens.host import Host
from targetlens.model.dialect import Sources
from targetlens.settings import Reading
from targetlens.simulation.given import given_in


def words_of(host: Host, variable: str) -> list[str]:
    """As the launch script splits `ANT_ARGS` or `ANT_OPTS`."""
    text = host.variable(variable) or ""
    if host.system == "windows" or not text:
        return [word.replace('"', "") for word in re.findall(r'(?:"[^"]*"|[^\s"])+', text)]
    import shlex

    try:
        return shlex.split(text)
    except ValueError:
        # The script fails on the open quote, and says so.
        return []


def command_line_properties(host: Sources, reading: Reading, folder: str) -> dict[str, str]:
    """In the order of the command line of a run that starts in `folder`, where the last -D wins."""
    arguments = reading.arguments.get("ant", ())
    return {
        **_from_files(host, [*words_of(host, "ANT_ARGS"), *arguments], folder),
        **{name: given_in("ANT_ARGS", value, True) for name, value in _definitions(words_of(host, "ANT_ARGS"))},
        **{name: given_in("the setting ant.arguments", value) for name, value in _definitions(arguments)},
        **reading.properties,
    }


def _from_files(sources: Sources, words: Sequence[str], folder: str) -> dict[str, str]:
    """Those of each `-propertyfile`. The first file wins, and Ant goes on without one that it cannot read."""
    found: dict[str, str] = {}
    for path in (sources.absolute(name, folder) for switch, name in pairwise(words) if switch == "-propertyfile"):
        try:
            lines, _ = properties_file.as_java_reads(sources.document(path, properties_file.POLICY), sources)
        except OSError:
            continue
        found = {each.key: given_in(sources.name_of(path), each.value) for each in lines} | found
    return found


def java_properties(host: Host) -> dict[str, str]:
    pairs = (word[2:].partition("=") for word in words_of(host, "ANT_OPTS") if word.startswith("-D"))
    return {name: given_in("ANT_OPTS", value, True) for name, _, value in pairs if name}


def changes_class_path(words: Sequence[str]) -> bool:
    return not {"-lib", "-cp", "-classpath", "-nouserlib", "--nouserlib", "-noclasspath", "-main"}.isdisjoint(words)


def is_usual_ant(reading: Reading) -> bool:
    """Whether a run would start the Ant that is installed, with its own libraries alone."""
    return not reading.options.get("ant.path") and not changes_class_path(reading.arguments.get("ant", ()))


def _definitions(words: Sequence[str]) -> Iterator[tuple[str, str]]:
    """`-Dname=value`, or `-Dname value`."""
    rest = iter(words)
    for word in rest:
        if word.startswith("-D"):
            name, equals, value = word[2:].partition("=")
            if name and (found := value if equals else next(rest, None)) is not None:
                yield name, found
