"""Where one side ranks: settle each aim in turn, among the matchings that are best on those before.

Each aim gets the cheapest treatment that settles it: a bound that needs no solving; the linear
relaxation and a dive; a branch and bound that keeps its proof; and last, HiGHS's own search, which
keeps none. Only that last step looks at the clock to decide anything, and if the clock stops it the
answer is marked as cut short.
"""

from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_exact import branching, engine
from matchproof_exact.aims import Aim, aims_of, blend
from matchproof_exact.first_matching import first_matching
from matchproof_exact.naming import Proof, witness_of
from matchproof_exact.options import Options
from matchproof_exact.program import Amounts, Program
from matchproof_exact.region import Bound, Region

_SHARE = 0.75  # Of the time left, for one aim's search. The rest is for the aims after it.
_NODES = 20  # For a search that only looks for a good matching.


def solve(market: mp.OneSided, options: Options, run: mp.Run) -> mp.Answer | None:
    """Find the best matching that keeps the rules, or return None if there is none."""
    program = Program(market)
    aims = aims_of(program, options.objective)
    search = _Search(program, aims, run)
    search.start()
    if search.best is None:
        return mp.Answer(None, cut_short=True) if search.cut_short else None
    witness = witness_of(program, options.objective, aims, search.settle_all())
    lists = market.left.lists
    entries = np.flatnonzero(search.best[: program.pairs])
    return mp.Answer(
        Pairs(market, lists.owner[entries], lists.choice[entries]),
        {"best-under-rules": witness},
        details=_details(market, entries),
        cut_short=search.cut_short,
    )


class _Search:
    """The best matching so far, and the region of those that equal it on every settled aim."""

    def __init__(self, program: Program, aims: list[Aim], run: mp.Run) -> None:
        self.best: Any = None  # A value for every column, once a matching is known.
        self.cut_short = False
        self._program = program
        self._aims = aims
        self._run = run
        self._region = Region.of(program, run)
        self._turn = 0  # The place of the aim in hand.

        # Rows that tie one pair to a switch only tighten the relaxation, and most never bind.
        spare = [np.full(len(block), block.part in ("open", "present")) for block in program.blocks]
        self._spare = np.concatenate([*spare, np.zeros(len(aims), np.bool_)])

        # A switch decides many pairs at once, so switches are split first.
        self._priority = np.zeros(len(program.upper), np.int64)
        self._priority[: program.pairs] = 1
        for switches in (*program.opens.values(), *program.presents.values()):
            self._priority[switches] = 2

    def start(self) -> None:
        """Find a matching that is good on all the aims at once, if there is any."""
        region = self._region
        self._run.progress("looking for a first matching")
        self._offer(first_matching(self._program.market))
        guide = blend(self._aims)
        self._explore(engine.Relaxation(region, guide, self._spare, self._run), guide)
        if self.best is not None:
            return

        def until_found(values: Amounts) -> bool:
            self._offer(values)
            return self.best is None

        self.cut_short = not engine.search(region, guide, self._spare, self._run, until_found)

    def settle_all(self) -> dict[str, Proof]:
        """Make the matching best on each aim in turn, and return the proofs that are needed."""
        proofs = {}
        first_row = len(self._spare) - len(self._aims)
        unused = np.zeros(len(self._program.upper), np.bool_)
        for turn, aim in enumerate(self._aims):
            self._turn = turn
            costs = aim.costs()

            # Long lists have many aims that cost nothing already. Their columns go all at once.
            if self._costs_nothing(costs):
                unused |= costs > 0
                continue
            self._leave_out(unused)
            proof = self._settle(costs)
            if self._costs_nothing(costs):
                unused |= costs > 0
                continue
            proofs[aim.name] = proof
            if proof.gap and not self._run.seconds_left:
                self.cut_short = True
                break
            value = self._value(costs)
            self._region = self._region.holding(first_row + turn, costs, value, proof.bound)
        return proofs

    def _settle(self, costs: Amounts) -> Proof:
        """Make the matching best on one aim, with as strong a proof as can be had."""
        region = self._region
        bound = self._plain_bound(costs)
        if self._meets(bound, costs) or not self._run.seconds_left:
            return Proof(bound.gap(self._value(costs)), bound, [])

        # The relaxation gives a bound, and a dive from its optimum often meets that.
        relaxation = engine.Relaxation(region, costs, self._spare, self._run)
        relaxed = relaxation.solve(region.lower, region.upper)
        if relaxed is not None and relaxed.values is not None:
            bound = max(bound, region.bound(costs, relaxed.duals), key=lambda each: each.value)
        if not self._meets(bound, costs):
            guide = blend(self._aims[self._turn :])
            relaxation.aim_at(guide)
            self._explore(relaxation, guide)

        # If branching gives up, it may still finish once HiGHS has found a better matching.
        cases = self._branch(bound, costs)
        if cases is None:
            before = self._value(costs)
            finished = self._search(bound, costs)
            self.cut_short |= not finished
            if finished and self._value(costs) < before:
                cases = self._branch(bound, costs)
        self.cut_short |= not self._run.seconds_left
        gap = bound.gap(self._value(costs)) if cases is None else 0
        return Proof(gap, bound, cases or [])

    def _plain_bound(self, costs: Amounts) -> Bound:
        """Bound an aim by letting everyone on the left have what is cheapest, with no rival."""
        region = self._region
        market = self._program.market
        pairs = region.columns[region.columns < self._program.pairs]
        cheapest = np.full(len(market.left), np.inf)
        np.minimum.at(cheapest, market.left.lists.owner[pairs], costs[pairs])
        on_left = region.rows < len(market.left)  # Those are the first rows of the program.
        duals = np.zeros(len(region.rows))
        with_none = region.bound(costs, duals)
        duals[on_left] = np.nan_to_num(cheapest, posinf=0)[region.rows[on_left]]
        return max(with_none, region.bound(costs, duals), key=lambda each: each.value)

    def _explore(self, relaxation: engine.Relaxation, guide: Any) -> None:
        """Round a relaxation: by a dive, or else by a short search of its fractional columns."""
        region = self._region
        relaxed = relaxation.solve(region.lower, region.upper)
        if relaxed is None or relaxed.values is None:
            return
        whole = branching.dive(relaxation, self._priority)
        if whole is not None:
            self._offer(region.spread(whole))
            return
        lower = np.floor(relaxed.values + engine.TOLERANCE).astype(np.int64)
        upper = np.ceil(relaxed.values - engine.TOLERANCE).astype(np.int64)
        splittable = self._priority[region.columns] > 0
        near = region.within(
            np.where(splittable, lower, region.lower), np.where(splittable, upper, region.upper)
        )
        engine.search(near, guide, self._spare, self._run, self._offer, nodes=_NODES)

    def _branch(self, bound: Bound, costs: Amounts) -> list[branching.Case] | None:
        """Return the cases that close the gap to a bound, or None if there are too many."""
        if self._meets(bound, costs):
            return []
        if not self._run.seconds_left:
            return None

        def offer(values: Amounts) -> int | None:
            self._offer(values)
            return None if self._meets(bound, costs) else self._value(costs)

        value = self._value(costs)
        better = self._region.near(bound, value - 1)
        relaxation = engine.Relaxation(better, costs, self._spare, self._run)
        cases = branching.close(relaxation, costs, self._priority, value, offer)
        return [] if self._meets(bound, costs) else cases

    def _search(self, bound: Bound, costs: Amounts) -> bool:
        """Let HiGHS look for a better matching, and say whether it finished."""
        if not self._run.seconds_left:
            return False

        def offer(values: Amounts) -> bool:
            self._offer(values)
            return not self._meets(bound, costs)

        value = self._value(costs)
        better = self._region.near(bound, value - 1)
        return engine.search(
            better, costs, self._spare, self._run, offer, below=value, share=_SHARE
        )

    def _offer(self, values: Any) -> bool:
        """Keep some pairs if, in whole numbers, they are feasible and better. Ask for more."""
        point = self._program.completed(values[: self._program.pairs] > 0)
        if self._region.holds(point) and (self.best is None or self._beats_best(point)):
            self.best = point
        return True

    def _beats_best(self, point: Amounts) -> bool:
        change = point - self.best
        differences = (int(aim.costs() @ change) for aim in self._aims[self._turn :])
        return bool(change.any()) and next(filter(None, differences), 0) < 0

    def _meets(self, bound: Bound, costs: Amounts) -> bool:
        """Say whether the best matching meets a bound, and show how far off it is if not."""
        gap = bound.gap(self._value(costs))
        if gap:
            words = self._aims[self._turn].words
            placed = int(self.best[: self._program.pairs].sum())
            turn = f"aim {self._turn + 1} of {len(self._aims)}"
            self._run.progress(f"{placed:,} pairs; {turn}, {words}: within {gap:,} of its bound")
        return not gap

    def _value(self, costs: Amounts) -> int:
        return int(costs @ self.best)

    def _costs_nothing(self, costs: Amounts) -> bool:
        return self._value(costs) == 0 and costs.min(initial=0) == 0

    def _leave_out(self, unused: Any) -> None:
        region = self._region
        leaving = unused[region.columns]
        if leaving.any():
            self._region = region.within(region.lower, np.where(leaving, 0, region.upper))


def _details(market: mp.OneSided, entries: Any) -> dict[str, Any]:
    left = market.left
    ranks = left.stated_rank[entries]
    listed = ranks[ranks < left.unlisted_rank]
    details = {
        "size": len(entries),
        "profile": np.bincount(listed, minlength=left.unlisted_rank),
        "cost": int(listed.sum()) + len(listed),
    }
    if np.any(left.stated_rank == left.unlisted_rank):
        details["unlisted"] = len(entries) - len(listed)
    if "soft" in market.traits:
        details["breaches"] = market.rules.soft_breaches(market.matched(entries))
    return details
