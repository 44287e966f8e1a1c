"""<antcall>, <ant> and <subant>: each loads a project afresh and runs targets there."""

from __future__ import annotations

from contextlib import nullcontext
from typing import NamedTuple

from targetlens import limits
from targetlens.dialects.ant.expressions.values import Text, Truth, Unsure, likely, shown
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import interpreter, loading, planner, setters
from targetlens.dialects.ant.simulation.build import POLICY, Build, BuildError, Place, Setting
from targetlens.dialects.ant.simulation.properties import Properties
from targetlens.model import Code
from targetlens.model.trace import TargetEntered, TargetRequested
from targetlens.simulation.trampoline import Routine
from targetlens.syntax import Span

_NOT_COLLECTIONS = ("target", "property", "propertyset", "reference")
_NEVER_COPIED = ("basedir", "ant.file")


class Callee(NamedTuple):
    """`folder` is a basedir that the call imposes; with `is_native` the file's own counts in any case."""

    file: Text
    folder: Text | None = None
    is_native: bool = False


class Named(NamedTuple):
    """A called target, and the attribute that names it."""

    name: Text
    task: Task
    attribute: str


def start(build: Build, task: Task) -> Routine[None]:
    names = called_names(build, task)
    if task.name == "antcall" and not names:
        raise BuildError(task.span(), Code.INVALID_ATTRIBUTE, f"{task.label} needs a 'target'.")
    if {each.attribute for each in names} == {"target", "name"}:
        raise BuildError(task.span("target"), Code.INVALID_ELEMENT, f"{task.label} cannot have both kinds of 'target'.")
    if task.name == "subant" and not task.attributes.keys() & {"buildpath", "buildpathref"} and not _collections(task):
        raise BuildError(task.span(), Code.INVALID_ATTRIBUTE, f"{task.label} needs 'buildpath', or nested files.")
    if empty := next((each for each in names if each.name == ""), None):
        raise BuildError(empty.task.span(), Code.INVALID_ATTRIBUTE, "The name of a called target may not be empty.")
    is_strict = task.name != "subant" or build.flag(task, "failonerror", True) is True
    for callee in callees(build, task):
        moment = build.run.changes.moment
        try:
            yield call(build, task, callee, names)
        except BuildError:
            if is_strict:
                raise
        if not is_strict:
            build.run.changes.forget_since(moment)


def _collections(task: Task) -> list[Task]:
    return [child for child in task.children if child.tag not in _NOT_COLLECTIONS]


def misnamed_param(task: Task) -> tuple[Task, str] | None:
    """<antcall> and <ant> each refuse the other's word for a property."""
    right, wrong = ("param", "property") if task.name == "antcall" else ("property", "param")
    child = next((each for each in task.nested(wrong) if not each.is_guarded), None)
    return (child, f"{task.label} takes no nested {child.label}. Write <{right}>.") if child else None


def called_names(build: Build, task: Task) -> list[Named]:
    name = build.get(task, "target")
    names = [] if name is None or (name == "" and task.name == "subant") else [Named(name, task, "target")]
    for child in task.nested("target"):
        allowed, name = build.allows(child), build.text(child, "name")
        if allowed is not False:
            names.append(Named(name if allowed is True else Unsure(allowed.reason, likely=likely(name)), child, "name"))
    return names


def callees(build: Build, task: Task) -> list[Callee]:
    if task.name == "ant":
        folder = build.path(task, "dir")
        file = build.resolve(build.text(task, "antfile", "build.xml"), folder)
        return [Callee(file, folder, build.flag(task, "usenativebasedir") is True)]
    if task.name != "subant":
        return [Callee(build.entry.path)]
    from targetlens.dialects.ant.simulation import resources

    paths = resources.split_path(build, build.text(task, "buildpath"))
    if "buildpathref" in task.attributes:
        paths += resources.referenced_paths(build, task, "buildpathref")
    paths += resources.paths_of(build, _collections(task))
    generic = build.path(task, "genericantfile")
    found = []
    for path in dict.fromkeys(paths):
        if not build.host.is_folder(likely(path) or build.entry.path):
            found.append(Callee(path, is_native=True))
        elif generic is None:
            found.append(Callee(build.resolve(build.text(task, "antfile", "build.xml"), path), is_native=True))
        else:
            found.append(Callee(generic, path))
    return found


def call(build: Build, task: Task, callee: Callee, names: list[Named]) -> Routine[None]:
    run, path = build.run, likely(callee.file)
    run.calls += 1
    if run.calls > limits.CALLS:
        raise limits.LimitError(f"it makes more than {limits.CALLS:,} calls, which may never end")
    inherits = build.flag(task, "inheritall", task.name != "subant")
    parts = (callee.file, callee.folder, inherits, *(each.name for each in names))
    doubt = next((part for part in parts if isinstance(part, Unsure)), None)
    exists = path is not None and build.host.is_file(path)
    if path is not None and doubt is None and not exists:
        doubt = run.changes.affecting(path)
    if exists and not run.trace.follows_projects and path != build.entry.path:
        doubt, exists = Unsure("another build file"), False
    if doubt is not None and (not exists or any(likely(each.name) is None for each in names)):
        _leave_open(build, task, names, doubt)
    elif path is not None:
        key = (path, *(likely(each.name) for each in names))
        routine = interpreter.nested(build, key, _enter(build, task, callee, path, names, inherits))
        yield routine if doubt is None else interpreter.doubtfully(build, doubt, routine)


def _reason(build: Build, task: Task) -> str:
    return f"called by {build.where(task)}"


def _leave_open(build: Build, task: Task, names: list[Named], doubt: Unsure) -> None:
    trace = build.run.trace
    listed = [(shown(each.name, each.task.written(each.attribute)), each.task.span(each.attribute)) for each in names]
    for name, span in listed or [("(default target)", task.span())]:
        request = TargetRequested(trace.current, build.scope, span, name, _reason(build, task), build.depth + 1)
        trace.add(TargetEntered(trace.add(request), "maybe", f"the call depends on {doubt.reason}"))
    build.run.write_anywhere(build.where(task))


def _enter(build: Build, task: Task, callee: Callee, path: str, named: list[Named], inherits: Truth) -> Routine[None]:
    span = named[0].task.span(named[0].attribute) if named else task.span()
    is_own_file = build.host.key(path) == build.host.key(build.entry.path)
    if is_own_file and build.holder is None:
        message = f"{task.label} outside a target may not call its own file, which would load it again without end."
        raise BuildError(task.span(), Code.INVALID_ELEMENT, message)
    try:
        entry = build.entry if is_own_file else build.host.document(path, POLICY)
    except OSError as problem:
        message = f"The build file '{shown(path, task.written('antfile'))}' cannot be read: {problem.strerror}."
        raise BuildError(task.span("antfile"), Code.MISSING_IMPORT, message) from None
    inner = Build(build.run, entry, Properties(build.properties.system), build)
    _pass_properties(build, task, callee, inherits, inner)
    if build.flag(task, "inheritrefs") is True:
        inner.ids = dict(build.ids)
    # A build with a hundred calls would otherwise be mostly the same top level, over and over.
    is_repeat = is_own_file and not build.run.trace.follows_projects
    with build.run.trace.without_details() if is_repeat else nullcontext():
        yield loading.load(inner)
    if is_repeat and inner.recorder:
        inner.recorder.begin()
    if failure := inner.failure():
        raise BuildError.of(failure)
    names = [likely(each.name) or "" for each in named] or ([inner.default] if inner.default else [])
    if is_own_file:
        _forbid_return(build, task, names, span)
    inner.properties.force(loading.INVOKED_TARGETS, ",".join(names))
    if names:
        yield planner.run_targets(inner, names, _reason(build, task), span)


def _forbid_return(build: Build, task: Task, names: list[str], span: Span) -> None:
    owner = build.holder.owner if build.holder else ""
    for name in names:
        causes = dict(planner.sort(build, [name], span)) if name in build.table.targets else {}
        if name == owner or owner in causes:
            way = [owner]
            while cause := causes.get(way[-1]):
                way.append(cause)
            loop = " → ".join([owner, *reversed(way)])
            raise BuildError(
                span, Code.CYCLE, f"{task.label} may not call its own target, or one that needs it: {loop}."
            )


def _pass_properties(build: Build, task: Task, callee: Callee, inherits: Truth, inner: Build) -> None:
    """In Ant's own order, since each stage yields to, or beats, the ones before."""
    outer, passed = build.properties, inner.properties
    if inherits is not False:
        passed.values = dict(outer.values)
        passed.doubts = dict(outer.doubts)
        for name in _NEVER_COPIED:
            passed.values.pop(name, None)
    build.run.charge((len(passed.values) + len(inner.defined) + 4 * len(outer.user)) // 25)
    for name, value in outer.user.items():
        if name not in (_NEVER_COPIED if callee.is_native else outer.inherited):
            passed.force(name, value)
    for selection in task.nested("propertyset"):
        _pass_selection(build, selection, passed)
    if not callee.is_native:
        if callee.folder is not None:
            passed.force("basedir", callee.folder, is_param=True)
        elif inherits is not False:
            passed.values.setdefault("basedir", build.basedir)
    _pass_params(build, task, inner)
    for name, value in outer.inherited.items():
        if name not in (_NEVER_COPIED if callee.is_native else passed.user):
            passed.force(name, value, is_param=True)
    inner.scope.given = {**build.run.library.shown_properties, **passed.given()}


def _pass_params(build: Build, task: Task, inner: Build) -> None:
    passed = inner.properties

    def define(name: str, value: Text, place: Place) -> None:
        if has_won := name not in passed.user:
            passed.force(name, value, is_param=True)
        inner.note(Setting(name, place, value, has_won))

    params: dict[object, tuple[Task, Text | None]] = {}
    for child in task.nested("param", "property"):
        allowed, name = build.allows(child), build.get(child, "name")
        if allowed is False:
            continue
        value = None if name is None else setters.value_of_property(build, child)
        if isinstance(name, Unsure):
            passed.doubt("", name.reason)
            continue
        earlier = params.pop(name, None)
        if isinstance(allowed, Unsure):
            value = Unsure(allowed.reason, earlier is not None or (name or "") in passed.values, likely(value))
        params[child if name is None else name] = child, value
    for key, (child, value) in params.items():
        if isinstance(key, str) and value is not None:
            define(key, value, (child, "name"))
        setters.load_many(build, child, inner, define)


def _pass_selection(build: Build, selection: Task, passed: Properties) -> None:
    outer = build.properties
    chosen = build.ids.get(likely(build.text(selection, "refid")) or "", selection)
    is_plain = not chosen.attributes.keys() & {"refid", "negate"}
    for child in chosen.children if is_plain else [chosen]:
        name, prefix = build.get(child, "name"), build.get(child, "prefix")
        if child.tag == "propertyref" and isinstance(name, str):
            if (value := outer.get(name)) is not None and name not in _NEVER_COPIED:
                passed.define(name, value)
        elif child.tag == "propertyref" and isinstance(prefix, str):
            for key, value in outer.values.items():
                if key.startswith(prefix) and key not in _NEVER_COPIED:
                    passed.define(key, value)
            for key, doubt in outer.doubts.items():
                if key.startswith(prefix) or prefix.startswith(key):
                    passed.doubt(max(key, prefix, key=len), doubt.reason)
        else:
            passed.doubt("", f"what {build.where(selection)} passes on")
