"""Tells a member that .NET does not have from one that is only not evaluated here."""

from __future__ import annotations

from targetlens.dialects.msbuild.data.members import members_of
from targetlens.dialects.msbuild.expressions.functions.values import CallError
from targetlens.spelling import nearest, suggestion


def check_exists(class_key: str, member: str, is_static: bool) -> None:
    """Raises `CallError` if the class is known not to have the member."""
    members = members_of(class_key, is_static)
    if members is None or member.lower() in members.names or (is_static and member.lower() == "new"):
        return
    # Most releases of MSBuild add functions of its own, so there only a near miss is surely a mistake.
    names = members.names.values()
    if class_key.startswith("system.") or nearest(member, names):
        kind = "static member" if is_static else "member"
        raise CallError(f"{members.class_name} has no {kind} named '{member}'.{suggestion(member, names)}")
