import hashlib
import random
from collections import Counter

import pytest

import matchproof as mp
from matchproof_student_project import StudentProjects, oracle, samples

pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")
RULES = ["single-lottery", "multiple-lottery", "tickets"]


def twins(places=1, project="P"):
    """Two students tie for one place: the project's, or with more places the lecturer's."""
    return StudentProjects(
        {"a": [project], "b": [project]},
        {project: {"lecturer": "L", "capacity": places}},
        {"L": {"prefers": [["a", "b"]], "capacity": 1}},
    )


def ticket(seed, name):
    return hashlib.sha256(f"{seed}:{name}".encode()).hexdigest()


@pytest.mark.parametrize("rule", RULES)
def test_twins_have_equal_chances(rule):
    results = [mp.solve(twins(), ties=rule, seed=seed) for seed in range(60)]
    wins = Counter(min(result.matching.to_dict()) for result in results)
    assert min(wins["a"], wins["b"]) > 18


@pytest.mark.parametrize("side", ["left", "right"])
@pytest.mark.parametrize("rule", RULES)
def test_just_one_stable_allocation_passes_for_each_draw(rule, side):
    rng, rivals = random.Random(2), 0
    for seed in range(40):
        instance = StudentProjects(**samples.tiny(rng, frozenset(["ties"])))
        result = mp.solve(instance, optimal=side, ties=rule, seed=seed)
        assert ("lottery" in result.verdicts) == ("ties" in instance.traits)
        for own in oracle._Plain(instance).stable(1) if instance.traits else ():
            stored = result.to_json() | {"matching": list(map(list, own.items())), "details": {}}
            honest = own == result.matching.to_dict()
            verdicts = {"stable": "verified", "lottery": "verified" if honest else "refuted"}
            assert mp.verify(instance, stored).verdicts == verdicts
            rivals += not honest
    assert rivals > 15


@pytest.mark.parametrize(("places", "full"), [(1, "PL"), (2, "L")])
def test_the_loser_learns_both_tickets(places, full):
    result = mp.solve(twins(places), ties="tickets", seed=7)
    winner, loser = sorted("ab", key=lambda name: ticket(7, name))
    assert result.matching.to_dict() == {winner: "P"}
    assert result.last_admitted == dict.fromkeys(full, ticket(7, winner))
    assert f"and the last one admitted {ticket(7, winner)[:12]}." in result.explain(loser)


def test_a_name_of_both_a_project_and_a_lecturer_has_no_last_ticket():
    result = mp.solve(twins(project="L"), ties="tickets", seed=7)
    assert result.tickets
    assert not result.last_admitted


@pytest.mark.parametrize("rule", ["order", "single-lottery"])
def test_a_rule_that_was_not_followed_is_not_blamed(rule):
    result = mp.solve(twins(), ties=rule, seed=1)
    (winner,) = result.matching.to_dict()
    (loser,) = {"a", "b"} - {winner}
    assert ("order of the input" if rule == "order" else "lottery") in result.explain(loser)
    forged = mp.verify(twins(), result.to_json() | {"matching": [[loser, "P", "L"]]})
    assert forged.explain(winner).endswith("The tie went the other way.")


def test_the_other_sides_answer_is_refuted_under_this_heading():
    crossed = StudentProjects(
        {"a": ["P", "Q"], "b": ["Q", "P"]},
        {"P": {"lecturer": "K"}, "Q": {"lecturer": "L"}},
        {"K": ["b", "a"], "L": ["a", "b"]},
    )
    forged = mp.solve(crossed, optimal="right").to_json() | {"solver": mp.solve(crossed).solver}
    assert mp.verify(crossed, forged).verdicts["left-optimal"] == "refuted"
