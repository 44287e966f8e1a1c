"""`targetlens.toml`: the settings that come with a repository."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from targetlens import dialects, gitignore
from targetlens.host import Host, is_remote
from targetlens.limits import LimitError
from targetlens.model import Severity
from targetlens.model.codes import CODES
from targetlens.model.dialect import Sources
from targetlens.simulation.given import given_in
from targetlens.spelling import suggestion
from targetlens.syntax import PLAIN_TEXT
from targetlens.syntax.decoding import decode

FILE_NAME = "targetlens.toml"
_KEYS = ("properties", "entries", "exclude", "severity", "solution", "inherit")
_SEVERITIES: dict[str, Severity | None] = {**{each.name.lower(): each for each in Severity}, "off": None}


class Patterns:
    """Patterns as in `.gitignore`, relative to a folder. Where none fits, the `inherited` ones decide."""

    def __init__(self, host: Host, folder: str, lines: Sequence[str], inherited: Patterns | None = None) -> None:
        self._host = host
        self.folder = folder
        # Those that have any pattern, its own first.
        self.folders: list[str] = [*[folder] * bool(lines), *(inherited.folders if inherited else ())]
        self._inherited = inherited
        self._rules = gitignore.Rules(map(host.key, lines)) if lines else None

    def verdict(self, path: str, is_folder: bool = False) -> bool | None:
        """Whether the path is taken in or, with `!`, out; if no pattern fits it, the nearest folder above decides."""
        own = next(iter(self._rules.verdicts(self._relative(path), is_folder)), None) if self._rules else None
        return self._inherited.verdict(path, is_folder) if own is None and self._inherited else own

    def own_verdict(self, path: str, is_folder: bool) -> bool | None:
        """As `verdict`, whatever holds for the folders above."""
        relative = self._relative(path)
        return self._rules.verdict(relative, is_folder) if self._rules and relative else None

    def _relative(self, path: str) -> str:
        if not self._host.contains(self.folder, path):
            return ""
        return self._host.key(path[len(self.folder) :]).replace(self._host.paths.sep, "/").lstrip("/")


class Configuration:
    """`problems` name each key that is wrong; the other keys still apply. `above` gives the one to inherit from."""

    def __init__(
        self, host: Sources, path: str | None = None, above: Callable[[], Configuration] | None = None
    ) -> None:
        self.path = path
        self._host = host
        self.problems: list[str] = []
        table = self._read(host, path) if path else {}
        for key in table:
            if key not in _KEYS:
                advice = suggestion(key, _KEYS) or f" The keys are {', '.join(_KEYS)}."
                if isinstance(section := table[key], dict) and {"path", "arguments"} & section.keys():
                    advice = " This file comes with the repository, so it cannot name a program or its arguments."
                self._reject(f"unknown key '{key}'.{advice}")
        folder = host.folder_of(path) if path else host.working_folder
        inherits = table.get("inherit", False)
        if not isinstance(inherits, bool):
            self._reject("'inherit' must be true or false.")
        base = above() if inherits is True and above else None
        own = dict(self._properties(self._table(table, "properties"), ""))
        # Its own come last, so that they also win where names ignore case.
        inherited = {name: value for name, value in base.properties.items() if name not in own} if base else {}
        self.properties: dict[str, str] = inherited | own
        # By the key of each project's real path, what the chosen solution tells it.
        self._from_solution: dict[str, dict[str, str]] = base._from_solution if base else {}
        if "solution" in table:
            self._from_solution = self._read_solution(table["solution"], folder)
        entries, exclude = (base.entries, base.exclude) if base else (None, None)
        self.entries: Patterns = Patterns(host, folder, self._patterns(table, "entries"), entries)
        self.exclude: Patterns = Patterns(host, folder, self._patterns(table, "exclude"), exclude)
        # A code that is turned off has no severity.
        self.severities: dict[str, Severity | None] = dict(base.severities) if base else {}
        self.severities.update(self._severities(self._table(table, "severity")))
        self.problems += base.problems if base else ()
        # The outermost of the files that it is made of.
        self.outermost_path: str | None = (base and base.outermost_path) or path

    def properties_for(self, path: str) -> Mapping[str, str]:
        host = self._host
        passed = self._from_solution and self._from_solution.get(host.key(host.real_path(path)))
        return passed | self.properties if passed else self.properties

    def _read_solution(self, written: object, folder: str) -> dict[str, dict[str, str]]:
        host, members = self._host, None
        path = host.absolute(written.replace("\\", "/"), folder) if isinstance(written, str) else ""
        name = host.name_of(path)
        try:
            if dialect := dialects.by_name(name):
                members = dialect.members(host.document(path, dialect.policy), host)
        except (OSError, LimitError):
            self._reject(f"'solution' names '{written}', which does not exist or cannot be read.")
            return {}
        if members is None:
            self._reject("'solution' must be the path of a .sln, .slnx or .slnf file.")
            return {}
        passed = {key: given_in(f"the solution {name}", value) for key, value in members.properties.items()}
        return {host.key(host.real_path(each)): passed for each in members.paths if not is_remote(each)}

    def _reject(self, message: str) -> None:
        self.problems.append(f"{self.path}: {message}")

    def _read(self, host: Host, path: str) -> Mapping[str, object]:
        import tomllib

        try:
            text = decode(host.read(path), PLAIN_TEXT)[0]
            if "\ufffd" in text:
                self._reject("it is not UTF-8. Save it as UTF-8.")
                return {}
            return tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
        except (OSError, LimitError, RecursionError, ValueError) as error:
            self._reject(f"it cannot be read: {error}.")
            return {}

    def _table(self, table: Mapping[str, object], key: str) -> Mapping[str, object]:
        value = table.get(key, {})
        if isinstance(value, dict):
            return value
        self._reject(f"'{key}' must be a table, as in [{key}].")
        return {}

    def _patterns(self, table: Mapping[str, object], key: str) -> Sequence[str]:
        value = table.get(key, [])
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            for pattern in (each for each in value if not gitignore.is_usable(each)):
                self._reject(f"'{key}' has the pattern '{pattern}', which is invalid.")
            return [each.removeprefix("./") for each in value]
        self._reject(f"'{key}' must be a list of strings.")
        return ()

    def _properties(self, table: Mapping[str, object], prefix: str) -> Iterator[tuple[str, str]]:
        for name, value in table.items():
            if isinstance(value, dict) and len(prefix) < 500:  # TOML reads `build.dir = …` as a table inside a table
                yield from self._properties(value, f"{prefix}{name}.")
            elif isinstance(value, str | int):
                yield prefix + name, str(value).lower() if isinstance(value, bool) else str(value)
            else:
                self._reject(f"'properties.{prefix}{name}' must be a string. Put its value in quotes.")

    def _severities(self, table: Mapping[str, object]) -> Iterator[tuple[str, Severity | None]]:
        for code, value in table.items():
            if code not in CODES:
                self._reject(f"unknown key 'severity.{code}': there is no such code.{suggestion(code, CODES)}")
            elif not isinstance(value, str) or value not in _SEVERITIES:
                self._reject(f"'severity.{code}' must be one of {', '.join(_SEVERITIES)}.")
            else:
                yield code, _SEVERITIES[value]
