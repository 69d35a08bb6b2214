"""Follow a proof: check each cut against those before it. Nothing here searches or chooses a cut.

A pair is *possible* until a cut deletes it, and every stable matching holds only possible pairs.
A proposer *offers* a pair if it has fewer possible pairs strictly better than it has places: it
would not lose by that pair, whatever it has. The offer is *firm* if its possible pairs that are no
worse all fit in its places, so that it would gain; otherwise it is *loose*. For super-stability
that makes no difference, and every offer counts as firm.

Suppose that a receiver has a partner of some rank or worse. It is then *bound* to have every better
offer, and every firm one of that rank, or they would block. So it may cut at that rank if the
better offers fill it, or those that it is bound to have do not fit or include a forbidden pair.

A *Hall violator* cuts at several receivers at once. Call the loose offers of the ranks being cut
*contested*. A proposer's *need* is its places less its offers that are not contested: if a receiver
of the violator has such a partner and passes over that proposer, the proposer must be matched along
that many contested offers. Each receiver names one more *rival* among its contested offers than it
has places left. The first rival is its spare. Going from the last receiver to the first, each rival
must have some need left, and all but the spare use one up. Now take any receivers that do have such
a partner: their rivals, with the spare of the earliest, need more of their places than they have.
"""

import itertools
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, Side, TwoSided
from matchproof_ties.model import Notion, Proof
from matchproof_ties.rows import Rows


class Standing(NamedTuple):
    """Where the cuts so far leave everyone.

    Attributes:
        reach: Each proposer offers its entries before this, deleted or not.
        made: The number of each proposer's offers that are possible.
        end: Each receiver's entries from this on are deleted.
        received: The number of each receiver's offers that are possible.
    """

    reach: Ints
    made: Ints
    end: Ints
    received: Ints


class _Cuts(NamedTuple):
    receiver: Ints
    rank: Ints
    joined: Flags  # Whether it is in one violator with the cut before.
    rival_start: Ints
    rivals: Ints


def follow(market: TwoSided, notion: Notion, proof: Proof) -> Standing | mp.Verdict:
    """Return what a proof establishes, or refute its first step that does not follow."""
    proposers, receivers = facing(market, proof)
    cuts = _numbered(proof, receivers)
    standing = Standing(
        reach=proposers.lists.start[:-1].copy(),
        made=np.zeros(len(proposers), np.int32),
        end=receivers.lists.start[1:].copy(),
        received=np.zeros(len(receivers), np.int32),
    )
    asks, holds = (
        Rows(side.lists.start, side.lists.choice, side.lists.rank, side.mirror, side.capacity)
        for side in (proposers, receivers)
    )
    forbidden = forbidden_entries(market, proof)
    at = _follow(asks, holds, standing, cuts, forbidden, notion.strong)
    if at < 0:
        return standing
    name = proof["receivers"][at]
    return mp.refuted(
        f"Cut {at} does not follow: {name} is not shown to have more offers than it can take "
        f"down to rank {proof['ranks'][at]}, or has no such rank left.",
        [[name]],
    )


def facing(market: TwoSided, proof: Proof) -> tuple[Side, Side]:
    """Return a proof's proposers and its receivers."""
    receiving = "right" if proof["proposers"] == "left" else "left"
    return market.sides[proof["proposers"]], market.sides[receiving]


def forbidden_entries(market: TwoSided, proof: Proof) -> Flags:
    """Flag the entries of the receivers' lists that name a forbidden pair."""
    receivers = facing(market, proof)[1]
    entries = Pairs(market, market.forbidden.first, market.forbidden.second).entries
    entries = entries[entries >= 0]
    flags = np.zeros(len(receivers.mirror), np.bool_)
    flags[market.left.mirror[entries] if receivers is market.right else entries] = True
    return flags


def _numbered(proof: Proof, receivers: Side) -> _Cuts:
    size, ranks = len(proof["receivers"]), proof["ranks"]
    if len(ranks) != size:
        raise mp.InputError("it needs one rank for each receiver.")
    if ranks and not 0 <= min(ranks) <= max(ranks) < len(receivers.others):
        raise mp.InputError("a rank is beyond every list.")
    joined, lengths, beyond = np.zeros(size, np.bool_), np.zeros(size + 1, np.int32), 0
    for violator in proof["violators"]:
        first, rivals = violator["first"], violator["rivals"]
        if not beyond <= first <= size - len(rivals):
            raise mp.InputError("the violators must be in order, apart, and among the cuts.")
        beyond = first + len(rivals)
        if len(set(proof["receivers"][first:beyond])) < len(rivals):
            raise mp.InputError("a receiver is in one violator twice.")
        joined[first + 1 : beyond] = True
        lengths[first + 1 : beyond + 1] = list(map(len, rivals))
    named = (names for violator in proof["violators"] for names in violator["rivals"])
    return _Cuts(
        receiver=receivers.names.numbers(proof["receivers"]),
        rank=np.array(ranks, np.int32),
        joined=joined,
        rival_start=np.cumsum(lengths, dtype=np.int32),
        rivals=receivers.others.numbers(itertools.chain.from_iterable(named)),
    )


@mp.kernel
def _count_offers(proposer: int, asks: Rows, now: Standing) -> None:
    """Bring a proposer's offers up to date."""
    own, made, stop = now.reach[proposer], now.made[proposer], asks.start[proposer + 1]
    while own < stop and made < asks.capacity[proposer]:
        rank = asks.rank[own]
        while own < stop and asks.rank[own] == rank:
            if asks.mirror[own] < now.end[asks.choice[own]]:
                made += 1
                now.received[asks.choice[own]] += 1
            own += 1
    now.reach[proposer], now.made[proposer] = own, made


@mp.kernel
def _excess(
    cut: int,
    asks: Rows,
    holds: Rows,
    now: Standing,
    cuts: _Cuts,
    forbidden: Flags,
    strong: bool,
    contested: list[int],
) -> int:
    """Say by how many a receiver would be overfull, before its rivals. Note its loose offers."""
    receiver, rank = cuts.receiver[cut], cuts.rank[cut]
    places, better, firm = int(holds.capacity[receiver]), int(now.received[receiver]), 0
    barred = False
    for entry in range(now.end[receiver] - 1, holds.start[receiver] - 1, -1):
        if holds.rank[entry] < rank:
            break
        proposer, own = holds.choice[entry], holds.mirror[entry]
        if own >= now.reach[proposer]:
            continue
        better -= 1
        if holds.rank[entry] == rank:
            surplus = strong and now.made[proposer] > asks.capacity[proposer]
            if surplus and asks.rank[own] == asks.rank[now.reach[proposer] - 1]:
                contested.append(own)
            else:
                firm += 1
                barred |= forbidden[entry]
    return 1 if barred else better + max(firm, int(better >= places)) - places


@mp.kernel
def _false_rival(
    last: int,
    asks: Rows,
    holds: Rows,
    now: Standing,
    cuts: _Cuts,
    contested: list[int],
    tally: Ints,
) -> int:
    """Return a cut with a rival whose offer is not contested or who has no need left, or -1."""
    need, contests = tally[0], tally[1]
    for own in contested:
        proposer = holds.choice[asks.mirror[own]]
        need[proposer] = asks.capacity[proposer] - now.made[proposer]
    for own in contested:
        need[holds.choice[asks.mirror[own]]] += 1
    for cut in range(last, -1, -1):
        while len(contested) and asks.choice[contested[-1]] == cuts.receiver[cut]:
            contests[holds.choice[asks.mirror[contested.pop()]]] = cut
        for at in range(cuts.rival_start[cut], cuts.rival_start[cut + 1]):
            rival = cuts.rivals[at]
            if contests[rival] != cut or need[rival] < 1:
                return cut
            contests[rival] = -1
            if at > cuts.rival_start[cut]:
                need[rival] -= 1
        if not cuts.joined[cut]:
            break
    return -1


@mp.kernel
def _delete(receiver: int, rank: int, asks: Rows, holds: Rows, now: Standing) -> None:
    """Make a cut, and count the offers that follow from it."""
    beyond = end = now.end[receiver]
    while end > holds.start[receiver] and holds.rank[end - 1] >= rank:
        end -= 1
    now.end[receiver] = end
    for entry in range(end, beyond):
        proposer = holds.choice[entry]
        if holds.mirror[entry] < now.reach[proposer]:
            now.made[proposer] -= 1
            now.received[receiver] -= 1
            _count_offers(proposer, asks, now)


@mp.kernel
def _follow(
    asks: Rows, holds: Rows, now: Standing, cuts: _Cuts, forbidden: Flags, strong: bool
) -> int:
    """Make the cuts in order. Return the number of the first that is not justified, or -1."""
    for proposer in range(len(asks.capacity)):
        _count_offers(proposer, asks, now)
    first, contested, tally = 0, [0][:0], np.full((2, len(asks.capacity)), -1, np.int32)
    for cut in range(len(cuts.rank)):
        receiver, rivals = cuts.receiver[cut], cuts.rival_start[cut + 1] - cuts.rival_start[cut]
        end = now.end[receiver]
        if end == holds.start[receiver] or holds.rank[end - 1] < cuts.rank[cut]:
            return cut
        if _excess(cut, asks, holds, now, cuts, forbidden, strong, contested) + int(rivals) < 1:
            return cut
        if cut + 1 < len(cuts.rank) and cuts.joined[cut + 1]:
            continue
        if cuts.rival_start[first] < cuts.rival_start[cut + 1]:
            false = _false_rival(cut, asks, holds, now, cuts, contested, tally)
            if false >= 0:
                return false
        for each in range(first, cut + 1):
            _delete(cuts.receiver[each], cuts.rank[each], asks, holds, now)
        first = cut + 1
        contested.clear()
    return -1
