"""The SDK's tasks that decide which referenced projects are built, and with what properties."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from itertools import product

from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.functions.values import NotModelled
from targetlens.dialects.msbuild.expressions.holes import HOLE, first_hole
from targetlens.dialects.msbuild.expressions.items import Item, unknown_items
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.loading.solutions.assignments import Assigned, assignments_in
from targetlens.dialects.msbuild.simulation.nearest_framework import framework_of, nearest
from targetlens.dialects.msbuild.simulation.reference_problems import incompatibility, reference_places
from targetlens.dialects.msbuild.simulation.restore_graph import UNKNOWN_FRAMEWORK, RestoreGraph
from targetlens.dialects.msbuild.simulation.task_call import TaskCall, TaskEffect
from targetlens.model import Code, Diagnostic, Severity
from targetlens.syntax import Span

# A dependency in the solution is built first, and nothing is taken from it.
_AS_DEPENDENCY = {
    "referenceoutputassembly": "false",
    "linklibrarydependencies": "false",
    "copylocal": "false",
    "skipgettargetframeworkproperties": "true",
    "globalpropertiestoremove": "TargetFramework",
}
_FROM_REFERENCE = {
    "properties": ("setconfiguration", "setplatform", "settargetframework"),
    "propertiestoremove": ("globalpropertiestoremove", "undefineproperties"),
}


def _with(item: Item, metadata: Mapping[str, str], doubt: str = "") -> Item:
    return item.changed({**item.metadata, **metadata}, doubt)


def _path_of(item: Item, call: TaskCall) -> str:
    return call.scope.disk.full_path(unescape(item.name))


def _assign_configurations(call: TaskCall, project: Evaluation) -> TaskEffect:
    contents, disk = call.read(expand, "solutionconfigurationcontents"), call.scope.disk
    if HOLE in contents:
        return TaskEffect(is_judged=False)
    solution = assignments_in(contents)

    def find(item: Item) -> Assigned | None:
        by_guid = solution.get(item.value("project", disk).lower())
        return by_guid or (solution.get(_path_of(item, call).lower()) if solution and HOLE not in item.name else None)

    references = [(item, find(item)) for item in call.items("projectreferences")]
    own = solution.get(call.text("currentproject").lower())
    if own and call.flag("addsyntheticprojectreferencesforsolutiondependencies"):
        for guid in own.dependencies:
            if (needed := solution.get(guid.lower())) and all(needed is not each for _, each in references):
                metadata = {**_AS_DEPENDENCY, "project": escape(guid)}
                references.append((Item(escape(needed.path), call.scope.file, metadata), needed))
    obeys = call.flag("onlyreferenceandbuildprojectsenabledinsolutionconfiguration")
    outside = [item for item, assigned in references if assigned is None]
    if call.flag("shouldunsetparentconfigurationandplatform"):
        key = "globalpropertiestoremove"
        outside = [_with(each, {key: f"{each.value(key, disk)};Configuration;Platform"}) for each in outside]
    inside = [_configured(item, assigned, obeys) for item, assigned in references if assigned]
    return TaskEffect({"assignedprojects": inside, "unassignedprojects": outside})


def _configured(item: Item, assigned: Assigned, obeys_solution: bool) -> Item:
    name, platform = escape(assigned.configuration), escape(assigned.platform)
    metadata = {
        "fullconfiguration": f"{name}|{platform}",
        "configuration": name,
        "platform": platform,
        "setconfiguration": f"Configuration={name}",
        "setplatform": f"Platform={platform}",
    }
    if obeys_solution and not assigned.is_built:
        metadata |= {
            key: "false" for key in ("buildreference", "referenceoutputassembly") if not item.metadata.get(key)
        }
    return _with(item, metadata)


def _choose_frameworks(call: TaskCall, project: Evaluation) -> TaskEffect:
    chosen, has_failed = [], False
    for item in call.items("annotatedprojectreferences"):
        try:
            name = _nearest_framework(item, call)
        except NotModelled:
            name = first_hole(item.name) or UNKNOWN_FRAMEWORK
        if name is None and (call.doubt or item.doubt or not project.is_complete):
            name = UNKNOWN_FRAMEWORK
        if name is None:
            has_failed = True
            path, offered = _path_of(item, call), unescape(item.value("targetframeworks", call.scope.disk))
            call.build.report(
                incompatibility(project, path, offered.split(";"), _place(project, path, call)), call.instance
            )
        chosen.append(_with(item, {"nearesttargetframework": name}) if name else item)
    return TaskEffect({"assignedprojects": chosen}, has_failed)


def _nearest_framework(item: Item, call: TaskCall) -> str | None:
    """Empty for a project that names no framework. Raises `NotModelled`."""
    names, monikers, platforms = (
        unescape(item.value(key, call.scope.disk)).split(";")
        for key in ("targetframeworks", "targetframeworkmonikers", "targetplatformmonikers")
    )
    if names == [""]:
        return ""
    if not len(names) == len(monikers) == len(platforms):
        monikers, platforms = names, [""] * len(names)
    offered = {name: framework_of(*rest) for name, *rest in zip(names, monikers, platforms, strict=True)}
    own = framework_of(call.text("currentprojecttargetframework"), call.text("currentprojecttargetplatform"))
    fallbacks = map(framework_of, call.names("fallbacktargetframeworks"))
    return nearest([own, *fallbacks], offered, call.text("currentprojecttargetframeworkproperty"))


def _place(project: Evaluation, path: str, call: TaskCall) -> Span:
    root = project.entry.root
    return reference_places(project).get(project.sources.key(path)) or (root or call.element).name_span


def _mark_runtime_agnostic(call: TaskCall, project: Evaluation) -> TaskEffect:
    """`IsRidAgnostic` comes with one entry for each framework, and keeps that of the chosen one."""
    disk, updated = call.scope.disk, []
    for item in call.items("projects"):
        names, flags = (item.value(key, disk).split(";") for key in ("targetframeworks", "isridagnostic"))
        flag = dict(zip(names, flags, strict=False)).get(item.value("nearesttargetframework", disk))
        updated.append(item if flag is None else _with(item, {"isridagnostic": flag}))
    return TaskEffect({"updatedprojects": updated})


def _web_asset_configurations(call: TaskCall, project: Evaluation) -> TaskEffect:
    """A reference is asked for its static web assets with the properties that it was built with."""
    disk, candidates = call.scope.disk, call.items("candidateconfigurations")
    references = {
        disk.full_path(unescape(each.value("msbuildsourceprojectfile", disk) or each.name)): each
        for each in reversed(call.items("projectreferences"))
    }
    merged = []
    for item in candidates:
        if not item.is_certain or (reference := references.get(_path_of(item, call))) is None:
            return TaskEffect(is_judged=False)
        metadata = {key: item.value(key, disk) for key in ("getbuildassetstargets", "getpublishassetstargets")}
        for stage, (ending, keys) in product(("build", "publish"), _FROM_REFERENCE.items()):
            key = f"additional{stage}{ending}"
            parts = (item.value(key, disk), *(reference.value(each, disk) for each in keys))
            metadata[key] = ";".join(filter(None, parts))
        merged.append(Item(item.name, call.scope.file, metadata))
    return TaskEffect({"projectconfigurations": merged})


def _transitive_references(call: TaskCall, project: Evaluation) -> TaskEffect:
    call.build.writes.note_anything(call.element.name, call.scope.file.is_library)
    graph = RestoreGraph(call.build, project, call.element)
    paths = [each.path for each in graph.projects() if each.is_compiled_against and not each.is_direct]
    return TaskEffect({"transitiveprojectreferences": _as_items(paths, graph.doubt, call)}, is_judged=False)


def _restored_references(call: TaskCall, project: Evaluation) -> TaskEffect:
    graph = RestoreGraph(call.build, project, call.element)
    return TaskEffect({"projectreferences": _as_items([each.path for each in graph.projects()], graph.doubt, call)})


def _as_items(paths: list[str], doubt: str, call: TaskCall) -> list[Item]:
    file = call.scope.file
    return [Item(escape(path), file) for path in paths] + [unknown_items(doubt, file)] * bool(doubt)


def _own_frameworks(call: TaskCall, project: Evaluation) -> TaskEffect:
    names = call.names("targetframeworks") or call.names("targetframework")
    if not names or HOLE in "".join(names):
        return TaskEffect(is_judged=False)
    return TaskEffect({"projecttargetframeworks": [Item(escape(name), call.scope.file) for name in names]})


def _internal_message(call: TaskCall, project: Evaluation) -> TaskEffect:
    if call.doubt or not project.is_complete or call.text("severity").lower() != "error":
        return TaskEffect(is_judged=False)
    resource = call.text("resourcename")
    if resource != "CommonSdk.NonExistentProjectReference":
        return call.fail(f"The SDK fails the build with the error '{quoted(resource)}'.")
    missing = next((each for each in call.items("formatarguments") if each.is_certain), None)
    if missing is None:
        return TaskEffect(is_judged=False)
    message = "A referenced project does not exist, and ErrorOnMissingProjectReference makes that an error."
    span = _place(project, _path_of(missing, call), call)
    call.build.report(Diagnostic(span, Severity.ERROR, Code.BUILD_FAILS, message), call.instance)
    return TaskEffect(has_failed=True)


REFERENCE_TASKS: dict[str, Callable[[TaskCall, Evaluation], TaskEffect]] = {
    "assignprojectconfiguration": _assign_configurations,
    "getreferencenearesttargetframeworktask": _choose_frameworks,
    "setridagnosticvalueforprojects": _mark_runtime_agnostic,
    "mergeconfigurationproperties": _web_asset_configurations,
    "resolvepackageassets": _transitive_references,
    "getprojectreferencesfromassetsfiletask": _restored_references,
    "getprojecttargetframeworkstask": _own_frameworks,
    "msbuildinternalmessage": _internal_message,
}
