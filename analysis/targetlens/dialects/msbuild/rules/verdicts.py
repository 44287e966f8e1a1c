"""How severe a missing target is. It is an error only if some request is certain to meet it."""

from __future__ import annotations

import re
from functools import cached_property
from typing import TYPE_CHECKING

from targetlens.dialects.msbuild.editor.facts import facts_of
from targetlens.dialects.msbuild.editor.references import list_inputs
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.loading.absence import excuse
from targetlens.dialects.msbuild.loading.evaluation import Definition
from targetlens.dialects.msbuild.loading.sdk import MISSING_WORKLOAD_ITEM
from targetlens.dialects.msbuild.loading.structure import RESERVED_PROPERTIES
from targetlens.model import Reference, Role, Severity, Target
from targetlens.spelling import nearest
from targetlens.syntax import Element

if TYPE_CHECKING:
    from targetlens.dialects.msbuild.editor.services import Services

_FROM_A_RESTORE = r"(?i)packages|paket|nuget|vcpkg|node_modules|\$\(Pkg|\bobj\b"


class Verdicts:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._evaluation = services.evaluation

    def of_missing(self, reference: Reference) -> Severity | None:
        is_off = isinstance(reference.holder, Definition) and reference.holder.is_switched_off
        if reference.if_missing is None or is_off or self.lacks_a_workload or self.is_private(reference):
            return None
        if self._may_come_later(reference):
            return Severity.WARNING if self._is_typo(reference) else Severity.INFORMATION
        is_error = reference.if_missing is Severity.ERROR and self.is_certain(reference)
        return Severity.ERROR if is_error else Severity.WARNING

    def _is_typo(self, reference: Reference) -> bool:
        others = (each.name for each in self._services.project.targets.values() if each is not reference.holder)
        return bool(nearest(str(reference.name), others))

    @cached_property
    def lacks_a_workload(self) -> bool:
        """The project loads without the targets of a workload, such as Android's, but they are part of its build."""
        properties = self._evaluation.properties
        platform = properties.get("targetplatformidentifier", "").lower()
        # No manifest here knows that platform, or that version of it.
        is_foreign = platform not in ("", "windows") and properties.get("targetplatformsupported", "").lower() != "true"
        if is_foreign and self._services.project.is_sdk_style:
            return True
        return bool(self._evaluation.items.items(MISSING_WORKLOAD_ITEM.lower()))

    def is_private(self, reference: Reference) -> bool:
        """Whether the name came from the environment, and so may not be shown."""
        if reference.is_literal:
            return False
        evaluation, text = self._evaluation, reference.span.text
        return evaluation.reads_environment(text) or any(
            map(evaluation.is_environment_variable, mentioned_properties(text))
        )

    def is_certain(self, reference: Reference) -> bool:
        """Whether asking for the holder leads to the name."""
        holder = reference.holder
        if holder is None:
            return True
        element = holder.element
        is_in_holder = reference.span.block is element.block
        if not self.surely_holds(element) or not (is_in_holder or self._has_settled_lists(element)):
            return False
        if reference.role is Role.DEPENDS:
            return not self._is_dormant(holder)
        if reference.role in (Role.BEFORE, Role.AFTER):
            return True
        if element.get("Inputs"):
            return False
        named_in = [
            each for each in element.children if each.first <= reference.span.first < each.last and is_in_holder
        ]
        callers = named_in or facts_of(element).calls
        if reference.role is Role.ON_ERROR:
            errors = (each for each in element.children if each.name.lower() == "error")
            if not any(self.surely_holds(each) and "ContinueOnError" not in each.attributes for each in errors):
                return False
        return all(map(self.surely_holds, callers))

    def _has_settled_lists(self, target: Element) -> bool:
        """Whether no target changes a property that this one's lists are made of."""
        return self._services.setters.keys().isdisjoint(list_inputs(target))

    def surely_holds(self, element: Element) -> bool:
        """Whether its condition holds whatever has run before."""
        condition = element.get("Condition")
        if not condition:
            return True
        if "@(" in condition or "%(" in condition or self._evaluation.holds(condition, element.document) is not True:
            return False
        return "exists" not in condition.lower() and self._services.setters.keys().isdisjoint(
            mentioned_properties(condition)
        )

    def _is_dormant(self, holder: Target) -> bool:
        """A shared file's hook on a target that this project lacks is meant for other projects."""
        anchors = [
            each.name for each in self._services.references.held_by(holder) if each.role in (Role.BEFORE, Role.AFTER)
        ]
        is_shared = holder.element.document is not self._evaluation.entry
        return (
            is_shared
            and bool(anchors)
            and not any(isinstance(name, str) and self._services.project.find(name) for name in anchors)
        )

    def _may_come_later(self, reference: Reference) -> bool:
        """Whether a restore, or the tools that the project is really built with, may define the name."""
        project = self._services.project
        if self._awaits_packages or self._has_optional_targets or self._evaluation.toolset.notice:
            return True
        if project.is_sdk_style and self._has_open_framework():
            return True
        # Visual Studio adds targets of its own to every classic project.
        is_classic = not project.is_sdk_style and len(self._services.own_documents) < len(project.documents)
        return is_classic and not self._is_typo(reference)

    def _has_open_framework(self) -> bool:
        """Whether the user takes it from something unset or unknown. It picks the workload, and so many targets."""
        history = self._evaluation.history("TargetFramework")
        given = [each.value for each in history if each.outcome != "false" and self._services.is_own(each.element)]
        return bool(given) and (not isinstance(given[-1], str) or not given[-1])

    @cached_property
    def _has_optional_targets(self) -> bool:
        """Whether an import that may have targets is passed over for a property, or for a tool that is not here."""
        evaluation = self._evaluation
        skipped = (each.element for each in evaluation.imports if each.why_not and self._services.is_own(each.element))
        for element in (each for each in skipped if not (each.get("Project") or "").lower().endswith(".props")):
            conditions = " ".join(each.get("Condition") or "" for each in (element, *element.ancestors()))
            if any(name not in RESERVED_PROPERTIES for name in mentioned_properties(conditions)):
                return True
            if "exists" in conditions.lower() and self._has_an_excuse(element):
                return True
        return False

    def _has_an_excuse(self, absent: Element) -> bool:
        evaluation, source = self._evaluation, absent.get("Project") or ""
        entry = evaluation.expand(source, absent.document)
        if not isinstance(entry, str):
            return True
        host, disk = evaluation.sources, evaluation.disk
        path = disk.full_path(entry, host.folder_of(absent.document.path))
        return bool(excuse(host, evaluation.toolset, disk.folder, path, entry, source))

    @cached_property
    def _awaits_packages(self) -> bool:
        """Whether the project names packages whose build logic is not there to be read."""
        evaluation = self._evaluation
        skipped = (each.element for each in evaluation.imports if each.why_not and self._services.is_own(each.element))
        if any(re.search(_FROM_A_RESTORE, each.get("Project") or "") for each in skipped):
            return True
        if not evaluation.names_packages:
            return False
        restored = evaluation.restored_files
        # The restore's own files import those of the packages, if they still exist.
        passed_over = (
            each.element for each in evaluation.imports if each.why_not and each.element.document in restored
        )
        return not restored or any(self._is_absent_package_file(each) for each in passed_over)

    def _is_absent_package_file(self, element: Element) -> bool:
        path = self._evaluation.expand(element.get("Project") or "", element.document)
        return not isinstance(path, str) or not self._evaluation.disk.exists(self._evaluation.disk.full_path(path))
