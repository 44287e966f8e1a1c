"""Telling Ant from the many other formats whose root is <project>."""

import re

from targetlens.dialects.ant.loading.tasks import CORE_NAMESPACES
from targetlens.syntax import Document, Element

_ROOT_ATTRIBUTES = frozenset({"name", "default", "basedir", "id"})
_OWN_ELEMENTS = frozenset(
    {
        *("ant", "antcall", "available", "bindtargets", "condition", "extension-point", "javac", "macrodef"),
        *("presetdef", "scriptdef", "subant", "taskdef", "typedef"),
    }
)
_OWN_ATTRIBUTES = {
    "import": ("file",),
    "include": ("file",),
    "path": ("id",),
    "property": ("file", "location", "environment"),
    "target": ("extensionOf",),
}
_MAVEN_ELEMENTS = frozenset({"modelVersion", "pomVersion", "artifactId", "groupId", "goal", "preGoal", "postGoal"})
_PHING_ELEMENTS = frozenset(
    {
        *("adhoc", "adhoc-task", "adhoc-type", "autoloader", "includepath", "pharpackage", "phing", "phingcall"),
        *("php", "phpcodesniffer", "phplint", "phpunit", "propertyprompt", "resolvepath", "composer"),
    }
)
_PHING_ATTRIBUTES = {
    "exec": ("passthru", "checkreturn", "logoutput", "returnProperty"),
    "echo": ("msg",),
    "fail": ("msg",),
    "project": ("phingVersion",),
    "property": ("override",),
    "target": ("hidden", "logskipped"),
}
_PHING_WORDS = r"\$\{(?:phing\.|project\.basedir\}|application\.startdir\})"
_PHING_HINT = (
    r"<(?:ph|adhoc|autoloader|includepath|propertyprompt|resolvepath|composer)|\$\{(?:phing|project\.b|application\.s)"
    r"|\s(?:passthru|checkreturn|logoutput|returnProperty|msg|phingVersion|override|hidden|logskipped)="
)
_ONLY_IN_ANT = r"<(?:antcall|ant|subant|macrodef|javac|jar|java|presetdef)[\s>]|\$\{ant\."


def likelihood(document: Document) -> int:
    root = document.root
    if _is_prose(document):
        return -1
    if root is None:
        return 0
    if root.local_name != "project":
        # The root's own name may be what is being typed.
        return 0 if not root.is_tag_tidy and "project".startswith(root.name) else -1
    if any(child.name in _MAVEN_ELEMENTS for child in root.children) or _is_phing(document, root):
        return -1
    has_targets = any(child.local_name == "target" and "name" in child.attributes for child in root.children)
    if root.namespace not in CORE_NAMESPACES:
        return 0 if has_targets else -1
    is_odd = any(name not in _ROOT_ATTRIBUTES and ":" not in name and name != "xmlns" for name in root.attributes)
    if is_odd and not (has_targets and "default" in root.attributes):
        # IDEs and other tools put a version or the like here. In a build.xml it is a mistake worth showing.
        return 0 if has_targets or not root.children else -1
    if any(map(_is_sign, root.children)) or any(map(_is_sign, root.walk())):
        return 2
    return int(has_targets or "default" in root.attributes)


def _is_prose(document: Document) -> bool:
    """Notes such as HOWTO.ant, which may quote a build. A stray character before the root is a mistake to show."""
    if re.split(r"[\\/]", document.path)[-1].lower() == "build.xml":
        return False
    words = document.text[:1000].lstrip("\ufeff").partition("<")[0].split()
    return len(words) > (1 if document.root else 0)


def _is_sign(element: Element) -> bool:
    if element.name in _OWN_ELEMENTS:
        return bool(element.attributes) or element.parent is not element.document.root
    if element.name == "target":
        # NAnt wants an expression or a Boolean here.
        tests = (element.get(name) or "true" for name in ("if", "unless"))
        if any("${" not in test and test.strip().lower() not in ("true", "false") for test in tests):
            return True
    return any(name in element.attributes for name in _OWN_ATTRIBUTES.get(element.name, ()))


def _is_phing(document: Document, root: Element) -> bool:
    """Phing copied Ant's vocabulary and even its file name, so only its own additions give it away."""
    text = document.text
    # Most Ant files soon show something that Phing lacks, which spares the search of the whole text.
    if "phing" in root.tag_span.text.lower():
        return "phing" not in (root.get("name") or "").lower() or not re.search(_ONLY_IN_ANT, text)
    if re.search(_ONLY_IN_ANT, text) or not re.search(_PHING_HINT, text):
        return False
    return bool(re.search(_PHING_WORDS, text)) or any(
        element.name in _PHING_ELEMENTS
        or any(name in element.attributes for name in _PHING_ATTRIBUTES.get(element.name, ()))
        for element in root.walk()
    )
