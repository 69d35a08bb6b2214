"""The checkers. Each replays the chain in its witness first, and then trusts those rotations."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

import matchproof as mp
from matchproof.problems import Flags, Pairs
from matchproof.wording import count
from matchproof_rotations import implied
from matchproof_rotations.heading import costs_digest
from matchproof_rotations.model import USUAL_LIMIT, USUAL_PAIRS, Flow, Listing, Rings
from matchproof_rotations.replay import Replay, replay

_MEASURES = {
    "egalitarian": "The objective is the sum of both sides' ranks.",
    "min-regret": "The objective is the worst rank that anyone gets.",
    "cost": "The objective is the sum of the costs in the witness.",
}


def check_stable_pairs(market: mp.TwoSided, pairs: Pairs, rings: Rings) -> mp.Verdict:
    """Check that the rings are a whole chain from this matching."""
    checked = replay(market, pairs, rings)
    return checked if isinstance(checked, mp.Verdict) else mp.verified()


def check_all_stable(market: mp.TwoSided, pairs: Pairs, witness: Listing) -> mp.Verdict:
    """Check that the steps give distinct closed sets, and whether any leads to an unlisted one."""
    checked = replay(market, pairs, witness["rotations"])
    if isinstance(checked, mp.Verdict):
        return checked
    (earlier, later), size = checked.precedence(), checked.size

    def exposed(members: int) -> Flags:
        inside = _flags(members, size)
        found = ~inside
        found[later[~inside[earlier]]] = False
        return found

    sets = [0]
    for number, (source, rotation) in enumerate(witness["steps"], 1):
        if not (0 <= source < number and 0 <= rotation < size and exposed(sets[source])[rotation]):
            return mp.refuted(f"Matching {number} of the list does not follow from an earlier one.")
        sets.append(sets[source] | 1 << rotation)
    if len(listed := set(sets)) < len(sets):
        return mp.refuted("A matching is listed twice.")
    beyond = (each | 1 << r for each in sets for r in np.flatnonzero(exposed(each)).tolist())
    missing = next((each for each in beyond if each not in listed), None)
    if missing is None and witness["truncated"]:
        return mp.refuted("The list is marked as truncated, but it is whole.")
    if missing is not None and not witness["truncated"]:
        unlisted = implied.in_words(market, checked.holding(_flags(missing, size)))
        return mp.refuted("The list is marked as whole, but lacks this stable matching.", unlisted)
    limit = witness.get("limit", len(sets))
    if len(sets) > limit or (witness["truncated"] and len(sets) < limit):
        return mp.refuted(
            f"The list has {len(sets):,}, which does not suit its limit of {limit:,}."
        )
    if missing is not None:
        return mp.verified(f"There are more than the {len(sets):,} listed; raise -o limit=.")
    return mp.verified(f"It has {count(len(sets), 'stable matching')} in all.")


def check_minimum_cost(market: mp.TwoSided, pairs: Pairs, witness: Flow) -> mp.Verdict:
    """Check that the flow bounds every stable matching's cost by this one's.

    Let a rotation's *balance* be its weight, plus what it sends, less what it receives. Flow that
    leaves a member of a closed set stays inside it, so the set weighs at least the sum of its
    balances, and so at least the sum of all negative balances.
    """
    if (stability := mp.verify(market, pairs, "stable").certificate[0]).verdict != "verified":
        return mp.refuted(stability.reason, stability.counterexample)
    checked = replay(market, Pairs.of(market, witness["left_optimal"]), witness["rotations"])
    if isinstance(checked, mp.Verdict):
        return checked
    cost, needed = _costs(market, pairs, witness)
    weights = np.zeros(checked.size, cost.dtype)
    np.add.at(weights, checked.rotation, cost[checked.formed] - cost[checked.broken])
    balance = weights.tolist()
    for sender, receiver, amount in _checked_flow(checked, witness):
        balance[sender] += amount
        balance[receiver] -= amount
    bound = sum(cost[checked.first].tolist()) + sum(min(0, each) for each in balance)
    if bound >= needed:
        return mp.verified(_MEASURES[witness["objective"]])
    rival = checked.holding(_reached(checked, witness, balance))
    if sum(cost[rival].tolist()) < needed:
        return mp.refuted("This stable matching is better.", implied.in_words(market, rival))
    shown = None if witness["objective"] == "min-regret" else _written(bound)
    return mp.unproven("The flow is too small to prove that nothing is better.", shown)


def stable_pairs_details(market: mp.TwoSided, pairs: Pairs, rings: Rings) -> dict[str, Any]:
    """Return what a sound chain implies."""
    return implied.of_stable_pairs(_chain(market, pairs, rings))


def all_stable_details(market: mp.TwoSided, pairs: Pairs, witness: Listing) -> dict[str, Any]:
    """Return what a sound listing implies."""
    chain = _chain(market, pairs, witness["rotations"])
    matchings = implied.listed_matchings(chain, witness["steps"])
    return {"listed": len(matchings), "truncated": witness["truncated"], "matchings": matchings}


def minimum_cost_details(market: mp.TwoSided, pairs: Pairs, witness: Flow) -> dict[str, Any]:
    """Return the matching's figures."""
    ranks = [
        rank + 1
        for role, side in market.sides.items()
        for rank in side.stated_rank[pairs.held(role)].tolist()
    ]
    figures = {"egalitarian_cost": sum(ranks), "regret": max(ranks, default=0)}
    if witness["objective"] != "cost":
        return figures
    return {**figures, "cost": _written(_costs(market, pairs, witness)[1])}


def all_stable_parameters(market: mp.TwoSided, pairs: Pairs, witness: Listing) -> dict[str, Any]:
    """Return the limit, and whether it is other than the usual. A whole list need state none."""
    if "limit" not in witness and not witness["truncated"]:
        return {}
    limit = witness.get("limit", len(witness["steps"]) + 1)
    usual = sorted([1, USUAL_PAIRS // (len(pairs) or 1), USUAL_LIMIT])[1]
    return {"limit": limit, "custom_limit": None if limit == usual else True}


def minimum_cost_parameters(market: mp.TwoSided, pairs: Pairs, witness: Flow) -> dict[str, Any]:
    """Return the objective, and the digest of any costs."""
    digest = costs_digest(witness["costs"]) if "costs" in witness else None
    return {"objective": witness["objective"], "costs_sha256": digest}


def _chain(market: mp.TwoSided, first: Pairs, rings: Rings) -> Replay:
    checked = replay(market, first, rings)
    assert isinstance(checked, Replay)
    return checked


def _written(amount: int | Fraction) -> int | Fraction:
    return amount if amount % 1 else int(amount)


def _flags(members: int, size: int) -> Flags:
    packed = np.frombuffer(members.to_bytes(size // 8 + 1, "little"), np.uint8)
    return np.unpackbits(packed, count=size, bitorder="little").astype(np.bool_)


def _costs(market: mp.TwoSided, pairs: Pairs, witness: Flow) -> tuple[NDArray[Any], Any]:
    """Return each pair's cost, and what every stable matching must be shown to cost."""
    if ("costs" in witness) != (witness["objective"] == "cost"):
        raise mp.InputError("it must have costs if its objective is cost, and not otherwise.")
    ranks = np.stack([market.left.stated_rank, market.right.stated_rank[market.left.mirror]]) + 1
    if witness["objective"] == "min-regret":
        regret = ranks.max(axis=0)
        as_bad = regret >= regret[pairs.entries].max(initial=0)
        return as_bad.astype(np.int64), min(1, len(pairs))
    if "costs" in witness:
        cost = _stated_costs(market, witness["costs"])
    else:
        cost = ranks.sum(axis=0, dtype=np.int64)
    return cost, sum(cost[pairs.entries].tolist())


def _stated_costs(market: mp.TwoSided, costs: list[tuple[str, str, Fraction]]) -> NDArray[Any]:
    """Return the cost of each entry of the left-hand lists, 0 where none is given."""
    left, right = market.ends
    given = {
        (left.names.number(one), right.names.number(other)): each for one, other, each in costs
    }
    if len(given) < len(costs):
        raise mp.InputError("a pair has two costs. Keep one.")
    priced = Pairs(market, [one for one, _ in given], [other for _, other in given])
    cost = np.zeros(len(left.mirror), object)
    columns = priced.entries.tolist(), priced.first.tolist(), priced.second.tolist()
    for entry, one, other in zip(*columns, strict=True):
        if entry >= 0:
            cost[entry] = given[one, other]
    return cost


def _checked_flow(checked: Replay, witness: Flow) -> list[tuple[int, int, Fraction]]:
    (earlier, later), size, flow = checked.precedence(), checked.size, witness["flow"]
    if not all(0 <= one < size and 0 <= other < size and sent >= 0 for one, other, sent in flow):
        raise mp.InputError("its flow has a negative amount, or a number that is no rotation's.")
    used = np.array([sender * size + receiver for sender, receiver, _ in flow], np.int64)
    if not np.isin(used, later.astype(np.int64) * size + earlier).all():
        raise mp.InputError("its flow leaves the arcs of the rotation poset.")
    return flow


def _reached(checked: Replay, witness: Flow, balance: list[Any]) -> Flags:
    """Flag the closed set that unspent savings reach: the best, if the flow is a maximum."""
    onward: list[list[int]] = [[] for _ in balance]
    for earlier, later in zip(*(ends.tolist() for ends in checked.precedence()), strict=True):
        onward[later].append(earlier)
    for sender, receiver, amount in witness["flow"]:
        onward[receiver] += [sender] * (amount > 0)
    reached = np.zeros(len(balance), np.bool_)
    waiting = [rotation for rotation, each in enumerate(balance) if each < 0]
    while waiting:
        if not reached[rotation := waiting.pop()]:
            reached[rotation] = True
            waiting += onward[rotation]
    return reached
