"""Whether the seed gives the point that was drawn on the wheel."""

import math
from fractions import Fraction

import matchproof as mp
from matchproof_egalitarian_kidney.claims import Witness
from matchproof_kidney_exchange import Pool


def check_point(result: mp.Result, options: object, run: mp.Run) -> mp.Verdict | None:
    """Draw the point again. None if no verified wheel has more than one point to draw."""
    pool = result.instance
    assert isinstance(pool, Pool)
    sound = [each for each in result.certificate if each.verdict == "verified"]
    found = next((each for each in sound if each.claim == "egalitarian"), None)
    if found is None:
        return None
    witness = mp.expect(found.witness, Witness, "witness")
    # The differences are unique, so no witness can choose the number of points.
    points = math.lcm(*(level["difference"].denominator for level in witness["levels"]))
    if points == 1:
        return None
    point = Fraction(_drawn_below(points, len(pool.vertices), run), points)
    if witness["drawn"] != point:
        return mp.refuted(f"Seed {run.seed} gives the point {point}, not {witness['drawn']}.")
    for each in witness["wheel"]:
        if points % each["start"].denominator or points % each["chance"].denominator:
            reason = f"This slice ends between two of the {points:,} points that can be drawn."
            return mp.refuted(reason, [(each["giver"], each["recipient"])])
    return mp.verified(
        f"Seed {run.seed} gives the point {point} of the wheel. This does not show that the wheel "
        "is laid out as that seed lays it out."
    )


def _drawn_below(points: int, people: int, run: mp.Run) -> int:
    """Pass over the lot that numbers the people, and take the first number that is in range."""
    run.rng.permutation(people)
    bits, number = points.bit_length(), points
    while number >= points:
        number = int.from_bytes(run.rng.bytes(bits // 8 + 1), "big") & ((1 << bits) - 1)
    return number
