"""Checked edits as the protocol sends them, with as many safeguards as the client has."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from lsprotocol import types

from targetlens.model import Edit
from targetlens_server.lsp.session import Session

# One for all edits, so that they are accepted together.
_ANNOTATION = "review"


def can_confirm(session: Session) -> bool:
    has_annotations = session.can("workspace.workspace_edit.change_annotation_support") is not None
    return has_annotations and bool(session.can("workspace.workspace_edit.document_changes"))


def workspace_edit(session: Session, edits: Iterable[Edit], warnings: Sequence[str]) -> types.WorkspaceEdit:
    """With warnings, the client is asked to have the user confirm it."""
    mapper = session.mapper
    by_path: dict[str, list[types.TextEdit]] = {}
    for span, text in edits:
        by_path.setdefault(span.path, []).append(types.TextEdit(mapper.range(span), text))
    by_uri: dict[str, tuple[int | None, list[types.TextEdit]]] = {}
    for path, changes in by_path.items():
        opened = mapper.open_file(path)
        by_uri.setdefault(mapper.uri(path), (opened.version if opened else None, []))[1].extend(changes)
    if not session.can("workspace.workspace_edit.document_changes"):
        return types.WorkspaceEdit(changes={uri: changes for uri, (_, changes) in by_uri.items()})
    is_asking = bool(warnings) and can_confirm(session)
    documents = [
        types.TextDocumentEdit(
            types.OptionalVersionedTextDocumentIdentifier(uri=uri, version=version),
            [
                types.AnnotatedTextEdit(_ANNOTATION, each.range, each.new_text) if is_asking else each
                for each in changes
            ],
        )
        for uri, (version, changes) in by_uri.items()
    ]
    annotation = types.ChangeAnnotation("Check before applying", True, " ".join(warnings))
    return types.WorkspaceEdit(
        document_changes=documents, change_annotations={_ANNOTATION: annotation} if is_asking else None
    )
