"""What the tasks that are not followed may do to properties and files."""

from __future__ import annotations

from targetlens.dialects.ant.data.vocabulary import BUILT_IN, is_output, names_property
from targetlens.dialects.ant.expressions.values import Unsure, likely
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import libraries, outputs
from targetlens.dialects.ant.simulation.build import Build
from targetlens.dialects.ant.simulation.setters import assign

_ALWAYS_SET = frozenset(
    {
        *("exec/outputproperty", "exec/errorproperty", "exec/resultproperty", "format/property", "length/property"),
        *("makeurl/property", "manifestclasspath/property", "resourcecount/property", "tempfile/property"),
        *("java/outputproperty", "java/resultproperty", "pathconvert/property", "checksum/totalproperty"),
    }
)
_MAY_SKIP = frozenset({"os", "osfamily", "failifexecutionfails", "setonempty", "spawn"})
_RUN_PROGRAMS = frozenset({"apply", "cvs", "exec", "execon", "ftp", "java", "patch", "rpm", "scp", "sshexec"})
_TEXT_EXPANDERS = frozenset({"echo", "fail"})


def pass_over(build: Build, task: Task) -> None:
    """One of Ant's own tasks or types."""
    name = task.name
    for each in task.walk():
        build.run.charge(1)
        _note_attributes(build, each, task)
    if name in _TEXT_EXPANDERS:
        build.expand(task.text, task)
    elif name == "script":
        pass_over_custom(build, task)
    elif name in ("junit", "junitlauncher"):
        libraries.allow_for_tests(build, task)
    elif name in _RUN_PROGRAMS:
        build.run.write_anywhere(build.where(task))
    elif name == "classloader":
        build.run.libraries.add(name)
    outputs.note_files(build, task)
    _note_fixed_names(build, task)


def pass_over_custom(build: Build, task: Task) -> None:
    """A task that the build brings along can set anything and write anywhere."""
    where = build.where(task)
    for each in task.walk():
        build.run.charge(1)
        for attribute in each.attributes:
            if names_property(attribute):
                assign(build, each, attribute, Unsure(f"the result of {where}", is_set=False))
    if build.holder is None and not task.name.startswith(libraries.IVY):
        _note_new_targets(build, task)
    if not libraries.allow_for(build, task):
        build.run.write_anywhere(where)
        build.properties.doubt("", f"what {where} may set")


def _note_new_targets(build: Build, task: Task) -> None:
    """While a project loads, Java code or a script can add targets to it."""
    defined = build.defined.get(task.name)
    code = task.text + (defined.task.text if defined else "")
    if "addTarget" in code or "addOrReplaceTarget" in code or task.tag.endswith(("import", "include")):
        build.gap = Unsure(f"the targets that {build.where(task)} adds")
        build.leave_unresolved(task.span(), f"The targets that {task.label} adds are known only when Ant runs.")
    elif build.record and (defined or ":" in task.name or task.name == "script"):
        build.record.may_gain_targets = True


def _note_attributes(build: Build, task: Task, top: Task) -> None:
    for attribute, text in task.attributes.items():
        if "${" in text:
            build.expand(text, task, attribute)
        if attribute == "id":
            build.ids[text] = task
        elif "prop" in attribute and is_output(task.tag, attribute):
            is_set = f"{task.tag}/{attribute}" in _ALWAYS_SET and not task.attributes.keys() & _MAY_SKIP
            is_set = is_set or (
                (task.tag, attribute) == ("checksum", "property") and "verifyproperty" not in task.attributes
            )
            what = "the output" if attribute == "outputproperty" else "the result"
            what = "the answer given to" if attribute == "addproperty" else f"{what} of"
            value = Unsure(f"{what} {build.where(top)}", is_set)
            if task.tag == "tempfile":
                value.temporary_in = _temporary_folder(build, task)
            if task.tag == "format" and "prefix" in top.attributes:
                build.properties.doubt(likely(build.text(top, "prefix")) or "", value.reason)
            else:
                assign(build, task, attribute, value)


def _temporary_folder(build: Build, task: Task) -> str | None:
    folder = build.resolve(build.text(task, "destdir"))
    ends = build.text(task, "prefix"), build.text(task, "suffix")
    return (
        folder if isinstance(folder, str) and all(isinstance(each, str) and ".." not in each for each in ends) else None
    )


def _note_fixed_names(build: Build, task: Task) -> None:
    name = task.name
    if name not in ("tstamp", "buildnumber", "hostinfo", "xmlproperty"):
        return
    prefix = likely(build.text(task, "prefix")) or ""
    prefix += "." if prefix and not prefix.endswith(".") else ""
    if name == "xmlproperty":
        build.properties.doubt(prefix or _root_name(build, task), f"the properties that {build.where(task)} reads")
        return
    names = {"tstamp": ("DSTAMP", "TSTAMP", "TODAY"), "buildnumber": ("build.number",)}
    for each in names.get(name, ("NAME", "DOMAIN", "ADDR4", "ADDR6")):
        build.define(prefix + each, Unsure(f"the result of {build.where(task)}"), task.span())


def _root_name(build: Build, task: Task) -> str:
    """<xmlproperty> begins each name with that of the file's root, unless it is told not to."""
    path = build.path(task, "file")
    if not isinstance(path, str) or build.flag(task, "keeproot", True) is not True:
        return ""
    if build.run.changes.affecting(path) is not None:
        return ""
    try:
        root = build.host.document(path, build.entry.policy).root
    except OSError:
        return ""
    return root.name if root else ""


def is_built_in(task: Task) -> bool:
    return task.name in BUILT_IN
