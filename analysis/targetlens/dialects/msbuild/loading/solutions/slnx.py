"""The XML format, `.slnx`. MSBuild sorts all of it, so the order in the file means nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from hashlib import sha256

from targetlens.dialects.msbuild.loading.solutions.solution import Configuration, Dependency, Member, Solution
from targetlens.host import Host
from targetlens.model import Code, Diagnostic, Related
from targetlens.model.project import syntax_problems
from targetlens.syntax import Document, Element, Span, XmlPolicy

_KNOWN_TYPES = (".csproj", ".vbproj", ".fsproj", ".vcxproj")
# A type is told by its name, its GUID or the extension. These are built only if a `Build` element says so.
_NOT_BUILT = frozenset(
    {".shproj", ".vcxitems", ".exe", ".esproj", ".njsproj", ".deployproj", ".vsproj", ".wixproj", ".sqlproj"}
    | {".usqldbproj", ".usqlproj", ".sfproj", ".ccproj", ".dcproj"}
    | {"shared", "exe", "javascript", "node.js", "deploy", "installer", "wix", "sql", "docker"}
)
_ANY_CPU = re.compile(
    r"\.(?:cs|vb|fs)proj$|(?:\w+ )?(?:c#|vb|f#)$|\{?(?:fae04ec0|9a19103f|f184b08f|778dae3c|f2a71f9b|6ec3ee1d)"
)
_NATIVE_PLATFORMS = {"any cpu": "x64", "x86": "Win32"}


def read_slnx(document: Document, host: Host) -> Solution:
    """`document` is plain text, like that of any solution, and all spans are in it."""
    solution = Solution(document, host)
    tree = Document(document.path, document.text, XmlPolicy(reads_doctype=False))
    solution.problems += (each._replace(span=_in(solution, each.span)) for each in syntax_problems(tree))
    root = tree.root
    if root is None:
        return solution
    if root.name != "Solution":
        solution.reject(_in(solution, root.name_span), "The root element of a .slnx file must be <Solution>.")
        return solution
    settings = [child for each in root.children if each.name == "Configurations" for child in each.children]
    names, platforms = (
        _names(settings, "BuildType") or ["Debug", "Release"],
        _names(settings, "Platform") or ["Any CPU"],
    )
    solution.configurations = [Configuration(name, platform) for name in names for platform in platforms]
    by_path: dict[str, tuple[Member, Element]] = {}
    for folder, element in _projects(root):
        if (member := _member(solution, element, folder)) is None:
            continue
        first, _ = by_path.setdefault(member.path.lower(), (member, element))
        if first is member:
            solution.members.append(member)
            _configure(solution, member, element, settings)
        else:
            message = "The solution already lists this project, so MSBuild rejects it. Remove one of them."
            related = [Related(first.path_span, "The first one is here.")]
            solution.problems.append(Diagnostic.of(Code.DUPLICATE_PROJECT, member.path_span, message, related))
    for member, element in by_path.values():
        for each in _sorted(element.children, "BuildDependency", "Project"):
            span = _in(solution, each.value_span("Project"))
            if needed := by_path.get(solution.full_path(each.get("Project") or "").lower()):
                member.dependencies.append(Dependency(needed[0], span))
            else:
                solution.reject(span, "The solution has no project with this path. Add it, or remove the dependency.")
    solution.name_targets()
    return solution


def _in(solution: Solution, span: Span) -> Span:
    return solution.document.span(span.start, span.end)


def _sorted(elements: Sequence[Element], name: str, attribute: str) -> list[Element]:
    named = (each for each in elements if each.name == name)
    return sorted(named, key=lambda each: (each.get(attribute) or "").replace("\\", "/").upper())


def _names(settings: Sequence[Element], kind: str) -> list[str]:
    return [name for each in _sorted(settings, kind, "Name") if (name := each.get("Name"))]


def _projects(root: Element) -> Iterator[tuple[str, Element]]:
    for parent in (root, *_sorted(root.children, "Folder", "Name")):
        folder = "" if parent is root else parent.get("Name") or ""
        yield from ((folder, each) for each in _sorted(parent.children, "Project", "Path"))


def _member(solution: Solution, element: Element, folder: str) -> Member | None:
    written, span = element.get("Path"), _in(solution, element.value_span("Path"))
    if not written:
        solution.reject(span, "A project needs a 'Path'.")
        return None
    path = solution.full_path(written)
    name = element.get("DisplayName") or solution.host.paths.splitext(solution.host.name_of(path))[0]
    # Any GUID will do that is the same each time.
    digits = sha256(written.encode(errors="replace")).hexdigest()
    guid = element.get("Id") or "-".join((digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:32]))
    member = Member(name, path, f"{{{guid.strip('{}').upper()}}}", span, span, path.lower().endswith(_KNOWN_TYPES))
    member.folders = [each for each in folder.split("/") if each]
    return member


def _configure(solution: Solution, member: Member, element: Element, settings: Sequence[Element]) -> None:
    """The rules of the project's type come first, and the last rule that fits wins."""
    extension, kind = solution.host.paths.splitext(member.path)[1].lower(), (element.get("Type") or "").lower()
    types = [
        each
        for each in settings
        if each.name == "ProjectType"
        and ((each.get("Name") or "").lower() == kind if kind else _extension_of(each) == extension)
    ]
    is_buildable = (kind or extension) not in _NOT_BUILT and all(each.get("IsBuildable") != "false" for each in types)
    for chosen in solution.configurations:
        platform = "AnyCPU" if _ANY_CPU.match(kind or extension) else chosen.platform
        if extension == ".vcxproj":
            platform = _NATIVE_PLATFORMS.get(platform.lower(), platform)
        values = {
            "BuildType": chosen.name,
            "Platform": platform,
            "Build": str(is_buildable),
        }
        unchanged = {"BuildType": chosen.name, "Platform": chosen.platform, "Build": "true"}
        for name in values:
            for rule in (rule for owner in (*types, element) for rule in _sorted(owner.children, name, "Solution")):
                if _fits(rule.get("Solution") or "", chosen):
                    value = rule.get("Project") or "*"
                    values[name] = unchanged[name] if value == "*" else value
        member.assign(chosen, values["BuildType"], values["Platform"], values["Build"].lower() != "false")


def _extension_of(project_type: Element) -> str:
    return "." + (project_type.get("Extension") or "").lstrip(".").lower()


def _fits(pattern: str, chosen: Configuration) -> bool:
    wanted = pattern.lower().partition("|")[::2]
    return all(part in ("", "*", actual.lower()) for part, actual in zip(wanted, chosen, strict=True))
