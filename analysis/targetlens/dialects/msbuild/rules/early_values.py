"""Outside targets: a value or a list that is made from a name which gets its content only later."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.editor.written import summary_of
from targetlens.dialects.msbuild.loading.reads import reads_of
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import lines_by_type, lists_read, own_lines
from targetlens.dialects.msbuild.rules.names import NAMING
from targetlens.dialects.msbuild.rules.written_files import items_changed_by_targets
from targetlens.model import Code, Diagnostic, Kind, Related
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.syntax import Element, Value

_Context = Context[MSBuildProject]
_PROPERTY = re.compile(r"\$\((\w+)[.)]")


def _find(outer: _Context) -> Iterator[Diagnostic]:
    context = outer.builds[-1]
    project = context.project
    if not project.is_complete or project.is_fragment or project.load_error():
        return
    copies = [each for each in own_lines(project) if "@(" in each.attributes["Include"]]
    yield from _above_their_source(context, copies) if copies else ()
    if project.index.own_targets:
        yield from _from_a_target(context)


def _above_their_source(context: _Context, copies: list[Element]) -> Iterator[Diagnostic]:
    project = context.project
    groups = [each.element for each in project.evaluation.items.groups]
    for line in copies:
        for span in lists_read(line, "Include"):
            key = span.text.lower()
            of_type = (each for group in groups if (each := lines_by_type(group).get(key)))
            first = next((each.lines[0] for each in of_type), None)
            if not first or first.document is not line.document or first.span.start <= line.span.start:
                continue
            # An import or another configuration may add to it further up.
            if first.name.lower() != line.name.lower() and not context.root.widened:
                message = (
                    f"'{span.text}' is still empty here, so '{line.name}' gets none of its items. It is filled only "
                    f"later, in line {first.span.line}. Move this item below that."
                )
                related = [Related(first.name_span, "It is filled here")]
                yield Diagnostic.of(Code.READ_BEFORE_SET, span, message, related)


def _from_a_target(context: _Context) -> Iterator[Diagnostic]:
    project = context.project
    evaluation, setters = project.evaluation, project.index.setters
    entries = (evaluation.log[place] for place in evaluation.own_places)
    lines = [*(line for _, line, outcome, _ in entries if outcome == "applied"), *own_lines(project)]
    for line in lines:
        reads = reads_of(line)
        unset = {key for key in reads.guarded if key not in evaluation.properties and key in setters}
        # A line that a target does over again is only a first try.
        if not unset or line.name.lower() in setters or line.name.lower() in items_changed_by_targets(context):
            continue
        tested = {key for each in (line, *line.ancestors()) for key in reads_of(each).condition}
        value = line.value("Include") or line.text_value
        for match in _PROPERTY.finditer(value.text):
            if match[1].lower() in unset - tested:
                yield from _set_by_a_target(context, line, value, match)


def _set_by_a_target(context: _Context, line: Element, value: Value, match: re.Match[str]) -> Iterator[Diagnostic]:
    project, key = context.project, match[1].lower()
    targets = [project.index.own_targets.get(each) for each in project.index.setters[key]]
    writes = [write for each in targets if each for write in summary_of(each.element).sets[key]]
    # It may be passed, if a target only gives it a default or adds to it.
    is_open = any(key in reads_of(each).every for write in writes for each in (write, *write.ancestors()))
    names = NAMING.names(context)
    is_used = (Kind.ITEM if line.get("Include") else Kind.PROPERTY, line.name)
    if not all(targets) or is_open or project.evaluation.history(key) or names.is_foreign((Kind.PROPERTY, key)):
        return
    if is_used in names.reads or names.is_given(is_used):
        message = (
            f"'{match[1]}' is still empty here, so '{line.name}' is made without it. MSBuild reads this while it loads "
            f"the project, before '{writes[0].top.get('Name')}' runs. Move it into a target after that."
        )
        related = [Related(writes[0].name_span, "It is set here")]
        yield Diagnostic.of(Code.READ_BEFORE_SET, value.span(*match.span(1)), message, related)


CHECK = BuildCheck(_find)
