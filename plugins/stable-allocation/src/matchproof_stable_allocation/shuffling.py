"""An instance with its agents in a drawn order."""

import attrs

import matchproof as mp
from matchproof.problems import shuffled
from matchproof_stable_allocation.model import Divisible


def shuffle(instance: Divisible, run: mp.Run) -> Divisible:
    """Return the same instance with each role in the order of its tickets."""
    market = shuffled(instance.market, run)
    first, second = (
        old.names.numbers(new.names) for old, new in zip(instance.ends, market.ends, strict=True)
    )
    # Lists are strict, so each moves whole, and an entry keeps its rank.
    lists = market.ends[0].lists
    old_entry = instance.ends[0].lists.start[first][lists.owner] + lists.rank
    sizes = instance.sizes[0][first], instance.sizes[1][second]
    stated_limit, cost = instance.stated_limit[old_entry], instance.cost[old_entry]
    for array in (*sizes, stated_limit, cost):
        array.flags.writeable = False
    return attrs.evolve(instance, market=market, sizes=sizes, stated_limit=stated_limit, cost=cost)
