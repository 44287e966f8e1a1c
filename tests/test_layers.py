"""Imports point one way, as docs/architecture.md lays out."""

import ast
import graphlib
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
    {"model", "vocabulary", "repository"},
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


def imports(path, with_type_only=False):
    """Those inside functions too."""
    pending = [ast.parse(path.read_bytes())]
    while pending:
        node = pending.pop()
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif with_type_only or not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            pending += ast.iter_child_nodes(node)


def is_within(name, packages):
    return any(f"{name}.".startswith(f"{each}.") for each in packages)


def library_problem(module, name):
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
    # The walks of a graph know nothing of projects.
    is_resolver_use = {layer, other} == {"dialects", "resolver"} and other_inner[:1] != ["graphs"]
    if RANKS.get(other, 0) > RANKS[layer] or is_resolver_use:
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
        f"{path.relative_to(ROOT)} imports {name}: {problem}"
        for path, module in modules(ROOT / "analysis" / "targetlens")
        for name in imports(path)
        if (problem := library_problem(module, name))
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
    assert library_problem(module.split("."), name)


def import_graph(with_type_only):
    packages = ROOT / "analysis" / "targetlens", ROOT / "server" / "targetlens_server"
    paths = {".".join([each.name, *filter(None, module)]): path for each in packages for path, module in modules(each)}
    graph = {}
    for module, path in paths.items():
        named = (name if name in paths else name.rpartition(".")[0] for name in imports(path, with_type_only))
        graph[module] = {name for name in named if name in paths and name != module}
    return paths, graph


def cycle_in(graph):
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


def test_no_module_imports_itself_in_the_end():
    _, graph = import_graph(with_type_only=False)
    assert cycle_in(graph) is None


def test_folders_form_no_cycle_even_for_types():
    """Within each folder, its subfolders and the modules beside them are the parts."""
    paths, graph = import_graph(with_type_only=True)
    between = {}
    for module, name in ((each, name) for each in graph for name in graph[each]):
        ours, theirs = paths[module].parts, paths[name].parts
        shared = next(index for index, part in enumerate(ours) if part != theirs[index])
        between.setdefault(ours[: shared + 1], set()).add(theirs[: shared + 1])
    folders = {part for part in between if not part[-1].endswith(".py")}
    assert [folder[-3:] for folder in folders if folder in reachable(between, between[folder])] == []


def reachable(graph, starts):
    found, pending = set(starts), list(starts)
    while pending:
        new = graph.get(pending.pop(), set()) - found
        found |= new
        pending += new
    return found


def test_a_cycle_would_be_caught():
    ring = {"a": {"b"}, "b": {"c"}, "c": {"a"}}
    assert cycle_in(ring)
    assert "a" in reachable(ring, ring["a"])


@pytest.mark.parametrize("dialect", sorted(DIALECT_NAMES))
def test_every_dialect_has_the_same_layout(dialect):
    package = ROOT / "analysis" / "targetlens" / "dialects" / dialect
    parts = {path.relative_to(package).parts[0] for path in package.rglob("*.py")}
    folders = {"loading", "expressions", "simulation", "editor", "rules", "data"}
    assert parts == {"__init__.py", "project.py", "tool.py", *folders}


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
