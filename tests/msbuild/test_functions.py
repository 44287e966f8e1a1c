"""The table of property functions. The recorded cases cover Linux; here are the edges, Windows and the limits."""

import contextlib
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from targetlens.dialects.msbuild.expressions import functions
from targetlens.dialects.msbuild.expressions.functions import (
    CallError,
    Context,
    call_member,
    call_static,
    index,
    printed,
)
from targetlens.limits import LimitError
from targetlens.model.unknown import Unknown
from tests.support.memory_host import MemoryHost

PATH, REGEX = "System.IO.Path", "System.Text.RegularExpressions.Regex"


def context(system="linux", files=None, unsettled=None):
    host = MemoryHost(files, system)
    return Context(host, host.working_folder, host.working_folder, unsettled)


def static(class_name, member, *arguments, **where):
    return call_static(class_name, member, arguments, context(**where))


def member(receiver, name, *arguments):
    return call_member(receiver, name, arguments, context())


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        ((PATH, "Combine", "a", "b"), r"a\b"),
        ((PATH, "Combine", "a", r"D:\b", "c/", "d"), r"D:\b\c/d"),
        ((PATH, "GetFullPath", "a/../b/"), "C:\\project\\b\\"),
        ((PATH, "GetDirectoryName", "C:/a//b/c.txt"), r"C:\a\b"),
        ((PATH, "GetDirectoryName", r"C:\a"), "C:\\"),
        ((PATH, "GetDirectoryName", "C:\\"), ""),
        ((PATH, "GetFileName", r"C:\a/b\c.txt"), "c.txt"),
        ((PATH, "IsPathRooted", r"C:\a"), "True"),
        ((PATH, "GetPathRoot", "C:/a"), "C:\\"),
        ((PATH, "GetRelativePath", r"C:\A\b", r"c:\a\c"), r"..\c"),
        ((PATH, "GetRelativePath", r"C:\a", r"D:\a"), r"D:\a"),
        ((PATH, "PathSeparator"), "%3b"),
        (("MSBuild", "NormalizePath", r"a\..\b"), r"C:\project\b"),
        (("MSBuild", "NormalizeDirectory", "a/b"), "C:\\project\\a\\b\\"),
        (("MSBuild", "EnsureTrailingSlash", "a/b"), "a/b\\"),
        (("MSBuild", "MakeRelative", r"C:\Project\a", r"c:\project\b\c.txt"), r"..\b\c.txt"),
        (("MSBuild", "GetPathOfFileAbove", "MARK.props", r"a\b"), r"C:\project\MARK.props"),
        (("MSBuild", "IsOSPlatform", "windows"), "True"),
        (("MSBuild", "IsOSUnixLike"), "False"),
    ],
)
def test_on_windows(call, expected):
    assert printed(static(*call, system="windows", files={"mark.props": ""})) == expected


def test_the_registry_is_unknown_only_on_windows():
    call = ("MSBuild", "GetRegistryValue", "HKEY_CURRENT_USER", "Name", "default")
    assert isinstance(static(*call, system="windows"), Unknown)
    assert static(*call, system="macos") == "default"


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (("MSBuild", "Multiply", "1e8", "1e8"), "10000000000000000"),
        (("MSBuild", "Multiply", "1e8", "1e9"), "1E+17"),
        (("MSBuild", "Multiply", "-1.0", "0"), "-0"),
        (("MSBuild", "Divide", "0.0", "0"), "NaN"),
        (("MSBuild", "Divide", "-1.0", "0"), "-Infinity"),
        (("MSBuild", "LeftShift", "1", "33"), "2"),
        (("System.Math", "Abs", "-1.50"), "1.50"),
        (("System.Math", "Round", "1.50", "3"), "1.50"),
        (("System.Math", "Ceiling", "-0.5"), "0"),
        (("System.Convert", "ToInt32", "ffffffff", "16"), "-1"),
        (("System.String", "Compare", "a", "B"), "-1"),
        (("System.String", "Compare", "a", "B", "StringComparison.Ordinal"), "31"),
        ((REGEX, "Replace", "aa", "a*?", "-"), "-a-a-"),
        ((REGEX, "Replace", "abc", "b", "[$`|$']"), "a[a|c]c"),
        ((REGEX, "IsMatch", "C", "a(?i)b|c"), "True"),
        ((REGEX, "IsMatch", "abba", r"(?<x>a)(b)\1\2"), "True"),
        ((REGEX, "IsMatch", "[", "[[&&]"), "True"),
        ((REGEX, "IsMatch", "a{,2}", "^a{,2}$"), "True"),
        ((REGEX, "Match", "Éa", r"\p{Lu}"), "É"),
        ((REGEX, "Match", "aaab", "(?<=a+)b"), "b"),
    ],
)
def test_edges(call, expected):
    assert printed(static(*call)) == expected


def test_an_array_prints_without_the_empty_elements_at_its_front():
    pieces = member("..a..b.", "Split", ".")
    assert printed(pieces) == "a;;b;"
    assert printed(index(pieces, "2")) == "a"
    assert printed(member(".;", "Split", ".")) == "%3b"


@pytest.mark.parametrize("name", ["GetTargetFrameworkVersion", "GetTargetPlatformVersion"])
def test_a_frameworks_version_has_at_most_four_parts(name):
    assert static("MSBuild", name, "net8.0-ios8.0", "4") == "8.0.0.0"
    with pytest.raises(CallError, match="four parts"):
        static("MSBuild", name, "net8.0-ios8.0", "5")


def test_positions_count_utf16_units():
    assert member("😀a😀", "Substring", "2") == "a😀"
    assert member("😀a", "IndexOf", "a") == 2
    assert printed(index("😀a", "2")) == "a"


@pytest.mark.parametrize(
    "call",
    [
        ("No.Such.Class", "Value"),
        ("System.Guid", "NewGuid"),
        ("System.Boolean", "Parse", "true"),  # MSBuild refuses this class unless a variable allows all
        ("System.String", "Format", "{0:N2}", 1),
        ("System.String", "Compare", "a", "0", "b", "0", "1"),
        ("MSBuild", "IsTargetFrameworkCompatible", "uap10.0", "netstandard2.0"),
        (REGEX, "IsMatch", "a", "[a-z-[b]]"),
        (REGEX, "IsMatch", "a", "(?<a-b>x)"),
        ("System.IO.File", "ReadAllText", "https://example.invalid/version.txt"),
    ],
)
def test_what_the_table_cannot_tell_is_unknown(call):
    assert isinstance(static(*call), Unknown)


def test_a_file_that_the_build_may_write_is_unknown():
    doubt = Unknown("what the build writes")
    where = {"files": {"obj/a": "", "b": ""}, "unsettled": lambda path: doubt if "/obj/" in path else None}
    assert static("System.IO.File", "Exists", "obj/a", **where) is doubt
    assert static("System.IO.File", "Exists", "b", **where) is True


def test_a_failure_names_the_function_but_no_value():
    with pytest.raises(CallError, match=r"^in VersionEquals, ") as failure:
        static("MSBuild", "VersionEquals", "secret", "1")
    assert "secret" not in str(failure.value)


@pytest.mark.parametrize(
    "call",
    [
        lambda: static(REGEX, "IsMatch", "a" * 60 + "!", "^(a|aa)+$"),
        lambda: static(REGEX, "IsMatch", "a", "((a{1000}){1000}){1000}"),
        lambda: static(REGEX, "IsMatch", "a", "(" * 2000 + ")" * 2000),
        lambda: static(REGEX, "Replace", "a" * 100_000, "a", "$_"),
        lambda: member("a", "PadLeft", "2000000000"),
        lambda: member("a" * 100_000, "Replace", "a", "b" * 100_000),
    ],
)
def test_runaway_work_ends_at_a_limit(call):
    with pytest.raises(LimitError):
        call()


def test_the_sdks_own_patterns_need_no_slow_import():
    script = rf"""
import sys
from targetlens.dialects.msbuild.expressions.functions import Context, call_static
from targetlens.host import LocalHost
for pattern in ("-(.)*", r"(\.0)*$", r"^((\d+\.){{3}})1$", r"net8.0\\$"):
    call_static("{REGEX}", "Replace", ["10.0.19041.1", pattern, ""], Context(LocalHost(), "", ""))
print("regex" in sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.strip() == "False"


def test_members_that_ask_the_disk_or_a_folder_are_not_constant():
    assert functions.is_constant(PATH, "Combine")
    assert not functions.is_constant(PATH, "GetFullPath")
    assert not functions.is_constant("msbuild", "getpathoffileabove")


STATICS = [(name, each) for name in functions.CLASSES for each in functions.static_members(name)]
WORDS = st.sampled_from(
    ["", "0", "-1", "2", "16", "1e999", "9" * 30, "1.2", "net8.0", "/", "a,b", "{0}", "NaN", "\0", "😀"]
)
ARGUMENTS = st.lists(WORDS | st.text("ab(|)[]\\*?+{1}<>'$", max_size=8) | st.none() | st.integers(-2, 9), max_size=4)


@settings(max_examples=max(settings().max_examples, 1000))
@given(st.sampled_from(STATICS), st.sampled_from(list(functions.string_members())), WORDS, ARGUMENTS, st.booleans())
def test_any_arguments_give_a_value_or_a_known_error(static_member, string_member, receiver, arguments, on_windows):
    where = context("windows" if on_windows else "linux")
    for call in (
        lambda: call_static(*static_member, arguments, where),
        lambda: call_member(receiver, string_member, arguments, where),
    ):
        with contextlib.suppress(CallError, LimitError):
            result = call()
            assert isinstance(result, Unknown) or isinstance(printed(result), str)
