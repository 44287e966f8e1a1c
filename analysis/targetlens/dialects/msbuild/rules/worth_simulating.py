"""Which of the user's targets a simulation could find anything in.

A build through the SDK takes tenths of a second for each framework, and most targets are too plain to need it. Every
test here errs on the side of simulating.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache

from targetlens.dialects.msbuild.editor.written import entries_of, summary_of
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.loading.generated import is_generated
from targetlens.dialects.msbuild.loading.reads import is_property, names_read, reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.rehearsal import Rehearsal
from targetlens.model import Kind, Target
from targetlens.rules.context import Context, fact
from targetlens.rules.order.places import definitions
from targetlens.syntax import Element

_Context = Context[MSBuildProject]
# Telling that a target stands apart takes a search of the user's files.
_MOST_APART = 12


def that_may_fail(context: _Context) -> Sequence[Target] | None:
    """For `Context.traces`: where an expression, a parameter or the name of a target may be refused."""
    return _requests(context, lambda build, target: _rehearsal(build).may_fail(target))


def that_may_read_early(context: _Context) -> Sequence[Target] | None:
    """For `Context.traces`: where a property may be read that some target sets, and loading does not."""
    targets = (each for build in context.builds for each in _written_targets(build))
    # A build with other properties loads other values.
    if any(call.name.lower() == "msbuild" for each in targets for call in summary_of(each.element).calls):
        return None

    @cache
    def set_in_builds() -> set[str]:
        return {key for build in context.builds for key in build.project.index.setters}

    @cache
    def has_computed_names() -> bool:
        return any("(" in key for key in set_in_builds())

    @cache
    def is_set_by_a_target(key: str) -> bool:
        own = (element for _, element in definitions(context, Kind.PROPERTY, key))
        return key in set_in_builds() or has_computed_names() or any(each and each.top.name == "Target" for each in own)

    def may_read_early(build: _Context, target: Element) -> bool:
        unset = set(_read_from_outside(target)).difference(build.project.evaluation.properties)
        return any(map(is_set_by_a_target, unset)) and not _rehearsal(build).is_never_run(target)

    return _requests(context, may_read_early)


@fact()
def _rehearsal(build: _Context) -> Rehearsal:
    return Rehearsal(build.project)


def _written_targets(build: _Context) -> list[TargetDefinition]:
    """Those that MSBuild generates for a solution have no mistakes."""
    return [each for each in build.project.index.own_targets.values() if not is_generated(each.element.document)]


def _requests(context: _Context, matters: Callable[[_Context, Element], bool]) -> Sequence[Target] | None:
    """The targets that matter, if nothing but a request for them brings them in. Otherwise any request may."""
    found: list[Target] = []
    for build in context.builds:
        for target in _written_targets(build):
            if matters(build, target.element):
                if len(found) == _MOST_APART or not _stands_apart(build, target):
                    return None
                found += [target] if build is context else []
    return found


def _stands_apart(build: _Context, target: TargetDefinition) -> bool:
    project = build.project
    if not project.is_complete or target.key in map(str.lower, project.defaults):
        return False
    anchors = (each for name in ("BeforeTargets", "AfterTargets") for each in entries_of(target.element, name))
    if any(not each.name or project.find(each.name) for each in anchors):
        return False
    for other in (each.element for each in project.index.own_targets.values()):
        if summary_of(other).calls or "(" in other.attributes.get("DependsOnTargets", ""):
            return False
    mentions = sum(each.text.lower().count(target.key) for each in project.index.own_documents)
    return mentions == 1 and not build.resolver.uses(target)


def _read_from_outside(target: Element) -> Iterator[str]:
    """The keys of the properties that it reads before it has a line for them."""
    yield from names_read(target.attributes.values())
    assigned: set[str] = set()
    for child in target.children:
        for element in (child, *child.children):
            if is_property(element):
                assigned.add(element.name.lower())
            yield from reads_of(element).every.keys() - assigned
