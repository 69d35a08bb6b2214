"""Rules that strike or fix pairs, against brute force on the whole instance."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

BRUTE_FORCE = Path(__file__).parents[2] / "gale-shapley/tests/whole_instance.py"
whole = SimpleNamespace(**runpy.run_path(BRUTE_FORCE))
pytestmark = pytest.mark.filterwarnings("ignore::matchproof.InputWarning")


@pytest.mark.parametrize(
    ("solver", "places", "ratio"), [("kiraly-gsa1", [1, 2], 2), ("kiraly-gsa2", [1], 5 / 3)]
)
def test_it_is_stable_and_within_its_ratio(solver, places, ratio):
    drawn = 0
    for body, market in whole.samples(40, ties=0.5, places=places):
        result, pairs = whole.solved(market, solver, ties="tickets")
        stable = whole.stable(body)
        assert pairs in stable
        assert len(pairs) * ratio >= max(map(len, stable))
        assert set(result.verdicts.values()) == {"verified"}
        drawn += "lottery" in result.verdicts
    assert drawn > 20
