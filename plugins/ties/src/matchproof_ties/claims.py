"""The checkers. Each takes O(m) time for m acceptable pairs. `cuts` explains the witnesses."""

from typing import TYPE_CHECKING

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Market, Pairs, Side, TwoSided
from matchproof.wording import count, listing
from matchproof_ties.model import SUPER, Notion, Proof

if TYPE_CHECKING:
    from matchproof_ties.cuts import Standing

_MOST_NAMED = 100_000


def check_super_stable(market: Market, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that a matching of two sides, or of roommates, is super-stable."""
    return check_stable(SUPER, market, pairs, witness)


def check_stable(notion: Notion, market: Market, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that no pair blocks. A forbidden pair can."""
    roles, (side, _) = list(market.sides), market.ends
    moods = [_moods(pairs, role) for role in roles]
    (willing, keen), (other_willing, other_keen) = moods[0], moods[-1]
    entries = np.flatnonzero(willing)
    entries = entries[other_willing[side.mirror[entries]]]
    if notion.strong:
        entries = entries[keen[entries] | other_keen[side.mirror[entries]]]
    if len(roles) == 1:
        entries = entries[entries < side.mirror[entries]]
    if not len(entries):
        return mp.verified()
    shown, first = entries[:_MOST_NAMED], entries[0]
    blocking = Pairs(market, side.lists.owner[shown], side.lists.choice[shown])
    one, other = side.names[side.lists.owner[first]], side.others[side.lists.choice[first]]
    cause = f"Neither {one} nor {other} has anything strictly better than the other."
    if notion.strong:
        one, other = (one, other) if keen[first] else (other, one)
        cause = f"{one} would gain by {other}, and {other} would not lose."
    return mp.refuted(f"{cause} It has {count(len(entries), 'blocking pair')}.", blocking.groups())


def check_optimal(
    notion: Notion, role: str, market: TwoSided, pairs: Pairs, proof: Proof
) -> mp.Verdict:
    """Check that it is stable, and that each proposer has the best that the cuts leave possible."""
    from matchproof_ties.cuts import follow

    if (stability := check_stable(notion, market, pairs, None)).verdict != "verified":
        return stability
    if proof["proposers"] != role:
        return mp.refuted(f"The witness is about the {proof['proposers']}, not the {role}.")
    if isinstance(standing := follow(market, notion, proof), mp.Verdict):
        return standing
    side = market.sides[role]
    _, keen = _moods(pairs, role)
    entries = np.flatnonzero(keen)
    entries = entries[side.mirror[entries] < standing.end[side.lists.choice[entries]]]
    if not len(entries):
        return mp.verified()
    one, other = (
        side.names[side.lists.owner[entries[0]]],
        side.others[side.lists.choice[entries[0]]],
    )
    return mp.refuted(
        f"{one} would gain by {other}, and the witness does not rule that pair out.",
        [(one, other) if role == "left" else (other, one)],
    )


def check_none_exists(notion: Notion, market: TwoSided, matching: None, proof: Proof) -> mp.Verdict:
    """Check that after the cuts the receivers must fill more places than the proposers can.

    A receiver with a free place must be matched along every offer, so one whose offers include a
    deleted pair must be full. A proposer can have no more than its places and its possible pairs.
    """
    from matchproof_ties.cuts import facing, follow, forbidden_entries

    if isinstance(standing := follow(market, notion, proof), mp.Verdict):
        return standing
    proposers, receivers = facing(market, proof)
    lists = receivers.lists
    offered = receivers.mirror < standing.reach[lists.choice]
    due = np.minimum(standing.received, receivers.capacity)
    refusing = lists.owner[offered & (np.arange(len(offered)) >= standing.end[lists.owner])]
    due[refusing] = receivers.capacity[refusing]
    least = int(due.sum(dtype=np.int64))
    most = int(np.minimum(standing.made, proposers.capacity).sum(dtype=np.int64))
    roles = ("left", "right") if proposers is market.left else ("right", "left")
    needed = f"the {roles[1]} would need {count(least, 'pair')}"
    if least <= most:
        return mp.refuted(
            f"No contradiction follows: {needed}, and the {roles[0]} can form {most:,}."
        )
    if len(short := np.flatnonzero(due > standing.received)):
        forbidden = forbidden_entries(market, proof)
        cause = _deserted(forbidden, receivers, standing, offered, int(short[0]))
    else:
        cause = _torn(proposers, standing)
    return mp.verified(f"{cause} In all {needed}, but the {roles[0]} can form only {most:,}.")


def _moods(pairs: Pairs, role: str) -> tuple[Flags, Flags]:
    """Flag the unmatched entries by which their agent would not lose, and would gain."""
    side, held = pairs.market.sides[role], pairs.held(role)
    worst = np.full(len(side), -1, np.int32)
    np.maximum.at(worst, pairs.holders(role), side.lists.rank[held])
    worst[pairs.loads(role) < side.capacity] = np.iinfo(np.int32).max
    bar = np.repeat(worst, side.lists.length)
    willing, keen = side.lists.rank <= bar, side.lists.rank < bar
    willing[held] = keen[held] = False
    return willing, keen


def _deserted(
    forbidden: Flags, receivers: Side, standing: "Standing", offered: Flags, receiver: int
) -> str:
    """Say which tie, or forbidden pair, leaves a receiver with a free place."""
    lists, name = receivers.lists, receivers.names[receiver]
    lost = np.arange(standing.end[receiver], lists.start[receiver + 1])
    lost = lost[offered[lost]]
    tie = lost[lists.rank[lost] == lists.rank[lost[0]]]
    names = sorted(receivers.others.at(lists.choice[tie]))
    if len(barred := tie[forbidden[tie]]):
        cause = f"is forbidden to have {receivers.others[lists.choice[barred[0]]]}"
    elif len(names) == 1:
        cause = f"cannot have {names[0]}"
    else:
        cause = f"ranks {listing(names, most=4)} level, can have none of them"
    return f"{name} {cause}, and has too few better offers."


def _torn(proposers: Side, standing: "Standing") -> str:
    """Name a tie among whose members a proposer cannot be shared."""
    lists = proposers.lists
    possible = proposers.mirror < standing.end[lists.choice]
    offers = np.flatnonzero(possible & (np.arange(len(possible)) < standing.reach[lists.owner]))
    torn = offers[(standing.made > proposers.capacity)[lists.owner[offers]]]
    # Blame first a proposer whom a receiver with few offers cannot do without.
    proposer = lists.owner[torn[np.argmin(standing.received[lists.choice[torn]])]]
    own = torn[lists.owner[torn] == proposer]
    tie = own[lists.rank[own] == lists.rank[own[-1]]]
    tied = listing(sorted(proposers.others.at(lists.choice[tie])), most=4)
    return f"{proposers.names[proposer]} ranks {tied} level, and has too few places for them all."
