"""Values that a well-known property or metadata does not take, and lists that lack a semicolon."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_metadata, known_properties
from targetlens.dialects.msbuild.editor.written import entries_of
from targetlens.dialects.msbuild.expressions.comparison import BOOLEANS
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.misspelled_words import misspelled_framework, misspelled_truth
from targetlens.dialects.msbuild.rules.target_parts import metadata_of
from targetlens.model import Code, Diagnostic, Edit, Fix, Related, Severity
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.order.places import line_of
from targetlens.rules.shapes import alternatives
from targetlens.rules.suggestions import change_to, maybe_change_to, rename_element
from targetlens.spelling import did_you_mean, is_mistyped, nearest
from targetlens.syntax import Document, Element, Span, Value
from targetlens.vocabulary import Field

_OTHER_WORDS = {
    **dict.fromkeys(("dll", "classlibrary", "lib"), "Library"),
    **dict.fromkeys(("console", "consoleapp", "executable", "application"), "Exe"),
    **dict.fromkeys(("newer", "newest", "ifnewer", "copyifnewer"), "PreserveNewest"),
    **dict.fromkeys(("copy", "copyalways"), "Always"),
    **dict.fromkeys(("1", "enable", "enabled"), "true"),
    **dict.fromkeys(("0", "disable", "disabled"), "false"),
}
_WHEN_TO_COPY = {"always": "Always", "new": "PreserveNewest", "preserve": "PreserveNewest"}
# With the switch that is mistaken for each.
_LISTS_OF_CODES = {"warningsaserrors": "TreatWarningsAsErrors", "warningsnotaserrors": None, "nowarn": None}
# What a value must match, and that in words.
_FORMS = {
    "warninglevel": (r"\d+", "a number"),
    "assemblyversion": (r"[\d.*]+", "only numbers, as in 1.2.0.0"),
    **dict.fromkeys(("version", "versionprefix", "packageversion"), (r"\d[\w.+-]*", "a version such as 1.2.0")),
    "platformtarget": (r"\w+", "one word, such as AnyCPU or x64"),
}
_NO_SWITCHES = ("analysismode", "trimmode")
_LANGUAGE_VERSIONS = ("latest", "latestmajor", "preview", "default")
# Each takes one entry, and has a twin with an "s" for several.
_SINGULAR = ("targetframework", "runtimeidentifier")
# Lists whose entries are whole words, so that nothing is ever meant to be joined to the last one.
_LISTS_OF_WORDS = re.compile(
    r"(?i)DefineConstants|NoWarn|Warnings(Not)?AsErrors|TargetFrameworks|RuntimeIdentifiers|\w+DependsOn"
    r"|DefaultItemExcludes"
)


def find(context: Context[MSBuildProject], top: Element) -> list[Diagnostic]:
    found = [] if find in top.block.memo else [*_find(context, top)]
    # Only in a list of words can one project find a mistake where another finds none.
    if not found and find not in top.block.memo and not _LISTS_OF_WORDS.search(top.block.text):
        top.block.memo[find] = True
    return found


def _find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for group in top.walk() if top.block.is_tidy and top.name != "ProjectExtensions" else ():
        if group.name == "PropertyGroup":
            for each in group.children:
                yield from () if each.children else _of_property(context.project, each)
        elif group.name in ("ItemGroup", "ItemDefinitionGroup"):
            for item in group.children:
                written = [(name, value) for name, value in metadata_of(item) if value]
                known = known_metadata(item.name) if written else {}
                for name, value in written:
                    if field := known.get(name.lower()):
                        yield from (
                            _of_assets(field, value) if field.name.endswith("Assets") else _of_value(field, value)
                        )
        elif group.name == "MSBuild" and (passed := group.value("Properties")):
            yield from _joined_properties(passed)
            yield from _misspelled_properties(passed)


def _of_property(project: MSBuildProject, element: Element) -> Iterator[Diagnostic]:
    key, text = element.name.lower(), element.text
    if field := known_properties().get(key):
        yield from _of_value(field, element.text_value) if field.type in ("boolean", "enumeration") else ()
    if not field or field.type not in ("boolean", "enumeration"):
        yield from _of_free_text(element)
    # Calls have commas and semicolons of their own.
    plain = re.sub(r"\$\([\w-]+\)", "x", text)
    if key in _SINGULAR and "(" not in plain and re.search(r"\w\s*[;,]\s*\w", plain):
        yield _list_in_singular(project, element)
    elif key.removesuffix("s") in _SINGULAR and "(" not in plain and (comma := re.search(r"(?<=\w),", text)):
        span = element.text_value.span(*comma.span())
        message = f"'{element.name}' takes semicolons between its entries, so these two are read as one."
        yield Diagnostic.of(Code.INVALID_VALUE, span, message, fixes=[change_to(";", span)])
    if "$(" in text and _LISTS_OF_WORDS.fullmatch(key):
        yield from _joined_entries(project, element)
        yield from _joined_to_another_list(project, element)
        if colon := re.search(rf"(?i)(?<=\$\({re.escape(key)}\)):(?=\w)", text):
            span = element.text_value.span(*colon.span())
            message = f"'{element.name}' takes semicolons between its entries, and a colon separates nothing."
            yield Diagnostic.of(Code.INVALID_VALUE, span, message, fixes=[change_to(";", span)])
    if key == "targetframeworks" and ";" in text:
        yield from _beaten_by_singular(project, element)


def _of_value(field: Field, value: Value) -> Iterator[Diagnostic]:
    word = value.text.strip().lower()
    choices = {each.lower(): each for each in field.choices}
    if field.type not in ("boolean", "enumeration") or not word or word in choices or "(" in word or "%" in word:
        return
    # A word that means "no" does what was meant wherever all unknown words do nothing.
    is_off = BOOLEANS.get(word, BOOLEANS.get(_OTHER_WORDS.get(word, ""))) is False
    if (word in BOOLEANS and "true" in choices) or (is_off and ("never" in choices or "none" in choices)):
        return
    switch = ("disable" if is_off else "enable") if word in BOOLEANS else ""
    near = nearest(word, choices.values()) or choices.get((switch or _OTHER_WORDS.get(word, "")).lower())
    if field.name.startswith("CopyTo"):
        # As Visual Studio shows them, or half remembered.
        near = near or next((meant for part, meant in _WHEN_TO_COPY.items() if part in word and not is_off), None)
    # Another SDK may know any other word.
    is_cut_short = any(each.startswith(word) for each in choices)
    if near or is_cut_short or word in BOOLEANS or field.type == "boolean":
        message = f"'{field.name}' takes {alternatives(choices.values())}.{did_you_mean(near)}"
        yield Diagnostic.of(
            Code.INVALID_VALUE, value.whole, message, fixes=[change_to(near, value.whole)] if near else ()
        )


def _of_free_text(element: Element) -> Iterator[Diagnostic]:
    """Of a property that takes any text, but hardly these."""
    key, word = element.name.lower(), element.text.strip().lower()
    if stray := re.match(r"""\s*(Condition)\s*=\s*["']""", element.text):
        message = "The tag is closed before 'Condition', which so becomes part of the value. Remove the first >."
        yield Diagnostic.of(Code.INVALID_VALUE, element.text_value.span(*stray.span(1)), message)
    elif key.removesuffix("s") == "targetframework":
        for entry in entries_of(element, ""):
            if near := misspelled_framework(entry.name):
                yield _near_miss(f"No framework is named '{entry.name}'.", entry.span, near)
    elif key in _NO_SWITCHES and word in ("true", "false") and _is_for_the_sdk(element.document):
        message = f"'{element.name}' takes {alternatives(known_properties()[key].values)}, and is no switch."
        yield Diagnostic.of(Code.INVALID_VALUE, element.text_value.whole, message)
    elif (form := _FORMS.get(key)) and word and not re.search(r"[(%]|\$\w+\$|[@#{]|__", word):
        if not re.fullmatch(form[0], word) and _is_for_the_sdk(element.document):
            message = f"'{element.name}' takes {form[1]}, so the build fails with this value."
            yield Diagnostic.of(Code.INVALID_VALUE, element.text_value.whole, message)
    elif key in _LISTS_OF_CODES and word == "true":
        message = f"'{element.name}' takes a list of warning codes, so this does nothing."
        twin = _LISTS_OF_CODES[key]
        fixes = [rename_element(element, twin)._replace(is_only_answer=False)] if twin else []
        yield Diagnostic.of(Code.INVALID_VALUE, element.text_value.whole, message + did_you_mean(twin), (), fixes)
    elif key == "langversion" and (number := re.fullmatch(r"(?:c#|csharp|cs|v) ?(\d+(?:\.\d)?)", word)):
        yield _near_miss(f"'{element.name}' takes the number alone.", element.text_value.whole, number[1])
    elif near := nearest(word, _LANGUAGE_VERSIONS) if key == "langversion" else misspelled_truth(word):
        yield _near_miss(f"'{element.text.strip()}' looks like a typo.", element.text_value.whole, near)


def _is_for_the_sdk(document: Document) -> bool:
    """A script may have a property of its own under the same name."""
    sdk = document.root.get("Sdk") if document.root else None
    return (sdk or "").startswith("Microsoft.NET.Sdk") or document.path.endswith("Directory.Build.props")


def _of_assets(field: Field, value: Value) -> Iterator[Diagnostic]:
    for match in re.finditer(r"[^;,\s]+", value.text) if field.values and "(" not in value.text else ():
        word = match[0].lower()
        if word in map(str.lower, field.values):
            continue
        if near := {"true": "all", "false": "none"}.get(word) or nearest(word, field.values):
            message = f"'{field.name}' takes {alternatives(field.values)}, and NuGet ignores any other word."
            yield _near_miss(message, value.span(*match.span()), near)


def _near_miss(message: str, span: Span, near: str) -> Diagnostic:
    return Diagnostic.of(Code.INVALID_VALUE, span, message + did_you_mean(near), fixes=[change_to(near, span)])


def _joined_properties(value: Value) -> Iterator[Diagnostic]:
    for match in re.finditer(r"(?<=[\w)\\/])[\s,]+(?=(\w+)=)", value.text):
        if match[1].lower() in known_properties() and "=" in value.text[: match.start()].rpartition(";")[2]:
            span = value.span(*match.span())
            message = f"No semicolon comes before '{match[1]}', so it is part of the value in front of it. Add one."
            yield Diagnostic.of(Code.INVALID_VALUE, span, message, fixes=[Fix("Add the semicolon", [Edit(span, ";")])])


def _misspelled_properties(value: Value) -> Iterator[Diagnostic]:
    for match in re.finditer(r"(?:^|;)\s*(\w+)\s*=", value.text):
        known = known_properties()
        meant = (each.name for each in known.values() if len(each.name) > 7 and is_mistyped(match[1], each.name))
        if match[1].lower() not in known and (near := next(meant, None)):
            span, message = value.span(*match.span(1)), f"'{match[1]}' looks like a typo.{did_you_mean(near)}"
            fixes = [maybe_change_to(near, span)]
            yield Diagnostic.of(Code.MISSPELLED_NAME, span, message, fixes=fixes)


def _list_in_singular(project: MSBuildProject, element: Element) -> Diagnostic:
    is_framework = element.name.lower() == "targetframework"
    plural = "TargetFrameworks" if is_framework else "RuntimeIdentifiers"
    properties = project.evaluation.properties
    is_in_force = ";" in element.text and properties.get(element.name.lower(), "").strip() == element.text.strip()
    is_certain = is_in_force and project.is_sdk_style and not properties.get("targetframeworks")
    # A list of runtimes breaks the SDK's own conditions, so the project does not even load.
    is_certain = is_certain and (is_framework or project.load_error() is not None)
    message = f"'{element.name}' takes one entry, so the SDK refuses this list. Name it '{plural}' to give several."
    fixes = [rename_element(element, plural)] if "," not in element.text else []
    severity = Severity.ERROR if is_certain else Severity.WARNING
    return Diagnostic(element.name_span, severity, Code.INVALID_VALUE, message, (), fixes)


def _beaten_by_singular(project: MSBuildProject, element: Element) -> Iterator[Diagnostic]:
    """Under a condition, one framework is picked on purpose."""
    evaluation = project.evaluation
    if project.outer or not (project.is_complete and project.is_sdk_style and element.document is project.entry):
        return
    lines = [each.element for each in evaluation.history("TargetFramework") if each.outcome == "applied"]
    if not lines or not evaluation.properties.get("targetframework") or not project.index.is_own(lines[-1]):
        return
    if not any(
        "Condition" in each.attributes or each.name == "Choose"
        for it in (lines[-1], element)
        for each in (it, *it.ancestors())
    ):
        message = (
            f"'TargetFramework' is set too, in {line_of(lines[-1].span, element.span, project)}, so only that "
            "framework is built. Remove it, or empty it here."
        )
        related = [Related(lines[-1].name_span, "It is set here")]
        yield Diagnostic.of(Code.INEFFECTIVE_ASSIGNMENT, element.name_span, message, related)


def _joined_entries(project: MSBuildProject, element: Element) -> Iterator[Diagnostic]:
    name = re.escape(element.name)
    found = re.search(rf"(?i)(?<=\$\({name}\))(?=\w)|(?<=\w)(?=\$\({name}\))", element.text)
    # Some projects end each addition with the semicolon, or begin each with it.
    if found and not any(re.search(rf"(?i)[;,]\s*</{name}>|<{name}>\s*;", each.text) for each in _own(project)):
        after = element.text[found.start() :].startswith("$")
        start = found.start() if after else found.start() - len(element.name) - 3
        span = element.text_value.span(start, start + len(element.name) + 3)
        fix = Fix("Add the semicolon", [Edit(span, f";{span.text}" if after else f"{span.text};")], is_only_answer=True)
        message = f"No semicolon separates '{element.name}' from the new entry, so two entries run together. Add one."
        severity = Severity.HINT if _starts_the_list(project, element) else Severity.WARNING
        yield Diagnostic(span, severity, Code.INVALID_VALUE, message, (), [fix])


def _joined_to_another_list(project: MSBuildProject, element: Element) -> Iterator[Diagnostic]:
    for match in re.finditer(r"(?:^|;)\s*(\$\((\w+)\))(?=[A-Za-z])", element.text):
        other = project.evaluation.properties.get(match[2].lower(), "")
        if match[2].lower() != element.name.lower() and re.search(r";\w+$", other):
            span = element.text_value.span(*match.span(1))
            message = f"No semicolon ends the list '{match[2]}', so its last entry runs into the next one. Add one."
            fix = Fix("Add the semicolon", [Edit(span, f"{span.text};")])
            yield Diagnostic.of(Code.INVALID_VALUE, span, message, fixes=[fix])


def _starts_the_list(project: MSBuildProject, element: Element) -> bool:
    """Whether there is nothing yet for the entry to run into."""
    history = project.evaluation.history(element.name.lower())
    is_whole = project.is_complete and not project.is_fragment and element.document is project.entry
    return is_whole and bool(history) and history[0].element is element


def _own(project: MSBuildProject) -> Iterator[Document]:
    return (each for each in project.documents if not project.is_library(each.path))


CHECK = ElementCheck(find)
