"""The options of the solvers, and the fixed figures that define their policies."""

import attrs

import matchproof as mp

MOST_AGENTS = 5_000
MOST_ROUND_EDGES = 200_000

# The checker plays round-probing again, so a published seed depends on these.
FINEST_WEIGHT = 10**15
TIE_BITS = 40
ROUND_EDGE_VISITS = 200_000
FEWEST_ROUND_RUNS, MOST_ROUND_RUNS = 20, 1_000

_SAMPLES = "Estimate the expected size from this many runs, even where it could be exact."
_CAP = "The most probes in a round; no limit if not given."
_SHUFFLE = "Settle ties between probes by the agents' tickets, and not by their names."
_MOST = 10**7


@attrs.frozen
class GreedyOptions:
    """The options of greedy-probing."""

    samples: int | None = mp.option(None, _SAMPLES, least=10, most=_MOST, examples=[20])
    shuffle: bool = mp.option(False, _SHUFFLE)


@attrs.frozen
class RoundOptions:
    """The options of round-probing."""

    rounds: int = mp.option(3, "The rounds still to come.", least=0, most=_MOST, examples=[1, 2])
    cap: int | None = mp.option(None, _CAP, least=1, most=_MOST, examples=[1, 2])
    classes: bool = mp.option(False, "Keep to the class of probabilities that simulates best.")
    only_class: int | None = mp.option(
        None, "Keep to this class; 1 is the likeliest.", least=1, most=64, examples=[1]
    )
    samples: int | None = mp.option(None, _SAMPLES, least=10, most=_MOST, examples=[20])
    shuffle: bool = mp.option(False, _SHUFFLE)


@attrs.frozen
class OptimalOptions:
    """The options of optimal-probing."""

    rounds: int | None = mp.option(
        None,
        "The rounds still to come; no limit if not given.",
        least=0,
        most=_MOST,
        examples=[1, 2],
    )
    cap: int | None = mp.option(None, _CAP, least=1, most=_MOST, examples=[1, 2])
    shuffle: bool = mp.option(False, _SHUFFLE)
