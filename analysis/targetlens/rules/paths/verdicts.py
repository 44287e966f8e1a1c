"""Decides what to say of each path that a build reads."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from typing import NamedTuple

from targetlens.model import Code, Diagnostic, Edit, Fix, Related, Severity
from targetlens.model.project import Project
from targetlens.rules.naming import relative_name
from targetlens.rules.paths.finder import Finder, shared_length
from targetlens.rules.paths.outputs import Outputs
from targetlens.spelling import is_mistyped
from targetlens.syntax import Element, Span
from targetlens.syntax.escapes import escape

_NO_PLAIN_PATH = re.compile(r"[*?\0\n|<>\"]|[$@%][({]|://|^\\\\|^//|^~|%\w+%|@\w+@")
_DRIVE = re.compile(r"[A-Za-z]:")
_LONGEST_PATH = 1000
_FEW = 4
_LONG_NAME = 12


class Need(Enum):
    """How much it takes to report that the path is missing. Wrong letter case is always reported."""

    # The build goes wrong without it.
    REQUIRED = auto()
    # The tool passes over it in silence, though the task is there for it.
    EXPECTED = auto()
    # The tool passes over it in silence, so it is reported only if something like it is there.
    LISTED = auto()
    # It is often absent by design, as an excluded file is, and is reported only if it is a clear typo.
    DISPENSABLE = auto()
    OPTIONAL = auto()


class Input(NamedTuple):
    """A path that `reader` needs. `text` is what `span` expands to, and starts from the folder `base`."""

    span: Span
    text: str
    base: str
    reader: Element
    need: Need
    # A sentence on what comes of its absence.
    outcome: str
    # A program or an unknown task runs first, and may make it.
    may_be_made: bool = False
    # How the file that holds the span names its own folder, as the start of a path.
    own_folder: str = ""
    # What the span begins with if it spells `base` out.
    written_base: str = ""

    @property
    def is_written_out(self) -> bool:
        return before_wildcard(self.span.text.strip()).replace("\\", "/") == self.text.replace("\\", "/")


def before_wildcard(pattern: str) -> str:
    """The folders that a pattern begins with; all of it if it has no wildcard."""
    first = re.search(r"[*?]", pattern)
    return pattern[: max(pattern.rfind(each, 0, first.start()) for each in "\\/") + 1] if first else pattern


def is_plain_path(text: str, system: str) -> bool:
    is_foreign = system != "windows" and _DRIVE.match(text)
    return 0 < len(text) < _LONGEST_PATH and not is_foreign and not _NO_PLAIN_PATH.search(text)


def path_problems(project: Project, inputs: Iterable[Input], outputs: Callable[[], Outputs]) -> Iterator[Diagnostic]:
    """`outputs` is asked only if something is amiss."""
    host = project.sources
    finder = Finder(host, host.folder_of(project.entry.path))
    suspects: dict[tuple[Span, str], Input] = {}
    for each in inputs:
        if is_plain_path(each.text, host.system) and not project.is_library(each.span.path):
            key = each.span, host.absolute(each.text.replace("\\", "/"), each.base)
            if key not in suspects or each.may_be_made:
                suspects[key] = each
    made: Outputs | None = None
    missing: list[tuple[Input, str]] = []
    present = 0
    optional = {path for (_, path), each in suspects.items() if each.need is Need.OPTIONAL}
    for (_, path), each in suspects.items():
        found = finder.on_disk(path)
        present += found is not None
        if found == path or (found is None and (each.need is Need.OPTIONAL or finder.is_supplied_later(path))):
            continue
        made = made or outputs()
        if made.makes(path, each.reader):
            continue
        if found:
            # A build may well look for a file under each of its spellings.
            if not (each.need is Need.OPTIONAL and found in optional):
                yield _wrong_case(finder, each, path, found)
        elif each.span.text not in made.unexpanded and not made.mentions(*_own_names(finder, path), each.span.text):
            missing.append((each, path))
    # A test's data or a template lacks nearly all that it names.
    is_sample = finder.is_among_samples or len(missing) > _FEW + _FEW * present
    named = {(each.reader, path) for (_, path), each in suspects.items()}
    for each, path in missing:
        near = finder.misspelled(path) if finder.is_inside(path) else None
        # What the same task names as well is not what was meant.
        if (each.reader, near) in named:
            near = None
        if each.need is not Need.DISPENSABLE or (near and _is_clear_typo(finder, path, near)):
            yield from filter(None, [_missing(finder, each, path, near, is_sample)])


def _own_names(finder: Finder, path: str) -> list[str]:
    """What a test or a program would call a missing path. A last name such as `java` or `build.xml` tells nothing."""
    host, name = finder.host, finder.host.name_of(path)
    missing = [each for each in host.ancestors(path) if not host.status(each)] or [path]
    return [host.name_of(missing[-1]), *([name] if "." in name and name != "build.xml" else [])]


def _is_clear_typo(finder: Finder, path: str, near: str) -> bool:
    """Short names and numbered ones come in families, of which a build often excludes more than there are."""
    name, other = (re.sub(r"\d", "", finder.host.name_of(each).partition(".")[0]) for each in (path, near))
    return (len(name) >= _LONG_NAME and name != other) or is_mistyped(name, other)


def _shown(finder: Finder, path: str, wanted: Input) -> str:
    return relative_name(finder.host, path, finder.host.paths.join(wanted.base, "any"))


def _wrong_case(finder: Finder, wanted: Input, path: str, found: str) -> Diagnostic:
    message = (
        f"'{_shown(finder, path, wanted)}' is spelled '{_shown(finder, found, wanted)}' on the disk, so it is not "
        "found where letter case matters, as on Linux. Use the same letter case."
    )
    return Diagnostic.of(Code.PATH_CASE, wanted.span, message, fixes=_respelled(wanted.span, path, found, True))


def unlike_output(finder: Finder, wanted: Input, path: str, made: str) -> Diagnostic:
    message = (
        f"The build makes '{_shown(finder, made, wanted)}', so '{_shown(finder, path, wanted)}' is not found where "
        "letter case matters, as on Linux. Use the same letter case."
    )
    return Diagnostic.of(Code.PATH_CASE, wanted.span, message, fixes=_respelled(wanted.span, path, made, False))


def _respelled(span: Span, path: str, meant: str, is_only_answer: bool) -> list[Fix]:
    """For two paths of equal depth. Nothing if a name that differs comes from a property."""
    fixed = before_wildcard(span.text)
    written = re.split(r"([\\/]+)", fixed)
    old, new = re.split(r"[\\/]", path), re.split(r"[\\/]", meant)
    for index in range(len(written) - 1, -1, -2):
        if written[index] in ("", "."):
            continue
        if old == new or written[index] != old[-1]:
            break
        written[index] = escape(new.pop(), span)
        old.pop()
    text = "".join(written) + span.text[len(fixed) :]
    return [Fix(f"Change to '{text}'", [Edit(span, text)], is_only_answer)] if old == new else []


def _missing(finder: Finder, wanted: Input, path: str, near: str | None, is_sample: bool) -> Diagnostic | None:
    span = wanted.span
    if wanted.own_folder and (problem := wrong_base(finder, wanted)):
        return problem
    is_inside = finder.is_inside(path)
    if not is_inside and not span.text.startswith(".."):
        return None
    is_needed = wanted.need in (Need.REQUIRED, Need.EXPECTED)
    # A library whose whole path is a property is one for the user to point to.
    is_named = "/" in span.text or "\\" in span.text or not span.text.startswith("$")
    is_expected = is_inside and finder.root is not None and (is_needed or (is_named and finder.lacks_one(path)))
    meant = near or finder.moved(path)
    # A name with no folder, such as `build.sh`, is likely to have a namesake somewhere.
    has_folder = re.search(r"[\\/]", wanted.text.removeprefix("./"))
    is_nearby = near or (meant and has_folder and _is_short_move(finder, path, meant))
    if not (is_nearby or is_expected):
        meant = None
    if not (meant or is_expected):
        return None
    fixes = _respelled(span, path, near, False) if near else []
    if meant and not near and wanted.is_written_out and "*" not in span.text:
        text = _shown(finder, meant, wanted).replace("/", "\\" if "\\" in span.text else "/")
        fixes = [Fix(f"Change to '{text}'", [Edit(span, escape(text, span))])]
    advice = f"Did you mean '{_shown(finder, meant, wanted)}'?" if meant else "Correct the path, or remove it."
    message = (
        f"'{_shown(finder, path, wanted)}' does not exist, and no task names it as an output. {wanted.outcome} {advice}"
    )
    is_elsewhere = wanted.reader.block is not span.block
    related = [Related(wanted.reader.name_span, "It is read here")] if is_elsewhere else []
    # A program seldom makes a file that is kept, in a folder of the same name, elsewhere in the repository.
    has_moved = meant and has_folder and _last_names(path) == _last_names(meant)
    is_likely = is_nearby or not (is_sample or (wanted.may_be_made and not has_moved))
    if not is_likely:
        reason = "a program that runs earlier makes it" if wanted.may_be_made else "this file is a sample or a template"
        message += f" This is fine if {reason}."
    severity = Severity.WARNING if is_likely else Severity.HINT
    return Diagnostic(span, severity, Code.MISSING_FILE, message, related, fixes)


def _last_names(path: str) -> list[str]:
    return re.split(r"[\\/]", path)[-2:]


def _is_short_move(finder: Finder, path: str, meant: str) -> bool:
    """Whether one path is the other with a folder or two put in, as after a wrong count of `..`."""
    shorter, longer = sorted((each.split(finder.host.paths.sep) for each in (path, meant)), key=len)
    same = shared_length(shorter, longer) + shared_length(shorter[::-1], longer[::-1])
    return same >= len(shorter) and len(longer) - len(shorter) <= 2


def _wrong_written_base(finder: Finder, wanted: Input) -> Diagnostic | None:
    host, span = finder.host, wanted.span
    rest = before_wildcard(span.text.removeprefix(wanted.written_base))
    if not rest or not host.status(host.absolute(rest.replace("\\", "/"), host.folder_of(span.path))):
        return None
    message = (
        f"'{rest}' exists beside this file, but this path starts from the folder of the project that imports it. "
        f"{wanted.outcome} Begin the path with {wanted.own_folder} instead."
    )
    start = span._replace(last=span.first + len(wanted.written_base))
    fix = Fix(f"Begin with {wanted.own_folder}", [Edit(start, wanted.own_folder)], True)
    return Diagnostic.of(Code.WRONG_BASE_FOLDER, span, message, fixes=[fix])


def wrong_base(finder: Finder, wanted: Input) -> Diagnostic | None:
    host, span = finder.host, wanted.span
    if wanted.written_base:
        return _wrong_written_base(finder, wanted)
    beside = host.absolute(wanted.text.replace("\\", "/"), host.folder_of(span.path))
    if not wanted.is_written_out or not host.status(beside) or beside == host.absolute(wanted.text, wanted.base):
        return None
    message = (
        f"'{wanted.text}' exists beside this file, but a relative path starts from the folder of the project that "
        f"imports it. {wanted.outcome} Begin the path with {wanted.own_folder}."
    )
    fix = Fix(f"Begin with {wanted.own_folder}", [Edit(span._replace(last=span.first), wanted.own_folder)], True)
    return Diagnostic.of(Code.WRONG_BASE_FOLDER, span, message, fixes=[fix])
