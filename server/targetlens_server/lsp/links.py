"""Folders that the editor opened through symbolic links."""

from targetlens.host import Host


class FolderLinks:
    """A tool that is started in such a folder stands in the real one, so that is where `..` counts from.

    We read by the real paths, and answer with the editor's. On Windows a tool keeps the path that it was given.
    """

    def __init__(self, host: Host) -> None:
        self._host = host
        self._real_folders: dict[str, str] = {}
        self._shown_folders: dict[str, str] = {}

    def add(self, folder: str) -> None:
        real = self._real_folders[folder] = folder if self._host.system == "windows" else self._host.real_path(folder)
        # What the editor already knows under one name keeps it.
        if not any(self._host.contains(each, real) for each in self._shown_folders):
            self._shown_folders[real] = folder

    def inward(self, path: str) -> str:
        """From the editor's spelling to ours."""
        return self._moved(path, self._real_folders)

    def outward(self, path: str) -> str:
        """From our spelling to the editor's."""
        return self._moved(path, self._shown_folders)

    def _moved(self, path: str, moves: dict[str, str]) -> str:
        old = max((each for each in moves if self._host.contains(each, path)), key=len, default=None)
        if old is None or old == moves[old]:
            return path
        return self._host.absolute(path[len(old) :].lstrip("/"), moves[old])
