import itertools
import random
from fractions import Fraction

import pytest

import matchproof as mp
from matchproof_stable_allocation import Divisible, oracle, rotations, search
from matchproof_stable_allocation.allocation import Allocation
from matchproof_stable_allocation.min_cost import Options

pytestmark = pytest.mark.usefixtures("interpreted")


@pytest.fixture
def interpreted():
    with mp.kernel_mode("interpreted"):
        yield


def build(costs=None, **roles):
    lists = {role: {name: list(row) for name, row in each.items()} for role, each in roles.items()}
    return mp.from_json({"problem": "stable-allocation", **lists, "costs": costs or {}})


def of_unit_sizes(market):
    return Divisible.of(market, {role: [1] * len(names) for role, names in market.roles.items()})


def drawn(seed, family):
    shape = {"agents": 14, "length": 10, "largest": 4, "parts": 3, "limits": seed % 3 / 3}
    return mp.generate("stable-allocation", family=family, costs=True, seed=seed, **shape)


def opposed(seed, size, *, pool=False):
    """Draw complete lists on which the two ends of each pair disagree, for many rotations."""
    rng = random.Random(seed)
    jobs = [f"j{at}" for at in range(size)]
    machines = jobs if pool else [f"m{at}" for at in range(size)]
    appeal, body = {name: {} for name in jobs + machines}, {"limits": {}, "costs": {}}
    for one, other in (
        itertools.combinations(jobs, 2) if pool else itertools.product(jobs, machines)
    ):
        appeal[one][other] = rng.uniform(-1, 1)
        appeal[other][one] = -appeal[one][other]
        body["limits"].setdefault(one, {})[other] = rng.choice([1, 2, 3, 3])
        body["costs"].setdefault(one, {})[other] = rng.randint(0, 9)
    sizes = [rng.choice([2, 2, 3]) for _ in jobs]
    for role, names in ({"agents": jobs} if pool else {"left": jobs, "right": machines}).items():
        lists = [sorted(appeal[name], key=appeal[name].get) for name in names]
        agents = [{"prefers": row, "size": each} for row, each in zip(lists, sizes, strict=True)]
        body[role] = dict(zip(names, agents, strict=True))
    return mp.from_json({"problem": "stable-allocation", **body})


def by_proposals(instance):
    """Deferred acceptance, one smallest unit at a time."""
    (left, right), held = instance.ends, [0] * len(instance.limit)
    offered, waiting = held.copy(), instance.sizes[0].tolist()
    while jobs := [job for job, size in enumerate(waiting) if size]:
        waiting[jobs[0]] -= 1
        entries = left.lists.entries(jobs[0])
        for entry in [each for each in entries if offered[each] < instance.limit[each]][:1]:
            offered[entry] += 1
            held[entry] += 1
            machine = left.lists.choice[entry]
            holders = [each for each in right.mirror[right.lists.entries(machine)] if held[each]]
            if sum(held[each] for each in holders) > instance.sizes[1][machine]:
                held[holders[-1]] -= 1
                waiting[left.lists.owner[holders[-1]]] += 1
    return Allocation.on_entries(instance, held, instance.denominator).to_dict()


@pytest.mark.parametrize("seed", range(12))
def test_it_gives_what_unit_proposals_give(seed):
    instance = drawn(seed, "two-sided")
    assert mp.solve(instance, "stable-allocation").matching.to_dict() == by_proposals(instance)


@pytest.mark.parametrize("seed", range(12))
def test_both_sides_optima_fill_everyone_alike_and_bound_the_cheapest(seed):
    instance = opposed(seed, 10)
    left, right = (
        mp.solve(instance, "stable-allocation", optimal=each) for each in ("left", "right")
    )
    cheapest = mp.solve(instance)
    assert right.verdicts == {"stable": "verified", "right-optimal": "verified"}
    assert cheapest.verdicts == {"stable": "verified", "minimum-cost": "verified"}
    assert cheapest.matching.cost("cost") <= min(
        each.matching.cost("cost") for each in (left, right)
    )
    loads = [
        {name: sum(row.values()) for name, row in each.matching.to_dict().items()}
        for each in (left, right, cheapest)
    ]
    assert loads[0] == loads[1] == loads[2]


@pytest.mark.parametrize("seed", range(25))
def test_one_pool_is_stable_and_egalitarian_within_a_factor_of_two(seed):
    instance = opposed(seed, 11, pool=True) if seed % 2 else drawn(seed, "one-pool")
    assert mp.solve(instance, "stable-allocation", seed=1).verdicts == {"stable": "verified"}
    verdicts = mp.solve(instance, objective="egalitarian", seed=1).verdicts
    assert set(verdicts.values()) == {"verified"}
    assert "cost-bound" not in verdicts


def test_roommates_get_halves_on_exactly_the_odd_rings():
    with_rings = 0
    for seed in range(60):
        market = mp.generate("roommates", agents=8 + seed % 9, seed=seed)
        rings = mp.solve(market, "stable-partition").details["odd_rings"]
        received = mp.solve(of_unit_sizes(market), seed=1).matching.to_dict()
        halved = {name for name, row in received.items() if list(row.values()) != [1]}
        assert halved == set(itertools.chain(*rings))
        assert all(list(received[name].values()) == [Fraction(1, 2)] * 2 for name in halved)
        with_rings += bool(rings)
    assert 10 < with_rings < 50


def test_rotations_that_share_no_agent_can_be_ordered():
    instance = build(
        left={"a": "ZYXW", "b": "YXZW", "c": "XZYW", "d": "WXYZ"},
        right={"W": "bcda", "X": "dbca", "Y": "abdc", "Z": "badc"},
        costs={"a": {"Y": -5}, "c": {"W": 3}},
    )
    found = rotations.find_rotations(instance)
    assert found.precedences.tolist() == [[0, 1]]
    # The paper's graph would allow the second rotation alone, at a cost of -5, with b and X blocking.
    result = mp.solve(instance)
    assert list(map(sorted, result.certificate[1].witness["rotations"])) == [["c", "d"], ["a", "b"]]
    assert result.details["cost"] == -2
    assert result.verdicts == {"stable": "verified", "minimum-cost": "verified"}


def test_closed_sets_of_rotations_are_exactly_the_stable_allocations():
    ordered = 0
    for seed in range(30):
        instance = opposed(seed, 4)
        found = rotations.find_rotations(instance)
        if (number := len(found.multiplicity)) > 4:
            continue
        ordered += len(found.precedences) > 1
        for halves in itertools.product(range(3), repeat=number):
            doubled = found.doubled(list(halves))
            closed = all(halves[one] == 2 or not halves[later] for one, later in found.precedences)
            stable = min(doubled) >= 0 and mp.verify(
                instance, Allocation.on_entries(instance, doubled, 2)
            ).verdicts == {"stable": "verified"}
            assert stable == closed
    assert ordered > 5


BEYOND_TWICE = {
    "agents": {"a": "ecb", "b": "acf", "c": "beaf", "d": "fe", "e": "dfca", "f": "cbde"},
    "costs": {"c": {"e": 9}, "b": {"c": 1}, "a": {"e": 1}},
}


def test_the_papers_factor_fails_for_general_costs_and_search_finds_the_optimum():
    instance = build(**BEYOND_TWICE)
    rounded, searched = mp.solve(instance, seed=1), mp.solve(instance, "exact-allocation", seed=1)
    assert (rounded.details["cost"], searched.details["cost"], searched.details["bound"]) == (
        9,
        2,
        1,
    )
    assert rounded.verdicts == {"stable": "verified", "cost-bound": "verified"}
    assert searched.verdicts["minimum-cost"] == "unproven"
    assert searched.verdicts["cost-bound"] == "verified"
    assert oracle.is_cheap(1, instance, searched.matching, {"objective": "cost"})


@pytest.mark.parametrize("seed", range(6))
def test_search_lies_between_the_bound_and_the_rounded_answer(seed):
    instance = opposed(seed, 16, pool=True)
    rounded, searched = mp.solve(instance, seed=1), mp.solve(instance, "exact-allocation", seed=1)
    assert searched.verdicts["stable"] == "verified"
    costs = [each.matching.cost("cost") for each in (searched, rounded)]
    assert Fraction(searched.details["bound"]) <= costs[0] <= costs[1]


def test_a_search_with_no_time_gives_the_rounded_answer():
    answer = search.solve(build(**BEYOND_TWICE), Options(), mp.Run(time_limit=1e-9))
    assert (answer.cut_short, list(answer.claims)) == (True, ["stable", "cost-bound"])
    assert (answer.details["cost"], answer.details["bound"]) == (9, 1)


@pytest.mark.parametrize("family", ["two-sided", "one-pool"])
@pytest.mark.parametrize("solver", ["stable-allocation", "min-cost-allocation"])
@pytest.mark.parametrize("factor", [Fraction(10**15, 7), Fraction(10**40, 3), Fraction(1, 3**60)])
def test_scaling_the_numbers_scales_the_answer(family, solver, factor):
    def scaled(value):
        if isinstance(value, dict):
            return {key: scaled(each) for key, each in value.items()}
        return value if isinstance(value, list) else Fraction(value) * factor

    instance = opposed(4, 8, pool=family == "one-pool")
    body = mp.to_json(instance)
    body |= {key: scaled(body[key]) for key in (*instance.roles, "limits", "costs")}
    plain, result = (mp.solve(each, solver, seed=1) for each in (instance, mp.from_json(body)))
    assert result.verdicts == plain.verdicts
    assert result.matching.to_dict() == scaled(plain.matching.to_dict())


def test_a_cycle_that_proposals_would_go_round_10_to_the_30_times():
    size = 10**30
    left = {
        "a": {"prefers": ["X", "Y"], "size": size + 1},
        "b": {"prefers": ["Y", "X"], "size": size},
    }
    right = {"X": {"prefers": ["b", "a"], "size": size}, "Y": {"prefers": ["a", "b"], "size": size}}
    with mp.kernel_mode("compiled"):
        result = mp.solve(
            mp.from_json({"problem": "stable-allocation", "left": left, "right": right})
        )
    assert result.details["amounts"] == {"a": {"Y": size}, "b": {"X": size}}


def test_the_hard_family_fills_machines_from_the_last_job_down():
    instance = mp.generate("stable-allocation", family="hard", agents=12, seed=1)
    assert all(24 < size <= 48 for size in instance.sizes[0])
    units = [[f"L{at + 1}"] * size for at, size in enumerate(instance.sizes[0])]
    expected = {}
    for at, job in zip(range(12 * 24), itertools.chain(*units[::-1]), strict=False):
        row, machine = expected.setdefault(job, {}), f"R{12 - at // 24}"
        row[machine] = row.get(machine, 0) + 1
    assert mp.solve(instance).details["amounts"] == expected


def test_the_cheapest_is_that_of_all_stable_allocations_on_the_grid():
    rng = random.Random(3)
    for _ in range(15):
        costs = {one: {other: rng.randint(-5, 5) for other in "WXYZ"} for one in "abcd"}
        instance = build(
            left={"a": "WXYZ", "b": "XWZY", "c": "YZWX", "d": "ZYXW"},
            right={"W": "dcba", "X": "cdab", "Y": "badc", "Z": "abcd"},
            costs=costs,
        )
        assert len(oracle._stable(instance)) == 10
        assert oracle.is_cheap(1, instance, mp.solve(instance).matching, {"objective": "cost"})


def test_options_that_do_not_suit_the_instance():
    pool = build(agents={"a": "b", "b": "a"})
    with pytest.raises(mp.InputError, match="no side to favour"):
        mp.solve(pool, "stable-allocation", optimal="right")
    with pytest.raises(mp.InputError, match="has no costs"):
        mp.solve(pool, "min-cost-allocation", objective="cost")
