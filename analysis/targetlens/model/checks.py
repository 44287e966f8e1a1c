"""How a dialect offers its checks. What a check reads decides when it runs; `rules/runner.py` keeps the results.

Each function is given a `rules.context.Context` for one build, and must not keep anything itself.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence, Set
from typing import Any, NamedTuple

from targetlens.model import Diagnostic, Kind, Reference, Severity
from targetlens.syntax import Element

# All that something takes from a child of a root, as plain values with no spans. An edit that leaves this equal
# changes nothing for it. Put what is costly in the element's `block.memo`.
Summary = Callable[[Element], object]


class ElementCheck(NamedTuple):
    """Finds the problems within one child of a root of the user's. It runs again when that element changes.

    It may use whatever loading decides. If it also looks into *other* targets, `reads` says at what.
    `uses_values` is false if it goes by the text alone, whatever values loading gives properties and items.
    """

    find: Callable[[Any, Element], Iterable[Diagnostic]]
    reads: Summary | None = None
    uses_values: bool = True


class ProjectCheck(NamedTuple):
    """Reads the loaded project. It runs on each keystroke, unless `reads` shows that the edit does not concern it.

    `uses_values` is false if no value of a property or an item can make it find something where it found nothing.
    """

    find: Callable[[Any], Iterable[Diagnostic]]
    reads: Summary | None = None
    uses_values: bool = True


class BuildCheck(NamedTuple):
    """Reads the traces of simulated builds. In the editor it waits for a pause in the typing.

    It runs for the outer build alone, whose traces go on into the inner ones.
    """

    find: Callable[[Any], Iterable[Diagnostic]]


Check = ElementCheck | ProjectCheck | BuildCheck


class Rules(NamedTuple):
    """A dialect's checks, and its verdicts on what the checks of the graph find."""

    checks: Sequence[Check]
    # How severe a name is that a complete project lacks; nothing if it is fine.
    judge_missing: Callable[[Any, Reference], Severity | None]
    # How severe a loop is, and a sentence to add to the message; nothing if the tool does not mind it. The loop is of
    # dependencies, extensions and before-hooks, and may be closed by a call that forbids return.
    judge_cycle: Callable[[Any, Sequence[Reference]], tuple[Severity, str] | None]
    # The names that are reported as typos, which completion must not offer.
    misspelled: Callable[[Any], Set[tuple[Kind, str]]]
