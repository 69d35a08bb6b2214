"""From an instance and its initial matching to the swaps, in names."""

import itertools
from collections.abc import Callable
from operator import itemgetter
from typing import Any, Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import GivenPairs, Ints, Pairs
from matchproof_roommate_swap.initial import Market, initial_pairs
from matchproof_roommate_swap.swap import UNMATCHED, Edges, improve
from matchproof_roommate_swap.trading import Seats, trade, trade_at_random
from matchproof_roommate_swap.turns import drawn_order, natural_order


@attrs.frozen
class Options:
    """Where to start, and how to choose among swaps."""

    initial: str | None = mp.option(
        None,
        "A result, JSON or spreadsheet file of the pairs that hold now, if not the instance's.",
    )
    departed: list[str] | None = mp.option(None, "Those in that file who have left since.")
    random: bool = mp.option(False, "Choose swaps by lot, so that any efficient one can come out.")


def solve(market: Market, options: Options, run: mp.Run) -> mp.Answer:
    """Dissolve the pairs that cannot stand, and swap until the matching is Pareto optimal."""
    initial = initial_pairs(market, options.initial, options.departed or ())
    start, dissolved = _still_possible(market, initial)
    role, side = next(iter(market.sides.items()))
    standing = np.full(len(side), UNMATCHED, np.int32)
    standing[start.holders(role)] = side.lists.rank[start.held(role)]
    if isinstance(market, mp.Roommates):
        mate, blocking = start.mates(), _wishes(market, standing, standing)
        if not _compete(blocking):
            moves = improve(blocking, mate, standing, side.names.alphabetical.copy())
        elif options.random:
            moves = improve(blocking, mate, standing, natural_order(side.names), run)
        else:
            moves = improve(blocking, mate, standing, drawn_order(side.names, run))
        matching, swaps = _replayed(list(side.names), mate, moves)
    else:
        matching, swaps = _two_sided(market, start, standing, options, run)
    witness: dict[str, Any] = {"swaps": swaps}
    if options.initial is not None:
        witness["initial"] = initial.groups()
    claims = {"pareto-optimal": None, "nobody-worse-off": witness}
    details = {"dissolved": dissolved, "swaps": swaps}
    return mp.Answer(matching, claims, details=details, unique=not swaps)


def rerun(market: Market, options: Options) -> Literal["never", "same-software"]:
    """Never solve again from a file, which may have changed since."""
    return "same-software" if options.initial is None else "never"


def cause(
    result: mp.Result, options: Options, run: mp.Run
) -> Callable[[str, str, str], str | None]:
    """Say why a pair blocks: in a Pareto optimal matching, forming it has a loser."""
    proved = result.verdicts.get("pareto-optimal") == "verified"
    reason = "Matching them would leave someone else worse off, which no swap may do."
    return lambda role, name, other: reason if proved else None


def _compete(wishes: Edges) -> bool:
    """Say whether two wishes share an end. With one place each, swaps are otherwise disjoint."""
    return any((np.bincount(ends) > 1).any() for ends in (wishes.owner, wishes.other))


def _still_possible(market: Market, initial: GivenPairs) -> tuple[Pairs, list[list[str]]]:
    """Split pairs into those that are acceptable and not forbidden, and the names of the rest."""
    given = Pairs(market, initial.first, initial.second)
    kept = (given.entries >= 0) & ~market.forbidden.holds(given.first, given.second)
    gone = Pairs(market, given.first[~kept], given.second[~kept]).groups()
    named = [sorted(pair) if isinstance(market, mp.Roommates) else list(pair) for pair in gone]
    return Pairs(market, given.first[kept], given.second[kept]), sorted(named)


def _wishes(market: Market, standing: Ints, their_standing: Ints) -> Edges:
    """Return the first side's entries by which both would beat their standing."""
    side, others = market.ends
    lists = side.lists, others.lists
    rows = _mutual(
        lists[0].start, lists[0].choice, side.mirror, lists[1].start, standing, their_standing
    )
    edges = Edges(*rows)
    if len(market.forbidden):
        return edges.at(~market.forbidden.holds(edges.owner, edges.other))
    return edges


@mp.kernel
def _mutual(
    start: Ints, choice: Ints, mirror: Ints, their_start: Ints, standing: Ints, their_standing: Ints
) -> Ints:
    """Return the rows of Edges. With strict lists, a rank is a place in the list."""
    rows, found = np.empty((4, len(choice)), np.int32), 0
    for agent in range(len(standing)):
        for rank in range(min(standing[agent], start[agent + 1] - start[agent])):
            other = choice[start[agent] + rank]
            rank_back = mirror[start[agent] + rank] - their_start[other]
            rows[0, found], rows[1, found], rows[2, found] = agent, other, rank
            rows[3, found] = rank_back
            found += int(rank_back < their_standing[other])
    return rows[:, :found]


def _two_sided(
    market: mp.TwoSided, start: Pairs, standing: Ints, options: Options, run: mp.Run
) -> tuple[list[list[str]], list[dict[str, Any]]]:
    """Trade seats, numbering them after the left side and naming each after its owner."""
    seats, lefts = Seats.of(market, start), len(standing)
    cutoff = np.zeros(len(market.right), np.int32)
    np.maximum.at(cutoff, seats.owner, seats.standing)
    wishes = _wishes(market, standing, cutoff)
    if not _compete(wishes) and "capacities" not in market.traits:
        moves = trade(wishes, seats, market.left.names.alphabetical.copy())
    elif options.random:
        orders = natural_order(market.left.names), natural_order(market.right.names)
        moves = trade_at_random(wishes, seats, standing, orders, run)
    else:
        moves = trade(wishes, seats, drawn_order(market.left.names, run))
    moves[:, 2] += lefts
    return _replayed(
        [*market.left.names, *market.right.names.at(seats.owner)], seats.mates(lefts), moves
    )


def _replayed(
    names: list[str], mates: Ints, moves: Ints
) -> tuple[list[list[str]], list[dict[str, Any]]]:
    """Return the matching after the moves, and the pairs that each swap ends and forms."""

    def named(pairs: Any) -> list[list[str]]:
        return [[names[min(pair)], names[max(pair)]] for pair in pairs]

    mate, swaps = mates.tolist(), []
    for _, rows in itertools.groupby(moves.tolist(), itemgetter(0)):
        formed = [row[1:] for row in rows]
        ended = [(one, mate[one]) for pair in formed for one in pair if mate[one] > one]
        for one, other in formed:
            mate[one], mate[other] = other, one
        swaps.append({"ends": named(ended), "forms": named(formed)})
    return named(pair for pair in enumerate(mate) if pair[1] > pair[0]), swaps
