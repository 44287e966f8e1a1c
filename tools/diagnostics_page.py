"""Writes the list of codes in docs/diagnostics.md from the table in the source: python -m tools.diagnostics_page"""

from pathlib import Path

from targetlens.model import Code
from targetlens.reports.manual import explanation

PAGE = Path(__file__).parent.parent / "docs" / "diagnostics.md"
MARK = "<!-- The rest is made by: python -m tools.diagnostics_page -->\n"


def current_page() -> str:
    introduction = PAGE.read_text(encoding="utf-8").partition(MARK)[0]
    return introduction + MARK + "".join(f"\n### {code}\n\n{explanation(code)}" for code in Code)


if __name__ == "__main__":
    PAGE.write_text(current_page(), encoding="utf-8", newline="\n")
