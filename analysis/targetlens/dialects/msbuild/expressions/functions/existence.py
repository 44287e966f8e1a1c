"""Tells a member that .NET does not have from one that is only not evaluated here."""

from __future__ import annotations

from functools import cache
from importlib.resources import files

from targetlens.dialects.msbuild.expressions.functions.values import CallError
from targetlens.spelling import nearest, suggestion


@cache
def _recorded() -> dict[tuple[str, bool], tuple[str, dict[str, str]]]:
    """By the key of a class and whether static: its name, and its members. `scripts/record_members.proj` lists them."""
    lines = files(__package__).joinpath("members.txt").read_text(encoding="utf-8").splitlines()
    return {
        (name.lower(), side == "Static"): (name, {member.lower(): member for member in members})
        for name, side, *members in map(str.split, lines)
    }


def check_exists(class_key: str, member: str, is_static: bool) -> None:
    """Raises `CallError` if the class is known not to have the member."""
    class_name, members = _recorded().get((class_key, is_static), ("", {}))
    if not members or member.lower() in members or (is_static and member.lower() == "new"):
        return
    # Most releases of MSBuild add functions of its own, so only a near miss is surely a mistake.
    if class_key != "msbuild" or nearest(member, members.values()):
        kind = "static member" if is_static else "member"
        raise CallError(f"{class_name} has no {kind} named '{member}'.{suggestion(member, members.values())}")
