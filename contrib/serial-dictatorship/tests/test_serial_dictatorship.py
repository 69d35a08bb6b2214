from collections import Counter

import matchproof as mp
from matchproof.testing import parametrize_with_checks

MARKET = mp.OneSided({"b": ["X", "Y"], "a": ["X", "Y"], "c": ["X"]}, ["X", "Y"])


@parametrize_with_checks(["serial-dictatorship"])
def test_conformance(solver, check):
    check(solver)


def test_a_fixed_order_is_the_files():
    assert mp.solve(MARKET, "serial-dictatorship").matching.to_dict() == {"b": "X", "a": "Y"}


def test_a_random_order_gives_each_a_third_of_the_first_turns():
    results = (mp.solve(MARKET, "serial-dictatorship", order="random", seed=n) for n in range(300))
    first = Counter(result.matching.partners("right")["X"][0] for result in results)
    assert all(75 < first[name] < 125 for name in "abc")


def test_the_draw_of_another_seed_is_refuted():
    results = [mp.solve(MARKET, "serial-dictatorship", order="random", seed=n) for n in range(9)]
    honest = results[0]
    rigged = next(each for each in results if each.matching != honest.matching)
    assert mp.verify(MARKET, honest).rerun.verdict == "verified"
    forged = rigged.to_json() | {"solver": honest.solver}
    assert mp.verify(MARKET, forged).verdicts["lottery"] == "refuted"
