import pytest

import matchproof as mp

PROVED = dict.fromkeys(["stable", "maximum-stable", "lottery-gain", "lottery"], "verified")


def wpi(datasets, years):
    folder = datasets / f"wpi/IQP{years}"
    inputs = {
        "left": folder / "student_preference.csv",
        "right": folder / "project_preference.csv",
        "capacities": folder / "project_capacity.csv",
    }
    with pytest.warns(mp.InputWarning, match="does not return"):
        return mp.read(inputs, cells="scores")


@pytest.mark.parametrize("seed", range(3))
def test_wpi_2018_places_everybody_and_can_give_all_a_first_choice(datasets, seed):
    market = wpi(datasets, "2018-2019")
    result = mp.solve(market, seed=seed)
    assert (result.solver["name"], result.verdicts) == ("max-stable", PROVED)
    assert len(result.matching) == 927
    ranked = mp.solve(market, seed=seed, objective="left-ranks")
    assert ranked.details["size"] == 927
    assert not market.left.stated_rank[ranked.matching.entries].any()


def test_wpi_2017_passes_920_and_an_objective_lowers_the_ranks(datasets):
    market = wpi(datasets, "2017-2018")
    plain, ranked = (
        mp.solve(market, seed=1, effort=0.1, objective=each) for each in ("size", "left-ranks")
    )
    assert plain.verdicts == PROVED | {"maximum-stable": "unproven"}
    assert (ranked.verdicts["stable"], ranked.verdicts["maximum-stable"]) == (
        "verified",
        "unproven",
    )
    for result in (plain, ranked):
        assert 920 < len(result.matching) < result.details["bound"] == 928
    before, after = (market.left.stated_rank[each.matching.entries] for each in (plain, ranked))
    assert after.sum() < before.sum()


@pytest.mark.parametrize("seed", range(3))
def test_hrt_is_proved_although_all_759_could_be_matched(datasets, seed):
    result = mp.solve(mp.read(datasets / "pyhrtc/hrt.instance"), seed=seed)
    assert (len(result.matching), result.verdicts) == (758, PROVED)


def test_smti_comes_within_ten_of_its_bound(datasets):
    result = mp.solve(mp.read(datasets / "pyhrtc/smti.instance"), seed=1, effort=0.2)
    assert result.verdicts["stable"] == "verified"
    assert len(result.matching) + 10 >= result.details["bound"] == 9_936
