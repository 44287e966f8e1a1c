"""Requests for what is drawn over the text: lenses, inlay hints and semantic tokens."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from targetlens.features.navigation import overlays
from targetlens.features.navigation.markup import some
from targetlens.features.navigation.value_hints import value_hints
from targetlens.model import Kind, Reference, Role
from targetlens.syntax import Span
from targetlens_server.lsp import commands
from targetlens_server.lsp.session import Session

_TOKEN_TYPES = {
    Kind.TARGET: "function",
    Kind.PROPERTY: "variable",
    Kind.ID: "enumMember",
    Kind.MACRO: "macro",
    Kind.ITEM: "class",
    Kind.METADATA: "property",
    Kind.FUNCTION: "method",
}
_WHEN = {Role.BEFORE: "before", Role.AFTER: "after", Role.EXTENDS: "as part of"}
_TOKEN_INDICES = {kind: index for index, kind in enumerate(_TOKEN_TYPES)}
_LEGEND = types.SemanticTokensLegend(list(_TOKEN_TYPES.values()), ["declaration"])


def register(server: LanguageServer, session: Session) -> None:
    mapper, workspace = session.mapper, session.workspace

    @server.feature(types.TEXT_DOCUMENT_CODE_LENS)
    def lenses(params: types.CodeLensParams) -> list[types.CodeLens]:
        actions = overlays.actions(workspace, mapper.path(params.text_document.uri))
        return [lens for action in actions for lens in _lenses(session, params.text_document.uri, action)]

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def hints(params: types.InlayHintParams) -> list[types.InlayHint]:
        def find() -> list[overlays.Hint]:
            stretch = mapper.stretch(params.text_document.uri, params.range)
            found = value_hints(*stretch, session.folders) if session.settings.hints_values else []
            return found + (overlays.step_hints(*stretch) if session.settings.hints_steps else [])

        is_wanted = session.settings.hints_steps or session.settings.hints_values
        found = await session.after_pause(params.text_document.uri, find) if is_wanted else []
        return [
            types.InlayHint(mapper.range(each.span).end, each.text, tooltip=each.tooltip, padding_left=True)
            for each in found
        ]

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
    def tokens(params: types.SemanticTokensParams) -> types.SemanticTokens:
        data: list[int] = []
        last_line = last_column = 0
        for span, kind, is_definition in overlays.tokens(workspace, mapper.path(params.text_document.uri)):
            position = span.document.lines.position
            (line, column), (end_line, end) = position(span.start, mapper.encoding), position(span.end, mapper.encoding)
            if line == end_line and kind in _TOKEN_INDICES:
                step = column - last_column if line == last_line else column
                data += (line - last_line, step, end - column, _TOKEN_INDICES[kind], int(is_definition))
                last_line, last_column = line, column
        return types.SemanticTokens(data)


def _lenses(session: Session, uri: str, action: overlays.Action) -> Iterator[types.CodeLens]:
    name = session.mapper.range(action.span)
    # Above the tag, even where its name is on a later line.
    place = (
        name
        if action.span.line == action.whole.line
        else session.mapper.range(action.whole._replace(last=action.whole.first))
    )
    if action.can_start:
        title = _without_icons(f"▶ Run {action.name}") + " (default)" * action.is_default
        yield types.CodeLens(place, commands.command_for(session, action, title, commands.RUN))
        if session.settings.shows_plan and (action.uses is not None or action.is_default):
            yield types.CodeLens(place, commands.command_for(session, action, "Plan", commands.SHOW_PLAN))
    if session.settings.shows_uses and action.uses is not None:
        if action.hooks:
            first = action.hooks[0]
            yield types.CodeLens(place, _show_uses(session, _when(action.hooks), str(first.name), first.span))
        if action.uses or not action.hooks:
            count = f"{action.uses}{'+' * action.may_have_more_uses}"
            title = "1 use" if count == "1" else f"{count} uses"
            yield types.CodeLens(place, _show_uses(session, title, action.name, action.span, uri))


def _show_uses(session: Session, title: str, name: str, span: Span, uri: str = "") -> types.Command:
    start = session.mapper.range(span).start
    position = {"line": start.line, "character": start.character}
    argument = {"uri": uri or session.mapper.uri(span.path), "targets": [name], "position": position}
    return types.Command(title=_without_icons(title), command=commands.SHOW_USES, arguments=[argument])


def _when(hooks: Sequence[Reference]) -> str:
    names = {
        words: [*dict.fromkeys(str(each.name) for each in hooks if each.role is role)] for role, words in _WHEN.items()
    }
    return "runs " + "; ".join(f"{words} {', '.join(some(each, 2))}" for words, each in names.items() if each)


def _without_icons(title: str) -> str:
    """VS Code draws `$(name)` in a title as an icon."""
    return title.replace("$(", "$\u200b(")
