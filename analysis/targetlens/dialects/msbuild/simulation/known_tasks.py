"""What can be said of tasks without running them: which touch no file, which files others touch, what some give."""

from __future__ import annotations

from collections.abc import Callable

from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.expansion import expand, named_item
from targetlens.dialects.msbuild.expressions.holes import HOLE, hole
from targetlens.dialects.msbuild.expressions.item_syntax import split_list
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.loading.solutions import METAPROJECT
from targetlens.dialects.msbuild.simulation.create_item import create_item
from targetlens.dialects.msbuild.simulation.task_call import TaskCall, TaskEffect
from targetlens.dialects.msbuild.simulation.writes import Writes

SILENT = frozenset(("message", "warning", "telemetry", "netsdkwarning", "netsdkinformation"))
"""They succeed, and change nothing."""
ONLY_READING = frozenset(
    {"assignculture", "assignlinkmetadata", "assignprojectconfiguration", "assigntargetpath", "combinepath"}
    | {"combinetargetframeworkinfoproperties", "combinexmlelements", "converttoabsolutepath", "findappconfigfile"}
    | {"findinlist", "findunderpath", "formaturl", "formatversion", "getassemblyidentity", "getfilehash", "hash"}
    | {"getframeworkpath", "getframeworksdkpath", "getreferenceassemblypaths", "msbuildinternalmessage", "xmlpeek"}
    | {"readlinesfromfile", "removeduplicates", "verifyfilehash", "resolvecodeanalysisruleset"}
)
# The parameters that name what a task writes, and those that name what it removes.
FILES_NAMED = {
    "writelinestofile": (("file",), ()),
    "touch": (("files",), ()),
    "makedir": (("directories",), ()),
    "copy": (("destinationfiles", "destinationfolder"), ()),
    "move": (("destinationfiles", "destinationfolder"), ("sourcefiles",)),
    "delete": ((), ("files",)),
    "removedir": ((), ("directories",)),
    "unzip": (("destinationfolder",), ()),
    "downloadfile": (("destinationfolder",), ()),
    "zipdirectory": (("destinationfile",), ()),
    "xmlpoke": (("xmlinputpath",), ()),
    "xsltransformation": (("outputpaths",), ()),
}
# Given nothing in these parameters, a task gives nothing.
_MAPS_LISTS = {
    "assignculture": ("files",),
    "assignlinkmetadata": ("items",),
    "assigntargetpath": ("files",),
    "findunderpath": ("files",),
    "assignprojectconfiguration": ("projectreferences", "solutionconfigurationcontents"),
    "resolvenonmsbuildprojectoutput": ("projectreferences",),
    "copy": ("sourcefiles", "sourcefolders"),
    "delete": ("files",),
}
_UNJUDGED = TaskEffect(is_judged=False)


def effect_of(name: str, call: TaskCall) -> TaskEffect:
    """Of any task that does not call targets, and does more than report an error. `name` is in lower case."""
    if name in SILENT:
        return TaskEffect()
    if name in _UNDERSTOOD:
        return _UNDERSTOOD[name](call)
    if name in _MAPS_LISTS and not any(call.read(expand, each).strip("; \t\r\n") for each in _MAPS_LISTS[name]):
        outputs = (child.attributes.get("TaskParameter", "").lower() for child in call.element.children)
        return TaskEffect({each: () for each in outputs if each != "wroteatleastonefile"})
    if name in FILES_NAMED:
        _note_files(name, call, call.build.writes)
    elif name not in ONLY_READING:
        call.build.writes.note_anything(call.element.name, call.scope.file.is_library)
    return _UNJUDGED


def _note_files(name: str, call: TaskCall, writes: Writes) -> None:
    disk, writer = call.scope.disk, f"the {call.element.name} task"
    for parameters, removes in zip(FILES_NAMED[name], (False, True), strict=True):
        for parameter in parameters:
            for item in call.items(parameter):
                if HOLE in item.name:
                    writes.note_anything(call.element.name, call.scope.file.is_library)
                    continue
                path = disk.full_path(unescape(item.name))
                if name == "makedir":
                    writes.note_folder(path, writer)
                    continue
                for each in _files_in(path, call) if parameter == "destinationfolder" else (path,):
                    writes.note(each, writer, removes)


def _files_in(folder: str, call: TaskCall) -> list[str]:
    """What is copied or moved into a folder; the folder itself if that is not known."""
    disk = call.scope.disk
    if call.element.name.lower() not in ("copy", "move") or call.source("sourcefolders"):
        return [folder]
    names = [item.name for item in call.items("sourcefiles")]
    if any(HOLE in name for name in names):
        return [folder]
    return [disk.full_path(disk.host.name_of(unescape(name)), folder) for name in names]


def _create_property(call: TaskCall) -> TaskEffect:
    entries = split_list(call.read(expand, "value"))
    values = [named_item(each if HOLE in each else escape(unescape(each)), call.scope) for each in entries]
    return TaskEffect({"value": values, "valuesetbytask": values})


def _remove_duplicates(call: TaskCall) -> TaskEffect:
    items, kept = call.items("inputs"), dict[str, Item]()
    if not all(each.is_certain for each in items):
        return _UNJUDGED
    for item in items:
        kept.setdefault(unescape(item.name).lower(), item)
    had_any = Item(str(len(kept) < len(items)), call.scope.file)
    return TaskEffect({"filtered": list(kept.values()), "hadanyduplicates": [had_any]})


def _absolute_paths(call: TaskCall) -> TaskEffect:
    items, disk = call.items("paths"), call.scope.disk
    if not all(each.is_certain for each in items):
        return _UNJUDGED
    names = (
        each.name if disk.host.paths.isabs(each.name) else escape(disk.full_path(unescape(each.name))) for each in items
    )
    paths = [Item(name, call.scope.file, item.metadata) for name, item in zip(names, items, strict=True)]
    return TaskEffect({"absolutepaths": paths})


def _projects_to_restore(call: TaskCall) -> TaskEffect:
    """Those of a solution, without the wrappers that put dependencies first."""
    items = call.items("projectreferences")
    if not all(each.is_certain for each in items):
        return _UNJUDGED
    projects = [Item(each.name.removesuffix(METAPROJECT), call.scope.file) for each in items]
    return TaskEffect({"outputprojectreferences": projects})


def _global_property(call: TaskCall) -> TaskEffect:
    given, wanted = call.instance.evaluation.reading.properties, call.text("propertyname").lower()
    values = [Item(value, call.scope.file) for name, value in given.items() if name.lower() == wanted and value]
    return _UNJUDGED if HOLE in wanted else TaskEffect({"globalpropertyvalue": values[-1:]})


def _restore_project_style(call: TaskCall) -> TaskEffect:
    """All of `Pack` depends on this one, and every SDK-style project gives it the style that it hands back."""
    if call.text("restoreprojectstyle").lower() != "packagereference":
        return _UNJUDGED
    style, yes = (Item(text, call.scope.file) for text in ("PackageReference", "True"))
    return TaskEffect({"projectstyle": [style], "ispackagereferencecompatibleprojectstyle": [yes]})


def _unembedded_builds(call: TaskCall) -> TaskEffect:
    """The Razor and Web SDKs pass their inner builds through this, which drops only those that some rule embeds."""
    doubt = hole("the rules that embed one framework's web assets in another's")
    has_rules = bool(call.items("embeddingconfiguration"))
    builds = call.items("crosstargetingbuildconfigurations")
    kept = [each.changed(each.metadata, doubt) for each in builds] if has_rules else builds
    return TaskEffect({"filteredcrosstargetingbuildconfigurations": kept}, is_judged=False)


def _missing_workloads(call: TaskCall) -> TaskEffect:
    if call.doubt or not call.flag("generateerrorsformissingworkloads"):
        return _UNJUDGED
    return call.fail("The project needs a .NET workload that is not installed. 'dotnet workload restore' installs it.")


_UNDERSTOOD: dict[str, Callable[[TaskCall], TaskEffect]] = {
    "createproperty": _create_property,
    "createitem": create_item,
    "removeduplicates": _remove_duplicates,
    "converttoabsolutepath": _absolute_paths,
    "getglobalpropertyvaluetask": _global_property,
    "getrestoresolutionprojectstask": _projects_to_restore,
    "getrestoreprojectstyletask": _restore_project_style,
    "resolvestaticwebassetsembeddedprojectconfiguration": _unembedded_builds,
    "showmissingworkloads": _missing_workloads,
}
