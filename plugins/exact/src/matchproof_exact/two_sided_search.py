"""The exact search: one CP-SAT model, in which each aim in turn is made least and then held."""

import itertools
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags
from matchproof_cpsat import Search, new_model, search
from matchproof_exact.program import Linear, Program
from matchproof_exact.two_sided_aims import Aim
from matchproof_exact.two_sided_allocation import Allocation
from matchproof_exact.two_sided_blocking import BlockingClauses
from matchproof_exact.two_sided_bookings import Bookings

# Effort is in CP-SAT's deterministic seconds, which do not depend on the clock.
_FIRST_EFFORT = 1.0
_POLISH_EFFORT = 0.5
_POLISH_ROUNDS = 10

# No one way of searching suits every market, so they take turns, with ever more effort. The first
# finds better matchings, the second raises the bound, and the third is guided by linear programs.
_CLAUSES_ALONE: dict[str, Any] = {"linearization_level": 0}
_WAYS_TO_SEARCH: tuple[dict[str, Any], ...] = (
    _CLAUSES_ALONE,
    _CLAUSES_ALONE | {"optimize_with_core": True},
    {},
)

# Presolving is done again at each turn, and is slow to notice the time limit.
_LIGHT_PRESOLVE: dict[str, Any] = {
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}
_MOST_PRESOLVED = 10_000  # Candidate pairs.


class OutOfTime(Exception):  # noqa: N818
    """The time limit or Ctrl-C came before the search was settled."""


class ExactSearch:
    """Improves on a feasible matching. The model is built only if some stage needs it.

    Attributes:
        matched: The best matching so far.
        blocking: The number of pairs that block it.
        engine_bounds: For an aim whose search was stopped, the bound that CP-SAT had reached.
    """

    def __init__(
        self, program: Program, bookings: Bookings, aims: list[Aim], matched: Flags, run: mp.Run
    ) -> None:
        self.matched = matched
        self.engine_bounds: dict[str, int] = {}
        self._program = program
        self._bookings = bookings
        self._aims = aims
        self._run = run
        self._blockers = Allocation(bookings, bookings.among(matched)).blocking()
        self._model: Any = None
        self._columns: list[Any] = []
        self._blocks: dict[int, Any] = {}
        self._objectives: list[Linear] = []
        self._aims_held = 0

    @property
    def blocking(self) -> int:
        """The number of pairs that block the best matching so far."""
        return self._pairs_in(self._blockers)

    def fewest_blocking(self) -> None:
        """Make the number of blocking pairs least, and hold it there."""
        if self.blocking:
            self._prepare(0)
            total = sum(self._pairs_in([each]) * blocks for each, blocks in self._blocks.items())
            self._minimise(total, "blocking pairs", 0)
            self._model.add(total <= self.blocking)

    def best_for(self, stage: int, bound: int) -> None:
        """Make one aim least, given a bound on it, with the earlier ones held."""
        aim = self._aims[stage]
        if aim.value(self.matched) > bound:
            self._prepare(stage)
            objective = self._sum(*self._objectives[stage])
            if aim.rule is None:
                self._minimise(objective, aim.goal, bound, sign=-1)
            else:  # The program counts squares in units of its own, so the bound does not apply.
                self._minimise(objective, aim.goal, None if aim.form == "squares" else bound)

    def favour_the_left(self) -> None:
        """With every aim held, make some on the left better off and none worse, while it is cheap.

        It counts those who gain, and never how much, so ranks settle no tie between people.
        """
        for _ in range(_POLISH_ROUNDS):
            if not self._anyone_could_gain():
                return
            self._prepare(len(self._aims))
            gains = [self._no_worse(team) for team in range(len(self._bookings.of_team))]
            self._model.maximize(sum(gains))
            found = self._search("better off", _POLISH_EFFORT, **_CLAUSES_ALONE)
            if found.values is not None and found.objective:
                self._take(found.values, even_if_equal=True)
            if found.cut_short or not found.objective:
                return

    def _minimise(self, objective: Any, goal: str, enough: int | None, sign: int = 1) -> None:
        """Search for the least objective. With a sign of -1, progress shows it as a most."""
        if sign > 0:
            self._model.minimize(objective)
        else:
            self._model.maximize(-objective)
        if enough is not None:
            self._model.add(objective >= enough)
        known = None if enough is None else sign * enough
        bounds = []
        for turn, way in enumerate(itertools.cycle(_WAYS_TO_SEARCH)):
            effort = _FIRST_EFFORT * 4 ** (turn // len(_WAYS_TO_SEARCH))
            found = self._search(goal, effort, enough=known, **way)
            if found.values is not None:
                self._take(found.values)
            elif not found.cut_short:
                raise RuntimeError("CP-SAT finds no solution, although it was given one")
            if not found.cut_short:
                self.engine_bounds.pop(goal, None)
                return
            if found.bound is not None and enough is not None:
                bounds.append(sign * found.bound)
                self.engine_bounds[goal] = sign * max(enough, *bounds)

    def _search(self, goal: str, effort: float, **settings: Any) -> Search:
        """Search from the best matching so far. Of the clock, only the run's deadline stops it."""
        self._watch_clock()
        self._hint()
        return search(
            self._model,
            self._columns[: self._program.pairs],
            self._run,
            goal=goal,
            max_deterministic_time=effort,
            max_time_in_seconds=math.inf,
            cp_model_presolve=self._program.pairs <= _MOST_PRESOLVED,
            **_LIGHT_PRESOLVE,
            **settings,
        )

    def _take(self, values: list[int], *, even_if_equal: bool = False) -> None:
        """Take a solution unless it is worse, as one from a search that was stopped may be."""
        matched = np.array(values, np.bool_)
        blockers = Allocation(self._bookings, self._bookings.among(matched)).blocking()
        new = [self._pairs_in(blockers), *(aim.value(matched) for aim in self._aims)]
        old = [self.blocking, *(aim.value(self.matched) for aim in self._aims)]
        if new < old or (even_if_equal and new == old):
            self.matched = matched
            self._blockers = blockers

    def _prepare(self, aims_held: int) -> None:
        """Have the model ready, with so many aims held at their present values."""
        if self._model is None:
            self._run.progress(f"blocking pairs {self.blocking:,}; preparing the exact search")
            self._add_program()
            self._add_blocking()
        values = self._program.completed(self.matched)
        for objective in self._objectives[self._aims_held : aims_held]:
            self._model.add(self._sum(*objective) <= objective.value(values))
        self._aims_held = aims_held

    def _add_program(self) -> None:
        self._watch_clock()
        program = self._program
        for aim in self._aims:
            if aim.rule is None:
                self._objectives.append(program.over_pairs(aim.costs))
            elif aim.form == "excess":
                self._objectives.append(program.breaches[aim.rule])
            else:
                self._objectives.append(program.aim(aim.rule))

        self._model = new_model()
        self._columns = [self._model.new_int_var(0, upper, "") for upper in program.upper.tolist()]
        terms, least, most = program.rows()
        order = np.argsort(terms.row, kind="stable")
        start = np.searchsorted(terms.row[order], np.arange(len(least) + 1))
        for row in range(len(least)):
            self._watch_clock()
            own = order[start[row] : start[row + 1]]
            total = self._sum(terms.column[own], terms.coefficient[own])
            bounds = max(int(least[row]), -NO_LIMIT), min(int(most[row]), NO_LIMIT)
            self._model.add_linear_constraint(total, *bounds)

    def _add_blocking(self) -> None:
        bookings = self._bookings
        held = [self._columns[entries[0]] for entries in bookings.entries]
        clauses = BlockingClauses(self._model, bookings, held)
        for applicants in bookings.at_place:
            for booking in applicants:
                self._watch_clock()
                # Once a stable matching is known, no other is of interest.
                excuses = []
                if self._blockers:
                    self._blocks[booking] = self._model.new_bool_var("")
                    excuses.append(self._blocks[booking])
                clauses.require(booking, excuses)

    def _hint(self) -> None:
        model = self._model
        model.clear_hints()
        values = self._program.completed(self.matched).tolist()
        for column, value in zip(self._columns, values, strict=True):
            model.add_hint(column, value)
        blockers = set(self._blockers)
        for booking, blocks in self._blocks.items():
            model.add_hint(blocks, booking in blockers)

    def _anyone_could_gain(self) -> bool:
        left = self._bookings.market.left
        owner = left.lists.owner
        load = np.bincount(owner[self.matched], minlength=len(left))
        worst = np.zeros(len(left), np.int64)
        np.maximum.at(worst, owner[self.matched], left.lists.rank[self.matched])
        wanted = (load < left.capacity)[owner] | (left.lists.rank < worst[owner])
        return bool((wanted & ~self.matched).any())

    def _no_worse(self, team: int) -> Any:
        """Keep a team's members as well off as now, and return how many of them gain.

        Someone is as well off if, down to each rank, they have as many places as now.
        """
        bookings = self._bookings
        rank = bookings.market.left.lists.rank
        gains = []
        for own in zip(*(bookings.entries[each] for each in bookings.of_team[team]), strict=True):
            surplus = []
            for tier in sorted(set(rank[list(own)].tolist())):
                so_far = [entry for entry in own if rank[entry] <= tier]
                now = int(self.matched[so_far].sum())
                surplus.append(sum(self._columns[entry] for entry in so_far) - now)
                self._model.add(surplus[-1] >= 0)
            gains.append(self._model.new_bool_var(""))
            self._model.add(sum(surplus) >= 1).only_enforce_if(gains[-1])
        return sum(gains)

    def _sum(self, columns: Any, coefficients: Any) -> Any:
        from ortools.sat.python.cp_model import LinearExpr

        variables = [self._columns[column] for column in columns.tolist()]
        return LinearExpr.weighted_sum(variables, coefficients.tolist())

    def _pairs_in(self, bookings: Sequence[int]) -> int:
        return sum(len(self._bookings.entries[booking]) for booking in bookings)

    def _watch_clock(self) -> None:
        if self._run.seconds_left <= 0:
            raise OutOfTime
