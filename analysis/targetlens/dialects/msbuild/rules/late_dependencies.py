"""`DependsOnTargets` that reads what one of its own entries sets. MSBuild expands the whole list before it runs any."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import entries_of, summary_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context


def _find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    context = outer.builds[-1]
    project, index = context.project, context.project.index
    for target in index.own_targets.values() if project.is_complete and not project.is_fragment else ():
        entries = entries_of(target.element, "DependsOnTargets")
        for entry in (each for each in entries if each.reads and each.reads not in project.evaluation.properties):
            key = entry.reads or ""
            setters = [index.own_targets.get(each) for each in index.setters.get(key, ())]
            if len(setters) != 1 or not (setter := setters[0]) or setter.has_hooks:
                continue
            # Anything else that asks for it may do so earlier.
            is_listed = any(each.name.lower() == setter.key for each in entries)
            if setter is target or (is_listed and len(context.resolver.uses(setter)) == 1):
                write = summary_of(setter.element).sets[key][0]
                message = (
                    f"{entry.text} is still empty here: MSBuild reads the whole list before '{setter.name}' runs and "
                    "sets it. Set it outside any target, or run those targets with CallTarget."
                )
                yield Diagnostic.of(
                    Code.READ_BEFORE_SET, entry.span, message, [Related(write.name_span, "It is set here")]
                )


CHECK = BuildCheck(_find)
