"""A comparison whose sides can never be equal."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.msbuild.data.names import known_properties
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.dialects.msbuild.rules.misspelled_words import misspelled_framework, misspelled_truth
from targetlens.model import Code, Diagnostic
from targetlens.model.checks import ElementCheck
from targetlens.rules.context import Context
from targetlens.rules.shapes import alternatives
from targetlens.rules.suggestions import change_to
from targetlens.spelling import did_you_mean, nearest
from targetlens.syntax import Element, Span, Value

_PROPERTY = r"\$\([\w-]+\)"
_SIDE = rf"('[^']*'|{_PROPERTY}|\w+)"
_COMPARISON = re.compile(rf"(?:^|(?<=[\s(!])){_SIDE}\s*[=!]=\s*{_SIDE}(?=$|[\s)])")
# All that MSBuild ever gives them.
_BUILT_IN = {"os": ("Windows_NT", "Unix"), "msbuildruntimetype": ("Core", "Full", "Mono")}
_USUAL = {"configuration": ("Debug", "Release")}
_PLATFORM_TEST = re.compile(r"(?i)::IsOSPlatform\(\s*['`]?(\w+)['`]?\s*\)")
_PLATFORMS = {
    **dict.fromkeys(("mac", "macosx", "darwin"), "OSX"),
    **dict.fromkeys(("win", "win32", "windows_nt"), "Windows"),
    **dict.fromkeys(("unix", "ubuntu"), "Linux"),
}
_EXTENSION_TEST = re.compile(
    r"(?i)'(?:%\((?:\w+\.)?|\$\(MSBuild(?:Project|ThisFile))Extension\)'\s*[=!]=\s*'([a-z]\w*)'"
)

# Values of another of the three, and an example of its own.
_FORMS = {
    "targetframework": (r"(?i)\.NET|v\d", "net8.0"),
    "targetframeworkidentifier": (r"(?i)net(?:\d|standard|coreapp|framework)|v\d", ".NETCoreApp"),
    "targetframeworkversion": (r"(?i)\.?net", "v4.8"),
}


def find(context: Context[MSBuildProject], top: Element) -> Iterator[Diagnostic]:
    for element in top.walk() if top.block.is_tidy and "Condition" in top.block.text else ():
        condition = element.get("Condition") or ""
        if ("isosplatform" in condition.lower() or "extension)" in condition.lower()) and (
            value := element.value("Condition")
        ):
            yield from _other_platforms(value)
            yield from _undotted_extensions(value)
        # Within a call, quotes may nest.
        if "=" not in condition or re.search(r"[$@%]\((?![\w-]+\))", condition):
            continue
        for match in _COMPARISON.finditer(condition):
            for read, fixed in ((1, 2), (2, 1)):
                template, word = match[read].strip("'"), match[fixed].strip("'")
                is_plain = "$(" in template and word and not re.search(r"[$@%]", word)
                if is_plain and (advice := _why_never(context.project, template, word)):
                    start = match.start(fixed) + match[fixed].startswith("'")
                    value = element.value("Condition")
                    yield _problem(value.span(start, start + len(word)) if value else element.name_span, *advice)


def _other_platforms(value: Value) -> Iterator[Diagnostic]:
    for match in _PLATFORM_TEST.finditer(value.text):
        if meant := _PLATFORMS.get(match[1].lower()):
            span = value.span(*match.span(1))
            message = f".NET has no platform named '{match[1]}', so this test never holds.{did_you_mean(meant)}"
            yield Diagnostic.of(Code.INVALID_VALUE, span, message, fixes=[change_to(meant, span)])


def _undotted_extensions(value: Value) -> Iterator[Diagnostic]:
    for match in _EXTENSION_TEST.finditer(value.text):
        yield _problem(value.span(*match.span(1)), "an extension begins with a dot", f".{match[1]}")


def _problem(span: Span, reason: str, near: str | None) -> Diagnostic:
    message = f"The two sides of this comparison are never equal: {reason}.{did_you_mean(near)}"
    return Diagnostic.of(Code.INVALID_VALUE, span, message, fixes=[change_to(near, span)] if near else ())


def _why_never(project: MSBuildProject, template: str, word: str) -> tuple[str, str | None] | None:
    """The reason, and what was probably meant."""
    if not re.fullmatch(_PROPERTY, template):
        # An escape, a negated boolean or a number may be equal to what is spelled otherwise.
        if re.search(r"[%!]", template) or re.fullmatch(r"[\s\d.+-]+|0[xX]\w+", word):
            return None
        missing = next((each for each in re.split(_PROPERTY, template) if each.lower() not in word.lower()), None)
        if missing:
            return f"only one of them has '{missing[:40]}'", None
        # The usual '$(Configuration)|$(Platform)'.
        first, bar, _ = template.partition("|")
        start, _, rest = word.partition("|")
        advice = _why_never(project, first, start) if bar and start and re.fullmatch(_PROPERTY, first) else None
        return advice and (advice[0], advice[1] and f"{advice[1]}|{rest}")
    name = template[2:-1]
    key, field = name.lower(), known_properties().get(name.lower())
    if near := misspelled_framework(word) if key == "targetframework" else misspelled_truth(word):
        return f"nothing gives '{name}' the value '{word}'", near
    if word != word.strip() and word.strip().lower() in ("true", "false", "debug", "release"):
        return "this one has a space in it", word.strip()
    if key in ("configuration", "platform") and "|" in word:
        return "only one of them has '|'", None
    if key == "platform" and word.lower() == "any cpu" and project.is_sdk_style and not _mentions(project, "anycpu"):
        return "only a solution calls it that, and it passes 'AnyCPU' to its projects", "AnyCPU"
    if key == "msbuildprojectname" and re.search(r"\.(?:cs|vb|fs|vcx)proj$", word):
        return f"'{name}' has no extension", word.rpartition(".")[0]
    several = project.evaluation.properties.get(key, "").split(";") if key == "targetframeworks" else []
    if len(several) > 1 and word in several and project.entry.text.count("<TargetFrameworks") == 1:
        return "'TargetFrameworks' is the whole list. Test 'TargetFramework' instead", None
    if key == "targetframework" and (meant := _respelled_framework(project, word)):
        return f"nothing gives '{name}' the value '{word}'", meant
    if (form := _FORMS.get(key)) and re.match(form[0], word):
        return f"'{name}' has a value such as '{form[1]}'", None
    listed = tuple(field.choices) if field and field.type in ("boolean", "enumeration") else ()
    values = _BUILT_IN.get(key) or _USUAL.get(key) or listed
    if not values or word.lower() in map(str.lower, values):
        return None
    near = nearest(word, values)
    if key in _BUILT_IN:
        is_set = any(re.search(rf"(?i)<{name}[\s>]", each.text) for each in project.documents)
        near = near or ("Windows_NT" if key == "os" and word.lower().startswith("win") else None)
        return None if is_set else (f"MSBuild sets '{name}' only to {alternatives(values)}", near)
    # A word that only adds to a usual one, as in Debug64, is a value of the project's own.
    if near is None or near.lower() in word.lower() or _is_given(project, word):
        return None
    return f"nothing gives '{name}' the value '{word}'", near


def _respelled_framework(project: MSBuildProject, word: str) -> str | None:
    """One of the project's frameworks that is the same as this one but for its dots and zeros."""
    listed = (project.evaluation.properties.get(each, "") for each in ("targetframework", "targetframeworks"))
    frameworks = {each.strip().lower() for text in listed for each in text.split(";")}

    def digits(name: str) -> str:
        return re.sub(r"\.0\b|\.", "", name.lower())

    same = (each for each in sorted(frameworks) if digits(each) == digits(word) or each.replace(".", "") == word)
    return None if word.lower() in frameworks or _is_given(project, word) else next(same, None)


def _mentions(project: MSBuildProject, word: str) -> bool:
    return any(word in each.text.lower() for each in project.index.own_documents)


def _is_given(project: MSBuildProject, word: str) -> bool:
    given = re.compile(rf"(?i)[>;=]\s*{re.escape(word)}\s*[<;\"]").search
    return any(given(each.text) for each in project.documents if not project.is_library(each.path))


CHECK = ElementCheck(find)
