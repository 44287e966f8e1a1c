"""`explain` in the editor: its two commands, and the link to them in a hover."""

from __future__ import annotations

import json
from typing import Any
from urllib.parse import quote

from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from targetlens.features.navigation import hover
from targetlens.features.navigation.value_hover import Question
from targetlens.model import GIVEN
from targetlens.reports import Record
from targetlens.workspace.analysis import Analysis
from targetlens_server.lsp.commands import failure, listed, position_in, request_in, uri_in
from targetlens_server.lsp.session import Session

SHOW_EXPLANATION = "targetlens.showExplanation"


def link(session: Session, question: Question) -> str:
    """Markdown, for a client that follows links to commands."""
    arguments = quote(json.dumps([_argument(session, question)]), safe="")
    return f"[Explain](command:{SHOW_EXPLANATION}?{arguments})"


def _argument(session: Session, question: Question) -> Record:
    uri, at = session.mapper.uri, question.at
    return {
        "uri": uri(question.entry),
        "name": question.name,
        "targets": list(question.request),
        "properties": dict(question.properties),
        **({"at": {"uri": uri(at.path), "line": at.line}} if at else {}),
    }


def register(server: LanguageServer, session: Session) -> None:
    @server.command("targetlens.explain")
    def explain(argument: Any) -> object:
        return _report(session, argument)

    @server.command(SHOW_EXPLANATION)
    def show_explanation(argument: Any) -> None:
        report = _report(session, argument)
        if "inputs" in report:
            text = listed([each["name"] for each in report["inputs"]], ", ", "No property can be passed.")
        else:
            from targetlens.reports.explain import verdict

            places = (f"{session.host.name_of(each['file'])}:{each['line']}" for each in report["history"])
            lines = [f"{each['effect']} in {place}" for each, place in zip(report["history"], places, strict=True)]
            text = f"{verdict(report, session.host.name_of)}\n{listed(lines, '; ', '')}".rstrip()
        server.window_show_message(types.ShowMessageParams(types.MessageType.Info, text))


def _report(session: Session, argument: Any) -> Record:
    from targetlens.reports.explain import CannotExplainError, Line, explain_report
    from targetlens.reports.inputs import inputs_report

    mapper, uri = session.mapper, uri_in(argument)
    if "position" in argument:
        session.refresh()
        found = hover.hover(*mapper.place(uri, position_in(argument)))
        if found is None or found.question is None:
            raise failure("There is no property or item at the cursor.")
        argument = _argument(session, found.question)
    name, at = argument.get("name"), argument.get("at")
    is_line = isinstance(at, dict) and isinstance(at.get("uri"), str) and type(at.get("line")) is int
    if not isinstance(name, str | None) or not (at is None or (is_line and name)):
        raise JsonRpcInvalidParams('"name" must be a string. "at" needs one, and must have a "uri" and a "line".')
    request = request_in(session, argument)
    kept = (each for each in session.workspace.loaded() if each.project is request.project)
    analysis = next(kept, None) or Analysis(request.project, session.workspace.files)
    if not name:
        return inputs_report(session.workspace, analysis, mapper.links.outward)
    line = Line(mapper.path(at["uri"]), at["line"]) if at else None
    try:
        report = explain_report(analysis, name, line, request.targets, mapper.links.outward)
    except CannotExplainError as error:
        raise failure(str(error)) from None
    # A hover's link picks one of a project's frameworks in this way, and the user has given nothing.
    if report["origin"] == GIVEN and name.lower() in map(str.lower, argument.get("properties") or ()):
        report["origin"] = "passed to this build"
    return report
