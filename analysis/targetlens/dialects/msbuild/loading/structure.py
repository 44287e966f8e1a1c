"""The problems for which MSBuild refuses a file on opening it, whatever its conditions."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence

from targetlens.dialects.msbuild.data.grammar import SHAPES
from targetlens.dialects.msbuild.expressions.call_syntax import NAME
from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.item_syntax import item_references
from targetlens.dialects.msbuild.expressions.items import WELL_KNOWN
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES
from targetlens.model import Code, Diagnostic, Edit, Fix, Severity
from targetlens.spelling import nearest
from targetlens.syntax import Document, Element, Span
from targetlens.vocabulary import Shape

NAMESPACE = "http://schemas.microsoft.com/developer/msbuild/2003"
FORBIDDEN_IN_TARGET_NAMES = "$@()%*?."
RESERVED_NAMES = frozenset(
    {"Target", "PropertyGroup", "ItemGroup", "ImportGroup", "Output", "OnError"}
    | {"Choose", "When", "Otherwise", "UsingTask", "ProjectExtensions"}
)
RESERVED_PROPERTIES = frozenset(
    THIS_FILE_PROPERTIES
    | {"msbuildproject" + part for part in ("fullpath", "directory", "directorynoroot", "file", "name", "extension")}
    | {"msbuild" + part for part in ("projectdefaulttargets", "binpath", "toolspath", "toolsversion", "runtimetype")}
    | {"msbuild" + part for part in ("startupdirectory", "nodecount", "lasttaskresult", "programfiles32")}
    | {"msbuild" + part for part in ("assemblyversion", "version", "interactive", "disablefeaturesfromversion")}
)
"""In lower case."""

_OPERATIONS = ("Include", "Remove", "Update")
ITEM_ATTRIBUTES = SHAPES["item"].attributes
_ITEM_SPELLINGS = {name.lower(): name for name in ITEM_ATTRIBUTES}
_TASK_SPELLINGS = {name.lower(): name for name in SHAPES["task"].attributes}
_REPLACEMENT = "\ufffd"
_COMMENT_OR_REPLACEMENT = re.compile(rf"<!--.*?(?:-->|\Z)|{_REPLACEMENT}", re.DOTALL)

is_valid_name = re.compile(NAME).fullmatch
_Problems = Iterator[Diagnostic]


def document_problems(document: Document) -> list[Diagnostic]:
    """All of them, in document order."""
    root = document.root
    if root is None:
        return []
    if root.local_name != "Project":
        message = f"The root of an MSBuild file is <Project>, not <{quoted(root.name)}>."
        return [_problem(Code.INVALID_ELEMENT, root.name_span, message)]
    problems = list(_namespace_problems(root))
    has_extensions = False
    for element in root.children:
        problems += element_problems(element)
        if element.name == "ProjectExtensions":
            if has_extensions:
                problems.append(
                    _problem(Code.INVALID_ELEMENT, element.name_span, "A file has one <ProjectExtensions> only.")
                )
            has_extensions = True
    if root.may_have_text and not document.problems:
        problems += _stray_text(root)
        problems.sort(key=lambda problem: problem.span.start)
    return problems


def element_problems(element: Element) -> Sequence[Diagnostic]:
    """Within one child of the root. One that is half typed has none, as its XML error comes first."""
    memo = element.block.memo
    problems: Sequence[Diagnostic] | None = memo.get(element_problems)
    if problems is None:
        found = [*_child(element, "Project"), *_misread(element)] if element.block.is_tidy else ()
        problems = memo[element_problems] = tuple(sorted(found, key=lambda problem: problem.span.first))
    return problems


def _problem(code: Code, span: Span, message: str, meant: str | None = None) -> Diagnostic:
    if meant is None:
        return Diagnostic(span, Severity.ERROR, code, message)
    fixes = [Fix(f"Change to '{meant}'", [Edit(span, meant)])] if code == Code.INVALID_ATTRIBUTE else []
    return Diagnostic(span, Severity.ERROR, code, f"{message} Did you mean '{meant}'?", fixes=fixes)


def _attribute_problem(element: Element, name: str, message: str, meant: str | None = None) -> Diagnostic:
    attribute = element.attribute(name)
    return _problem(Code.INVALID_ATTRIBUTE, attribute.name_span if attribute else element.name_span, message, meant)


def _namespace_problems(root: Element) -> _Problems:
    if root.name != "Project":
        yield _problem(Code.INVALID_ATTRIBUTE, root.name_span, "<Project> cannot have a namespace prefix.")
    elif root.get("xmlns") not in (None, "", NAMESPACE):
        message = "MSBuild takes no namespace here but its own."
        yield _problem(Code.INVALID_ATTRIBUTE, root.value_span("xmlns"), message, NAMESPACE)


def _misread(element: Element) -> _Problems:
    """The only one that does not stop MSBuild."""
    text = element.block.text
    for mark in _COMMENT_OR_REPLACEMENT.finditer(text) if _REPLACEMENT in text else ():
        if mark[0] == _REPLACEMENT:
            message = (
                "A character is lost here: MSBuild reads a file without a byte order mark as UTF-8, "
                "whatever it declares. Save the file as UTF-8."
            )
            yield Diagnostic(Span(element.block, *mark.span()), Severity.WARNING, Code.XML_SYNTAX, message)
            return


def _stray_text(element: Element) -> _Problems:
    if span := element.stray_text():
        yield _problem(Code.INVALID_ELEMENT, span, f"<{quoted(element.name)}> cannot hold text.")


def _misplaced(element: Element, parent: str, allowed: Collection[str]) -> Diagnostic:
    message = f"<{quoted(element.name)}> is not allowed in <{quoted(parent)}>."
    return _problem(Code.INVALID_ELEMENT, element.name_span, message, nearest(element.name, allowed))


def _child(element: Element, parent: str) -> _Problems:
    if element.name not in SHAPES[parent].children:
        yield _misplaced(element, parent, SHAPES[parent].children)
    elif element.name == "UsingTask":
        yield from _using_task(element)
    elif element.name == "ProjectExtensions":
        yield from _only(element, SHAPES["ProjectExtensions"])
    else:
        yield from _known(element)


def _only(element: Element, shape: Shape) -> _Problems:
    allowed = shape.attributes
    for name in element.attributes:
        if name not in allowed:
            unused = [each for each in allowed if each not in element.attributes]
            meant = nearest(name, unused) or next((each for each in unused if each.startswith(name)), None)
            yield _attribute_problem(
                element, name, f"<{quoted(element.name)}> has no attribute '{quoted(name)}'.", meant
            )


def _known(element: Element, in_target: bool = False) -> _Problems:
    """One of MSBuild's own elements, in a place where it may stand."""
    name, shape = element.name, SHAPES[element.name]
    if not shape.takes_any_attribute:
        yield from _only(element, shape)
    for required, field in shape.attributes.items():
        if field.is_required and not element.get(required):
            is_misspelled = required not in element.attributes and not shape.takes_any_attribute
            if not (is_misspelled and nearest(required, element.attributes)):
                yield _attribute_problem(element, required, f"<{name}> needs a '{required}' that is not empty.")
    if not shape.takes_text:
        yield from _stray_text(element)
    if name == "Target":
        yield from _target(element)
    elif name == "Choose":
        yield from _order_of_branches(element)
    elif name == "Output":
        yield from _output(element)
    for child in element.children:
        if not shape.other_children and not shape.takes_any_child:
            yield from _child(child, name)
        elif name == "PropertyGroup":
            yield from _name_problems(child, "a property")
            yield from _reserved_property(child.name, child.name_span)
            yield from _only(child, SHAPES["property"])
        elif name in ("ItemGroup", "ItemDefinitionGroup"):
            yield from _item(child, in_target, is_definition=name != "ItemGroup")


def _using_task(element: Element) -> _Problems:
    shape = SHAPES["UsingTask"]
    strays = list(_only(element, shape))
    yield from strays
    assemblies = [name for name in ("AssemblyFile", "AssemblyName") if name in element.attributes]
    if not strays and not element.get("TaskName"):
        yield _attribute_problem(element, "TaskName", "<UsingTask> needs a 'TaskName' that is not empty.")
    if not strays and (len(assemblies) != 1 or not element.get(assemblies[0])):
        message = "<UsingTask> needs either an 'AssemblyFile' or an 'AssemblyName', and not both."
        yield _attribute_problem(element, assemblies[-1] if assemblies else "", message)
    yield from _stray_text(element)
    unused = dict(shape.children)
    for child in element.children:
        if child.name in unused:
            yield from _only(child, SHAPES[unused.pop(child.name)])
        elif child.name in shape.children:
            yield _problem(Code.INVALID_ELEMENT, child.name_span, f"<UsingTask> has one <{child.name}> only.")
        else:
            yield _misplaced(child, element.name, unused)
        for parameter in child.children if child.name == "ParameterGroup" else ():
            yield from _only(parameter, SHAPES["parameter"])


def _order_of_branches(choose: Element) -> _Problems:
    if not any(child.name == "When" for child in choose.children):
        yield _problem(Code.INVALID_ELEMENT, choose.name_span, "<Choose> needs at least one <When>.")
    has_ended = False
    for child in choose.children:
        if has_ended and child.name in SHAPES["Choose"].children:
            yield _problem(Code.INVALID_ELEMENT, child.name_span, f"<{child.name}> cannot follow <Otherwise>.")
        has_ended = has_ended or child.name == "Otherwise"


def _target(target: Element) -> _Problems:
    name = unescape(target.get("Name") or "")
    if forbidden := next((character for character in name if character in FORBIDDEN_IN_TARGET_NAMES), None):
        yield _problem(Code.INVALID_ATTRIBUTE, target.value_span("Name"), f"A target's name cannot hold '{forbidden}'.")
    handler = None
    for child in target.children:
        if child.name == "OnError":
            handler = child
        elif handler:
            yield _problem(Code.INVALID_ELEMENT, handler.name_span, "<OnError> must come after all else in its target.")
            handler = None
        if child.name in SHAPES["Target"].children:
            yield from _known(child, in_target=True)
        elif child.name == "ItemDefinitionGroup":
            yield _misplaced(child, "Target", ())
        else:
            yield from _task(child)


def _task(task: Element) -> _Problems:
    yield from _miscased(task, _TASK_SPELLINGS)
    advice = (
        "" if task.children or task.attributes.keys() - {"Condition"} else " A property belongs in a PropertyGroup."
    )
    yield from (each._replace(message=each.message + advice) for each in _stray_text(task))
    for child in task.children:
        if child.name == "Output":
            yield from _known(child)
        else:
            yield _misplaced(child, task.name, ("Output",))


def _miscased(element: Element, spellings: dict[str, str]) -> _Problems:
    for name in element.attributes:
        if (meant := spellings.get(name.lower(), name)) != name:
            yield _attribute_problem(element, name, f"Letter case matters in the attribute '{name}'.", meant)


def _output(output: Element) -> _Problems:
    given = [name for name in ("PropertyName", "ItemName") if name in output.attributes]
    if len(given) != 1 or not output.get(given[0]):
        message = "<Output> needs either a 'PropertyName' or an 'ItemName', and not both."
        yield _attribute_problem(output, given[-1] if given else "", message)
    if name := output.get("PropertyName"):
        yield from _reserved_property(name, output.value_span("PropertyName"))


def _reserved_property(name: str, span: Span) -> _Problems:
    if name.lower() in RESERVED_PROPERTIES:
        yield _problem(Code.INVALID_ELEMENT, span, f"The property '{name}' is reserved, and cannot be set.")


def _name_problems(element: Element, what: str) -> _Problems:
    name = element.name
    if name in RESERVED_NAMES or (what == "metadata" and name.lower() in WELL_KNOWN):
        yield _problem(Code.INVALID_ELEMENT, element.name_span, f"'{name}' is reserved, and cannot name {what}.")
    elif not is_valid_name(name):
        message = f"'{quoted(name)}' cannot name {what}: only letters of ASCII, digits, '_' and '-' may be used."
        yield _problem(Code.INVALID_ELEMENT, element.name_span, message)


def _item(item: Element, in_target: bool, is_definition: bool) -> _Problems:
    yield from () if is_definition else _name_problems(item, "an item")
    miscased = list(_miscased(item, _ITEM_SPELLINGS))
    yield from miscased
    yield from _stray_text(item)
    for name in item.attributes:
        if is_definition and name in ITEM_ATTRIBUTES and name not in SHAPES["definition"].attributes:
            yield _attribute_problem(item, name, f"An item definition has no attribute '{name}'.")
        elif not is_valid_name(name) or name in RESERVED_NAMES or name.lower() in WELL_KNOWN:
            yield _attribute_problem(item, name, f"'{quoted(name)}' cannot name metadata.")
        elif name[0] == "_":
            yield _attribute_problem(item, name, "Metadata whose name begins with '_' must be written as an element.")
    if not is_definition and not miscased:
        yield from _operations(item, in_target)
    for metadata in item.children:
        if item.get("Remove") and not is_definition:
            yield _problem(Code.INVALID_ELEMENT, metadata.name_span, "An item with 'Remove' cannot hold metadata.")
        if is_definition and not metadata.children and item_references(metadata.text):
            yield _problem(
                Code.INVALID_EXPRESSION, metadata.content_span, "An item definition cannot hold an item list."
            )
        yield from _name_problems(metadata, "metadata")
        yield from _only(metadata, SHAPES["metadata"])


def _operations(item: Element, in_target: bool) -> _Problems:
    given = [name for name in item.attributes if name in _OPERATIONS]
    if len(given) > 1:
        yield _attribute_problem(item, given[1], "An item has only one of 'Include', 'Remove' and 'Update'.")
    elif given and not item.get(given[0]):
        yield _attribute_problem(item, given[0], f"'{given[0]}' cannot be empty.")
    elif not given and not in_target:
        yield _attribute_problem(item, "", "Outside a target, an item needs 'Include', 'Remove' or 'Update'.")
    elif item.get("Exclude") and given != ["Include"]:
        yield _attribute_problem(item, "Exclude", "'Exclude' is allowed only with 'Include'.")
