"""Requests that help to write: completion, hover, signatures, rename and fixes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from targetlens.features import completion, rename
from targetlens.features.diagnostics import fixes
from targetlens.features.guard import EditError
from targetlens.features.navigation import hover, overlays
from targetlens.features.rename import moving
from targetlens.model import Kind
from targetlens_server.lsp import commands, explaining
from targetlens_server.lsp.crashes import crash_message
from targetlens_server.lsp.searching import with_progress
from targetlens_server.lsp.session import Session
from targetlens_server.lsp.workspace_edits import can_confirm, workspace_edit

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
# A build can import a file of any name, and a folder holds any.
_ANY_FILE = types.FileOperationFilter(types.FileOperationPattern("**/*"), "file")
_TRIGGERS = ['"', "'", ",", ";", "<", "{", "(", ":", ".", "/", " ", ">"]


def register(server: LanguageServer, session: Session) -> None:
    mapper = session.mapper
    # For requests that the editor makes unasked, again and again.
    tell_once = cache(session.warn)

    @server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=_TRIGGERS))
    def complete(params: types.CompletionParams) -> types.CompletionList:
        place = mapper.place(params.text_document.uri, params.position)
        if params.context and not completion.is_welcome_after(params.context.trigger_character, *place):
            return types.CompletionList(False, [])
        try:
            found = completion.complete(*place)
        except EditError as refusal:
            tell_once(f"No completion here. {refusal}")
            found = None
        return _completion_list(session, found) if found else types.CompletionList(False, [])

    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        is_markdown = types.MarkupKind.Markdown in (session.can("text_document.hover.content_format") or ())
        found = hover.hover(*mapper.place(params.text_document.uri, params.position), is_markdown)
        kind = types.MarkupKind.Markdown if is_markdown else types.MarkupKind.PlainText
        if found is None:
            return None
        text = found.text
        if found.question and is_markdown and session.follows_command_links:
            text += f"\n\n{explaining.link(session, found.question)}"
        return types.Hover(types.MarkupContent(kind, text), mapper.range(found.span))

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
        except EditError as refusal:
            raise commands.failure(str(refusal)) from None
        return types.PrepareRenamePlaceholder(mapper.range(span), name)

    @server.feature(types.TEXT_DOCUMENT_RENAME)
    @with_progress(server, "Renaming")
    async def on_rename(params: types.RenameParams) -> types.WorkspaceEdit:
        # Before the wait so that the scan sees new imports, and after it because it can be long.
        session.refresh()
        await session.place_after_scan(params.text_document.uri, params.position, None)
        session.refresh()
        if cause := session.scanner.failure:
            raise commands.failure(crash_message("search the workspace for uses of the name", cause))
        try:
            renaming = rename.rename(
                *mapper.place(params.text_document.uri, params.position), params.new_name, session.folders
            )
        except EditError as refusal:
            raise commands.failure(str(refusal)) from None
        if unread := session.inventory.crashes:
            session.warn(f"These files could not be read, so look for the old name in them: {', '.join(unread)}")
        return _with_warnings(session, renaming, f"The rename to '{params.new_name}'")

    @server.feature(types.WORKSPACE_WILL_RENAME_FILES, types.FileOperationRegistrationOptions([_ANY_FILE]))
    async def will_move(params: types.RenameFilesParams) -> types.WorkspaceEdit | None:
        paths = ((mapper.path_of(each.old_uri), mapper.path_of(each.new_uri)) for each in params.files)
        moves = {old: new for old, new in paths if old and new}
        if not moves:
            return None
        session.refresh()
        await session.wait_for_scan(None)
        session.refresh()
        # The editor moves the files whatever the answer, and shows no error.
        if cause := session.scanner.failure:
            session.warn(crash_message("search the workspace for imports of the moved files", cause))
            return None
        try:
            renaming = moving.move(session.workspace, moves, session.folders)
        except EditError as refusal:
            session.warn(f"The paths to the moved files were not updated. {refusal}")
            return None
        edit = _with_warnings(session, renaming, "The move")
        return edit if renaming.edits else None

    kinds = [types.CodeActionKind.QuickFix, types.CodeActionKind.Source]

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(code_action_kinds=kinds))
    def code_actions(params: types.CodeActionParams) -> list[types.CodeAction | types.Command]:
        only = params.context.only
        found: list[types.CodeAction | types.Command] = []
        has_literals = session.can("text_document.code_action.code_action_literal_support") is not None
        if has_literals and (not only or types.CodeActionKind.QuickFix in only):
            found += _quick_fixes(session, params, tell_once)
        if types.CodeActionKind.Source in only if only else _lacks_lenses(session):
            for command in _run_commands(session, params):
                found.append(types.CodeAction(command.title, kinds[1], command=command) if has_literals else command)
        return found


def _with_warnings(session: Session, renaming: rename.Renaming, subject: str) -> types.WorkspaceEdit:
    for warning in renaming.warnings:
        session.warn(warning)
    if renaming.left:
        places = "\n".join(dict.fromkeys(f"{each.path}:{each.line}" for each in renaming.left))
        message = f"{subject} leaves the old name at:\n{places}"
        session.server.window_log_message(types.LogMessageParams(types.MessageType.Info, message))
    return workspace_edit(session, renaming.edits, renaming.warnings)


def _lacks_lenses(session: Session) -> bool:
    return session.can("text_document.code_lens") is None


def _completion_list(session: Session, found: completion.Completions) -> types.CompletionList:
    has_snippets = session.can("text_document.completion.completion_item.snippet_support")
    has_both_ranges = session.can("text_document.completion.completion_item.insert_replace_support")
    has_label_details = session.can("text_document.completion.completion_item.label_details_support")
    inserted, replaced = session.mapper.range(found.typed), session.mapper.range(found.span)

    def edit(text: str) -> types.TextEdit | types.InsertReplaceEdit:
        if has_both_ranges:
            return types.InsertReplaceEdit(text, inserted, replaced)
        # A word of which nothing is before the cursor is not the one being typed.
        return types.TextEdit(replaced if found.typed.text else inserted, text)

    items = []
    reopen = types.Command(title="Suggest", command=name) if (name := session.suggest_command) else None
    for index, (word, text) in enumerate(zip(found.words, found.texts, strict=True)):
        snippet = word.snippet if has_snippets else None
        # VS Code puts a whole word first, so `<tar` would choose tar over target.
        is_outranked = index > 0 and word.kind is Kind.ELEMENT and found.words[0].name.startswith(word.name)
        # Documentation is folded away until it is asked for, but values are chosen by comparing their meanings.
        is_explained = has_label_details and word.kind is Kind.VALUE and word.description
        items.append(
            types.CompletionItem(
                label=word.name,
                kind=types.CompletionItemKind.Folder if word.name.endswith("/") else _ITEM_KINDS[word.kind],
                label_details=types.CompletionItemLabelDetails(description=word.description) if is_explained else None,
                detail=word.detail or None,
                documentation=word.description or None,
                sort_text=f"{index:04}",
                filter_text=f"{word.name} " if is_outranked else None,
                command=reopen if word.opens_list and (snippet or word.kind is Kind.PATH) else None,
                text_edit=edit(snippet or text),
                insert_text_format=types.InsertTextFormat.Snippet if snippet else None,
            )
        )
    return types.CompletionList(found.is_cut, items)


def _quick_fixes(
    session: Session, params: types.CodeActionParams, tell: Callable[[str], None]
) -> Iterator[types.CodeAction]:
    mapper, seen = session.mapper, set()
    workspace, path, start, end = mapper.stretch(params.text_document.uri, params.range)
    # Editors ask whenever the cursor moves, which is too often to simulate a build.
    with_builds = session.publisher.shows_build_finding(path, start, end)
    offers = fixes.offers(workspace, path, start, end, with_builds, knows_importers=session.scanner.idle.is_set())
    for diagnostic, fix, refusal, cautions in offers:
        is_first = id(diagnostic) not in seen
        seen.add(id(diagnostic))
        action = types.CodeAction(fix.title, types.CodeActionKind.QuickFix, [mapper.diagnostic(diagnostic)])
        if refusal is None:
            action.is_preferred = True if diagnostic.fixes and is_first else None
            action.edit = workspace_edit(session, fix.edits, cautions)
            for caution in () if can_confirm(session) else cautions:
                tell(caution)
            yield action
        elif session.can("text_document.code_action.disabled_support"):
            action.disabled = types.CodeActionDisabled(refusal)
            yield action
        else:
            tell(f"A quick fix is not offered. {refusal}")


def _run_commands(session: Session, params: types.CodeActionParams) -> list[types.Command]:
    workspace, path, offset = session.mapper.place(params.text_document.uri, params.range.start)
    # The indentation before a target counts as part of it.
    here = [
        each
        for each in overlays.actions(workspace, path)
        if each.can_start and (each.whole.touches(offset) or each.span.line == params.range.start.line + 1)
    ]
    return [commands.command_for(session, each, f"Run {each.name}", commands.RUN) for each in here]
