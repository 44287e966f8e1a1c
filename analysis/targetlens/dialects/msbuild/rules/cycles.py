"""Which request meets a cycle, as a plan shows it.

The resolver finds the loops of targets that wait for each other. A ring through an after-hook or through several calls
fails from some entries only, since a hook runs while those who wait for its anchor still do. Those are found here.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import islice, pairwise

from targetlens.dialects.msbuild.editor.graph import TargetGraph
from targetlens.dialects.msbuild.editor.written import summary_of
from targetlens.dialects.msbuild.loading.elements import definition_of
from targetlens.dialects.msbuild.loading.evaluation import TargetDefinition
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.certainty import is_certain, surely_holds
from targetlens.model import Code, Diagnostic, Plan, Reference, Severity, Target
from targetlens.model.checks import ProjectCheck
from targetlens.model.trace import Trace
from targetlens.resolver.graphs import loops
from targetlens.rules.context import Context, fact
from targetlens.syntax import Element, Span

Request = tuple[str, ...]

# Each plan costs tens of milliseconds in an SDK project, and a file may hold a hundred loops.
_MOST_PLANS = 6
_MOST_RINGS = 50
_MOST_WAYS_IN = 3
_WITHOUT_EFFECT = ("Message", "Warning", "Exec")


def judge(context: Context[MSBuildProject], loop: Sequence[Reference]) -> tuple[Severity, str]:
    """Of one of the resolver's loops."""
    project = context.project
    members = sorted(
        (each.holder for each in loop if each.holder), key=lambda each: not project.index.is_own(each.element)
    )
    blocks = {each.element.block for each in members} | {each.span.block for each in loop}
    for request in _requests(project, members[:_MOST_WAYS_IN]):
        if (error := _cycle_of(context, request)) and all(span.block in blocks for span in _places(error)):
            return Severity.ERROR, _sentence(project, request)
    # A plan may have stopped at another problem first.
    named = [project.find(str(each.name)) for each in loop]
    is_plain = all(each.if_missing is not Severity.WARNING and is_certain(project, each) for each in loop)
    if is_plain and all(each and surely_holds(project, each.element) for each in named):
        return Severity.ERROR, _sentence(project, (members[0].name,))
    return Severity.WARNING, "Whether a build meets it depends on a condition or a property."


def find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    rings = project.index.graph.kept(_rings, _ring_closers(context))
    entries = dict.fromkeys(_ring_entries(project, rings))
    seen: set[frozenset[Span]] = set()
    for request in sorted(entries, key=partial(_is_for_a_hook, project)):
        error = _cycle_of(context, request)
        if error and not _is_the_resolvers(error) and (edges := frozenset(_places(error))) not in seen:
            seen.add(edges)
            last_in_each_file = {span.document: span for span in _places(error)}
            message = f"{error.message} {_sentence(project, request)}"
            if _is_for_a_hook(project, request):
                message += " A hook is seldom asked for by name, and no other request was seen to meet it."
                error = error._replace(severity=Severity.HINT)
            yield from (error._replace(span=span, message=message) for span in last_in_each_file.values())
    errors = _planned_cycles(context)
    is_unplanned = len(errors) >= _MOST_PLANS and not errors.keys() >= entries.keys()
    # Beside a cycle that is reported, the others show once it is fixed.
    if (is_unplanned or len(rings) > _MOST_RINGS) and not any(errors.values()):
        yield project.cut_short("cycles through calls and hooks")


def _is_for_a_hook(project: MSBuildProject, request: Request) -> bool:
    return any(project.evaluation.targets[name.lower()].has_hooks for name in request)


def _steering_parts(target: Element) -> list[str]:
    """The text of all in a target that can change a plan."""
    parts = (each for each in target.children if each.children or each.name not in _WITHOUT_EFFECT)
    return [target.tag_span.text, *(each.span.text for each in parts)]


@fact(_steering_parts)
def _planned_cycles(_: Context[MSBuildProject]) -> dict[Request, Diagnostic | None]:
    """Filled by `_cycle_of`, which also plans again if an edit has replaced a target that a cycle points into."""
    return {}


def _cycle_of(context: Context[MSBuildProject], request: Request) -> Diagnostic | None:
    project, errors = context.project, _planned_cycles(context)
    # Not remembered: an edit that steers no plan can still break the file, or fix it.
    if project.load_error():
        return None
    if (kept := errors.get(request)) and not all(_is_current(project, span.block.element) for span in _places(kept)):
        del errors[request]
    if request not in errors and len(errors) < _MOST_PLANS:
        error = _plan(context, request).error
        errors[request] = error if error and error.code == Code.CYCLE else None
    return errors.get(request)


def _plan(context: Context[MSBuildProject], request: Request) -> Plan:
    """The builds of other projects take seconds, and count only if they decide whether a target of a ring runs."""
    project = context.project
    if not context.resolver.cycles():
        alone = project.simulate(request, Trace(follows_projects=False)).plan()
        members = {key for ring in project.index.graph.kept(_rings, _ring_closers(context)) for key in ring}
        if alone.error or not any(each.status == "maybe" and each.name.lower() in members for each in alone.steps):
            return alone
    return project.plan(request)


def _is_current(project: MSBuildProject, top: Element) -> bool:
    return top.name != "Target" or project.targets[definition_of(top).key].element is top


def _requests(project: MSBuildProject, members: Sequence[Target]) -> Iterator[Request]:
    if not project.is_fragment:
        yield ()
    yield from ((each.name,) for each in members)


def _sentence(project: MSBuildProject, request: Request) -> str:
    who = f"Asking for '{request[0]}'" if request else f"The default build, of '{';'.join(project.defaults)}',"
    return f"{who} meets it{' when it builds for one framework' if project.outer else ''}."


def _ring_entries(project: MSBuildProject, rings: Sequence[list[str]]) -> Iterator[Request]:
    own, steps = project.index.own_targets, project.index.graph.steps
    for ring in rings:
        edges = list(pairwise([*ring, ring[0]]))
        calls = sum(end in steps(start).called for start, end in edges)
        if calls > 1 or any(end in steps(start).after for start, end in edges):
            yield from _requests(project, _ways_into(project, ring)) if own.keys() & ring else ()


def _ways_into(project: MSBuildProject, ring: Sequence[str]) -> list[TargetDefinition]:
    """The targets to ask for: the user's own in the ring, those that wait for it, the SDK's, and last a hook."""
    own, graph, targets = project.index.own_targets, project.index.graph, project.evaluation.targets
    waiting = (
        key for key in own if any(each in ring for each in (*graph.steps(key).dependencies, *graph.steps(key).called))
    )
    # A hook's own dependencies begin the longest stretch of the ring.
    awaited = (each for key in ring if key in own for each in graph.steps(key).dependencies if each in ring)
    keys = dict.fromkeys([*(key for key in ring if key in own), *waiting, *awaited])
    public = [targets[key] for key in keys if not targets[key].is_internal]
    hooks = [each for each in public if each.has_hooks and each.key in own]
    return [each for each in public if not each.has_hooks][:_MOST_WAYS_IN] + hooks[:2]


def _may_close_a_ring(target: Element) -> bool:
    return "AfterTargets" in target.attributes or bool(summary_of(target).calls)


@fact(_may_close_a_ring)
def _ring_closers(context: Context[MSBuildProject]) -> tuple[str, ...]:
    return tuple(key for key, each in context.project.index.own_targets.items() if _may_close_a_ring(each.element))


def _rings(graph: TargetGraph, starts: Sequence[str]) -> list[list[str]]:
    def onward(key: str) -> Iterator[tuple[str, str]]:
        own = graph.steps(key)
        for each in own.all:
            # A hook often depends on its own anchor, which is harmless.
            if each != key and not (each in own.dependencies and key in graph.steps(each).after):
                yield each, key

    return list(islice(loops(starts, onward), _MOST_RINGS + 1))


def _places(cycle: Diagnostic) -> list[Span]:
    return [*(each.span for each in cycle.related), cycle.span]


def _is_the_resolvers(cycle: Diagnostic) -> bool:
    """Whether it has no after-hook, and at most one call."""
    calls = 0
    for span in set(_places(cycle)):
        top = span.block.element
        anchors = top.value("AfterTargets")
        if anchors and anchors.whole.first <= span.first <= anchors.whole.last:
            return False
        calls += top.name == "Target" and span.first >= top.tag_last
    return calls <= 1


CHECK = ProjectCheck(find)
