"""Property functions that .NET does not have. They fail whatever the values, so no evaluation is needed."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.members import members_of
from targetlens.dialects.msbuild.expressions.errors import MalformedError
from targetlens.dialects.msbuild.expressions.functions import CLASSES, CallError
from targetlens.dialects.msbuild.expressions.functions.existence import check_exists
from targetlens.dialects.msbuild.loading.problems import placed
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.names import values_in
from targetlens.dialects.msbuild.rules.written_expressions import scan_of
from targetlens.model import Diagnostic, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.spelling import nearest
from targetlens.syntax import Element

# MSBuild lets the `Solutions.VSVersion` of old projects pass.
_FIRST_CALL = re.compile(r"\$\((?:\[([\w.]+)\]::|(?!Solutions\.)[A-Za-z_][\w-]*\.)([A-Za-z_]\w*)(?=[(.)\[])")


def find(_: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    if not top.block.is_tidy or top.name == "UsingTask" or not _FIRST_CALL.search(top.block.text):
        return
    malformed = {element for element, _, _ in scan_of(top).malformed}
    for element, key, value in values_in(top):
        reasons = (_why_not(*each) for each in _FIRST_CALL.findall(value.text) if element not in malformed)
        if reason := next(filter(None, reasons), None):
            # A condition may keep any build from it.
            yield placed(MalformedError(reason), element, key).diagnostic._replace(severity=Severity.WARNING)


def _why_not(class_name: str, member: str) -> str | None:
    key = class_name.lower() or "system.string"
    if members_of(key, bool(class_name)) is None:
        same_end = (each for each in CLASSES if each.lower().rpartition(".")[2] == key.rpartition(".")[2])
        meant = next(same_end, None) or nearest(class_name, (each for each in CLASSES if not each[-1].isdigit()))
        is_other = meant and meant.lower() != key
        return f"Property functions have no class named '{class_name}'. Did you mean '{meant}'?" if is_other else None
    try:
        check_exists(key, re.sub(r"(?i)^get_", "", member), bool(class_name))
    except CallError as error:
        return str(error)
    return None


CHECK = ElementCheck(find, uses_values=False)
