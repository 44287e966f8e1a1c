"""Loads and plans MSBuild projects that are held in memory."""

from targetlens.dialects.msbuild import DIALECT
from targetlens.dialects.msbuild.loading.evaluation import Evaluation
from targetlens.dialects.msbuild.simulation import simulate
from targetlens.model.trace import Trace
from targetlens.settings import Reading
from targetlens.workspace.files import Files, RecordingSources
from tests.support.memory_host import MemoryHost

UNKNOWN = "$([System.Guid]::NewGuid())"


def load_from(host, entry="build.proj", properties=None):
    sources = RecordingSources(Files(host))
    return Evaluation(sources.document(host.absolute(entry), DIALECT.policy), sources, Reading(properties or {}))


def load(body, files=None, properties=None, **machine):
    """`body` is the inside of the root of `build.proj`."""
    host = MemoryHost({"build.proj": f"<Project>{body}</Project>", **(files or {})}, **machine)
    return load_from(host, properties=properties)


def plan_of(evaluation, request):
    trace = Trace()
    simulate(evaluation, request, trace)
    return trace.plan()


def properties(**values):
    return f"<PropertyGroup>{''.join(f'<{name}>{value}</{name}>' for name, value in values.items())}</PropertyGroup>"


def items(elements):
    return f"<ItemGroup>{elements}</ItemGroup>"


def empty_targets(*names):
    return "".join(f'<Target Name="{name}" />' for name in names)


def summary(plan):
    """The steps' names, with `?` after a maybe, `-` before a skipped one and `=` before one that is up to date."""
    forms = {"run": "{}", "maybe": "{}?", "skip": "-{}", "up-to-date": "={}"}
    return " ".join(forms[step.status].format(step.name) for step in plan.steps)


def problems(evaluation):
    return [(problem.severity.name.lower(), problem.code, problem.span.text) for problem in evaluation.problems]
