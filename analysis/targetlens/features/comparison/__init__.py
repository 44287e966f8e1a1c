"""What the builds of one tree do differently from those of another at the same paths."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import get_args

from targetlens import repository
from targetlens.features.comparison.builds import DEFAULT_BUILD, BuildComparison, between_failures, trace_of
from targetlens.features.comparison.changes import Build, Change, ChangeKind, Finding, Uncompared
from targetlens.features.comparison.differences import Located
from targetlens.features.comparison.edits import Line, Place, causes_of, edits_between, with_other_conditions
from targetlens.features.comparison.reach import ChangedFiles
from targetlens.features.comparison.unseen import Unseen
from targetlens.limits import LimitError
from targetlens.model import Code
from targetlens.model.project import Project
from targetlens.syntax import Document
from targetlens.workspace.files import RecordingSources
from targetlens.workspace.workspace import Workspace

_GAPS = (Code.UNRESOLVED_IMPORT, Code.MISSING_IMPORT)
_SAME_RESULT = "its condition has changed, but has the same result in this configuration"
_OTHER_CONFIGURATION = "its edit has no effect in this configuration"


class Comparison:
    """Of the projects under `paths`. `findings` have the written changes first; `compared` are the entries."""

    def __init__(
        self,
        old: Workspace,
        new: Workspace,
        changed: Collection[str],
        paths: Sequence[str],
        progress: Callable[[int, int], None] | None = None,
    ) -> None:
        self.compared: list[str] = []
        self.uncompared: list[Uncompared] = []
        self._old, self._new = old, new
        self._progress = progress
        self._changed = ChangedFiles(old, new, changed)
        self._builds: dict[Change, list[Build]] = {}
        self._written: set[Change] = set()
        self._unseen = Unseen()
        # The identities of the changed files that a compared project imports.
        self._imported: set[str] = set()

        if changed:
            self._compare_all(paths)
        self.uncompared = list(dict.fromkeys([*self._unseen.listed(), *self.uncompared]))
        findings = (Finding(change, builds, change in self._written) for change, builds in self._builds.items())
        kinds = get_args(ChangeKind)
        self.findings = sorted(findings, key=lambda each: (not each.is_written, kinds.index(each.change.kind)))

    def note_gaps(self, paths: Iterable[str], reason: str) -> None:
        """For changes that the old side could not undo."""
        self.uncompared += (Uncompared(path, reason, is_edit=True) for path in paths)

    def _compare_all(self, paths: Sequence[str]) -> None:
        host, changed, identity = self._new.host, self._changed, self._new.files.identity
        named = [path for path in paths if not (host.is_folder(path) or self._old.host.is_folder(path))]
        entries, fragments = changed.sort([*named, *self._members(named)], self._note_unreadable)
        others = [path for path in named if changed.has(path) and path not in (*entries, *fragments)]
        for folder in (path for path in paths if path not in named):
            found = changed.build_files(folder, self._note_unreadable)
            entries, fragments = entries + found[0], fragments + found[1]
        self._compare_each(entries)
        # A changed file that none of these import may have its importers elsewhere in the repository.
        lonely = {identity(path): path for path in (*fragments, *others) if identity(path) not in self._imported}
        roots = {repository.root_of(host, host.folder_of(path)) for path in lonely.values()}
        for root in sorted(filter(None, roots)):
            around = changed.build_files(root, lambda path, error: None)[0]
            self._compare_each([path for path in around if path not in entries], lonely.keys())
        # With no importer in sight, as in a package's own sources, the file is all that there is to compare.
        for path in dict.fromkeys(fragments):
            if identity(path) not in self._imported:
                self._compare(path)

    def _members(self, paths: Sequence[str]) -> Iterator[str]:
        """The projects of the solutions among them, on either side."""
        for side, path in product((self._old, self._new), paths):
            # A file that cannot be read is reported when it is compared.
            with suppress(OSError, LimitError):
                dialect, sources = side.dialect(path), RecordingSources(side.files)
                members = dialect and dialect.members(sources.document(path, dialect.policy), sources)
                yield from members.paths if members else ()

    def _compare_each(self, entries: Sequence[str], wanted: Collection[str] = ()) -> None:
        for done, path in enumerate(dict.fromkeys(entries)):
            if self._progress:
                self._progress(done, len(entries))
            self._compare(path, wanted)

    def _note_unreadable(self, path: str, error: Exception) -> None:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else error
        self.uncompared.append(Uncompared(path, f"it cannot be read: {reason}", self._changed.has(path)))

    def _compare(self, path: str, wanted: Collection[str] = ()) -> None:
        """With `wanted`, only if it imports one of those files."""
        try:
            new = self._new.load(path) if self._new.host.is_file(path) else None
            if new and not self._changed.bear_on(new, only_loading=bool(wanted)):
                return
            old = self._old.load(path) if self._old.host.is_file(path) else None
        except (OSError, LimitError) as error:
            self._note_unreadable(path, error)
            return
        before, after = _builds_of(old), _builds_of(new)
        documents = self._changed_documents(before), self._changed_documents(after)
        imported = {self._new.files.identity(each.path) for side in documents for each in side if each.path != path}
        if wanted and imported.isdisjoint(wanted):
            return
        self._imported |= imported
        if old and new:
            self.compared.append(path)
            self._compare_projects(path, before, after, documents)
        else:
            news = "it is new" if new else "it was removed"
            self.uncompared.append(Uncompared(path, f"{news}, so there is nothing to compare it with", is_edit=True))

    def _changed_documents(self, builds: dict[str, Project]) -> list[Document]:
        documents = dict.fromkeys(each for build in builds.values() for each in build.documents)
        return [each for each in documents if self._changed.has(each.path)]

    def _compare_projects(
        self, path: str, old: dict[str, Project], new: dict[str, Project], documents: Sequence[Sequence[Document]]
    ) -> None:
        went, came = edits_between(documents[0], documents[1], [*old.values(), *new.values()])
        edits, pairs = went | came, _paired(old, new)
        found: dict[Change, dict[str, None]] = {}
        written: set[Change] = set()
        for variant, sides in pairs.items():
            for change, spans in self._compare_builds(path, *sides, went, came):
                found.setdefault(change, {})[variant] = None
                if causes := causes_of(change, spans, edits):
                    written.add(change)
                    self._unseen.note_evaluated(dict.fromkeys(causes, ""))
        if not found and any(isinstance(each, Line) and each.document.path == path for each in edits):
            self.uncompared.append(Uncompared(path, _OTHER_CONFIGURATION, is_edit=True))
        paired = [project for sides in pairs.values() for project in sides]
        for side, builds in (("the revision", old), ("the working tree", new)):
            if alone := ", ".join(name for name, each in builds.items() if name and each not in paired):
                self.uncompared.append(Uncompared(path, f"only {side} builds it for {alone}", is_edit=False))
        # With no edited line to blame, as after a move or a new source file, nothing is a mere consequence.
        self._written.update(written or found)
        for change, variants in found.items():
            is_general = "" in variants or len(variants) == len(pairs) - 1
            self._builds.setdefault(change, []).extend(Build(path, each) for each in ([""] if is_general else variants))

    def _compare_builds(
        self, path: str, old: Project, new: Project, went: set[Place], came: set[Place]
    ) -> Iterable[Located]:
        errors = old.load_error(), new.load_error()
        if error := errors[1] or errors[0]:
            where = "on both sides" if all(errors) else "in the working tree" if errors[1] else "in the revision"
            self.uncompared.append(Uncompared(path, f"it fails to load {where}: {error.message}", is_edit=True))
            # A side that loads may still fail as it builds.
            ends = (each or trace_of(side, [], False).error for each, side in zip(errors, (old, new), strict=True))
            return between_failures(DEFAULT_BUILD, *ends)
        comparison = BuildComparison(old, new, went | came)
        self._unseen.note_edits(went, is_new=False)
        self._unseen.note_edits(came, is_new=True)
        # That a new condition holds here too says nothing of the configurations that it was written for.
        guarded = with_other_conditions(went, came, new.dialect.arrangement.conditions)
        self._unseen.note_evaluated(
            {each: doubt or _SAME_RESULT * (each in guarded) for each, doubt in comparison.evaluated.items()}
        )
        self.uncompared += (Uncompared(path, each, is_edit=False) for each in comparison.gaps)
        if not (old.is_complete and new.is_complete):
            cause = next((f": {each.message}" for each in (*new.problems, *old.problems) if each.code in _GAPS), "")
            self.uncompared.append(Uncompared(path, f"an import could not be followed{cause}", is_edit=False))
        return comparison.changes


def _builds_of(project: Project | None) -> dict[str, Project]:
    """The inner ones by their frameworks."""
    return {"": project, **{_framework(each): each for each in project.inner_builds()}} if project else {}


def _framework(build: Project) -> str:
    return trace_of(build, None).events[0].scope.variant.framework


def _paired(old: dict[str, Project], new: dict[str, Project]) -> dict[str, tuple[Project, Project]]:
    """Where a project gains or loses its inner builds, its one build is compared with the first of them."""
    if (len(old) == 1) != (len(new) == 1):
        return {"": (list(old.values())[:2][-1], list(new.values())[:2][-1])}
    return {name: (old[name], new[name]) for name in new if name in old}
