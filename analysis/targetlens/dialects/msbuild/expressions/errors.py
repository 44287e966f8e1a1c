"""How an expression fails."""


class ExpressionError(Exception):
    """MSBuild fails on the expression. The message quotes only source text, since a value may be the environment's."""


class MalformedError(ExpressionError):
    """It fails whatever the properties and items are."""


def quoted(source: str) -> str:
    """Source text, on one short line, for a message."""
    line = " ".join(source[:400].split())
    return line if len(line) <= 80 else line[:79] + "…"
