"""Where the names of targets and the paths of other build files are written."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens import limits
from targetlens.dialects.ant.expressions.values import Private, Text, Unsure
from targetlens.dialects.ant.loading.catalog import CALLS, Site
from targetlens.dialects.ant.loading.macros import PARAMETER
from targetlens.dialects.ant.loading.table import AntTarget
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.build import Build, BuildError
from targetlens.dialects.ant.simulation.loaded import LoadedProject
from targetlens.model import Link, Reference, Role, Severity
from targetlens.model.unknown import Unknown
from targetlens.syntax import Document, Element, Span

_IF_POINT_IS_MISSING = {"warn": Severity.WARNING, "ignore": None}


class References:
    def __init__(self, project: LoadedProject) -> None:
        self._project = project
        self._catalog = project.catalog
        self._sites: dict[Element, list[Site]] = {}
        self._held: dict[Element, dict[AntTarget, list[Reference]]] = {}
        self._links: dict[Document, list[Link]] = {}
        self._files: dict[object, list[Text]] = {}
        # A property that loading left unset may have any value by the time that a target runs.
        self._build: Build = project.build.fork()
        self._build.properties.doubt("", "a property that is set, if at all, while the build runs")
        self._top_sites = list(self._catalog.sites((task for each in project.outlines for task in each.tasks), False))
        definers = self._catalog.definers if self._catalog.calling else ()
        bodies = (child for task in definers for child in task.children)
        self._macro_sites = list(self._catalog.sites(bodies, False))
        self._unheld = self._default()
        self._unheld += (each for site in self._top_sites for each in self._of_site(site, None))
        for site in self._macro_sites:
            # The targets that use the macro have these too, and say how severe a missing one is.
            written = (each for each in self._of_site(site, None) if each.is_literal)
            self._unheld += (each._replace(if_missing=each.if_missing and Severity.HINT) for each in written)

    def forget(self, element: Element) -> None:
        self._sites.pop(element, None)
        self._held.pop(element, None)
        self._links.pop(element.document, None)

    def of_project(self) -> list[Reference]:
        return [*self._unheld, *self._bindings()] if self._project.record.bindings else self._unheld

    def _default(self) -> list[Reference]:
        root, name = self._project.entry.root, self._project.build.default
        return [Reference(name, root.value_span("default"), Role.STARTS)] if root and name else []

    def _bindings(self) -> Iterator[Reference]:
        project = self._project
        for task, point, extenders in project.record.bindings:
            severity = _IF_POINT_IS_MISSING.get(task.attributes.get("onmissingextensionpoint", ""), Severity.ERROR)
            listed: list[tuple[Text, Span]] = [(extenders, task.span("targets"))]
            if (value := task.value("targets")) and value.text == extenders:
                listed = list(value.split(","))
            elif isinstance(extenders, str):
                listed = [(type(extenders)(name.strip()), task.span("targets")) for name in extenders.split(",")]
            is_needed = isinstance(point, str) and point in project.targets
            for name, span in listed:
                if name != "":
                    is_literal = bool(value and value.text == extenders)
                    needed = Severity.ERROR if is_needed else None
                    yield Reference(_public(name), span, Role.STARTS, None, "", is_literal, needed)
                    holder = project.find(name) if isinstance(name, str) else None
                    is_literal = point == task.written("extensionpoint")
                    yield Reference(
                        _public(point), task.span("extensionpoint"), Role.EXTENDS, holder, "", is_literal, severity
                    )

    def of_target(self, target: AntTarget) -> list[Reference]:
        held = self._held.setdefault(target.element, {})
        if target not in held:
            calls = (each for site in self._sites_in(target.element) for each in self._of_site(site, target))
            held[target] = [*self._listed(target), *dict.fromkeys(calls)]
        return held[target]

    def _listed(self, target: AntTarget) -> Iterator[Reference]:
        definition, prefix = target.definition, target.list_prefix
        for name, span in definition.dependency_spans:
            yield Reference(prefix + name, span, Role.DEPENDS, target, prefix)
        if definition.extends and not target.is_alias and (value := target.element.value("extensionOf")):
            severity = _IF_POINT_IS_MISSING.get(
                definition.attributes.get("onMissingExtensionPoint", ""), Severity.ERROR
            )
            for name, span in value.split(","):
                own = prefix if prefix + name in self._project.targets else ""
                if name:
                    yield Reference(own + name, span, Role.EXTENDS, target, own, True, severity)

    def _sites_in(self, element: Element) -> list[Site]:
        if element not in self._sites:
            definition = self._project.definitions[element]
            is_certain = not (definition.attributes.get("if") or definition.attributes.get("unless"))
            tasks = definition.tasks if self._catalog.may_call(definition) else None
            self._sites[element] = list(self._catalog.sites(tasks, is_certain)) if tasks else []
        return self._sites[element]

    def _of_site(self, site: Site, holder: AntTarget | None) -> Iterator[Reference]:
        task = site.task
        if not site.kind:
            yield Reference(Unknown(f"the calls inside {task.label}"), task.span(), Role.CALLS, holder, "", False)
            return
        for owner, attribute in naming_attributes(task):
            text, value = owner.attributes[attribute], owner.value(attribute)
            if value is None or not text:
                continue
            name = self._expand(owner, attribute)
            is_literal = name == value.text and "$" not in text
            base = Reference(_public(name), value.whole, Role.CALLS, holder, "", is_literal, None)
            if "$" in text and isinstance(base.name, str):
                # A param or the command line can give the property another value.
                yield base._replace(name=Unknown("a property that a call or the command line may set"))
            for file in self.files_of(site):
                if isinstance(file, Unsure) or isinstance(name, Unsure):
                    path = None if isinstance(file, Unsure) else file
                    yield base._replace(name=file if isinstance(file, Unsure) else name, is_literal=False, project=path)
                    continue
                is_own = self._project.sources.key(file) == self._project.sources.key(self._project.entry.path)
                is_plain = "$" not in text and not owner.is_guarded and _has_plain_paths(site)
                severity = Severity.ERROR if site.is_certain and is_plain else Severity.WARNING
                is_tolerated = task.attributes.get("failonerror", "true").lower() in ("false", "no", "off")
                is_checked = is_own and site.kind in CALLS and holder is not None and holder.name == holder.owner
                yield base._replace(
                    if_missing=None if is_tolerated or ("$" in text and not site.is_certain) else severity,
                    project=None if is_own else file,
                    forbids_return=is_checked,
                )

    def _expand(self, task: Task, attribute: str) -> Text:
        if PARAMETER.search(task.attributes[attribute].replace("@@", "")):
            return Unsure("an argument of a macro or a loop")
        self._build.run.work = 0
        try:
            return self._build.text(task, attribute)
        except (BuildError, limits.LimitError):
            return Unsure("an expression that Ant refuses")

    def files_of(self, site: Site) -> list[Text]:
        """The build files that a call goes to."""
        task = site.task
        if site.kind not in ("ant", "subant", "antfetch"):
            return [self._project.entry.path]
        parts = (each for each in task.walk() if each.tag not in ("property", "target"))
        key = tuple((each.tag, *(item for item in each.attributes.items() if item[0] != "target")) for each in parts)
        if key not in self._files:
            from targetlens.dialects.ant.simulation.calls import callees

            plain = task.copy(task.attributes, "", task.children)
            plain.name = "subant" if site.kind == "subant" else "ant"
            self._build.run.work = 0
            try:
                files = [each.file for each in callees(self._build, plain)]
            except (BuildError, limits.LimitError):
                files = [Unsure(f"the files of {task.label}")]
            unknown = Unsure("an argument of a macro or a loop")
            self._files[key] = [unknown if isinstance(each, str) and "@{" in each else each for each in files]
        return self._files[key]

    def open_calls(self) -> Iterator[Span]:
        """Those whose files only a build can tell."""
        in_targets = (site for element in self._project.definitions for site in self._sites_in(element))
        for site in (*self._top_sites, *self._macro_sites, *in_targets):
            if any(isinstance(each, Unsure) for each in self.files_of(site)):
                yield site.task.span()

    def links(self, document: Document) -> list[Link]:
        if document not in self._links:
            project = self._project
            found = [link for record in project.records for link in record.links]
            elements = (element for element in project.definitions if element.document is document)
            for site in (*self._top_sites, *self._macro_sites, *(s for each in elements for s in self._sites_in(each))):
                keys = ("antfile", "genericantfile", "dir", "buildpath")
                spans = [site.task.span(key) for key in keys if site.task.attributes.get(key)]
                sets = (each for tag in ("fileset", "dirset", "filelist") for each in site.task.nested(tag))
                for span in (*spans, *(each.span("dir") for each in sets if each.attributes.get("dir"))):
                    files = [each for each in self.files_of(site) if isinstance(each, str)]
                    found.append(Link(span, list(filter(project.sources.is_file, files))))
            merged: dict[Span, dict[str, None]] = {}
            for link in found:
                if link.span.document is document and link.paths:
                    merged.setdefault(link.span, {}).update(dict.fromkeys(link.paths))
            self._links[document] = [Link(span, list(paths)) for span, paths in merged.items()]
        return self._links[document]


def naming_attributes(call: Task) -> list[tuple[Task, str]]:
    """The attributes of a call and of its children that name a target."""
    candidates = [(call, "target"), *((child, "name") for child in call.nested("target"))]
    return [(task, attribute) for task, attribute in candidates if attribute in task.attributes]


def _has_plain_paths(site: Site) -> bool:
    """Whether no property that the user may pass decides which file is called."""
    if site.kind == "antcall":
        return True
    texts = (text for task in site.task.walk() if task.tag != "property" for text in task.attributes.values())
    return not any("$" in text.replace("${basedir}", "").replace("${ant.file}", "") for text in texts)


def _public(name: Text) -> str | Unknown:
    return Unknown("the environment") if isinstance(name, Private) else name
