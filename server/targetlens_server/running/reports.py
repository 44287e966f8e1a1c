"""Where the errors and warnings of a run are shown."""

from __future__ import annotations

from targetlens.host import Host
from targetlens.model.tool import Report


def locate(report: Report, entry: str, folder: str, host: Host) -> tuple[str, Report]:
    """The file that a report is about. Where it names none that exists, its project, and then without a line."""
    project = host.absolute(report.project, folder) if report.project else None
    if report.path:
        path = host.absolute(report.path, host.folder_of(project) if project else folder)
        if host.is_file(path):
            return path, report
    return project if project and host.is_file(project) else entry, report._replace(line=None, column=None)
