import functools
import json
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import pytest

import matchproof as mp
from matchproof_medians import bi_choice_graph, oracle
from matchproof_rotations import Poset

THREE = mp.TwoSided(
    {"a": ["X", "Y", "Z"], "b": ["Y", "Z", "X"], "c": ["Z", "X", "Y"]},
    {"X": ["b", "c", "a"], "Y": ["c", "a", "b"], "Z": ["a", "b", "c"]},
)
BEST, MIDDLE, WORST = (dict(zip("abc", each, strict=True)) for each in ("XYZ", "YZX", "ZXY"))
SEEDS = range(60)


@functools.cache
def pool(seed):
    """Roommates with opposed tastes, and their stable matchings by backtracking."""
    rng, size = random.Random(seed), 8
    noise = rng.choice([0.3, 0.6, 1]) if seed % 3 else 100

    def distance(a, b):
        if seed % 2:  # Round a table, each prefers those on the left.
            return (b - a) % size
        return (a ^ b) * (-1) ** a.bit_count() if (a ^ b).bit_count() % 2 else rng.uniform(2, 12)

    lists = {
        a: sorted({*range(size)} - {a}, key=lambda b: distance(a, b) + rng.gauss(0, noise))
        for a in range(size)
    }
    for a in rng.sample(range(size), size // 2):
        lists[a].append(size)
    lists[size] = [a for a in lists if size in lists[a]]
    market = mp.Roommates({f"p{a}": [f"p{b}" for b in row] for a, row in lists.items()})
    rank = {name: row | {name: size} for name, row in market.agents.ranks().items()}
    partial = [{}]
    for a in rank:
        grown = [m | {a: b, b: a} for m in partial if a not in m for b in rank[a] if b not in m]
        partial = [m for m in partial if a in m] + [
            m
            for m in grown
            if not any(
                rank[x][y] < rank[x][m[x]] and rank[y][x] < rank[y][m[y]]
                for x in (a, m[a])
                for y in m
                if y in rank[x]
            )
        ]
    return market, [{a: b for a, b in each.items() if a != b} for each in partial]


def proved(market, **options):
    result = mp.solve(market, "median", seed=0, **options)
    assert result.verdicts == {"stable": "verified", "median": "verified"}
    return result


def test_the_pools_are_varied():
    counts = [len(pool(seed)[1]) for seed in SEEDS]
    assert {0, 1, 2, 3, 4, 5} <= set(counts)
    assert max(counts) > 8


@pytest.mark.parametrize("seed", SEEDS)
def test_theorem_2_and_corollary_1_among_roommates(seed):
    (market, stable), rng = pool(seed), random.Random(seed)
    if not stable:
        assert mp.solve(market, "median").verdicts == {"no-stable-matching": "verified"}
        return
    some = rng.choices(stable, k=rng.randint(1, 6))
    for among, result in (stable, proved(market)), (some, proved(market, of=some)):
        assert result.details["count"] == len(among)
        for name, partner in result.matching.to_dict().items():
            mine = sorted((each[name] for each in among), key=market.agents.ranks()[name].get)
            assert partner in (mine[(len(mine) - 1) // 2], mine[len(mine) // 2])


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 3])
def test_lemma_1_and_the_lonely_wolf_theorem(seed):
    market, stable = pool(seed)
    for one, other in zip(stable[:4], reversed(stable), strict=False):
        graph = bi_choice_graph(market, one, other)
        alone = set(nx.nodes_with_selfloops(graph))
        assert alone == set(graph) - set(one) == set(graph) - set(other) != set()
        assert {degree for _, degree in (*graph.in_degree, *graph.out_degree)} == {1}
        for cycle in nx.simple_cycles(graph):
            kinds = [graph.edges[arc]["matching"] for arc in nx.utils.pairwise(cycle, cyclic=True)]
            half = len(cycle) // 2
            assert kinds in (
                [["both"], ["both"] * 2] if half < 2 else [[1, 2] * half, [2, 1] * half]
            )
    assert len({frozenset(each) for each in stable}) == 1


@pytest.mark.parametrize(
    "shape", [{"left": 14}, {"left": 30, "right": 10}, {"left": 10, "left_capacity": 3}]
)
@pytest.mark.parametrize("seed", range(4))
def test_theorems_3_and_4_give_every_level(shape, seed):
    market = mp.generate("two-sided", seed=seed, **shape)
    stable = list(Poset(market).matchings())
    partners = {role: [each.partners(role) for each in stable] for role in market.sides}
    for level in random.Random(seed).sample(range(1, len(stable) + 1), min(3, len(stable))):
        median = proved(market, level=level).matching
        assert proved(market, level=level, of=stable[::-1]).matching == median
        for role, place in ("left", level - 1), ("right", -level):
            for name, rank in market.sides[role].ranks().items():
                mine = sorted(sorted(map(rank.get, each[name])) for each in partners[role])
                assert sorted(map(rank.get, median.partners(role)[name])) == mine[place]


def swaps(number):
    left, right = {}, {}
    for a, b, x, y in ([f"{letter}{at}" for letter in "abXY"] for at in range(number)):
        left |= {a: [x, y], b: [y, x]}
        right |= {x: [b, a], y: [a, b]}
    return mp.TwoSided(left, right), mp.Roommates(left | right)


def test_a_median_need_not_be_one_of_those_given():
    market = swaps(3)[0]
    given = [Poset(market).matching([at == only for at in range(3)]) for only in range(3)]
    assert proved(market, of=given).matching == mp.solve(market, "gale-shapley").matching
    assert proved(market, of=given).matching not in given


@pytest.mark.parametrize("kind", [0, 1])
def test_the_limit(kind):
    assert proved(swaps(6)[kind], count_limit=64).details == {"level": 32, "count": 64}
    with pytest.raises(mp.InputError, match="more than 63 stable matchings"):
        mp.solve(swaps(6)[kind], "median", count_limit=63)
    with pytest.raises(mp.InputError, match="more than 10,000 stable matchings"):
        mp.solve(swaps(100)[kind], "median")


def test_the_papers_three_roommates_have_no_median():
    market = mp.Roommates({"1": ["2", "3"], "2": ["3", "1"], "3": ["1", "2"]})
    assert mp.solve(market, "median").status == "none-exists"


@pytest.mark.parametrize(
    ("matching", "witness", "words"),
    [
        (BEST, {"level": 2, "count": 3}, "a should get its number 2 of 3, but does better in 0"),
        (BEST, {"level": 1, "count": 2}, "but there are more"),
        (MIDDLE, {"level": 2, "count": 4}, "but there are 3"),
        (MIDDLE, {"level": 1, "count": 2, "of": [BEST.items(), WORST.items()]}, "a should get"),
        (BEST, {"level": 1, "count": 2, "of": [BEST.items(), []]}, "matching 2: "),
        ({"a": "X"}, {"level": 2, "count": 3}, "would both rather"),
    ],
)
def test_a_false_median_is_refuted(matching, witness, words):
    witness = json.loads(json.dumps(witness, default=list))
    (finding,) = mp.verify(THREE, matching, {"median": witness}).refuted
    assert words in finding.reason


def test_a_roommate_outside_the_middle_is_refuted():
    market = mp.Roommates(THREE.left.preferences() | THREE.right.preferences())
    claim = {"median": {"level": 2, "count": 3}}
    verdicts = [mp.verify(market, each, claim).verdicts["median"] for each in (BEST, MIDDLE, WORST)]
    assert verdicts == ["refuted", "verified", "refuted"]


def test_given_files(cli):
    mp.write(THREE, "market.json")
    mp.write(mp.solve(THREE, "gale-shapley"), "best.json")
    Path("worst.csv").write_text("left,right\na,Z\nb,X\nc,Y\n")
    Path("bad.csv").write_text("left,right\na,Z\n")
    solve = "solve", "market.json", "--solver", "median", "-o"
    result = json.loads(cli(*solve, "of=best.json,worst.csv", "-o", "level=2", "--json").out)
    assert dict(result["matching"]) == WORST
    assert result["details"]["bi_choice_cycles"] == [["a", "X", "b", "Y", "c", "Z"]]
    for options, words in [
        (["of=best.json,bad.csv"], "bad.csv: a and X would both rather"),
        (["of=bets.json"], "Did you mean 'best.json'?"),
        (["level=4"], "beyond the 3 stable matchings"),
        (["of=best.json,worst.csv", "--output", "worst.csv"], "is not overwritten"),
    ]:
        code, _, err = cli(*solve, *options)
        assert code == 2
        assert words in err


def test_roommates_have_no_levels():
    with pytest.raises(mp.InputError, match="Leave level out"):
        mp.solve(swaps(1)[1], "median", level=1)


POOL = mp.Roommates(THREE.left.preferences() | THREE.right.preferences())


@pytest.mark.parametrize(
    ("matching", "level", "among", "true"),
    [
        (BEST, 1, [BEST, WORST], True),
        (WORST, 1, [BEST, WORST], True),
        (MIDDLE, 1, [BEST, WORST], False),
        (MIDDLE, 2, [BEST, BEST, WORST, WORST], False),
        (BEST, 1, [BEST, MIDDLE, WORST], False),
    ],
)
def test_a_roommate_must_have_one_of_the_middle_two(matching, level, among, true):
    witness = {"level": level, "count": len(among), "of": [list(each.items()) for each in among]}
    checked = mp.verify(POOL, matching, {"median": witness})
    assert checked.verdicts == {"median": "verified" if true else "refuted"}
    assert oracle.is_median(POOL, checked.matching, witness) == true


@pytest.mark.parametrize(
    ("asked", "solved", "words"),
    [
        ({}, {"level": 1}, "middle=false"),
        ({"level": 3}, {"level": 1}, "level=1"),
        ({}, {"of": [BEST]}, "given=1"),
        ({"of": [BEST]}, {}, "no given"),
        ({"of": [BEST]}, {"of": [WORST]}, "digest="),
    ],
)
def test_the_median_for_other_options_is_refuted(asked, solved, words):
    forged = proved(THREE, **solved).to_json() | {"solver": proved(THREE, **asked).solver}
    (finding,) = mp.verify(THREE, forged).refuted
    assert words in finding.reason


def test_given_matchings_of_any_form_agree_with_the_heading():
    best = mp.solve(THREE, "gale-shapley")
    result = proved(THREE, of=[best, best.to_json(), WORST, list(MIDDLE.items())])
    assert mp.verify(THREE, json.loads(json.dumps(result.to_json())))


def test_false_cycles_are_refuted():
    stored = proved(POOL, of=[BEST, WORST]).to_json()
    stored["details"]["bi_choice_cycles"][0].reverse()
    assert mp.verify(POOL, stored).verdicts["details"] == "refuted"


def test_the_seed_chooses_between_two_medians():
    market = swaps(1)[1]
    results = [mp.solve(market, "median", seed=seed) for seed in range(100)]
    assert 35 < Counter(result.matching for result in results)[results[0].matching] < 65
    other = next(each for each in results if each.matching != results[0].matching)
    forged = other.to_json() | {"solver": results[0].solver}
    assert mp.verify(market, forged).verdicts["lottery"] == "refuted"
    assert proved(POOL).seed is None


@pytest.mark.parametrize("seed", SEEDS[:20])
def test_the_order_of_rows_decides_nothing(seed):
    market = pool(seed)[0]
    again = mp.Roommates(dict(reversed(market.agents.preferences().items())))
    first, second = (mp.solve(each, "median", seed=seed) for each in (market, again))
    assert first.matching == second.matching
