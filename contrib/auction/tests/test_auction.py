import pytest

import matchproof as mp
from matchproof.testing import parametrize_with_checks
from matchproof_auction import Auction, oracle

SALE = Auction(
    {"lamp": 0, "vase": 2}, {"Ana": {"lamp": 5, "vase": 9}, "Bo": {"vase": 8}, "Cy": {"lamp": 3}}
)
SOLD = {"Ana": "lamp", "Bo": "vase"}


@parametrize_with_checks(["auction"])
def test_conformance(solver, check):
    check(solver)


def test_each_pays_what_it_costs_the_others():
    result = mp.solve(SALE)
    assert (result.matching.to_dict(), result.details) == (SOLD, {"prices": {"lamp": 3, "vase": 7}})
    assert result.explanation("Cy") == ["Cy buys nothing.", "lamp, worth 3, was at 3."]


def test_one_item_goes_at_the_second_price():
    auction = Auction({"x": 0}, {"a": {"x": 10}, "b": {"x": 70}, "c": {"x": 40}})
    assert mp.solve(auction).details == {"prices": {"x": 40}}


@pytest.mark.parametrize(
    ("lamp", "vase", "reason"),
    [
        (4, 8, "lamp and vase could be cheaper"),
        (3, 6, "Ana would rather buy vase"),
        (6, 10, "pays more"),
    ],
)
def test_other_prices_are_refuted(lamp, vase, reason):
    (finding,) = mp.verify(
        SALE, SOLD, {"minimum-equilibrium": {"lamp": lamp, "vase": vase}}
    ).refuted
    assert reason in finding.reason


def test_a_generated_auction_is_proved():
    result = mp.solve(mp.generate("auction", bidders=15, items=10, seed=1))
    assert result.verdicts == {"minimum-equilibrium": "verified"}


def test_a_misspelt_item_is_named():
    with pytest.raises(mp.InputError, match=r"'Ana': 'lamb' is not an item. Did you mean 'lamp'"):
        Auction({"lamp": 0}, {"Ana": {"lamb": 1}})


def test_the_seed_chooses_between_equal_bids_and_the_order_of_rows_does_not():
    twins, turned = (Auction({"x": 0}, {name: {"x": 5} for name in row}) for row in ("ab", "ba"))
    results = [mp.solve(twins, seed=seed) for seed in range(100)]
    assert 35 < sum("a" in each.matching.to_dict() for each in results) < 65
    assert all(mp.solve(turned, seed=each.seed).matching == each.matching for each in results)
    rigged = next(each for each in results if each.matching != results[0].matching)
    forged = rigged.to_json() | {"solver": results[0].solver}
    assert mp.verify(twins, forged).verdicts["lottery"] == "refuted"


def test_a_seed_is_shown_just_when_other_sales_fit_the_prices():
    for seed in range(40):
        auction = mp.generate("auction", bidders=3, items=2 + seed % 2, highest=4, seed=seed)
        result = mp.solve(auction, seed=seed)
        claim = {"minimum-equilibrium": result.details["prices"]}
        fitting = [each for each in oracle.matchings(auction) if mp.verify(auction, each, claim)]
        assert (result.seed is None) == (len(fitting) == 1)
