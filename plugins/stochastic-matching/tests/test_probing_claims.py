import pytest

import matchproof as mp
from matchproof_stochastic_matching import StochasticGraph

EDGES = [("a", "b", 0.5), ("b", "c", 0.6), ("c", "d", 0.5), ("b", "d", 0.2), ("e", "f", 1)]
GRAPH = StochasticGraph.of([*EDGES, ("a", "e", 0)], dict.fromkeys("acdef") | {"b": 2})
FREE = {"rounds": None, "cap": None}
BILLION = 10**9


def finding(claim, witness, matching=(), graph=GRAPH):
    return mp.verify(graph, list(map(tuple, matching)), {claim: witness}).certificate[0]


def log(text, **more):
    rows = [[*word[:2], "success" if word[2] == "+" else "failure"] for word in text.split()]
    return FREE | {"probes": rows} | more


def policy(expected, *steps, **more):
    written = [{"probe": list(map(list, probe.split())), "then": then} for probe, then in steps]
    return FREE | {"expected": expected, "steps": written} | more


@pytest.mark.parametrize(
    ("matching", "reason"),
    [
        (["ef", "ac"], "a and c have no edge"),
        (["ef", "ab", "bd"], "b is matched twice"),
        (["ab"], "e and f have succeeded, and must be matched"),
        (["ef", "bc"], "their probe has already failed"),
    ],
)
def test_an_impossible_matching_is_refuted(matching, reason):
    graph = GRAPH.after([("e", "f", True), ("b", "c", False)])
    assert reason in finding("probe-log", log(""), matching, graph).reason


@pytest.mark.parametrize(
    ("witness", "matching", "reason"),
    [
        (log("ab- bc- bd-"), [], "b has 3 probes, with patience left for 2"),
        (log("ab- bc- bd+"), ["bd"], "b has 3 probes"),
        (log("ab+ bc-"), ["ab"], "b is probed after being matched"),
        (log("cd- dc-"), [], "probed twice"),
        (log("ac-"), [], "have no edge"),
        (log("ae-"), [], "their probability is 0"),
        (log("ef-"), [], "though their probability is 1"),
        (log("ab+"), [], "succeed, but are not matched"),
        (log("ab-"), ["ab"], "no probe of theirs succeeds"),
        (log("ab- cd-", rounds=1), [], "2 rounds, and the limit is 1"),
        (log("ab- cd-", per_round=[2], cap=1), [], "the cap is 1"),
        (log("ab- bc-", per_round=[2]), [], "b is probed twice in round 1"),
        (log("ab-", per_round=[2]), [], "malformed"),
        (log("ef+ ab- bc- cd-", greedy=True), ["ef"], "after a less likely pair"),
        (log("ef+ bc- ab-", greedy=True), ["ef"], "c and d are passed over"),
        (log("ef+ ab+ cd+", greedy=True), ["ab", "cd", "ef"], "b and c are passed over"),
    ],
)
def test_a_wrong_log_is_refuted(witness, matching, reason):
    found = finding("probe-log", witness, matching)
    assert found.verdict == "refuted"
    assert reason in found.reason


def test_patience_already_spent_counts():
    assert finding("probe-log", log("ab- bd-")).verdict == "verified"
    later = GRAPH.after([("b", "c", False)])
    assert "patience left for 1" in finding("probe-log", log("ab- bd-"), graph=later).reason


@pytest.mark.parametrize(
    ("witness", "reason"),
    [
        (policy("1/2", ("bc", [])), "is 3/5, not '1/2'"),
        (policy("11/10", ("ab", [1, 1]), ("bc", [])), "b can be matched already"),
        (policy("21/25", ("ab", [1, None]), ("bc", [2, None]), ("bd", [])), "out of patience"),
        (policy("3/4", ("cd", [1, None]), ("cd", [])), "a second time"),
        (policy("11/10", ("ab bc", [])), "b is probed twice in one round"),
        (policy("1", ("ab", [1, 1]), ("cd", []), rounds=1), "past 1 round"),
        (policy("1", ("ab cd", []), cap=1), "the cap is 1"),
        (policy("0", ("ae", [])), "their probability is 0"),
        (policy("1", ("ef", [])), "No run of the policy ends in this matching"),
        (policy("1", ("ab", [0, None])), "only to later steps"),
        (policy("1", ("ab", [None])), "every outcome"),
    ],
)
def test_a_wrong_policy_is_refuted(witness, reason):
    found = finding("expected-size", witness)
    assert found.verdict == "refuted"
    assert reason in found.reason


def test_a_sound_policy_is_not_thereby_optimal():
    modest = policy("4/5", ("ab", [1, None]), ("bc", []))
    assert finding("expected-size", modest).verdict == "verified"
    assert finding("optimal-policy", modest).verdict == "refuted"
    one_probe = policy("3/5", ("bc", []), rounds=1, cap=1)
    assert finding("optimal-policy", one_probe).reason == "Another policy expects 0.4 more."
    assert (
        finding("optimal-policy", policy(1, ("ef", []), rounds=1, cap=1), ["ef"]).verdict
        == "verified"
    )
    long = StochasticGraph.of((at, at + 1, 0.5) for at in range(30))
    assert finding("optimal-policy", policy(0), graph=long).verdict == "unproven"


def test_a_bound_must_follow_from_its_prices():
    none = FREE | {"match_prices": {}, "probe_prices": {}, "slot_price": 0}
    for prices, shown, lower in [
        (none, "2.8", "2.799999999"),
        (none | {"match_prices": {"b": BILLION}}, "2.5", "2.4"),
        (none | {"probe_prices": {"b": BILLION // 2}}, "2.6", "2.5"),
        (none | {"slot_price": BILLION, "rounds": 2, "cap": 1}, "2", "1.9"),
    ]:
        assert finding("upper-bound", prices | {"bound": shown}).verdict == "verified"
        assert finding("upper-bound", prices | {"bound": lower}).verdict == "refuted"
    negative = none | {"probe_prices": {"a": -1}, "bound": 9}
    assert "malformed" in finding("upper-bound", negative).reason
    third = StochasticGraph.of([("a", "b", "1/3")])
    assert finding("upper-bound", none | {"bound": "0.333333333"}, graph=third).verdict == "refuted"


@pytest.mark.parametrize(
    "forged",
    [{"expected_size": 2.9}, {"bound": 1.0}, {"next_probes": [["b", "d"]]}, {"size": 9}],
)
def test_forged_figures_are_refuted(forged):
    stored = mp.solve(GRAPH, "greedy-probing", seed=1).to_json()
    stored["details"] |= forged
    also = ["lottery"] if "next_probes" in forged else []
    assert [each.claim for each in mp.verify(GRAPH, stored).refuted] == [*also, "details"]
