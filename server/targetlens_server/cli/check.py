"""`targetlens check`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from time import monotonic

from targetlens.features.diagnostics.checking import Check, CheckedProject, ShareOut
from targetlens.model import Diagnostic, Severity
from targetlens.model.codes import CODES
from targetlens.reports.records import diagnostic_record
from targetlens.spelling import suggestion
from targetlens.workspace.configuration import Patterns
from targetlens_server.cli import check_baselines, github
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.console import Console, WrongCallError, count
from targetlens_server.cli.context import Context
from targetlens_server.cli.excerpts import diagnostic_lines
from targetlens_server.cli.paths import shown_from

_QUIET_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_NOUNS = {Severity.ERROR: "error", Severity.WARNING: "warning", Severity.INFORMATION: "note", Severity.HINT: "hint"}


def execute(options: Options) -> int:
    context = Context(options)
    if options.explain is not None:
        return _explain(context, options.explain)
    host, workspace = context.host, context.workspace
    excluded = [_pattern(context, each) for each in options.exclude]
    workspace.excludes = [Patterns(host, host.working_folder, excluded)]
    paths = [context.admit(each) for each in options.paths or ["."]]
    context.require_sound_configuration(path if host.is_folder(path) else host.folder_of(path) for path in paths)
    if options.force_exclude:
        paths = [path for path in paths if not workspace.is_excluded(path, host.is_folder(path))]
    baseline = check_baselines.read_baseline(context, options.baseline) if options.baseline else None

    def share_out(entries: Sequence[str]) -> Iterable[CheckedProject | str]:
        # Workers read files as they are saved, and fixes are made in memory first.
        if len(entries) < 2 or options.fix or options.diff:
            return entries
        from targetlens_server.workers import sharing

        return sharing.share_out(workspace.reading, paths, excluded, entries)

    checks: list[Check] = []

    def check_now() -> list[Diagnostic]:
        checks.append(_check(context, paths, share_out))
        return new_in(checks[-1])

    def new_in(check: Check) -> list[Diagnostic]:
        return baseline.new_among(check.diagnostics) if baseline else check.diagnostics

    found = check_now()
    is_failing = _is_failing(found, options)
    if options.fix or options.diff:
        _fix(context, found, check_now, only_prints=options.diff)
    check = checks[-1]
    found = new_in(check)
    if options.diff:
        _require_readable(context, check)
        return int(is_failing)
    if options.write_baseline:
        _require_readable(context, check)
        check_baselines.write_baseline(context, options.write_baseline, found)
        return 0
    lowest = Severity[options.min_severity.upper()]
    _print(context, [each for each in found if each.severity <= lowest], options.format)
    if options.format in ("text", "github") and (check.files or check.diagnostics or not check.unreadable):
        context.err.lines([_summary(check, found)])
    _require_readable(context, check)
    return int(_is_failing(found, options))


def _check(context: Context, paths: Sequence[str], share_out: ShareOut) -> Check:
    progress = Progress(context.err)
    try:
        check = Check(context.workspace, paths, progress.show if context.err.is_terminal else None, share_out)
    finally:
        progress.clear()
    context.require_sound_configuration(map(context.host.folder_of, check.files))
    return check


def _is_failing(found: Sequence[Diagnostic], options: Options) -> bool:
    failing = Severity.WARNING if options.fail_on_warnings else Severity.ERROR
    return any(each.severity <= failing for each in found)


def _require_readable(context: Context, check: Check) -> None:
    if check.unreadable:
        raise WrongCallError(*(f"cannot read '{context.show_path(path)}': {why}." for path, why in check.unreadable))


def _fix(
    context: Context, found: Sequence[Diagnostic], check_again: Callable[[], Sequence[Diagnostic]], only_prints: bool
) -> None:
    from targetlens.features.diagnostics.fixing import Fixer
    from targetlens_server.cli import check_fixes

    fixer = Fixer(context.workspace)
    fixer.fix_all(found, check_again)
    (check_fixes.print_fixes if only_prints else check_fixes.write_fixes)(context, fixer)


def _explain(context: Context, name: str) -> int:
    from targetlens.reports.manual import explanation

    if name not in CODES:
        raise WrongCallError(
            f"there is no code '{name}'.{suggestion(name, CODES)}", f"The codes are {', '.join(CODES)}."
        )
    context.out.write(f"# {name}\n\n{explanation(CODES[name])}")
    return 0


def _pattern(context: Context, written: str) -> str:
    """A shell completes a folder to `./vendor/` or `.\\vendor\\`, or gives its full path."""
    host = context.host
    if host.paths.isabs(written) and host.contains(host.working_folder, full := host.absolute(written)):
        written = "./" + context.show_path(full)
    written = written.replace(host.paths.sep, "/")
    return written[1:] if written.startswith("./") else written


def _print(context: Context, diagnostics: Sequence[Diagnostic], form: str) -> None:
    out, show_path = context.out, context.show_path
    if form == "json":
        out.json([diagnostic_record(each, show_path) for each in diagnostics])
    elif form == "sarif":
        from targetlens_server.cli.sarif import sarif_log

        out.json(sarif_log(diagnostics, context.host))
    elif form == "github":
        # GitHub looks a file up from the top of the checkout, wherever the step runs.
        if checkout := context.host.variable("GITHUB_WORKSPACE"):
            show_path = shown_from(context.host, context.host.real_path(context.host.absolute(checkout)))
        separator = context.host.paths.sep
        out.source(github.annotation(diagnostic_record(each, show_path), separator) for each in diagnostics)
    else:
        out.lines(line for each in diagnostics for line in (*diagnostic_lines(out, each, show_path), ""))
        if diagnostics and context.err.is_terminal:
            code = min(diagnostics, key=lambda each: each.severity).code
            context.err.lines([context.err.paint(f"To learn more, run: targetlens check --explain {code}", "dim")])


def _summary(check: Check, shown: Sequence[Diagnostic]) -> str:
    if not check.files and not check.diagnostics:
        return "No Ant, NAnt or MSBuild file was found."
    counts = Counter(each.severity for each in shown)
    found = ", ".join(count(counts[severity], noun) for severity, noun in _NOUNS.items() if counts[severity])
    if known := len(check.diagnostics) - len(shown):
        found = f"{found or 'no new problems'}, besides {known:,} in the baseline"
    return f"Checked {count(len(check.files), 'file')}: {found or 'no problems'}."


class Progress:
    """A line that is redrawn in place, and appears only if the work takes a while."""

    def __init__(self, console: Console) -> None:
        self._console = console
        self._due = monotonic() + _QUIET_SECONDS
        self._is_drawn = False

    def show(self, done: int, total: int) -> None:
        if (now := monotonic()) >= self._due:
            self._due, self._is_drawn = now + _REDRAW_SECONDS, True
            self._console.write(f"\rChecking {done + 1:,} of {total:,} files\x1b[K")

    def clear(self) -> None:
        if self._is_drawn:
            self._console.write("\r\x1b[K")
