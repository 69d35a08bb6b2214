import networkx as nx
import pytest

import matchproof as mp
from matchproof_reviewers.assigning import Options, solve

FAIR = ["fair-reviewers", "fair-papers"]


def conference(reviewers, papers="PQ", **more):
    return mp.from_json(
        {"problem": "reviewers", "reviewers": reviewers, "papers": list(papers), **more}
    )


def bidding(**rows):
    papers = "PQRS"[: len(rows["a"])]
    return conference(
        {name: {"bids": dict(zip(papers, row, strict=True))} for name, row in rows.items()}, papers
    )


def witnesses(result):
    return {each.claim: each.witness for each in result.certificate}


def most(instance, worth):
    """Give each paper three reviews, by a flow over every pair."""
    body, graph = mp.to_json(instance), nx.DiGraph()
    share, extra = divmod(3 * len(body["papers"]), len(body["reviewers"]))
    graph.add_node("hub", demand=-extra)
    graph.add_nodes_from(body["papers"], demand=3)
    for name, entry in body["reviewers"].items():
        graph.add_node(name, demand=-share)
        graph.add_edge("hub", name, capacity=1)
        for paper in body["papers"].keys() - entry["conflicts"]:
            graph.add_edge(name, paper, capacity=1, weight=-worth(entry["bids"].get(paper, 0)))
    return -nx.network_simplex(graph)[0]


@pytest.mark.parametrize("seed", range(3))
def test_pricing_agrees_with_a_flow_over_every_pair(seed):
    instance = mp.generate(
        "reviewers", reviewers=25, papers=60, bids=9, levels=4, conflicts=20, seed=seed
    )
    total, greedy = (mp.solve(instance, objective=each) for each in ("total", "greedy"))
    assert total.verdicts == greedy.verdicts == {"optimal-bids": "verified"}
    assert total.details["total_interest"] == most(instance, lambda bid: bid)
    folded = sum(1000 ** (3 - level) * each for level, each in enumerate(greedy.details["profile"]))
    assert folded == most(instance, lambda bid: 1000**bid)


def test_the_objectives_differ():
    instance = bidding(a=[5, 4], b=[4, 0])
    assert mp.solve(instance, reviews=1).matching.to_dict() == {"a": ["P"], "b": ["Q"]}
    assert mp.solve(instance, reviews=1, objective="total").details["total_interest"] == 8
    instance = bidding(a=[9, 3], b=[3, 0])
    for objective, least in {"total": 0, "fair-papers": 3}.items():
        assert (
            mp.solve(instance, reviews=1, objective=objective).details["least_paper_interest"]
            == least
        )


def test_scores_are_exact_and_many_levels_default_to_total():
    assert mp.solve(bidding(a=[0.1, 0], b=[0, 0.2]), reviews=1).details["total_interest"] == "0.3"
    scored = mp.generate("reviewers", reviewers=30, papers=30, bids=30, levels=10**4, seed=1)
    assert witnesses(mp.solve(scored))["optimal-bids"]["objective"] == "total"
    with pytest.raises(mp.InputError, match="objective=total"):
        mp.solve(scored, objective="greedy")


@pytest.mark.parametrize(
    ("objective", "row"),
    [("greedy", [0, 0, 1, 1]), ("total", [0, 0, 1, 1]), ("fair-reviewers", [1, 1, 0, 0])],
)
def test_wasted_or_hoarded_top_bids_are_refuted(objective, row):
    instance = bidding(a=row, b=[1, 1, 0, 0])
    honest = witnesses(mp.solve(instance, reviews=1, objective=objective, seed=1))
    checked = mp.verify(instance, {"a": ["P", "Q"], "b": ["R", "S"]}, honest)
    assert checked.verdicts == dict.fromkeys(honest, "refuted")


def test_the_checker_finds_a_better_pair_that_has_no_bid():
    instance = bidding(a=[-1, 0], b=[0, -1])
    # These potentials suit the two pairs that have bids, which are all that is assigned.
    forged = {"objective": "total", "potentials": [{"papers": {"P": 1, "Q": 1}}]}
    (finding,) = mp.verify(instance, {"a": "P", "b": "Q"}, {"optimal-bids": forged}).certificate
    assert (finding.verdict, finding.counterexample) == ("refuted", [["a", "Q"]])


@pytest.mark.parametrize(("objective", "bound"), [("fair-papers", 3), ("fair-reviewers", 1)])
def test_a_poor_assignment_is_unproven_and_a_false_bound_is_refuted(objective, bound):
    instance, poor = (
        bidding(a=[4, 3, 0, 0], b=[0, 0, 4, 3]),
        [list(each) for each in ("aR", "aS", "bP", "bQ")],
    )
    honest = witnesses(mp.solve(instance, reviews=1, objective=objective, seed=1))
    (finding,) = mp.verify(instance, poor, honest).certificate
    assert (finding.verdict, finding.bound) == ("unproven", bound)
    forged = {claim: witness | {"pairs": poor} for claim, witness in honest.items()}
    assert mp.verify(instance, poor, forged).refuted


def test_a_partition_is_searched_and_keeps_the_fractional_bound():
    instance = bidding(a=[9, 9], b=[3, 3], c=[2, 2], d=[0, 0])
    result = mp.solve(instance, reviews=2, objective="fair-papers", seed=1)
    assert (result.details["least_paper_interest"], result.certificate[0].bound) == (5, 7)
    assert result.verdicts == {"fair-papers": "unproven"}
    assert "cut_short" not in result.solver


@pytest.mark.parametrize("levels", [2, 3, 6])
def test_fairness_beyond_the_oracle(levels):
    instance = mp.generate("reviewers", reviewers=20, papers=30, bids=25, levels=levels, seed=3)
    total, reviewers, papers = (
        mp.solve(instance, objective=each, seed=2) for each in ["total", *FAIR]
    )
    assert {*reviewers.verdicts.values(), *papers.verdicts.values()} == {"verified"}
    assert papers.details["least_paper_interest"] >= total.details["least_paper_interest"]
    fair, usual = (each.details["worst_reviewer_shortfall"] for each in (reviewers, total))
    assert fair < usual or fair == usual == 1  # With two levels, the draw may be fair by chance.


@pytest.mark.parametrize("objective", FAIR)
def test_with_no_time_left_there_is_still_an_answer(objective):
    instance = mp.generate("reviewers", seed=1)
    answer = solve(instance, Options(objective=objective), mp.Run(time_limit=1e-9))
    assert answer.cut_short
    assert not mp.verify(instance, answer.matching, answer.claims).refuted


@pytest.mark.parametrize(
    ("pairs", "reason"),
    [
        ({"a": "Q", "b": "P"}, "despite a conflict"),
        ({"a": "P", "c": "Q"}, "b is forced to review Q"),
        ({"b": "Q"}, "P has 0 reviews, and should have 1."),
        ({"b": ["P", "Q"]}, "b has 2 papers, and should have 0 or 1."),
        ([("a", "P"), ("b", "Q"), ("b", "Q")], "more than once"),
    ],
)
def test_each_rule_is_checked(pairs, reason):
    instance = conference({"a": {"conflicts": ["Q"]}, "b": {"forced": ["Q"]}, "c": {}})
    assert reason in mp.verify(instance, pairs).refuted[0].reason


def test_a_light_load_raises_the_share_of_the_rest():
    result = mp.solve(conference({"a": {"capacity": 1}, "b": {}, "c": {}}, "PQRSTUV"), reviews=1)
    assert "Its load must be 3 or 4." in result.explanation("b")


def test_an_impossible_request_names_just_the_papers_that_are_short():
    reviewers = {"a": {"capacity": 1}} | {
        name: {"conflicts": ["P", "Q"], "capacity": 4} for name in "bc"
    }
    result = mp.solve(conference(reviewers, "PQRS"), reviews=1)
    assert result.status == "none-exists"
    assert (
        "P and Q must get 2 reviews, and the eligible reviewers can give 1."
        in result.certificate[0].reason
    )
    reviewers["a"]["capacity"] = 2
    assert mp.verify(conference(reviewers, "PQRS"), None, witnesses(result)).refuted


def test_a_reviewer_who_cannot_take_an_even_share_is_named():
    reviewers = {"a": {"conflicts": list("PQRS")}, "b": {}, "c": {}}
    result = mp.solve(conference(reviewers, "PQRS"), reviews=1)
    assert result.certificate[0].reason.startswith("a must write 1 review,")


def test_explanations_say_where_a_keener_pair_went():
    instance = conference({"a": {"bids": {"P": "yes"}}, "b": {"bids": {"P": 3}}}, levels={"yes": 2})
    result = mp.solve(instance, reviews=1)
    assert result.explanation("a")[0] == "a reviews Q (no bid)."
    assert "Not P (yes): P is reviewed by b (interest 3)." in result.explanation("a")
    problem = next(each for each in mp.installed(mp.Problem) if each.name == "reviewers")
    expected = {"reviewers": {"a": [2], "b": [0]}, "papers": {"P": [0], "Q": [2]}}
    assert problem.ranks(instance, result.matching) == expected


def test_the_digest_is_of_the_meaning():
    one = conference({"a": {"bids": {"P": "yes", "Q": 0}}, "b": {}}, levels={"yes": 2})
    assert mp.digest(one) == mp.digest(conference({"b": {}, "a": {"bids": {"P": 2}}}, "QP"))
    assert mp.digest(one) != mp.digest(conference({"b": {}, "a": {"bids": {"Q": 2}}}, "QP"))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"bids": {"Z": 1}}, "reviewer 'a': 'Z' is not a known name"),
        ({"bids": {"P": "keen"}}, "is not a level"),
        ({"bids": {"P": float("inf")}}, "must be a number"),
        ({"bids": {"P": 10**7}}, "beyond a million"),
        ({"bids": ["P"]}, "bids must be an object"),
        ({"conflict": ["P"]}, "Did you mean 'conflicts'"),
        ({"conflicts": ["P"], "forced": ["P"]}, "is forced to review 'P', but has a conflict"),
        ({"minimum": 2, "capacity": 1}, "above its capacity"),
    ],
)
def test_bad_instances(entry, message):
    with pytest.raises(mp.InputError, match=message):
        conference({"a": entry})
