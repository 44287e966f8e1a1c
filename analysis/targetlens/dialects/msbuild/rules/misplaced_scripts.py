"""A command in an imported file that names a script beside that file. Commands run in the project's folder."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import parameter_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.named_paths import input_at
from targetlens.dialects.msbuild.rules.target_parts import tasks_of
from targetlens.model import Diagnostic
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.paths.finder import Finder
from targetlens.rules.paths.verdicts import Need, wrong_base

_SCRIPT = re.compile(r"""(?<![^\s"'])[\w./\\-]+\.(?:sh|ps1|cmd|bat|py|js|csx|fsx)(?![^\s"'])""")
_CHANGES_FOLDER = re.compile(r"(?i)\b(?:cd|pushd|chdir|set-location|path)\b").search


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project = context.project
    disk = project.evaluation.disk
    for target in project.index.own_targets.values() if not project.is_fragment else ():
        for task in tasks_of(target.element) if target.element.document is not project.entry else ():
            command = task.value("Command") if task.name == "Exec" else None
            if not command or parameter_of(task, "WorkingDirectory") or _CHANGES_FOLDER(command.text):
                continue
            is_tested = any("exists" in (each.get("Condition") or "").lower() for each in (task, target.element))
            for match in _SCRIPT.finditer(command.text) if not is_tested else ():
                if not disk.exists(disk.full_path(match[0])):
                    script = input_at(
                        project,
                        command.span(*match.span()),
                        match[0],
                        task,
                        Need.REQUIRED,
                        "The command fails without it.",
                    )
                    yield from filter(None, [wrong_base(Finder(project.sources, disk.folder), script)])


CHECK = BuildCheck(_find)
