from fractions import Fraction

import pytest

import matchproof as mp


@pytest.mark.parametrize(
    ("number", "transplants", "levels"),
    [
        (2, 9, {"-1/5": 5, "0": 10, "1": 1}),
        (31, 25, {"-1/2": 2, "0": 25, "1/5": 5}),
        (151, 175, {"-9/131": 131, "0": 111, "1/2": 2, "3/5": 10, "1": 2}),
    ],
)
def test_the_levels_of_preflib_pools(datasets, number, transplants, levels):
    pool = mp.read(datasets / "preflib" / "00036-kidney" / f"00036-{number:08}.wmd")
    result = mp.solve(pool, "egalitarian-kidney", seed=1)
    assert result.verdicts == {"egalitarian": "verified", "lottery": "verified"}
    assert (result.details["transplants"], result.details["levels"]) == (transplants, levels)


@pytest.mark.parametrize("number", [201, 231])
def test_large_pools_have_their_lotteries_listed(datasets, number):
    pool = mp.read(datasets / "preflib" / "00036-kidney" / f"00036-{number:08}.wmd")
    result = mp.solve(pool, "egalitarian-kidney", seed=1)
    assert result.verdicts == {"egalitarian": "verified", "lottery": "verified"}
    assert sum(Fraction(each["chance"]) for each in result.details["lottery"]) == 1
