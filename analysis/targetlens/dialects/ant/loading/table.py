"""The table of targets. It follows from which files were parsed, and under which prefixes, so calls can share it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from targetlens.dialects.ant.loading.outline import Outline, TargetDefinition, error
from targetlens.model import Code, Diagnostic, Related, Target
from targetlens.model.project import syntax_problems
from targetlens.spelling import suggestion
from targetlens.syntax import Span


class Parsed(NamedTuple):
    """`prefix` ends in its separator. It makes aliases for an imported file, and the only names for an included one."""

    outline: Outline
    prefix: str
    is_included: bool


class Binding(NamedTuple):
    """An extender that waits for the end of loading. `span` is absent if its own `extensionOf` names the point."""

    point: str
    extender: str
    on_missing: str
    prefix: str = ""
    span: Span | None = None
    definition: TargetDefinition | None = None
    # The extender is an included target whose name was taken.
    is_dropped: bool = False


LoadStep = Parsed | Binding


class AntTarget(Target):
    """`list_prefix` goes before each name in `depends`. `owner` is the name that its tasks take for their target's."""

    __slots__ = ("definition", "list_prefix", "owner")

    def __init__(
        self, definition: TargetDefinition, prefix: str = "", list_prefix: str = "", is_alias: bool = False
    ) -> None:
        super().__init__(prefix + definition.name, definition.element, "name", definition.kind, prefix, is_alias)
        self.definition = definition
        self.list_prefix = list_prefix
        self.owner = definition.name if is_alias else self.name


class Table:
    def __init__(self, events: Sequence[LoadStep], is_complete: bool) -> None:
        self.targets: dict[str, AntTarget] = {}
        self.overridden: list[AntTarget] = []
        self.dependencies: dict[str, list[str]] = {}
        self.duplicates: list[Diagnostic] = []
        # These let the project load, but no sort pass.
        self.crashes: list[Diagnostic] = []
        self.unbound: list[Diagnostic] = []
        # The first problem that stops Ant, and how many events came before it.
        self.failure: tuple[int, Diagnostic] | None = None
        # Whether a sort has walked every target and met no problem.
        self.is_sound = False
        self._bindings: list[Binding] = []
        for index, event in enumerate(events):
            if isinstance(event, Binding):
                self._bindings.append(event)
            elif (problem := self._register(event)) and not self.failure:
                self.failure = index, problem
        for binding in self._bindings:
            if problem := self._bind(binding, is_complete):
                self.unbound.append(problem)
                self.failure = self.failure or (len(events), problem)

    def _register(self, event: Parsed) -> Diagnostic | None:
        outline = event.outline
        problems = [problem for document in outline.documents for problem in syntax_problems(document)]
        problems += [problem for problem in outline.problems if problem.code != Code.UNRESOLVED_IMPORT]
        own: dict[str, AntTarget] = {}
        for definition in outline.definitions:
            problems += definition.early_problems
            if definition.name:
                prefix = event.prefix if event.is_included else ""
                target = AntTarget(definition, prefix, prefix)
                if earlier := own.get(target.name):
                    self.duplicates.append(_duplicate(target, earlier))
                    problems.append(self.duplicates[-1])
                    self.overridden.append(target)
                else:
                    self._add(target, event, own)
            problems += definition.late_problems
        return problems[0] if problems else None

    def _add(self, target: AntTarget, event: Parsed, own: dict[str, AntTarget]) -> None:
        definition, prefix = target.definition, target.list_prefix
        dependencies = [prefix + name for name in definition.depends]
        has_won = target.name not in self.targets
        if has_won:
            own[target.name] = self.targets[target.name] = target
            self.dependencies[target.name] = dependencies
        else:
            self.overridden.append(target)
        extender = target.name
        if event.prefix and not event.is_included:
            alias = AntTarget(definition, event.prefix, is_alias=has_won)
            if replaced := self.targets.get(alias.name):
                self.overridden.append(replaced)
            own[alias.name] = self.targets[alias.name] = alias
            # Ant's copy shares the list if there is one, so extending either name extends both.
            self.dependencies[alias.name] = dependencies or []
            extender = alias.owner
        for point in definition.extends:
            on_missing = definition.attributes.get("onMissingExtensionPoint", "fail")
            is_dropped = event.is_included and not has_won
            self._bindings.append(Binding(point, extender, on_missing, prefix, None, definition, is_dropped))

    def _bind(self, binding: Binding, is_complete: bool) -> Diagnostic | None:
        point = self.targets.get(binding.prefix + binding.point) or self.targets.get(binding.point)
        if point is None:
            if binding.on_missing != "fail" or not is_complete:
                return None
            points = (name for name, target in self.targets.items() if target.kind == "extension-point")
            hint = "" if self.failure else suggestion(binding.point, points)
            return error(
                _place(binding), Code.MISSING_EXTENSION_POINT, f"No extension point is named '{binding.point}'.{hint}"
            )
        if point.kind != "extension-point":
            message = f"'{point.name}' is a plain target, not an extension point."
            return error(_place(binding), Code.NOT_AN_EXTENSION_POINT, message)
        if binding.is_dropped:
            message = (
                f"'{binding.extender}' is already defined, so this included definition is dropped. Ant still binds it "
                f"to '{point.name}', and then fails every build with a NullPointerException."
            )
            self.crashes.append(error(_place(binding), Code.DUPLICATE_TARGET, message))
        self.dependencies[point.name].append(binding.extender)
        return None

    def edge(self, holder: str, name: str) -> Span:
        """Where it is written that one target depends on another."""
        target = self.targets[holder]
        written = name.removeprefix(target.list_prefix)
        if written in target.definition.depends:
            return _entry(target.definition, "depends", written)
        return next((_place(each) for each in self._bindings if each.extender == name), target.name_span)


def _place(binding: Binding) -> Span:
    if binding.definition:
        return _entry(binding.definition, "extensionOf", binding.point)
    assert binding.span is not None
    return binding.span


def _entry(definition: TargetDefinition, attribute: str, name: str) -> Span:
    value = definition.element.value(attribute)
    spans = (span for entry, span in (value.split(",") if value else ()) if entry == name)
    return next(spans, definition.element.name_span)


def _duplicate(target: AntTarget, earlier: AntTarget) -> Diagnostic:
    how = "as an alias " if earlier.prefix != target.prefix else ""
    message = f"The target '{target.name}' is already defined {how}in this file."
    related = [Related(earlier.name_span, "The first definition")]
    return error(target.name_span, Code.DUPLICATE_TARGET, message)._replace(related=related)
