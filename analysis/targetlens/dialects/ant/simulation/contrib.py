"""Tasks that are not Ant's own. Those of Ant-Contrib are common enough to be followed."""

from __future__ import annotations

from targetlens.dialects.ant.data.vocabulary import CONTRIB_CALLS
from targetlens.dialects.ant.expressions.values import Premise, Text, Truth, Unsure, negate
from targetlens.dialects.ant.loading import macros
from targetlens.dialects.ant.loading.macros import contrib_name
from targetlens.dialects.ant.loading.tasks import Task
from targetlens.dialects.ant.simulation import conditions, effects, interpreter, setters
from targetlens.dialects.ant.simulation.build import Build, BuildError
from targetlens.simulation.trampoline import Routine

# Each sets only the property that this attribute names.
_SETTERS = {
    "math": "result",
    "propertycopy": "property",
    "propertyregex": "property",
    "propertyselector": "property",
    "sortlist": "property",
    "urlencode": "property",
}


def start(build: Build, task: Task) -> Routine[None] | None:
    name = contrib_name(task, build.defined)
    if name == "if":
        return _choose(build, task, task.nested("elseif"), task.nested("else"))
    if name == "for":
        return _loop(build, task)
    if name == "trycatch":
        return _try(build, task)
    if name in CONTRIB_CALLS:
        return _call(build, task, name)
    if name == "var" and "name" in task.attributes:
        unsets = build.flag(task, "unset")
        _overwrite(
            build, task, "name", None if unsets is True else build.text(task, "value") if unsets is False else unsets
        )
    elif name in _SETTERS and (attribute := next((a for a in (_SETTERS[name], "name") if a in task.attributes), None)):
        result = Unsure(f"the result of {build.where(task)}", is_set=False)
        if name == "math" or build.flag(task, "override") is not False:
            _overwrite(build, task, attribute, result)
        else:
            setters.assign(build, task, attribute, result)
    else:
        if name not in ("switch", "outofdate"):
            effects.pass_over_custom(build, task)
        return _contained(build, task)
    return None


def _overwrite(build: Build, task: Task, attribute: str, value: Text | None) -> None:
    name = build.text(task, attribute)
    if isinstance(name, Unsure):
        build.properties.doubt("", name.reason)
        return
    # Unlike Ant's own tasks, these reach even a property from the command line.
    build.properties.user.pop(name, None)
    build.properties.inherited.pop(name, None)
    build.overwrite(name, value, (task, attribute))


def _contained(build: Build, task: Task) -> Routine[None]:
    """Whatever looks like a task inside an unknown one may be run by it."""
    doubt = Unsure(f"what {build.where(task)} decides")
    pending = task.children[::-1]
    while pending:
        child = pending.pop()
        build.run.charge(1)
        is_import = child.name in ("import", "include") and "file" in child.attributes and build.holder is None
        is_task = child.name in build.defined or contrib_name(child, build.defined) in ("if", "for", "var", "trycatch")
        if is_import or is_task or (effects.is_built_in(child) and child.name not in ("import", "include")):
            yield interpreter.doubtfully(build, doubt, _quietly(interpreter.perform(build, [child])))
        else:
            pending += child.children[::-1]


def _quietly(routine: Routine[None]) -> Routine[None]:
    """A nested element may only share its name with a task, so its problems as a task mean nothing."""
    try:
        yield routine
    except BuildError:
        return


def _choose(build: Build, task: Task, alternatives: list[Task], otherwise: list[Task]) -> Routine[None]:
    none_so_far: Truth = True
    question = object()
    for branch in (task, *alternatives):
        tests = [child for child in branch.children if child.tag not in ("then", "elseif", "else")]
        holds = conditions.only_test(build, branch.copy({}, "", tests)) if none_so_far is not False else False
        yield _branch(
            build,
            conditions.all_of([none_so_far, holds]),
            branch.nested("then"),
            None if alternatives else Premise(question, True),
        )
        none_so_far = conditions.all_of([none_so_far, negate(holds)])
    yield _branch(build, none_so_far, otherwise, Premise(question, False))


def _branch(build: Build, is_taken: Truth, holders: list[Task], premise: Premise | None = None) -> Routine[None]:
    for holder in holders:
        if is_taken is False:
            interpreter.note_skipped(build, holder)
        yield interpreter.when(build, is_taken, interpreter.scoped(build, holder.children), premise)


def _rounds(build: Build, task: Task) -> tuple[list[Text], Truth]:
    """The values that a loop takes, and whether it is certain to."""
    listed, delimiters = build.get(task, "list"), build.text(task, "delimiter", ",")
    is_plain = not task.attributes.keys() & {"parallel", "keepgoing", "begin", "end", "trim"}
    has_more = any(child.tag not in ("sequential", "param") for child in task.children)
    if isinstance(listed, str) and isinstance(delimiters, str) and delimiters and is_plain and not has_more:
        joined = listed.translate(dict.fromkeys(map(ord, delimiters), delimiters[0]))
        return [type(listed)(each) for each in joined.split(delimiters[0]) if each], True
    doubt = Unsure(f"the iterations of {build.where(task)}")
    return [doubt], doubt


def _loop(build: Build, task: Task) -> Routine[None]:
    values, is_certain = _rounds(build, task)
    body = [each for holder in task.nested("sequential") for each in holder.children]
    for value in values:
        arguments = {task.attributes.get("param", "").lower(): build.as_argument(value)}
        tasks = macros.fill(body, arguments, {}, {}, build.run.charge)
        yield interpreter.when(build, is_certain, interpreter.scoped(build, tasks))


def _try(build: Build, task: Task) -> Routine[None]:
    # Any task may fail, so only the start of <try> and the whole of <finally> are certain.
    doubt = Unsure(f"whether anything fails inside {build.where(task)}", is_set=False)
    for holder in task.nested("try", "catch"):
        yield interpreter.doubtfully(build, doubt, _quietly(interpreter.scoped(build, holder.children)))
    if "property" in task.attributes:
        setters.assign(build, task, "property", doubt)
    yield _branch(build, True, task.nested("finally"))


def _call(build: Build, task: Task, name: str) -> Routine[None]:
    from targetlens.dialects.ant.simulation import calls

    rounds: tuple[list[Text], Truth] = _rounds(build, task) if name == "foreach" else ([""], True)
    attributes = {"inheritall": str(name != "foreach")} | task.attributes
    for value in rounds[0]:
        children = task.nested("param", "property", "target")
        if name == "foreach":
            param = task.copy({"name": task.attributes.get("param", ""), "value": build.as_argument(value)}, "", [])
            param.tag = "param"
            children.append(param)
        plain = task.copy(attributes, "", children)
        plain.name = "ant" if name == "antfetch" else "antcall"
        yield interpreter.when(build, rounds[1], calls.start(build, plain))
    returned = build.text(task, "return")
    reason = f"what {build.where(task)} brings back"
    if name == "runtarget" or isinstance(returned, Unsure):
        build.properties.doubt("", reason)
    else:
        for each in returned.replace(",", " ").split():
            build.properties.overwrite(each, Unsure(reason, is_set=build.properties.has(each) is True))
