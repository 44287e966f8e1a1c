"""Plans of tiny projects, as text that a test can compare."""

from targetlens.settings import Reading
from targetlens.workspace.workspace import Workspace
from tests.support.memory_host import MemoryHost

MARKS = {"run": "", "maybe": "?", "skip": "-"}
ON_CI = "${environment::variable-exists('CI')}"


def load(body, files=None, properties=None, system="linux"):
    """`body` is what the root of default.build holds."""
    host = MemoryHost({"default.build": f"<project>{body}</project>", **(files or {})}, system)
    return Workspace(host, Reading(properties or {})).load(host.absolute("default.build"))


def plan(body, request="go", **options):
    return load(body, **options).plan(request.split())


def outcome(body, request="go", **options):
    """The steps, with ? after a maybe and - after a skip; then ! and the code of any error."""
    found = plan(body, request, **options)
    words = [step.name + MARKS[step.status] for step in found.steps]
    return " ".join(words + ([f"!{found.error.code}"] if found.error else []))


def empty(*names):
    return "".join(f'<target name="{name}"/>' for name in names)
