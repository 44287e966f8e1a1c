"""The files that an include brings in under some other configuration."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens import limits
from targetlens.dialects.nant.editor.survey import Foresight, include_folder, include_path
from targetlens.dialects.nant.expressions import parser
from targetlens.dialects.nant.loading.outline import outline
from targetlens.dialects.nant.simulation.build import Build
from targetlens.simulation.computed_paths import Variable, possible_files
from targetlens.syntax import Element


def unread_includes(build: Build) -> Iterator[tuple[Element, str]]:
    """Each include with a file that the build has not loaded. Files that it loads meanwhile are searched too."""
    searched: set[str] = set()
    while pending := [(key, each) for key, each in build.documents.items() if key not in searched]:
        for key, document in pending:
            searched.add(key)
            tops = (top for top in document.elements if "buildfile" in top.block.text)
            for site in (site for top in tops for site in outline(top, build.entry).sites if site.key == "include"):
                for path in _files_of(build, site.element):
                    if build.sources.key(path) not in build.documents and _is_build_file(build, path):
                        yield site.element, path


def _files_of(build: Build, include: Element) -> list[str]:
    written = include.get("buildfile") or ""
    present = include_path(build, include, Foresight(build).text(written))
    others = possible_files(build.sources, include_folder(build, include), path_parts(build, written))
    return list(dict.fromkeys([present, *others] if present else others))


def path_parts(build: Build, written: str) -> Iterator[str | Variable]:
    for part in parser.parse(written):
        if isinstance(part, str):
            yield part
        else:
            value = Foresight(build).text(written[part.start : part.end])
            yield Variable(value if isinstance(value, str) else None)


def _is_build_file(build: Build, path: str) -> bool:
    try:
        return build.sources.document(path, build.entry.policy).root is not None
    except (OSError, limits.LimitError):
        return False
