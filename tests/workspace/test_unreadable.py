"""Permissions change no time and no size, and neither does the end of another program's lock."""

import errno

import pytest

from targetlens.features.diagnostics import diagnostics
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost

FILES = {
    "build.xml": '<project><import file="lib/lib.xml"/><target name="all" depends="lib"/></project>',
    "lib/lib.xml": '<project><target name="lib"/></project>',
    "a.proj": '<Project><Import Project="lib/*.targets"/><Target Name="All" DependsOnTargets="Lib"/></Project>',
    "lib/lib.targets": '<Project><Target Name="Lib"/></Project>',
}


class LockingHost(MemoryHost):
    locked = None

    def read(self, path):
        if path == self.locked:
            raise PermissionError(errno.EACCES, "Permission denied", path)
        return super().read(path)

    def entries(self, folder):
        return () if folder == self.locked else super().entries(folder)

    def status(self, path):
        return super().status(self.working_folder if path == "/project/lib" else path)


@pytest.mark.parametrize(
    ("entry", "locked"), [("build.xml", "lib/lib.xml"), ("a.proj", "lib/lib.targets"), ("a.proj", "lib")]
)
def test_an_import_is_read_as_soon_as_it_can_be(entry, locked):
    host = LockingHost(FILES)
    host.locked = host.absolute(locked)
    workspace = Workspace(host)
    assert diagnostics(workspace, host.absolute(entry))
    assert workspace.refresh() == set()
    host.locked = None
    assert workspace.refresh() == {host.absolute(locked)}
    assert diagnostics(workspace, host.absolute(entry)) == []
