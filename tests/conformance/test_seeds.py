"""For every installed solver: the seed chooses among equal answers, and nothing else does."""

import json
import random

import pytest

import matchproof as mp
from matchproof.testing import _cases, _edits

CASES = 24
CYCLIC = {"kidney-exchange", "stable-allocation"}  # A group may be written from any member.
every_solver = pytest.mark.parametrize("solver", mp.solvers(), ids=lambda solver: solver.name)


def cases(solver):
    """Leave out the options by which a user asks for the order of the input."""
    found = _cases.tiny(solver, CASES, seed=1)
    return [case for case in found if case.options.get("ties") != "order"]


def solve(solver, data, options, seed):
    try:
        return mp.solve(_cases.load(data), solver, seed=seed, **options)
    except mp.InputError:
        return None


def outcome(result, names=None):
    """Return a matching in a form that neither the order of groups nor their rotation affects."""
    if result is None or result.matching is None:
        return None
    groups = _edits.renamed(result.matching.groups(), names or {})
    amounts = getattr(result.matching, "amounts", lambda: [1] * len(groups))()
    if result.instance.problem == "partnerships":  # Two members, then the partnership's own name.
        groups = [[*sorted(group[:-1]), group[-1]] for group in groups]
    elif len(result.instance.roles) == 1 or result.instance.problem in CYCLIC:
        groups = [min(group[at:] + group[:at] for at in range(len(group))) for group in groups]
    return sorted(map(json.dumps, zip(groups, amounts, strict=True)))


def in_another_order(data, rng):
    """Shuffle every object's keys, and each list whose order means nothing."""
    meaning = mp.digest(_cases.load(data))
    data = _edits.reordered(data, rng)
    for path, value in reversed(list(_edits.places(data))):
        if isinstance(value, list) and len(value) > 1:
            changed = json.loads(json.dumps(data))
            held = changed
            for step in path:
                held = held[step]
            rng.shuffle(held)
            try:
                data = changed if mp.digest(_cases.load(changed)) == meaning else data
            except mp.InputError:
                continue
    return data


@every_solver
def test_the_order_of_rows_changes_nothing(solver):
    for case in cases(solver):
        other = in_another_order(case.instance, random.Random(case.seed))
        first = solve(solver, case.instance, case.options, case.seed)
        assert outcome(solve(solver, other, case.options, case.seed)) == outcome(first), case


@every_solver
def test_without_a_seed_names_decide_nothing(solver):
    for case in cases(solver):
        first = solve(solver, case.instance, case.options, case.seed)
        # A solver whose published draws go partly by name says so in a remark.
        if first is not None and first.seed is None and "name" not in " ".join(first.remarks):
            names = _cases.names_in(first.instance)
            aliases = dict(zip(names, random.Random(1).sample(names, len(names)), strict=True))
            data, options = (
                _edits.renamed(each, aliases) for each in (case.instance, case.options)
            )
            back = {alias: name for name, alias in aliases.items()}
            assert outcome(solve(solver, data, options, case.seed), back) == outcome(first), case


@every_solver
def test_the_answer_of_another_seed_is_refuted(solver):
    for case in cases(solver):
        honest = solve(solver, case.instance, case.options, case.seed)
        rigged = solve(solver, case.instance, case.options, case.seed + 1)
        if honest is not None and outcome(rigged) != outcome(honest):
            assert honest.seed is not None, case
            assert mp.verify(honest.instance, honest.to_json()), case
            forged = rigged.to_json() | {"solver": honest.solver}
            assert mp.verify(honest.instance, forged).refuted, case


@pytest.mark.parametrize(
    "solver",
    [solver for solver in mp.solvers() if hasattr(solver.options(), "ties")],
    ids=lambda solver: solver.name,
)
@pytest.mark.parametrize("rule", ["tickets", "single-lottery"])
def test_a_lottery_on_ties_is_checked(solver, rule):
    results = [
        solve(solver, case.instance, case.options | {"ties": rule}, case.seed)
        for case in cases(solver)
    ]
    drawn = [each for each in results if each is not None and "lottery" in each.verdicts]
    assert drawn
    for result in drawn:
        assert result.verdicts["lottery"] == "verified"
        assert bool(result.tickets) == (rule == "tickets")
