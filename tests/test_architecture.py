"""The rules of docs/architecture.md that hold for every plugin, with no list of plugins to keep."""

import ast
import inspect
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import grimp
import pytest

import matchproof as mp

ROOT = Path(__file__).parents[1]
PLUGINS = sorted(path.parent for path in ROOT.glob("plugins/*/pyproject.toml"))
CONTRIB = sorted(path.parent for path in ROOT.glob("contrib/*/pyproject.toml"))
PUBLIC = ["matchproof", *(f"matchproof.{name}" for name in ("problems", "files", "cli", "wording"))]
HEAVY = {"numba", "scipy", "ortools", "networkx", "pandas", "highspy", "rustworkx", "jinja2"}


def package_of(folder):
    return f"matchproof_{folder.name.replace('-', '_')}"


def imports_in(folder):
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                yield node.module, [alias.name for alias in node.names]
            elif isinstance(node, ast.Import):
                yield from ((alias.name, []) for alias in node.names)


@pytest.mark.parametrize("folder", PLUGINS + CONTRIB, ids=lambda folder: folder.name)
def test_a_plugin_uses_only_what_it_declares_and_others_export(folder):
    project = tomllib.loads((folder / "pyproject.toml").read_text("utf-8"))["project"]
    declared = [re.match(r"[\w-]+", each)[0].replace("-", "_") for each in project["dependencies"]]
    for module, names in imports_in(folder / "src"):
        if module.startswith("matchproof") and module.split(".")[0] != package_of(folder):
            assert module in PUBLIC + declared
            assert set(names) <= set(__import__(module, fromlist=["__all__"]).__all__)


def test_the_core_names_no_plugin():
    assert not [module for module, _ in imports_in(ROOT / "core/src") if "matchproof_" in module]


def module_of(function):
    return inspect.unwrap(getattr(function, "func", function)).__module__


def test_no_checker_or_oracle_can_reach_a_solver():
    graph = grimp.build_graph("matchproof", *map(package_of, PLUGINS), cache_dir=None)
    solving = {module_of(solver.solve) for solver in mp.solvers()} & graph.modules
    solving |= {"matchproof_cpsat", "matchproof_graphs"}
    judges = [each for claim in mp.installed(mp.Claim) for each in (claim.check, claim.oracle)]
    judges += [problem.feasible for problem in mp.installed(mp.Problem)]
    assert len(solving) > 2
    for module in set(map(module_of, judges)) & graph.modules:
        assert not solving & {module, *graph.find_upstream_modules(module)}, module


def test_listing_solvers_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "matchproof", "solvers"]
    ran = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in ran.stderr.splitlines()}
    assert "numpy" in imported
    assert not imported & HEAVY
    assert "matchproof_tables.table" not in imported
