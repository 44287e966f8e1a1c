"""The package that is named at a place, and its hover."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from targetlens.features.navigation.markup import Page, some
from targetlens.model.packages import Package
from targetlens.model.unknown import Unknown
from targetlens.syntax import Span
from targetlens.workspace.workspace import Workspace


def packages_at(workspace: Workspace, path: str, offset: int) -> list[Package]:
    """As each build of the nearest reader sees it; only those that use it, if any does."""
    builds = ((build, view.document) for view in workspace.views(path, most=1) for build in view.builds)
    found = [package for build, document in builds if (package := build.project.editor.package_at(document, offset))]
    return [each for each in found if each.is_used] or found


def describe(page: Page, packages: Sequence[Package], place: Callable[[Span], str]) -> None:
    # An outer build only starts the inner ones, though it may import files of its own.
    deciding = [each for each in packages if each.framework] or packages
    versions: dict[str, list[str]] = {}
    for each in deciding:
        versions.setdefault(_version(page, each, place), []).append(page.code(each.framework))
    heading = f"{page.strong(page.code(packages[0].name))} (package)"
    if not packages[0].is_used:
        page.add(f"{heading} is left out of this configuration.")
        return
    if len(versions) == 1:
        page.add(f"{heading} {next(iter(versions))}")
    else:
        page.add(heading)
        page.add_list(some([f"For {', '.join(frameworks)} it {text}" for text, frameworks in versions.items()]))
    _files(page, deciding, [path for each in packages for path in each.imported])


def _version(page: Page, package: Package, place: Callable[[Span], str]) -> str:
    version = package.version
    if version is None:
        return "has no version"
    shown = page.text(f"a version that depends on {version.reason}") if isinstance(version, Unknown) else ""
    places = zip((", set in ", " from the property in "), map(place, package.version_places), strict=False)
    return f"has {shown or f'version {page.code(str(version))}'}" + "".join(words + each for words, each in places)


def _files(page: Page, packages: Sequence[Package], imported: Sequence[str]) -> None:
    shipped = [path for each in packages for path in each.shipped or ()]
    if imported:
        page.add("It brings these files into the build:")
    elif shipped:
        page.add("It holds these build files. None is imported: that takes a restore, and a framework that fits.")
    elif all(each.shipped is not None for each in packages):
        page.add(f"It has no {page.code('.props')} or {page.code('.targets')} to bring into the build.")
    else:
        page.add("Its build files are not known until a restore has downloaded it.")
    page.add_list(some([page.code(each) for each in dict.fromkeys(imported or shipped)]))
