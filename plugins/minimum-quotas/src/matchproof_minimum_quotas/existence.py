"""Whether a stable matching meets the minimums.

With strict lists, every stable matching gives each hospital the same number of residents, so one
run of deferred acceptance decides it, in O(m) time. If the answer is no, a maximum flow tells
whether any matching at all meets them. With ties the question is NP-complete.
"""

import matchproof as mp
from matchproof_minimum_quotas.answers import cutoffs_of, deficiency, ignoring_minimums, shortage


def solve(market: mp.TwoSided, options: object, run: mp.Run) -> mp.Answer:
    """Run deferred acceptance, and hold its loads against the minimums."""
    stable = ignoring_minimums(market, "order", run)
    if not deficiency(stable):
        return mp.Answer(stable, ["stable", "left-optimal"], details={"blocking_pairs": 0})
    return shortage(market) or mp.Answer(None, {"no-stable-meets-minimums": cutoffs_of(stable)})
