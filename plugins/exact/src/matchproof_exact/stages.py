"""One aim's turn: make the matching best on it, and prove that as far as can be.

It gets the cheapest treatment that settles it: a bound that needs no solving; the linear relaxation
and a dive; a short branch and bound; a search of neighbourhoods; and last, HiGHS's own search.

Effort is counted in work and not in time. So the clock decides nothing until it stops a search, and
the answer is then marked as cut short.
"""

import functools
from typing import Any, NamedTuple

import numpy as np

import matchproof as mp
from matchproof_exact import branching, engine
from matchproof_exact.aims import Floats, blend
from matchproof_exact.incumbent import Incumbent
from matchproof_exact.neighbourhoods import neighbourhood
from matchproof_exact.program import Amounts
from matchproof_exact.region import Bound, Region

_SHORT_PROOF = 1e8  # In the units of `Relaxation.work`: about a second.
_LONG_PROOF = 6e8
_SHARE = 0.75  # Of the time left, for one aim's search. The rest is for the aims after it.
_NODES = 20  # For a search that only rounds a relaxation.
_FIRST_PART = 200  # The pairs in the first neighbourhood.
_PATIENCE = 5  # The hard neighbourhoods in a row that may bring no gain.


class Proof(NamedTuple):
    """What is known of one aim: a bound, and any cases that close the rest of its gap."""

    gap: int
    bound: Bound
    cases: list[branching.Case]


class Stage:
    """The search for one aim, among the matchings that equal the best on the aims before it.

    Attributes:
        aim: The aim.
        costs: Its cost for each column.
        bound: The best bound that duals give for the whole region.
        cases: A tree that closes the gap to that bound, or None if there is none yet.
        cut_short: Whether HiGHS's search was stopped before its end.
    """

    def __init__(
        self, best: Incumbent, turn: int, region: Region, workspace: engine.Workspace
    ) -> None:
        self._best = best
        self._turn = turn
        self._region = region
        self._workspace = workspace
        self._run = workspace.run
        self._program = best.program
        self.aim = best.aims[turn]
        self.costs = self.aim.costs()
        self.bound = self._plain_bound()
        self.cases: list[branching.Case] | None = None
        self.cut_short = False
        self._searched = False

    @property
    def value(self) -> int:
        """What the best matching costs."""
        return self._best.value(self.costs)

    @property
    def gap(self) -> int:
        """The most by which a matching could still beat the best, for all that is proved."""
        return self.bound.gap(self.value) if self.cases is None else 0

    def proof(self) -> Proof:
        """Return what is proved of the aim."""
        return Proof(self.gap, self.bound, self.cases or [])

    def start(self) -> None:
        """Find a matching that is good on all the aims at once, if there is any."""
        self._round()
        if self._best.found:
            return

        offered = []

        def until_found(values: Amounts) -> bool:
            self._offer(values)
            offered.append(values)
            return not self._best.found

        self.cut_short = not engine.search(self._region, self._guide, self._workspace, until_found)
        if offered and not self._best.found and not self.cut_short:
            raise mp.InputError(
                "the rules' weights are too far apart to search with: what seems feasible in "
                "floating point is not. Round the weights to fewer digits."
            )

    def settle(self) -> None:
        """Make the matching best on this aim."""
        steps = [self._relax, self._round, self._branch, self._improve, self._search]
        for step in steps:
            if self.gap and self._run.seconds_left:
                self._report()
                step()

    def prove(self) -> None:
        """Try a longer proof of what HiGHS's search found to be best."""
        if self._searched and self._run.seconds_left:
            self._run.progress(f"the matching is final; proving {self.aim.words}")
            self._branch(_LONG_PROOF)

    @functools.cached_property
    def _guide(self) -> Floats:
        return blend(self._best.aims[self._turn :])

    @functools.cached_property
    def _relaxation(self) -> engine.Relaxation:
        return engine.Relaxation(self._region, self._guide, self._workspace)

    @functools.cached_property
    def _priority(self) -> Amounts:
        """How soon each column is split. A switch decides many pairs at once, so it goes first."""
        priority = np.zeros(len(self.costs), np.int64)
        priority[: self._program.pairs] = 1
        for switches in (*self._program.opens.values(), *self._program.presents.values()):
            priority[switches] = 2
        return priority

    def _plain_bound(self) -> Bound:
        """Bound the aim by letting everyone on the left have what is cheapest, with no rival."""
        region = self._region
        left = self._program.market.left
        duals = np.zeros(len(region.rows))
        with_no_duals = region.bound(self.costs, duals)
        pairs = region.columns[region.columns < self._program.pairs]
        cheapest = np.full(len(left), np.inf)
        np.minimum.at(cheapest, left.lists.owner[pairs], self.costs[pairs])
        on_left = region.rows < len(left)  # Those are the first rows of the program.
        duals[on_left] = np.nan_to_num(cheapest, posinf=0)[region.rows[on_left]]
        return _higher(with_no_duals, region.bound(self.costs, duals))

    def _relax(self) -> None:
        """Take the bound of the linear relaxation."""
        region = self._region
        relaxation = self._relaxation

        # One aim alone has so many ties that the simplex method stalls, so it starts from a blend.
        relaxation.solve(region.lower, region.upper)
        relaxation.aim_at(self.costs)
        relaxed = relaxation.solve(region.lower, region.upper)
        relaxation.aim_at(self._guide)
        if relaxed is not None and relaxed.values is not None:
            self.bound = _higher(self.bound, region.bound(self.costs, relaxed.duals))

    def _round(self) -> None:
        """Dive from the relaxation, and search among whatever that leaves fractional."""
        region = self._region
        values = branching.dive(self._relaxation, self._priority)
        if values is None:
            return
        whole = np.abs(values - np.rint(values)) <= engine.TOLERANCE
        settled = whole & (self._priority[region.columns] > 0)
        if settled.sum() == np.count_nonzero(self._priority[region.columns]):
            self._offer(region.spread(values))
        else:
            self._search_part(region.fixing(settled, np.rint(values).astype(np.int64)), _NODES)

    def _branch(self, work: float = _SHORT_PROOF) -> None:
        """Close the gap to the bound by cases, unless that takes too much work."""

        def offer(values: Amounts) -> int | None:
            return self.value if self._offer(values) else None

        better = self._region.near(self.bound, self.value - 1)
        relaxation = engine.Relaxation(better, self.costs, self._workspace)
        self.cases = branching.close(
            relaxation, self.costs, self._priority, self.value, offer, work
        )

    def _improve(self) -> None:
        """Solve parts of the matching again: larger ones while those are easy and bring no gain."""
        region = self._region
        pairs = self._program.pairs
        usable = np.isin(np.arange(pairs), region.columns)
        size = _FIRST_PART
        failures = 0
        while failures < _PATIENCE and 2 * size < usable.sum():
            if not self.gap or not self._run.seconds_left:
                return
            before = self.value
            kept = np.zeros(len(self.costs), np.bool_)
            market = self._program.market
            kept[:pairs] = ~neighbourhood(market, self._best.matched, usable, size, self._run)
            part = region.fixing(kept[region.columns], self._best.values[region.columns])
            easy = self._search_part(part, nodes=1, start=self._best.values)
            if self.value < before:
                failures = 0
            elif easy:
                size += size // 5
            else:
                size -= size // 10
                failures += 1

    def _search_part(self, part: Region, nodes: int, start: Amounts | None = None) -> bool:
        def offer(values: Amounts) -> bool:
            self._offer(values)
            return True

        return engine.search(part, self._guide, self._workspace, offer, nodes=nodes, start=start)

    def _search(self) -> None:
        """Let HiGHS look for a better matching, to the end if there is time."""
        better = self._region.near(self.bound, self.value - 1)
        last = self._turn == len(self._best.aims) - 1
        self._searched = engine.search(
            better,
            self.costs,
            self._workspace,
            self._offer,
            below=self.value,
            share=1 if last else _SHARE,
        )
        self.cut_short |= not self._searched

    def _offer(self, values: Any) -> bool:
        """Hand a point to the incumbent, and say whether a better one may still exist."""
        before = self._best.values
        self._best.offer(values, self._region, self._turn)
        if self._best.values is not before:
            self._report()
        return self.gap > 0

    def _report(self) -> None:
        pairs = int(self._best.matched.sum())
        aim = f"aim {self._turn + 1} of {len(self._best.aims)} ({self.aim.words})"
        self._run.progress(f"{pairs:,} pairs; {aim} is within {self.gap:,} of its bound")


def _higher(one: Bound, other: Bound) -> Bound:
    return other if other.value > one.value else one
