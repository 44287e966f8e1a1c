"""Tasks of well-known libraries. Unlike other custom tasks, they set only the properties that they are told to."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.ant.expressions.values import ExpansionError, Text, Unsure, expand, likely
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import outputs
from targetlens.dialects.ant.simulation.build import POLICY, Build

IVY = "antlib:org.apache.ivy.ant:"
_JACOCO = "antlib:org.jacoco.ant:"
_ANTUNIT = "antlib:org.apache.ant.antunit:antunit"
# Each with a word of the class or the resource that its <taskdef> names, since any task may have such a name.
_BY_NAME = {
    "bnd": "aqute",
    "checkstyle": "puppycrawl",
    "findbugs": "edu.umd.cs.findbugs",
    "jflex": "jflex.anttask",
    "pmd": "net.sourceforge.pmd",
    "spotbugs": "edu.umd.cs.findbugs",
    "testng": "testng",
}
_CHECKERS = ("checkstyle", "findbugs", "pmd", "spotbugs", "testng", f"{_JACOCO}coverage")
_REPORT_PLACES = ("outputdir", "outputfile", "tempdir", "workingdir")
_USUAL_REPORTS = ("jacoco.exec", "test-output")
_IVY_SETS_ANY_NAME = ("artifactproperty", "deliver", "listmodules", "publish", "var")
_IVY_WRITES_ITS_CACHE = ("buildnumber", "cachefileset", "cachepath", "configure", "info", "resolve", "settings")
_IVY_HOMES = ("ivy.home", "ivy.default.ivy.user.dir", "ivy.cache.dir", "ivy.cache.repository", "ivy.cache.resolution")
# Among the run's libraries: settings have been named; and some could not be read, or start builds of their own.
_IVY_IS_SET_UP, _IVY_IS_OPAQUE = "ivy: set up", "ivy: opaque"


def allow_for(build: Build, task: Task) -> bool:
    """Notes what the task does, if it is a well-known one."""
    if task.name.startswith(IVY):
        return _allow_for_ivy(build, task)
    word = _BY_NAME.get(task.name)
    is_named = word is not None and any(word in each for each in build.run.libraries)
    if not (is_named or task.name.startswith(_JACOCO) or task.name == _ANTUNIT):
        return False
    named = [path for each in task.walk() for path in outputs.named_outputs(build, each)]
    if named and (
        task.name == "bnd" or task.name in (f"{_JACOCO}{each}" for each in ("report", "merge", "instrument"))
    ):
        for path in named:
            outputs.note_change(build, task, path, "write")
    elif task.name in _CHECKERS and not any(each.name == "java" for each in task.walk()):
        allow_for_tests(build, task)
    else:
        build.run.write_anywhere(build.where(task))
    return True


def allow_for_tests(build: Build, task: Task) -> None:
    """Tests and analysers are taken to write where the task points them, and in the folders that the build has made."""
    parts = list(task.walk())
    paths = [path for each in parts for path in outputs.named_outputs(build, each)]
    for each in parts:
        keys = (*_REPORT_PLACES, *(("dir",) if each is task or each.tag in ("junit", "fork") else ()))
        paths += (build.resolve(build.text(each, key)) for key in keys if key in each.attributes)
    reporters = (each for each in parts if each.tag in ("formatter", "listener"))
    if not paths and any(each.attributes.get("usefile") != "false" for each in reporters):
        build.run.write_anywhere(build.where(task))
    paths += (path for each in parts if each.tag in ("sysproperty", "env", "jvmarg") for path in _passed(build, each))
    usual = [build.resolve(each) for each in _USUAL_REPORTS]
    for path in (*paths, *usual, *build.run.changes.made_folders()):
        outputs.note_change(build, task, path, "write")


def _passed(build: Build, argument: Task) -> Iterator[Text]:
    """What may be a path in an argument to the tests, as in `-Dlog=out/a.txt`."""
    yield from (build.resolve(build.text(argument, key)) for key in ("file", "path") if key in argument.attributes)
    for text in (build.text(argument, key) for key in ("value", "line")):
        if isinstance(text, Unsure):
            yield text
        else:
            words = text.split() if "line" in argument.attributes else [text]
            yield from (build.resolve(each.rpartition("=")[2]) for each in words if "/" in each or "\\" in each)


def _allow_for_ivy(build: Build, task: Task) -> bool:
    run, reason = build.run, f"what {build.where(task)} sets"
    if task.tag in ("settings", "configure") or _IVY_IS_SET_UP not in run.libraries:
        run.libraries.add(_IVY_IS_SET_UP)
        if not _read_ivy_settings(build, task, reason):
            run.libraries.add(_IVY_IS_OPAQUE)
    if _IVY_IS_OPAQUE in run.libraries or task.tag in _IVY_SETS_ANY_NAME:
        return False
    if task.tag == "retrieve":
        retrieved = _retrieved(build, task)
        outputs.note_change(build, task, retrieved, "write")
        outputs.note_change(build, task, retrieved if "sync" in task.attributes else None, "remove")
    elif task.tag == "report":
        outputs.note_change(
            build, task, build.resolve(build.text(task, "todir", _value(build, "ivy.report.todir"))), "write"
        )
    if task.tag not in (*_IVY_WRITES_ITS_CACHE, "retrieve", "report") or "ivypattern" in task.attributes:
        run.write_anywhere(build.where(task))
    home = likely(build.properties.get("user.home"))
    for folder in (home and f"{home}/.ivy2", *(likely(build.properties.get(name)) for name in _IVY_HOMES)):
        outputs.note_change(build, task, build.resolve(folder) if folder else None, "write")
    prefixes = [build.get(task, "prefix"), build.get(task, "property") if task.tag == "info" else None]
    for prefix in ("ivy.", *(likely(each) or "" for each in prefixes if each is not None)):
        build.properties.doubt(prefix, reason)
    return True


def _value(build: Build, name: str, default: str = "") -> str:
    """As text to expand. An earlier task of Ivy's can only have set it to its default."""
    value = build.properties.values.get(name)
    is_given = value is not None or (name in build.run.libraries) or "" in build.properties.doubts
    return f"${{{name}}}" if is_given else default


def _retrieved(build: Build, task: Task) -> Text:
    """The folder that all of a pattern's files lie in."""
    folder = _value(build, "ivy.lib.dir", _value(build, "ivy.project.dir", "${basedir}") + "/lib")
    written = task.attributes.get("pattern", _value(build, "ivy.retrieve.pattern", "${ivy.lib.dir}/["))
    pattern = build.expand(written.replace("${ivy.lib.dir}", folder), task, "pattern")
    if task.nested("mapper"):
        return Unsure("a mapper")
    if isinstance(pattern, Unsure):
        return pattern if pattern.likely is None else _fixed_folder(build, pattern.likely)
    return _fixed_folder(build, pattern)


def _fixed_folder(build: Build, pattern: str) -> Text:
    fixed = re.split(r"[\[(]|\$\{", pattern.replace("\\", "/"))[0]
    return Unsure("a variable of Ivy's") if pattern.startswith("${") else build.resolve(fixed.rpartition("/")[0])


def _read_ivy_settings(build: Build, task: Task, reason: str) -> bool:
    """Each variable that they define becomes a property, also with the id of the settings after it."""
    is_named = task.tag in ("settings", "configure") and "file" in task.attributes
    if "url" in task.attributes or "ivy.settings.url" in build.properties.values:
        return False
    written = task.attributes["file"] if is_named else _value(build, "ivy.settings.file", "ivysettings.xml")
    path = build.resolve(build.expand(written, task, "file"))
    if isinstance(path, Unsure) or build.run.changes.named(path) is not None:
        return False
    try:
        document = build.host.document(path, POLICY)
    except OSError:
        return not is_named and not build.host.is_file(build.host.absolute("ivyconf.xml", build.host.folder_of(path)))
    if document.root is None or document.problems:
        return False
    for element in document.root.walk():
        build.run.charge(1)
        is_built_in = (element.get("url") or "").startswith(
            ("${ivy.default.conf.dir}/", "${ivy.default.settings.dir}/")
        )
        if element.name in ("properties", "triggers", "typedef") or (element.name == "include" and not is_built_in):
            return False
        if element.name == "property":
            name = (element.get("name") or "").partition("$")[0]
            build.properties.doubt(name, reason)
            build.run.libraries.update([name] if name.startswith("ivy.") else ())
        for attribute, text in element.attributes.items():
            if element.name in ("cache", "caches", "settings") and re.search("(?i)(dir|defaultcache)$", attribute):
                outputs.note_change(build, task, _cache_folder(build, text, path), "write")
    return True


def _cache_folder(build: Build, text: str, settings: str) -> Text | None:
    """A cache at an unknown place is taken to hold nothing that the build tests for."""
    try:
        folder = likely(
            expand(text.replace("${ivy.settings.dir}", build.host.folder_of(settings)), build.properties.get)
        )
    except ExpansionError:
        return None
    return build.resolve(folder) if folder and "${" not in folder else None
