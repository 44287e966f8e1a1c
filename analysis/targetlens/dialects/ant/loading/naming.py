"""Which names Ant takes for targets, properties, ids and macros."""

import re

from targetlens.dialects.ant.data.vocabulary import BUILT_IN
from targetlens.dialects.ant.expressions.values import BLANKS, FALSE_WORDS, TRUE_WORDS
from targetlens.model import Kind

_OWN_IDS = re.compile(
    r"ant\.(?:ComponentHelper|LocalProperties|PropertyHelper|coreLoader|executor|parsing\.context|projectHelper|targets)"
    r"|ivy\.instance"
)
_OWN_ELEMENTS = ("project", "target", "extension-point")


def refusal(kind: Kind, name: str) -> str | None:
    if not name:
        return "A name may not be empty."
    if name != name.strip(BLANKS) or any(character in name for character in "\t\r\n"):
        return "Ant trims the names in lists, so one with white space at an end, or a line end, is never found."
    if ("$" in name and ("${" in name or "$$" in name)) or "@{" in name or "@@" in name:
        return "Ant would expand this name wherever a task or a macro uses it."
    if kind is Kind.TARGET:
        return "A name with a comma cannot be listed in 'depends'." if "," in name else None
    if kind is Kind.MACRO:
        if name in BUILT_IN or name in _OWN_ELEMENTS:
            return f"<{name}> is one of Ant's own elements."
        is_tag = re.fullmatch(r"[^\W\d][\w.-]*", name)
        return None if is_tag else "A tag's name takes a letter or '_', and then letters, digits, '_', '-' and '.'."
    if kind is Kind.ID:
        if _OWN_IDS.fullmatch(name):
            return f"Ant or Ivy itself looks for the id '{name}'."
        return "An id with '}' cannot be written in '${toString:…}'." if "}" in name else None
    if name.lower() in (*TRUE_WORDS, *FALSE_WORDS):
        return f"In 'if' and 'unless', Ant takes '{name}' for a Boolean and not for a name."
    if unfit := next((character for character in name if character in "}=: \\"), None):
        return f"A name with {unfit!r} cannot be written in '${{…}}', in -D and in a properties file alike."
    return None
