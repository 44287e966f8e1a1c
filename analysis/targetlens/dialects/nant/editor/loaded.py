"""A loaded project as the editor and the checks need it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from targetlens.dialects.nant.editor.callers import Callers, may_be_included, names_set_above
from targetlens.dialects.nant.editor.survey import Foresight, Survey
from targetlens.dialects.nant.expressions import paths
from targetlens.dialects.nant.loading.effects import Output
from targetlens.dialects.nant.loading.outline import Outline, outline
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.loading import LoadLog
from targetlens.model.unknown import Unknown
from targetlens.spelling import nearest
from targetlens.syntax import Element

_MOST_SEARCHES = 200


class LoadedBuild:
    def __init__(self, build: Build, log: LoadLog) -> None:
        self.build = build
        self.log = log
        self.callers = Callers(build)
        self._outputs: dict[str, list[Output]] | None = None
        self._provided: dict[str, bool] = {}
        self._nearest: dict[str, str | None] = {}

    @cached_property
    def survey(self) -> Survey:
        return Survey(self.build, self.log)

    @cached_property
    def may_be_included(self) -> bool:
        return may_be_included(self.build)

    @cached_property
    def set_above(self) -> set[str]:
        return names_set_above(self.build)

    def outline(self, top: Element) -> Outline:
        return outline(top, self.build.entry)

    def outlines(self) -> Iterator[Outline]:
        return (self.outline(top) for document in self.build.documents.values() for top in document.elements)

    def outputs(self, name: str) -> list[Output]:
        """The places that set a property under its written name."""
        if self._outputs is None:
            self._outputs = {}
            for output in (each for found in self.outlines() for each in found.outputs if not each.is_prefix):
                self._outputs.setdefault(output.text, []).append(output)
        return self._outputs.get(name, [])

    def forget_places(self) -> None:
        self._outputs = None

    def may_be_provided(self, name: str) -> bool:
        """Custom tasks aside."""
        if name not in self._provided:
            self._provided[name] = self.survey.accounts_for(name) or self.may_be_inherited(name)
        return self._provided[name]

    def nearest_property(self, name: str) -> str | None:
        # Each search reads every name, so a file with thousands of unset ones gets advice on the first only.
        if name not in self._nearest and len(self._nearest) < _MOST_SEARCHES:
            self._nearest[name] = nearest(name, self.survey.names)
        return self._nearest.get(name)

    def may_be_inherited(self, name: str) -> bool:
        return any(caller.may_provide(name) for caller in self.callers) or self.may_be_included

    def may_have_more_functions(self) -> bool:
        return self.survey.is_extended or self.may_inherit_functions()

    def may_inherit_functions(self) -> bool:
        return any(caller.is_extended for caller in self.callers) or self.may_be_included

    def foresee(self, written: str) -> str | Unknown:
        """What a text expands to whenever it is reached, unless the user passes other properties."""
        return Foresight(self.build, self.survey).text(written) if "$" in written else written

    def called_file(self, nant: Element) -> str | None:
        """The file that a <nant> task starts, if that is known and is there."""
        written = self.foresee(nant.get("buildfile") or "")
        if isinstance(written, Unknown):
            return None
        return paths.existing_file(self.build.sources, written, self.build.base_folder)

    def may_be_called_unseen(self, name: str) -> bool:
        """By a script, from an include that is not loaded now, or by a project that starts a set of files."""
        survey = self.survey
        if survey.dormant_targets or survey.has_unread_includes or any(f'"{name}"' in each for each in survey.scripts):
            return True
        callers = (each for caller in self.callers for each in caller.build.documents.values())
        return any(name in document.text for document in callers)
