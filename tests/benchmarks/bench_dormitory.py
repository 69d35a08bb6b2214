import attrs
from harness import Row, race

import matchproof as mp
from matchproof_dormitory.model import Housing


def as_arrays(side):
    lists = side.lists
    return lambda: mp.Agents.from_rows(
        lists.start, lists.choice, lists.rank, names=list(side.names), capacity=side.capacity
    )


def bench_400_000_applicants():
    housing = mp.generate("dormitory", students=400_000, seed=1)
    students, dormitories = map(as_arrays, housing.market.ends)
    stated = as_arrays(attrs.evolve(housing.stated.left, lists=housing.stated.left.stated))

    def doraa(instance):
        assert set(mp.solve(instance, "doraa", seed=1).verdicts.values()) == {"verified"}

    def gale_shapley(market):
        assert set(mp.solve(market, "gale-shapley", seed=1).verdicts.values()) == {"verified"}

    def built():
        given = housing.students._replace(agents=stated())
        return Housing(given, housing.dormitories, housing.policy)

    baseline = "`gale-shapley` on the same lists and priorities"
    ours, plain = race(lambda: doraa(housing), lambda: gale_shapley(housing.market))
    yield Row("`doraa`, 400,000 applicants, solved and verified", ours, baseline, plain, at_most=3)
    ours, plain = race(
        lambda: doraa(built()),
        lambda: gale_shapley(mp.TwoSided(students(), dormitories())),
        repeats=3,
    )
    what = "`doraa`, 400,000 applicants, from arrays of scores to a verified result"
    yield Row(what, ours, f"{baseline}, already sorted", plain, at_most=3)
