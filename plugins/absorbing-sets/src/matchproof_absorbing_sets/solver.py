"""The solver: the structure first, then the count, the matchings and the path that it allows."""

import itertools
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs
from matchproof.wording import count
from matchproof_absorbing_sets import listing, model
from matchproof_absorbing_sets.maximal_partition import Enumeration, Table
from matchproof_absorbing_sets.model import ALONE, USUAL_MATCHINGS, USUAL_NAMES
from matchproof_absorbing_sets.paths import Walk
from matchproof_irving import has_one_stable_matching, rings_of

_MOST_NAMES = 10_000_000
_MOST_DIGITS = 4_000  # Python reads no JSON number much longer.


@attrs.frozen
class Options:
    """How much to list and count."""

    limit: int | None = mp.option(
        None,
        "The most matchings listed; if not given, 1,000 or as many as hold 100,000 names.",
        least=1,
        examples=[1, 3],
    )
    count_limit: int = mp.option(
        1_000,
        "The most pairings counted in each independent group of agents; at least `limit`.",
        least=1,
        most=1_000_000,
        examples=[1],
    )
    path: bool = mp.option(
        False, "Give a path even with no initial matching: from everyone being alone."
    )


def solve(market: mp.Roommates, options: Options, run: mp.Run) -> mp.Answer:
    """Find the absorbing sets, and answer with a P-stable matching of one."""
    limit, names, table = _limit(market, options), market.agents.names, Table(market)
    successor = table.maximal_partition()
    dissatisfied = table.dissatisfied()
    claims: dict[str, Any] = {}
    details: dict[str, Any] = {}
    if options.path or len(market.initial):
        walk = Walk(market, successor)
        successor = walk.into_absorbing_set(dissatisfied)
        pairs = Pairs.of_mates(market, walk.partner)
        claims["reachable"] = details["path"] = [(names[a], names[b]) for a, b in walk.steps]
    else:
        rings = [ring[: len(ring) // 2 * 2] for ring in rings_of(successor)]
        paired = list(itertools.chain.from_iterable(rings))
        pairs = Pairs(market, paired[::2], paired[1::2])
    structure = model.Structure(
        partition=[
            _from_first_name([names[each] for each in ring]) for ring in rings_of(successor)
        ],
        dissatisfied=sorted(names.at(np.flatnonzero(dissatisfied))),
    )
    census, figures = _census(structure, table, successor, pairs, limit, options.count_limit, run)
    claims = {"absorbing": structure, "absorbing-sets": census} | claims
    if not dissatisfied.any():
        claims["stable"] = None
    details |= figures
    cut_short = details["truncated"] and not run.seconds_left
    return mp.Answer(pairs, claims, details=details, cut_short=cut_short)


def claims_made(market: mp.Roommates, options: Options) -> list[str]:
    """Name the claims of every answer."""
    path = ["reachable"] if options.path or len(market.initial) else []
    return ["absorbing", "absorbing-sets", *path]


def leaves_a_choice(market: mp.Roommates, options: Options) -> bool:
    """Say whether the absorbing sets hold more than one matching between them."""
    return not has_one_stable_matching(market.agents)


def _from_first_name(ring: list[str]) -> list[str]:
    at = ring.index(min(ring))
    return ring[at:] + ring[:at]


def _limit(market: mp.Roommates, options: Options) -> int:
    size = max(1, len(market.agents))
    if options.limit is None:
        return max(1, min(USUAL_MATCHINGS, USUAL_NAMES // size))
    if options.limit > (most := max(1, _MOST_NAMES // size)):
        raise mp.InputError(
            f"absorbing-sets: option limit is {options.limit:,}, but a result holds at most "
            f"{count(most, 'matching')} of {count(size, 'agent')}. Lower it."
        )
    return options.limit


def _census(
    structure: model.Structure,
    table: Table,
    successor: Ints,
    pairs: Pairs,
    limit: int,
    count_limit: int,
    run: mp.Run,
) -> tuple[model.Census, dict[str, Any]]:
    """Count and list. Return the witness, and the entries of `details`."""
    market, dissatisfied = table.market, table.dissatisfied()
    moves = list(itertools.islice(listing.moves_from(pairs, run), limit))
    moved_all = len(moves) < limit and (run.seconds_left > 0 or not dissatisfied.any())
    groups = table.groups()
    total, found, ceiling = 1, [], 10**_MOST_DIGITS
    for group in groups:
        if total >= ceiling or not run.seconds_left:
            break
        found.append(table.enumerate(group, max(limit, count_limit), limit, run))
        total *= max(1, found[-1].found)
    pairings = list(itertools.islice(_pairings(successor, dissatisfied, groups, found), limit))
    names = market.agents.names
    listed = [_named(Pairs.of_mates(market, partner)) for partner in pairings]
    del moves[limit - 1 :]
    census = model.Census(
        **structure,
        count=max(total, len(listed)),
        counted_all=len(found) == len(groups) and all(each.complete for each in found),
        splits=[[names[agent] for agent in each.splits] for each in found if each.splits],
        pairings=listed,
        moves=[(move.earlier, names[move.one], names[move.other]) for move in moves],
        moved_all=moved_all,
        limit=limit,
    )
    states = [pairs.mates(), *(move.partner for move in moves)]
    return census, listing.details(market, census, dissatisfied, states, pairings)


def _pairings(
    successor: Ints, dissatisfied: Flags, groups: list[list[int]], found: list[Enumeration]
) -> Iterator[Ints]:
    """Yield the satisfied agents' partners in each absorbing set, the answer's own first."""
    own = np.where(dissatisfied | (successor == np.arange(len(successor))), ALONE, successor)
    yield own
    varied = [(group, each.pairings) for group, each in zip(groups, found, strict=False)]
    for chosen in itertools.product(*(pairings for _, pairings in varied)):
        partner = own.copy()
        for (group, _), partners in zip(varied, chosen, strict=True):
            partner[group] = partners
        if (partner != own).any():
            yield partner


def _named(pairs: Pairs) -> list[model.Pair]:
    return [(one, other) for one, other in pairs.groups()]
