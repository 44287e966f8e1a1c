"""Bounds on input, far above real use, that keep a hostile file from exhausting time or memory."""

FILE_BYTES = 32 * 1024 * 1024
TAGS = 500_000
TAG_CHARACTERS = 1_000_000
ELEMENT_DEPTH = 200
EXPRESSION_DEPTH = 50
EXPANDED_CHARACTERS = 4 * 1024 * 1024
ENTITY_DEPTH = 32
PASTED_ENTITIES = 10_000
IMPORTS = 20_000
WILDCARD_ENTRIES = 200_000
ITEMS = 500_000
TASKS = 500_000
PLAN_STEPS = 100_000
# Each further MSBuild project file that a plan reads adds this share to the steps and to the work that it may take.
SHARE_OF_A_PROJECT = 0.05
TRACE_EVENTS = 1_000_000
EVENTS_FOR_A_DIFF = 500_000
CALLS = 10_000
REGEX_SECONDS = 0.5
SLOW_CALL_SECONDS = 1.5

# A fragment can have a thousand importers. The editor reads it through the nearest few; `check` through all.
IMPORTERS_WHILE_TYPING = 8
# Once the builds that it has read come to so many events, a hover or a request for hints simulates no further one.
EVENTS_FOR_A_HOVER = 100_000
EVENTS_FOR_HINTS = 20_000
# Beside the nearest, a hover reads a place through so many projects that import its file or call its project.
OTHER_PROJECTS_FOR_A_HOVER = 4
# Entries that import each other all read the same files, so only so many of them are read as builds of their own.
ENTRIES_OF_A_RING = 3
# How many entries around it `check` tries, when it is given a fragment alone.
NEARBY_ENTRIES = 300


class LimitError(Exception):
    """The input is past one of the bounds. The message says which, and becomes a `limit` diagnostic."""
