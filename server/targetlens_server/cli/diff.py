"""`targetlens diff`."""

from __future__ import annotations

from targetlens.features.comparison import Comparison
from targetlens.reports.diff import diff_report
from targetlens.workspace.configuration import FILE_NAME
from targetlens.workspace.workspace import Workspace
from targetlens_server.cli import diff_pages
from targetlens_server.cli.arguments import Options
from targetlens_server.cli.check import Progress
from targetlens_server.cli.console import WrongCallError
from targetlens_server.cli.context import Context
from targetlens_server.git.repository import GitError, Repository
from targetlens_server.git.revision import RevisionHost


def execute(options: Options) -> int:
    context = Context(options)
    try:
        comparison, root = _compare(context, options)
    except GitError as error:
        raise WrongCallError(str(error)) from error
    report = diff_report(comparison, context.show_path)
    root += context.host.paths.sep
    if options.format == "json":
        context.out.json(report)
    elif options.format == "markdown":
        context.out.source(diff_pages.markdown_lines(report, options.base, root, options.all))
    else:
        context.out.lines(diff_pages.text_lines(context.out, report, options.base, root, options.all))
    return int(options.exit_code and bool(comparison.findings or any(each.is_edit for each in comparison.uncompared)))


def _compare(context: Context, options: Options) -> tuple[Comparison, str]:
    host, new = context.host, context.workspace
    written = options.paths or ["."]
    # Git names files by their real paths.
    paths = [host.real_path(context.admit(each)) for each in written]
    folders = [next(filter(host.is_folder, host.ancestors(path)), host.working_folder) for path in paths]
    context.require_sound_configuration(folders)
    repository = Repository(host, folders[0])
    changes = repository.changes_since(repository.commit(options.base))
    # Our own settings are no part of the build, so today's apply to both sides.
    changes = {path: old for path, old in changes.items() if host.name_of(path) != FILE_NAME}
    old = Workspace(RevisionHost(host, repository, changes), new.reading)
    for name, path, folder in zip(written, paths, folders, strict=True):
        if folder != folders[0] and Repository(host, folder).root != repository.root:
            raise WrongCallError(f"'{written[0]}' and '{name}' are in different repositories. Compare one at a time.")
        if not (host.status(path) or old.host.status(path)):
            raise WrongCallError(f"'{name}' is neither in the working tree nor in '{options.base}'.")
    progress = Progress(context.err)
    try:
        comparison = Comparison(old, new, changes, paths, progress.show if context.err.is_terminal else None)
    finally:
        progress.clear()
    context.require_sound_configuration(map(host.folder_of, comparison.compared))
    submodules = (path for path, each in changes.items() if each.kind == "submodule")
    comparison.note_gaps(submodules, "it is a submodule that has changed, and both sides read today's files of it")
    return comparison, repository.root
