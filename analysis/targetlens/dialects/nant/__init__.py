"""NAnt. This module only tells its files from others; the rest is imported when a project loads."""

from __future__ import annotations

import re
from collections.abc import Sequence

from targetlens.model import Kind, Word
from targetlens.model.arrangement import Arrangement
from targetlens.model.checks import Rules
from targetlens.model.dialect import Dialect, Sources
from targetlens.model.project import Project
from targetlens.model.tool import Tool
from targetlens.settings import Reading
from targetlens.syntax import Document, XmlPolicy

# The question comes again with each keystroke.
_SEARCHED_CHARACTERS = 20_000
_COMMENT = r"(?s)<!--.*?(?:-->|\Z)"
_SIGNS = (
    r"\$\{[^{}\"<]{0,200}?\w::[a-z][\w-]*\s*\(",
    r"<include\s[^<>]*?\bbuildfile\s*=",
    r"<(?:call|nant|loadtasks)[\s/>]",
    r"<if\s+test\s*=",
    r"""<foreach\s[^<>]*?\bitem\s*=\s*["'](?:File|Folder|String|Line)["']""",
    r"<property\s[^<>]*?\s(?:overwrite|readonly|dynamic)\s*=",
)
# Roots that only Maven, Phing or an IDE would write.
_FOREIGN_NAMESPACES = ("maven.apache.org", "netbeans.org", "phing")
_FOREIGN_CHILDREN = frozenset({"modelVersion", "artifactId", "component", "phingcall"})
_SKELETON = """<project name="${1:app}" default="build">
\t<target name="build" description="Builds the project">
\t\t$0
\t</target>
</project>
"""


class NAnt(Dialect):
    name = "nant"
    title = "NAnt"
    policy = XmlPolicy(drops_blank_text=True)
    arrangement = Arrangement(
        structure=("include", "property", "description"),
        naming_attribute="id",
        conditions=("if", "unless"),
        is_empty_unset=False,
        list_separators=",;",
    )

    def owns_namespace(self, document: Document) -> bool:
        root = document.root
        if root is None or root.local_name != "project":
            return False
        # Not as part of a longer word, such as "tenant".
        return re.search("(?<![a-z])nant", root.namespace.lower()) is not None

    def owns_name(self, file_name: str) -> bool:
        return file_name.endswith((".build", ".nant", ".include")) and file_name != "meson.build"

    def likelihood(self, document: Document) -> int:
        root = document.root
        opening = document.text[:_SEARCHED_CHARACTERS].lstrip("\ufeff \t\r\n")[:1]
        if root is None or opening != "<":
            return 0 if opening in ("", "<") else -1
        names = {element.name for element in document.elements}
        if root.local_name != "project":
            is_being_typed = not root.is_tag_tidy and "project".startswith(root.name)
            # An included file may have any root.
            return 0 if is_being_typed or (root.name != "Project" and "target" in names) else -1
        if names & _FOREIGN_CHILDREN or any(word in root.namespace for word in _FOREIGN_NAMESPACES):
            return -1
        text = re.sub(_COMMENT, "", document.text[:_SEARCHED_CHARACTERS])
        if "<phingcall" in text:
            return -1
        signs = sum(re.search(sign, text) is not None for sign in _SIGNS)
        return 1 + 2 * signs if signs else 0

    def is_fragment(self, document: Document, file_name: str) -> bool:
        return file_name.endswith(".include") or (document.root is not None and document.root.local_name != "project")

    def load(self, entry: Document, sources: Sources, reading: Reading) -> Project:
        from targetlens.dialects.nant.loading.switches import properties_in
        from targetlens.dialects.nant.project import NAntProject

        given = {**reading.properties, **properties_in(reading.arguments.get(self.name, ()))}
        return NAntProject(self, entry, sources, given)

    def definitions_in(self, switch: str) -> list[str] | None:
        return [switch[3:]] if switch.startswith("-D:") else None

    def skeletons(self, file_name: str) -> Sequence[Word]:
        return [Word(Kind.ELEMENT, "<project>", "A build with one target.", "skeleton", _SKELETON)]

    def rules(self) -> Rules:
        from targetlens.dialects.nant.rules import RULES

        return RULES

    def refusal(self, kind: Kind, name: str) -> str | None:
        from targetlens.dialects.nant.loading.naming import refusal

        return refusal(kind, name)

    def tool(self) -> Tool:
        from targetlens.dialects.nant.tool import NAntTool

        return NAntTool()

    def reads_property(self, name: str) -> bool:
        return name in ("nant.onsuccess", "nant.onfailure", "nant.settings.currentframework")


DIALECT = NAnt()
