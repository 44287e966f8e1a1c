"""A hook that sets the name or the folder of the output, which the SDK has worked out while the project loaded."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import summary_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.names import NAMING
from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context

# Each with what the build really goes by.
_DERIVED = {"assemblyname": "TargetName", "outputpath": "OutDir", "baseoutputpath": "OutDir"}


def _find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = outer.builds[-1].project
    if not (project.is_complete and project.is_sdk_style):
        return
    index = project.index
    for key, derived in _DERIVED.items():
        setters = (index.own_targets.get(each) for each in index.setters.get(key, ()))
        hooks = [each for each in setters if each and each.has_hooks]
        if not hooks or not index.own_targets.keys().isdisjoint(index.setters.get(derived.lower(), ())):
            continue
        # The user's own tasks may be what it is set for.
        if (Kind.PROPERTY, key) in NAMING.names(outer).reads:
            continue
        for line in (each for hook in hooks for each in summary_of(hook.element).sets[key] if each.name != "Output"):
            message = (
                f"'{line.name}' is set too late: the SDK works out '{derived}' from it before any target runs, and "
                "that stays as it is. Set it outside any target."
            )
            yield Diagnostic.of(Code.SET_TOO_LATE, line.name_span, message)


CHECK = BuildCheck(_find)
