"""Choose the method that suits the instance and the objective, and put its answer in names."""

import functools
from collections import defaultdict
from collections.abc import Callable
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Pairs
from matchproof.wording import listing
from matchproof_popular import flows, kavitha_nasre
from matchproof_popular.kavitha_nasre import Part
from matchproof_popular.objectives import Amounts, Objective, has_costs, penalties
from matchproof_popular.two_choices import UNSETTLED, TwoChoices, is_only_best, largest, two_choices

_Order = Callable[[TwoChoices], Callable[[Part, Part], Any]]


@attrs.frozen
class Options:
    """Which popular matching to give."""

    objective: Objective = mp.option(
        "any",
        "Which popular matching: any; one that places most; of those, fewest at the worst ranks; "
        "most first choices, then second, and so on; or the least sum of ranks.",
    )


def solve(market: mp.OneSided, options: Options, run: mp.Run) -> mp.Answer:
    """Find a popular matching, or prove that there is none."""
    objective = options.objective
    if market.traits & {"ties", "capacities"}:
        return _by_flows(market, objective)
    if objective in ("any", "largest") and not has_costs(market):
        return _of_strict_lists(market, objective, None)
    return _of_strict_lists(market, objective, functools.partial(_by_sums, market, objective))


def refusal(market: mp.OneSided) -> str | None:
    """Say which rule is more than a cost on each pair. Those on pairs are worked in already."""
    for applied in market.rules.applied:
        rule = applied.stated
        if applied.limits is not None:
            return f"{rule.title} limits counts of pairs, and it takes no limit but a capacity"
        if applied.evens is not None:
            return f"{rule.title} evens counts, and its only aims are totals over the pairs"
        if rule.kind.adds is not None:
            return f"{rule.title} offers unlisted places, and the lists give no vote on those"
    return None


def claims_made(market: mp.OneSided, options: Options) -> list[str]:
    """Name the claims of a matching, and that of there being none."""
    optimal = ["optimal-popular"] if _seeks_best(market, options.objective) else []
    return ["popular", *optimal, "no-popular-matching"]


def remarks(result: mp.Result) -> list[str]:
    """Say what the seed did, unless solving again failed to confirm it."""
    chose = result.seed is not None and "software" in (result.solver or {})
    if not chose or (result.rerun is not None and result.rerun.verdict != "verified"):
        return []
    market = result.instance
    ruled = isinstance(market, mp.OneSided) and (market.rules or market.rules.worked_in)
    alike = ", whom the rules treat alike," if ruled else ""
    return [
        f"Where popular matchings were equally good, seed {result.seed} chose. Applicants with "
        f"the same list{alike} had equal chances."
    ]


def optimal_popular(market: mp.OneSided, key: Callable[[dict[str, str]], Any]) -> mp.Result:
    """Find the popular matching of least `key`. The result claims only that it is popular.

    Args:
        market: An instance with strict lists, single places and no rules.
        key: Takes part of a matching, as a dict from applicant to place, and returns something
            that `<` orders totally. Adding the same pair to two parts must not change which is
            less. Sums over the pairs qualify, and so do tuples of sums; a maximum does not.
            There is no seed: between matchings of equal key, the order of the input decides.

    >>> market = mp.OneSided({"Ana": ["X", "Y"], "Ben": ["X", "Y"]}, ["X", "Y"])
    >>> optimal_popular(market, lambda part: part.get("Ana") == "X").matching.to_dict()
    {'Ana': 'Y', 'Ben': 'X'}
    """
    if not isinstance(market, mp.OneSided):
        raise mp.InputError(f"optimal_popular takes a OneSided, not a {type(market).__name__}.")
    if market.rules:
        raise mp.InputError(
            "an order of your own cannot be combined with rules. Use the solver popular, and state "
            "costs as a rule."
        )
    if market.traits:
        raise mp.InputError(
            "an order of your own needs strict lists and single places, and this instance has "
            f"{listing(sorted(market.traits))}. Use the solver popular with one of its objectives."
        )
    answer = _of_strict_lists(market, "any", functools.partial(_by_key, market, key))
    return mp.verify(market, answer.matching, answer.claims)


def _of_strict_lists(market: mp.OneSided, objective: Objective, order: _Order | None) -> mp.Answer:
    choices = two_choices(market)
    taken = largest(choices)
    if len(stuck := choices.entry[taken == UNSETTLED, 0]):
        return _none_exists(market, market.left.lists.owner[stuck], stuck[:0])
    if order is not None:
        taken = np.array(kavitha_nasre.best(choices, order(choices)), np.int8)
    entries = np.where(taken, choices.entry[:, 1], choices.entry[:, 0])
    sought = objective if _seeks_best(market, objective) else "largest"
    unique = is_only_best(choices, taken, _fingerprints(market, sought, choices))
    return _solved(market, entries[entries >= 0], objective, unique=unique)


def _fingerprints(market: mp.OneSided, objective: Objective, choices: TwoChoices) -> Amounts:
    """Fold the sums into one, by fixed weights that seldom cancel.

    Equally good matchings get equal totals. If others ever do, a seed is shown needlessly.
    """
    parts = penalties(market, objective, choices.entry)
    levels = market.left.unlisted_rank + len(parts)
    in_all = sum(int(np.abs(amount).sum()) for _, amount in parts)
    heaviest = min(2**30, 2 + 2**62 // max(1, in_all))  # Any total then fits in 64 bits.
    weight = np.random.RandomState(0).randint(1, heaviest, levels)
    folded = np.zeros(choices.entry.shape, np.int64)
    for level, amount in parts:
        folded += amount * weight[level]
    return folded


def _by_flows(market: mp.OneSided, objective: Objective) -> mp.Answer:
    reduced = flows.reduce(market)
    if (found := flows.best(market, reduced, objective)) is not None:
        entries, unique = found
        return _solved(market, entries, objective, unique=unique)
    stuck = np.flatnonzero(flows.hall_violator(market, reduced)).astype(np.int32)
    return _none_exists(market, stuck, reduced.tied_first)


def _by_sums(
    market: mp.OneSided, objective: Objective, choices: TwoChoices
) -> Callable[[Part, Part], bool]:
    tables = [
        (level.tolist(), amount.tolist())
        for level, amount in penalties(market, objective, choices.entry.T)
    ]

    def is_better(this: Part, that: Part) -> bool:
        excess: defaultdict[int, int] = defaultdict(int)
        for level, amount in tables:
            for part, sign in ((this, 1), (that, -1)):
                for row, column in part.items():
                    excess[level[column][row]] += sign * amount[column][row]
        return min((each for each in excess.items() if each[1]), default=(0, 0))[1] < 0

    return is_better


def _by_key(
    market: mp.OneSided, key: Callable[[dict[str, str]], Any], choices: TwoChoices
) -> Callable[[Part, Part], Any]:
    def named(part: Part) -> dict[str, str]:
        entries = choices.entry[list(part), list(part.values())]
        return _in_names(market, entries[entries >= 0])

    return lambda this, that: key(named(this)) < key(named(that))


def _in_names(market: mp.OneSided, entries: Ints) -> dict[str, str]:
    lists = market.left.lists
    applicants = market.left.names.at(lists.owner[entries])
    return dict(zip(applicants, market.right.names.at(lists.choice[entries]), strict=True))


def _seeks_best(market: mp.OneSided, objective: Objective) -> bool:
    return objective != "any" or has_costs(market)


def _solved(market: mp.OneSided, entries: Ints, objective: Objective, *, unique: bool) -> mp.Answer:
    lists, unplaced = market.left.lists, market.left.unlisted_rank
    ranks = market.left.stated_rank[entries]
    details: dict[str, Any] = {"size": len(ranks), "profile": np.bincount(ranks, None, unplaced)}
    if market.rules.worked_in:
        # The framework counts fixed pairs into these. A cost would have their people as unplaced.
        details["unlisted"] = 0
    elif objective == "min-cost":
        details["cost"] = len(market.left) * (unplaced + 1) - (unplaced - ranks).sum()
    claims: dict[str, Any] = {"popular": None}
    if _seeks_best(market, objective):
        claims["optimal-popular"] = {"objective": objective}
    pairs = Pairs(market, lists.owner[entries], lists.choice[entries])
    return mp.Answer(pairs, claims, details=details, unique=unique)


def _none_exists(market: mp.OneSided, stuck: Ints, tied_first: Ints) -> mp.Answer:
    witness = {
        "applicants": sorted(market.left.names.at(stuck)),
        "tied_first": dict(sorted(_in_names(market, tied_first).items())),
    }
    return mp.Answer(None, {"no-popular-matching": witness})
