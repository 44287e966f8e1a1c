"""Imports point one way, as docs/architecture.md lays out."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from targetlens.dialects import DIALECTS

ROOT = Path(__file__).parent.parent
# Each may import from its own row and from those above it.
LAYERS = [
    {"", "limits", "spelling", "gitignore", "settings"},
    {"host", "syntax"},
    {"model"},
    {"simulation", "resolver"},
    {"rules"},
    {"dialects"},
    {"workspace"},
    {"features"},
    {"reports"},
]
RANKS = {name: rank for rank, names in enumerate(LAYERS) for name in names}
DIALECT_NAMES = {each.name for each in DIALECTS}
# These reach the machine, which the library may do only through `host`.
OUTSIDE = {"os", "pathlib", "subprocess", "socket", "shutil", "glob", "tempfile", "http", "urllib.request"}
PROTOCOL = {"pygls", "lsprotocol"}


def imports(path):
    """Those that run: imports for type checking alone are left out."""
    pending = [ast.parse(path.read_bytes())]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            pending += ast.iter_child_nodes(node)


def is_within(name, packages):
    return any(f"{name}.".startswith(f"{each}.") for each in packages)


def library_fault(module, name):
    """Why a module of the library, given as the parts after `targetlens`, may not import a name."""
    layer, *inner = module
    if is_within(name, {*PROTOCOL, "targetlens_server"}):
        return "the library knows no protocol"
    # A dialect's tool is asked only for a run, and may then ask a helper such as vswhere where the tool is.
    if layer != "host" and is_within(name, OUTSIDE) and (module[-1], name) != ("tool", "subprocess"):
        return "only the host touches the machine"
    if not name.startswith("targetlens."):
        return None
    _, other, *other_inner = name.split(".")
    if RANKS.get(other, 0) > RANKS[layer] or {layer, other} == {"dialects", "resolver"}:
        return "imports point upwards only"
    is_own = layer == "dialects" and inner[:1] in (other_inner[:1], [])
    if other == "dialects" and other_inner[:1] and other_inner[0] in DIALECT_NAMES and not is_own:
        return "only the list of dialects names one"
    return None


def modules(package):
    for path in sorted(package.rglob("*.py")):
        yield path, [part for part in path.relative_to(package).with_suffix("").parts if part != "__init__"] or [""]


def test_the_library_keeps_its_layers():
    found = [
        f"{path.relative_to(ROOT)} imports {name}: {fault}"
        for path, module in modules(ROOT / "analysis" / "targetlens")
        for name in imports(path)
        if (fault := library_fault(module, name))
    ]
    assert found == []


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("syntax.tree", "targetlens.model.Target"),
        ("dialects.ant.load", "targetlens.dialects.nant.DIALECT"),
        ("dialects.ant.load", "targetlens.resolver.Resolver"),
        ("features.hover", "targetlens.dialects.msbuild"),
        ("features.hover", "lsprotocol.types"),
        ("dialects.msbuild.sdk", "os.environ"),
    ],
)
def test_a_wrong_import_would_be_caught(module, name):
    assert library_fault(module.split("."), name)


def test_the_front_ends_name_no_dialect_and_only_the_server_knows_the_protocol():
    dialects = {f"targetlens.dialects.{each}" for each in DIALECT_NAMES}
    found = [
        (path.name, name)
        for path, module in modules(ROOT / "server" / "targetlens_server")
        for name in imports(path)
        if is_within(name, dialects if module[0] == "lsp" else dialects | PROTOCOL)
    ]
    assert found == []


def test_one_module_reaches_below_the_documented_surface_of_pygls():
    documented = {"pygls.exceptions", "pygls.lsp.server.LanguageServer"}
    found = {
        path.name
        for path, _ in modules(ROOT / "server" / "targetlens_server")
        if any(is_within(name, {"pygls"}) and not is_within(name, documented) for name in imports(path))
        or any(getattr(node, "attr", None) == "protocol" for node in ast.walk(ast.parse(path.read_bytes())))
    }
    assert found == {"protocol.py"}


def test_reading_starts_no_process_opens_no_socket_and_loads_no_protocol():
    script = """
import sys
from targetlens_server.cli import main
events = []
starts = ("subprocess.", "socket.", "os.exec", "os.fork", "os.posix_spawn", "os.spawn", "os.system")
sys.addaudithook(lambda event, _: event.startswith(starts) and events.append(event))
main(["check", "examples"])
main(["plan", "examples/ant/build.xml"])
print(events, sorted({"pygls", "lsprotocol"} & set(sys.modules)))
"""
    result = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, check=True)
    assert result.stdout.splitlines()[-1] == b"[] []"
