"""Every name that the tool accepts."""

from __future__ import annotations

from targetlens.model import Role, Target
from targetlens.model.project import Project
from targetlens.reports import Record, ShowPath
from targetlens.reports.records import error_record, target_record


def targets_report(project: Project, show_path: ShowPath) -> Record:
    tool = project.dialect.tool()
    return {
        "dialect": project.dialect.name,
        "default": list(project.defaults),
        "complete": project.is_complete,
        "targets": [
            {
                **target_record(project, target, show_path),
                "alias": target.is_alias,
                "runnable": tool.can_request(target.name) and target is not project.stand_in(),
                "dependencies": _dependencies(project, target),
            }
            for target in project.targets.values()
        ],
        "error": error_record(project.load_error(), show_path),
    }


def _dependencies(project: Project, target: Target) -> list[str]:
    """Each once, spelled as its definition is."""
    names = (each.name for each in project.references(target) if each.role is Role.DEPENDS)
    known = (name for name in names if isinstance(name, str))
    return list(dict.fromkeys(found.name if (found := project.find(name)) else name for name in known))
