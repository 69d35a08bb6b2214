import itertools
from collections import Counter

import pytest

import matchproof as mp

PUPILS = """Pupil,School,Choice 1,Choice 2
Ana,Hill,Art,Band
Bo,Hill,Art,Band
Cy,Hill,Art,Band
Dee,Vale,Art,Band
Eli,Vale,Band,Art
Fay,Dale,Band,Art
"""
PLAN = """seed = 1
[inputs]
left = "pupils.csv"
capacities = "clubs.csv"
[[rules]]
name = "mixed clubs"
rule = "share"
by = "school"
most = 0.5
"""


@pytest.fixture
def plan(tmp_path):
    (tmp_path / "pupils.csv").write_text(PUPILS)
    (tmp_path / "clubs.csv").write_text("Name,Capacity\nArt,5\nBand,5\n")
    (tmp_path / "allocation.toml").write_text(PLAN)
    return tmp_path / "allocation.toml"


def keeps_shares(placed):
    school = dict(line.split(",")[:2] for line in PUPILS.splitlines())
    intake = Counter(placed.values())
    groups = Counter((club, school[pupil]) for pupil, club in placed.items())
    return all(2 * number <= intake[club] for (club, _), number in groups.items())


def test_it_is_checked_as_its_definition_says(plan):
    market = mp.read(plan)
    outcomes = Counter()
    for clubs in itertools.product(["Art", "Band", None], repeat=5):
        placed = {
            pupil: club for pupil, club in zip(market.left.names, clubs, strict=False) if club
        }
        assert mp.verify(market, placed, "feasible").feasible == keeps_shares(placed)
        outcomes[keeps_shares(placed)] += 1
    assert min(outcomes.values()) > 20


def test_it_is_read_from_a_plan_solved_and_explained(plan):
    result = mp.read_plan(plan).solve()
    placed = result.matching.to_dict()
    assert len(placed) == 6
    assert keeps_shares(placed)
    assert not result.refuted
    (moved,) = [pupil for pupil in ("Ana", "Bo", "Cy") if placed[pupil] == "Band"]
    assert "would break the rule 'mixed clubs'" in result.explain(moved)
    assert "has school Hill" in result.explain(moved)


def test_a_share_above_one_is_refused(plan):
    plan.write_text(PLAN.replace("0.5", "50"))
    with pytest.raises(mp.InputError, match="'mixed clubs': most is 50"):
        mp.read(plan)
