"""Where a package puts its `.props` and `.targets` files, and a project that uses them as NuGet would have it."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from fnmatch import fnmatchcase

from targetlens.dialects.msbuild.expressions.escaping import escape, unescape
from targetlens.dialects.msbuild.expressions.holes import HOLE
from targetlens.dialects.msbuild.expressions.items import Item
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.limits import LimitError
from targetlens.model.dialect import Consumer, Sources
from targetlens.syntax import Document, Element

ENDINGS = (".props", ".targets")
# Each with whether it is packed unless it says otherwise.
PACKED_TYPES = {"none": "", "content": "true"}
_IMPORTED = re.compile(r"(?i)(build(?:Transitive|MultiTargeting|CrossTargeting)?|Sdk)(?:/|$)")
_OWN_FOLDER = re.compile(r"(?i)^\$\(MSBuildThisFileDirectory\)[\\/]?")
_FOLDERS_SEARCHED = 4
_CONSUMER = ".consumer"
_SDK = '  <Import Project="Sdk.{}" Sdk="Microsoft.NET.Sdk" />\n'


def paths_in_package(evaluation: Evaluation, item_type: str, item: Item) -> Iterator[str]:
    """Of a build file; none for anything else, or if it is not packed."""

    def metadata(key: str) -> str:
        value = item.value(key, evaluation.disk)
        return "" if HOLE in value else unescape(value).strip()

    name = unescape(item.name).replace("\\", "/").rpartition("/")[2]
    if name.lower().endswith(ENDINGS) and (metadata("pack") or PACKED_TYPES[item_type]).lower() == "true":
        for entry in metadata("packagepath").replace("\\", "/").split(";"):
            below = "" if entry.lower().endswith(ENDINGS) else f"{item.recursive_folder}{name}"
            yield "/".join(filter(None, re.split(r"[\\/]", f"{entry.strip()}/{below}")))


def consumer_of(file: Document, sources: Sources, evaluate: Callable[[str], Evaluation | None]) -> Consumer | None:
    if not file.path.lower().endswith(ENDINGS) or sources.name_of(file.path).lower().startswith("directory."):
        return None
    kind = next(filter(None, map(_IMPORTED.match, _places_in_packages(file, sources, evaluate))), None)
    if kind is None:
        return None
    stem = file.path.rpartition(".")[0]
    props, targets = (_written(stem + each) if sources.is_file(stem + each) else "" for each in ENDINGS)
    props, targets = (
        (_written(file.path), targets) if file.path.lower().endswith(".props") else (props, _written(file.path))
    )
    if kind[1].lower() == "sdk":
        text = _with_sdk(props, targets, _brings_common_targets(sources, f"{stem}.targets", file, set()))
    else:
        text = _with_package(props, targets, is_outer="targeting" in kind[1].lower())
    # In a folder of its own, where the SDK's wildcards find nothing.
    return Consumer(sources.paths.join(stem + _CONSUMER, "Consumer.csproj"), f"<Project>\n{text}</Project>\n")


def is_consumer(project: Document, sources: Sources) -> bool:
    return sources.folder_of(project.path).endswith(_CONSUMER)


def _places_in_packages(
    file: Document, sources: Sources, evaluate: Callable[[str], Evaluation | None]
) -> Iterator[str]:
    key = sources.key(file.path)
    for path in _neighbours(file, sources):
        if path.lower().endswith(".nuspec") and (root := _root_of(path, file, sources)):
            yield from places_in_nuspec(file, root, sources)
        elif path.lower().endswith("proj") and (evaluation := evaluate(path)):
            for item_type in PACKED_TYPES:
                for item in evaluation.items.items(item_type):
                    is_build_file = item.name.lower().endswith(ENDINGS) and HOLE not in item.name
                    if is_build_file and sources.key(evaluation.disk.full_path(unescape(item.name))) == key:
                        yield from paths_in_package(evaluation, item_type, item)


def _neighbours(file: Document, sources: Sources) -> Iterator[str]:
    """All that is near enough to pack the file."""
    for folder in sources.ancestors(sources.folder_of(file.path))[:_FOLDERS_SEARCHED]:
        names = [each.name for each in sources.entries(folder)]
        yield from (sources.paths.join(folder, name) for name in names)
        if ".git" in names:
            return


def _root_of(path: str, like: Document, sources: Sources) -> Element | None:
    try:
        return sources.document(path, like.policy).root
    except (OSError, LimitError):
        return None


def nuspecs_near(file: Document, sources: Sources) -> list[Element]:
    """The root of each."""
    paths = (each for each in _neighbours(file, sources) if each.lower().endswith(".nuspec"))
    return [root for each in paths if (root := _root_of(each, file, sources))]


def places_in_nuspec(file: Document, root: Element, sources: Sources) -> Iterator[str]:
    """Each is a folder of the package, or a whole path in it."""
    folder, path = sources.folder_of(root.document.path), file.path.replace("\\", "/").lower()
    lists = [each for each in root.children if each.local_name == "files"]
    if not lists:
        # The whole folder is packed as it lies.
        yield path[len(folder) :].lstrip("/")
    for line in (each for listed in lists for each in listed.children):
        pattern = sources.absolute((line.get("src") or "").replace("\\", "/"), folder).replace("\\", "/").lower()
        if fnmatchcase(path, pattern.replace("[", "[[]").replace("**/", "*")):
            fixed, wildcard, _ = pattern.partition("**")
            below = path[len(fixed) :] if wildcard else ""
            yield "/".join(filter(None, re.split(r"[\\/]", f"{line.get('target') or ''}/{below}")))


def _written(path: str) -> str:
    return escape(path).replace("&", "&amp;").replace("<", "&lt;").replace('"', "&quot;")


def _group(**properties: str) -> str:
    lines = "".join(f"    <{name}>{value}</{name}>\n" for name, value in properties.items())
    return f"  <PropertyGroup>\n{lines}  </PropertyGroup>\n"


# The files of the package's own repository are not the consumer's.
_APART = _group(
    ImportDirectoryBuildProps="false", ImportDirectoryBuildTargets="false", ImportDirectoryPackagesProps="false"
)
_FRAMEWORK = "net$([MSBuild]::ValueOrDefault('$(BundledNETCoreAppTargetFrameworkVersion)', '8.0'))"


def _with_package(props: str, targets: str, is_outer: bool) -> str:
    """The SDK imports these two properties right beside the files that a restore generates."""
    places = _group(CustomAfterDirectoryBuildProps=props, CustomBeforeDirectoryBuildTargets=targets)
    if is_outer:
        places = places.replace("CustomBeforeDirectoryBuildTargets", "CustomAfterMicrosoftCommonCrossTargetingTargets")
        places = places.replace("<PropertyGroup>", "<PropertyGroup Condition=\"'$(TargetFramework)' == ''\">")
    body = _group(TargetFrameworks=_FRAMEWORK) if is_outer else _group(TargetFramework=_FRAMEWORK)
    return _APART + places + _SDK.format("props") + body + _SDK.format("targets")


def _with_sdk(props: str, targets: str, stands_alone: bool) -> str:
    top, bottom = (
        ("" if stands_alone else _SDK.format(part)) + (f'  <Import Project="{own}" />\n' if own else "")
        for part, own in (("props", props), ("targets", targets))
    )
    return _APART + top + _group(TargetFramework=_FRAMEWORK) + bottom


def _brings_common_targets(sources: Sources, path: str, file: Document, seen: set[str]) -> bool:
    """Such an SDK takes the place of .NET's, and any other is used beside it."""
    try:
        document = sources.document(path, file.policy)
    except (OSError, LimitError):
        return False
    if re.search(r'(?i)Sdk\s*=\s*"Microsoft\.NET\.Sdk|Microsoft\.Common\.targets', document.text):
        return True
    seen.add(sources.key(path))
    names = (each.get("Project") or "" for each in document.elements if each.local_name == "Import")
    paths = (sources.absolute(_OWN_FOLDER.sub("", name).replace("\\", "/"), sources.folder_of(path)) for name in names)
    return any(sources.key(each) not in seen and _brings_common_targets(sources, each, file, seen) for each in paths)
