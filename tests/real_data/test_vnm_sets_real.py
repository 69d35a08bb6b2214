import pytest

import matchproof as mp
from matchproof.problems import blocking_pairs

FILES = {
    "left": "student_preference",
    "right": "project_preference",
    "capacities": "project_capacity",
}


@pytest.mark.parametrize("year", ["2017-2018", "2018-2019"])
def test_eadam_on_wpi_harms_nobody_and_respects_refusals(datasets, year):
    inputs = {role: datasets / f"wpi/IQP{year}/{name}.csv" for role, name in FILES.items()}
    with pytest.warns(mp.InputWarning, match="does not return"):
        market = mp.read(inputs, cells="scores")
    refusing, rank = list(market.left.names[::50]), market.left.ranks()
    result = mp.solve(market, "eadam", refusing=refusing, seed=1)
    assert result.verdicts == {"efficiency-adjusted": "verified", "lottery": "verified"}
    before = mp.solve(market, "gale-shapley", seed=1).matching.to_dict()
    gains = [rank[name][before[name]] - rank[name][got] for name, got in result.matching.groups()]
    assert min(gains) == 0 < max(gains)
    assert not dict(blocking_pairs(market, result.matching).groups()).keys() & refusing
