"""`${x}` where Ant takes the name of a property or an id, as in `<isset property="${x}"/>`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from targetlens.dialects.ant.expressions.values import FALSE_WORDS, TRUE_WORDS
from targetlens.dialects.ant.project import AntProject
from targetlens.dialects.ant.rules.names import NAMING
from targetlens.model import Code, Diagnostic, Kind
from targetlens.model.checks import BuildCheck
from targetlens.rules.context import Context, tops_with
from targetlens.rules.names.sigils import check_where, never_holds_a_name
from targetlens.rules.order.places import definitions, mentions_in
from targetlens.rules.suggestions import maybe_change_to
from targetlens.syntax import Element

_ATTRIBUTE = re.compile(
    r"""\s(?:if|unless|\w+:set|property|\w*refid|\w*pathref|classpath|name)\s*=\s*["']\$\{[\w.-]+\}["']""", re.I
)
_HOLDS_A_NAME = re.compile(r"(?i)prop|name|var|param|flag|switch|key$|option|check|cond").search
_GIVE_PATHS = ("pathconvert", "dirname", "tempfile", "whichresource")
_WHOLE = re.compile(r"\$\{([\w.-]+)\}").fullmatch


def _find(context: Context[AntProject], top: Element) -> Iterator[Diagnostic]:
    for element in top.walk():
        for key, text in element.attributes.items():
            if (match := _WHOLE(text)) and (effect := _effect(context, element, key, match[1])):
                span = element.value_span(key)
                message = f"'{key}' takes a name, but {text} {effect}. Write {key}=\"{match[1]}\"."
                fix = maybe_change_to(match[1], span)
                yield Diagnostic.of(Code.WRONG_SIGIL, span, message, (), [fix])
            elif match and key.lower() == "classpath" and _is_only_an_id(context, match[1]):
                message = (
                    f"'{match[1]}' is an id, but {text} reads a property, which nothing sets. "
                    f'Write classpathref="{match[1]}".'
                )
                yield Diagnostic.of(Code.WRONG_SIGIL, element.value_span(key), message)


def _find_ids_as_properties(context: Context[AntProject]) -> Iterator[Diagnostic]:
    """Where it is printed or handed to a program. In a path, a property of the id's name is a way to add to that."""
    for kind, name in sorted(NAMING.names(context).own.reads):
        if kind is Kind.PROPERTY and _is_only_an_id(context, name):
            reference = f"${{{name}}}"
            tops = tops_with(context.project, reference)
            for element in (each for top in tops for each in top.walk() if each.name in ("echo", "arg", "jvmarg")):
                for mention in mentions_in(context, element, kind, name)[:1]:
                    message = (
                        f"'{name}' is an id, but {reference} reads a property, which nothing sets. "
                        f"Write ${{toString:{name}}}."
                    )
                    fix = maybe_change_to(f"toString:{name}", mention.span)
                    yield Diagnostic.of(Code.WRONG_SIGIL, mention.span, message, (), [fix])


def _is_only_an_id(context: Context[AntProject], name: str) -> bool:
    names = NAMING.names(context)
    return (Kind.ID, name) in names.sets and not (names.is_set((Kind.PROPERTY, name)) or names.may_be_computed(name))


def _effect(context: Context[AntProject], element: Element, key: str, name: str) -> str:
    names = NAMING.names(context)
    meaning = context.project.ant_editor.names.meaning(element, "if:set" if key.endswith(":set") else key.lower())
    if meaning == (Kind.ID, False) and (Kind.ID, name) in names.sets and not names.is_set((Kind.PROPERTY, name)):
        return "reads a property that nothing sets, so the id is not found"
    is_unset = not names.is_set((Kind.PROPERTY, name)) and not names.may_be_computed(name)
    names_unset = meaning == (Kind.PROPERTY, True) and is_unset
    if names_unset and (_is_tested_by_name(context, name) or (key == "name" and _is_read_as_path(context, name))):
        return f"is not set, so this does not set '{name}'"
    if element.local_name == "isset" and _is_plain_input(context, name):
        return "gives the property's value, so the test does not see that it is set"
    # `if` and `unless` also take true and false. Only <isset> and the like take nothing but a name.
    takes_truth = element.local_name != "isset" and not key.endswith(":set")
    if meaning == (Kind.PROPERTY, False) and (key in ("if", "unless") or not takes_truth):
        fine = ("", *TRUE_WORDS, *FALSE_WORDS) if takes_truth else ()
        if never_holds_a_name(context, names, name, fine) or _is_given_a_path(context, name):
            return "gives the property's value, so the test does not see that it is set"
    return ""


def _is_given_a_path(context: Context[AntProject], name: str) -> bool:
    setters = (each for _, each in definitions(context, Kind.PROPERTY, name) if each)
    return any(each.name in _GIVE_PATHS or "/" in (each.get("value") or "") for each in setters)


def _is_read_as_path(context: Context[AntProject], name: str) -> bool:
    use = re.compile(rf"""(?i:dir|file|location)=["']\$\{{{re.escape(name)}\}}["'/]""")
    return any(use.search(each.text) for each in context.project.documents)


def _is_tested_by_name(context: Context[AntProject], name: str) -> bool:
    test = re.compile(rf"""(?:\sif|\sunless|<isset\s+property)\s*=\s*["']{re.escape(name)}["']""")
    return not _HOLDS_A_NAME(name) and any(test.search(each.text) for each in context.project.documents)


def _is_plain_input(context: Context[AntProject], name: str) -> bool:
    """Whether its value comes from outside, and the build elsewhere takes it for something other than a name."""
    if _HOLDS_A_NAME(name):
        return False
    names, symbol = NAMING.names(context), context.project.editor.symbol(Kind.PROPERTY, name)
    for each in symbol.assignments if symbol and (Kind.PROPERTY, name) in names.sets else ():
        source = _WHOLE(each.value) if isinstance(each.value, str) else None
        if not source or _HOLDS_A_NAME(source[1]) or names.is_set((Kind.PROPERTY, source[1])):
            return _is_tested_by_name(context, name) and not names.is_set((Kind.PROPERTY, str(each.value)))
    use = re.compile(rf"""\$\{{{re.escape(name)}\}}""")
    reads = (
        document.element_at(it.start()) for document in context.project.documents for it in use.finditer(document.text)
    )
    is_value = any(each and each.local_name not in ("isset", "echo", "fail", "propertycopy") for each in reads)
    return is_value or name.startswith("env.") or _is_tested_by_name(context, name)


CHECK = check_where(_ATTRIBUTE.search, _find)
IDS_AS_PROPERTIES = BuildCheck(_find_ids_as_properties)
