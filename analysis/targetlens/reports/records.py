"""The parts that several reports have in common. Lines and columns count from 1, columns in characters."""

from __future__ import annotations

from targetlens.model import Diagnostic, Step, Target
from targetlens.model.project import Project
from targetlens.reports import Record, ShowPath
from targetlens.syntax import Span
from targetlens.syntax.spans import as_written


def place(span: Span, show_path: ShowPath) -> Record:
    span = as_written(span)
    line, column = span.document.lines.position(span.start)
    return {"file": show_path(span.path), "line": line + 1, "column": column + 1}


def extent(span: Span, show_path: ShowPath) -> Record:
    span = as_written(span)
    line, column = span.document.lines.position(span.end)
    return {**place(span, show_path), "endLine": line + 1, "endColumn": column + 1}


def target_record(project: Project, target: Target, show_path: ShowPath) -> Record:
    span = target.name_span
    return {
        "name": target.name,
        "kind": target.kind,
        "description": project.description(target),
        **place(span, show_path),
        "internal": target.is_internal,
        "library": project.is_library(span.path),
    }


def step_record(project: Project, step: Step, show_path: ShowPath) -> Record:
    return {
        "target": step.name,
        "status": step.status,
        "reason": step.reason,
        "depth": step.depth,
        **place(step.span, show_path),
        "project": show_path(step.project),
        "framework": step.variant.framework or None,
        "configuration": step.variant.configuration or None,
        "properties": dict(step.properties),
        "library": project.is_library(step.span.path),
    }


def error_record(error: Diagnostic | None, show_path: ShowPath) -> Record | None:
    if error is None:
        return None
    record = {"code": error.code, "message": error.message, **place(error.span, show_path)}
    related = [{**place(each.span, show_path), "message": each.message} for each in error.related]
    return {**record, "related": related} if related else record


def diagnostic_record(diagnostic: Diagnostic, show_path: ShowPath) -> Record:
    return {
        **extent(diagnostic.span, show_path),
        "severity": diagnostic.severity.name.lower(),
        "code": diagnostic.code,
        "message": diagnostic.message,
        "related": [{**extent(each.span, show_path), "message": each.message} for each in diagnostic.related],
    }
