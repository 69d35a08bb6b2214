"""The checkers. What concerns stable matchings alone is left to the claims of `rotations`."""

import itertools
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs, as_drawn
from matchproof.wording import count
from matchproof_vnm_sets.model import Adjustment, Role, StableSet
from matchproof_vnm_sets.replay import replay, undo


class _Set(NamedTuple):
    """A checked stable set: the reduced instance, and each side's best member."""

    small: mp.TwoSided
    extremes: dict[Role, Pairs]

    @property
    def top(self) -> Pairs:
        return Pairs(self.small, self.extremes["left"].first, self.extremes["left"].second)


def check_adjusted(market: mp.TwoSided, pairs: Pairs, witness: Adjustment) -> mp.Verdict:
    """Undo the trades, check that deferred acceptance gives what is left, and make them again."""
    tied = market.left.lists.has_ties
    if "lottery" in witness:
        market = as_drawn(market, witness["lottery"][0], mp.Run(witness["lottery"][1]))
    elif "ties" in market.traits:
        raise mp.InputError("it must give the lottery that broke the ties.")
    refuses = np.zeros(len(market.left), np.bool_)
    refuses[market.left.names.numbers(witness["refusing"])] = True
    outcome = replay(market, "left", undo(market, pairs, witness), witness, refuses)
    if isinstance(outcome, mp.Verdict):
        return outcome
    if refuses.any():
        return mp.verified(f"The priorities of {count(int(refuses.sum()), 'student')} are kept.")
    lists = ", by their lists with the ties broken," if tied else ""
    return mp.verified(f"All consent, so{lists} no student can gain unless another loses.")


def adjusted_parameters(market: mp.TwoSided, pairs: Pairs, witness: Adjustment) -> dict[str, Any]:
    """Return who refuses, with None for nobody, and the rule and seed of any lottery."""
    drawn = dict(zip(("ties", "seed"), witness.get("lottery", ()), strict=False))
    return {"refusing": sorted(set(witness["refusing"])) or None, **drawn}


def adjusted_details(market: mp.TwoSided, pairs: Pairs, witness: Adjustment) -> dict[str, Any]:
    """Count the students who do better than under deferred acceptance."""
    return {"improved": len(set(itertools.chain.from_iterable(witness["trades"])))}


def check_set(market: mp.TwoSided, pairs: Pairs, witness: StableSet) -> mp.Verdict:
    """Rebuild the reduced instance from checked rotations and trades, and check its listing."""
    first = Pairs.of(market, witness["left_optimal"])
    if fault := _fault(market, first, "stable-pairs", witness["rotations"]):
        return fault
    found = _rebuilt(market, first, witness)
    if isinstance(found, mp.Verdict):
        return found
    if (best := found.extremes[witness["optimal"]]) != pairs:
        reason = f"The set's best member for the {witness['optimal']} is this other matching."
        return mp.refuted(reason, best.groups())
    if fault := _fault(found.small, found.top, "all-stable", witness["listing"]):
        return fault
    listed = len(witness["listing"]["steps"]) + 1
    if witness["listing"]["truncated"]:
        return mp.verified(f"It has more than the {listed:,} listed; raise -o limit=.")
    return mp.verified(f"It has {count(listed, 'member')}.")


def set_parameters(market: mp.TwoSided, pairs: Pairs, witness: StableSet) -> dict[str, Any]:
    """Return the side that does best, and the limit if the listing stops at one."""
    listing = witness["listing"]
    limit = {"limit": len(listing["steps"]) + 1} if listing["truncated"] else {}
    return {"optimal": witness["optimal"], **limit}


def set_details(market: mp.TwoSided, pairs: Pairs, witness: StableSet) -> dict[str, Any]:
    """Return the reduced instance, its extremes and the members listed."""
    found = _rebuilt(market, Pairs.of(market, witness["left_optimal"]), witness)
    claims = {(each.problem, each.name): each for each in mp.installed(mp.Claim)}
    claim = claims[market.problem, "all-stable"]
    assert isinstance(found, _Set)
    assert claim.details is not None
    return {
        **claim.details(found.small, found.top, witness["listing"]),
        "reduced": mp.to_json(found.small),
        "left_optimal": sorted(found.extremes["left"].groups()),
        "right_optimal": sorted(found.extremes["right"].groups()),
    }


def _rebuilt(market: mp.TwoSided, first: Pairs, witness: StableSet) -> _Set | mp.Verdict:
    formed = [
        each for ring in witness["rotations"] for each in zip(ring[::2], ring[1::2], strict=True)
    ]
    ending = first.to_dict() | dict(formed)
    last = Pairs.of(market, list(ending.items()))
    kept, extremes = np.zeros(len(market.left.mirror), np.bool_), {}
    kept[first.entries] = kept[Pairs.of(market, formed).entries] = True
    ends: dict[Role, Pairs] = {"left": first, "right": last}
    for role, stable in ends.items():
        nobody = np.zeros(len(market.sides[role]), np.bool_)
        outcome = replay(market, role, stable, witness[role], nobody)
        if isinstance(outcome, mp.Verdict):
            return outcome
        extremes[role], made = outcome
        kept[made if role == "left" else market.right.mirror[made]] = True
    return _Set(_reduced(market, kept), extremes)


def _reduced(market: mp.TwoSided, kept: Flags) -> mp.TwoSided:
    """Return the market in which only the flagged left-hand entries are acceptable."""
    sides = []
    for side, flags in ((market.left, kept), (market.right, kept[market.right.mirror])):
        start = np.searchsorted(np.flatnonzero(flags), side.lists.start)
        sides.append(mp.Agents.from_rows(start, side.lists.choice[flags], names=side.names))
    return mp.TwoSided(sides[0], sides[1])


def _fault(market: mp.TwoSided, pairs: Pairs, claim: str, witness: Any) -> mp.Verdict | None:
    finding = mp.verify(market, pairs, {claim: witness}).certificate[0]
    if finding.verdict == "verified":
        return None
    return mp.Verdict(finding.verdict, finding.reason, finding.counterexample)
