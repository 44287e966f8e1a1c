"""Tuning Python's collector of cycles."""

import gc


def collect_rarely() -> None:
    """For work on many projects: most are already dropped by then, and are walked only once."""
    gc.set_threshold(500_000, 5, 5)
