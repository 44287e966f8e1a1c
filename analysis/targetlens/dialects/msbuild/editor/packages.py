"""The NuGet packages that a project names: their versions, and the build files that they bring."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from targetlens.dialects.msbuild.editor.index import ProjectIndex
from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.loading.evaluation import plain
from targetlens.dialects.msbuild.loading.sdk import package_store
from targetlens.limits import LimitError
from targetlens.model.packages import NamedPackage, Package, PackageSlot
from targetlens.model.trace import FROM_ENVIRONMENT
from targetlens.model.unknown import Unknown
from targetlens.syntax import Document, Element, Span, Value
from targetlens.syntax.cursor import Cursor

_CENTRAL_FILE = "Directory.Packages.props"
_TYPES = ("packagereference", "packageversion", "globalpackagereference")
_NAME_ATTRIBUTES = ("Include", "Update", "Remove")
_VERSIONS = ("version", "versionoverride")


class _Version(NamedTuple):
    """`places` are where it is written, and then the assignment of the property that it consists of, if it does."""

    value: str | Unknown
    places: Sequence[Span]


def _is_package(element: Element) -> bool:
    return element.name.lower() in _TYPES and element.parent is not None and element.parent.name == "ItemGroup"


def _lines(document: Document) -> Iterator[Element]:
    for top in document.elements:
        yield from filter(_is_package, top.walk()) if top.name in ("ItemGroup", "Choose") else ()


def _names(known: ProjectIndex, line: Element) -> Iterator[tuple[str, Span]]:
    evaluation = known.evaluation
    for entry in (each for attribute in _NAME_ATTRIBUTES for each in entries_of(line, attribute)):
        is_hidden = not entry.name and ("@(" in entry.text or evaluation.reads_environment(entry.text))
        name = None if is_hidden else entry.name or evaluation.expand(entry.text, line.document)
        if name and isinstance(name, str):
            yield name, entry.span


def _written(line: Element, key: str) -> tuple[str, Span] | None:
    """Metadata may be an attribute or a child."""
    children = [(each.text.strip(), each.name_span) for each in line.children if each.name.lower() == key]
    attributes = [(text, line.value_span(name)) for name, text in line.attributes.items() if name.lower() == key]
    return next(reversed([*attributes, *children]), None)


def named_in(document: Document) -> list[NamedPackage]:
    """As they are written, with no version where that is computed. Asked after each edit."""
    found: list[NamedPackage] = []
    for top in document.elements_named("ItemGroup", "Choose"):
        memo = top.block.memo
        if NamedPackage not in memo:
            memo[NamedPackage] = [each for line in filter(_is_package, top.walk()) for each in _named_by(line)]
        found += memo[NamedPackage]
    return found


def _named_by(line: Element) -> list[NamedPackage]:
    version = next((written[0] for key in _VERSIONS if (written := _written(line, key))), "")
    version = "" if re.search(r"[$@%]\(", version) else version
    entries = (*entries_of(line, "Include"), *entries_of(line, "Update"))
    return [NamedPackage(each.name, version, line.document.path) for each in entries if each.name]


def _unread_central_file(known: ProjectIndex) -> Document | None:
    """The SDK imports it, so a machine without one has to look for it."""
    evaluation, host = known.evaluation, known.evaluation.sources
    if evaluation.is_complete:
        return None
    paths = (host.paths.join(each, _CENTRAL_FILE) for each in host.ancestors(host.folder_of(evaluation.entry.path)))
    path = next(filter(host.is_file, paths), None)
    try:
        document = host.document(path, evaluation.entry.policy) if path else None
    except (OSError, LimitError):
        return None
    return None if document in evaluation.files else document


# Hover and go to definition


def package_at(known: ProjectIndex, document: Document, offset: int) -> Package | None:
    line = document.element_at(offset)
    if line is None or not _is_package(line):
        return None
    name, span = next((each for each in _names(known, line) if each[1].touches(offset)), ("", None))
    if span is None:
        return None
    evaluation, item_type = known.evaluation, line.name.lower()
    is_named = any(unescape(each.name).lower() == name.lower() for each in evaluation.items.items(item_type))
    central = _central_version(known, name) if item_type == "packagereference" else None
    is_central = str(evaluation.value("ManagePackageVersionsCentrally")).lower() == "true" or not evaluation.is_complete
    override = _version(known, item_type, name, "versionoverride") if is_central else None
    version = override or _version(known, item_type, name, "version") or (central if is_central else None)
    imported = _imported(known, name)
    shipped = None
    if version and isinstance(version.value, str) and not imported:
        shipped = package_store.build_files(evaluation.sources, evaluation.toolset.packages, name, version.value)
    framework = evaluation.reading.properties.get("TargetFramework", "")
    return Package(
        span,
        name,
        framework,
        is_named,
        version.value if version else None,
        version.places if version else (),
        central.places[0] if central and central.places else None,
        imported,
        shipped,
    )


def _version(known: ProjectIndex, item_type: str, name: str, key: str) -> _Version | None:
    """As it is after loading."""
    evaluation = known.evaluation
    item = next(
        (each for each in evaluation.items.items(item_type) if unescape(each.name).lower() == name.lower()), None
    )
    text = item.value(key, evaluation.disk).strip() if item else ""
    if item is None or not text:
        return None
    setter, last = None, ""
    for line, _, after in evaluation.items.versions(item_type):
        now = next((each.value(key, evaluation.disk) for each in reversed(after) if each.token is item.token), last)
        setter, last = line if now != last else setter, now
    written = _written(setter, key) if setter else None
    source = written[0] if written else f"%({key})"
    places = [written[1]] if written else []
    if whole := re.fullmatch(r"\$\(([\w-]+)\)", source):
        history = evaluation.history(whole[1])
        places += [each.element.name_span for each in history if each.outcome in ("applied", "perhaps")][-1:]
    return _Version(Unknown(FROM_ENVIRONMENT) if evaluation.reads_environment(source) else plain(text), places)


def _central_version(known: ProjectIndex, name: str) -> _Version | None:
    if found := _version(known, "packageversion", name, "version"):
        return found
    document = _unread_central_file(known)
    for line in _lines(document) if document else ():
        if (line.get("Include") or "").lower() == name.lower() and (written := _written(line, "version")):
            is_plain = "(" not in written[0] and not any(each.get("Condition") for each in (line, *line.ancestors()))
            return _Version(written[0] if is_plain else Unknown("the .NET SDK, which was not read"), [written[1]])
    return None


def _imported(known: ProjectIndex, name: str) -> list[str]:
    """What the last restore has put into the build."""
    imports = (each for file in known.evaluation.restored_files for each in known.imports_by_document.get(file, ()))
    inside = re.compile(rf"(?i)[\\/]{re.escape(name)}[\\/][0-9][^\\/]*[\\/]build\w*[\\/]")
    return [*dict.fromkeys(path for each in imports for path in each.paths if inside.search(path))]


# Completion


def slot(known: ProjectIndex, cursor: Cursor, value: Value) -> PackageSlot | None:
    element, attribute = cursor.element, cursor.attribute
    line = element if attribute else element.parent
    if line is None or not _is_package(line):
        return None
    host, store = known.evaluation.sources, known.evaluation.toolset.packages
    if attribute in _NAME_ATTRIBUTES:
        package, stored = None, package_store.stored_names(host, store)
    elif (attribute or element.name).lower() in _VERSIONS:
        package = next((name for name, _ in _names(known, line)), "")
        stored = package_store.stored_versions(host, store, package)
    else:
        return None
    documents = [each for each in known.evaluation.documents if each in known.own_documents]
    documents += filter(None, [_unread_central_file(known)])
    others = (each for document in documents for each in _lines(document) if each is not line)
    ranked = sorted(others, key=lambda each: each.name.lower() != "packageversion")
    named = [each for other in ranked for each in _named_by(other)]
    span = value.entry_at(cursor.offset, ";\r\n")
    return PackageSlot(span, package, named, stored, partial(package_store.spelled_name, store))
