"""Patterns as in `.gitignore`."""

import re
from collections.abc import Callable, Iterable

# Each pattern becomes a regular expression, which more stars could make backtrack for ever.
_MOST_STARS_IN_A_NAME = 4
_MOST_DOUBLE_STARS = 3


def is_usable(pattern: str) -> bool:
    from pathspec import GitIgnoreSpec

    stars = max(len(re.findall(r"\*+", name)) for name in pattern.split("/"))
    if stars > _MOST_STARS_IN_A_NAME or pattern.count("**") > _MOST_DOUBLE_STARS:
        return False
    try:
        GitIgnoreSpec.from_lines([pattern])
    except (ValueError, re.error):
        return False
    return True


def matcher(patterns: Iterable[str]) -> Callable[[str], bool | None]:
    """Says of a relative path whether the last pattern that fits takes it in or, with `!`, out; nothing if none fits.

    Like git, it passes over a pattern that is ill-formed.
    """
    from pathspec import GitIgnoreSpec

    spec = GitIgnoreSpec.from_lines(filter(is_usable, patterns))
    return lambda relative: spec.check_file(relative).include
