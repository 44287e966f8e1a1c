"""Tasks that are not followed: what they may set and write becomes unknown."""

from __future__ import annotations

from targetlens.dialects.nant.expressions import paths
from targetlens.dialects.nant.loading import effects, outline
from targetlens.dialects.nant.simulation.build import Build
from targetlens.dialects.nant.simulation.loading import Loader
from targetlens.dialects.nant.simulation.properties import Property
from targetlens.dialects.nant.simulation.reading import Settings
from targetlens.model.unknown import Unknown
from targetlens.syntax import Element
from targetlens.vocabulary import Shape


def describe(element: Element) -> str:
    return f"the <{element.name}> task on line {element.name_span.line}"


def allow_for(build: Build, loader: Loader, element: Element, shape: Shape | None, settings: Settings) -> None:
    run, name = build.run, element.name
    run.is_extended = run.is_extended or name in effects.EXTENDERS
    may_fail = name not in effects.NEVER_FAIL or "file" in settings
    if run.guards and may_fail:
        run.may_fail(Unknown(f"whether {describe(element)} succeeds"))
    _set_properties(build, loader, element, shape, is_sure=shape is not None and name != "script")
    _write_files(build, element, settings)


def _set_properties(build: Build, loader: Loader, task: Element, shape: Shape | None, is_sure: bool) -> None:
    found = list(effects.outputs(task, shape, is_task=True))
    found += (each for child in task.children for each in effects.outputs(child, None, is_task=False))
    for output in found:
        cause = Unknown(f"what {describe(task)} sets")
        name = build.try_text(output.text)
        if isinstance(name, Unknown) or output.is_prefix:
            loader.may_set_any(name if isinstance(name, str) else outline.fixed_ends(output.text)[0], cause)
        elif is_sure and output.element is task:
            build.properties.assign(name, Property(Unknown(f"'{name}', which {describe(task)} sets"), source=task))
        else:
            build.properties.may_set(name, cause)


def _write_files(build: Build, task: Element, settings: Settings) -> None:
    attributes = effects.WRITTEN_PATHS.get(task.name)
    if attributes is None or effects.runs_code(task) or (task.children and task.name in effects.CHANGE_THEIR_FILE_SET):
        build.run.changes.write_anywhere(Unknown(describe(task)))
        return
    changes, cause = build.run.changes, Unknown(describe(task))
    for name in (name for name in attributes if name in settings):
        written = settings[name]
        path = paths.full_path(build.sources, written, build.base_folder) if isinstance(written, str) else None
        if path is None:
            changes.write_anywhere(cause)
        elif task.name == "mkdir":
            changes.make_folder(path, cause)
        elif task.name == "delete" or (task.name, name) == ("move", "file"):
            changes.remove(path, cause)
        else:
            changes.write(path, cause)
