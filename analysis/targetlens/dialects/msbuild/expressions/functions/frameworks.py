"""Target framework monikers, such as `net8.0-windows`, read as NuGet reads them."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from targetlens.dialects.msbuild.expressions.functions.values import CallError, NotModelled

CORE, FRAMEWORK, STANDARD = ".NETCoreApp", ".NETFramework", ".NETStandard"

_ZERO = (0, 0, 0, 0)
_FAMILIES = {
    "net": FRAMEWORK,
    "netcoreapp": CORE,
    "netstandard": STANDARD,
    "netstandardapp": ".NETStandardApp",
    "netcore": ".NETCore",
    "netmf": ".NETMicroFramework",
    "netnano": ".NETnanoFramework",
    "dotnet": ".NETPlatform",
    "portable": ".NETPortable",
    "any": "Any",
    "aspnet": "ASP.NET",
    "aspnetcore": "ASP.NETCore",
    "dnx": "DNX",
    "dnxcore": "DNXCore",
    "monoandroid": "MonoAndroid",
    "monomac": "MonoMac",
    "monotouch": "MonoTouch",
    "native": "native",
    "sl": "Silverlight",
    "tizen": "Tizen",
    "uap": "UAP",
    "win": "Windows",
    "winrt": "WinRT",
    "wp": "WindowsPhone",
    "wpa": "WindowsPhoneApp",
    "xamarinios": "Xamarin.iOS",
    "xamarinmac": "Xamarin.Mac",
    "xamarintvos": "Xamarin.TVOS",
    "xamarinwatchos": "Xamarin.WatchOS",
}
_FAMILIES |= {name.lower(): name for name in _FAMILIES.values()}
_FAMILIES["netframework"] = FRAMEWORK

# The first version of a family that can use each version of .NET Standard.
_STANDARDS = {
    FRAMEWORK: (((4, 6, 1), (2, 0)), ((4, 6), (1, 3)), ((4, 5, 1), (1, 2)), ((4, 5), (1, 1))),
    CORE: (((3, 0), (2, 1)), ((2, 0), (2, 0)), ((1, 0), (1, 6))),
}
_SHORT = re.compile(r"([A-Za-z.]+)([0-9.]*)(?:-([A-Za-z0-9.+-]+))?")


class Framework(NamedTuple):
    identifier: str
    version: tuple[int, ...] = _ZERO
    platform: str = ""
    platform_version: tuple[int, ...] = _ZERO


_UNSUPPORTED = Framework("Unsupported")


def _version(text: str, digit_for_each_part: bool) -> tuple[int, ...] | None:
    parts = list(text[:4]) if digit_for_each_part and "." not in text else text.split(".") if text else []
    if len(parts) > 4 or not all(part.isascii() and part.isdigit() and len(part) < 10 for part in parts):
        return None
    return (*map(int, parts), *_ZERO)[:4]


@lru_cache(maxsize=256)
def parse_framework(moniker: str) -> Framework:
    if "," in moniker:
        return _parse_long_form(moniker)
    found = _SHORT.fullmatch(moniker)
    identifier = _FAMILIES.get(found[1].lower()) if found else None
    version = _version(found[2], True) if found else None
    if found is None or identifier is None or version is None:
        return _UNSUPPORTED
    if identifier not in (FRAMEWORK, CORE) or version < (5,):
        return Framework(identifier, version)
    suffix = found[3] or ""
    platform = re.split("[0-9]", suffix, maxsplit=1)[0]
    platform_version = _version(suffix[len(platform) :], False)
    return _UNSUPPORTED if platform_version is None else Framework(CORE, version, platform, platform_version)


def _parse_long_form(moniker: str) -> Framework:
    name, *settings = (part.strip() for part in moniker.split(","))
    written = next((each[8:] for each in settings if each.lower().startswith("version=")), "")
    version = _version(written.lstrip("vV"), False)
    if version is None or not name:
        raise NotModelled
    return Framework(_FAMILIES.get(name.lower(), name), version)


def version_text(version: tuple[int, ...], fewest_parts: int) -> str:
    if fewest_parts > 4:
        raise CallError("a version has at most four parts")
    parts = list(version)
    while len(parts) > max(fewest_parts, 1) and parts[-1] == 0:
        parts.pop()
    return ".".join(map(str, parts))


def is_compatible(project: Framework, library: Framework) -> bool:
    if project.identifier == library.identifier:
        same_platform = library.platform.lower() == project.platform.lower()
        fits = not library.platform or (same_platform and library.platform_version <= project.platform_version)
        return fits and library.version <= project.version
    families = {project.identifier, library.identifier}
    if not families <= {CORE, FRAMEWORK, STANDARD, _UNSUPPORTED.identifier}:
        raise NotModelled
    if library.identifier != STANDARD:
        return False
    steps = _STANDARDS.get(project.identifier, ())
    return any(project.version >= since and library.version <= (*newest, 0, 0) for since, newest in steps)
