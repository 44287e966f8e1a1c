"""Apache Ant."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from targetlens.model import Kind, Word
from targetlens.model.arrangement import Arrangement
from targetlens.model.checks import Rules
from targetlens.model.dialect import Dialect, Sources
from targetlens.model.project import Project
from targetlens.model.tool import Tool
from targetlens.settings import Reading
from targetlens.syntax import Document, Span, XmlPolicy

_SKELETON = """<project name="${1:app}" default="build">
\t<target name="build" description="Builds the project">
\t\t<mkdir dir="build"/>$0
\t</target>

\t<target name="clean" description="Deletes what was built">
\t\t<delete dir="build"/>
\t</target>
</project>
"""


class Ant(Dialect):
    name = "ant"
    title = "Ant"
    policy = XmlPolicy()
    arrangement = Arrangement(
        place_properties=r"ant\.file\..*",
        structure=("import", "include", "property", "macrodef", "presetdef", "sequential", "description"),
        naming_attribute="id",
        conditions=("if", "unless"),
        is_empty_unset=False,
        list_separators=",;",
    )

    def owns_namespace(self, document: Document) -> bool:
        root = document.root
        if root is None or root.local_name != "project" or root.namespace not in ("", "antlib:org.apache.tools.ant"):
            return False
        declared = (value for name, value in root.attributes.items() if name.startswith("xmlns"))
        return any(value.startswith(("antlib:", "ant:")) for value in declared)

    def owns_name(self, file_name: str) -> bool:
        return file_name == "build.xml" or file_name.endswith(".ant")

    def likelihood(self, document: Document) -> int:
        from targetlens.dialects.ant.loading.recognition import likelihood

        return likelihood(document)

    def is_fragment(self, document: Document, file_name: str) -> bool:
        # NetBeans gives a default to the files that it generates for build.xml to import.
        root = document.root
        if file_name == "build.xml":
            return False
        if root is None or file_name.endswith("-impl.xml") or (root.get("name") or "").endswith("-impl"):
            return True
        return not root.get("default")

    def load(self, entry: Document, sources: Sources, reading: Reading) -> Project:
        from targetlens.dialects.ant.loading.switches import command_line_properties, is_usual_ant
        from targetlens.dialects.ant.project import AntProject

        given = command_line_properties(sources, reading, sources.folder_of(entry.path))
        return AntProject(self, entry, sources, given, is_usual_ant(reading))

    def skeletons(self, file_name: str) -> Sequence[Word]:
        return [Word(Kind.ELEMENT, "<project>", "A build with two targets.", "skeleton", _SKELETON)]

    def rules(self) -> Rules:
        from targetlens.dialects.ant.rules import RULES

        return RULES

    def refusal(self, kind: Kind, name: str) -> str | None:
        from targetlens.dialects.ant.loading.naming import refusal

        return refusal(kind, name)

    def spelling(self, name: str, place: Span) -> str:
        from targetlens.dialects.ant.loading import properties_file

        is_in_properties_file = place.document.policy.form == "plain"
        return properties_file.escaped(name) if is_in_properties_file else super().spelling(name, place)

    def tool(self) -> Tool:
        from targetlens.dialects.ant.tool import AntTool

        return AntTool()

    def reads_property(self, name: str) -> bool:
        from targetlens.dialects.ant.editor.hidden_readers import is_read_by_ant

        return is_read_by_ant(name)

    def hidden_readers(self, document: Document, names: Sequence[str]) -> Iterable[Span]:
        from targetlens.dialects.ant.editor.hidden_readers import in_document

        return in_document(document, names)


DIALECT = Ant()
