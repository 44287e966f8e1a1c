"""Diagnostics as a SARIF 2.1.0 log."""

from __future__ import annotations

import hashlib
import json
import re
from collections import Counter
from collections.abc import Sequence
from urllib.parse import quote

from targetlens import __version__, repository
from targetlens.features.diagnostics.baseline import Key, key_of
from targetlens.host import Host
from targetlens.model import Code, Diagnostic, Fix, Severity
from targetlens.reports import Record, ShowPath
from targetlens.reports.manual import explanation
from targetlens.reports.records import extent
from targetlens.syntax import Span
from targetlens_server.cli.paths import shown_from

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_LEVELS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFORMATION: "note", Severity.HINT: "note"}
_BASE = "%SRCROOT%"


def sarif_log(diagnostics: Sequence[Diagnostic], host: Host) -> Record:
    # Code scanning looks a file up from the top of the checkout, wherever the command ran.
    root = repository.root_of(host, host.working_folder) or host.working_folder
    show_path = shown_from(host, root)

    def uri_of(path: str) -> str:
        return _uri(host, show_path(path) if host.contains(root, path) else path)

    rules = list(map(_rule, Code))
    results = [_result(each, uri_of) for each in diagnostics]
    seen: Counter[Key] = Counter()
    for result, key in zip(results, (key_of(each, host, root) for each in diagnostics), strict=True):
        seen[key] += 1
        digest = hashlib.sha256(json.dumps(key).encode()).hexdigest()[:32]
        result["partialFingerprints"] = {"targetlens/v1": f"{digest}:{seen[key]}"}
    run = {
        "tool": {"driver": {"name": "targetlens", "version": __version__, "rules": rules}},
        "originalUriBaseIds": {_BASE: {"uri": _uri(host, root).removesuffix("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    return {"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}


def _rule(code: Code) -> Record:
    page = explanation(code).replace("{", "{{").replace("}", "}}")
    return {
        "id": code,
        "name": code,
        "shortDescription": _message(code.summary),
        "fullDescription": _message(f"{code.summary} {code.advice}"),
        "help": {**_message(code.advice), "markdown": page},
        "defaultConfiguration": {"level": _LEVELS[code.severity]},
    }


def _result(diagnostic: Diagnostic, uri_of: ShowPath) -> Record:
    result = {
        "ruleId": diagnostic.code,
        "ruleIndex": list(Code).index(diagnostic.code),
        "level": _LEVELS[diagnostic.severity],
        "message": _message(diagnostic.message),
        "locations": [_location(diagnostic.span, uri_of)],
    }
    if diagnostic.related:
        result["relatedLocations"] = [
            {"id": number, **_location(span, uri_of), "message": _message(message)}
            for number, (span, message) in enumerate(diagnostic.related, 1)
        ]
    if fixes := [_fix(fix, uri_of) for fix in diagnostic.fixes if fix.edits]:
        result["fixes"] = fixes
    return result


def _fix(fix: Fix, uri_of: ShowPath) -> Record:
    by_file: dict[str, list[Record]] = {}
    for span, text in fix.edits:
        replacement = {"deletedRegion": _region(span), "insertedContent": {"text": text}}
        by_file.setdefault(uri_of(span.path), []).append(replacement)
    changes = [{"artifactLocation": _artifact(uri), "replacements": each} for uri, each in by_file.items()]
    return {"description": _message(fix.title), "artifactChanges": changes}


def _message(text: str) -> Record:
    """Even in plain text, a viewer takes `[words](address)` for a link, and `{0}` for a placeholder."""
    text = text.replace("{", "{{").replace("}", "}}")
    return {"text": re.sub(r"[\\\[\]]", r"\\\g<0>", text) if "](" in text else text}


def _location(span: Span, uri_of: ShowPath) -> Record:
    return {"physicalLocation": {"artifactLocation": _artifact(uri_of(span.path)), "region": _region(span)}}


def _artifact(uri: str) -> Record:
    return {"uri": uri} if uri.startswith("file://") else {"uri": uri, "uriBaseId": _BASE}


def _region(span: Span) -> Record:
    _, *numbers = extent(span, str).values()
    return dict(zip(("startLine", "startColumn", "endLine", "endColumn"), numbers, strict=True))


def _uri(host: Host, path: str) -> str:
    slashed = path.replace(host.paths.sep, "/")
    drive, rest = host.paths.splitdrive(slashed)
    rest = quote(rest, errors="surrogatepass" if host.system == "windows" else "surrogateescape")
    if drive.startswith("//"):
        return f"file:{quote(drive)}{rest}"
    return f"file://{'/' * bool(drive)}{drive}{rest}" if host.paths.isabs(path) else rest
