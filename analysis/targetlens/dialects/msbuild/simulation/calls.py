"""The two tasks that run further targets: `CallTarget`, on the same stack, and `MSBuild`, as a new request."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.expressions.comparison import BOOLEANS
from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE, NOT_READ, first_hole, hole, reason_of
from targetlens.dialects.msbuild.expressions.items import ANY_OTHER, Item, unknown_items
from targetlens.dialects.msbuild.loading.generated import is_generated
from targetlens.dialects.msbuild.loading.problems import BuildError
from targetlens.dialects.msbuild.simulation.build import ProjectInstance, TargetOutcome
from targetlens.dialects.msbuild.simulation.concealing import marked, private_names
from targetlens.dialects.msbuild.simulation.entry import TargetEntry
from targetlens.dialects.msbuild.simulation.state import ProjectState
from targetlens.dialects.msbuild.simulation.task_call import TaskCall, TaskEffect
from targetlens.host import is_remote
from targetlens.model import Code, Diagnostic
from targetlens.model.trace import ProjectCalled, TargetRequested
from targetlens.simulation.trampoline import Routine
from targetlens.syntax.spans import as_written

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.simulation.request import BuildRequest

_OUTPUTS = "targetoutputs"
_BUILDING_REFERENCES = ("_getprojectreferencetargetframeworkproperties", "resolveprojectreferences")
_DISPATCH = "dispatchtoinnerbuilds"


def call_targets(request: BuildRequest, caller: TargetEntry, call: TaskCall) -> Routine[TaskEffect]:
    goes_on = call.flag("runeachtargetseparately")
    returned: list[Item] = []
    has_failed = False
    for name in call.names("targets"):
        try:
            yield request.call(name, caller, call.element, call.doubt)
        except BuildError as problem:
            if problem.is_limit:
                raise
            request.build.report(problem.diagnostic, request.instance)
            return TaskEffect({_OUTPUTS: returned}, has_failed=True)
        returned += [
            _marked(item, {"msbuildsourcetargetname": escape(name)}) for item in _returned(request.instance, name, call)
        ]
        if request.instance.result(name.lower()).outcome is TargetOutcome.FAILED and not call.doubt:
            has_failed = True
            if not goes_on:
                break
    return TaskEffect({_OUTPUTS: returned}, has_failed)


def _marked(item: Item, source: Mapping[str, str], doubt: str = "") -> Item:
    """A returned item, with the metadata that says where it came from unless it has its own."""
    return item.changed(
        {**item.metadata, **{key: value for key, value in source.items() if not item.metadata.get(key)}}, doubt
    )


def _returned(instance: ProjectInstance, name: str, call: TaskCall) -> Sequence[Item]:
    if name.lower() in instance.evaluation.targets:
        return instance.result(name.lower()).returned
    return [unknown_items(first_hole(name) or hole(f"what '{name}' returns"), call.scope.file)]


def build_projects(
    request: BuildRequest, caller: TargetEntry, call: TaskCall, state: ProjectState
) -> Routine[TaskEffect]:
    """`state` is the caller's private copy."""
    return _Builder(request, caller, call, state).run()


class _Builder:
    def __init__(self, request: BuildRequest, caller: TargetEntry, call: TaskCall, state: ProjectState) -> None:
        self._request = request
        self._build = request.build
        self._caller = caller
        self._call = call
        self._state = state
        self._returned: list[Item] = []
        self._effect = TaskEffect()

    def run(self) -> Routine[TaskEffect]:
        call = self._call
        stops = call.flag("stoponfirstfailure")
        names = self._list("targets")
        requests = [[name] for name in names] if names and call.flag("runeachtargetseparately") else [names]
        for project in call.items("projects"):
            self._build.trace.current = self._caller.current_task
            instance, doubt = self._instance_for(project, names)
            if instance is not None:
                self._record_call(instance)
                for each in requests:
                    if not (stops and self._effect.has_failed):
                        yield self._ask(project, each, instance, doubt)
            elif doubt:
                self._leave(project, names, doubt)
            if stops and self._effect.has_failed:
                break
        returned = _condensed(self._returned) if call.scope.file.is_library else self._returned
        return self._effect._replace(outputs={} if call.flag("rebaseoutputs") else {_OUTPUTS: returned})

    def _record_call(self, callee: ProjectInstance) -> None:
        """Of the SDK's calls, only those count that the user has written a reference for."""
        own, call = self._request.instance, self._call
        if callee.traced.project == own.traced.project:
            return
        span = own.reference_places.get(own.evaluation.sources.key(callee.evaluation.entry.path))
        if span or not call.scope.file.is_library:
            span = span or as_written(call.element.name_span)
            self._build.trace.add(ProjectCalled(self._caller.current_task, own.traced, span, callee.traced.project))

    def _list(self, parameter: str) -> list[str]:
        entries = self._call.names(parameter)
        for separator in self._call.names("targetandpropertylistseparators"):
            entries = [piece for entry in entries for piece in entry.split(separator) if piece]
        return entries

    def _fail(self, message: str, doubt: str) -> None:
        if not doubt:
            self._effect = self._call.fail(message)

    def _instance_for(self, project: Item, names: list[str]) -> tuple[ProjectInstance | None, str]:
        """The instance to ask, and the doubt of asking it. With no instance, a hole says why it is not followed."""
        call = self._call
        if HOLE in project.name:
            return None, first_hole(project.name)
        properties = self._properties(project)
        if properties is None:
            self._fail("Each of the 'Properties' must be written as name=value.", call.doubt or project.doubt)
            return None, ""
        if unknown := first_hole("".join(properties)):
            return None, unknown
        doubt = call.doubt or project.doubt or first_hole("".join(properties.values()))
        # The SDK asks its projects many things that may not happen, and a plan of all that would drown the rest.
        # The inner builds are the user's own project, though.
        if doubt and call.scope.file.is_library and self._caller.key != _DISPATCH:
            return None, doubt
        if self._caller.key == _DISPATCH and not self._build.trace.follows_inner_builds:
            return None, hole("an inner build, which is not followed")
        name = unescape(project.name)
        if is_remote(name):
            return None, hole("a project that is not on this machine")
        path, sources = call.scope.disk.full_path(name), self._request.instance.evaluation.sources
        if not self._build.trace.follows_projects and sources.key(path) != sources.key(
            self._build.first.traced.project
        ):
            return None, hole("another project, which is not followed")
        try:
            instance = self._build.instance(path, properties, call.element, names)
        except OSError:
            return None, self._miss(project, path, doubt)
        if (error := instance.evaluation.load_error()) is None:
            return instance, doubt
        if error.code == Code.LIMIT:
            raise BuildError(error)
        if not doubt:
            self._build.report(error, instance)
            self._effect = self._effect._replace(has_failed=True)
        return None, ""

    def _miss(self, project: Item, path: str, doubt: str) -> str:
        """Returns a hole if the file may be there after all."""
        call, evaluation = self._call, self._request.instance.evaluation
        source = call.source("projects")
        if call.scope.unsettled and (unsettled := call.scope.unsettled(path)) is not None:
            return hole(unsettled.reason)
        if not evaluation.is_complete and "(" in source:
            return NOT_READ
        skips = call.text("skipnonexistentprojects") or project.value("skipnonexistentprojects", call.scope.disk)
        if HOLE not in skips and not BOOLEANS.get(skips.lower()):
            shown = quoted(source) if self._request.instance.conceals(source) else unescape(project.name)
            listed_at = self._request.instance.reference_places.get(evaluation.sources.key(path))
            message = f"The project '{shown[:300]}' does not exist, or cannot be read."
            if listed_at and is_generated(call.element.document) and not doubt:
                self._build.report(Diagnostic.of(Code.BUILD_FAILS, listed_at, message), self._request.instance)
                self._effect = self._effect._replace(has_failed=True)
            else:
                self._fail(message, doubt)
        return ""

    def _leave(self, project: Item, names: list[str], doubt: str) -> None:
        """For a project that is not followed. One that the user asks for is worth a step that says so."""
        call, caller = self._call, self._caller
        self._build.writes.note_anything(call.element.name, call.scope.file.is_library)
        self._returned.append(unknown_items(first_hole(doubt), call.scope.file))
        self._effect = self._effect._replace(is_judged=False)
        if call.scope.file.is_library:
            self._leave_reference(project, doubt)
            return
        conceals, source = caller.instance.conceals, call.source("projects")
        what = quoted(source) if HOLE in project.name or conceals(source) else unescape(project.name)
        if conceals(written := call.source("targets")):
            names = list(dict.fromkeys(name if name in written else quoted(written) for name in names))
        reason, trace = f"built by '{caller.name}' in {what}", self._build.trace
        for name in [name for name in names if HOLE not in name] or [what]:
            scope, span = caller.instance.traced, as_written(call.element.name_span)
            request = trace.add(
                TargetRequested(
                    caller.current_task or caller.recorded(trace), scope, span, name, reason, caller.depth + 1
                )
            )
            self._build.list_step(request, "maybe", f"what runs there depends on {reason_of(doubt)}")

    def _leave_reference(self, project: Item, doubt: str) -> None:
        """The SDK calls a reference several times, and one step says that it is not followed."""
        caller, own, trace = self._caller, self._request.instance, self._build.trace
        if not trace.follows_projects or caller.key not in _BUILDING_REFERENCES:
            return
        path = "" if HOLE in project.name else self._call.scope.disk.full_path(unescape(project.name))
        span = own.reference_places.get(own.evaluation.sources.key(path))
        written, root = own.evaluation.items.items("projectreference"), own.evaluation.entry.root
        if not path and root and any(HOLE in each.name for each in written):
            span = root.name_span
        listed_as = own.result(f"reference to {path}").listed_as
        if span is not None and not listed_as:
            listed_as.add("maybe")
            name, parent = (
                quoted(span.text) if path else "ProjectReference",
                caller.current_task or caller.recorded(trace),
            )
            request = trace.add(TargetRequested(parent, own.traced, span, name, "project reference", caller.depth + 1))
            self._build.list_step(request, "maybe", f"what runs there depends on {reason_of(doubt)}")

    def _properties(self, project: Item) -> dict[str, str] | None:
        """The callee's global properties. A name that holds a hole stands for any."""

        def listed(key: str) -> list[str]:
            value = project.value(key, self._call.scope.disk)
            return [entry.strip() for entry in unescape(value).split(";") if entry.strip()]

        given = self._request.instance.evaluation.reading.properties
        by_key = {name.lower(): (name, value) for name, value in given.items()}
        own = listed("properties")
        for entries, is_items in ((own or self._list("properties"), bool(own)), (listed("additionalproperties"), True)):
            pairs = _pairs(entries)
            if pairs is None:
                return None
            by_key.update((name.lower(), (name, value)) for name, value in self._marked(pairs, is_items))
        for name in (*self._call.names("removeproperties"), *listed("undefineproperties")):
            by_key.pop(name.lower(), None)
            if HOLE in name:
                by_key[name] = name, ""
        return dict(by_key.values())

    def _marked(self, pairs: list[tuple[str, str]], is_items: bool) -> list[tuple[str, str]]:
        """`is_items` says that the pairs are metadata of the project's item, and not the task's own."""
        if not pairs:
            return pairs
        instance, call = self._request.instance, self._call
        written = [] if is_items else [call.source("properties")]
        of_items = instance.private_names_of_items if is_items or "%(" in written[0] else {}
        verdicts = private_names(written, instance.conceals, of_items)
        return marked(pairs, verdicts, is_items or not call.scope.file.is_library)

    def _ask(self, project: Item, names: list[str], instance: ProjectInstance, doubt: str) -> Routine[None]:
        call, own = self._call, self._request.instance
        request = type(self._request)(self._build, instance, self._request)
        earlier = own.state.copy({}) if instance is own else None
        asked: list[TargetEntry] = []
        try:
            asked = yield request.serve(names, self._caller, call.element, doubt, call.flag("skipnonexistenttargets"))
        except BuildError as problem:
            if problem.is_limit:
                raise
            self._build.report(problem.diagnostic, instance)
            request.has_failed = True
        if earlier:
            self._build.trace.current = self._caller.current_task
            self._state.catch_up(earlier, own.state, call.element)
        keys = [entry.key for entry in asked] + [name.lower() for name, _ in instance.evaluation.initial_targets]
        if not doubt and (request.has_failed or _any_failed(instance, keys)):
            self._effect = self._effect._replace(has_failed=True)
            return
        inherited = {key: value for key, value in project.metadata.items() if key != ANY_OTHER}
        spellings = {name.lower(): name for name in names}
        for entry in asked:
            source = {
                "msbuildsourceprojectfile": escape(instance.evaluation.entry.path),
                "msbuildsourcetargetname": escape(spellings.get(entry.key, entry.name)),
                "originalitemspec": project.name,
            }
            items = _returned(instance, entry.name, call)
            self._returned += [_marked(item, inherited | source, doubt) for item in items]


def _condensed(items: list[Item]) -> list[Item]:
    """One unknown stands for all that is uncertain, which would otherwise double at each level of references."""
    uncertain = next((item for item in items if not item.is_certain), None)
    if uncertain is None:
        return items
    doubt = uncertain.doubt or first_hole(uncertain.name)
    return [*(item for item in items if item.is_certain), unknown_items(doubt, uncertain.origin)]


def _pairs(entries: Iterable[str]) -> list[tuple[str, str]] | None:
    """An entry without `=` goes on with the value before it; nothing if there is none."""
    pairs: list[tuple[str, str]] = []
    for entry in entries:
        name, equals, value = entry.partition("=")
        if HOLE in name or (equals and name.strip()):
            pairs.append((name.strip(), escape(value.strip())))
        elif pairs and not equals:
            pairs[-1] = pairs[-1][0], f"{pairs[-1][1]};{escape(entry)}"
        else:
            return None
    return pairs


def _any_failed(instance: ProjectInstance, keys: list[str]) -> bool:
    """Of the targets, or of the hooks after them at any remove."""
    seen = set(keys)
    while keys:
        key = keys.pop()
        if instance.result(key).outcome is TargetOutcome.FAILED:
            return True
        hooks = set(instance.evaluation.after.get(key, ())) - seen
        seen |= hooks
        keys += hooks
    return False
