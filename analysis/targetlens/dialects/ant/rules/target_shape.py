"""What Ant refuses in a target's own tag while it parses the file."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens.dialects.ant.project import AntProject
from targetlens.model import Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element


def _find(context: Context[AntProject], element: Element) -> Iterator[Diagnostic]:
    if definition := context.project.definitions.get(element):
        yield from definition.early_problems
        yield from definition.late_problems


CHECK = ElementCheck(_find)
