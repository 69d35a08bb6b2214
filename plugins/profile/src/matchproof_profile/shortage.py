"""The check that there is no matching. The witness is a cut: potentials, for pairs that cost 0.

As in `claims`, the excesses of any matching would add up to 0. So there is none if the minimums on
positive excesses outweigh all the room on negative ones. The cut is tried with each sign.
"""

import numpy as np

import matchproof as mp
from matchproof.wording import count, listing
from matchproof_profile.counts import Counted, Counts, Potentials, beyond_counting

Cut = dict[str, list[str] | dict[str, int]]  # A list gives each of its names a potential of 1.


def check_minimums_unreachable(market: mp.OneSided, pairs: None, witness: Cut) -> mp.Verdict:
    """Check that the sets in the cut need more pairs than they can have."""
    if undefined := beyond_counting(market):
        return undefined
    counts = Counts(market)
    cut = {
        role: dict.fromkeys(named, 1) if isinstance(named, list) else named
        for role, named in witness.items()
    }
    negated = {role: {name: -value for name, value in own.items()} for role, own in cut.items()}
    return (
        _impossible_row(counts, cut)
        or _outweighed(market, counts, cut)
        or _outweighed(market, counts, negated)
        or mp.refuted("The minimums of the agents in the witness are within what they can have.")
    )


def _impossible_row(counts: Counts, cut: Potentials) -> mp.Verdict | None:
    """Look among those named for a row whose least is above its most, or above all its pairs."""
    for role, named in cut.items():
        numbers = counts.numbers(role, named)
        rows = counts.roles[role]
        for row in numbers[rows.least[numbers] > rows.most[numbers]].tolist():
            if rows.table is not None and rows.table.worded:
                cause = f"whatever is matched, {rows.name(row)}"
            else:
                needed = count(int(rows.least[row]), "pair")
                cause = f"{rows.name(row)} needs {needed}, and can have {rows.most[row]:,}"
            return mp.verified(f"No matching keeps {rows.title}: {cause}.")
    return None


def _outweighed(market: mp.OneSided, counts: Counts, cut: Potentials) -> mp.Verdict | None:
    excesses = counts.excesses(cut)
    if any(np.abs(excess).max(initial=0) > 1 for excess in excesses.of_sets.values()):
        raise mp.InputError("a cut counts each limit once at most.")
    of_pairs = excesses.of_pairs(market, np.arange(len(market.left.stated_rank)))
    needed = 0
    possible = -int(of_pairs[of_pairs < 0].sum())
    in_need: list[str] = []
    in_the_way = ["the lists", "capacities"]
    for role, excess in excesses.of_sets.items():
        counted = counts.roles[role]
        due = np.flatnonzero((excess > 0) & (counted.least > 0))
        needed += sum(counted.least[due].tolist())
        possible += sum(counted.most[excess < 0].tolist())
        in_need += _in_words(counted, due.tolist())
        if counted.title and (excess < 0).any():
            in_the_way.append(counted.title)
    if needed <= possible:
        return None
    if not market.rules:
        return mp.verified(
            f"{listing(in_need)} must have {count(needed, 'partner')} in all, and the lists and "
            f"capacities allow {possible:,}. Lower a minimum, raise a capacity or lengthen a list."
        )
    return mp.verified(
        f"It takes {count(needed, 'pair')} to satisfy {listing(in_need)}, but "
        f"{listing(in_the_way)} allow {possible:,}. Lower a minimum, raise a limit or lengthen a "
        "list."
    )


def _in_words(counted: Counted, due: list[int]) -> list[str]:
    names = list(map(counted.name, due))
    if counted.table is None or not names:
        return names
    # A worded label states a breach, so it would not read as a name.
    return [counted.title if counted.table.worded else f"{counted.title} for {listing(names)}"]
