"""The built-in tasks and their parameters, as the real assemblies declare them."""

from __future__ import annotations

from functools import lru_cache

from targetlens.spelling import nearest
from targetlens.vocabulary import Vocabulary

TASKS = Vocabulary("targetlens.dialects.msbuild", "tasks.generated", "tasks.written")
_MOST_USED = """
    Message Exec Copy Error MSBuild Delete MakeDir RemoveDir WriteLinesToFile Warning CallTarget Touch Move
    ReadLinesFromFile ZipDirectory Unzip DownloadFile XmlPeek XmlPoke GetFileHash
"""
MOST_USED = tuple(_MOST_USED.split())


@lru_cache(maxsize=1024)
def likely_task(name: str) -> str | None:
    """The built-in task, or other child of a target, that a name is a typo of."""
    # Very short names, such as those of the compilers, are all near each other.
    return nearest(name, [*(task for task in TASKS if len(task) > 3), "PropertyGroup", "ItemGroup", "OnError"])
