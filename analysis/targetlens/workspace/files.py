"""The disk with unsaved buffers laid over it. Every answer is kept until it is found to have changed."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from targetlens.host import Entry, Host, Status
from targetlens.limits import LimitError
from targetlens.model.dialect import Sources
from targetlens.syntax import PLAIN_TEXT, Change, Document, XmlPolicy
from targetlens.syntax.decoding import decode


class Files:
    """A path's *identity* is the same for all its spellings, through links and in any letter case."""

    def __init__(self, host: Host) -> None:
        self.host = host
        self.buffers: dict[str, Document] = {}
        # Files that are on no disk, and in no folder's list.
        self.made_up: dict[str, bytes] = {}
        # See `Workspace.giving_way`.
        self.give_way: Callable[[], None] = lambda: None
        self._statuses: dict[str, Status | None] = {}
        self._entries: dict[str, Sequence[Entry]] = {}
        self._real_paths: dict[str, str] = {}
        self._documents: dict[str, dict[XmlPolicy, Document]] = {}
        # A change of permissions, or the end of another program's lock, does not show in a file's status.
        self._unreadable: set[str] = set()
        # For each buffer, the paths of the documents that were made from it.
        self._spellings: dict[str, set[str]] = {}

    def real_path(self, path: str) -> str:
        if path not in self._real_paths:
            self._real_paths[path] = self.host.real_path(path)
        return self._real_paths[path]

    def identity(self, path: str) -> str:
        return self.host.key(self.real_path(path))

    def buffer(self, path: str) -> Document | None:
        return self.buffers.get(self.identity(path)) if self.buffers else None

    def status(self, path: str) -> Status | None:
        try:
            status = self._statuses[path]
        except KeyError:
            status = self._statuses[path] = self.host.status(path)
        if status is None and self.buffers and (buffer := self.buffer(path)):
            return Status("file", 0.0, len(buffer.text))
        return status

    def entries(self, folder: str) -> Sequence[Entry]:
        if folder not in self._entries:
            self.status(folder)
            self._entries[folder] = self.host.entries(folder)
        return self._entries[folder]

    def read(self, path: str) -> bytes:
        if path in self.made_up:
            return self.made_up[path]
        status = self.status(path)
        if buffer := self.buffer(path):
            return buffer.text.encode(self._saved_as(path, buffer.text), "replace")
        try:
            return self.host.read(path)
        except OSError:
            if status and status.kind == "file":
                self._unreadable.add(path)
            raise

    def _saved_as(self, path: str, text: str) -> str:
        """An editor saves a buffer in the encoding of its file. What is not UTF-8 is taken for Latin-1, as in Java."""
        try:
            if not text.isascii():
                self.host.read(path).decode()
        except UnicodeDecodeError:
            return "latin-1"
        except (OSError, LimitError):
            pass
        return "utf-8"

    def document(self, path: str, policy: XmlPolicy) -> Document:
        known = self._documents.get(path)
        if known is not None and policy in known:
            return known[policy]
        if buffer := self.buffer(path):
            self._spellings[self.identity(path)].add(path)
            document = Document(path, buffer.text, policy)
        else:
            text, problem = decode(self.read(path), policy)
            document = Document(path, text, policy, problem)
        self._documents.setdefault(path, {})[policy] = document
        return document

    def open(self, path: str, text: str) -> set[str]:
        """Returns the paths whose answers are now different."""
        identity = self.identity(path)
        self.buffers[identity] = Document(path, text, PLAIN_TEXT)
        self._spellings[identity] = set()
        return self._forget_file(path)

    def close(self, path: str) -> set[str]:
        """Returns the paths whose answers are now different."""
        identity = self.identity(path)
        self.buffers.pop(identity, None)
        self._spellings.pop(identity, None)
        return self._forget_file(path)

    def edit(self, path: str, start: int, end: int, text: str) -> list[tuple[Document, Change | None]]:
        """Edit a buffer, and each tree that was made from it."""
        identity = self.identity(path)
        self.buffers[identity].edit(start, end, text)
        documents = [
            each for spelling in self._spellings[identity] for each in self._documents.get(spelling, {}).values()
        ]
        return [(document, document.edit(start, end, text)) for document in documents]

    def was_asked(self, path: str) -> bool:
        """Whether a change at a path could change an answer that is kept."""
        folder = self.host.folder_of(path)
        if path in self._statuses or folder in self._entries:
            return True
        # It may be another spelling, or a folder that was moved with all that is in it.
        name = self.host.key(self.host.name_of(path))
        return name in self.host.key("\n".join(self._statuses))

    def refresh(self) -> set[str]:
        """Ask the disk everything again, and return the paths whose answers are now different."""
        changed = set(filter(self._is_readable, self._unreadable))
        # A folder that could not be listed looks empty.
        changed.update(path for path, entries in self._entries.items() if not entries and self.host.entries(path))
        for path, old in self._statuses.items():
            new = self.host.status(path)
            if new == old:
                continue
            self._statuses[path] = new
            if old and new and old.kind == new.kind == "folder":
                if path in self._entries and self._entries[path] != self.host.entries(path):
                    changed.add(path)
            elif not self.buffer(path):
                changed.add(path)
        self.forget(changed)
        return changed

    def _is_readable(self, path: str) -> bool:
        try:
            self.host.read(path)
        except (OSError, LimitError):
            return False
        return True

    def forget(self, paths: Iterable[str]) -> None:
        for path in paths:
            self._statuses.pop(path, None)
            self._entries.pop(path, None)
            self._unreadable.discard(path)
            self._documents.pop(path, None)
            if not self.buffer(path):
                self._real_paths.pop(path, None)

    def keep_only(self, paths: set[str]) -> None:
        self.forget([path for path in {*self._statuses, *self._documents} if path not in paths])

    def _forget_file(self, path: str) -> set[str]:
        identity, name = self.identity(path), self.host.key(self.host.name_of(path))
        # Only files that were read are worth resolving links for; the rest are matched by name first.
        candidates = {*self._documents, *(each for each in self._statuses if self.host.key(each).endswith(name))}
        spellings = {each for each in candidates if self.identity(each) == identity} | {path}
        self.forget(spellings)
        return spellings


class RecordingSources(Sources):
    """What one project sees. `asked` holds every path that its loading, or anything since, depended on."""

    def __init__(self, files: Files) -> None:
        super().__init__(files.host.system, files.host.environment, files.host.working_folder)
        self._files = files
        self.asked: set[str] = set()
        # Read as bytes, so that no tree follows their edits.
        self.read_whole: set[str] = set()
        self.parsed: set[str] = set()

    def status(self, path: str) -> Status | None:
        self.asked.add(path)
        return self._files.status(path)

    def entries(self, folder: str) -> Sequence[Entry]:
        self.asked.add(folder)
        return self._files.entries(folder)

    def read(self, path: str) -> bytes:
        self.asked.add(path)
        self.read_whole.add(path)
        return self._files.read(path)

    def read_start(self, path: str, size: int) -> bytes:
        if self._files.buffer(path):
            return self.read(path)[:size]
        self.status(path)
        self.read_whole.add(path)
        return self._files.host.read_start(path, size)

    def real_path(self, path: str) -> str:
        return self._files.real_path(path)

    def document(self, path: str, policy: XmlPolicy) -> Document:
        self._files.give_way()
        self.asked.add(path)
        self.parsed.add(path)
        return self._files.document(path, policy)

    def give_way(self) -> None:
        self._files.give_way()
