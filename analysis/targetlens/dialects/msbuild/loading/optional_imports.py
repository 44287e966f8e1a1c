"""The user's own files that an `Import` brings in under some other configuration."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.expressions.call_syntax import closing_bracket
from targetlens.dialects.msbuild.expressions.errors import ExpressionError
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.globs import pattern_of
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.expressions.item_syntax import split_list
from targetlens.dialects.msbuild.expressions.scope import ExpressionScope
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.host import is_remote
from targetlens.limits import LimitError
from targetlens.simulation.computed_paths import Variable, possible_files
from targetlens.syntax import Element


def possible_imports(element: Element, scope: ExpressionScope) -> list[str]:
    """Whatever its condition says, and whatever values the properties in its path have."""
    if element.get("Sdk"):
        return []
    disk, base, source = scope.disk, scope.file.folder, element.get("Project") or ""
    found: list[str] = []
    try:
        for entry in split_list(expand(source, scope)):
            if HOLE in entry or is_remote(entry):
                continue
            if ("*" in entry or "?" in entry) and (pattern := pattern_of(entry, disk, base)):
                # With a property unset, the search could start at the root of the disk.
                if all(part != Variable("") for part in _parts(source, scope)):
                    found += (disk.full_path(pattern.fixed + each, base) for each in pattern.files())
            else:
                found.append(disk.full_path(unescape(entry), base))
        for entry in split_list(source) if "$(" in source else ():
            found += possible_files(disk.host, base, _parts(entry, scope))
    except (ExpressionError, LimitError):
        pass  # The import is reported if a build ever takes it.
    return [path for path in dict.fromkeys(found) if disk.host.is_file(path)]


def _parts(source: str, scope: ExpressionScope) -> Iterator[str | Variable]:
    position = 0
    while (start := source.find("$(", position)) >= 0 and (end := closing_bracket(source, start + 2)) > start:
        yield unescape(source[position:start])
        position, name = end + 1, source[start + 2 : end].strip().lower()
        value = expand(source[start:position], scope)
        if HOLE in value:
            yield Variable(None)
        else:
            yield unescape(value) if name in RESERVED_PROPERTIES else Variable(unescape(value))
    yield unescape(source[position:])
