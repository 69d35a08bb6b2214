"""The solver: draw the lottery, bound the size, and search until the two meet."""

from typing import Any, Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Pairs, TieBreak
from matchproof_max_stable.bounds import Cover
from matchproof_max_stable.claims import GAIN, Gain
from matchproof_max_stable.draw import Draw, draw_lots
from matchproof_max_stable.proposals import first_matching
from matchproof_max_stable.reduction import Reduction, places_bound, reduce
from matchproof_max_stable.stages import Search


@attrs.frozen
class Options:
    """The options of `max-stable`."""

    objective: Literal["size", "left-ranks", "right-ranks"] = mp.option(
        "size", "After size: stay near the lottery's outcome, or lower one side's total rank."
    )
    effort: float = mp.option(
        1.0,
        "Multiplies the search's budgets of steps. Raise the time limit with it.",
        least=0,
        most=1_000_000,
        examples=[2.5],
    )
    ties: TieBreak = mp.option("single-lottery", "The lottery to start from, as in gale-shapley.")


def solve(instance: mp.TwoSided, options: Options, run: mp.Run) -> mp.Answer:
    """Find as large a stable matching as the budgets and the clock allow."""
    # Under an objective of ranks, the default lottery is the search's own numbering of the agents,
    # which takes the seed's first numbers. The draw then serves only for the comparison.
    only_compared = options.objective != "size" and options.ties == "single-lottery"
    draw = draw_lots(instance, options.ties, mp.Run(run.seed) if only_compared else run)
    drawn = int(np.count_nonzero(draw.outcome))
    if options.objective == "size":
        answer = _near_lottery(instance, draw, options, run)
    else:
        answer = _by_ranks(instance, None if only_compared else draw, options, run)
    if instance.rules.worked_in:
        answer = _with_gaps(answer)
    if "ties" not in instance.traits:
        return answer
    seed = None if options.ties == "order" else run.seed
    gain = Gain(ties=options.ties, seed=seed, more=len(answer.matching) - drawn)
    claims = answer.claims | {"lottery-gain": gain}
    return attrs.evolve(answer, claims=claims, details={**answer.details, GAIN: gain["more"]})


def _near_lottery(instance: mp.TwoSided, draw: Draw, options: Options, run: mp.Run) -> mp.Answer:
    """Keep the lottery's outcome unless more can be placed, and then move few."""
    lists, drawn = instance.left.lists, int(np.count_nonzero(draw.outcome))
    if "ties" not in instance.traits or drawn == places_bound(instance):
        pairs = Pairs(instance, lists.owner[draw.outcome], lists.choice[draw.outcome])
        return mp.Answer(pairs, _claims(None), details={"size": drawn, "bound": drawn})
    reduction = reduce(instance, run, draw)
    lottery = draw.outcome[reduction.source]
    first = first_matching(reduction.market)
    bound, cover = _bound(reduction, first, run)
    search = Search(reduction.market, lottery, bound, options.effort, run, draw.dice)
    search.enlarge_from(first)
    if search.size > drawn:
        search.come_nearer()
        search.settle(draw.right_lots[reduction.source], keeping=lottery)
    return _answer(reduction, search, bound, cover)


def _by_ranks(instance: mp.TwoSided, draw: Draw | None, options: Options, run: mp.Run) -> mp.Answer:
    """Seek size, and then the least total rank for one side."""
    reduction = reduce(instance, run, draw)
    first = first_matching(reduction.market)
    bound, cover = _bound(reduction, first, run)
    dice = run if draw is None else draw.dice
    search = Search(reduction.market, first, bound, options.effort, run, dice)
    search.enlarge()
    search.cheapen(reduction.stated_ranks(options.objective.removesuffix("-ranks")))
    if draw is not None:
        search.settle(draw.right_lots[reduction.source])
    answer = _answer(reduction, search, bound, cover)
    return attrs.evolve(answer, unique="ties" not in instance.traits and bool(first.all()))


def _bound(reduction: Reduction, held: Flags, run: mp.Run) -> tuple[int, Cover | None]:
    """Bound the size, by a cover only if a matching in hand leaves a gap."""
    size = int(np.count_nonzero(held))
    bound = places_bound(reduction.original) if "ties" in reduction.original.traits else size
    return reduction.cover() if size < bound and run.seconds_left > 0 else (bound, None)


def _answer(reduction: Reduction, search: Search, bound: int, cover: Cover | None) -> mp.Answer:
    details = {"size": search.size, "bound": bound}
    if search.bound < bound:
        details["search_bound"] = search.bound
    cut_short = search.cut_short or reduction.cut_short
    return mp.Answer(
        reduction.pairs(search.held), _claims(cover), details=details, cut_short=cut_short
    )


def _with_gaps(answer: mp.Answer) -> mp.Answer:
    """Give each bound as its distance from the size, which any fixed pairs leave as it is.

    The result's size will count those pairs, and the search never saw them.
    """
    bounds = dict(answer.details)
    size = bounds.pop("size")
    gaps = {f"gap_to_{name}": most - size for name, most in bounds.items()}
    return attrs.evolve(answer, details={"size": size, **gaps})


def _claims(cover: Cover | None) -> dict[str, Any]:
    return {"stable": None, "maximum-stable": cover}
