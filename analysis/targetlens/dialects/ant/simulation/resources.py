"""Listing the files of filesets, filelists and paths."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens import limits
from targetlens.dialects.ant.expressions.values import Private, Text, Unsure, likely
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.build import Build, BuildError
from targetlens.dialects.ant.simulation.files import TEMPORARY
from targetlens.dialects.ant.simulation.outputs import endings_of
from targetlens.host import is_remote
from targetlens.model import Code
from targetlens.simulation.path_patterns import PathMatcher

_GROUPS = ("path", "buildpath", "classpath", "resources", "union", "pathelement", "buildpathelement")
_DEFAULT_EXCLUDES = (
    *("**/*~", "**/#*#", "**/.#*", "**/%*%", "**/._*", "**/CVS/**", "**/.cvsignore", "**/SCCS/**", "**/vssver.scc"),
    *("**/.svn/**", "**/.DS_Store", "**/.git/**", "**/.gitattributes", "**/.gitignore", "**/.gitmodules", "**/.hg/**"),
    *("**/.hgignore", "**/.hgsub", "**/.hgsubstate", "**/.hgtags", "**/.bzr/**", "**/.bzrignore"),
)


class _UnlistableError(Exception):
    def __init__(self, doubt: Unsure) -> None:
        self.doubt = doubt


def paths_of(build: Build, collections: list[Task]) -> list[Text]:
    """Full paths in Ant's order, each once. An `Unsure` stands for one file that is in doubt, or for any number."""
    found: dict[Text, None] = {}
    pending = collections[::-1]
    seen: set[Task] = set()
    while pending:
        task = pending.pop()
        build.run.charge(1)
        allowed = build.allows(task)
        if allowed is False or task in seen:
            continue
        seen.add(task)
        try:
            if isinstance(allowed, Unsure):
                raise _UnlistableError(allowed)
            if "refid" in task.attributes:
                pending.append(_referent(build, task, "refid"))
                continue
            found |= dict.fromkeys(_own_paths(build, task))
            if task.tag in _GROUPS:
                pending += task.children[::-1]
        except _UnlistableError as problem:
            found[Unsure(problem.doubt.reason)] = None
    return list(found)


def referenced_paths(build: Build, task: Task, attribute: str) -> list[Text]:
    try:
        return paths_of(build, [_referent(build, task, attribute)])
    except _UnlistableError as problem:
        return [problem.doubt]


def split_path(build: Build, text: Text) -> list[Text]:
    if isinstance(text, Unsure):
        return [Unsure(text.reason)]
    parts: list[str] = []
    for part in text.replace(";", ":").split(":"):
        if build.host.system == "windows" and parts and len(parts[-1]) == 1 and part.startswith(("/", "\\")):
            parts[-1] += f":{part}"
        elif part:
            parts.append(part)
    return [build.resolve(type(text)(part)) for part in parts]


def _referent(build: Build, task: Task, attribute: str) -> Task:
    found = build.ids.get(_known(build.text(task, attribute)))
    if found is None:
        raise _UnlistableError(Unsure(f"the files of '{task.written(attribute)}'"))
    return found


def _known(value: Text) -> str:
    if isinstance(value, Unsure):
        raise _UnlistableError(value)
    return value


def _words(value: Text) -> list[str]:
    return _known(value).replace(",", " ").split()


def _own_paths(build: Build, task: Task) -> list[Text]:
    tag = task.tag
    if tag in _GROUPS:
        location = build.path(task, "location")
        return ([] if location is None else [location]) + split_path(build, build.text(task, "path"))
    if tag == "file":
        return [build.resolve(build.text(task, "file"), build.path(task, "basedir"))]
    if tag == "filelist":
        names = [*_words(build.text(task, "files")), *(build.text(child, "name") for child in task.nested("file"))]
        return [build.resolve(name, build.path(task, "dir")) for name in names]
    if tag in ("fileset", "dirset"):
        return _scan(build, task)
    where = {"javaresource": "on the class path", "url": "at a URL"}.get(tag, "that it yields")
    raise _UnlistableError(Unsure(f"{task.label} and the files {where}"))


def _patterns(build: Build, fileset: Task) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {"include": [], "exclude": []}
    pending = [fileset]
    while pending:
        task = pending.pop()
        build.run.charge(1)
        if task.tag in found:
            tests = [(key, _known(build.text(task, key))) for key in ("if", "unless")]
            verdicts = [(key, build.properties.holds(text)) for key, text in tests if text]
            for _, verdict in (*verdicts, ("if", build.allows(task))):
                if isinstance(verdict, Unsure):
                    raise _UnlistableError(verdict)
            if build.allows(task) is True and all(verdict == (key == "if") for key, verdict in verdicts):
                found[task.tag].append(_known(build.text(task, "name")))
        elif task.attributes.keys() & {"includesfile", "excludesfile"} or (
            task is not fileset and task.tag != "patternset"
        ):
            raise _UnlistableError(Unsure(f"the files that {task.label} selects"))
        elif "refid" in task.attributes:
            pending.append(_referent(build, task, "refid"))
        else:
            for kind, patterns in found.items():
                patterns += _words(build.text(task, f"{kind}s"))
            pending += task.children
    return found


def _scan(build: Build, task: Task) -> list[Text]:
    host, written = build.host, _patterns(build, task)
    if is_remote(likely(build.text(task, "dir")) or ""):
        raise _UnlistableError(Unsure(f"the files at '{task.written('dir')}'"))
    folder = _known(build.resolve(build.text(task, "dir")))
    kind = type(folder)
    if (file := build.path(task, "file")) is not None:
        folder, kind = host.folder_of(_known(file)), Private if isinstance(file, Private) else str
        written["include"].append(host.name_of(_known(file)))
    if build.flag(task, "defaultexcludes", True) is not False:
        written["exclude"] += _DEFAULT_EXCLUDES
    fold = str if build.flag(task, "casesensitive", True) is not False else str.lower
    includes, excludes = (
        PathMatcher([fold(each) for each in patterns])
        for patterns in (written["include"] or ["**"], written["exclude"])
    )
    found = []
    # The real paths behind the links on the way, so that a loop of links is left.
    linked: tuple[str, ...] = (host.real_path(folder),)
    pending = [(folder, includes.start, excludes.start, linked)]
    if task.tag == "dirset" and includes.accepts(includes.start) and not excludes.accepts(excludes.start):
        found.append(folder)
    while pending:
        parent, wanted, unwanted, linked = pending.pop()
        for entry in host.entries(parent):
            build.run.scanned += 1 + len(wanted) // 8
            if build.run.scanned > limits.WILDCARD_ENTRIES:
                raise limits.LimitError(f"its filesets reach more than {limits.WILDCARD_ENTRIES:,} files")
            inside = includes.advance(wanted, fold(entry.name))
            if not inside or not (entry.is_folder or includes.accepts(inside)):
                continue
            path, outside = host.paths.join(parent, entry.name), excludes.advance(unwanted, fold(entry.name))
            if entry.is_folder == (task.tag == "dirset") and includes.accepts(inside) and not excludes.accepts(outside):
                found.append(path)
            if entry.is_folder and includes.goes_on(inside) and not excludes.takes_all(outside):
                if not entry.is_link:
                    pending.append((path, inside, outside, linked))
                elif (real := host.real_path(path)) not in linked and not host.contains(real, host.real_path(parent)):
                    pending.append((path, inside, outside, (*linked, real)))
    paths: list[Text] = [kind(path) for path in sorted(found)]
    doubt = _changed(build, folder, includes, endings_of(task))
    if doubt is None:
        if not host.is_folder(folder) and build.flag(task, "erroronmissingdir", True) is True:
            attribute = "dir" if file is None else "file"
            message = f"The folder of {task.label}, from '{task.written(attribute)}', does not exist."
            raise BuildError(task.span(attribute), Code.MISSING_IMPORT, message).for_now()
        return paths
    return [*(Unsure(doubt.reason, likely=likely(path)) for path in paths), Unsure(doubt.reason)]


def _changed(build: Build, folder: str, includes: PathMatcher, endings: Sequence[str]) -> Unsure | None:
    changes = build.run.changes
    if (doubt := changes.named(folder)) is not None:
        return doubt
    for changed, blame in changes.around(folder):
        if changed == TEMPORARY or any(each.endswith(changed) or changed.endswith(each) for each in endings):
            return blame
    for path, blame in changes.below(folder):
        states = includes.start
        for name in path[len(folder) :].strip(build.host.paths.sep).split(build.host.paths.sep):
            states = includes.advance(states, name)
        if states:
            return blame
    return None if build.host.is_folder(folder) else changes.anywhere
