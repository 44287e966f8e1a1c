"""`targetlens check --baseline` and `--write-baseline`."""

from __future__ import annotations

from collections.abc import Sequence

from targetlens.features.diagnostics.baseline import Baseline, BaselineError
from targetlens.limits import LimitError
from targetlens.model import Diagnostic
from targetlens_server.cli.console import WrongCallError, count
from targetlens_server.cli.context import Context
from targetlens_server.cli.saving import save


def read_baseline(context: Context, written: str) -> Baseline:
    host, path = context.host, context.admit(written)
    try:
        return Baseline.read(host, host.folder_of(path), host.read(path))
    except OSError as error:
        raise WrongCallError(f"cannot read the baseline '{written}': {error.strerror}.") from None
    except LimitError as error:
        raise WrongCallError(f"cannot read the baseline '{written}': {error}.") from None
    except BaselineError as error:
        raise WrongCallError(f"'{written}' {error}.") from None


def write_baseline(context: Context, written: str, diagnostics: Sequence[Diagnostic]) -> None:
    host, path = context.host, context.admit(written)
    # As in `--write-baseline build.xml`, where the baseline's own name was left out.
    if (status := host.status(path)) and status.size:
        try:
            read_baseline(context, written)
        except WrongCallError as error:
            raise WrongCallError(*error.args, "It is left as it is. Remove it, or name another file.") from None
    try:
        save(path, Baseline.of(host, host.folder_of(path), diagnostics).text().encode())
    except OSError as error:
        raise WrongCallError(f"cannot write the baseline '{written}': {error.strerror}.") from None
    context.err.lines([context.err.paint(f"Recorded {count(len(diagnostics), 'finding')} in {written}.")])
