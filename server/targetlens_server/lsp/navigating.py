"""Requests that lead somewhere: definitions, references, symbols, links and the call hierarchy."""

from __future__ import annotations

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from targetlens.features import navigation
from targetlens.features.navigation import occurrences, outline
from targetlens.features.navigation.subject import Definition
from targetlens_server.lsp.searching import with_progress
from targetlens_server.lsp.session import Session

# An answer about the whole workspace waits this long for the scan, and then makes do with what it has found.
_SECONDS_FOR_SCAN = 3.0
_SYMBOL_KINDS = {
    "target": types.SymbolKind.Function,
    "extension-point": types.SymbolKind.Interface,
    "property": types.SymbolKind.Property,
    "id": types.SymbolKind.Object,
    "macro": types.SymbolKind.Method,
    "item": types.SymbolKind.Array,
}


def register(server: LanguageServer, session: Session) -> None:
    mapper, workspace = session.mapper, session.workspace

    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    def definition(params: types.DefinitionParams) -> list[types.Location]:
        return [
            mapper.location(each)
            for each in navigation.definition(*mapper.place(params.text_document.uri, params.position))
        ]

    @server.feature(types.TEXT_DOCUMENT_IMPLEMENTATION)
    async def implementation(params: types.ImplementationParams) -> list[types.Location]:
        place = await session.place_after_scan(params.text_document.uri, params.position, _SECONDS_FOR_SCAN)
        return [mapper.location(each) for each in navigation.implementations(*place)]

    @server.feature(types.TEXT_DOCUMENT_REFERENCES)
    @with_progress(server, "Finding references")
    async def references(params: types.ReferenceParams) -> list[types.Location]:
        place = await session.place_after_scan(params.text_document.uri, params.position, _SECONDS_FOR_SCAN)
        found = occurrences.references(*place)
        return [
            mapper.location(each.span) for each in found if params.context.include_declaration or not each.is_definition
        ]

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    def highlights(params: types.DocumentHighlightParams) -> list[types.DocumentHighlight]:
        kinds = types.DocumentHighlightKind
        found = occurrences.highlights(*mapper.place(params.text_document.uri, params.position))
        return [
            types.DocumentHighlight(mapper.range(each.span), kinds.Write if each.is_definition else kinds.Read)
            for each in found
        ]

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_LINK)
    def links(params: types.DocumentLinkParams) -> list[types.DocumentLink]:
        found = navigation.links(workspace, mapper.path(params.text_document.uri))
        return [types.DocumentLink(mapper.range(span), mapper.uri(path)) for span, path in found]

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    def symbols(params: types.DocumentSymbolParams) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
        found = outline.outline(workspace, mapper.path(params.text_document.uri))
        if not session.can("text_document.document_symbol.hierarchical_document_symbol_support"):
            return [
                types.SymbolInformation(mapper.location(each.whole), each.name, _SYMBOL_KINDS[each.kind])
                for each in found
            ]
        return [
            types.DocumentSymbol(
                name=each.name,
                kind=_SYMBOL_KINDS[each.kind],
                range=mapper.range(each.whole),
                selection_range=mapper.range(each.name_span),
                detail=each.detail.partition("\n")[0] or None,
            )
            for each in found
        ]

    @server.feature(types.WORKSPACE_SYMBOL)
    async def workspace_symbols(params: types.WorkspaceSymbolParams) -> list[types.SymbolInformation]:
        await session.wait_for_scan(_SECONDS_FOR_SCAN)
        return [
            types.SymbolInformation(
                location=types.Location(mapper.uri(path), types.Range(types.Position(*start), types.Position(*end))),
                name=name,
                kind=_SYMBOL_KINDS[kind],
                container_name=session.host.name_of(path),
            )
            for name, kind, path, start, end in outline.search(session.inventory.symbols(), params.query)
        ]

    _register_call_hierarchy(server, session)


def _register_call_hierarchy(server: LanguageServer, session: Session) -> None:
    mapper = session.mapper

    def item(definition: Definition) -> types.CallHierarchyItem:
        target = definition.target
        return types.CallHierarchyItem(
            name=target.name,
            kind=_SYMBOL_KINDS[target.kind],
            uri=mapper.uri(target.name_span.path),
            range=mapper.range(target.element.span),
            selection_range=mapper.range(target.name_span),
            detail=session.host.name_of(target.name_span.path),
        )

    def ranges(call: navigation.Call, caller_uri: str) -> list[types.Range]:
        """The protocol has room only for places in the caller's file, and a hook is written in the callee's."""
        return [mapper.range(each) for each in call.places if mapper.uri(each.path) == caller_uri]

    @server.feature(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY)
    def prepare(params: types.CallHierarchyPrepareParams) -> list[types.CallHierarchyItem] | None:
        return [
            item(each) for each in navigation.targets_at(*mapper.place(params.text_document.uri, params.position))
        ] or None

    @server.feature(types.CALL_HIERARCHY_INCOMING_CALLS)
    async def incoming(params: types.CallHierarchyIncomingCallsParams) -> list[types.CallHierarchyIncomingCall]:
        place = await session.place_after_scan(params.item.uri, params.item.selection_range.start, _SECONDS_FOR_SCAN)
        calls = [(call, item(call.other)) for call in navigation.incoming_calls(*place)]
        return [
            types.CallHierarchyIncomingCall(caller, ranges(call, caller.uri) or [caller.selection_range])
            for call, caller in calls
        ]

    @server.feature(types.CALL_HIERARCHY_OUTGOING_CALLS)
    def outgoing(params: types.CallHierarchyOutgoingCallsParams) -> list[types.CallHierarchyOutgoingCall]:
        caller = params.item
        calls = navigation.outgoing_calls(*mapper.place(caller.uri, caller.selection_range.start))
        return [
            types.CallHierarchyOutgoingCall(item(call.other), ranges(call, caller.uri) or [caller.selection_range])
            for call in calls
        ]
