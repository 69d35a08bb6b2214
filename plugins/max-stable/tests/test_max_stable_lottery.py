"""The lottery decides every tie that size leaves open, and the checkers hold an answer to that."""

import collections
import itertools
import json

import pytest

import matchproof as mp

LOTTERIES = ["single-lottery", "multiple-lottery", "tickets"]
SHORT_LIST = {"Ana": ["North", "South"], "Bo": ["North"]}
SHORT_LIST_RANKED = {"North": [["Ana", "Bo"]], "South": ["Ana"]}


def rivals(*, padded=False, beside=({}, {})):
    """Ana and Bo want North. Bo may also list Elite, where Cy is sure to beat him."""
    wishes = ["North", "Elite", "South"] if padded else ["North", "South"]
    left = {"Ana": ["North", "South"], "Bo": wishes, "Cy": ["Elite"]}
    right = {"North": [["Ana", "Bo"]], "South": [["Ana", "Bo"]]}
    right["Elite"] = ["Cy", "Bo"] if padded else ["Cy"]
    return mp.TwoSided(left | beside[0], right | beside[1])


def with_room_for_more(**how):
    return rivals(beside=({"d": ["X", "Y"], "e": ["X"]}, {"X": [["d", "e"]], "Y": ["d"]}), **how)


def twins_with_short_lists():
    return mp.TwoSided({"a": ["X", "Y"], "b": ["X"], "c": ["X"]}, {"X": [[*"abc"]], "Y": ["a"]})


def first_result(market, more, **options):
    results = (mp.solve(market, seed=seed, **options) for seed in range(50))
    return next(each for each in results if each.details["more_than_lottery"] == more)


def swapped(result, one, other):
    """Swap two people's places, and name other software so that solving again cannot refute it."""
    stored, alias = result.to_json(), {one: other, other: one}
    stored["matching"] = [[alias.get(name, name), place] for name, place in stored["matching"]]
    stored["solver"] = stored["solver"] | {"software": "other"}
    return stored


@pytest.mark.parametrize("ties", [*LOTTERIES, "order"])
def test_it_gives_gale_shapleys_matching_unless_it_places_more(ties):
    gains = collections.Counter()
    for seed, places in itertools.product(range(12), [1, 2]):
        shape = {"left": 10, "right": 5, "length": 3, "left_capacity": places, "capacity": 2}
        market = mp.generate("two-sided", ties=0.5, seed=seed, **shape)
        result, lottery = (
            mp.solve(market, name, ties=ties, seed=seed) for name in ("max-stable", "gale-shapley")
        )
        more = len(result.matching) - len(lottery.matching)
        assert more > 0 or result.matching == lottery.matching
        assert (result.details["more_than_lottery"], result.refuted) == (more, [])
        assert (result.seed is None) == (ties == "order")
        gains[more > 0] += 1
    assert min(gains[True], gains[False]) >= 3


@pytest.mark.parametrize("ties", ["single-lottery", "tickets"])
@pytest.mark.parametrize("make", [rivals, with_room_for_more])
def test_padding_a_list_with_a_hopeless_school_gains_nothing(make, ties):
    plain, padded = (
        [mp.solve(market, ties=ties, seed=seed).matching.to_dict()["Bo"] for seed in range(60)]
        for market in (make(), make(padded=True))
    )
    assert plain == padded
    assert 20 <= plain.count("North") <= 40


@pytest.mark.parametrize("ties", LOTTERIES)
def test_twins_have_equal_chances_of_the_extra_place(ties):
    market = twins_with_short_lists()
    results = [mp.solve(market, ties=ties, seed=seed) for seed in range(150)]
    winners = ["b" in each.matching.to_dict() for each in results]
    extra = list(itertools.compress(winners, (r.details["more_than_lottery"] for r in results)))
    assert 0.38 < sum(winners) / len(winners) < 0.62
    assert 0.3 < sum(extra) / len(extra) < 0.7


@pytest.mark.parametrize("objective", ["size", "left-ranks", "right-ranks"])
def test_of_twins_the_lower_ticket_wins(objective):
    for seed in range(12):
        result = mp.solve(twins_with_short_lists(), objective=objective, ties="tickets", seed=seed)
        assert result.matching.to_dict() == {"a": "Y", min("bc", key=result.tickets.get): "X"}


@pytest.mark.parametrize(
    ("market", "more", "names", "reason"),
    [
        (rivals(), 0, ("Ana", "Bo"), "no more pairs than the draw"),
        (with_room_for_more(), 1, ("Ana", "Bo"), "as large and nearer"),
        (twins_with_short_lists(), 1, ("b", "c"), "as large and nearer"),
    ],
)
@pytest.mark.parametrize("ties", LOTTERIES)
def test_a_swapped_winner_is_refuted_without_solving_again(market, more, names, reason, ties):
    result = first_result(market, more, ties=ties)
    assert mp.verify(market, result.to_json()).verdicts["lottery"] == "verified"
    forged = swapped(result, *names)
    for certificate in forged["certificate"], []:
        (fault,) = mp.verify(market, forged | {"certificate": certificate, "details": {}}).refuted
        assert fault.claim == "lottery"
        assert reason in fault.reason


def test_a_search_that_was_cut_short_may_leave_a_swap_but_is_not_verified():
    forged = swapped(first_result(with_room_for_more(), 1), "Ana", "Bo")
    forged["solver"]["cut_short"] = True
    assert mp.verify(with_room_for_more(), forged).verdicts["lottery"] == "unproven"


@pytest.mark.parametrize("change", [{"more": 2}, {"seed": 99}, {"seed": None}, {"ties": "order"}])
def test_a_false_gain_or_another_draw_is_refuted(change):
    stored = first_result(with_room_for_more(), 1).to_json()
    stored["certificate"][2]["witness"] |= change
    assert mp.verify(with_room_for_more(), stored).verdicts["lottery-gain"] == "refuted"


def test_a_false_or_unchecked_figure_is_not_repeated():
    market = with_room_for_more()
    stored = first_result(market, 1).to_json()
    stored["details"]["more_than_lottery"] = 7
    assert mp.verify(market, stored).verdicts["details"] == "refuted"
    del stored["certificate"][2]
    (remark,) = mp.verify(market, stored).remarks
    assert "7" not in remark


def test_a_result_that_records_no_ties_is_not_held_to_a_lottery():
    stored = swapped(first_result(rivals(), 0), "Ana", "Bo")
    stored["solver"] = {"name": "max-stable", "version": "0.1.0", "seed": stored["solver"]["seed"]}
    stored["solver"]["options"] = {"objective": "size", "effort": 1.0}
    stored |= {"certificate": stored["certificate"][:2], "details": {"size": 3, "bound": 3}}
    result = mp.verify(rivals(), stored)
    assert result.verdicts == {"stable": "verified", "maximum-stable": "verified"}
    assert result.rerun.verdict == "unproven"
    assert "lottery" not in result.explain("Ana") + result.explain("Bo")


@pytest.mark.parametrize(("more", "figure"), [(0, "places no more"), (1, "places 1 more")])
def test_the_summary_says_what_it_trades(cli, tmp_path, more, figure):
    market = mp.TwoSided(SHORT_LIST, SHORT_LIST_RANKED)
    (tmp_path / "in.json").write_text(json.dumps(mp.to_json(market)))
    ran = cli("solve", "in.json", "--seed", str(first_result(market, more).seed))
    said = " ".join(ran.out.split())
    assert f"{figure} than the lottery" in said
    assert "a shorter list can win a tie" in said
    assert "For equal chances, use --solver gale-shapley" in said


def test_explanations_tell_the_lottery_from_the_placing_of_more():
    result = first_result(with_room_for_more(), 1)
    loser = result.matching.partners("right")["South"][0]
    assert f"lost in the lottery (seed {result.seed})" in result.explain(loser)
    assert "gave way to placing more people" in result.explain("d")
    assert "lost in the lottery" not in result.explain("d")
    assert "lost in the lottery" in first_result(with_room_for_more(), 0).explain("d")


@pytest.mark.parametrize("objective", ["size", "left-ranks"])
def test_with_one_stable_matching_and_no_ties_no_seed_is_shown(objective):
    market = mp.TwoSided({"a": ["X"], "b": ["X"]}, {"X": ["b", "a"]})
    result = mp.solve(market, "max-stable", objective=objective)
    assert (result.seed, result.remarks, result.matching.to_dict()) == (None, [], {"b": "X"})
