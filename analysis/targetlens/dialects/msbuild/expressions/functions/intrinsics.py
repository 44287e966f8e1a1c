"""The functions of `[MSBuild]::`."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable

from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.functions.files import file_exists, folder_exists
from targetlens.dialects.msbuild.expressions.functions.frameworks import (
    Framework,
    is_compatible,
    parse_framework,
    version_text,
)
from targetlens.dialects.msbuild.expressions.functions.machine import is_platform
from targetlens.dialects.msbuild.expressions.functions.paths import combine, full_path, relative_path
from targetlens.dialects.msbuild.expressions.functions.table import Context, statics
from targetlens.dialects.msbuild.expressions.functions.values import (
    CallError,
    Escaped,
    NotModelled,
    Value,
    as_double,
    as_integer,
    as_position,
    as_text,
    parse_integer,
    units,
    wrap,
)
from targetlens.dialects.msbuild.expressions.functions.versions import loose_version
from targetlens.host import is_remote
from targetlens.model.unknown import Unknown
from targetlens.simulation.dotnet import root_of

MSBUILD = statics("MSBuild")

# Versions


def _declare_comparison(name: str, relation: str, holds: Callable[[tuple[int, ...], tuple[int, ...]], bool]) -> None:
    about = f"Whether the first version is {relation} the second. A leading v and a suffix are ignored."
    MSBUILD.add(f"Version{name}(first, second)", about, lambda a, b: holds(loose_version(a), loose_version(b)))


_declare_comparison("Equals", "the same as", operator.eq)
_declare_comparison("NotEquals", "other than", operator.ne)
_declare_comparison("GreaterThan", "above", operator.gt)
_declare_comparison("GreaterThanOrEquals", "at least", operator.ge)
_declare_comparison("LessThan", "below", operator.lt)
_declare_comparison("LessThanOrEquals", "at most", operator.le)

# Arithmetic


def _declare_arithmetic(
    name: str, about: str, whole: Callable[[int, int], int], fractional: Callable[[float, float], float]
) -> None:
    def calculate(first: Value, second: Value) -> int | float:
        first, second = (0 if each is None else each for each in (first, second))
        left, right = parse_integer(first, 64), parse_integer(second, 64)
        if left is None or right is None:
            return fractional(as_double(first), as_double(second))
        return wrap(whole(left, right), 64)

    MSBUILD.add(f"{name}(first, second)", about, calculate)


def _quotient(left: int, right: int) -> int:
    if right == 0:
        raise CallError("it divides by zero")
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


def _divide(left: float, right: float) -> float:
    return left / right if right else left * math.copysign(math.inf, right)


def _remainder(left: float, right: float) -> float:
    return math.fmod(left, right) if right and math.isfinite(left) else math.nan


_declare_arithmetic("Add", "The sum.", operator.add, operator.add)
_declare_arithmetic("Subtract", "The difference.", operator.sub, operator.sub)
_declare_arithmetic("Multiply", "The product.", operator.mul, operator.mul)
_declare_arithmetic("Divide", "The quotient; of whole numbers, a whole one.", _quotient, _divide)
_declare_arithmetic("Modulo", "The remainder.", lambda left, right: left - right * _quotient(left, right), _remainder)


def _declare_bits(name: str, about: str, operation: Callable[[int, int], int]) -> None:
    MSBUILD.add(f"{name}(first, second)", about, lambda a, b: wrap(operation(as_integer(a), as_integer(b)), 32))


_declare_bits("BitwiseOr", "The bits that are set in either number.", operator.or_)
_declare_bits("BitwiseAnd", "The bits that are set in both numbers.", operator.and_)
_declare_bits("BitwiseXor", "The bits that are set in just one number.", operator.xor)
_declare_bits("LeftShift", "Moves the bits to the left.", lambda bits, count: bits << count % 32)
_declare_bits("RightShift", "Moves the bits to the right, keeping the sign.", lambda bits, count: bits >> count % 32)
_declare_bits("RightShiftUnsigned", "Moves the bits to the right.", lambda bits, count: bits % 2**32 >> count % 32)
MSBUILD.add("BitwiseNot(number)", "The number with every bit flipped.", lambda number: ~as_integer(number))

# Text

MSBUILD.add(
    "ValueOrDefault(value, default)",
    "The value, or the default if that is empty.",
    lambda value, default: as_text(value) or as_text(default),
)
MSBUILD.add("Escape(text)", "Makes characters such as ; and * plain text.", lambda text: Escaped(escape(as_text(text))))
MSBUILD.add("Unescape(text)", "Gives ; and * their meaning back.", lambda text: Escaped(unescape(as_text(text))))


@MSBUILD.member("ConvertToBase64(text)", "The text's UTF-8 bytes in Base64.")
def _to_base64(text: Value) -> str:
    import binascii

    return binascii.b2a_base64(as_text(text).encode(errors="replace"), newline=False).decode()


@MSBUILD.member("ConvertFromBase64(text)", "The text that the Base64 stands for.")
def _from_base64(text: Value) -> Escaped:
    import binascii

    try:
        return Escaped(binascii.a2b_base64("".join(as_text(text).split()), strict_mode=True).decode(errors="replace"))
    except ValueError:
        raise CallError("the text is not Base64") from None


@MSBUILD.member("StableStringHash(text[, algorithm])", "A hash of the text that is the same in every build.")
def _stable_hash(text: Value, algorithm: Value = "") -> str:
    if as_text(algorithm).lower() != "sha256":
        raise NotModelled
    import hashlib

    return hashlib.sha256(as_text(text).encode(errors="replace")).hexdigest()


@MSBUILD.member("SubstringByAsciiChars(text, start, length)", "A part of the text, made fit for a file's name.")
def _ascii_part(text: Value, start: Value, length: Value) -> str:
    part = units(as_text(text))[as_position(start, 1 << 31) :][: as_position(length, 1 << 31)]
    return "".join(each if " " <= each <= "~" and each not in '"<>|:*?\\/' else "_" for each in part)


# Paths


def _with_slashes(context: Context, path: str) -> str:
    return path if context.host.system == "windows" else path.replace("\\", "/")


@MSBUILD.member("EnsureTrailingSlash(path)", "The path with a slash at its end, unless it is empty.")
def _with_trailing_slash(context: Context, path: Value) -> str:
    written = _with_slashes(context, as_text(path))
    return written if not written or written[-1] in "\\/" else written + context.host.paths.sep


@MSBUILD.member("NormalizePath(paths…)", "Joins the paths into one full path.", situated=True)
def _normalize_path(context: Context, *parts: Value) -> str:
    return _with_slashes(context, full_path(context, combine(context, *parts)))


@MSBUILD.member("NormalizeDirectory(paths…)", "Joins the paths into one full path that ends in a slash.", situated=True)
def _normalize_directory(context: Context, *parts: Value) -> Value:
    return _with_trailing_slash(context, _normalize_path(context, *parts))


@MSBUILD.member("MakeRelative(base, path)", "The way from a folder to a path.", situated=True)
def _make_relative(context: Context, base: Value, path: Value) -> str:
    start, written = full_path(context, base), _with_slashes(context, as_text(path))
    goal = full_path(context, written)
    if not root_of(context.host, written):
        return written
    way, shared = relative_path(context.host, start, goal)
    return way if shared or start == goal else goal


def _folder_above(context: Context, start: Value, name: Value) -> str | Unknown:
    host = context.host
    if is_remote(as_text(start)) or is_remote(as_text(name)):
        return Unknown("a path on the network")
    first, wanted = full_path(context, _with_slashes(context, as_text(start))), _with_slashes(context, as_text(name))
    for position, folder in enumerate(host.ancestors(host.absolute(first))):
        if host.is_file(host.absolute(wanted, folder)):
            return folder if position else first
    return ""


MSBUILD.add(
    "GetDirectoryNameOfFileAbove(start, file)",
    "The nearest folder, from the start upwards, that holds the file.",
    _folder_above,
    situated=True,
)


@MSBUILD.member(
    "GetPathOfFileAbove(file[, start])", "The nearest file of that name, from a folder upwards.", situated=True
)
def _path_above(context: Context, name: Value, start: Value = None) -> Value:
    if context.host.paths.sep in as_text(name):
        raise CallError("the first argument must be a file's name, without a folder")
    folder = _folder_above(context, context.this_folder if start is None else start, name)
    return folder if isinstance(folder, Unknown) or not folder else _normalize_path(context, folder, name)


MSBUILD.add("FileExists(path)", "Whether a file is there.", file_exists, situated=True)
MSBUILD.add("DirectoryExists(path)", "Whether a folder is there.", folder_exists, situated=True)

# Target frameworks


def _framework(moniker: Value) -> Framework:
    return parse_framework(as_text(moniker))


MSBUILD.add(
    "GetTargetFrameworkIdentifier(framework)",
    "The family of a framework: .NETCoreApp for net8.0.",
    lambda moniker: _framework(moniker).identifier,
)
MSBUILD.add(
    "GetTargetFrameworkVersion(framework[, parts])",
    "The version of a framework: 4.7.2 for net472.",
    lambda moniker, parts=2: version_text(_framework(moniker).version, as_integer(parts)),
)
MSBUILD.add(
    "GetTargetPlatformIdentifier(framework)",
    "The platform of a framework: windows for net8.0-windows.",
    lambda moniker: _framework(moniker).platform,
)
MSBUILD.add(
    "GetTargetPlatformVersion(framework[, parts])",
    "The platform's version: 17.2 for net8.0-ios17.2.",
    lambda moniker, parts=2: version_text(_framework(moniker).platform_version, as_integer(parts)),
)
MSBUILD.add(
    "IsTargetFrameworkCompatible(project, library)",
    "Whether a project for the first framework can use a library for the second.",
    lambda project, library: is_compatible(_framework(project), _framework(library)),
)


@MSBUILD.member(
    "FilterTargetFrameworks(frameworks, filter)", "The frameworks whose family and version are in the filter."
)
def _filter_frameworks(monikers: Value, wanted: Value) -> str:
    kept = {parse_framework(each)[:2] for each in as_text(wanted).split(";") if each}
    return ";".join(each for each in as_text(monikers).split(";") if each and parse_framework(each)[:2] in kept)


# The machine

MSBUILD.add("IsOSPlatform(name)", "Whether the build runs on Windows, Linux or OSX.", is_platform)
MSBUILD.add(
    "IsOSUnixLike()", "Whether the build runs on a Unix system.", lambda context: context.host.system != "windows"
)
MSBUILD.add("IsOSBsdLike()", "Whether the build runs on a BSD system.", lambda: False)
MSBUILD.add(
    "IsRunningFromVisualStudio()",
    "Whether this is the MSBuild that comes with Visual Studio.",
    lambda context: bool(context.vs_tools),
    situated=True,
)
MSBUILD.add(
    "AreFeaturesEnabled(version)",
    "Whether the changes of behaviour that came with a version of MSBuild are on.",
    lambda version: loose_version(version) < (999, 999),
)


def _registry_value(context: Context, _key: Value, _name: Value, default: Value = None, *_views: Value) -> Value:
    return Unknown("a value in the registry") if context.host.system == "windows" else default


MSBUILD.add("GetRegistryValue(key, name[, default])", "A value from the Windows registry.", _registry_value)
MSBUILD.add(
    "GetRegistryValueFromView(key, name, default, views…)",
    "A value from the 32-bit or the 64-bit Windows registry.",
    _registry_value,
)
MSBUILD.unknown("DoesTaskHostExist(runtime, architecture)", "Whether tasks can run on that runtime and processor type.")


def _from_vs_tools(relative: str) -> Callable[[Context], Value]:
    def folder(context: Context) -> Value:
        if not context.vs_tools:
            raise NotModelled
        return context.host.absolute(relative, context.vs_tools)

    return folder


MSBUILD.add("GetToolsDirectory32()", "The folder of the 32-bit MSBuild.", _from_vs_tools("."), situated=True)
MSBUILD.add("GetToolsDirectory64()", "The folder of the 64-bit MSBuild.", _from_vs_tools("amd64"), situated=True)
MSBUILD.add("GetVsInstallRoot()", "The folder of Visual Studio.", _from_vs_tools("../../.."), situated=True)
