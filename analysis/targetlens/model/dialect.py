"""What a dialect supplies beside its `Project`, and what it is given."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from targetlens.host import Host
from targetlens.model import Kind, Word
from targetlens.model.arrangement import Arrangement
from targetlens.model.checks import Rules
from targetlens.model.project import Project
from targetlens.model.tool import Tool
from targetlens.settings import Reading
from targetlens.syntax import Document, Span, XmlPolicy
from targetlens.syntax.escapes import escape


class Sources(Host):
    """The machine as one project sees it: unsaved buffers lie over the disk, and every answer is cached.

    It notes each path asked about, so that a change there loads the project again.
    """

    @abstractmethod
    def document(self, path: str, policy: XmlPolicy) -> Document:
        """Parsed once for all projects. Raises `OSError`, or `LimitError` if the file is too large."""

    @abstractmethod
    def give_way(self) -> None:
        """Call it between pieces of slow work, which it may put off by raising. So may `document`."""


class Consumer(NamedTuple):
    """A project that exists on no disk, made up to read a file that is shipped for others to import."""

    path: str
    text: str


class Members(NamedTuple):
    """The projects that a solution lists, and the properties by which it tells them about itself."""

    paths: Sequence[str]
    properties: Mapping[str, str]


class Dialect(ABC):
    """A dialect's package has one instance of this, named `DIALECT`. Importing it must cost next to nothing."""

    name: str
    title: str
    policy: XmlPolicy
    arrangement: Arrangement
    # Whether `Editor.mentions` goes by a file's text alone, and a call passes only the properties that it mentions.
    # A search can then read a project's files without loading it.
    has_literal_names = False

    # A file is told by these, in this order; the importer, if there is one, comes before the content.

    @abstractmethod
    def owns_namespace(self, document: Document) -> bool:
        """Whether the root's namespaces show that it is this dialect's."""

    @abstractmethod
    def owns_name(self, file_name: str) -> bool:
        """Whether a name, given in lower case, is the tool's own."""

    @abstractmethod
    def likelihood(self, document: Document) -> int:
        """How much the content looks like this dialect. The highest wins.

        Below 0: plainly something else, whatever the file's name (Maven, Phing, Meson, a wrong root). 0: no sign
        either way, so the name must decide. 1: valid, but so for other dialects too. Above: signs of its own.
        """

    @abstractmethod
    def is_fragment(self, document: Document, file_name: str) -> bool:
        """Whether the file is meant to be imported, even if nobody is seen to. The name is in lower case."""

    @abstractmethod
    def load(self, entry: Document, sources: Sources, reading: Reading) -> Project:
        """Never raises: a wrong root, or a limit that was passed, is one of the project's problems."""

    def consumer_of(self, file: Document, sources: Sources, load: Callable[[str], Project | None]) -> Consumer | None:
        """For a fragment that nothing imports, if a package ships it. `load` gives the projects around it."""
        return None

    def members(self, file: Document, sources: Sources) -> Members | None:
        """Nothing unless the file is a solution. The projects need not exist."""
        return None

    def definitions_in(self, switch: str) -> list[str] | None:
        """Each `name=value` of a word in the tool's own spelling of `-D`; nothing for any other word."""
        return None

    @abstractmethod
    def tool(self) -> Tool: ...

    @abstractmethod
    def rules(self) -> Rules: ...

    def skeletons(self, file_name: str) -> Sequence[Word]:
        """What an empty file may start from, each named by its root's tag. The file's name is in lower case."""
        return ()

    # Names

    @abstractmethod
    def refusal(self, kind: Kind, name: str) -> str | None:
        """Why something of this kind may not be given this name, if it may not; a sentence."""

    def spelling(self, name: str, place: Span) -> str:
        """A property's name as it must be written at a place."""
        return escape(name, place)

    def reads_property(self, name: str) -> bool:
        """Whether the tool itself reads a property that a build may set."""
        return False

    def hidden_readers(self, document: Document, names: Sequence[str]) -> Iterable[Span]:
        """The tasks that may read or set one of these properties without spelling its name."""
        return ()
