"""Files of a released format open whole, and verify as they did. Never edit or remove one."""

import json
from pathlib import Path

import pytest

import matchproof as mp

RESULTS = sorted(Path(__file__).parent.glob("format-*/*/*.result.json"))
PLANS = sorted(Path(__file__).parent.glob("plans/*/allocation.toml"))


def test_every_solver_has_a_sample_of_each_of_its_problems():
    stored = {(path.parent.name, path.name.split(".")[0]) for path in RESULTS}
    wanted = {(problem, solver.name) for solver in mp.solvers() for problem in solver.problem}
    assert wanted - stored == set(), "Run tests/stored/add_missing.py."
    assert {each.name for each in mp.installed(mp.Problem)} <= {problem for problem, _ in stored}


@pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
@pytest.mark.parametrize("path", RESULTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_stored_result_verifies_against_its_stored_instance(path):
    given = path.with_name(path.name.replace(".result.", ".instance."))
    instance, stored = mp.read(given), json.loads(path.read_text("utf-8"))
    assert mp.to_json(instance) == json.loads(given.read_text("utf-8"))
    again = mp.verify(instance, stored).to_json()
    for result in (stored, again):
        result.pop("unchecked", None)
        result["certificate"] = [
            (each["claim"], each["witness"], each["verdict"]) for each in result["certificate"]
        ]
    # A draw is checked whether or not the file says so.
    drawn = ("lottery", None, "verified")
    if drawn in again["certificate"] and drawn not in stored["certificate"]:
        again["certificate"].remove(drawn)
    assert again == stored


@pytest.mark.parametrize("path", PLANS, ids=lambda path: path.parent.name)
def test_a_stored_plan_opens_and_repeats_its_result(path):
    stored = json.loads(path.with_name("result.json").read_text("utf-8"))
    plan = mp.read_plan(path)
    checked = mp.verify(plan.read(), stored)
    assert checked.verdicts == {each["claim"]: each["verdict"] for each in stored["certificate"]}
    assert plan.departures(checked) == []
    assert plan.solve().details.get("profile") == stored["details"].get("profile")
