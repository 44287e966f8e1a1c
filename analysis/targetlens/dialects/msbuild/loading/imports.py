"""From an `Import`, or an `Sdk`, to the files that it brings in."""

from __future__ import annotations

import re
from itertools import takewhile

from targetlens import limits
from targetlens.dialects.msbuild.expressions.disk import LONGEST_PATH
from targetlens.dialects.msbuild.expressions.errors import quoted
from targetlens.dialects.msbuild.expressions.escaping import unescape
from targetlens.dialects.msbuild.expressions.expansion import expand
from targetlens.dialects.msbuild.expressions.globs import pattern_of
from targetlens.dialects.msbuild.expressions.holes import HOLE, reason_of
from targetlens.dialects.msbuild.expressions.item_syntax import split_list
from targetlens.dialects.msbuild.expressions.properties import mentioned_properties
from targetlens.dialects.msbuild.expressions.scope import THIS_FILE_PROPERTIES, ExpressionScope
from targetlens.dialects.msbuild.loading.absence import excuse, is_installed
from targetlens.dialects.msbuild.loading.origins import Origins
from targetlens.dialects.msbuild.loading.problems import placed, read
from targetlens.dialects.msbuild.loading.program import AssignmentRecord, Import, SdkImport
from targetlens.dialects.msbuild.loading.report import LoadReport
from targetlens.dialects.msbuild.loading.sdk import NO_SDK, Toolset
from targetlens.host import is_remote
from targetlens.model import Code, Diagnostic, Edit, Fix, Severity
from targetlens.model.dialect import Sources
from targetlens.spelling import suggestion
from targetlens.syntax import Element, Span

ABSENT_SDK = "the .NET SDK, which is not installed"
"""The reason of every unknown that only an SDK could tell."""
_DIRECTORY_FILES = {"sdk.props": "Directory.Build.props", "sdk.targets": "Directory.Build.targets"}


class ImportFinder:
    """`scope` is the walk's, and so has the properties and the file of the moment."""

    def __init__(
        self, sources: Sources, toolset: Toolset, scope: ExpressionScope, report: LoadReport, origins: Origins
    ) -> None:
        self.missing_workloads: list[str] = []
        self.lacks_an_sdk = False
        self._host = sources
        self._toolset = toolset
        self._scope = scope
        self._report = report
        self._origins = origins
        self._has_said_no_sdk = False
        self._notice = toolset.notice
        self._why_not = ""
        # For a problem that was put down to an unset property: its place, the property, and the error that it may be.
        self._suspects: list[tuple[int, str, Diagnostic]] = []

    def of_element(self, element: Element) -> Import:
        """Raises `BuildError`."""
        self._why_not = ""
        entries = split_list(read(expand, element, "Project", self._scope))
        if not entries:
            self._report_empty(element)
            paths = []
        elif element.get("Sdk"):
            name, version = (read(expand, element, each, self._scope) for each in ("Sdk", "Version"))
            name, _, written_version = name.partition("/")
            paths = self._in_sdk(element, "Sdk", name.strip(), version or written_version, entries)
        else:
            paths = [path for entry in entries for path in self._find(entry, self._scope.file.folder, element)]
        return Import(element, "Project", paths, self._why_not)

    def of_sdk(self, sdk: SdkImport) -> Import:
        self._why_not = ""
        paths = self._in_sdk(sdk.element, sdk.attribute, sdk.name, sdk.version, [sdk.file_name])
        return Import(sdk.element, sdk.attribute, paths, self._why_not)

    def give_up(self, element: Element, attribute: str, reason: str) -> str:
        """Reports that the attribute depends on an unknown, and returns that as a phrase."""
        what = "condition" if attribute == "Condition" else "path"
        if reason == ABSENT_SDK:
            self._unresolved(element.value_span(attribute), NO_SDK)
        else:
            self._unresolved(element.value_span(attribute), f"This import is not read: its {what} depends on {reason}.")
        self._why_not = f"its {what} depends on {reason}"
        return self._why_not

    def settle(self, log: list[AssignmentRecord]) -> None:
        """A property that the project itself sets, only too late, is not one that the user is meant to pass."""
        if not self._suspects:
            return
        always_set = {
            key
            for key, element, outcome, _ in log
            if outcome == "applied"
            and element.document not in self._report.gates
            and not any(each.get("Condition") for each in (element, *element.ancestors()))
        }
        for place, name, error in self._suspects:
            if name in always_set:
                self._report.problems[place] = error

    def _unresolved(self, span: Span, message: str) -> None:
        self._why_not = "what it names is not here"
        if message != NO_SDK or not self._has_said_no_sdk:
            self._report.add_unresolved(span, message)
        self._has_said_no_sdk = self._has_said_no_sdk or message == NO_SDK

    def _fail(self, error: Diagnostic) -> None:
        self._why_not = "what it names cannot be imported"
        self._report.is_complete = False
        self._report.add(error)

    def _in_sdk(self, element: Element, attribute: str, name: str, version: str, entries: list[str]) -> list[str]:
        if HOLE in name + version:
            self.give_up(element, attribute, reason_of(name + version))
            return []
        sdks_path = self._host.variable("MSBuildSDKsPath")
        kind, folders, message = self._toolset.resolve(unescape(name), unescape(version), sdks_path)
        if kind != "found" and self._origins.reads_environment(element.attributes[attribute]):
            message = message.replace(unescape(name), element.attributes[attribute])
        if kind == "missing-workload":
            self.missing_workloads.append(name)
            self._why_not = "its workload is not installed"
        elif kind == "wrong-case":
            self._report.add(Diagnostic(element.value_span(attribute), Severity.WARNING, Code.MISSING_IMPORT, message))
        elif kind == "unknown":
            self._fail(Diagnostic(element.value_span(attribute), Severity.ERROR, Code.MISSING_IMPORT, message))
        elif kind == "unavailable":
            self._unresolved(element.value_span(attribute), message)
            self.lacks_an_sdk = True
            return self._directory_files(entries)
        if self._notice:
            span = element.value_span(attribute)
            self._report.add(Diagnostic(span, Severity.INFORMATION, Code.UNRESOLVED_IMPORT, self._notice))
            self._notice = None
        return [path for folder in folders for entry in entries for path in self._find(entry, folder, element)]

    def _directory_files(self, entries: list[str]) -> list[str]:
        """Every SDK in use imports these, so the user's own targets in them are known even if the SDK is not."""
        name = _DIRECTORY_FILES.get(entries[0].lower())
        if name is None or self._scope.file.folder != self._scope.disk.folder:
            return []
        candidates = (self._host.paths.join(folder, name) for folder in self._host.ancestors(self._scope.disk.folder))
        return next(([path] for path in candidates if self._host.is_file(path)), [])

    def _find(self, entry: str, base: str, element: Element) -> list[str]:
        disk = self._scope.disk
        if HOLE in entry:
            self.give_up(element, "Project", reason_of(entry))
            return []
        if ("*" in entry or "?" in entry) and not is_remote(entry) and (pattern := pattern_of(entry, disk, base)):
            try:
                return [disk.full_path(pattern.fixed + relative, base) for relative in pattern.files()]
            except limits.LimitError as error:
                return self._too_wide(element, error)
        entry = unescape(entry)
        path = disk.full_path(entry, base)
        status = None if disk.is_unix and is_remote(entry) and "://" in entry else disk.status(path)
        if status is not None and status.kind == "file":
            return [path]
        return self._find_absent(path, entry, element, status.kind if status else "")

    def _too_wide(self, element: Element, error: limits.LimitError) -> list[str]:
        if not (name := self._origins.unset_behind(element.get("Project") or "")):
            raise placed(error, element, "Project")
        self._unresolved(element.value_span("Project"), f"This import is not read: {self._unset(element, name)}.")
        return []

    def _find_absent(self, path: str, entry: str, element: Element, kind: str) -> list[str]:
        host = self._host
        attribute = "Project" if element.name == "Import" else "Sdk" if element.get("Sdk") else "Name"
        span, source = element.value_span(attribute), element.attributes[attribute]
        is_private = self._origins.reads_environment(source)
        shown = f"'{quoted(source)}'" if is_private else f"'{entry[:300]}'"
        depends_on_importer = not THIS_FILE_PROPERTIES.issuperset(mentioned_properties(source))

        def error(message: str) -> Diagnostic:
            return Diagnostic(
                span, Severity.ERROR, Code.MISSING_IMPORT, message, depends_on_importer=depends_on_importer
            )

        unset = self._origins.unset_behind(source)
        if len(path) > LONGEST_PATH:
            self._fail(error(f"{shown} is longer than any path."))
        elif kind and not (unset and kind == "folder"):
            self._fail(error(f"{shown} is {'a folder' if kind == 'folder' else 'a device or a pipe'}, not a file."))
        elif entry.startswith("\\\\") or (entry.startswith("//") and host.system == "windows"):
            self._unresolved(span, f"{shown} is on a network share, which is never read.")
        elif is_remote(entry):
            self._fail(error(f"{shown} is a URL, and MSBuild imports only files."))
        elif (spelled := host.spelled_as_on_disk(path)) and host.is_file(spelled):
            self._report.add(self._wrong_case(span, shown, None if is_private else spelled))
            return [spelled]
        elif why := excuse(host, self._toolset, self._scope.disk.folder, path, entry, source):
            self._unresolved(span, f"'{quoted(source)}' {why}.")
        elif unset:
            message = f"{shown} does not exist: '{_spelling(unset, source)}' is set only after this import."
            self._suspect(unset, error(message), f"This import is not read: {self._unset(element, unset)}.")
        elif depends_on_importer and not self._report.is_complete:
            self._unresolved(span, f"{shown} is not here, but a file that could not be read may change the path.")
        elif "fileabove(" in source.lower() and not is_private and re.fullmatch(r"[\\/][^\\/]+", entry):
            self._fail(error(f"No folder above holds a file named '{quoted(entry[1:])}'."))
        else:
            neighbours = [] if is_private else [each.name for each in host.entries(host.folder_of(path))]
            self._fail(error(f"{shown} does not exist.{suggestion(host.name_of(path), neighbours)}"))
        return []

    def _wrong_case(self, span: Span, shown: str, spelled: str | None) -> Diagnostic:
        message = f"{shown} differs from the file in letter case, so it is found only on a disk that ignores case."
        fixes = []
        if spelled:
            message += f" The file is '{spelled}'."
            # The written path ends as the real one does, back to the first `..` or property.
            written = span.text.replace("\\", "/")
            real = spelled.replace("\\", "/")
            same = 0
            while same < min(len(written), len(real)) and written[-1 - same].lower() == real[-1 - same].lower():
                same += 1
            tail = span.text[len(written) - same :]
            corrected = "".join(old if old == "\\" else new for old, new in zip(tail, real[-same:], strict=False))
            if corrected != tail:
                fixes.append(Fix("Spell it as on the disk", [Edit(span._replace(first=span.last - same), corrected)]))
        return Diagnostic(span, Severity.WARNING, Code.MISSING_IMPORT, message, fixes=fixes, stands_alone=True)

    @staticmethod
    def _unset(element: Element, name: str) -> str:
        return f"its path depends on the property '{_spelling(name, element.document.text)}', which is not set"

    def _suspect(self, name: str, error: Diagnostic, message: str) -> None:
        was_complete, place = self._report.is_complete, len(self._report.problems)
        self._unresolved(error.span, message)
        if was_complete and error.span.document not in self._report.gates:
            self._suspects.append((place, name, error))

    def _report_empty(self, element: Element) -> None:
        span, source = element.value_span("Project"), element.attributes["Project"]
        error = Diagnostic(span, Severity.ERROR, Code.INVALID_ATTRIBUTE, "The path of this import is empty.")
        unset = self._origins.unset_behind(source)
        if not self._report.is_complete and "$(" in source:
            self._unresolved(span, "The path of this import is empty, but a file that could not be read may set it.")
        elif unset and _is_set_if_installed(unset, element):
            name = _spelling(unset, element.document.text)
            self._unresolved(span, f"This is not read: '{name}' is set only where another tool is installed.")
        elif unset is None or span.document in self._report.gates:
            self._fail(error._replace(depends_on_importer="$(" in source))
        else:
            name = _spelling(unset, element.document.text)
            late = f"The path of this import is empty: '{name}' is set only after it."
            self._suspects.append((len(self._report.problems), unset, error._replace(message=late)))
            self._report.blockers.add(span)
            message = f"The path of this import is empty, so the project loads only if '{name}' is passed to it."
            self._fail(error._replace(severity=Severity.WARNING, message=message, depends_on_importer=True))


def _is_set_if_installed(key: str, element: Element) -> bool:
    """As F#'s projects find their targets: by a line above that tests for a file of Visual Studio's."""
    tops = takewhile(lambda top: top is not element.top, element.document.elements)
    lines = (each for top in tops for each in top.walk() if each.name.lower() == key)
    conditions = (each.get("Condition") or "" for line in lines for each in (line, *line.ancestors()))
    return any("exists" in each.lower() and is_installed(each) for each in conditions)


def _spelling(key: str, text: str) -> str:
    start = text.lower().find(f"$({key}") + 2
    spelled = text[start : start + len(key)]
    return spelled if spelled.lower() == key else key
