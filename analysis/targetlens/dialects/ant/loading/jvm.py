"""The properties and the class path that Ant and the Java runtime have before any file is read."""

import re

from targetlens.dialects.ant.expressions.values import Private, Text, Unsure
from targetlens.dialects.ant.loading.switches import changes_class_path, java_properties, words_of
from targetlens.host import Host
from targetlens.model.tool import find_program

ALWAYS_SET = {
    "ant.core.lib": "The path of ant.jar.",
    "ant.home": "The folder that Ant is installed in.",
    "ant.java.version": "The Java version that Ant detected, such as 17.",
    "ant.library.dir": "The folder that Ant's own libraries are loaded from.",
    "ant.version": "Ant's version, as a sentence.",
    "file.encoding": "The default character encoding.",
    "file.separator": "What separates the folders of a path.",
    "java.class.path": "The class path that Ant runs with.",
    "java.class.version": "The newest class file format that the runtime reads.",
    "java.home": "The folder of the Java runtime.",
    "java.io.tmpdir": "The folder for temporary files.",
    "java.library.path": "Where native libraries are looked for.",
    "java.runtime.name": "The name of the Java runtime.",
    "java.runtime.version": "The full version of the Java runtime.",
    "java.specification.name": "The name of the Java specification.",
    "java.specification.vendor": "Who publishes the Java specification.",
    "java.specification.version": "The Java release, such as 17.",
    "java.vendor": "Who made the Java runtime.",
    "java.vendor.url": "The address of the runtime's maker.",
    "java.version": "The version of the Java runtime.",
    "java.vm.name": "The name of the virtual machine.",
    "java.vm.specification.name": "The name of the virtual machine's specification.",
    "java.vm.specification.vendor": "Who publishes the virtual machine's specification.",
    "java.vm.specification.version": "The version of the virtual machine's specification.",
    "java.vm.vendor": "Who made the virtual machine.",
    "java.vm.version": "The version of the virtual machine.",
    "line.separator": "The system's line end.",
    "os.arch": "The processor architecture.",
    "os.name": "The name of the operating system.",
    "os.version": "The version of the operating system.",
    "path.separator": "What separates the entries of a list of paths.",
    "user.dir": "The folder that Ant was started in.",
    "user.home": "The user's home folder.",
    "user.language": "The user's language code.",
    "user.name": "The user's account name.",
}
_SOMETIMES_SET = (
    *("java.compiler", "java.endorsed.dirs", "java.ext.dirs", "java.security.manager", "java.vendor.url.bug"),
    *("java.vendor.version", "java.version.date", "java.vm.info", "jdk.debug", "native.encoding", "stderr.encoding"),
    *("stdout.encoding", "sun.arch.data.model", "sun.boot.class.path", "sun.boot.library.path", "sun.cpu.endian"),
    *("sun.java.command", "sun.java.launcher", "sun.jnu.encoding", "sun.management.compiler", "sun.os.patch.level"),
    *("user.country", "user.timezone", "user.variant"),
)


def system_properties(host: Host) -> dict[str, Text]:
    found: dict[str, Text] = {
        name: Unsure(f"the built-in property '{name}'", is_set=name in ALWAYS_SET)
        for name in (*ALWAYS_SET, *_SOMETIMES_SET)
    }
    is_windows = host.system == "windows"
    found["file.separator"] = host.paths.sep
    found["path.separator"] = host.paths.pathsep
    found["line.separator"] = "\r\n" if is_windows else "\n"
    if not is_windows:
        found["os.name"] = "Linux" if host.system == "linux" else "Mac OS X"
    # Many builds read a personal properties file first. Left unknown, it would cast doubt on every property.
    home = _user_home(host)
    if home:
        found["user.home"] = Private(home)
    if name := host.variable("USERNAME" if is_windows else "USER") or (home and host.name_of(home)):
        found["user.name"] = Private(name)
    found.update(java_properties(host))
    return found


def ant_class_path(host: Host) -> list[str] | None:
    """Where the installed Ant loads its libraries from; nothing if it is not found, or may be told of more."""
    user = _user_home(host)
    script = find_program(host, "ant")
    home = (host.variable("ANT_HOME") or "").strip('"') or (script and host.absolute("../..", host.real_path(script)))
    if not user or not home or not host.paths.isabs(home) or not host.is_file(host.absolute("lib/ant.jar", home)):
        return None
    if _has_start_up_file(host, user):
        return None
    options = " ".join(host.variable(each) or "" for each in ("ANT_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS"))
    if re.search(r"path|-cp|javaagent|\.dirs?=|\.home=", options) or host.variable("LOCALCLASSPATH"):
        return None
    if host.variable("CLASSPATH") or changes_class_path(words_of(host, "ANT_ARGS")):
        return None
    folders = host.absolute(".ant/lib", user), host.absolute("lib", home)
    found = (host.paths.join(folder, each.name) for folder in folders for each in host.entries(folder))
    return [*folders, *(path for path in found if path.lower().endswith(".jar"))]


def java_home(host: Host) -> str | None:
    """Of the runtime that Ant's launch script will choose, if that is certain."""
    user, java = _user_home(host), find_program(host, "java")
    if not user or _has_start_up_file(host, user) or host.variable("JAVACMD"):
        return None
    home = (host.variable("JAVA_HOME") or "").strip('"')
    # There the script asks the system, not the PATH.
    if not home and java and host.system != "macos":
        home = host.absolute("../..", host.real_path(java))
    return home if host.paths.isabs(home) else None


def _user_home(host: Host) -> str | None:
    return host.variable("USERPROFILE" if host.system == "windows" else "HOME")


def _has_start_up_file(host: Host, user_home: str) -> bool:
    """Such a file is a script, which may set anything."""
    names = ("/etc/ant.conf", ".antrc", ".ant/ant.conf", "antrc_pre.bat")
    return any(host.is_file(host.absolute(each, user_home)) for each in names)
