"""`Directory.Build.props` and its like, where MSBuild will not find them: misnamed, or hidden by a nearer one."""

from __future__ import annotations

from collections.abc import Iterator

from targetlens import repository
from targetlens.dialects.msbuild.project import MSBuildProject
from targetlens.model import Code, Diagnostic, Severity
from targetlens.model.checks import ProjectCheck
from targetlens.rules.context import Context, loading_alone
from targetlens.rules.naming import relative_name
from targetlens.spelling import nearest
from targetlens.syntax import Document, Element

_NAMES = ("Directory.Build.props", "Directory.Build.targets", "Directory.Packages.props")


def _find(context: Context[MSBuildProject]) -> Iterator[Diagnostic]:
    project, host = context.project, context.project.sources
    for document in project.documents:
        name, importer = host.name_of(document.path), project.evaluation.importers.get(document)
        is_automatic = not (importer and project.index.is_own(importer))
        if not (name.lower().startswith("dir") and is_automatic and document.root) or project.is_library(document.path):
            continue
        # A disk that ignores case gives the file under the name that was asked for.
        listed = [each.name for each in host.entries(host.folder_of(document.path))]
        if name not in listed:
            name = next((each for each in listed if each.lower() == name.lower()), name)
        if name in _NAMES:
            yield from _hides_another(project, document, document.root, name) if importer else ()
        elif meant := nearest(name, _NAMES):
            where = " where letter case matters, as on Linux" if meant.lower() == name.lower() else ""
            message = f"MSBuild looks for '{meant}', so it does not import '{name}' by itself{where}. Rename the file."
            if where or meant not in listed:
                yield Diagnostic.of(Code.UNREAD_FILE, document.root.name_span, message)


def _hides_another(project: MSBuildProject, document: Document, root: Element, name: str) -> Iterator[Diagnostic]:
    """An empty file is the usual way to keep the outer one away."""
    host = project.sources
    folder = host.folder_of(document.path)
    top = repository.root_of(host, folder)
    above = (host.paths.join(each, name) for each in host.ancestors(folder)[1:] if top and host.contains(top, each))
    outer = next(filter(host.is_file, above), None)
    if (
        not outer
        or not root.children
        or any(name.lower() in (each.get("Project") or "").lower() for each in root.walk())
    ):
        return
    if not any(host.key(each.path) == host.key(outer) for each in project.documents):
        message = (
            f"MSBuild imports only the nearest {name}, so the projects below this one do not get "
            f"'{relative_name(host, outer, document.path)}'. Import it here if they should."
        )
        yield Diagnostic(root.name_span, Severity.HINT, Code.UNREAD_FILE, message)


CHECK = ProjectCheck(_find, loading_alone, uses_values=False)
