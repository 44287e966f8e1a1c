"""Where the manual's page of diagnostic codes is on this machine."""

from functools import cache
from pathlib import Path

from targetlens.model import Code

_HERE = Path(__file__).parent
# A wheel has a copy, and a checkout the page itself.
_PLACES = _HERE / "diagnostics.md", _HERE.parent.parent / "docs" / "diagnostics.md"


@cache
def explanation_uri(code: Code) -> str | None:
    """With the line of the code's section, in the form that editors take."""
    for page in _PLACES:
        try:
            line = page.read_text(encoding="utf-8").splitlines().index(f"### {code}") + 1
        except (OSError, ValueError):
            continue
        return f"{page.absolute().as_uri()}#L{line}"
    return None
