"""`targetlens check --fix` and `--diff`."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterator

from targetlens.features.diagnostics.fixing import FixedFile, Fixer
from targetlens_server.cli.console import WrongCallError, count, visible
from targetlens_server.cli.context import Context
from targetlens_server.cli.saving import save


def write_fixes(context: Context, fixer: Fixer) -> None:
    failures = []
    for path, file in fixer.files.items():
        try:
            if context.host.read(path) != file.old_bytes:
                raise OSError(0, "it has changed meanwhile")
            save(path, file.new_bytes)
        except OSError as error:
            failures.append(f"cannot fix '{context.show_path(path)}': {error.strerror}.")
    if failures:
        saved = len(fixer.files) - len(failures)
        raise WrongCallError(*failures, *[f"{count(saved, 'other file')} got their fixes."] * bool(saved))
    _report(context, fixer, "Fixed")


def print_fixes(context: Context, fixer: Fixer) -> None:
    for path, file in sorted(fixer.files.items()):
        text = "".join(_diff(context.show_path(path).replace(context.host.paths.sep, "/"), file))
        if context.out.is_terminal:
            context.out.lines("\t".join(map(visible, line.split("\t"))) for line in text.splitlines())
        else:
            context.out.write(text, as_utf8=True)
    _report(context, fixer, "Would fix")


def _diff(name: str, file: FixedFile) -> Iterator[str]:
    old, new = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (file.old_text, file.new_text))
    for line in difflib.unified_diff(old, new, f"a/{name}", f"b/{name}"):
        yield line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n"


def _report(context: Context, fixer: Fixer, verb: str) -> None:
    lines = [f"Not fixed: {each}" for each in fixer.refusals]
    done = f"{verb} {count(fixer.count, 'problem')} in {count(len(fixer.files), 'file')}."
    context.err.lines(map(context.err.paint, [*lines, done if fixer.count else "Nothing can be fixed automatically."]))
