"""Requests that help to write: completion, hover, signatures, rename and fixes."""

from __future__ import annotations

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from targetlens.features import completion, fixes, hover, overlays, rename
from targetlens.model import Kind
from targetlens_server.lsp import commands
from targetlens_server.lsp.session import Session

_ITEM_KINDS = {
    Kind.TARGET: types.CompletionItemKind.Function,
    Kind.PROPERTY: types.CompletionItemKind.Variable,
    Kind.ID: types.CompletionItemKind.Reference,
    Kind.MACRO: types.CompletionItemKind.Method,
    Kind.ITEM: types.CompletionItemKind.Class,
    Kind.METADATA: types.CompletionItemKind.Field,
    Kind.FUNCTION: types.CompletionItemKind.Method,
    Kind.ELEMENT: types.CompletionItemKind.Keyword,
    Kind.ATTRIBUTE: types.CompletionItemKind.Property,
    Kind.VALUE: types.CompletionItemKind.EnumMember,
    Kind.PATH: types.CompletionItemKind.File,
}
_TRIGGERS = ['"', "'", ",", ";", "<", "{", "(", ":", ".", "/"]


def register(server: LanguageServer, session: Session) -> None:
    mapper = session.mapper

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=_TRIGGERS))
    def complete(params: types.CompletionParams) -> types.CompletionList:
        found = completion.complete(*mapper.place(params.text_document.uri, params.position))
        return _completion_list(session, found) if found else types.CompletionList(False, [])

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        is_markdown = types.MarkupKind.Markdown in (session.can("text_document.hover.content_format") or ())
        found = hover.hover(*mapper.place(params.text_document.uri, params.position), is_markdown)
        kind = types.MarkupKind.Markdown if is_markdown else types.MarkupKind.PlainText
        return types.Hover(types.MarkupContent(kind, found.text), mapper.range(found.span)) if found else None

    @server.feature(types.TEXT_DOCUMENT_SIGNATURE_HELP, types.SignatureHelpOptions(trigger_characters=["(", ","]))
    def on_signature(params: types.SignatureHelpParams) -> types.SignatureHelp | None:
        found = completion.signature(*mapper.place(params.text_document.uri, params.position))
        if found is None:
            return None
        parameters = [types.ParameterInformation(each) for each in found.parameters]
        return types.SignatureHelp(
            [types.SignatureInformation(found.label, found.description, parameters)], 0, found.active
        )

    @server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
    def prepare_rename(params: types.PrepareRenameParams) -> types.PrepareRenamePlaceholder:
        try:
            span, name = rename.prepare(*mapper.place(params.text_document.uri, params.position))
        except rename.RenameError as refusal:
            raise commands.failure(str(refusal)) from None
        return types.PrepareRenamePlaceholder(mapper.range(span), name)

    @server.feature(types.TEXT_DOCUMENT_RENAME)
    async def on_rename(params: types.RenameParams) -> types.WorkspaceEdit:
        place = await session.place_after_scan(params.text_document.uri, params.position, None)
        try:
            renaming = rename.rename(*place, params.new_name)
        except rename.RenameError as refusal:
            raise commands.failure(str(refusal)) from None
        for warning in renaming.warnings:
            session.warn(warning)
        return mapper.workspace_edit(renaming.edits)

    kinds = [types.CodeActionKind.QuickFix, types.CodeActionKind.Source]

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(code_action_kinds=kinds))
    def code_actions(params: types.CodeActionParams) -> list[types.CodeAction | types.Command]:
        only = params.context.only
        found: list[types.CodeAction | types.Command] = []
        has_literals = session.can("text_document.code_action.code_action_literal_support") is not None
        if not only or types.CodeActionKind.QuickFix in only:
            found += _quick_fixes(session, params)
        if types.CodeActionKind.Source in only if only else _lacks_lenses(session):
            for command in _run_commands(session, params):
                found.append(types.CodeAction(command.title, kinds[1], command=command) if has_literals else command)
        return found


def _lacks_lenses(session: Session) -> bool:
    return session.can("text_document.code_lens") is None


def _completion_list(session: Session, found: completion.Completions) -> types.CompletionList:
    has_snippets = session.can("text_document.completion.completion_item.snippet_support")
    replaced = session.mapper.range(found.span)
    items = []
    for index, (word, text) in enumerate(zip(found.words, completion.spellings(found), strict=True)):
        snippet = word.snippet if has_snippets else None
        items.append(
            types.CompletionItem(
                label=word.name,
                kind=types.CompletionItemKind.Folder if word.name.endswith("/") else _ITEM_KINDS[word.kind],
                detail=word.detail or None,
                documentation=word.description or None,
                sort_text=f"{index:04}",
                text_edit=types.TextEdit(replaced, snippet or text),
                insert_text_format=types.InsertTextFormat.Snippet if snippet else None,
            )
        )
    return types.CompletionList(found.is_cut, items)


def _quick_fixes(session: Session, params: types.CodeActionParams) -> list[types.CodeAction]:
    mapper = session.mapper
    return [
        types.CodeAction(
            title=fix.title,
            kind=types.CodeActionKind.QuickFix,
            diagnostics=[mapper.diagnostic(diagnostic)],
            is_preferred=True if diagnostic.fixes and fix is diagnostic.fixes[0] else None,
            edit=mapper.workspace_edit(fix.edits),
        )
        for diagnostic, fix in fixes.fixes(*mapper.stretch(params.text_document.uri, params.range))
    ]


def _run_commands(session: Session, params: types.CodeActionParams) -> list[types.Command]:
    workspace, path, offset = session.mapper.place(params.text_document.uri, params.range.start)
    # The indentation before a target counts as part of it.
    here = [
        each
        for each in overlays.actions(workspace, path)
        if each.can_start and (each.whole.touches(offset) or each.span.line == params.range.start.line + 1)
    ]
    return [commands.command_for(session, each, f"Run {each.name}", commands.RUN) for each in here]
