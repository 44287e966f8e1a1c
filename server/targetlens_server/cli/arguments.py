"""The grammar of the command line."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from targetlens import __version__
from targetlens_server.cli.console import Console, WrongCallError


class _Command(NamedTuple):
    operands: str
    summary: str


_COMMANDS = {
    "targets": _Command("[FILE]", "List the targets, imported ones included."),
    "plan": _Command("[FILE] [TARGET ...]", "Show what would run, in order, and why. Runs nothing."),
    "why": _Command("[FILE] TARGET", "Show what makes a target run, or keeps it from running."),
    "explain": _Command("[FILE] [NAME]", "Show how a property or @(Item) gets its value, or what may be passed."),
    "graph": _Command("[FILE] [TARGET ...]", "Print the target graph for Mermaid or Graphviz."),
    "check": _Command("[PATH ...]", "Report problems in files, or in all build files under folders."),
    "diff": _Command("[PATH ...]", "Show what the builds do differently from those of a git revision."),
    "run": _Command("[FILE] [TARGET ...]", "Run the real tool."),
    "serve": _Command("", "Start the language server on standard input and output."),
    "debug": _Command("", "Start a debug adapter that steps through a simulated build. Runs nothing."),
}


_LEVELS = ("error", "warning", "information", "hint")


class Options(argparse.Namespace):
    """Each command has only its own."""

    command: str
    file: str
    through: str | None
    targets: list[str]
    paths: list[str]
    properties: dict[str, str]
    json: bool
    all: bool
    projects: bool
    tasks: bool
    at: str | None
    format: str
    request: list[str]
    fail_on_warnings: bool
    exclude: list[str]
    force_exclude: bool
    explain: str | None
    fix: bool
    diff: bool
    baseline: str | None
    write_baseline: str | None
    min_severity: str
    base: str
    exit_code: bool
    tool: str | None
    tool_arguments: list[str]
    restore: bool


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise WrongCallError(message, f"Usage: {self.usage}", f"'{self.prog} --help' lists the options.")


def parse(words: Sequence[str]) -> Options | None:
    """Nothing if the call only asked for help or the version, which is then printed."""
    if not words:
        raise WrongCallError("name a command.", *_overview().splitlines())
    command, *rest = words
    if command == "help" and rest:
        command, rest = rest[0], ["--help"]
    if command in ("-h", "--help", "help", "--version"):
        Console(sys.stdout).write(f"targetlens {__version__}\n" if command == "--version" else _overview())
        return None
    if command not in _COMMANDS:
        _reject_command(command)
    parser = _parser(command)
    # argparse's own handling of `--` differs between versions of Python.
    cut = rest.index("--") if "--" in rest else len(rest)
    if "-h" in rest[:cut] or "--help" in rest[:cut]:
        Console(sys.stdout).write(parser.format_help())
        return None
    options = Options(command=command)
    _, unknown = parser.parse_known_intermixed_args(_with_plain_definitions(rest[:cut]), options)
    if unknown:
        _reject_option(parser, unknown[0])
    _take_operands(parser, options, _with_default_file(parser, command, options.operands, rest[cut + 1 :]))
    options.properties = _properties(parser, getattr(options, "definitions", []))
    return options


def _with_plain_definitions(words: Sequence[str]) -> list[str]:
    """NAnt's `-D:a=1` and MSBuild's `-p:a=1;b=2` become `-D`."""
    plain: list[str] = []
    for word in words:
        definitions = _definitions_in(word) if word.startswith("-") and ":" in word else None
        plain += [word] if definitions is None else [part for each in definitions for part in ("-D", each)]
    return plain


def _definitions_in(switch: str) -> list[str] | None:
    from targetlens.dialects import DIALECTS

    return next((found for each in DIALECTS if (found := each.definitions_in(switch)) is not None), None)


def _overview() -> str:
    calls = {f"{name} {command.operands}": command.summary for name, command in _COMMANDS.items()}
    return (
        "Usage: targetlens COMMAND [OPTIONS]\n\n"
        "See what an Ant, NAnt or MSBuild build will do, and why.\n\n"
        + "".join(f"  {call:<27}{summary}\n" for call, summary in calls.items())
        + "\n'targetlens COMMAND --help' lists a command's options; 'targetlens --version' gives the version.\n"
    )


def _parser(command: str) -> _Parser:
    operands, summary = _COMMANDS[command]
    parser = _Parser(
        prog=f"targetlens {command}",
        usage=f"targetlens {command} [OPTIONS] {operands}".rstrip(),
        description=summary,
        epilog="Names after -- are targets, even if they begin with a hyphen." if "TARGET" in operands else None,
        add_help=False,
        allow_abbrev=False,
        # Left to measure the terminal, argparse would import shutil, and three compression libraries with it.
        formatter_class=lambda prog: argparse.HelpFormatter(prog, max_help_position=36, width=100),
    )
    add = parser.add_argument
    add("operands", nargs="*", help=argparse.SUPPRESS)

    def add_list(flag: str, dest: str, metavar: str, what: str) -> None:
        add(flag, dest=dest, metavar=metavar, action="append", default=[], help=f"{what}; repeatable")

    if command == "serve":
        add("--stdio", action="store_true", help="accepted for editors that pass it; there is no other transport")
        add("--clientProcessId", help=argparse.SUPPRESS)
    if command in ("serve", "debug"):
        return parser
    add_list("-D", "definitions", "NAME=VALUE", "set a property, also as -D:NAME=VALUE or -p:NAME=VALUE")
    if command in ("plan", "why", "explain", "graph", "run"):
        add("--through", metavar="PROJECT", help="the importer to read a fragment through; its own name reads it alone")
    if command in ("targets", "plan", "why", "explain"):
        add("--json", action="store_true", help="print JSON")
    if command in ("targets", "plan", "explain", "graph"):
        add("--all", action="store_true", help="fold nothing away, such as the targets of SDKs and packages")
    if command == "plan":
        add("--tasks", action="store_true", help="also show each step's tasks, with their parameters expanded")
    if command == "explain":
        add("--at", metavar="FILE:LINE", help="answer for the moment before this line is first reached")
    if command in ("why", "explain"):
        add_list("--for", "request", "TARGET", "the build to explain, instead of the default one")
    if command == "graph":
        add("--format", choices=("mermaid", "dot", "json"), default="mermaid", help="default: mermaid")
        add("--projects", action="store_true", help="the graph of projects, instead of the one of targets")
    if command == "check":
        add("--format", choices=("text", "json", "sarif", "github"), default="text", help="default: text")
        add("--fail-on-warnings", action="store_true", help="exit with 1 on a warning too")
        add_list("--exclude", "exclude", "PATTERN", "skip what matches a pattern, written as in .gitignore")
        add("--force-exclude", action="store_true", help="skip excluded files even if they are named")
        add("--explain", metavar="CODE", help="print what a code means and how to fix it, and check nothing")
        add("--min-severity", choices=_LEVELS, default="hint", metavar="LEVEL", help="print nothing below this level")
        add("--baseline", metavar="FILE", help="leave out the findings that this file records")
        add("--write-baseline", metavar="FILE", help="record today's findings in this file, and exit with 0")
        add("--fix", action="store_true", help="apply the fixes that have exactly one answer")
        add("--diff", action="store_true", help="print those fixes as a diff, and change nothing")
    if command == "diff":
        add("--base", metavar="REV", help="the commit, branch or tag to compare the working tree with; required")
        add("--format", choices=("text", "json", "markdown"), default="text", help="default: text")
        add("--exit-code", action="store_true", help="exit with 1 on a change, or an edit that could not be compared")
        add("--all", action="store_true", help="also show what follows from the edits, and shorten nothing")
    if command == "run":
        add("--tool", metavar="PATH", help="the program to run")
        add_list("--tool-arg", "tool_arguments", "WORD", "one more argument for it, as in --tool-arg=-verbose")
        add("--no-restore", dest="restore", action="store_false", help="do not restore an SDK-style project first")
    return parser


def _with_default_file(parser: _Parser, command: str, before: list[str], after: Sequence[str]) -> list[str]:
    """The operands before and after `--`, led by the folder's own build file if they name none."""
    operands = [*before, *after]
    may_be_names = not before or (command == "why" and len(operands) == 1)
    if "FILE" not in _COMMANDS[command].operands or not may_be_names or (operands and os.path.exists(operands[0])):
        return operands
    from targetlens.host import LocalHost
    from targetlens.workspace.default_file import default_files

    try:
        host = LocalHost()
    except OSError as error:
        raise WrongCallError(f"cannot read the working folder: {error.strerror}.") from error
    names = default_files(host, host.working_folder)
    if len(names) != 1 and operands and (command != "why" or len(operands) > 1):
        return operands
    if len(names) > 1:
        parser.error(f"name a build file. This folder has several: {', '.join(names)}.")
    if not names:
        parser.error("name a build file. This folder has no solution, project or default build file.")
    return [*names, *operands]


def _take_operands(parser: _Parser, options: Options, operands: list[str]) -> None:
    if options.command == "diff":
        options.paths = operands
        if options.base is None:
            parser.error("name the revision to compare with, as in --base HEAD.")
        return
    if options.command == "check":
        options.paths = operands
        if options.write_baseline and (options.baseline or options.diff):
            parser.error("--write-baseline cannot be used with --baseline or --diff.")
        if options.diff and options.format != "text":
            parser.error("--diff prints a diff, so it takes no --format.")
        return
    most = {"serve": 0, "debug": 0, "targets": 1, "why": 2, "explain": 2}.get(options.command, len(operands))
    if len(operands) > most:
        parser.error(f"'{operands[most]}' is one argument too many.")
    if options.command in ("serve", "debug"):
        return
    options.file, *options.targets = operands
    if options.command == "why" and not options.targets:
        parser.error("name the target to explain.")
    if options.command == "explain" and not options.targets and (options.at or options.request):
        parser.error("--at and --for need the name of a property or an item.")


def _properties(parser: _Parser, definitions: Sequence[str]) -> dict[str, str]:
    properties: dict[str, str] = {}
    for definition in definitions:
        name, equals, value = definition.partition("=")
        if not name or not equals:
            parser.error(f"-D takes NAME=VALUE, not '{definition}'.")
        # The last comes last, so that it also wins where names ignore case.
        properties.pop(name, None)
        properties[name] = value
    return properties


def _reject_command(word: str) -> NoReturn:
    from targetlens.spelling import suggestion

    advice = " Options come after the command." if word.startswith("-") else suggestion(word, _COMMANDS)
    raise WrongCallError(f"there is no command '{word}'.{advice}", f"The commands are {', '.join(_COMMANDS)}.")


def _reject_option(parser: _Parser, word: str) -> NoReturn:
    from targetlens.spelling import suggestion

    flags = [each for each in parser.format_help().split() if each.startswith("--") and each != "--"]
    advice = suggestion(word.partition("=")[0], flags)
    if word == "--json" and "--format" in flags:
        advice = " Use --format json."
    elif not advice and "TARGET" in (parser.usage or ""):
        advice = " If it is a target, put -- before it."
    parser.error(f"there is no option '{word}'.{advice}")
