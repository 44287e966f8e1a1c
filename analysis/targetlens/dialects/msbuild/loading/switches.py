"""MSBuild's switches, as it reads them from its command line and from response files."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from targetlens.host import Host, is_remote
from targetlens.limits import LimitError
from targetlens.settings import Reading
from targetlens.simulation.given import given_in, marked_like

_PROPERTY_SWITCH = re.compile(r"(?is)(?:--?|/)(?:p|property):(.*)")
_NO_AUTO_RESPONSE = re.compile(r"(?i)(?:--?|/)noauto(?:response|rsp)")


class _Word(NamedTuple):
    text: str
    place: str
    is_private: bool = False


def global_properties(host: Host, folder: str, reading: Reading) -> dict[str, str]:
    """Those of a run that starts in the folder, escaped: the response files', the given ones, then the arguments'."""
    arguments = reading.arguments.get("msbuild", ())
    automatic = [] if any(map(_NO_AUTO_RESPONSE.fullmatch, arguments)) else _automatic_files(host, folder)
    pairs = [
        *_properties(host, folder, [_Word(f"@{path}", "") for path in automatic]),
        # A value is taken as it was given, which is also how a run passes it on.
        *((name, marked_like(value, value.replace("%", "%25"))) for name, value in reading.properties.items()),
        *_properties(host, folder, [_Word(each, "the setting msbuild.arguments") for each in arguments]),
    ]
    return dict({name.lower(): (name, value) for name, value in pairs}.values())


def _automatic_files(host: Host, folder: str) -> list[str]:
    above = (host.paths.join(each, "Directory.Build.rsp") for each in host.ancestors(folder))
    beside = host.paths.join(folder, "MSBuild.rsp")
    return [each for each in (next(filter(host.is_file, above), None), beside) if each and host.is_file(each)]


def _properties(host: Host, folder: str, words: list[_Word]) -> Iterator[tuple[str, str]]:
    pending, seen = words[::-1], set()
    while pending:
        text, place, is_private = pending.pop()
        if text.startswith('"') and text.endswith('"'):
            text = text[1:-1]
        if text.startswith("@"):
            name = text[1:].replace('"', "")
            path = host.absolute(name.replace("\\", host.paths.sep), folder)
            if host.key(path) not in seen and not is_remote(name):
                seen.add(host.key(path))
                pending += reversed(list(_words_in(host, path)))
        elif switch := _PROPERTY_SWITCH.fullmatch(text):
            for name, equals, value in (each.partition("=") for each in split_list(switch[1])):
                if equals and name.strip():
                    yield name.strip(), given_in(place, value, is_private)


def _words_in(host: Host, path: str) -> Iterable[_Word]:
    try:
        data = host.read(path)
    except (OSError, LimitError):
        return
    text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    folder = host.folder_of(path).rstrip(host.paths.sep) + host.paths.sep
    for line in map(str.strip, text.splitlines()):
        if not line.startswith("#"):
            line = re.sub("(?i)%MSBuildThisFileDirectory%", lambda _: folder, line)
            for word in _split(line, " \t"):
                expanded = _with_variables(host, word)
                yield from (_Word(each, host.name_of(path), expanded != word) for each in _split(expanded, " \t"))


def _with_variables(host: Host, text: str) -> str:
    """`%NAME%` stays as it is unless the environment has that variable."""
    done = ""
    while found := re.search("%([^%]+)%", text):
        value = host.variable(found[1])
        end = found.end() - (value is None)
        done += text[:end] if value is None else text[: found.start()] + value
        text = text[end:]
    return done + text


def split_list(text: str) -> list[str]:
    """The entries of a switch's value: `;` and `,` separate them, except in double quotes."""
    return [_unquoted(each) for each in _split(text, ";,")]


def _split(text: str, separators: str) -> list[str]:
    """The parts keep their quotes. A quote after an odd number of backslashes is text."""
    parts, is_quoted = [""], False
    for piece in re.findall(r'(?s)\\[\\"]|.', text):
        is_quoted ^= piece == '"'
        if piece in separators and not is_quoted:
            parts.append("")
        else:
            parts[-1] += piece
    return [each for each in parts if each]


def _unquoted(text: str) -> str:
    """Before a quote, two backslashes stand for one. Within quotes, so do two quotes."""
    pieces: list[str] = []
    is_quoted = has_just_closed = False
    for found in re.finditer(r'(\\*)"|\\+|[^\\"]+', text):
        slashes = found[1]
        is_mark = slashes is not None and len(slashes) % 2 == 0
        pieces.append(found[0] if slashes is None else slashes[: len(slashes) // 2] + '"' * (not is_mark))
        if is_mark and has_just_closed and not slashes:
            pieces.append('"')
        has_just_closed = is_mark and is_quoted
        is_quoted ^= is_mark
    return "".join(pieces)
