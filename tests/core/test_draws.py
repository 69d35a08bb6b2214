"""Tickets, the checkers' copy of each draw, and the shuffle of an instance's rows."""

import hashlib
import random
import warnings

import numpy as np
import pytest

import matchproof as mp
from matchproof.problems import as_drawn, break_ties, shuffled
from matchproof.testing._edits import reordered

RULES = ["single-lottery", "multiple-lottery", "tickets", "order"]


def samples(name, number=150):
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == name]
    rng = random.Random(name)
    for _ in range(number):
        data = {"problem": name, **problem.oracle.sample(rng, frozenset(problem.traits))}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mp.InputWarning)
            yield mp.from_json(data), mp.from_json(reordered(data, rng))


def assert_linked(market):
    left, right = market.ends
    for side, other in ((left, right), (right, left)):
        assert np.array_equal(other.lists.choice[side.mirror], side.lists.owner)
        assert np.array_equal(other.lists.owner[side.mirror], side.lists.choice)


def test_a_ticket_is_the_hash_of_the_seed_and_the_name():
    expected = [hashlib.sha256(text.encode()).hexdigest() for text in ("7:Ana", "7:Zoë")]
    assert mp.Run(7).tickets(["Ana", "Zoë"]) == expected


def test_the_order_of_two_tickets_depends_on_nobody_else():
    names = [f"pupil {number}" for number in range(50)]
    everyone = [names[at] for at in mp.Run(3).by_ticket(names)]
    some = [names[::3][at] for at in mp.Run(3).by_ticket(names[::3])]
    assert some == [name for name in everyone if name in some]
    assert mp.Run(3).tickets(everyone) == sorted(mp.Run(3).tickets(names))


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("problem", ["two-sided", "roommates"])
def test_checkers_and_solvers_make_the_same_draw(problem, rule):
    for seed, (market, _) in enumerate(samples(problem)):
        solvers_run, checkers_run = mp.Run(seed), mp.Run(seed)
        drawn = as_drawn(market, rule, checkers_run)
        assert "ties" not in drawn.traits
        assert_linked(drawn)
        broken = break_ties(*market.ends, rule, solvers_run)
        assert [each.preferences() for each in drawn.ends] == [
            each.preferences() for each in broken
        ]
        assert (
            checkers_run.drew == solvers_run.drew == ("ties" in market.traits and rule != "order")
        )


@pytest.mark.parametrize("problem", ["two-sided", "one-sided", "roommates"])
def test_a_shuffle_keeps_the_meaning_and_forgets_the_order_of_rows(problem):
    for seed, (market, other_order) in enumerate(samples(problem)):
        drawn = shuffled(market, mp.Run(seed))
        assert mp.digest(drawn) == mp.digest(market)
        assert drawn.traits == market.traits
        assert_linked(drawn)
        assert repr(mp.to_json(drawn)) == repr(mp.to_json(shuffled(other_order, mp.Run(seed))))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mp.InputWarning)
            rebuilt = mp.from_json(mp.to_json(drawn))
        for side, expected in zip(drawn.ends, rebuilt.ends, strict=True):
            assert side.preferences() == expected.preferences()
            assert np.array_equal(side.stated_rank, expected.stated_rank)


def test_a_shuffle_leaves_the_random_numbers_to_the_solver():
    market, run = mp.generate("two-sided", seed=1), mp.Run(5)
    shuffled(market, run)
    assert run.rng.randint(10**9) == mp.Run(5).rng.randint(10**9)
