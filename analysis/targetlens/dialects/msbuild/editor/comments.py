"""A target's description, from the comment above it."""

from __future__ import annotations

import re

from targetlens.syntax import Element

_RULER = re.compile(r"[-=*#_~+/ \t]*")
_MARKUP = re.compile(r"\s*<[A-Za-z/].*>\s*", re.DOTALL)


def description_of(target: Element) -> str:
    """Paragraphs on one line each, less the rulers and the repeated name of the banners in the SDK's files."""
    name = (target.get("Name") or "").lower()
    comments = (span.text for span in reversed(target.comments_above()))
    comment = next((text for text in comments if not text.strip().startswith("targetlens")), "")
    if _MARKUP.fullmatch(comment):  # Code that was commented out.
        return ""
    paragraphs: list[list[str]] = [[]]
    for line in map(str.strip, comment.splitlines()):
        if _RULER.fullmatch(line) or line.strip("=*#-: \t").lower() in (name, f"{name} target", f"target: {name}"):
            paragraphs.append([])
        elif line.startswith(("[IN]", "[OUT]", "- ", "* ", "@(", "$(")):
            paragraphs.append([line])
        else:
            paragraphs[-1].append(line)
    return "\n".join(" ".join(" ".join(lines).split()) for lines in paragraphs if lines)
