"""Members that ask about the machine, the time or chance. Only the kind of system is known."""

from __future__ import annotations

from targetlens.dialects.msbuild.expressions.functions.table import Context, statics
from targetlens.dialects.msbuild.expressions.functions.values import Value, as_text

SYSTEM = statics("System.OperatingSystem")
PLATFORM = statics("System.Runtime.InteropServices.OSPlatform")
RUNTIME = statics("System.Runtime.InteropServices.RuntimeInformation")
ENVIRONMENT = statics("System.Environment")
DATE = statics("System.DateTime")

_PLATFORM_NAMES = {"linux": ("LINUX",), "windows": ("WINDOWS",), "macos": ("OSX", "MACOS")}


def is_platform(context: Context, name: Value) -> bool:
    return as_text(name).upper() in _PLATFORM_NAMES[context.host.system]


def _declare_platform(name: str, test_name: str) -> None:
    PLATFORM.add(name, f"Stands for {test_name} in IsOSPlatform.", lambda: name.upper())
    SYSTEM.add(
        f"Is{test_name}()", f"Whether the build runs on {test_name}.", lambda context: is_platform(context, name)
    )


for _names in (("Linux", "Linux"), ("Windows", "Windows"), ("OSX", "MacOS"), ("FreeBSD", "FreeBSD")):
    _declare_platform(*_names)

for _name in ("Android", "Browser", "IOS", "MacCatalyst", "TvOS", "Wasi", "WatchOS"):
    SYSTEM.add(f"Is{_name}()", f"Whether the build runs on {_name}, which it never does.", lambda: False)

PLATFORM.add("Create(name)", "Stands for the named system in IsOSPlatform.", lambda name: as_text(name).upper())
SYSTEM.add("IsOSPlatform(name)", "Whether the build runs on the named system.", is_platform)
RUNTIME.add("IsOSPlatform(platform)", "Whether the build runs on that system.", is_platform)
RUNTIME.unknown("ProcessArchitecture", "The processor type that MSBuild runs as, such as X64.")
RUNTIME.unknown("OSArchitecture", "The machine's processor type, such as Arm64.")
RUNTIME.unknown("RuntimeIdentifier", "The machine's runtime identifier, such as linux-x64.")
ENVIRONMENT.unknown("GetEnvironmentVariable(name)", "The value of an environment variable.")
ENVIRONMENT.unknown("ExpandEnvironmentVariables(text)", "The text with each %NAME% filled in.")
ENVIRONMENT.unknown("GetFolderPath(folder)", "The path of one of the system's special folders.")
ENVIRONMENT.unknown("MachineName", "The machine's name.")
ENVIRONMENT.unknown("NewLine", "The system's line end.")
ENVIRONMENT.unknown("ProcessorCount", "The number of processors.")
DATE.unknown("Now", "The local date and time.")
DATE.unknown("UtcNow", "The date and time in UTC.")
statics("System.Guid").unknown("NewGuid()", "A new random GUID.")
