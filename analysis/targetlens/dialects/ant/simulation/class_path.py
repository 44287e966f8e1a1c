"""Whether a class or a resource can be loaded, told from the jars and folders on the disk."""

from __future__ import annotations

import re
import struct
from collections.abc import Iterator, Sequence

from targetlens.dialects.ant.expressions.values import Text, Truth, Unsure
from targetlens.dialects.ant.loading.jvm import ant_class_path, java_home
from targetlens.dialects.ant.loading.tasks import CORE_NAMESPACES, Task
from targetlens.dialects.ant.simulation import archives, java_image, resources
from targetlens.dialects.ant.simulation.build import Build, BuildError
from targetlens.limits import LimitError

# Some Java runtime or other has these itself.
_OF_THE_RUNTIME = (
    *("java/", "javax/", "javafx/", "jdk/", "sun/", "com/sun/", "com/oracle/", "oracle/", "com/ibm/", "com/apple/"),
    *("apple/", "netscape/", "org/w3c/", "org/xml/", "org/ietf/", "org/omg/", "org/jcp/", "org/graalvm/", "gnu/"),
    *("com/azul/", "com/jetbrains/", "openj9/", "kaffe/", "org/apache/harmony/", "META-INF/", "module-info"),
)
# The bytes that follow each kind of constant in a class file, other than text.
_CONSTANT_SIZES = {
    7: 2,
    8: 2,
    16: 2,
    19: 2,
    20: 2,
    15: 3,
    5: 8,
    6: 8,
    **dict.fromkeys((3, 4, 9, 10, 11, 12, 17, 18), 4),
}
_MOST_SUPERTYPES = 100


class _CannotTellError(Exception):
    pass


def is_available(build: Build, task: Task, attribute: str) -> Truth:
    """`attribute` is "classname" or "resource"."""
    name = build.text(task, attribute)
    try:
        if isinstance(name, Unsure) or not re.fullmatch(r"\w[\w$./-]*", name, re.ASCII) or ".." in name:
            raise _CannotTellError
        if attribute == "classname" and name.startswith("java.") and _is_in_java(build, name):
            return True
        places = _places(build, task, attribute)
        if attribute == "resource":
            return _find(build, places, name) is not None
        has_own_path = bool(task.attributes.keys() & {"classpath", "classpathref"} or task.nested("classpath"))
        return _can_load(build, places, name.replace(".", "/"), is_initialized=not has_own_path)
    except _CannotTellError:
        what = "class" if attribute == "classname" else "resource"
        return Unsure(f"whether the {what} '{task.written(attribute)}' is on the class path")


def lacks_antlib(build: Build, task: Task) -> bool:
    """Whether a <typefound> asks for a library that the build has not loaded, and that Ant will not find itself."""
    uri = build.text(task, "uri")
    if not isinstance(uri, str) or not re.fullmatch(r"antlib:\w+(\.\w+)*", uri) or uri in CORE_NAMESPACES:
        return False
    try:
        descriptor = f"{uri.removeprefix('antlib:').replace('.', '/')}/antlib.xml"
        return not build.run.may_have_antlibs and _find(build, _places(build, task, "resource"), descriptor) is None
    except _CannotTellError:
        return False


def _is_in_java(build: Build, name: str) -> bool:
    library = build.run.library
    if library.java_index is None:
        home = java_home(build.host) if library.is_usual_ant else None
        library.java_index = java_image.read_index(build.host, home) if home else b""
    return java_image.has_base_class(library.java_index, name.replace(".", "/"))


def _places(build: Build, task: Task, attribute: str) -> list[Text]:
    """An `Unsure` stands for places that are not known."""
    if build.properties.get("build.sysclasspath") not in (None, "ignore") or "classloader" in build.run.libraries:
        raise _CannotTellError
    try:
        own = resources.split_path(build, build.text(task, "classpath"))
        if "classpathref" in task.attributes:
            own += resources.referenced_paths(build, task, "classpathref")
        own += resources.paths_of(build, task.nested("classpath"))
    except BuildError:
        raise _CannotTellError from None
    changes = build.run.changes
    places = [each if isinstance(each, Unsure) or changes.anywhere is None else changes.anywhere for each in own]
    is_alone = attribute == "classname" and build.flag(task, "ignoresystemclasses")
    if isinstance(is_alone, Unsure):
        raise _CannotTellError
    installed = ant_class_path(build.host) if build.run.library.is_usual_ant else None
    unknown: list[Text] = [Unsure("the libraries of Ant")]
    return places if is_alone else [*(unknown if installed is None else installed), *places]


def _can_load(build: Build, places: Sequence[Text], name: str, is_initialized: bool) -> bool:
    """Ant calls a class missing if anything that it extends or implements is."""
    needed = [name]
    for each in needed:
        content = _find(build, places, f"{each}.class")
        if content is None and each is name:
            return False
        if content is None or len(needed) > _MOST_SUPERTYPES or (is_initialized and b"<clinit>" in content):
            raise _CannotTellError
        own, *supertypes = _declared_types(content)
        if own != each:
            raise _CannotTellError
        needed += [other for other in supertypes if other not in needed and not other.startswith("java/")]
    return True


def _find(build: Build, places: Sequence[Text], name: str) -> bytes | None:
    host, changes = build.host, build.run.changes
    may_be_elsewhere = name.startswith(_OF_THE_RUNTIME)
    pending, seen = list(places[::-1]), set()
    while pending:
        place = pending.pop()
        build.run.charge(1)
        if isinstance(place, Unsure):
            may_be_elsewhere = True
        elif place not in seen:
            seen.add(place)
            is_jar = host.is_file(place)
            path = place if is_jar else host.absolute(name, place)
            if changes.named(path) is not None or (not host.is_folder(place) and changes.named(place) is not None):
                may_be_elsewhere = True
            elif is_jar:
                names, linked = _index(build, place)
                if name in names:
                    return _readable(archives.zip_entry(_read(build, place), name))
                may_be_elsewhere = may_be_elsewhere or f"{name}/" in names
                pending += linked[::-1]
            elif host.status(path):
                return _read(build, path)
    if may_be_elsewhere:
        raise _CannotTellError
    return None


def _read(build: Build, path: str) -> bytes:
    try:
        return build.host.read(path)
    except (OSError, LimitError):
        raise _CannotTellError from None


def _readable(content: bytes | None) -> bytes:
    if content is None:
        raise _CannotTellError
    return content


def _index(build: Build, jar: str) -> tuple[frozenset[str], list[Text]]:
    """A jar's names, and the further places that its manifest puts on the class path."""
    known = build.run.library.jars
    if jar not in known:
        data = _read(build, jar)
        names = archives.zip_names(data)
        linked: list[Text] = list(_linked(build, jar, archives.zip_entry(data, "META-INF/MANIFEST.MF") or b""))
        known[jar] = frozenset(names or ()), [Unsure("a damaged jar")] if names is None else linked
    return known[jar]


def _linked(build: Build, jar: str, manifest: bytes) -> Iterator[Text]:
    host = build.host
    text = re.sub(r"\r?\n ", "", manifest.decode("utf-8", "replace"))
    for url in " ".join(re.findall(r"(?im)^Class-Path:(.*)", text)).split():
        if re.search(r"[:%\\]|^//", url):
            yield Unsure("a URL")
        else:
            # Java starts from the real file, and Ant's own loader from the link to it.
            folders = dict.fromkeys(host.folder_of(each) for each in (jar, host.real_path(jar)))
            yield from (host.absolute(url, each) for each in folders)


def _declared_types(content: bytes) -> list[str]:
    """The class, the one that it extends, and its interfaces."""
    constants: dict[int, bytes] = {}
    try:
        magic, _, count = struct.unpack_from(">IIH", content)
        index, offset = 1, 10
        while index < count and magic == 0xCAFEBABE:
            kind = content[offset]
            start = offset + (3 if kind == 1 else 1)
            offset = start + (struct.unpack_from(">H", content, offset + 1)[0] if kind == 1 else _CONSTANT_SIZES[kind])
            constants[index] = content[start:offset]
            index += 2 if kind in (5, 6) else 1
        _, own, extended, interfaces = struct.unpack_from(">4H", content, offset)
        classes = own, extended, *struct.unpack_from(f">{interfaces}H", content, offset + 8)
        return [constants[int.from_bytes(constants[each])].decode() for each in classes]
    except (struct.error, LookupError, ValueError):
        raise _CannotTellError from None
