"""The manual's links lead somewhere, its lists are whole, and every block of code in it runs."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import matchproof as mp

ROOT = Path(__file__).parents[1]
MANUAL = [
    page
    for pattern in ("README.md", "core/README.md", "docs/*.md", "plugins/*.md", "plugins/*/*.md")
    for page in sorted(ROOT.glob(pattern))
]
PAGES = [*MANUAL, *sorted(ROOT.glob("contrib/*/README.md"))]
BLOCK = re.compile(r"^```(\w*)(?: title=(\S+))?\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# tests/packaging runs the tutorial and whatever installs, and the benchmarks are run by hand.
ELSEWHERE = ("python3 -m venv", "pip install", "tox")
RUN_HERE = [
    page for page in MANUAL if BLOCK.search(page.read_text("utf-8")) and page.stem != "tutorial"
]


def name_of(page):
    return str(page.relative_to(ROOT))


def read(name):
    return (ROOT / name).read_text("utf-8")


def test_every_link_leads_to_a_file():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\((?!http)([^)#]+)[^)]*\)", page.read_text("utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


def test_the_guide_names_every_solver():
    guide = read("docs/solvers.md")
    assert [each.name for each in mp.installed(mp.Solver) if f"`{each.name}`" not in guide] == []


def test_the_index_lists_every_plugin_once():
    listed = re.findall(r"^\| \[(.*?)\]", read("plugins/README.md"), re.MULTILINE)
    assert sorted(listed) == sorted(
        each.parent.name for each in ROOT.glob("plugins/*/pyproject.toml")
    )


def test_the_page_on_claims_has_a_row_for_each_and_no_other():
    listed = set()
    for section in read("docs/claims.md").split("\n## ")[1:]:
        heading, _, body = section.partition("\n")
        cells = re.findall(r"^\| (`.*?) \|", body, re.MULTILINE)
        claims = re.findall(r"`(.*?)`", " ".join(cells))
        listed |= {(each, claim) for each in re.findall(r"`(.*?)`", heading) for claim in claims}
    assert listed == {(claim.problem, claim.name) for claim in mp.installed(mp.Claim)}


def test_the_solver_reference_is_up_to_date():
    command = [sys.executable, ROOT / "docs/solver_reference.py"]
    generated = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    assert generated == read("docs/solver-reference.md"), "Regenerate it, as its first lines say."


def test_no_code_hides_in_an_indented_block():
    prose = {name_of(page): BLOCK.sub("", page.read_text("utf-8")) for page in PAGES}
    assert [name for name, text in prose.items() if re.search(r"\n\n {4}\S", text)] == []


def execute(program, code):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ran = subprocess.run(
        [*program, code], capture_output=True, encoding="utf-8", env=os.environ | {"PATH": path}
    )
    assert ran.returncode == 0, code + ran.stdout + ran.stderr
    return ran.stdout + ran.stderr


@pytest.mark.parametrize("page", RUN_HERE, ids=name_of)
def test_every_block_runs(page, tmp_path, monkeypatch, capsys, scratch_registry):
    """Run them in order in one folder. An `output` block holds lines that the last one printed."""
    monkeypatch.chdir(tmp_path)
    printed, scope = "", {}
    for language, title, code in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(code, "utf-8")
        elif language == "sh":
            printed = "" if code.startswith(ELSEWHERE) else execute(["bash", "-ec"], code)
        elif language == "output":
            assert set(code.splitlines()) - {"..."} <= set(printed.splitlines()), printed
        elif language == "python":
            exec(code, scope)
            printed = capsys.readouterr().out
        elif language == "json" and "status" in (data := json.loads(code)):
            assert not mp.verify(scope["shown"], data).refuted
        elif language == "json":
            scope["shown"] = mp.from_json(data)
            assert not mp.solve(scope["shown"]).refuted
        else:
            assert language == "text", "Give the block a language, or a title if it is a file."
