"""Where targets and files are named."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.nant.editor import buildfiles
from targetlens.dialects.nant.editor.loaded import LoadedBuild
from targetlens.dialects.nant.editor.survey import include_path
from targetlens.dialects.nant.expressions import paths
from targetlens.dialects.nant.expressions.values import read_boolean
from targetlens.dialects.nant.loading import grammar
from targetlens.dialects.nant.loading.outline import Site, is_unconditional
from targetlens.dialects.nant.simulation.build import ParsedTarget
from targetlens.model import Link, Reference, Role, Severity, Target
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element

# The attributes that name a file to read, beside an include's.
_LINKED = {"nant": "buildfile", "loadfile": "file", "xmlpeek": "file", "xmlpoke": "file", "style": "style"}


def of_target(loaded: LoadedBuild, definition: ParsedTarget) -> list[Reference]:
    target = definition.target
    value = target.element.value("depends") if definition.dependencies else None
    found = []
    for name, written, start in definition.dependencies if value else ():
        assert value is not None
        span = value.span(start, start + len(written))
        severity = Severity.ERROR if name == written else Severity.WARNING
        found.append(Reference(name, span, Role.DEPENDS, target, is_literal=name == written, if_missing=severity))
    return [*found, *within(loaded, target.element, target)]


def of_project(loaded: LoadedBuild) -> list[Reference]:
    build = loaded.build
    root = build.entry.root
    found = [Reference(build.default, root.value_span("default"), Role.STARTS)] if root and build.default else []
    for document in build.documents.values():
        for top in document.elements:
            if not grammar.is_target(top):
                found += within(loaded, top, None)
    return found


def within(loaded: LoadedBuild, top: Element, holder: Target | None) -> Iterator[Reference]:
    outline = loaded.outline(top)
    asked = [each for each in outline.namings if each.function.startswith("target::")]
    guarded = {each.name for each in asked if each.function == "target::exists"}
    for site in outline.sites:
        element = site.element
        if site.key == "call" and (written := element.get("target")):
            reference = _reference(loaded, element, "target", 0, len(written), Role.CALLS, holder)
            severity = None if reference.name in guarded else _gravity(site, reference)
            is_checked = grammar.is_directly_in_target(element) and holder is not None and holder.name != grammar.WILD
            yield reference._replace(if_missing=severity, forbids_return=is_checked)
        elif site.key == "nant":
            yield from _of_nant(loaded, site, holder)
        elif site.key == "property" and element.get("name") in grammar.HANDLERS and (written := element.get("value")):
            reference = _reference(loaded, element, "value", 0, len(written), Role.STARTS, holder)
            # NAnt swallows what goes wrong with a handler.
            is_own = element.parent is not None and element.parent.name != "properties"
            if is_own and reference.name != "":
                yield reference._replace(if_missing=Severity.WARNING)
    for naming in asked:
        span = grammar.span_in(naming.element, naming.attribute, naming.start, naming.end)
        yield Reference(naming.name, span, Role.MENTIONS, holder, if_missing=None)


def _reference(
    loaded: LoadedBuild, element: Element, attribute: str, start: int, end: int, role: Role, holder: Target | None
) -> Reference:
    written = element.attributes[attribute][start:end]
    name = loaded.foresee(written)
    return Reference(name, grammar.span_in(element, attribute, start, end), role, holder, is_literal=name == written)


def _gravity(site: Site, reference: Reference) -> Severity:
    element = site.element
    is_fatal = read_boolean(element.get("failonerror") or "true")
    is_certain = site.is_reached and is_unconditional(element) and is_fatal and reference.is_literal
    return Severity.ERROR if is_certain else Severity.WARNING


def _of_nant(loaded: LoadedBuild, site: Site, holder: Target | None) -> Iterator[Reference]:
    element = site.element
    named = loaded.called_file(element)
    for project in [named] if named else buildfiles.files_of(loaded, element):
        yield from _of_nant_file(loaded, site, holder, project)


def _of_nant_file(loaded: LoadedBuild, site: Site, holder: Target | None, project: str) -> Iterator[Reference]:
    element = site.element
    is_plain = "$" not in (element.get("buildfile") or "$")
    if loaded.build.sources.key(project) == loaded.build.sources.key(loaded.build.entry.path):
        project = loaded.build.entry.path
    for start, end in grammar.entries(element.get("target") or "", " "):
        reference = _reference(loaded, element, "target", start, end, Role.CALLS, holder)
        severity = _gravity(site, reference) if is_plain else Severity.WARNING
        for name in [reference.name] if isinstance(reference.name, Unknown) else reference.name.split():
            yield reference._replace(name=name, project=project, if_missing=severity)


def links(loaded: LoadedBuild, top: Element) -> Iterator[Link]:
    build = loaded.build
    for site in loaded.outline(top).sites:
        element = site.element
        attribute = "buildfile" if site.key == "include" else _LINKED.get(site.key, "")
        if site.key == "nant" and (files := buildfiles.files_of(loaded, element)):
            yield Link(next(each for each in element.children if each.local_name == "buildfiles").name_span, files)
        if not (written := element.get(attribute)):
            continue
        if site.key == "include":
            path = loaded.log.included.get(element) or include_path(build, element, loaded.foresee(written))
        else:
            text = loaded.foresee(written)
            path = paths.existing_file(build.sources, text, build.base_folder) if isinstance(text, str) else None
        if path:
            yield Link(element.value_span(attribute), [path])
