"""The checkers. Those of an optimum hold the matching against a bound from its witness."""

from typing import NotRequired, TypedDict

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, blocking_pairs
from matchproof.wording import count, listing
from matchproof_pareto_roommates import bounds
from matchproof_pareto_roommates.bounds import Groups
from matchproof_pareto_roommates.coalitions import improving_coalition
from matchproof_pareto_roommates.offers import is_forbidden, rank_to_beat

_NO_WITNESS = "Only a search can settle the rest, and that leaves no witness."


class Tolerance(TypedDict):
    """The number of blocking pairs allowed, with the evidence that a claim about it needs."""

    k: int
    rings: NotRequired[Groups]
    barrier: NotRequired[list[str]]


def check_pareto_optimal(market: mp.Roommates, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that there is no improving coalition."""
    if not (coalition := improving_coalition(market, pairs)):
        return mp.verified()
    told = listing([f"{one} with {other}" for one, other in coalition], most=4)
    return mp.refuted(
        f"Pairing {told} is better for {coalition[0][0]}, and worse for nobody.", coalition
    )


def check_exchange_stable(market: mp.Roommates, pairs: Pairs, witness: None) -> mp.Verdict:
    """Check that no two agents each prefer the other's partner."""
    lists, mate, size = market.agents.lists, pairs.mates(), len(market.agents)
    better = lists.rank < rank_to_beat(market, pairs)
    entries = np.flatnonzero(better & ~is_forbidden(market))
    envious, envied = lists.owner[entries].astype(np.int64), mate[lists.choice[entries]]
    envious, envied = envious[envied >= 0], envied[envied >= 0].astype(np.int64)
    mutual = np.flatnonzero(np.isin(envious * size + envied, envied * size + envious))
    if not len(mutual):
        return mp.verified()
    one, other, names = envious[mutual[0]], envied[mutual[0]], market.agents.names
    return mp.refuted(
        f"{names[one]} and {names[other]} each prefer the other's roommate, and would change "
        "places to form these pairs.",
        [(names[one], names[mate[other]]), (names[other], names[mate[one]])],
    )


def check_maximum_size(market: mp.Roommates, pairs: Pairs, barrier: list[str]) -> mp.Verdict:
    """Check that a Tutte-Berge set leaves room for no more pairs."""
    if len(pairs) == len(market.agents) // 2:
        market.agents.names.numbers(barrier)  # An unknown name still refutes the witness.
        return mp.verified()
    if (most := bounds.most_pairs(market, barrier)) == len(pairs):
        return mp.verified()
    return mp.refuted(f"It has {count(len(pairs), 'pair')}; the witness leaves room for {most:,}.")


def check_minimum_size(market: mp.Roommates, pairs: Pairs, cliques: Groups) -> mp.Verdict:
    """Check that disjoint cliques force as many pairs as the matching has."""
    if (fewest := bounds.fewest_pairs(market, cliques)) >= len(pairs):
        return mp.verified()
    return mp.unproven(
        f"It has {count(len(pairs), 'pair')}, and every Pareto optimal matching has at least "
        f"{fewest:,}. {_NO_WITNESS}",
        fewest,
    )


def check_fewest_blocking(market: mp.Roommates, pairs: Pairs, rings: Groups | None) -> mp.Verdict:
    """Check that the odd rings force as many blocking pairs as the matching has."""
    blocking = blocking_pairs(market, pairs)
    fewest = bounds.fewest_blocking(market, rings, len(blocking))
    if not len(blocking):
        return mp.verified()
    told = listing([f"{one} with {other}" for one, other in blocking.groups()], most=3)
    has = f"It has {count(len(blocking), 'blocking pair')}: {told}."
    if fewest == len(blocking):
        return mp.verified(f"{has} No matching is stable.")
    if "ties" not in market.traits and (coalition := improving_coalition(market, pairs)):
        return mp.refuted(f"{has} Forming these pairs would leave fewer.", coalition)
    proved = f"Every matching has at least {fewest:,}." if fewest else "No bound is proved."
    return mp.unproven(f"{has} {proved} {_NO_WITNESS}", fewest)


def check_at_most_k(market: mp.Roommates, pairs: Pairs, witness: Tolerance) -> mp.Verdict:
    """Check the number of blocking pairs."""
    blocking = blocking_pairs(market, pairs)
    has = f"It has {count(len(blocking), 'blocking pair')}, and k is {witness['k']:,}."
    return mp.verified(has) if len(blocking) <= witness["k"] else mp.refuted(has, blocking.groups())


def check_largest_within_k(market: mp.Roommates, pairs: Pairs, witness: Tolerance) -> mp.Verdict:
    """Check that it is within k, and that no matching at all is larger, or no stable one."""
    if (within := check_at_most_k(market, pairs, witness)).verdict != "verified":
        return within
    if witness["k"] == 0 and "ties" not in market.traits:
        return mp.verified("All stable matchings are of one size.")
    if (most := bounds.most_pairs(market, witness.get("barrier", []))) == len(pairs):
        return mp.verified("No matching is larger, however many pairs block it.")
    return mp.unproven(
        f"It has {count(len(pairs), 'pair')}, and no matching has more than {most:,}. "
        f"{_NO_WITNESS}",
        most,
    )


def check_none_within_k(market: mp.Roommates, matching: None, witness: Tolerance) -> mp.Verdict:
    """Check that the odd rings force more than k blocking pairs."""
    fewest = bounds.fewest_blocking(market, witness.get("rings"), witness["k"] + 1)
    told = f"The odd rings force {count(fewest, 'blocking pair')}, and k is {witness['k']:,}."
    return (
        mp.verified(told) if fewest > witness["k"] else mp.unproven(f"{told} {_NO_WITNESS}", fewest)
    )


def tolerance(market: mp.Roommates, pairs: Pairs | None, witness: Tolerance) -> dict[str, int]:
    """Return the `k` that a claim is about."""
    return {"k": witness["k"]}


def size_bound(market: mp.Roommates, pairs: Pairs, cliques: Groups) -> dict[str, int]:
    """Return the `bound` that the cliques prove."""
    return {"bound": bounds.fewest_pairs(market, cliques)}


def blocking_bound(market: mp.Roommates, pairs: Pairs, rings: Groups | None) -> dict[str, int]:
    """Return the `bound` that the odd rings prove."""
    return {"bound": bounds.fewest_blocking(market, rings, len(blocking_pairs(market, pairs)))}
