"""Dates and durations, counted as .NET does in ticks of 100 nanoseconds."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from datetime import datetime

# The ticks in each unit, and how many of it make the next larger one.
UNITS = {
    "days": (864_000_000_000, 2**31),
    "hours": (36_000_000_000, 24),
    "minutes": (600_000_000, 60),
    "seconds": (10_000_000, 60),
    "milliseconds": (10_000, 1000),
}
_DAY, _HOUR, _MINUTE, _SECOND, _MILLISECOND = (ticks for ticks, _ in UNITS.values())
_DAYS_TO_YEAR_10000 = 3_652_059
_CLOCK = r"(\d{1,2}):(\d{1,2})(?::(\d{1,2})(?:\.(\d{1,7}))?)?"


class DateTime(NamedTuple):
    ticks: int

    @property
    def moment(self) -> datetime:
        from datetime import datetime, timedelta

        return datetime.min + timedelta(microseconds=self.ticks // 10)

    def __str__(self) -> str:
        return f"{self.moment:%m/%d}/{self.moment.year:04} {self.moment:%H:%M:%S}"


class TimeSpan(NamedTuple):
    ticks: int

    def part(self, unit: str) -> int:
        size, count = UNITS[unit]
        return abs(self.ticks) // size % count * (-1 if self.ticks < 0 else 1)

    def __str__(self) -> str:
        days, hours, minutes, seconds, _ = (abs(self.part(unit)) for unit in UNITS)
        fraction = abs(self.ticks) % _SECOND
        head = ("-" if self.ticks < 0 else "") + (f"{days}." if days else "")
        return f"{head}{hours:02}:{minutes:02}:{seconds:02}" + (f".{fraction:07}" if fraction else "")


def date(ticks: int) -> DateTime:
    if not 0 <= ticks < _DAYS_TO_YEAR_10000 * _DAY:
        raise ValueError("the date is outside the years 1 to 9999")
    return DateTime(ticks)


def duration(ticks: int) -> TimeSpan:
    if not -(2**63) <= ticks < 2**63:
        raise ValueError("the duration is too long")
    return TimeSpan(int(ticks))


def duration_of(amount: float, unit: str) -> TimeSpan:
    """Rounded to a millisecond."""
    milliseconds = amount * (UNITS[unit][0] // _MILLISECOND)
    if not math.isfinite(milliseconds):
        raise ValueError("the duration is too long")
    return duration(int(milliseconds + math.copysign(0.5, milliseconds)) * _MILLISECOND)


def days_in_month(year: int, month: int) -> int:
    if not (1 <= year <= 9999 and 1 <= month <= 12):
        raise ValueError("there is no such year or month")
    is_leap = year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)
    return 28 + is_leap if month == 2 else 30 if month in (4, 6, 9, 11) else 31


def read_date(text: str) -> DateTime | None:
    """Nothing unless it is a valid yyyy-MM-dd or MM/dd/yyyy, with or without a time. .NET reads many more forms."""
    from datetime import date

    if match := re.fullmatch(rf"(\d{{4}})[-/](\d\d?)[-/](\d\d?)(?:[ T]{_CLOCK})?", text):
        year, month, day = match.group(1, 2, 3)
    elif match := re.fullmatch(rf"(\d\d?)/(\d\d?)/(\d{{4}})(?: {_CLOCK})?", text):
        month, day, year = match.group(1, 2, 3)
    else:
        return None
    clock = _clock_ticks(*match.groups("0")[3:])
    try:
        days = date(int(year), int(month), int(day)).toordinal() - 1
    except ValueError:
        return None
    return None if clock is None else DateTime(days * _DAY + clock)


def read_duration(text: str) -> TimeSpan | None:
    match = re.fullmatch(rf"(-?)(?:(\d{{1,8}})|(?:(\d{{1,8}})[.:])??{_CLOCK})", text)
    if match is None or (clock := _clock_ticks(*match.groups("0")[3:])) is None:
        return None
    ticks = int(match[2] or match[3] or 0) * _DAY + clock
    return duration(-ticks if match[1] else ticks)


def _clock_ticks(hours: str, minutes: str, seconds: str, fraction: str) -> int | None:
    if int(hours) > 23 or int(minutes) > 59 or int(seconds) > 59:
        return None
    return int(hours) * _HOUR + int(minutes) * _MINUTE + int(seconds) * _SECOND + int(fraction.ljust(7, "0"))
