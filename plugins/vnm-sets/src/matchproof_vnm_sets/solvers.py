"""`eadam` and `vnm-set`, both by rotate-remove.

One matching *dominates* another if it holds a pair that blocks the other. A *von Neumann-
Morgenstern stable set* has no member that dominates another, and dominates every non-member. Wako
proved that a marriage market has just one, by a construction that takes exponential time.

Faenza and Zhang showed that it is the set of stable matchings of a reduced instance. That keeps
the stable pairs, and the pairs made by trading on from each side's best stable matching.
"""

from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs, Side, break_ties, find_blocking
from matchproof_gale_shapley import propose
from matchproof_rotations import ListingOptions, Poset, list_matchings
from matchproof_vnm_sets import model
from matchproof_vnm_sets.rotate_remove import improve


@attrs.frozen
class EadamOptions:
    """The options of `eadam`."""

    refusing: list[str] | None = mp.option(
        None,
        "The students who keep their priorities. By default, all consent to waive them.",
        examples=[["a1"], ["a2"], ["a1", "a3"]],
    )
    consent: str | None = mp.option(
        None, "A table of students, each with yes or no. Anyone whom it leaves out refuses."
    )
    ties: model.Lottery = mp.option(
        "single-lottery",
        "One draw for all ties, one for each tie, or tickets that anyone can work out.",
    )


@attrs.frozen
class SetOptions(ListingOptions):
    """The options of `vnm-set`."""

    optimal: model.Role = mp.option("left", "The side whose best member of the set is the answer.")


def eadam(market: mp.TwoSided, options: EadamOptions, run: mp.Run) -> mp.Answer:
    """Improve on deferred acceptance for the left, as far as consent allows."""
    refuses, strict = _refusals(market, options), market
    if "ties" in market.traits:
        strict = market.with_sides(*break_ties(market.left, market.right, options.ties, run))
    stable = Pairs(strict, *propose(strict.left, strict.right))
    found = improve(strict, "left", stable, refuses)
    refusing = sorted(market.left.names.at(np.flatnonzero(refuses)))
    witness: dict[str, Any] = {"refusing": refusing, **found.steps}
    if strict is not market:
        witness["lottery"] = options.ties, run.seed
    matching = Pairs(market, found.matching.first, found.matching.second)
    details = {
        "improved": np.count_nonzero(found.matching.second != stable.second),
        "blocking_pairs": len(find_blocking(market, matching)),
    }
    return mp.Answer(matching, {"efficiency-adjusted": witness}, details=details)


def vnm_set(market: mp.TwoSided, options: SetOptions, run: mp.Run) -> mp.Answer:
    """Find the reduced instance, its two extremes, and its stable matchings."""
    poset = Poset(market)
    first, last = (poset.matching(np.full(len(poset), every)) for every in (False, True))
    left = improve(market, "left", first, np.zeros(len(market.left), np.bool_))
    right = improve(market, "right", last, np.zeros(len(market.right), np.bool_))
    kept = np.zeros(len(market.left.mirror), np.bool_)
    for entries in (
        first.entries,
        poset.chain.formed,
        left.formed,
        market.right.mirror[right.formed],
    ):
        kept[entries] = True
    small = mp.TwoSided(
        _keeping(market.left, kept), _keeping(market.right, kept[market.right.mirror])
    )
    listing, members = list_matchings(Poset(small), options.limit)
    witness = model.StableSet(
        optimal=options.optimal,
        left_optimal=sorted(map(list, first.groups())),
        rotations=poset.chain.rings(),
        left=left.steps,
        right=right.steps,
        listing=dict(listing),
    )
    extremes: dict[model.Role, Pairs] = {"left": left.matching, "right": right.matching}
    ends = {f"{role}_optimal": sorted(pairs.groups()) for role, pairs in extremes.items()}
    details = members | {"reduced": mp.to_json(small), **ends}
    return mp.Answer(extremes[options.optimal], {"vnm-set": witness}, details=details)


def _keeping(side: Side, kept: Flags) -> mp.Agents:
    return mp.Agents(side.names, side.lists.keeping(kept), side.capacity, side.minimum)


def _refusals(market: mp.TwoSided, options: EadamOptions) -> Flags:
    if options.consent is not None and options.refusing is not None:
        raise mp.InputError("consent= and refusing= both say who consents. Give one of them.")
    if options.consent is not None:
        from matchproof_vnm_sets.consent import read_consent

        return ~read_consent(market.left.names, options.consent)
    refuses = np.zeros(len(market.left), np.bool_)
    try:
        refuses[market.left.names.numbers(options.refusing or ())] = True
    except mp.InputError as error:
        raise error.at("refusing") from None
    return refuses
