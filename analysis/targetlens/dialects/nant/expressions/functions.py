"""The functions whose result depends on their arguments alone, or on the system's way of writing paths.

Arguments arrive converted to the types in the catalog. A function raises `ValueError` where NAnt's would fail.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial

from targetlens import limits
from targetlens.dialects.nant.expressions import times
from targetlens.dialects.nant.expressions.values import Long, Value, Version, parse, quoted, to_text
from targetlens.host import Host
from targetlens.simulation import dotnet


def check_length(length: int) -> None:
    if length > limits.EXPANDED_CHARACTERS:
        raise limits.LimitError(f"a value grows past {limits.EXPANDED_CHARACTERS:,} characters")


def _substring(text: str, start: int, length: int) -> str:
    if start < 0 or length < 0 or start + length > len(text):
        raise ValueError(f"{quoted(text)} has no {length} characters from index {start}")
    return text[start : start + length]


def _replace(text: str, old: str, new: str) -> str:
    if not old:
        raise ValueError("the text to replace is empty")
    check_length(len(text) + text.count(old) * (len(new) - len(old)))
    return text.replace(old, new)


def _pad(justify: Callable[[str, int, str], str], text: str, width: int, filler: str) -> str:
    if width < 0 or not filler:
        raise ValueError("it needs a width of 0 or more, and a character to fill with")
    check_length(width)
    return justify(text, width, filler[0])


def _change_case(change: Callable[[str], str], text: str) -> str:
    """.NET maps one character to one, so 'ß' stays."""
    if text.isascii():
        return change(text)
    return "".join(changed if len(changed := change(each)) == 1 else each for each in text)


def _whole(rounding: Callable[[float], int], number: float) -> float:
    return float(rounding(number)) if math.isfinite(number) else number


def _version_part(position: int, version: Version) -> int:
    return dotnet.version_part(version.numbers, position)


def _date_part(name: str, date: times.DateTime) -> int:
    part: int = getattr(date.moment, name)
    return part


def _total(unit: str, duration: times.TimeSpan) -> float:
    return duration.ticks / times.UNITS[unit][0]


_PARSED = ("bool", "int", "long", "double", "version", "datetime", "timespan")
_DATE_PARTS = ("year", "month", "day", "hour", "minute", "second")
_VERSION_PARTS = ("major", "minor", "build", "revision")

PURE: dict[str, Callable[..., Value]] = {
    "string::get-length": lambda text: len(text.encode("utf-16-le", "surrogatepass")) // 2,
    "string::to-lower": partial(_change_case, str.lower),
    "string::to-upper": partial(_change_case, str.upper),
    "string::trim": str.strip,
    "string::trim-start": str.lstrip,
    "string::trim-end": str.rstrip,
    "string::starts-with": str.startswith,
    "string::ends-with": str.endswith,
    "string::contains": lambda text, part: part in text,
    "string::index-of": str.find,
    "string::last-index-of": lambda text, part: text.rfind(part) if part else max(len(text) - 1, 0),
    "string::substring": _substring,
    "string::replace": _replace,
    "string::pad-left": partial(_pad, str.rjust),
    "string::pad-right": partial(_pad, str.ljust),
    "math::round": partial(_whole, round),
    "math::floor": partial(_whole, math.floor),
    "math::ceiling": partial(_whole, math.ceil),
    "math::abs": math.fabs,
    **{f"{kind}::parse": partial(parse, wanted=kind) for kind in _PARSED},
    **{f"{kind}::to-string": to_text for kind in _PARSED},
    **{f"convert::to-{kind}": lambda value: value for kind in ("int", "double", "string", "datetime", "boolean")},
    **{f"version::get-{name}": partial(_version_part, index) for index, name in enumerate(_VERSION_PARTS)},
    **{f"datetime::get-{name}": partial(_date_part, name) for name in _DATE_PARTS},
    "datetime::get-millisecond": lambda date: date.moment.microsecond // 1000,
    "datetime::get-day-of-week": lambda date: date.moment.isoweekday() % 7,
    "datetime::get-day-of-year": lambda date: date.moment.timetuple().tm_yday,
    "datetime::get-ticks": lambda date: Long(date.ticks),
    "datetime::get-days-in-month": times.days_in_month,
    "datetime::is-leap-year": lambda year: times.days_in_month(year, 2) == 29,
    "timespan::get-ticks": lambda duration: Long(duration.ticks),
    "timespan::from-ticks": times.duration,
    **{f"timespan::get-{unit}": partial(times.TimeSpan.part, unit=unit) for unit in times.UNITS},
    **{f"timespan::get-total-{unit}": partial(_total, unit) for unit in times.UNITS},
    **{f"timespan::from-{unit}": partial(times.duration_of, unit=unit) for unit in times.UNITS},
}


def path_root(host: Host, path: str) -> str:
    """The .NET Framework leaves the separator off a share."""
    drive, root = host.paths.splitdrive(path)[0], dotnet.root_of(host, path)
    return str(drive if len(drive) > 2 else root.replace("/", host.paths.sep))


def _directory_name(host: Host, path: str) -> str:
    if not path.strip():
        raise ValueError("the path is empty")
    root = path_root(host, path)
    if len(path) <= len(root):
        return ""
    folder = path[: max(len(path) - len(dotnet.file_name(host, path)) - 1, len(root))]
    return folder.replace("/", host.paths.sep)


def _checked_root(host: Host, path: str) -> str:
    if not path.strip():
        raise ValueError("the path is empty")
    return path_root(host, path)


ON_PATHS: dict[str, Callable[..., Value]] = {
    "path::combine": dotnet.combine,
    "path::change-extension": dotnet.change_extension,
    "path::get-directory-name": _directory_name,
    "path::get-extension": dotnet.extension,
    "path::get-file-name": dotnet.file_name,
    "path::get-file-name-without-extension": dotnet.stem,
    "path::get-path-root": _checked_root,
    "path::has-extension": lambda host, path: bool(dotnet.extension(host, path)),
    "path::is-path-rooted": lambda host, path: bool(path_root(host, path)),
}
