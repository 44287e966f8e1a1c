"""Which work gives way to which messages. The server has one thread, so slow work stops and starts again later."""

from __future__ import annotations

from enum import IntEnum

from lsprotocol import types

# Editors ask for these by themselves after every edit, so one that an edit has overtaken will be asked again.
REDRAWING = frozenset(
    {
        types.TEXT_DOCUMENT_CODE_LENS,
        types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT,
        types.TEXT_DOCUMENT_DOCUMENT_LINK,
        types.TEXT_DOCUMENT_DOCUMENT_SYMBOL,
        types.TEXT_DOCUMENT_INLAY_HINT,
        types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL,
    }
)
_POINTING = frozenset({types.TEXT_DOCUMENT_HOVER, types.TEXT_DOCUMENT_CODE_ACTION})


class Priority(IntEnum):
    # Pushing diagnostics, and the messages that can wait for that: a running build changes thousands of files.
    BACKGROUND = 0
    DRAWING = 1
    POINTING = 2
    TYPING = 3


class Interrupted(BaseException):
    """Not an `Exception`, so that nothing on the way out takes it for a crash."""


def priority_of(method: object, is_request: bool) -> Priority:
    if not isinstance(method, str) or method == types.WORKSPACE_DID_CHANGE_WATCHED_FILES:
        return Priority.BACKGROUND
    if not is_request:
        return Priority.TYPING if method == types.TEXT_DOCUMENT_DID_CHANGE else Priority.DRAWING
    return Priority.DRAWING if method in REDRAWING else Priority.POINTING if method in _POINTING else Priority.TYPING
