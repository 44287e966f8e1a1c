"""All that the server holds for one client, and keeping it in step with the editor and the disk."""

from __future__ import annotations

import asyncio
import contextlib
import time
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException

from targetlens.host import LocalHost
from targetlens.workspace.configuration import FILE_NAME, Configuration
from targetlens.workspace.discovery import is_passed_over
from targetlens.workspace.workspace import Workspace
from targetlens_server.client_settings import ClientSettings, Settings
from targetlens_server.lsp.crashes import CrashReporter, crash_message
from targetlens_server.lsp.inventory import Inventory
from targetlens_server.lsp.mapper import Mapper, OpenFile
from targetlens_server.lsp.priorities import Interrupted, Priority
from targetlens_server.lsp.progress import Progress
from targetlens_server.lsp.protocol import Server
from targetlens_server.lsp.publisher import Publisher
from targetlens_server.lsp.scanner import Scanner
from targetlens_server.lsp.workspace_check import WorkspaceCheck
from targetlens_server.workers.scanning import Batch, ScanOptions
from targetlens_server.workers.wire import Crash

DID_CHANGE = "targetlens/didChange"
# Some clients cannot watch files, and none watches outside its folders.
_SECONDS_BETWEEN_POLLS = 1.0
_SECONDS_OF_A_PAUSE = 0.4
_Answer = TypeVar("_Answer")


class Session:
    def __init__(self, server: Server) -> None:
        self.server = server
        self.host = LocalHost()
        self.workspace = Workspace(self.host)
        self.mapper = Mapper(self.workspace)
        self.crashes = CrashReporter(server)
        self.publisher = Publisher(server, self.workspace, self.mapper, self.crashes)
        self.inventory = Inventory(self.workspace, self.mapper)
        self.scanner = Scanner(self._take_batch, self._end_scan, self._rescan, self._take_scan_crash)
        self.workspace_check = WorkspaceCheck(server, self.host, self.mapper, self.publisher, self.crashes)
        self.settings = Settings({}, self.host)
        self.folders: list[str] = []
        # Open documents that are no files, such as the old side of a diff.
        self.foreign_uris: set[str] = set()
        # Whether a waiting message has a higher priority than the given one, or cancels the request at hand.
        self.must_give_way: Callable[[Priority], bool] = lambda priority: False
        self._given = ClientSettings(None)
        # A file that is open under several URIs is read from the one that was last touched. The others wait here.
        self._twins: dict[str, tuple[OpenFile, str]] = {}
        self._is_stale = False
        self._last_edit = 0.0
        self._builds_due: asyncio.TimerHandle | None = None
        self._scan_progress: Progress | None = None
        self._searched_around: set[str] = set()
        self._reported: dict[str | None, Configuration] = {}

    @property
    def is_trusted(self) -> bool:
        return self._given.options.get("trusted") is not False

    @property
    def follows_command_links(self) -> bool:
        return self._given.options.get("commandLinks") is True

    @property
    def suggest_command(self) -> str | None:
        """The client's own command that opens its list of completions."""
        command = self._given.options.get("suggestCommand")
        return command if isinstance(command, str) else None

    def can(self, capability: str) -> Any:
        """What the client declared, by the dotted names of lsprotocol's attributes."""
        found: object = self.server.client_capabilities
        for name in capability.split("."):
            found = getattr(found, name, None)
        return found

    def warn(self, message: str) -> None:
        self.server.window_show_message(types.ShowMessageParams(types.MessageType.Warning, message))

    # Set-up

    def initialize(self, options: object, folder_uris: Sequence[str]) -> None:
        self._given = ClientSettings(options)
        self._add_folders(folder_uris)
        self.settings = self._read_settings()
        self.workspace.configure(self.settings.reading)

    def start(self) -> None:
        for problem in self.settings.problems:
            self.warn(problem)
        self._rescan()
        self.workspace_check.configure(self._scan_options(), self.settings.checks_workspace)
        asyncio.get_running_loop().call_later(_SECONDS_BETWEEN_POLLS, self._poll)

    def configure(self, settings: object, is_change: bool) -> None:
        self._given.take(settings, is_change)
        self._apply_settings(are_folders_new=False)

    def _read_settings(self) -> Settings:
        return Settings(self._given.values, self.host, self.folders[0] if self.folders else None)

    def _apply_settings(self, are_folders_new: bool) -> None:
        old, self.settings = self.settings, self._read_settings()
        for problem in self.settings.problems:
            if problem not in old.problems:
                self.warn(problem)
        self.workspace.configure(self.settings.reading)
        if are_folders_new or (old.reading, old.exclude) != (self.settings.reading, self.settings.exclude):
            self._rescan()
        self.workspace_check.configure(self._scan_options(), self.settings.checks_workspace)
        if vars(old) != vars(self.settings):
            self._is_stale = True
            self._ask_to_redraw()

    def change_folders(self, added: Sequence[str], removed: Sequence[str]) -> None:
        gone = {self.mapper.path_of(uri) for uri in removed}
        self.folders = [folder for folder in self.folders if folder not in gone]
        self._add_folders(added)
        self._apply_settings(are_folders_new=True)

    def _add_folders(self, uris: Sequence[str]) -> None:
        for folder in filter(None, map(self.mapper.path_of, uris)):
            self.host.allow_share_of(folder)
            self.mapper.links.add(folder)
            self.folders.append(self.mapper.links.inward(folder))

    # Documents

    def open(self, uri: str, version: int, text: str) -> None:
        if (path := self.mapper.path_of(uri)) is None:
            self.foreign_uris.add(uri)
            return
        self.host.allow_share_of(path)
        if not self._is_in_folders(path):
            self.mapper.links.add(self.host.folder_of(path))
            path = self.mapper.links.inward(path)
        self.refresh()
        self._twins.pop(uri, None)
        if (twin := self.mapper.open_file(path)) and twin.uri != uri and (buffer := self.workspace.files.buffer(path)):
            self._twins[twin.uri] = twin, buffer.text
        self.workspace.open(path, text)
        opened = self.mapper.open_files[self.workspace.files.identity(path)] = OpenFile(uri, path, version)
        self.publisher.note_opening(opened)
        self.inventory.note_changes([])
        self._look_for_importers(path)
        self._is_stale = True

    def change(self, uri: str, version: int, changes: Sequence[types.TextDocumentContentChangeEvent]) -> None:
        self.bring_forward(uri)
        opened = self.mapper.open_file(self.mapper.path_of(uri))
        if not opened:
            return
        for change in changes:
            buffer = self.workspace.files.buffer(opened.path)
            assert buffer
            if isinstance(change, types.TextDocumentContentChangePartial):
                start, end = sorted(
                    self.mapper.offset(opened.path, at) for at in (change.range.start, change.range.end)
                )
                self._edit(opened.path, buffer.text, start, end, change.text)
            else:
                self._edit(opened.path, buffer.text, *_difference(buffer.text, change.text))
        opened.version = version
        self.publisher.note_edit(opened)
        self._is_stale, self._last_edit = True, time.monotonic()

    def _edit(self, path: str, old: str, start: int, end: int, text: str) -> None:
        self.publisher.move(path, start, end, len(text))
        try:
            self.workspace.edit(path, start, end, text)
        except Exception as error:
            # Half an edit would leave every later answer about a text that the user does not have.
            self.workspace.open(path, old[:start] + text + old[end:])
            self.crashes.report(f"follow an edit of {path}", Crash.of(error))

    def bring_forward(self, uri: str) -> None:
        """Read a file that is open under several URIs from this one."""
        if waiting := self._twins.get(uri):
            self.open(uri, waiting[0].version, waiting[1])

    def close(self, uri: str) -> None:
        self.foreign_uris.discard(uri)
        if twin := self._twins.pop(uri, None):
            self.publisher.clear(twin[0])
        elif opened := self.mapper.open_file(self.mapper.path_of(uri)):
            identity = self.workspace.files.identity(opened.path)
            del self.mapper.open_files[identity]
            self.workspace.close(opened.path)
            self.publisher.clear(opened)
            self._note_changes([opened.path])
            self._is_stale = True
            same = (each for each, _ in self._twins.values() if self.workspace.files.identity(each.path) == identity)
            if other := next(same, None):
                self.bring_forward(other.uri)

    # The disk

    def note_disk_changes(self, uris: Sequence[str]) -> None:
        """A running build writes thousands of files, and nearly none of them matters to an open one."""
        paths = [*filter(None, map(self.mapper.path_of, uris))]
        if any(map(self.workspace.files.was_asked, paths)):
            self.refresh()
        self._note_changes(paths)

    def refresh(self) -> None:
        changed = self.workspace.refresh()
        self._is_stale = self._is_stale or bool(changed)
        self._note_changes(list(changed))

    def _note_changes(self, paths: Sequence[str]) -> None:
        if paths:
            self.workspace_check.note_changes(paths)
        if any(map(self._steers_scan, paths)):
            self._rescan()
        elif paths:
            self._is_stale = self.inventory.note_changes(paths) or self._is_stale
            self.scanner.note_changes(paths)

    def _steers_scan(self, path: str) -> bool:
        """Installing packages writes hundreds of `.gitignore` files in folders that are never searched."""
        host = self.host
        if host.name_of(path) != ".gitignore":
            return host.name_of(path) == FILE_NAME
        around = [each for each in self.folders if host.contains(each, path)]
        home = host.folder_of(path)
        return not around or any(each == home or not is_passed_over(host, each, home) for each in around)

    def _poll(self) -> None:
        started = time.monotonic()
        try:
            self.scanner.check_progress()
            if started - self._last_edit > _SECONDS_BETWEEN_POLLS / 2:
                self.refresh()
                self.catch_up()
        finally:
            # On a slow disk, poll less often.
            pause = max(_SECONDS_BETWEEN_POLLS, 50 * min(time.monotonic() - started, 0.2))
            asyncio.get_running_loop().call_later(pause, self._poll)

    def _scan_options(self) -> ScanOptions:
        return ScanOptions([*self.folders], self.settings.reading, self.settings.exclude, self.mapper.encoding)

    def _rescan(self) -> None:
        self.inventory.clear()
        self._searched_around.clear()
        self.scanner.restart(self._scan_options())
        for opened in self.mapper.open_files.values():
            self._look_for_importers(opened.path)
        if self.folders and self._scan_progress is None:
            self._scan_progress = Progress(self.server, "Finding build files")
        self._is_stale = True

    def _is_in_folders(self, path: str) -> bool:
        return any(self.host.contains(each, path) for each in self.folders)

    def _look_for_importers(self, path: str) -> None:
        folder = self.host.folder_of(path)
        if self._is_in_folders(path):
            if self.scanner.idle.is_set() and self.workspace.files.identity(path) not in self.inventory.landmarks:
                self.scanner.note_changes([path])
        elif folder not in self._searched_around:
            self._searched_around.add(folder)
            self.scanner.look_around(folder)

    def _take_batch(self, batch: Batch) -> None:
        if not (batch.surveys or batch.crashes):
            return
        self.inventory.take(batch)
        for path, crash in batch.crashes.items():
            if crash:
                self.crashes.report(f"read {path}", crash)
        if self._scan_progress and batch.total:
            self._scan_progress.report(f"{batch.done} of {batch.total}", 100 * batch.done // batch.total)
        self._is_stale = True
        self.catch_up()

    def _take_scan_crash(self, crash: Crash) -> None:
        self.crashes.report("search the workspace for build files", crash)
        self._is_stale = True
        self.catch_up()

    def _end_scan(self) -> None:
        if self._scan_progress:
            self._scan_progress.end()
            self._scan_progress = None

    def list_files(self) -> list[dict[str, object]]:
        """The answer of `targetlens.files`. A search that failed is not passed off as one that found nothing."""
        found = self.inventory.files()
        if not found and self.scanner.failure:
            message = crash_message("search the workspace for build files", self.scanner.failure)
            raise JsonRpcException(message, types.LSPErrorCodes.RequestFailed)
        return found

    async def wait_for_scan(self, seconds: float | None) -> None:
        """For requests about the whole workspace. Other messages are handled meanwhile."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                await self.scanner.idle.wait()

    async def place_after_scan(
        self, uri: str, position: types.Position, seconds: float | None
    ) -> tuple[Workspace, str, int]:
        """As `Mapper.place`, which only holds while the document stays as it is."""
        with self._unedited(uri):
            await self.wait_for_scan(seconds)
        return self.mapper.place(uri, position)

    async def after_pause(self, uri: str, work: Callable[[], _Answer]) -> _Answer:
        """For work that nobody waits for, and that would hold up the next keystroke."""
        while True:
            with self._unedited(uri):
                # Also lets in the message that interrupted it.
                await asyncio.sleep(0)
                while (left := self._last_edit + _SECONDS_OF_A_PAUSE - time.monotonic()) > 0:
                    await asyncio.sleep(left)
            with contextlib.suppress(Interrupted), self.giving_way(Priority.DRAWING):
                return work()

    def giving_way(self, priority: Priority, after_seconds: float = 0) -> contextlib.AbstractContextManager[None]:
        """Meanwhile, slow work raises `Interrupted` when something more urgent is waiting."""
        earliest = time.monotonic() + after_seconds

        def give_way() -> None:
            if self.must_give_way(priority) and time.monotonic() >= earliest:
                raise Interrupted

        return self.workspace.giving_way(give_way)

    @contextlib.contextmanager
    def _unedited(self, uri: str) -> Iterator[None]:
        opened = self.mapper.open_file(self.mapper.path(uri))
        version = opened and opened.version
        yield
        if opened and opened.version != version:
            raise JsonRpcException("The document has changed since.", types.LSPErrorCodes.ContentModified)

    # After the messages

    def catch_up(self) -> None:
        """Called when no message is waiting."""
        if self._is_stale and not self.must_give_way(Priority.BACKGROUND):
            with contextlib.suppress(Interrupted), self.giving_way(Priority.BACKGROUND):
                self._publish()

    def _publish(self) -> None:
        is_any_affected = self.publisher.publish_affected(self.publisher.publish_edited())
        self._is_stale = False
        self._schedule_builds()
        if is_any_affected:
            self._ask_to_redraw()
        for opened in self.mapper.open_files.values():
            configuration = self.workspace.configuration(self.host.folder_of(opened.path))
            known = self._reported.get(configuration.path)
            if configuration.problems and (known is None or known.problems != configuration.problems):
                self.warn("\n".join(configuration.problems))
            self._reported[configuration.path] = configuration
        if self._given.options.get("notifyChanges") is True:
            self.server.notify(DID_CHANGE, {})

    def _schedule_builds(self) -> None:
        """The checks that simulate a build wait for a pause."""

        def publish() -> None:
            try:
                with self.giving_way(Priority.BACKGROUND):
                    if not self._is_stale:
                        self.publisher.publish_builds()
            except Interrupted:
                self._schedule_builds()

        if self._builds_due:
            self._builds_due.cancel()
        self._builds_due = asyncio.get_running_loop().call_later(_SECONDS_OF_A_PAUSE, publish)

    def _ask_to_redraw(self) -> None:
        if self.can("workspace.code_lens.refresh_support"):
            self.server.workspace_code_lens_refresh(None)
        if self.can("workspace.inlay_hint.refresh_support"):
            self.server.workspace_inlay_hint_refresh(None)
        if self.can("workspace.semantic_tokens.refresh_support"):
            self.server.workspace_semantic_tokens_refresh(None)


def _difference(old: str, new: str) -> tuple[int, int, str]:
    """The one replacement that turns a text into another, for clients that always send the whole."""

    def common(is_same: Callable[[int], bool], most: int) -> int:
        return bisect_left(range(1, most + 1), True, key=lambda length: not is_same(length))

    shorter = min(len(old), len(new))
    head = common(lambda length: old.startswith(new[:length]), shorter)
    tail = common(lambda length: old.endswith(new[-length:]), shorter - head)
    return head, len(old) - tail, new[head : len(new) - tail]
