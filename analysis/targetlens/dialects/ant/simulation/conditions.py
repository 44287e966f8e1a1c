"""The tests inside <condition>, <fail> and their like."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from targetlens import limits
from targetlens.dialects.ant.expressions.values import BLANKS, UNCLOSED, Truth, Unsure, is_true, negate, unclosed_at
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation.build import Build, BuildError
from targetlens.model import Code

_FAMILIES = {"linux": ("unix",), "macos": ("unix", "mac"), "windows": ("windows", "winnt", "dos")}
_OTHER_FAMILIES = ("netware", "openvms", "os/2", "os/400", "tandem", "win9x", "z/os")
_OUTSIDE = {
    "uptodate": "the ages of files",
    "isreference": "the references that exist by then",
    "antversion": "the version of Ant",
    "javaversion": "the version of Java",
    "typefound": "the tasks that are installed",
}


def only_test(build: Build, holder: Task, depth: int = 0) -> Truth:
    """The verdict of the one test that an element must hold."""
    tests = [child for child in holder.children if build.allows(child) is not False]
    if len(tests) != 1 and all(build.allows(child) is True for child in tests):
        raise BuildError(holder.span(), Code.INVALID_ELEMENT, f"{holder.label} must hold exactly one condition.")
    if depth == 0:
        _refuse_unclosed(build, tests)
    results = list(_results(build, holder, depth))
    return next((each for each in results if isinstance(each, Unsure)), results[0])


def _refuse_unclosed(build: Build, tests: list[Task]) -> None:
    """Ant expands all the tests before it evaluates any."""
    pending = list(tests)
    while pending:
        task = pending.pop()
        build.run.charge(1)
        if not task.is_guarded:
            pending += task.children
            for attribute, text in task.attributes.items():
                if unclosed_at(text) is not None:
                    raise BuildError(task.span(attribute), Code.INVALID_EXPRESSION, UNCLOSED)


def _results(build: Build, holder: Task, depth: int) -> Iterator[Truth]:
    """One at a time, since Ant stops at the first that decides."""
    verdicts = ((child, build.allows(child)) for child in holder.children)
    return (test(build, child, depth + 1) if each is True else each for child, each in verdicts if each is not False)


def all_of(results: Iterable[Truth]) -> Truth:
    verdict: Truth = True
    for result in results:
        if result is False:
            return False
        verdict = result if verdict is True else verdict
    return verdict


def test(build: Build, task: Task, depth: int = 0) -> Truth:
    if depth > limits.EXPRESSION_DEPTH:
        raise limits.LimitError(f"conditions are nested more than {limits.EXPRESSION_DEPTH} deep")
    build.run.charge(1)
    tag = task.tag
    if tag == "not":
        return negate(only_test(build, task, depth))
    if tag in ("and", "or", "xor"):
        results = _results(build, task, depth)
        if tag == "xor":
            listed = list(results)
            return next((each for each in listed if isinstance(each, Unsure)), listed.count(True) % 2 == 1)
        return all_of(results) if tag == "and" else negate(all_of(map(negate, results)))
    if tag == "available":
        return is_available(build, task)
    if tag == "resourceexists" and [child.tag for child in task.children] == ["file"]:
        return is_available(build, task.children[0])
    if tag == "uptodate" and is_never_built(build, task):
        return False
    if tag == "typefound":
        from targetlens.dialects.ant.simulation import class_path

        if class_path.lacks_antlib(build, task):
            return False
    if tag == "matches" and [list(each.attributes) for each in task.children] == [["pattern"]]:
        task = task.copy(task.attributes | task.children[0].attributes, "", [])
    expanded = {name: build.text(task, name) for name in task.attributes}
    if tag not in _TESTS or (task.children and tag != "os"):
        if tag == "scriptcondition":
            build.properties.doubt("", f"what {build.where(task)} may set")
        return Unsure(f"{_OUTSIDE.get(tag, 'the outcome')}, tested by {build.where(task)}")
    required, function = _TESTS[tag]
    for name in required:
        build.require(task, name)
    known = {name: value for name, value in expanded.items() if isinstance(value, str)}
    doubt = next((value for value in expanded.values() if isinstance(value, Unsure)), None)
    return function(build, task, known) if doubt is None else doubt


def is_available(build: Build, task: Task) -> Truth:
    results: list[Truth] = []
    for attribute in ("classname", "resource"):
        if attribute in task.attributes:
            from targetlens.dialects.ant.simulation import class_path

            results.append(class_path.is_available(build, task, attribute))
    if (path := build.path(task, "file")) is not None:
        kind = build.text(task, "type")
        if "type" in task.attributes and isinstance(kind, str) and kind not in ("file", "dir"):
            raise BuildError(task.span("type"), Code.INVALID_ATTRIBUTE, "'type' must be 'file' or 'dir'.")
        if "filepath" in task.attributes or "basedir" in task.attributes or task.nested("filepath"):
            results.append(Unsure(f"whether '{task.written('file')}' is on the search path"))
        elif isinstance(path, Unsure):
            results.append(path)
        elif isinstance(kind, Unsure):
            results.append(kind)
        elif (made := build.run.changes.made(path)) and (not kind or made != "either"):
            results.append(not kind or (kind == "file") == (made == "file"))
        elif (change := build.run.changes.affecting(path)) is not None:
            results.append(Unsure(f"whether '{task.written('file')}' is among {change.reason}"))
        else:
            status = build.host.status(path)
            wanted = {"file": "file", "dir": "folder"}.get(kind)
            results.append(status is not None and wanted in (None, status.kind))
    if not results:
        if task.tag != "available":
            return Unsure(f"the outcome of {build.where(task)}")
        raise BuildError(task.span(), Code.INVALID_ATTRIBUTE, f"{task.label} needs 'file', 'classname' or 'resource'.")
    return all_of(results)


def is_never_built(build: Build, task: Task) -> bool:
    """Whether the file that an <uptodate> asks about is sure to be missing."""
    path = build.path(task, "targetfile")
    return isinstance(path, str) and build.host.status(path) is None and build.run.changes.affecting(path) is None


def _folded(given: dict[str, str], *names: str) -> list[str]:
    texts = [given[name].strip(BLANKS) if is_true(given.get("trim", "")) else given[name] for name in names]
    return texts if is_true(given.get("casesensitive", "true")) else [text.lower() for text in texts]


def _equals(build: Build, task: Task, given: dict[str, str]) -> Truth:
    one, other = _folded(given, "arg1", "arg2")
    return one == other


def _contains(build: Build, task: Task, given: dict[str, str]) -> Truth:
    whole, part = _folded(given, "string", "substring")
    return part in whole


def _matches(build: Build, task: Task, given: dict[str, str]) -> Truth:
    import re

    pattern = given.get("pattern")
    # Java's own constructs, and counted repeats, which can make compiling alone take for ever.
    if (
        pattern is None
        or len(pattern) > 1000
        or re.search(r"\\[pPQEhHRZzG]|&&|\[:|\[[^\]]*\[|\{\d{3}|\}.*\}.*\}", pattern)
    ):
        return Unsure(f"the regular expression of {build.where(task)}")
    import regex

    flags = regex.ASCII | (0 if is_true(given.get("casesensitive", "true")) else regex.IGNORECASE)
    flags |= regex.MULTILINE if is_true(given.get("multiline", "")) else 0
    flags |= regex.DOTALL if is_true(given.get("singleline", "")) else 0
    build.run.charge(20)
    try:
        return regex.search(pattern, given["string"], flags, timeout=limits.REGEX_SECONDS) is not None
    except TimeoutError:
        raise limits.LimitError("a regular expression takes too long") from None
    except (regex.error, RecursionError, ValueError):
        return Unsure(f"the regular expression of {build.where(task)}")


def _os(build: Build, task: Task, given: dict[str, str]) -> Truth:
    results: list[Truth] = []
    if "family" in given:
        if given["family"].lower() not in (*_OTHER_FAMILIES, *chain(*_FAMILIES.values())):
            message = "Ant has no such operating system family. The usual ones are 'windows', 'mac' and 'unix'."
            raise BuildError(task.span("family"), Code.INVALID_ATTRIBUTE, message)
        results.append(given["family"].lower() in _FAMILIES[build.host.system])
    for attribute in ("name", "arch", "version"):
        if attribute in given:
            actual = build.run.library.system[f"os.{attribute}"]
            results.append(actual if isinstance(actual, Unsure) else actual.lower() == given[attribute].lower())
    return all_of(results) if results else False


def _length(build: Build, task: Task, given: dict[str, str]) -> Truth:
    wanted = given.get("length", "")
    if "string" not in given or not (wanted.isdecimal() and len(wanted) < 19 and given["string"].isascii()):
        return Unsure(f"the length measured by {build.where(task)}")
    difference = len(_folded(given, "string")[0]) - int(wanted)
    accepted = ("equal", "eq", "ge", "le")
    if difference:
        return given.get("when") in (
            ("greater", "gt", "more", "ge", "ne") if difference > 0 else ("less", "lt", "le", "ne")
        )
    return given.get("when", "equal") in accepted


_TESTS: dict[str, tuple[tuple[str, ...], Callable[[Build, Task, dict[str, str]], Truth]]] = {
    "contains": (("string", "substring"), _contains),
    "equals": (("arg1", "arg2"), _equals),
    "isfalse": (("value",), lambda build, task, given: not is_true(given["value"])),
    "isset": (("property",), lambda build, task, given: build.properties.has(given["property"])),
    "istrue": (("value",), lambda build, task, given: is_true(given["value"])),
    "length": ((), _length),
    "matches": (("string",), _matches),
    "os": ((), _os),
}
