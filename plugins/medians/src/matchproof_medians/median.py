"""Medians of given stable matchings, or of all of them.

Of k given matchings, each agent sorts its k assignments and takes the one at its level. That takes
O(k log k) time for each agent, once the matchings are known to be stable.

Of all stable matchings, the median is NP-hard to find (Cheng, 2008), so they are counted one by
one, up to a limit. None is ever built. An agent's assignment gets worse with each of its rotations,
so the generalised median of level l eliminates just those rotations that fewer than l matchings
leave in place.

Roommates with an even number of matchings can have several medians. One more matching makes the
number odd, and the median of those is one of them. The seed chooses it from all stable matchings.
Of given matchings, the last is left out instead.
"""

import itertools
import os
from typing import Any, Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Market, Pairs
from matchproof.wording import count
from matchproof_irving import drawn_partition, rings_of
from matchproof_medians import model
from matchproof_medians.bi_choice import checked_stable, cycle_details
from matchproof_medians.roommates import Doubled
from matchproof_rotations import Poset


@attrs.frozen
class Options:
    """The options of `median`."""

    of: list[Any] | None = mp.option(
        None, "Files that each hold a stable matching. By default, all stable matchings count."
    )
    level: int | None = mp.option(
        None,
        "Between two sides, give the left its best (1), second best, ... By default, the middle.",
        least=1,
        examples=[2],
    )
    count_limit: int = mp.option(
        10_000, "The most stable matchings to count.", least=1, most=model.MOST_MATCHINGS
    )

    def __attrs_post_init__(self) -> None:
        if self.of is not None:  # A result records its options, so they must be JSON data.
            object.__setattr__(self, "of", list(map(_recordable, self.of)))


def solve(market: mp.TwoSided | mp.Roommates, options: Options, run: mp.Run) -> mp.Answer:
    """Find the median, or prove that roommates have no stable matching."""
    if isinstance(market, mp.Roommates) and options.level is not None:
        raise mp.InputError(
            "roommates have no sides, and so only the middle level. Leave level out."
        )
    if options.of is not None and isinstance(market, mp.TwoSided) and market.rules.worked_in:
        raise mp.InputError(
            "of= cannot be used on an instance with rules. Leave it out, for the median of all the "
            "stable matchings that keep them."
        )
    if options.of is not None:
        return _of_given(market, _read(market, options.of), options)
    if isinstance(market, mp.TwoSided):
        return _of_two_sides(market, options)
    successor = drawn_partition(market.agents, run)
    rings = rings_of(successor)
    if any(len(ring) > 2 for ring in rings):
        named = [market.agents.names.at(np.array(ring)) for ring in rings]
        return mp.Answer(None, {"no-stable-matching": named})
    return _of_roommates(market, Pairs.of_mates(market, successor), options)


def rerun(market: Market, options: Options) -> Literal["never", "same-software"]:
    """Never solve again with `of`, which draws nothing and may name files."""
    return "same-software" if options.of is None else "never"


def _of_given(market: Market, given: list[Pairs], options: Options) -> mp.Answer:
    role, level = next(iter(market.sides)), _level(len(given), options)
    # Among roommates, the median of all but one is a middle one of an even number.
    voting = given[:-1] if len(market.sides) == 1 and len(given) % 2 == 0 else given
    worst = np.full((len(voting), len(market.ends[0])), -1)
    for row, each in zip(worst, voting, strict=True):
        np.maximum.at(row, each.holders(role), each.held(role))
    chosen = np.argsort(worst, axis=0)[level - 1]
    ends = [
        np.array([each.first, each.second])[:, chosen[each.first] == at]
        for at, each in enumerate(voting)
    ]
    pairs, named = Pairs(market, *np.hstack(ends)), [sorted(each.groups()) for each in given]
    return _answer(pairs, level, len(given), cycle_details(market, given), of=named)


def _of_two_sides(market: mp.TwoSided, options: Options) -> mp.Answer:
    poset = Poset(market)
    steps = list(itertools.islice(poset.steps(), options.count_limit))
    _check_count(len(steps) + 1, options)
    # A rotation is eliminated in the matching that its step makes, and in all made from that.
    below, eliminated_in = [1] * (len(steps) + 1), np.zeros(len(poset), np.int64)
    for number, (earlier, rotation) in reversed(list(enumerate(steps, 1))):
        below[earlier] += below[number]
        eliminated_in[rotation] += below[number]
    level = _level(below[0], options)
    return _answer(poset.matching(below[0] - eliminated_in < level), level, below[0], {})


def _of_roommates(market: mp.Roommates, drawn: Pairs, options: Options) -> mp.Answer:
    doubled = Doubled(market)
    total, kept_in = 0, np.zeros(len(doubled.poset), np.int64)
    for total, kept in enumerate(doubled.stable_sets(), 1):
        _check_count(total, options)
        kept_in += kept
    tied = 2 * kept_in == total
    eliminated = np.where(tied, doubled.eliminated_in(drawn), 2 * kept_in < total)
    answer = _answer(doubled.matching(eliminated), _level(total, options), total, {})
    return attrs.evolve(answer, unique=not tied.any())


def _answer(pairs: Pairs, level: int, total: int, more: dict[str, Any], **of: Any) -> mp.Answer:
    figures = {"level": level, "count": total}
    return mp.Answer(pairs, {"stable": None, "median": figures | of}, details=figures | more)


def _level(total: int, options: Options) -> int:
    if options.level is not None and options.level > total:
        raise mp.InputError(
            f"level {options.level:,} is beyond the {count(total, 'stable matching')} counted. "
            f"Use {total:,} or less."
        )
    return options.level or (total + 1) // 2


def _check_count(total: int, options: Options) -> None:
    if total > options.count_limit:
        can_rise = options.count_limit < model.MOST_MATCHINGS
        raise mp.InputError(
            f"there are more than {count(options.count_limit, 'stable matching')}, and a median "
            "of all of them has to count them. Choose some with -o of=FILE,FILE"
            + (
                f", or raise -o count_limit=, to {model.MOST_MATCHINGS} at most."
                if can_rise
                else "."
            )
        )


def _recordable(given: Any) -> Any:
    if isinstance(given, os.PathLike):
        return os.fspath(given)
    matching = given.matching if isinstance(given, mp.Result) else given
    return matching.groups() if isinstance(matching, mp.Matching) else matching


def _read(market: Market, given: list[Any]) -> list[Pairs]:
    if not given:
        raise mp.InputError("of= names no matching. Give one or more, or leave it out.")
    return [
        checked_stable(market, mp.read_result(market, os.path.expanduser(each)).matching, each)
        if isinstance(each, str)
        else checked_stable(market, each, f"matching {number}")
        for number, each in enumerate(given, 1)
    ]
