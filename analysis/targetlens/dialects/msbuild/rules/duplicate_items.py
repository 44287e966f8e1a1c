"""The same file, package or reference twice in one list, as loading leaves it."""

from __future__ import annotations

from collections.abc import Iterator, Set

from targetlens.dialects.msbuild.data.names import known_items
from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.item_lines import (
    Added,
    added_items,
    lines_by_type,
    own_lines_by_type,
    real_builds,
)
from targetlens.dialects.msbuild.rules.written_files import items_changed_by_targets
from targetlens.model import Code, Diagnostic, Edit, Fix, Related, Severity
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context
from targetlens.rules.edits import remove_element

_BY_NAME = {
    "packagereference": "NuGet warns (NU1504) and uses only one of them",
    "globalpackagereference": "NuGet warns (NU1504) and uses only one of them",
    "packageversion": "NuGet warns (NU1506) and uses only one of them",
    "frameworkreference": "only one of them counts",
    "reference": "only one of them counts",
}
# The SDK refuses a repeat in these while the property is true.
_DEFAULT_SWITCHES = {
    "compile": "enabledefaultcompileitems",
    "embeddedresource": "enabledefaultembeddedresourceitems",
    "content": "enabledefaultcontentitems",
    "page": "enabledefaultpageitems",
}
# A shared file and a project often both add one of these, and the build is the same for it.
_HARMLESS_ACROSS_FILES = ("none", "using")
_FOR_THE_EDITOR = ("subtype", "project", "name")
_WHATEVER_THE_METADATA = ("compile", "clcompile", "page", *(each for each in _BY_NAME if each != "reference"))


def _find(outer: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    for context in real_builds(outer):
        project = context.project
        lines = own_lines_by_type(project)
        for item_type in _that_may_repeat(project, lines.keys()):
            own = {each for each in lines[item_type] if "@(" not in each.attributes["Include"]}
            is_plain = item_type not in _DEFAULT_SWITCHES and item_type not in _BY_NAME
            if not own or (is_plain and sum(len(entries_of(each, "Include")) for each in own) < 2):
                continue
            seen: dict[str, list[Added]] = {}
            for added in added_items(project, item_type):
                if "@(" in added.line.attributes["Include"]:
                    continue
                earlier = seen.setdefault(_key(project, item_type, added), [])
                pairs = ((each, added) for each in earlier[-8:] if each.line in own or added.line in own)
                if problem := next(filter(None, (_judge(context, item_type, *pair) for pair in pairs)), None):
                    yield problem
                earlier.append(added)


def _that_may_repeat(project: MSBuildProject, item_types: Set[str]) -> list[str]:
    """Going by the entries alone, whatever their conditions. Working out a list costs far more."""
    names: dict[str, list[str]] = {}
    for group in project.evaluation.items.groups:
        for item_type, of_type in lines_by_type(group.element).items():
            if item_type in item_types:
                names.setdefault(item_type, []).extend(of_type.names)
                for source in of_type.computed:
                    found = project.evaluation.names(source, group.element.document) if "*" not in source else ["*"]
                    names[item_type] += (each for each in found if isinstance(each, str))
    return sorted(each for each in names if _may_repeat(names[each]))


def _may_repeat(names: list[str]) -> bool:
    text = "\n".join(each.partition(",")[0] for each in names).lower().replace("\\", "/")
    # Two spellings of a path end alike.
    ends = text.split("\n") if "/" not in text else [each.rpartition("/")[2] for each in text.split("\n")]
    return "*" in text or "?" in text or len(set(ends)) < len(ends) or not {"", ".", ".."}.isdisjoint(ends)


def _key(project: MSBuildProject, item_type: str, added: Added) -> str:
    if item_type == "reference":
        return added.name.partition(",")[0].strip().lower()
    return added.name.lower() if item_type in _BY_NAME else project.evaluation.disk.full_path(added.name)


def _have_same_metadata(first: Added, again: Added) -> bool:
    """Two values that are not known may differ, unless the lines are written alike."""
    ignored = _FOR_THE_EDITOR if first.line.name.lower() in known_items() else ()
    one, other = ({k: v for k, v in each.item.metadata.items() if k not in ignored} for each in (first, again))
    is_known = not any(HOLE in each for each in one.values())
    return one == other and (is_known or first.line.span.text == again.line.span.text)


def _is_refused(context: Context[MSBuildProject], item_type: str, first: Added, again: Added) -> bool:
    properties = context.project.evaluation.properties
    switches = ("enabledefaultitems", _DEFAULT_SWITCHES.get(item_type, ""))
    return (
        all(properties.get(each, "").lower() == "true" for each in switches)
        and context.project.find("CheckForDuplicateItems") is not None
        and first.name.replace("\\", "/") == again.name.replace("\\", "/")
    )


def _judge(context: Context[MSBuildProject], item_type: str, first: Added, again: Added) -> Diagnostic | None:
    project = context.project
    here, other = (again, first) if project.index.is_own(again.line) else (first, again)
    is_default = not project.index.is_own(other.line)
    is_same = _have_same_metadata(first, again)
    is_refused = _is_refused(context, item_type, first, again)
    if any(each.get("Remove") for each in items_changed_by_targets(context).get(item_type, ())):
        return None
    if item_type == "reference" and here.line.document is other.line.document:
        # Only under an alias can two versions of an assembly both be used.
        is_same = is_same or not any("aliases" in each.item.metadata for each in (first, again))
    if not is_refused:
        if not (is_same or item_type in _WHATEVER_THE_METADATA) or (is_default and item_type != "compile"):
            return None
        # A list of the author's own may repeat a word on purpose, and wildcards may overlap where that does no harm.
        is_file = item_type in known_items() or project.sources.is_file(_key(project, item_type, here))
        if not is_file or (item_type != "compile" and "*" in first.span.text + again.span.text):
            return None
    is_hidden = project.evaluation.reads_environment(here.span.text)
    name = here.span.text if is_hidden else here.name
    place = f"line {other.span.line} of {project.sources.name_of(other.span.path)}"
    outcome = "the build fails (NETSDK1022)" if is_refused else _BY_NAME.get(item_type, "it is in the list twice")
    if is_default:
        message = f"The SDK already includes '{name}' in '{here.line.name}', so {outcome}. "
        message += "Remove this, or use Update to set metadata."
    else:
        message = f"'{name}' is already in '{here.line.name}' from {place}, so {outcome}. Remove one of the two."
    # A package's own files may switch the defaults off.
    is_certain = is_refused and project.is_complete and not project.is_fragment and item_type != "page"
    is_certain = is_certain and (not project.evaluation.names_packages or bool(project.evaluation.restored_files))
    related = [Related(other.span, "It is also included here")]
    severity = Severity.ERROR if is_certain else Severity.WARNING
    if item_type in _HARMLESS_ACROSS_FILES and here.line.document is not other.line.document:
        severity = Severity.HINT
    fixes = _fixes(first, again, is_default) if here is again else []
    return Diagnostic(here.span, severity, Code.DUPLICATE_ITEM, message, related, fixes)


def _fixes(first: Added, again: Added, is_default: bool) -> list[Fix]:
    line, include = again.line, again.line.attribute("Include")
    if not include or line.attributes["Include"].strip() != again.name:
        return []
    if _have_same_metadata(first, again):
        return [remove_element(line)]
    keyword = include.span._replace(last=include.span.first + len("Include"))
    return [Fix("Change Include to Update", [Edit(keyword, "Update")])] if is_default else []


CHECK = BuildCheck(_find)
