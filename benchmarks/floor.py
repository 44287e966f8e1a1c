"""The least that a pygls server can do for a keystroke: apply it, have lxml parse the text, and push no diagnostics."""

from lsprotocol import types
from lxml import etree
from pygls.lsp.server import LanguageServer


def check(ls: LanguageServer, params: types.DidOpenTextDocumentParams | types.DidChangeTextDocumentParams) -> None:
    uri, version = params.text_document.uri, params.text_document.version
    etree.fromstring(ls.workspace.get_text_document(uri).source.encode(), etree.XMLParser(recover=True))
    ls.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri=uri, diagnostics=[], version=version))


if __name__ == "__main__":
    floor = LanguageServer("floor", "1")
    for method in (types.TEXT_DOCUMENT_DID_OPEN, types.TEXT_DOCUMENT_DID_CHANGE):
        floor.feature(method)(check)
    floor.start_io()
