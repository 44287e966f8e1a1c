"""Near misses of names."""

from collections.abc import Iterable

_LONGEST_COMPARED = 200


class Tied(str):
    """The nearest name, when another is just as near."""


def nearest(name: str, candidates: Iterable[str]) -> str | None:
    """The candidate that `name` is most likely a typo for: letter case aside, a typo or, in a long name, two."""
    wanted = name.lower()
    length = len(wanted)
    allowed = 0 if length < 3 or length > _LONGEST_COMPARED else 1 if length < 8 else 2
    # Within that many typos at least one of these survives, which rules most candidates out at once.
    # The gaps between them are for a swap, which spoils two neighbours.
    size = (length - allowed) // (allowed + 1)
    head, middle, tail = wanted[:size], wanted[size + 1 : 2 * size + 1] if allowed == 2 else None, wanted[-size:]
    best: str | None = None
    distance = 0
    for candidate in candidates:
        if not -allowed <= len(candidate) - length <= allowed + (length == 2) or candidate == name:
            continue
        other = candidate.lower()
        if other == wanted:
            return candidate
        if length == 2 and len(other) == 3 and is_within(wanted, other, 1):
            best = candidate if best is None else best if best.lower() == other else Tied(best)
        elif allowed and (other.startswith(head) or other.endswith(tail) or (middle and middle in other)):
            # Once there is a match, only one that is as close matters.
            found = next((count for count in range(1, allowed + 1) if is_within(wanted, other, count)), None)
            if best is not None and found == distance:
                best = best if best.lower() == other else Tied(best)
            elif found is not None:
                best, distance, allowed = candidate, found, found
    return best


def is_within(one: str, other: str, typos: int) -> bool:
    """Whether so many insertions, deletions, changes or swaps turn one into the other."""
    if abs(len(one) - len(other)) > typos:
        return False
    same = 0
    for left, right in zip(one, other, strict=False):
        if left != right:
            break
        same += 1
    one, other = one[same:], other[same:]
    if not one or not other:
        return True
    is_swap = one[:2] == other[1::-1]
    rests = [(one[1:], other[1:]), (one[1:], other), (one, other[1:]), *([(one[2:], other[2:])] if is_swap else [])]
    if typos == 1:
        return any(left == right for left, right in rests)
    return any(is_within(left, right, typos - 1) for left, right in rests)


def is_mistyped(name: str, meant: str) -> bool:
    """Whether it has two letters swapped, or an inner one lost or doubled, as no name that somebody chose would."""
    if name == meant or len(meant) < 4 or not is_within(name, meant, 1):
        return False
    is_inner = len(meant) > 5 and name[0] == meant[0] and name[-1] == meant[-1] and len(name) != len(meant)
    return sorted(name) == sorted(meant) or (is_inner and set(name) <= set(meant))


def did_you_mean(near: str | None) -> str:
    """A sentence to append to a message, with its leading space; or nothing."""
    return f" Did you mean '{near}'?" if near else ""


def suggestion(name: str, candidates: Iterable[str]) -> str:
    return did_you_mean(nearest(name, candidates))
