"""The checkers.

A matching that pairs off a stable partition is in an absorbing set exactly when no stable partition
has more satisfied agents (the paper's theorem 3 and remark 2). So the witness's satisfied agents
must hold pairs that no outsider can break, and its dissatisfied ones must each be ruled out.
"""

import math

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, blocking_pairs
from matchproof.wording import count, listing
from matchproof_absorbing_sets import model
from matchproof_absorbing_sets.deductions import Deductions


class _RefutedError(Exception):
    """Carries the arguments of `refuted` out of a check."""


def check_absorbing(market: mp.Roommates, pairs: Pairs, witness: model.Structure) -> mp.Verdict:
    """Check that the matching is in an absorbing set, and who is dissatisfied there."""
    try:
        _replay(market, pairs, witness)
    except _RefutedError as fault:
        return mp.refuted(*fault.args)
    if not (restless := sorted(set(witness["dissatisfied"]))):
        return mp.verified("Everyone is satisfied.")
    others = " Everyone else's place is final." if len(restless) < len(market.agents) else ""
    return mp.verified(f"{listing(restless)} never settle.{others}")


def check_census(market: mp.Roommates, pairs: Pairs, census: model.Census) -> mp.Verdict:
    """Check the number of absorbing sets, and each pairing and matching that is listed."""
    try:
        deductions = _replay(market, pairs, census)
        _check_pairings(market, census)
        _check_count(deductions, census)
        _check_moves(market, pairs, census)
    except _RefutedError as fault:
        return mp.refuted(*fault.args)
    sets, size = count(census["count"], "set"), count(len(census["moves"]) + 1, "matching")
    sets, size = (
        text if exact else f"at least {text}"
        for text, exact in ((sets, census["counted_all"]), (size, census["moved_all"]))
    )
    return mp.verified(f"The instance has {sets}, of {size}{' each' * (census['count'] > 1)}.")


def check_reachable(market: mp.Roommates, pairs: Pairs, path: list[model.Pair]) -> mp.Verdict:
    """Check that each pair blocks in its turn, and that the last leaves the matching."""
    initial = Pairs(market, market.initial.first, market.initial.second)
    acceptable = initial.entries >= 0
    partner = Pairs(market, initial.first[acceptable], initial.second[acceptable]).mates()
    try:
        for step, pair in enumerate(path, 1):
            _satisfy(market, partner, pair, f"At step {step:,}")
    except _RefutedError as fault:
        return mp.refuted(*fault.args)
    if differing := sorted(
        Pairs.of_mates(market, partner).to_dict().items() ^ pairs.to_dict().items()
    ):
        cause = f"The path ends in another matching: they differ on {listing(differing[0])}."
        return mp.refuted(cause, differing[:1])
    return mp.verified(f"It takes {count(len(path), 'step')}.")


def _replay(market: mp.Roommates, pairs: Pairs, witness: model.Structure) -> Deductions:
    names, rings = market.agents.names, witness["partition"]
    if not all(rings):
        raise mp.InputError("a ring is empty.")
    (finding,) = mp.verify(market, pairs, {"stable-partition": rings}).certificate
    if finding.verdict != "verified":
        raise _RefutedError(finding.reason, finding.counterexample)
    _check_final(pairs, dissatisfied := _flags(market, witness["dissatisfied"]))
    odd = (name for ring in rings if len(ring) % 2 and len(ring) > 1 for name in ring)
    deductions = Deductions(market, names.numbers(odd))
    if settled := sorted(names.at(np.flatnonzero(dissatisfied & ~deductions.outside))):
        cause = f"{listing(settled)} can settle for good, and so cannot be called dissatisfied."
        raise _RefutedError(cause, [settled])
    return deductions


def _flags(market: mp.Roommates, names: list[str]) -> Flags:
    return np.bincount(market.agents.names.numbers(names), minlength=len(market.agents)) > 0


def _check_final(pairs: Pairs, dissatisfied: Flags) -> None:
    """Check that no blocking pair can ever include an agent who is called satisfied."""
    side = pairs.market.ends[0]
    lists, held = side.lists, side.lists.start[1:].copy()
    held[pairs.holders("agents")] = pairs.held("agents")
    entries, standard = np.arange(len(side.mirror)), held[lists.owner]
    keen, inside = entries < standard, ~dissatisfied[lists.owner]
    for wrong, cause in (
        ((entries == standard) & ~inside[side.mirror], "is matched to the dissatisfied"),
        (keen & ~inside[side.mirror], "would leave for the dissatisfied"),
        (keen & keen[side.mirror], "blocks with"),
    ):
        if len(found := np.flatnonzero(wrong & inside)):
            one, other = side.names[lists.owner[found[0]]], side.names[lists.choice[found[0]]]
            raise _RefutedError(f"{one} is called satisfied, but {cause} {other}.", [[one, other]])


def _check_pairings(market: mp.Roommates, census: model.Census) -> None:
    dissatisfied, seen = _flags(market, census["dissatisfied"]), set()
    for pairing in census["pairings"]:
        pairs = Pairs.of(market, pairing)
        held = pairs.loads("agents") > np.where(dissatisfied, 0, 1)
        if len(pairs) < len(pairing) or (pairs.entries < 0).any() or held.any():
            raise _RefutedError("A pairing is not a matching of the satisfied agents.", pairing)
        _check_final(pairs, dissatisfied)
        seen.add(pairs.mates().tobytes())
    if len(seen) < len(census["pairings"]):
        raise _RefutedError("An absorbing set is listed twice.")
    if not 0 < len(seen) <= census["count"] or census["limit"] <= len(census["moves"]):
        raise _RefutedError("It lists no set, or more than its own count or limit allows.")


def _check_count(deductions: Deductions, census: model.Census) -> None:
    market = deductions.market
    searches = [market.agents.names.numbers(each).tolist() for each in census["splits"] if each]
    by_first = {splits[0]: splits for splits in searches}
    counts = [
        deductions.count_pairings(group, next(filter(None, map(by_first.get, group)), []))
        for group in deductions.independent_groups()
    ]
    shown = max(len(census["pairings"]), math.prod(max(1, found) for found, _ in counts))
    if census["counted_all"] and not all(complete for _, complete in counts):
        raise _RefutedError("The count is called exact, but the search for pairings stops early.")
    if census["count"] > shown or (census["counted_all"] and census["count"] < shown):
        raise _RefutedError(
            f"The search shows {count(shown, 'absorbing set')}, not the number given."
        )


def _check_moves(market: mp.Roommates, pairs: Pairs, census: model.Census) -> None:
    states = [pairs.mates()]
    for earlier, one, other in census["moves"]:
        if not 0 <= earlier < len(states):
            raise mp.InputError(f"move {len(states):,} starts from a matching not yet made.")
        states.append(states[earlier].copy())
        _satisfy(market, states[-1], (one, other), f"In move {len(states) - 1:,}")
    known = {state.tobytes() for state in states}
    if len(known) < len(states):
        raise _RefutedError("Two moves make the same matching.")
    for state in states if census["moved_all"] else ():
        blocking = blocking_pairs(market, Pairs.of_mates(market, state))
        for pair in np.column_stack([blocking.first, blocking.second]):
            if _pair_up(state.copy(), *pair).tobytes() not in known:
                one, other = market.agents.names.at(pair)
                cause = f"The set is called whole, but {one} and {other} lead out of it."
                raise _RefutedError(cause, [[one, other]])


def _satisfy(market: mp.Roommates, partner: Ints, pair: model.Pair, place: str) -> None:
    """Match two agents, if they are a blocking pair."""
    names, lists = market.agents.names, market.agents.lists
    for one, other in (pair, pair[::-1]):
        agent = names.number(one)
        listed = lists.choice[lists.start[agent] : lists.start[agent + 1]].tolist()
        if partner[agent] != model.ALONE:
            del listed[listed.index(int(partner[agent])) :]
        if names.number(other) not in listed:
            raise _RefutedError(f"{place}, {one} would not take {other}.", [pair])
    _pair_up(partner, *map(names.number, pair))


def _pair_up(partner: Ints, one: int, other: int) -> Ints:
    for agent in (one, other):
        if partner[agent] != model.ALONE:
            partner[partner[agent]] = model.ALONE
    partner[one], partner[other] = other, one
    return partner
