"""The list of dialects, and telling which one a file is in."""

from targetlens.dialects import ant, msbuild, nant
from targetlens.model.dialect import Dialect
from targetlens.syntax import Document

# Of two that fit equally well, the earlier wins.
DIALECTS: tuple[Dialect, ...] = (ant.DIALECT, nant.DIALECT, msbuild.DIALECT)


def by_name(file_name: str) -> Dialect | None:
    lowered = file_name.lower()
    return next((dialect for dialect in (*DIALECTS, msbuild.SOLUTIONS) if dialect.owns_name(lowered)), None)


def identify(file_name: str, document: Document) -> Dialect | None:
    """The dialect of a file, going by the file alone; nothing if it is plainly something else."""
    named = by_name(file_name)
    if named is msbuild.SOLUTIONS:
        return named
    if owner := next((dialect for dialect in DIALECTS if dialect.owns_namespace(document)), None):
        return owner
    if named and named.likelihood(document) >= 0:
        return named
    likelihoods = [dialect.likelihood(document) for dialect in DIALECTS]
    return DIALECTS[likelihoods.index(max(likelihoods))] if max(likelihoods) > 0 else None
