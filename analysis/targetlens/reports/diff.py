"""What `diff` answers."""

from __future__ import annotations

from targetlens.features.comparison import Comparison
from targetlens.features.comparison.changes import Finding
from targetlens.reports import Record, ShowPath


def diff_report(comparison: Comparison, show_path: ShowPath) -> Record:
    return {
        "changes": [_change_record(each, show_path) for each in comparison.findings],
        "uncompared": [
            {"file": show_path(each.path), "reason": each.reason, "edit": each.is_edit}
            for each in comparison.uncompared
        ],
        "compared": [show_path(each) for each in comparison.compared],
    }


def _change_record(finding: Finding, show_path: ShowPath) -> Record:
    change = finding.change
    frameworks: dict[str, list[str]] = {}
    for path, variant in finding.builds:
        frameworks.setdefault(show_path(path), []).extend([variant] if variant else ())
    return {
        "kind": change.kind,
        "name": change.name,
        "before": change.before,
        "after": change.after,
        "projects": list(frameworks),
        "frameworks": {path: names for path, names in frameworks.items() if names},
        "form": change.form,
        "target": change.target or None,
        "subject": change.subject or None,
        "unknown": change.unknown or None,
        "written": finding.is_written,
    }
