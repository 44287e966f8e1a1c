"""Names that lead to no target, in this project or in one that it calls."""

from __future__ import annotations

from collections.abc import Iterator, Set

from targetlens.model import Code, Diagnostic, Reference, Related, Role, Severity
from targetlens.model.project import Project
from targetlens.rules.context import Context, Surroundings
from targetlens.rules.names.likeness import is_clear_typo
from targetlens.rules.naming import relative_name
from targetlens.rules.suggestions import change_to
from targetlens.spelling import did_you_mean
from targetlens.syntax import Document

# Finding the nearest name compares with every target. Thousands of missing ones go without.
_MOST_COMPARISONS = 200_000


def find(context: Context[Project], around: Surroundings, documents: Set[Document]) -> Iterator[Diagnostic]:
    for build in context.builds:
        for count, reference in enumerate(build.resolver.unresolved()):
            advises = count * len(build.project.targets) < _MOST_COMPARISONS
            if reference.span.document in documents and (problem := _unresolved(context, build, reference, advises)):
                yield problem
        for reference in build.resolver.foreign():
            if reference.span.document in documents and (problem := _missing_elsewhere(around, build, reference)):
                yield problem


def _unresolved(
    context: Context[Project], build: Context[Project], reference: Reference, advises: bool
) -> Diagnostic | None:
    name = reference.name
    assert isinstance(name, str)
    if reference.role is Role.EXTENDS and (plain := build.project.find(name)):
        message = f"'{name}' is a plain target, not an extension point, so it cannot be extended."
        related = [Related(plain.name_span, f"'{name}' is defined here")]
        return Diagnostic(reference.span, Severity.ERROR, Code.NOT_AN_EXTENSION_POINT, message, related)
    if reference.role is Role.MENTIONS or not _is_missing(context, name):
        return None
    severity = build.project.dialect.rules().judge_missing(build, reference)
    return None if severity is None else _missing(context, reference, name, severity, "", advises)


def _missing_elsewhere(around: Surroundings, build: Context[Project], reference: Reference) -> Diagnostic | None:
    if not isinstance(reference.name, str) or reference.if_missing is None or reference.project is None:
        return None
    if around.is_known_to_define(reference.project, build.project.key(reference.name)):
        return None
    callee = around.analysis(reference.project)
    if callee is None or callee.project.load_error() or not _is_missing(callee, reference.name):
        return None
    has_imports = any(len(each.project.documents) > 1 for each in callee.all_builds)
    # The caller passes properties of its own, with which the callee may import other files.
    severity = max(reference.if_missing, Severity.WARNING) if has_imports else reference.if_missing
    # The callee knows whether a restore or an install may still bring the name.
    judge = callee.project.dialect.rules().judge_missing
    if judge(callee, reference._replace(holder=None, is_literal=True)) is Severity.INFORMATION:
        severity = Severity.INFORMATION
    where = relative_name(build.project.sources, reference.project, reference.span.path)
    return _missing(callee, reference, reference.name, severity, f" in {where}")


def _is_missing(context: Context[Project], name: str) -> bool:
    projects = [build.project for build in context.builds]
    return all(each.is_complete and not each.find(name) and not each.stand_in() for each in projects)


def _missing(
    context: Context[Project], reference: Reference, name: str, severity: Severity, where: str, advises: bool = True
) -> Diagnostic:
    is_point = reference.role is Role.EXTENDS
    code, what = (Code.MISSING_EXTENSION_POINT, "extension point") if is_point else (Code.MISSING_TARGET, "target")
    message = f"There is no {what} named '{name}'{where}."
    if severity is Severity.INFORMATION:
        message += " It may come with a package that is not restored, or a toolset that is not installed here."
    fixes = []
    near = next(filter(None, (build.resolver.nearest(name, is_point) for build in context.builds if advises)), None)
    if near and not (reference.holder and near == reference.holder.name and not where):
        message += did_you_mean(near)
        if reference.is_literal and near.startswith(reference.prefix):
            fixes.append(change_to(type(near)(near.removeprefix(reference.prefix)), reference.span))
    is_typo = bool(fixes and near and is_clear_typo(name, near))
    return Diagnostic(reference.span, severity, code, message, (), fixes, not where, stands_alone=is_typo)
