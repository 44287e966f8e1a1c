"""What the tasks that are not followed may do to properties and files."""

from __future__ import annotations

import re
from collections.abc import Sequence

from targetlens.dialects.ant.data.vocabulary import BUILT_IN, is_output, names_property
from targetlens.dialects.ant.expressions.values import Text, Unsure, likely
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.build import POLICY, Build
from targetlens.dialects.ant.simulation.setters import assign
from targetlens.model.trace import FileEffect
from targetlens.simulation.file_changes import EVERYTHING

_ALWAYS_SET = frozenset(
    {
        *("exec/outputproperty", "exec/errorproperty", "exec/resultproperty", "format/property", "length/property"),
        *("makeurl/property", "manifestclasspath/property", "resourcecount/property", "tempfile/property"),
        *("java/outputproperty", "java/resultproperty", "pathconvert/property"),
    }
)
_MAY_SKIP = frozenset({"os", "osfamily", "failifexecutionfails", "setonempty", "spawn"})
_RUN_PROGRAMS = frozenset(
    {"apply", "cvs", "exec", "execon", "ftp", "java", "junit", "junitlauncher", "patch", "rpm", "scp", "sshexec"}
)
_OUTPUTS = frozenset(
    {
        *("dest", "destdir", "destfile", "earfile", "error", "jarfile", "link", "out", "output", "outputdirectory"),
        *("signedjar", "tarfile", "todir", "tofile", "warfile", "zipfile"),
    }
)
# These change the files that they are pointed at, and those of their filesets.
_EDITORS = frozenset(
    {
        *("buildnumber", "echo", "echoxml", "fixcrlf", "manifest", "propertyfile", "replace", "replaceregexp"),
        *("touch", "truncate"),
    }
)
_REMOVERS = frozenset({"delete", "deltree", "move"})
_TEXT_EXPANDERS = frozenset({"echo", "fail"})
_IVY = "antlib:org.apache.ivy.ant:"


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
    elif name in _RUN_PROGRAMS:
        build.run.write_anywhere(build.where(task))
    _note_files(build, task)
    _note_fixed_names(build, task)


def pass_over_custom(build: Build, task: Task) -> None:
    """A task that the build brings along can set anything and write anywhere."""
    where = build.where(task)
    for each in task.walk():
        build.run.charge(1)
        for attribute in each.attributes:
            if names_property(attribute):
                assign(build, each, attribute, Unsure(f"the result of {where}", is_set=False))
    build.run.write_anywhere(where)
    if build.holder is None and not task.name.startswith(_IVY):
        _note_new_targets(build, task)
    if task.name.startswith(_IVY) and _sets_only_its_own(build, task):
        build.properties.doubt(likely(build.text(task, "prefix", "ivy.")) or "", f"what {where} sets")
    else:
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
            what = "the output" if attribute == "outputproperty" else "the result"
            what = "the answer given to" if attribute == "addproperty" else f"{what} of"
            value = Unsure(f"{what} {build.where(top)}", is_set)
            if task.tag == "format" and "prefix" in top.attributes:
                build.properties.doubt(likely(build.text(top, "prefix")) or "", value.reason)
            else:
                assign(build, task, attribute, value)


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


def _note_files(build: Build, task: Task) -> None:
    name = task.name
    sets = task.nested("fileset", "dirset", "filelist")
    if name != "tempfile":
        outputs = [build.resolve(build.text(task, key)) for key in task.attributes if key in _OUTPUTS]
        endings: Sequence[str] = (".class",) if name == "javac" else EVERYTHING
        if name in ("copy", "move") and "todir" in task.attributes and len(sets) == len(task.children):
            source = likely(build.path(task, "file"))
            if source and not sets and build.host.is_file(source):
                outputs = [build.resolve(build.host.name_of(source), each) for each in outputs]
            elif sets and "file" not in task.attributes:
                endings = [ending for each in sets for ending in _endings(each)]
        for path in outputs:
            _note_change(build, task, path, "write", endings)
    if name == "mkdir":
        _note_change(build, task, build.path(task, "dir"), "make folder", ())
    elif name in _EDITORS or name in _REMOVERS:
        note: FileEffect = "remove" if name in _REMOVERS else "write"
        for each in (task, *sets):
            _note_change(build, task, build.path(each, "file"), note, EVERYTHING)
            for key in ("dir", "srcdir"):
                _note_change(build, task, build.path(each, key), note, _endings(each))


def _note_change(build: Build, task: Task, path: Text | None, effect: FileEffect, endings: Sequence[str]) -> None:
    if (place := likely(path)) is not None:
        build.run.charge(len(place) // 50)
        changes, where = build.run.changes, build.where(task)
        if effect == "make folder":
            changes.make_folder(place, Unsure(f"the folders that {where} makes"))
        elif effect == "remove":
            changes.remove(place, Unsure(f"the files that {where} removes"), endings)
        else:
            changes.write(place, Unsure(f"the files that {where} writes"), endings)
    elif path is not None:
        build.run.write_anywhere(build.where(task))


def _endings(fileset: Task) -> Sequence[str]:
    """How the names of a set's files end, as far as its patterns show at a glance."""
    patterns = fileset.attributes.get("includes", "").replace(",", " ").split()
    patterns += [child.attributes.get("name", "") for child in fileset.nested("include")]
    tails = [re.split(r"[*?/\\}]", pattern)[-1].lower() for pattern in patterns]
    has_more = "includesfile" in fileset.attributes or fileset.nested("patternset", "includesfile")
    return tails if tails and all("." in tail for tail in tails) and not has_more else EVERYTHING


def _sets_only_its_own(build: Build, task: Task) -> bool:
    """Whether one of Ivy's tasks sets no name outside its prefix. Its settings can define any."""
    if task.tag in ("settings", "configure"):
        if "file" not in task.attributes:
            return "url" not in task.attributes
        path = build.path(task, "file")
        try:
            return isinstance(path, str) and not re.search("<propert|<include", build.host.document(path, POLICY).text)
        except OSError:
            return False
    return task.tag not in ("artifactproperty", "listmodules", "var")


def is_built_in(task: Task) -> bool:
    return task.name in BUILT_IN
