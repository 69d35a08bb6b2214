"""Whether an answer keeps to its lottery. The solver uses none of this.

Under `objective=size`, an answer is the lottery's own matching, or has more pairs. If it has more,
no two left agents may be able to swap places so as to come nearer to the lottery. Which of the
remaining answers the search finds can be told only by solving again.
"""

import heapq
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, as_drawn
from matchproof.wording import count

_NOWHERE = -1
_ANY_RANK = np.iinfo(np.int32).max


def starts_from_lottery(result: mp.Result, options: Any) -> bool:
    """Say whether a heading commits to that. One that records no `ties` does not."""
    recorded = result.solver is not None and "ties" in result.solver["options"]
    return recorded and options.objective == "size" and "ties" in result.instance.traits


def check(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check that the matching is the lottery's, or is larger and has no needless swap."""
    market, pairs = result.instance, result.matching
    assert isinstance(market, mp.TwoSided)
    assert isinstance(pairs, Pairs)
    if not starts_from_lottery(result, options) or options.ties == "order":
        return None
    drawn = as_drawn(market, options.ties, run)
    outcome, draw = lottery_outcome(drawn), f"the draw with seed {run.seed}"
    lottery = Pairs(market, outcome.first, outcome.second)
    lost = lottery.entries[~np.isin(lottery.entries, pairs.entries)]
    more = len(pairs) - len(lottery)
    if more == len(lost) == 0:
        return mp.verified(f"Every tie went as {draw} says.")
    if more <= 0:
        missing = Pairs(market, market.left.lists.owner[lost], market.left.lists.choice[lost])
        reason = f"It has no more pairs than {draw} gives, yet lacks {len(lost):,} of those."
        return mp.refuted(reason, sorted(missing.groups()))
    if (swap := _needless_swap(market, drawn, pairs, lottery)) is None:
        return mp.verified(
            f"It has {count(more, 'more pair')} than {draw} gives, and changes {len(lost):,} of "
            "those. No swap of two people within the cutoffs comes nearer to that draw. "
            "The search's other choices are checked only by solving again."
        )
    one, other = (market.left.names[agent] for agent in swap)
    reason = f"If {one} and {other} swapped, it would be as large and nearer to {draw}."
    if result.solver is not None and result.solver.get("cut_short"):
        return mp.unproven(f"The search was cut short. {reason}")
    return mp.refuted(reason, [(one, other)])


def lottery_outcome(drawn: mp.TwoSided) -> Pairs:
    """Return what the left's proposals give in a market with strict lists, in O(m log m)."""
    left, right = drawn.ends
    choice, standing = left.lists.choice.tolist(), right.lists.rank[left.mirror].tolist()
    upcoming, end = left.lists.start[:-1].tolist(), left.lists.start[1:].tolist()
    places = right.capacity.tolist()
    held: list[list[tuple[int, int]]] = [[] for _ in places]  # Heaps, with the worst on top.
    vacancies = np.repeat(np.arange(len(left)), np.minimum(left.capacity, left.lists.length))
    waiting = vacancies.tolist()
    while waiting:
        proposer = waiting.pop()
        if (entry := upcoming[proposer]) < end[proposer]:
            upcoming[proposer] += 1
            receiver = choice[entry]
            heapq.heappush(held[receiver], (-standing[entry], proposer))
            if len(held[receiver]) > places[receiver]:
                waiting.append(heapq.heappop(held[receiver])[1])
    proposers = [proposer for heap in held for _, proposer in heap]
    return Pairs(drawn, proposers, np.repeat(np.arange(len(right)), list(map(len, held))))


def _needless_swap(
    market: mp.TwoSided, drawn: mp.TwoSided, pairs: Pairs, lottery: Pairs
) -> tuple[int, int] | None:
    """Find two left agents whose swap keeps every cutoff, and undoes a departure from the draw.

    Both have one place, and neither has the lottery's. The swap gives the first the lottery's
    place back, or else places the first, who is ahead in the draw, instead of the second.
    """
    left = market.left
    owner, choice = left.lists.owner, left.lists.choice
    place, allotted = _places(pairs), _places(lottery)
    movable = (left.capacity == 1) & ((place != allotted) | (place == _NOWHERE))
    allowed, unwanted = _within_cutoffs(market, pairs)
    entries = np.flatnonzero(allowed & movable[owner] & (choice != place[owner]))
    moves = list(zip(owner[entries].tolist(), choice[entries].tolist(), strict=True))
    placed = np.flatnonzero(movable & unwanted & (place != _NOWHERE)).tolist()
    moves += [(agent, _NOWHERE) for agent in placed]

    def position(move: tuple[int, int]) -> int:
        return positions.get(move, 0)

    # For each move from one place to another, keep whoever is last in the first place's draw.
    positions, place_of = _positions(drawn, movable), place.tolist()
    moves.sort(key=lambda move: position((move[0], place_of[move[0]])))
    leaving = {(place_of[agent], to): agent for agent, to in moves}
    for agent, to in moves:
        if to != _NOWHERE and (other := leaving.get((to, place_of[agent]))) is not None:
            ahead = position((agent, to)) < position((other, to))
            if to == allotted[agent] or (place_of[agent] == _NOWHERE and ahead):
                return agent, other
    return None


def _places(pairs: Pairs) -> Ints:
    place = np.full(len(pairs.market.ends[0]), _NOWHERE, np.int32)
    place[pairs.first] = pairs.second
    return place


def _positions(drawn: mp.TwoSided, agents: Flags) -> dict[tuple[int, int], int]:
    """Map each pair that one of some left agents lists to its position in the right's draw."""
    left, right = drawn.ends
    entries = np.flatnonzero(agents[left.lists.owner])
    ends = zip(left.lists.owner[entries].tolist(), left.lists.choice[entries].tolist(), strict=True)
    return dict(zip(ends, right.lists.rank[left.mirror[entries]].tolist(), strict=True))


def _within_cutoffs(market: mp.TwoSided, pairs: Pairs) -> tuple[Flags, Flags]:
    """Flag the left entries, and the left agents unplaced, that the right's cutoffs keep stable.

    An agent with one place must do as well as at any right agent whose cutoff it is above.
    """
    left, right = market.ends
    standing, cutoff = right.lists.rank[left.mirror], np.full(len(right), -1, np.int32)
    np.maximum.at(cutoff, pairs.second, standing[pairs.entries])
    cutoff[pairs.loads("right") < right.capacity] = _ANY_RANK
    wanted = standing < cutoff[left.lists.choice]
    assured = np.full(len(left), _ANY_RANK, np.int32)
    np.minimum.at(assured, left.lists.owner[wanted], left.lists.rank[wanted])
    admitted = standing <= cutoff[left.lists.choice]
    return admitted & (left.lists.rank <= assured[left.lists.owner]), assured == _ANY_RANK
