"""Which names NAnt takes for targets and properties."""

from targetlens.dialects.nant.loading import grammar
from targetlens.model import Kind

_KEYWORDS = ("true", "false", "not", "if", "and", "or")


def refusal(kind: Kind, name: str) -> str | None:
    if kind is Kind.PROPERTY:
        if name in _KEYWORDS or name[:1].isdigit():
            return f"An expression could not read a property named '{name}'."
        return grammar.property_name_problem(name)
    if name == grammar.WILD:
        return "A target named '*' would match every unknown name."
    if not name or any(each in ",$'" or each.isspace() for each in name):
        return "A name with a comma, white space, '$' or a quote could not be used in 'depends' or an expression."
    return None
