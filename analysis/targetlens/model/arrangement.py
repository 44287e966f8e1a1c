"""What `diff` needs to know of a dialect, to tell a rearrangement of its files from a change to the build."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple


class Arrangement(NamedTuple):
    # The attributes that decide whether an element counts.
    conditions: Collection[str]
    # Whether a property that is empty acts as one that is not set.
    is_empty_unset: bool
    # A regular expression for the whole names of the properties that only say which files were read.
    place_properties: str = ""
    # The tasks that only bring in files, hold other tasks or set properties. They are judged by their effects.
    structure: Collection[str] = ()
    # The attribute that makes a task outside targets a definition, which may stand anywhere before its use.
    naming_attribute: str = ""
    # The attributes of a target that are only for people.
    remarks: Collection[str] = ("description",)
    # Each of these characters may part the members of a list.
    list_separators: str = ";"
