import itertools
import json
import random
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

import matchproof as mp
from matchproof_unravelling import EntryMarket, chance, figure, mechanisms, oracle
from matchproof_unravelling.witnesses import Expected, Thresholds, proved

MECHANISMS = ["stable", "correction", "random-order"]
THIRD = EntryMarket([2, 5, 6, 9, 10], [2, 3, 4, 5, 8, 17], 1)


def solve(market, **options):
    result = mp.solve(market, "unravelling", **{"seed": 1} | options)
    assert set(result.verdicts.values()) == {"verified"}
    return result


def payoffs(result, key):
    return list(map(Fraction, result.details["payoffs"][key]))


def graduates():
    (example,) = (each for each in mp.installed(mp.Example) if each.name == "unravelling")
    return mp.read(example.folder / example.inputs[0])


def at(market, similarity):
    return EntryMarket(market.firm_values, market.worker_values, similarity)


@pytest.mark.parametrize(
    ("similarity", "offers"), [(0, []), ("5/8", []), (0.625, []), (0.626, [1]), (1, [1])]
)
def test_example_1_prefers_early_contracting_above_five_eighths(similarity, offers):
    result = solve(EntryMarket([3, 4], [1, 2, 6], similarity))
    rho, details = result.instance.similarity, result.details
    assert payoffs(result, "all_wait") == [Fraction(14, 3) * (1 - rho) + 2 * rho, 6]
    assert details["payoffs"]["early_hire"] == "3"
    assert details["offers_above"] == ["5/8", "1"]
    assert details["rho_star"] == details["rho_star_star"] == "5/8"
    assert (details["offer_set"], details["equilibria"]) == (offers, [offers])


def test_example_2():
    result = solve(EntryMarket([4, 5, 6], [1, 2, 3, 4], 1))
    details = result.details
    assert payoffs(result, "all_wait") == [2, 3, 4]
    assert (details["payoffs"]["early_hire"], details["payoffs"]["worker"]) == ("5/2", "15/4")
    assert (details["offer_set"], details["acceptance_set"]) == ([1], [1, 2, 3])
    assert details["equilibria"] == [[1]]
    lower = solve(EntryMarket([2, 3, 4], [1, 2, 3, 4], 1)).details
    assert (lower["acceptance_set"], lower["equilibria"]) == ([2, 3], [[]])
    assert lower["rho_star"] == lower["rho_star_star"] == "1"


def test_example_3_and_every_figure_of_it_by_brute_force():
    result = solve(THIRD)
    assert result.details["equilibria"] == [[3], [2, 3, 4]]
    assert result.details["unravelling_set"] == [2, 3, 4]
    assert solve(THIRD, equilibrium="smallest").details["unravelling_set"] == [3]
    assert solve(at(THIRD, 0)).details["equilibria"] == [[]]
    assert oracle.are_all_equilibria(THIRD, None, [[3], [2, 3, 4]])
    assert oracle.are_thresholds(THIRD, None, proved(result, "thresholds", Thresholds))
    assert oracle.are_payoffs(THIRD, None, proved(result, "expected-payoffs", Expected))


def test_five_firms_agree_with_trying_every_set():
    rng, several = random.Random(0), 0
    for _ in range(25):
        workers = [*sorted(rng.sample(range(1, 12), 5)), rng.randint(12, 30)]
        market = EntryMarket(sorted(rng.sample(range(1, 14), 5)), workers, rng.choice([0.9, 1]))
        result = solve(market)
        assert oracle.are_all_equilibria(market, None, result.details["equilibria"])
        assert oracle.are_thresholds(market, None, proved(result, "thresholds", Thresholds))
        several += len(result.details["equilibria"]) > 1
    assert several


def test_a_worker_who_is_indifferent_refuses():
    details = solve(EntryMarket([1, 2], [1, 2, 6], 1)).details
    assert (details["offer_set"], details["acceptance_set"]) == ([1], [2])
    assert details["equilibria"] == [[]]


@pytest.mark.parametrize("seed", range(8))
def test_the_lemmas_and_proposition_1(seed):
    market = graduates() if seed == 0 else mp.generate("unravelling", firms=5 * seed, seed=seed)
    results = [solve(at(market, Fraction(step, 12))) for step in range(13)]
    first, last = (Fraction(results[0].details[key]) for key in ("rho_star", "rho_star_star"))
    assert 0 < first <= last <= 1
    assert results[0].details["offer_set"] == []
    for result in results:
        sets, rho = result.details["equilibria"], result.instance.similarity
        assert (bool(sets[-1]), bool(sets[0])) == (rho > first, rho > last)
        assert all(set(small) < set(large) for small, large in itertools.pairwise(sets))
        assert all(a < b for a, b in itertools.pairwise(payoffs(result, "all_wait")))
    for before, after in itertools.pairwise(results):
        for end in 0, -1:
            assert set(before.details["equilibria"][end]) <= set(after.details["equilibria"][end])
        assert payoffs(before, "all_wait")[0] > payoffs(after, "all_wait")[0]


@pytest.mark.parametrize("equilibrium", ["smallest", "largest"])
def test_propositions_2_and_3_stop_unravelling(equilibrium):
    for mechanism in MECHANISMS[1:]:
        result = solve(THIRD, mechanism=mechanism, equilibrium=equilibrium)
        assert "no-unravelling" in result.verdicts
        assert result.details["early_hires"] == 0
    both = zip(payoffs(result, "stable"), payoffs(result, "correction"), strict=True)
    for firm, (before, after) in enumerate(both, 1):
        assert after > before if firm in result.details["unravelling_set"] else after == before
    assert payoffs(result, "random_order") == [Fraction(3 + 4 + 5 + 8 + 17, 5)] * 5


def test_random_order_is_not_pareto_optimal_under_independent_rankings():
    values, rankings = [1, 2, 3, 10], list(itertools.permutations(range(4)))
    worth = np.array(values)[np.array(list(itertools.product(rankings, repeat=3)))]
    hires = np.array(list(itertools.permutations(range(4), 3)))
    best = worth[:, np.arange(3), hires].sum(axis=2).max(axis=1)
    each = Fraction(int(best.sum()), 3 * len(best))  # If ties among the best go at random.
    assert each > payoffs(solve(EntryMarket([1, 2, 3], values, 0)), "random_order")[0]


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_simulation_agrees_with_the_formulas(mechanism):
    result = solve(graduates(), mechanism=mechanism, samples=30_000)
    simulation = result.details["simulation"]

    def errors(key):
        gaps = np.array(simulation["mean"]) - np.array(payoffs(result, key), float)
        return np.abs(gaps / np.maximum(simulation["standard_error"], 1e-9)).max()

    for other in MECHANISMS:
        assert (errors(other.replace("-", "_")) < 4) == (other == mechanism)


def test_the_stable_play_is_stable_by_the_standard_checker():
    market = at(graduates(), 0.5)
    draws = chance.draw(market, mp.Run(5).rng, 10)
    played = mechanisms.play(draws, {"mechanism": "stable", "unravelling_set": []})
    assert set(draws.alike.tolist()) == {True, False}
    workers = mp.Agents.from_scores(np.tile(np.arange(market.firms), (market.workers, 1)))
    for rank, hired in zip(draws.rank, played, strict=True):
        two_sided = mp.TwoSided(mp.Agents.from_scores(rank), workers)
        assert mp.verify(two_sided, list(enumerate(hired.tolist())), "stable")


def test_200_firms():
    result = solve(mp.generate("unravelling", firms=200, seed=1))
    assert len(result.details["equilibria"][-1]) > 20
    assert mp.verify(result.instance, json.loads(json.dumps(result.to_json())))


def refutation(claim, witness, matching=None):
    (finding,) = mp.verify(THIRD, matching or solve(THIRD).matching, {claim: witness}).certificate
    assert finding.verdict == "refuted"
    return finding.reason


@pytest.mark.parametrize(
    ("sets", "reason"),
    [
        ([[3]], "leaves out the equilibrium of F2 to F4"),
        ([[], [3], [2, 3, 4]], "F3 gains by an early offer, which would be accepted"),
        ([[2, 3]], "F2 would be refused"),
        ([[3, 4]], "F2 gains"),
        ([[2, 3, 4, 5]], "F2 does as well by waiting"),
        ([[2, 3, 4], [3]], "out of order"),
        ([[3, 6]], "rising numbers from 1 to 5"),
    ],
)
def test_wrong_equilibria_are_refuted(sets, reason):
    assert reason in refutation("all-equilibria", sets)


def test_wrong_figures_are_refuted():
    given = {each.claim: each.witness for each in solve(THIRD).certificate}
    thresholds, expected = given["thresholds"], given["expected-payoffs"]
    assert "rho* is" in refutation("thresholds", thresholds | {"rho_star": "1/2"})
    assert "rho** is" in refutation("thresholds", thresholds | {"rho_star_star": 1})
    assert "no further range" in refutation("thresholds", thresholds | {"ranges": []})
    for change, reason in [
        ({"worker": 5}, "worker is about 5.33333, not 5."),
        ({"all_wait": [3, 4, 5, 8, 18]}, "Under all_wait, F5 expects 17, not 18."),
        ({"all_wait": [3, 4, 5, 8]}, "all_wait does not have one payoff for each firm."),
    ]:
        forged = expected | {"payoffs": expected["payoffs"] | change}
        assert refutation("expected-payoffs", forged) == reason
    assert "F3 expects 5 by waiting and 6.5" in refutation("no-unravelling", None)
    too_few = {"mechanism": "correction", "unravelling_set": [1]}
    assert "would be accepted" in refutation("no-unravelling", too_few)


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_any_other_play_is_refuted(mechanism):
    result = solve(THIRD, mechanism=mechanism)
    play = next(each.witness for each in result.certificate if each.claim == "play")
    hired = result.matching.to_dict()
    for one, other in itertools.combinations(hired, 2):
        assert refutation("play", play, hired | {one: hired[other], other: hired[one]})
    assert "no equilibrium" in refutation("play", play | {"unravelling_set": []}, hired)


def under(heading, answer):
    """Give the refutations of one result's answer under another's heading."""
    checked = mp.verify(THIRD, answer | {"solver": heading.solver})
    return {each.claim: each.reason for each in checked.refuted}


@pytest.mark.parametrize(
    ("named", "used", "claims", "words"),
    [
        ({}, {"seed": 2}, ["play"], "seed=2"),
        ({}, {"mechanism": "random-order"}, ["play", "no-unravelling"], "mechanism=random-order"),
        ({}, {"equilibrium": "smallest"}, ["play", "expected-payoffs"], "unravelling_set=F3"),
        (
            {"mechanism": "correction", "equilibrium": "smallest"},
            {"mechanism": "correction"},
            ["play", "expected-payoffs", "no-unravelling"],
            "unravelling_set=F2 to F4",
        ),
        ({"samples": 1000}, {"samples": 2}, ["lottery"], "1,000 further plays"),
        ({"samples": 1000}, {}, ["lottery"], "1,000 further plays"),
        ({}, {"samples": 2}, ["lottery"], "no simulation"),
    ],
)
def test_an_answer_for_other_options_is_refuted(named, used, claims, words):
    found = under(solve(THIRD, **named), solve(THIRD, **used).to_json())
    assert all(words in found[claim] for claim in claims)


def test_without_its_claims_a_result_is_still_held_to_the_seed():
    honest, stripped = solve(THIRD), {"certificate": []}
    verdicts = mp.verify(THIRD, honest.to_json() | stripped).verdicts
    assert verdicts == dict.fromkeys(honest.verdicts, "unproven") | {"lottery": "verified"}
    rigged = solve(THIRD, seed=2).to_json() | stripped
    assert "Seed 1 gives another play" in under(honest, rigged)["lottery"]


def test_workers_have_equal_chances_of_the_best_job():
    market = EntryMarket([3, 4], [1, 2, 6], "3/4")
    hired = [solve(market, seed=seed).matching.to_dict()["F2"] for seed in range(150)]
    assert all(32 < hired.count(worker) < 68 for worker in market.roles["workers"])


def test_every_exact_detail_is_checked():
    stored = solve(graduates()).to_json()
    for key in stored["details"]:
        forged = stored | {"details": stored["details"] | {key: 99}}
        assert [each.claim for each in mp.verify(graduates(), forged).refuted] == ["details"]


def test_explanations_give_each_reason():
    result = solve(THIRD, equilibrium="smallest")
    assert result.explanation("F3")[1:] == [
        "It hired early, before it knew its ranking.",
        "It could expect 5 by waiting, and 6.5 early.",
    ]
    assert "would refuse its job, worth 5, for a prospect of 5.2." in result.explain("F2")
    assert "expect 7 by waiting, and 6.5 early, so it waited." in result.explain("F4")
    hired = result.matching.to_dict()
    assert "refusing had a prospect of about 5.33333." in result.explain(hired["F3"])
    assert "could expect 5.2 from the match." in result.explain(hired["F5"])
    assert mp.verify(THIRD, hired).explain("F3") == f"F3 hires {hired['F3']}."


def test_the_correction_leaves_no_blind_firm_its_last_choice():
    told = [solve(THIRD, mechanism="correction", seed=seed).explain("F3") for seed in range(25)]
    assert any("took the best left over" in each for each in told)
    assert not any("(choice 6)" in each for each in told)


def test_figure_4_steps_through_the_sizes():
    svg = ElementTree.fromstring(figure.draw(solve(graduates())))
    lines = {
        line.get("id"): [
            tuple(map(float, point.split(","))) for point in line.get("points").split()
        ]
        for line in svg.findall("{*}polyline")
    }
    left, right = lines["largest"][0][0], lines["largest"][-1][0]
    for name, key, sizes in (
        ("largest", "rho_star", [0, 6, 7]),
        ("smallest", "rho_star_star", [0, 1, 3, 7]),
    ):
        floor, ceiling = lines[name][0][1], lines[name][-1][1]
        heights = [round(7 * (floor - y) / (floor - ceiling)) for _, y in lines[name]]
        assert list(dict.fromkeys(heights)) == sizes
        rises = next(x for x, y in lines[name] if y < floor)
        threshold = float(Fraction(solve(graduates()).details[key]))
        assert (rises - left) / (right - left) == pytest.approx(threshold, abs=1e-3)
    assert len(svg.findall("{*}circle")) == 1 + 3  # The key, and each equilibrium.


def test_the_figure_is_registered_and_draws_only_what_is_proved():
    (declared,) = (each for each in mp.installed(mp.Figure) if each.name == "unravelling")
    assert "ρ* = ρ** = 1" in declared.draw(solve(EntryMarket([1], [1, 2], 1)))
    assert declared.draw(mp.verify(THIRD, solve(THIRD).matching)) is None
    assert declared.draw(mp.verify(mp.TwoSided({}, {}), {})) is None


def test_a_number_means_the_same_however_it_is_written():
    forms = [0.1, "0.1", "1/10", Fraction(1, 10), np.float32(0.1)]
    assert len({mp.digest(EntryMarket([each], np.array([1, 2]), each)) for each in forms}) == 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"firm_values": [2, 1]}, "firm_values[1] is 1, which is not above the 2 before it"),
        ({"worker_values": [1, 2, 2]}, "no two equal"),
        ({"firm_values": [0, 1]}, "Give a value above 0"),
        ({"firm_values": [1, 2, 3]}, "3 workers for 3 firms"),
        ({"firm_values": []}, "one number or more"),
        ({"firm_values": "1,2"}, "must be a list"),
        ({"firm_values": [True]}, "firm_values[0] must be an exact number"),
        ({"firm_values": [1e300]}, "over 60 digits"),
        ({"firm_values": [f"1/{10**40 + 1}", f"1/{10**40}"]}, "common denominator"),
        ({"firm_values": list(range(1, 502))}, "limit, 500"),
        ({"similarity": 85}, "Give 0 to 1"),
        ({"similarity": "1/0"}, "similarity must be an exact number"),
        ({"similarty": 1}, "Did you mean 'similarity'?"),
    ],
)
def test_bad_input_gets_one_error(cli, tmp_path, change, words):
    body = {
        "problem": "unravelling",
        "firm_values": [1, 2],
        "worker_values": [1, 2, 3],
        "similarity": 1,
    }
    (tmp_path / "in.json").write_text(json.dumps(body | change))
    ran = cli("solve", "in.json")
    assert ran.code == 2
    assert ran.err.startswith("error: in.json: ")
    assert words in " ".join(ran.err.split())


def test_too_many_samples_are_refused():
    with pytest.raises(mp.InputError, match="at most 3333333"):
        mp.solve(THIRD, samples=10**7)
