"""Loading a project: its entry file, the tasks at the top level, and the files that they import."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from targetlens import limits, repository
from targetlens.dialects.ant.expressions.values import (
    BLANKS,
    ExpansionError,
    Private,
    Text,
    Unsure,
    likely,
    names_in,
    shown,
)
from targetlens.dialects.ant.loading import properties_file
from targetlens.dialects.ant.loading.outline import ON_MISSING, Outline, bad_on_missing, error
from targetlens.dialects.ant.loading.table import Binding, Parsed
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import interpreter, optional_files
from targetlens.dialects.ant.simulation.build import POLICY, Build, BuildError, ExhaustedError, Library, LoadRecord, Run
from targetlens.dialects.ant.simulation.properties import Properties
from targetlens.host import Host, is_remote
from targetlens.model import Code, Diagnostic, Link
from targetlens.model.trace import FileEntered, Trace
from targetlens.rules.suggestions import change_to
from targetlens.simulation import trampoline
from targetlens.simulation.trampoline import Routine, within
from targetlens.spelling import nearest
from targetlens.syntax import Document, Span

INVOKED_TARGETS = "ant.project.invoked-targets"
# What Ant puts for the prefix of an included file, until it has read the project's name.
_OWN_NAME = "USE_PROJECT_NAME_AS_TARGET_PREFIX"
# A condition may end a cycle of includes after a round or two.
_ROUNDS_OF_INCLUDES = 8


def load_entry(
    library: Library, entry: Document, span: Span, trace: Trace, request: Sequence[str] | None = None
) -> Build:
    """Load as the command line would. `span` is where to report what belongs to no element."""
    build = Build(Run(library, trace), entry, Properties(library.system))
    record = build.record = LoadRecord()
    record.documents[entry] = None
    invoked = Unsure("the targets that are asked for") if request is None else ",".join(request)
    build.properties.force(INVOKED_TARGETS, invoked)
    try:
        try:
            _take_command_line(build, span)
            trampoline.run(load(build))
        except limits.LimitError as cause:
            raise ExhaustedError(span, cause) from None
    except ExhaustedError as exhausted:
        record.is_complete = False
        build.report(exhausted.diagnostic)
    return build


def load_optional_files(build: Build) -> None:
    """Add to a loaded build the files that only other configurations read."""
    assert build.record is not None
    try:
        for task, document in optional_files.unread_imports(build):
            with suppress(BuildError):
                trampoline.run(_enter_imported(build, task, document))
    except (ExhaustedError, limits.LimitError):
        build.record.is_complete = False
    for document, prefix in optional_files.properties_files(build):
        build.record.add_properties_file(document, prefix)


def _take_command_line(build: Build, span: Span) -> None:
    given = build.run.library.properties
    values: dict[str, Text] = dict(given)
    try:
        values |= properties_file.resolve(
            given, lambda name: None if name in given else build.lookup(name), build.run.charge_text
        )
    except ExpansionError as problem:
        build.report(error(span, Code.INVALID_EXPRESSION, f"Ant refuses one of the given properties. {problem}"))
    for name, value in values.items():
        build.properties.force(name, value)
    build.properties.force("ant.file.type", "file")


def load(build: Build) -> Routine[None]:
    outline, properties = build.run.outline(build.entry), build.properties
    attributes = outline.attributes
    properties.force("ant.file", build.entry.path)
    if "name" in attributes:
        properties.force("ant.project.name", attributes["name"])
    if default := attributes.get("default"):
        build.default = default
        properties.force("ant.project.default-target", default)
    given = properties.values.get("basedir")
    build.basedir = build.resolve(attributes.get("basedir", "") if given is None else given)
    if "basedir" not in properties.user:
        properties.values["basedir"] = build.basedir
    _check_basedir(build)
    if build.recorder:
        build.recorder.begin()
    yield _enter(build, outline, is_main=True)


def _check_basedir(build: Build) -> None:
    folder, root = build.basedir, build.entry.root
    if root is None or isinstance(folder, Unsure) or build.host.is_folder(folder):
        return
    if build.run.changes.affecting(folder) is None:
        # A caller, or -Dbasedir, can give another.
        message = "The project's base directory does not exist, so Ant cannot start from this file as it is."
        if "${" in (root.get("basedir") or ""):
            message += " Ant expands no property in 'basedir'."
        build.fail_for_now(error(root.value_span("basedir"), Code.INVALID_ATTRIBUTE, message))


def _enter(build: Build, outline: Outline, is_main: bool = False, is_included: bool = False) -> Routine[None]:
    path, name = outline.document.path, outline.attributes.get("name")
    key = build.host.key(path)
    if name is not None:
        build.last_name = name
        build.properties.force(f"ant.file.{name}", path)
        build.properties.force(f"ant.file.type.{name}", "file")
        if is_included and name and build.prefix and build.prefix.endswith(_OWN_NAME):
            build.prefix = build.prefix.replace(_OWN_NAME, name)
    prefix = "" if is_main else build.prefix or build.last_name
    # Parsing a file once is paid for by its size. Copies of it, and long prefixes, are not.
    build.run.charge(1 + (1 + len(outline.definitions)) * (4 * (key in build.begun) + len(prefix) // 200))
    build.events.append(Parsed(outline, prefix and prefix + build.separator, is_included))
    build.begun.add(key)
    if not outline.is_complete and all(problem.code == Code.UNRESOLVED_IMPORT for problem in outline.problems):
        _leave_gap(build, f"an entity of {build.host.name_of(path)}")
    if record := build.record:
        record.documents |= dict.fromkeys(outline.documents)
        record.problems += outline.problems
        record.links += outline.links
        record.is_complete = record.is_complete and outline.is_complete
    build.open_files[key] = build.open_files.get(key, 0) + 1
    # A <local> at the top level lasts until its own file's tasks end.
    routine = interpreter.scoped(build, outline.tasks, goes_on=True)
    if build.recorder and (root := outline.document.root):
        trace = build.run.trace
        routine = within(trace, trace.add(FileEntered(trace.current, build.scope, root.name_span)), routine)
    yield routine
    build.open_files[key] -= 1


def top_level_only(build: Build, task: Task) -> Routine[None] | None:
    if build.holder is not None:
        raise BuildError(task.span(), Code.INVALID_ELEMENT, f"{task.label} is allowed only outside targets.")
    if task.name != "bindtargets":
        return _import(build, task)
    point, extenders = build.require(task, "extensionpoint"), build.text(task, "targets")
    on_missing = likely(build.text(task, "onmissingextensionpoint", "fail")) or "ignore"
    if build.record:
        build.record.bindings.append((task, point, extenders))
    if on_missing not in ON_MISSING:
        raise BuildError.of(bad_on_missing(task.span("onmissingextensionpoint")))
    if isinstance(point, str) and isinstance(extenders, str) and len(build.run.doubts) == build.outer_doubts:
        names = filter(None, (name.strip(BLANKS) for name in extenders.split(",")))
        build.events += [Binding(point, name, on_missing, span=task.span("extensionpoint")) for name in names]
    else:
        build.gap = Unsure(f"what {build.where(task)} binds")
    return None


def _import(build: Build, task: Task) -> Routine[None]:
    if "file" not in task.attributes and not task.children:
        raise BuildError(
            task.span(), Code.INVALID_ATTRIBUTE, f"{task.label} needs the attribute 'file', or a resource."
        )
    files: list[tuple[Text, Span, str]] = []
    for child in task.children:
        from targetlens.dialects.ant.simulation.resources import paths_of

        attribute = next((key for key in ("file", "files", "name", "dir", "url") if key in child.attributes), None)
        written = child.written(attribute) if attribute else child.label
        try:
            paths = paths_of(build, [child])
        except BuildError as failure:
            _miss(build, failure.diagnostic, failure.is_for_now)
            return
        files += [(path, child.span(attribute), written) for path in paths]
        if build.record and not paths:
            build.record.may_gain_targets = True
    if (file := build.get(task, "file")) is not None:
        path = build.resolve(file, build.host.folder_of(task.element.document.path))
        if is_remote(likely(file) or "") and not (
            build.host.system == "windows" and build.host.is_file(likely(path) or "")
        ):
            path = Unsure("a file elsewhere on the network, which is never fetched")
        files.append((path, task.span("file"), task.written("file")))
    if build.record and (task.children or "$" in task.attributes["file"]):
        build.record.has_variable_imports = True
    if not files and build.run.changes.anywhere is None:
        message = f"{task.label} finds no file, which Ant refuses even if it is optional."
        _miss(build, error(task.span(), Code.MISSING_IMPORT, message), is_for_now=True)
    for path, span, written in files:
        if document := _open(build, task, path, span, written):
            yield _enter_imported(build, task, document)


def _open(build: Build, task: Task, full: Text, span: Span, written: str) -> Document | None:
    path, host = likely(full), build.host
    doubt = full if isinstance(full, Unsure) else None
    if doubt is None and len(build.run.doubts) > build.outer_doubts:
        doubt = build.run.doubts[-1]
    if path is not None and host.status(path) is not None:
        try:
            document = host.document(path, POLICY)
        except OSError as problem:
            _miss(build, error(span, Code.MISSING_IMPORT, f"'{written}' cannot be read: {problem.strerror}."))
            return None
        if not path.lower().endswith((".xml", ".ant")) and _is_other_format(document):
            message = f"'{written}' is not an XML build file. Ant reads it only if a custom ProjectHelper is installed."
            _miss(build, error(span, Code.XML_SYNTAX, message), is_for_now=True)
            return None
        if doubt is not None:
            build.leave_unresolved(span, f"'{written}' is read as it is now, but it depends on {doubt.reason}.")
        if build.record:
            build.record.links.append(Link(span, [path]))
        return document
    if doubt is None and path is not None:
        doubt = _maker(build, path, is_optional=build.flag(task, "optional") is not False)
    if doubt is not None or path is None:
        build.leave_unresolved(
            span, f"'{written}' is not followed: it depends on {doubt.reason}." if doubt is not None else ""
        )
        _leave_gap(build, f"the import of '{written}'")
    else:
        _report_missing(build, task, path, span, written)
    return None


def _is_other_format(document: Document) -> bool:
    return document.root is None and not document.text.lstrip().startswith("<")


def _maker(build: Build, path: str, is_optional: bool) -> Unsure | None:
    """A task that may have made a file that is not there now."""
    changes = build.run.changes
    if is_optional and changes.anywhere_count == build.outer_writers:
        return changes.named(path)
    return changes.affecting(path)


def _report_missing(build: Build, task: Task, path: str, span: Span, written: str) -> None:
    is_optional = build.flag(task, "optional") is not False
    if build.record:
        build.record.has_variable_imports = True
    if unset := [name.rpartition("${")[2] for name in names_in(path)]:
        # As things stand Ant looks for a file with '${' in its name, but the property is the user's to pass.
        message = f"'{written}' is not followed: the property '{shown(type(path)(unset[0]), 'in it')}' is not set."
        build.leave_unresolved(span, message)
        if not is_optional:
            build.halt(error(span, Code.MISSING_IMPORT, f"{message} Pass it with -D."))
    elif not is_optional and build.stop and build.stop[2].code == Code.BUILD_FAILS:
        message = f"'{written}' is not there, and an earlier <fail> shows that the build is not set up on this machine."
        build.leave_unresolved(span, message)
    elif not is_optional and repository.is_in_empty_submodule(build.host, path):
        message = f"'{written}' is in a git submodule that is not checked out. Run 'git submodule update --init'."
        build.leave_unresolved(span, message)
        build.halt(error(span, Code.MISSING_IMPORT, message))
    elif not is_optional:
        looked = "" if isinstance(path, Private) or "$" not in written else f" Ant looks for '{path}'."
        problem = error(span, Code.MISSING_IMPORT, f"The file '{written}' does not exist.{looked}")
        if actual := build.host.spelled_as_on_disk(path):
            name = "it" if isinstance(path, Private) else f"'{build.host.name_of(actual)}'"
            problem = problem._replace(
                message=f"'{written}' differs in letter case from the path of {name} on the disk."
            )
        if not isinstance(path, Private):
            problem = _with_nearest_file(build.host, problem, actual or path, is_case_typo=actual is not None)
        _miss(build, problem, is_for_now=actual is not None or isinstance(path, Private))


def _with_nearest_file(host: Host, problem: Diagnostic, path: str, is_case_typo: bool) -> Diagnostic:
    name, span = host.name_of(path), problem.span
    neighbours = (each.name for each in host.entries(host.folder_of(path)) if not each.is_folder)
    neighbours = (each for each in neighbours if each != host.name_of(span.path))
    near = name if is_case_typo else nearest(name, neighbours)
    tail = span._replace(first=max(span.last - len(name), span.first))
    if near is None or tail.text.lower() != name.lower() or tail.text == near:
        return problem
    message = problem.message if is_case_typo else f"{problem.message} Did you mean '{near}'?"
    return problem._replace(message=message, fixes=[change_to(near, tail)])


def _miss(build: Build, problem: Diagnostic, is_for_now: bool = False) -> None:
    if build.record:
        build.record.is_complete = False
    if is_for_now:
        build.fail_for_now(problem)
    else:
        build.report(problem)


def _leave_gap(build: Build, what: str) -> None:
    build.gap = Unsure(what)
    build.properties.doubt("", f"what {what} may set")


def _enter_imported(build: Build, task: Task, document: Document) -> Routine[None]:
    is_included, key = task.name == "include", build.host.key(document.path)
    if not is_included and key in build.begun:
        return
    if build.open_files.get(key, 0) >= _ROUNDS_OF_INCLUDES:
        raise limits.LimitError(f"'{build.host.name_of(document.path)}' includes itself without end")
    if len(build.events) >= limits.IMPORTS:
        raise limits.LimitError(f"it imports more than {limits.IMPORTS:,} files")
    outer = build.prefix, build.separator
    own, separator = build.text(task, "as", _OWN_NAME), build.text(task, "prefixseparator", ".")
    if isinstance(own, Unsure) or isinstance(separator, Unsure):
        build.leave_unresolved(task.span("as"), "The prefix of these targets is known only when Ant runs.")
        _leave_gap(build, f"the prefix given by {build.where(task)}")
        return
    if is_included:
        build.prefix = own if build.prefix is None else build.prefix + build.separator + own
    elif own != _OWN_NAME:
        build.prefix = own
    build.separator = separator
    yield _enter(build, build.run.outline(document), is_included=is_included)
    build.prefix, build.separator = outer
