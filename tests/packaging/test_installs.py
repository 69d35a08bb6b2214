"""Each supported way to install, outside the checkout, ending in a solved instance."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def shell(command, folder, environment=None):
    env = os.environ | {"PIP_COMPILE": "0"}
    if environment is not None:
        env["PATH"] = f"{environment / 'bin'}{os.pathsep}{env['PATH']}"
    ran = subprocess.run(
        ["bash", "-ec", command], cwd=folder, env=env, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


def owners(run):
    return {
        each["name"]: each["distribution"] for each in json.loads(run("matchproof solvers --json"))
    }


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the files as they are now, with some litter that must not be packed."""
    folder = tmp_path_factory.mktemp("clone")
    for name in shell("git ls-files --cached --others --exclude-standard", ROOT).splitlines():
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    shell(
        "git init -q && git add . && git -c user.name=t -c user.email=t@example.org commit -qm all",
        folder,
    )
    (litter := folder / "plugins/irving/src/matchproof_irving/__pycache__").mkdir()
    (litter / "stale.nbi").touch()
    return folder


@pytest.fixture(scope="module")
def bundle(clone, tmp_path_factory):
    """Run commands in the environment that the README's first command makes."""
    (command,) = re.findall(
        r"^python3 -m venv .* demo$", (clone / "README.md").read_text("utf-8"), re.MULTILINE
    )
    assert "verified  stable" in shell(command, clone)
    elsewhere = tmp_path_factory.mktemp("elsewhere")
    return lambda command: shell(command, elsewhere, clone / ".venv")


@pytest.fixture(scope="module")
def lean(clone, tmp_path_factory):
    """Run commands in an environment of the core and one plugin."""
    folder = tmp_path_factory.mktemp("lean")
    (command,) = re.findall(r"^pip .*", (clone / "core/README.md").read_text("utf-8"), re.MULTILINE)
    shell(f"{sys.executable} -m venv env", folder)
    shell(command, clone, folder / "env")
    return lambda command: shell(command, folder, folder / "env")


def test_from_a_wheel(bundle, clone, tmp_path):
    shell(f"{sys.executable} -m build --wheel --outdir {tmp_path}", clone)
    (wheel,) = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert "_matchproof_bundled/matchproof_irving/tan.py" in names
    assert not [name for name in names if "__pycache__" in name or "serial_dictatorship" in name]
    assert "verified  stable" in bundle(
        f"pip uninstall -qy matchproof && pip install -q {wheel} && matchproof demo"
    )


def test_from_an_sdist(bundle, clone, tmp_path):
    shell(f"{sys.executable} -m build --sdist --outdir {tmp_path}", clone)
    assert "verified  stable" in bundle(
        f"pip uninstall -qy matchproof && pip install -q {tmp_path}/*.tar.gz && matchproof demo"
    )


def test_from_a_git_url(bundle, clone):
    assert "verified  stable" in bundle(
        f"pip uninstall -qy matchproof && pip install -q git+file://{clone} && matchproof demo"
    )


def test_a_separate_plugin_overrides_the_bundled_one_until_it_is_removed(bundle, clone):
    where = "python -W error -c 'import matchproof as mp, matchproof_irving as p; mp.solvers(); print(p)'"
    bundle(f"pip install -q {clone}/plugins/irving")
    assert (owners(bundle)["irving"], "_bundled" in bundle(where)) == ("matchproof-irving", False)
    bundle("pip uninstall -qy matchproof-irving")
    assert (owners(bundle)["irving"], "_bundled" in bundle(where)) == ("matchproof", True)


def test_the_contributions_install_as_their_pages_say(bundle, clone):
    pages = [page.read_text("utf-8") for page in clone.glob("contrib/*/README.md")]
    paths = [re.search(r"^pip install (\S+)$", text, re.MULTILINE)[1] for text in pages]
    bundle(f"cd {clone} && pip install -q --no-deps {' '.join(paths)}")
    rules = json.loads(bundle("matchproof rules --json"))
    contributors = {*owners(bundle).values(), *(rule["distribution"] for rule in rules)}
    assert len(contributors - {"matchproof"}) == len(pages)
    (example,) = re.findall(r"```json\n(.*?)```", "".join(pages), re.DOTALL)
    assert "verified" in bundle(f"cat > in.json <<'END'\n{example}END\nmatchproof solve in.json")


def test_the_core_and_one_plugin(lean):
    assert owners(lean) == dict.fromkeys(["irving", "stable-partition"], "matchproof-irving")
    assert "verified  stable" in lean("matchproof demo")
    assert "0 failed" in lean(
        "! python -c 'import pytest' && matchproof conformance irving --check oracle"
    )


def test_a_new_plugin_is_found_solves_and_passes_its_tests(lean):
    problems = ["two-sided", "one-sided", "roommates"]
    for problem in problems:
        lean(f"matchproof new-plugin my-{problem} --problem {problem}")
    lean("pip install -q pytest " + " ".join(f"./my-{problem}" for problem in problems))
    for problem in problems:
        assert owners(lean)[f"my-{problem}"] == f"matchproof-my-{problem}"
        lean(f"matchproof generate {problem} --seed 1 --output in.json")
        assert json.loads(lean(f"matchproof solve in.json --solver my-{problem} --json"))[
            "matching"
        ]
        assert re.search(r"\b1\d passed", lean(f"cd my-{problem} && pytest -q"))


def test_the_tutorial(lean, clone):
    """Run its shell blocks, and write its Python blocks to the file that each names."""
    text = (clone / "docs/tutorial.md").read_text("utf-8")
    blocks = re.findall(
        r"^```(sh|python|text)(?: title=(\S+))?\n(.*?)^```$", text, re.MULTILINE | re.DOTALL
    )
    printed = ""
    for language, path, code in blocks:
        if language == "text":
            assert all(
                " ".join(line.split()) in " ".join(printed.split()) for line in code.splitlines()
            ), printed
        elif language == "python":
            printed = lean(f"{f'cat > {path}' if path else 'python -'} <<'END'\n{code}END")
        else:
            printed = lean(code.replace("# This fails.", "&& exit 1 || true"))
    assert len(blocks) >= 8
    shipped = clone / "contrib/serial-dictatorship/src/matchproof_serial_dictatorship/__init__.py"
    assert shipped.read_text("utf-8") in text
