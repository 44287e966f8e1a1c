"""Applying the fixes that have exactly one answer. The results stay in memory, as buffers of the workspace."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from targetlens.features.guard import EditError, Guard, applied
from targetlens.model import Diagnostic, Edit, Severity
from targetlens.syntax.decoding import encode_as
from targetlens.workspace.workspace import Workspace

# One fix can uncover another, as a corrected import does.
_MOST_ROUNDS = 10


class FixedFile(NamedTuple):
    old_text: str
    old_bytes: bytes
    new_text: str
    new_bytes: bytes


class Fixer:
    """`refusals` say why some fixes were not made."""

    def __init__(self, workspace: Workspace) -> None:
        self.files: dict[str, FixedFile] = {}
        self.count = 0
        self.refusals: dict[str, None] = {}
        self._workspace = workspace

    def fix_all(self, found: Sequence[Diagnostic], check_again: Callable[[], Sequence[Diagnostic]]) -> None:
        for _ in range(_MOST_ROUNDS):
            if not self._fix(found):
                return
            found = check_again()
        self.refusals[f"There is still more to fix after {_MOST_ROUNDS} rounds. Run it again."] = None

    def _fix(self, found: Iterable[Diagnostic]) -> bool:
        accepted: dict[str, list[Edit]] = {}
        for diagnostic in found:
            answers = [each for each in diagnostic.fixes if each.is_only_answer]
            # A hint may be about something that is right in a project which is not seen here.
            if len(answers) != 1 or diagnostic.severity > Severity.WARNING:
                continue
            try:
                accepted |= self._with(accepted, answers[0].edits)
            except EditError as refusal:
                self.refusals[str(refusal)] = None
        files = {path: self._fixed(edits) for path, edits in accepted.items()}
        for path, file in files.items():
            self.files[path] = file
            self._workspace.open(path, file.new_text)
        return bool(files)

    def _with(self, accepted: dict[str, list[Edit]], edits: Sequence[Edit]) -> dict[str, list[Edit]]:
        """The edits of the files that one more fix touches; none if it must wait for the next round."""
        real_path = self._workspace.files.real_path
        guard = Guard(self._workspace, edits[0].span.path, writes_bytes=True)
        edits = guard.checked(edits)
        if generated := next(guard.generated_files(edits), None):
            raise EditError(generated)
        changed: dict[str, list[Edit]] = {}
        for edit in edits:
            path = real_path(edit.span.path)
            earlier = accepted.get(path, [])
            if any(each.span.start <= edit.span.end and edit.span.start <= each.span.end for each in earlier):
                return {}
            changed.setdefault(path, [*earlier]).append(edit)
        for each in changed.values():
            each.sort(key=lambda edit: edit.span.start)
            self._fixed(each)
        self.count += 1
        return changed

    def _fixed(self, edits: Sequence[Edit]) -> FixedFile:
        document, host = edits[0].span.document, self._workspace.host
        earlier = self.files.get(self._workspace.files.real_path(document.path))
        old_text, old_bytes = earlier[:2] if earlier else (document.text, host.read(document.path))
        text = applied(edits)
        data = encode_as(text, old_bytes, old_text, document.policy)
        if data is None:
            name = host.name_of(document.path)
            raise EditError(f"{name} could not be saved in its own encoding without changing other text.")
        return FixedFile(old_text, old_bytes, text, data)
