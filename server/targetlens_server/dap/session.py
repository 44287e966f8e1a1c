"""The requests of one debug session."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Container, Mapping
from functools import partial
from typing import Any, NamedTuple

from targetlens.limits import LimitError
from targetlens.model.editor import CannotEvaluateError
from targetlens.model.trace import Failed
from targetlens.syntax import Span
from targetlens.syntax.spans import as_written
from targetlens.workspace.request import Request
from targetlens_server.dap.arguments import Launch, RefusalError, optional, read_launch, required
from targetlens_server.dap.breakpoints import Placement
from targetlens_server.dap.frames import Frame, frames_of
from targetlens_server.dap.simulation import Simulation, remark_on
from targetlens_server.dap.timeline import Timeline
from targetlens_server.dap.variables import Json

# Raises `RefusalError`.
Opener = Callable[[Launch], Request]
Arguments = Mapping[str, Any]
_Movement = Callable[[Timeline, int, Container[int]], int]

_THREAD = 1
_CAPABILITIES = dict.fromkeys(
    (
        "supportsConfigurationDoneRequest",
        "supportsStepBack",
        "supportsEvaluateForHovers",
        "supportsExceptionInfoRequest",
        "supportsDelayedStackTraceLoading",
        "supportsTerminateRequest",
    ),
    True,
)
_MOVEMENTS: dict[str, _Movement] = {
    "continue": Timeline.onwards,
    "reverseContinue": Timeline.back_to_mark,
    "next": Timeline.over,
    "stepBack": Timeline.back,
    "stepIn": Timeline.into,
    "stepOut": Timeline.out,
}
_NO_CHANGES = "Values cannot be changed. To try another, launch again with other properties."


class _Breakpoint(NamedTuple):
    number: int
    line: int
    is_conditional: bool


class Session:
    """A handler returns the body of its response, and leaves in `events` what is to follow that."""

    def __init__(self, open_build: Opener) -> None:
        self.events: list[tuple[str, Json]] = []
        self.has_ended = False
        self._open_build = open_build
        self._launched: Simulation | None = None
        self._is_configured = self._stops_on_entry = False
        self._position: int | None = None
        self._first_line = self._first_column = 1
        self._numbers = itertools.count(1)
        self._breakpoints: dict[str, list[_Breakpoint]] = {}
        self._placements: dict[int, Placement] = {}
        # By position, the numbers of the breakpoints there.
        self._marks: dict[int, list[int]] = {}
        self._handlers: dict[str, Callable[[Arguments], Json | None]] = {
            "initialize": self._initialize,
            "launch": self._launch,
            "configurationDone": self._finish_configuration,
            "setBreakpoints": self._set_breakpoints,
            "setExceptionBreakpoints": lambda _: None,
            "threads": lambda _: {"threads": [{"id": _THREAD, "name": "Simulated build"}]},
            "pause": lambda _: None,
            "stackTrace": self._stack_trace,
            "scopes": lambda arguments: {"scopes": self._simulation.variables.scopes(self._frame(arguments).at)},
            "variables": self._variables,
            "evaluate": self._evaluate,
            "exceptionInfo": self._exception_info,
            "terminate": self._terminate,
            "disconnect": self._disconnect,
            **{command: partial(self._move, movement) for command, movement in _MOVEMENTS.items()},
        }

    def handle(self, command: str, arguments: Arguments) -> Json | None:
        """Raises `RefusalError`."""
        if command in ("setVariable", "setExpression"):
            raise RefusalError(_NO_CHANGES)
        if command not in self._handlers:
            raise RefusalError(f"The simulation does not support the request '{command}'.")
        return self._handlers[command](arguments)

    def _say(self, line: str, category: str = "console") -> None:
        self.events.append(("output", {"category": category, "output": f"{line}\n"}))

    @property
    def _simulation(self) -> Simulation:
        if self._launched is None:
            raise RefusalError("No build has been launched.")
        return self._launched

    @property
    def _stopped_at(self) -> int:
        if self._position is None:
            raise RefusalError("The build is not at a stop: it has not begun, or it has ended.")
        return self._position

    # Starting and ending

    def _initialize(self, arguments: Arguments) -> Json:
        if optional(arguments, "pathFormat", "path") != "path":
            raise RefusalError('"pathFormat" must be "path".')
        self._first_line = int(optional(arguments, "linesStartAt1", True))
        self._first_column = int(optional(arguments, "columnsStartAt1", True))
        self.events.append(("initialized", {}))
        return _CAPABILITIES

    def _launch(self, arguments: Arguments) -> None:
        if self._launched:
            raise RefusalError("This session has already launched a build.")
        launch = read_launch(arguments)
        self._launched = Simulation(self._open_build(launch), launch.is_just_my_code)
        self._stops_on_entry = launch.stops_on_entry
        for line in self._launched.introduction():
            self._say(line)
        for path in self._breakpoints:
            self.events += [("breakpoint", {"reason": "changed", "breakpoint": each}) for each in self._place(path)]
        if self._is_configured:
            self._begin()

    def _finish_configuration(self, _: Arguments) -> None:
        was_configured, self._is_configured = self._is_configured, True
        if self._launched and not was_configured:
            self._begin()

    def _begin(self) -> None:
        movement = Timeline.into if self._stops_on_entry else Timeline.onwards
        self._arrive(movement(self._simulation.timeline, -1, self._marks), "entry")

    def _terminate(self, _: Arguments) -> None:
        self._position = None
        self.events.append(("terminated", {}))

    def _disconnect(self, _: Arguments) -> None:
        self.has_ended = True

    # Breakpoints

    def _set_breakpoints(self, arguments: Arguments) -> Json:
        path = required(required(arguments, "source", dict), "path", str)
        lines: list[object] = optional(arguments, "lines", [])
        wanted = optional(arguments, "breakpoints", [{"line": each} for each in lines])
        if not all(isinstance(each, dict) for each in wanted):
            raise RefusalError('"breakpoints" must be a list of objects.')
        self._breakpoints[path] = [
            _Breakpoint(
                next(self._numbers),
                required(each, "line", int) + 1 - self._first_line,
                any(map(each.get, ("condition", "hitCondition", "logMessage"))),
            )
            for each in wanted
        ]
        return {"breakpoints": self._place(path)}

    def _place(self, path: str) -> list[Json]:
        answers: list[Json] = []
        for each in self._breakpoints[path]:
            if each.is_conditional:
                placement = Placement(
                    each.line, message="Conditions and log messages on breakpoints are not supported."
                )
            elif self._launched is None:
                placement = Placement(each.line, message="No build has been launched yet.")
            else:
                placement = self._launched.placer.place(path, each.line)
            self._placements[each.number] = placement
            line, message = placement.line - 1 + self._first_line, placement.message
            answers.append({"id": each.number, "verified": not message, "line": line})
            answers[-1] |= {"message": message} if message else {}
        self._marks = {}
        for each in itertools.chain(*self._breakpoints.values()):
            for position in dict.fromkeys(self._placements[each.number].positions):
                self._marks.setdefault(position, []).append(each.number)
        return answers

    # Moving

    def _move(self, movement: _Movement, _: Arguments) -> Json:
        timeline = self._simulation.timeline
        position = movement(timeline, self._stopped_at, self._marks)
        if position < 0:
            self._arrive(min(timeline.into(-1, self._marks), self._stopped_at), "entry")
        else:
            self._arrive(position, "step")
        return {"allThreadsContinued": True}

    def _arrive(self, position: int, reason: str) -> None:
        simulation = self._simulation
        simulation.variables.forget()
        if position == len(simulation.timeline.stops):
            self._position = None
            self._say(simulation.conclusion())
            self.events += [("exited", {"exitCode": int(simulation.trace.error is not None)}), ("terminated", {})]
            return
        self._position, stop = position, simulation.timeline.stops[position]
        body: Json = {"reason": reason, "threadId": _THREAD, "allThreadsStopped": True}
        if isinstance(stop.event, Failed):
            body["reason"] = "exception"
        elif position in self._marks:
            body |= {"reason": "breakpoint", "hitBreakpointIds": self._marks[position]}
        if remark := remark_on(stop):
            body |= {"description": remark, "text": remark}
            self._say(remark)
        self.events.append(("stopped", body))

    # Looking

    def _stack_trace(self, arguments: Arguments) -> Json:
        frames = list(enumerate(self._stack, 1))
        return {
            "stackFrames": [
                {"id": number, "name": frame.name, **self._location(frame.span)}
                for number, frame in frames[_page(arguments, "startFrame", "levels")]
            ],
            "totalFrames": len(frames),
        }

    @property
    def _stack(self) -> list[Frame]:
        """A frame's id is its place here, from 1."""
        simulation = self._simulation
        event = simulation.timeline.stops[self._stopped_at].event
        return frames_of(event, simulation.journal, simulation.request.project)

    def _location(self, span: Span) -> Json:
        simulation = self._simulation
        span = as_written(span)
        line, column = span.document.lines.position(span.start, "utf-16")
        source = {"name": simulation.request.workspace.host.name_of(span.path), "path": span.path}
        hint = {"presentationHint": "subtle"} if simulation.is_library(span.path) else {}
        return {"source": source, "line": line + self._first_line, "column": column + self._first_column, **hint}

    def _frame(self, arguments: Arguments) -> Frame:
        frames, number = self._stack, optional(arguments, "frameId", 1)
        if not 1 <= number <= len(frames):
            raise RefusalError("There is no such frame at this stop.")
        return frames[number - 1]

    def _variables(self, arguments: Arguments) -> Json:
        reference, page = required(arguments, "variablesReference", int), _page(arguments, "start", "count")
        found = self._simulation.variables.children(reference, page)
        if found is None:
            raise RefusalError("There are no such variables at this stop.")
        kind = optional(arguments, "filter", "")
        return {
            "variables": [each for each in found if kind in ("", "indexed" if each["name"][:1] == "[" else "named")]
        }

    def _evaluate(self, arguments: Arguments) -> Json:
        text, at = required(arguments, "expression", str), self._frame(arguments).at
        # The pointer may come to rest on a name by chance.
        reveals = optional(arguments, "context", "") != "hover"
        try:
            return self._simulation.variables.evaluate(text, at, reveals)
        except CannotEvaluateError as error:
            raise RefusalError(str(error)) from None
        except LimitError as error:
            raise RefusalError(f"This exceeds a limit of targetlens: {error}.") from None

    def _exception_info(self, _: Arguments) -> Json:
        event = self._simulation.timeline.stops[self._stopped_at].event
        if not isinstance(event, Failed):
            raise RefusalError("The build does not fail at this stop.")
        return {"exceptionId": event.error.code, "description": event.error.message, "breakMode": "always"}


def _page(arguments: Arguments, start_key: str, count_key: str) -> slice:
    start, count = max(optional(arguments, start_key, 0), 0), optional(arguments, count_key, 0)
    return slice(start, start + count if count > 0 else None)
