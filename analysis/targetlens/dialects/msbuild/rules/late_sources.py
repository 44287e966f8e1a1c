"""Hooks that give the compiler an input after it has run."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.producers import orders
from targetlens.dialects.msbuild.rules.target_parts import items_of
from targetlens.model import Code, Diagnostic, Related, Role
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element

_FOR_THE_COMPILER = ("compile", "embeddedresource", "analyzer", "additionalfiles")


def find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    context = outer.builds[:2][-1]
    project = context.project
    compiler = project.find("CoreCompile")
    if compiler is None or project.index.is_own(compiler.element) or project.load_error():
        return
    own = project.index.own_targets.values()
    suspects = [(each, item) for each in own if each.has_hooks for item in items_of(each.element) if _is_input(item)]
    order = next(orders(context)) if suspects else {}
    for hook, item in suspects:
        is_late = order.get(hook.element, 0) > order.get(compiler.element, len(order))
        if is_late and not any(f"@({item.name.lower()}" in each.element.block.text.lower() for each in own):
            yield from _on_the_anchor(project, hook, item)


def _is_input(item: Element) -> bool:
    return item.name.lower() in _FOR_THE_COMPILER and "Include" in item.attributes


def _on_the_anchor(project: MSBuildProject, hook: TargetDefinition, item: Element) -> Iterator[Diagnostic]:
    anchors = [each for each in project.index.references.held_by(hook) if each.role in (Role.BEFORE, Role.AFTER)]
    # With several, it may be in time in another kind of build.
    if len(anchors) == 1 and anchors[0].is_literal:
        message = (
            f"A hook on '{anchors[0].name}' runs after the compiler, so the '{item.name}' items that '{hook.name}' "
            'adds have no effect. Use BeforeTargets="BeforeBuild" instead.'
        )
        yield Diagnostic.of(Code.SURPRISING_HOOK, anchors[0].span, message, [Related(item.name_span, "Added here")])


CHECK = BuildCheck(find)
