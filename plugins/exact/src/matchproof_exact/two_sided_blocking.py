"""CP-SAT clauses that say when a booking blocks.

A way to form a booking gives up one worse booking of its team, or none, and displaces one worse
booking at its place, or none. Each way needs a clause: the booking blocks, unless that way is not
on offer or would overfill the place or break a row.

Listing the ways one by one would take the product of two lists for each booking. But most rows
have only a most, and such a row can stand in the way only if the newcomer counts in it. Bookings
that agree on the rows which matter are interchangeable, so they share a clause: a *pool* of them
has a chain of literals, each saying that none from there down the place's list is held.
"""

import bisect
import itertools
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import attrs

from matchproof_exact.two_sided_bookings import Bookings, Changes

_Signature = frozenset[tuple[int, int]]  # Some of a booking's terms.
_Literal = Any


@attrs.define
class _Pool:
    """Bookings at one place, best first, whose leaving has the same effect."""

    size: int
    terms: _Signature
    members: list[int]
    none_from: list[_Literal] = attrs.field(factory=list)  # From the last member backwards.


class BlockingClauses:
    """Adds the clauses to a model that has a literal for each booking being held."""

    def __init__(self, model: Any, bookings: Bookings, held: list[_Literal]) -> None:
        self._model = model
        self._bookings = bookings
        self._held = held
        self._counts = _Counts(model, bookings, held)
        self._best, self._worst = bookings.standings()

        # The rows that a booking can break by leaving.
        self._fragile = {row for row, least in enumerate(bookings.least) if least > 0}
        for terms in bookings.terms:
            self._fragile.update(counter for counter, weight in terms.items() if weight < 0)

        self._place = -1
        self._general: list[_Pool] = []
        self._pool_of: dict[int, _Pool] = {}
        self._in_row: dict[int, list[int]] = {}
        self._particular: dict[frozenset[int], list[_Pool]] = {}

    def require(self, booking: int, excuses: list[_Literal]) -> None:
        """Demand that a booking does not block, unless an excuse holds. Go place by place."""
        bookings = self._bookings
        if not bookings.team_capacity[bookings.team[booking]]:
            return
        place = bookings.place[booking]
        size = len(bookings.entries[booking])
        rows = {bookings.row_of[counter] for counter in bookings.terms[booking]}
        displacements = list(self._displacements(booking, rows))
        for cannot_leave, given_up in self._departures(booking, rows):
            for cannot_displace, freed, displaced in displacements:
                changes = dict(bookings.terms[booking])
                for counter, weight in itertools.chain(given_up, displaced):
                    changes[counter] = changes.get(counter, 0) - weight
                obstacles = self._counts.obstacles(place, size - freed, changes)
                if obstacles is not None:
                    self._model.add_bool_or([*excuses, *cannot_leave, *cannot_displace, *obstacles])

    def _departures(
        self, booking: int, rows: set[int]
    ) -> Iterator[tuple[list[_Literal], _Signature]]:
        """Yield each thing that the team could give up, with the literals that rule that out."""
        bookings = self._bookings
        team = bookings.team[booking]
        held = self._held[booking]
        capacity = bookings.team_capacity[team]

        # Giving up a booking that counts in no row which matters is like having a free place.
        kept = []
        alike: dict[_Signature, list[_Literal]] = defaultdict(list)
        for other in bookings.of_team[team]:
            if bookings.prefers(booking, other):
                terms = self._signature(other, rows)
                if not terms:
                    continue
                alike[terms].append(self._held[other])
            kept.append(self._held[other])

        if capacity == 1:
            yield kept, frozenset()
        elif len(kept) < capacity:
            yield [held], frozenset()
        else:
            yield [held, self._at_least(capacity, kept)], frozenset()
        for terms, literals in alike.items():
            yield [held, ~self._at_least(1, literals)], terms

    def _displacements(
        self, booking: int, rows: set[int]
    ) -> Iterator[tuple[list[_Literal], int, _Signature]]:
        """Yield each thing that the place could give up: what rules it out, its size and terms."""
        if self._place != self._bookings.place[booking]:
            self._turn_to(self._bookings.place[booking])
        yield [], 0, frozenset()
        for pool in [*self._general, *self._sharing(frozenset(rows & self._in_row.keys()))]:
            first = bisect.bisect(pool.members, self._worst[booking], key=self._best.__getitem__)
            if first < len(pool.members):
                yield [self._none_from(pool, first)], pool.size, pool.terms

    def _turn_to(self, place: int) -> None:
        """Pool a place's bookings by the rows that matter whoever the newcomer is."""
        bookings = self._bookings
        applicants = sorted(bookings.at_place[place], key=self._best.__getitem__)
        common = set.intersection(*(set(bookings.terms[each]) for each in applicants))
        common_rows = {bookings.row_of[counter] for counter in common}
        pools: dict[tuple[int, _Signature], _Pool] = {}
        self._place = place
        self._pool_of = {}
        self._in_row = {}
        self._particular = {}
        for booking in applicants:
            size = len(bookings.entries[booking])
            terms = self._signature(booking, common_rows)
            pool = pools.setdefault((size, terms), _Pool(size, terms, []))
            pool.members.append(booking)
            self._pool_of[booking] = pool
            for counter, _ in bookings.terms[booking].items() - terms:
                self._in_row.setdefault(bookings.row_of[counter], []).append(booking)
        self._general = list(pools.values())

    def _sharing(self, rows: frozenset[int]) -> list[_Pool]:
        """Pool the bookings that share some further rows with a newcomer.

        They stay in their general pools too, which only understate the room that they would free.
        """
        if rows not in self._particular:
            sharing = {booking for row in rows for booking in self._in_row[row]}
            pools: dict[tuple[int, _Signature], _Pool] = {}
            for booking in sorted(sharing, key=lambda each: (self._best[each], each)):
                general = self._pool_of[booking]
                terms = general.terms | self._signature(booking, rows)
                pool = pools.setdefault((general.size, terms), _Pool(general.size, terms, []))
                pool.members.append(booking)
            self._particular[rows] = list(pools.values())
        return self._particular[rows]

    def _signature(self, booking: int, rows: set[int] | frozenset[int]) -> _Signature:
        """Return a booking's terms in some rows, and in those that it could break by leaving."""
        row_of = self._bookings.row_of
        return frozenset(
            (counter, weight)
            for counter, weight in self._bookings.terms[booking].items()
            if row_of[counter] in rows or row_of[counter] in self._fragile
        )

    def _none_from(self, pool: _Pool, first: int) -> _Literal:
        """Return a literal for none of a pool being held, from one member down."""
        chain = pool.none_from
        while len(chain) < len(pool.members) - first:
            held = self._held[pool.members[-1 - len(chain)]]
            chain.append(~self._at_least(1, [held, ~chain[-1]] if chain else [held]))
        return chain[len(pool.members) - first - 1]

    def _at_least(self, number: int, literals: list[_Literal]) -> _Literal:
        """Return a literal for so many of some others being true."""
        model = self._model
        if number == len(literals) == 1:
            return literals[0]
        enough = model.new_bool_var("")
        if number == 1:
            model.add_bool_or([~enough, *literals])
            model.add_bool_and([~literal for literal in literals]).only_enforce_if(~enough)
        else:
            model.add(sum(literals) >= number).only_enforce_if(enough)
            model.add(sum(literals) < number).only_enforce_if(~enough)
        return enough


class _Counts:
    """The loads and counts as variables, and literals for a change being more than they allow."""

    def __init__(self, model: Any, bookings: Bookings, held: list[_Literal]) -> None:
        self._model = model
        self._bookings = bookings
        self._held = held
        self._terms: dict[int, dict[int, int]] = defaultdict(dict)
        for booking, terms in enumerate(bookings.terms):
            for counter, weight in terms.items():
                self._terms[counter][booking] = weight
        self._kinds: dict[int, list[int]] = defaultdict(list)
        for counter in self._terms:
            if bookings.row_of[counter] != counter:
                self._kinds[bookings.row_of[counter]].append(counter)
        self._variables: dict[tuple[str, int], tuple[Any, int, int]] = {}
        self._known: dict[Any, Any] = {}

    def obstacles(self, place: int, growth: int, changes: Changes) -> list[_Literal] | None:
        """Return literals of which one is true just if a move is not allowed; None if never."""
        by_row: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for counter, change in sorted(changes.items()):
            if change:
                by_row[self._bookings.row_of[counter]].append((counter, change))
        found = [self._once(self._overfills, place, growth)] if growth > 0 else []
        for row, own in by_row.items():
            if row in self._kinds:
                found += self._once(self._kinds_worsen, row, tuple(own))
            else:
                found.append(self._once(self._worsens, row, own[0][1]))
        if any(literal is True for literal in found):
            return None
        return [literal for literal in found if literal is not False]

    def _once(self, make: Any, *arguments: Any) -> Any:
        key = (make.__name__, *arguments)
        if key not in self._known:
            self._known[key] = make(*arguments)
        return self._known[key]

    def _overfills(self, place: int, growth: int) -> _Literal:
        bookings = self._bookings
        capacity = int(bookings.market.right.capacity[place])
        sizes = {booking: len(bookings.entries[booking]) for booking in bookings.at_place[place]}
        load, _, highest = self._total(("place", place), sizes)
        return self._within(
            load, [[capacity - growth + 1, capacity]], [[0, min(highest, capacity)]]
        )

    def _worsens(self, row: int, change: int) -> _Literal:
        """Return a literal for a change taking a row's count further outside its bounds."""
        bookings = self._bookings
        count, lowest, highest = self._count(row)
        possible = [[lowest, highest]]
        if not bookings.soft[row]:
            possible = [[max(lowest, bookings.least[row]), min(highest, bookings.most[row])]]
            if bookings.or_none[row]:
                possible.append([0, 0])
        return self._within(count, worsening(bookings, row, change, lowest, highest), possible)

    def _kinds_worsen(self, row: int, changes: tuple[tuple[int, int], ...]) -> list[_Literal]:
        """Do likewise for a row that counts kinds, where the change depends on who is there."""
        model = self._model
        net = sum(
            self._once(self._present, counter, change) - self._once(self._present, counter, 0)
            for counter, change in changes
        )
        arrivals = sum(change > 0 for _, change in changes)
        literals = []
        for change in range(arrivals - len(changes), arrivals + 1):
            worsens = self._once(self._worsens, row, change)
            if worsens is not False:
                happens = model.new_bool_var("")
                model.add(net == change).only_enforce_if(happens)
                model.add(net != change).only_enforce_if(~happens)
                both = model.new_bool_var("")
                model.add_bool_and([happens, worsens]).only_enforce_if(both)
                model.add_bool_or([both]).only_enforce_if([happens, worsens])
                literals.append(both)
        return literals

    def _present(self, counter: int, change: int) -> _Literal:
        """Return a literal for a kind being present after a change."""
        total, _, _ = self._total(("counter", counter), self._terms[counter])
        present = self._model.new_bool_var("")
        self._model.add(total + change >= 1).only_enforce_if(present)
        self._model.add(total + change <= 0).only_enforce_if(~present)
        return present

    def _count(self, row: int) -> tuple[Any, int, int]:
        if row not in self._kinds:
            return self._total(("counter", row), self._terms[row])
        kinds = self._kinds[row]
        return sum(self._once(self._present, counter, 0) for counter in kinds), 0, len(kinds)

    def _total(self, key: tuple[str, int], weights: dict[int, int]) -> tuple[Any, int, int]:
        """Return the weight of those of some bookings that are held, with its range."""
        if key not in self._variables:
            lowest = sum(weight for weight in weights.values() if weight < 0)
            highest = sum(weight for weight in weights.values() if weight > 0)
            total = self._model.new_int_var(lowest, highest, "")
            held = (weight * self._held[booking] for booking, weight in weights.items())
            self._model.add(total == sum(held))
            self._variables[key] = total, lowest, highest
        return self._variables[key]

    def _within(self, total: Any, wanted: list[list[int]], possible: list[list[int]]) -> _Literal:
        """Return a literal for a total lying in some intervals, or a constant if that is known."""
        from ortools.sat.python.cp_model import Domain

        inside = Domain.from_intervals(wanted)
        every = Domain.from_intervals([[low, high] for low, high in possible if low <= high])
        if every.intersection_with(inside).is_empty():
            return False
        if every.intersection_with(inside.complement()).is_empty():
            return True
        literal = self._model.new_bool_var("")
        self._model.add_linear_expression_in_domain(total, inside).only_enforce_if(literal)
        outside = every.intersection_with(inside.complement())
        self._model.add_linear_expression_in_domain(total, outside).only_enforce_if(~literal)
        return literal


def worsening(bookings: Bookings, row: int, change: int, low: int, high: int) -> list[list[int]]:
    """Return the intervals of counts, from `low` to `high`, whose excess a change would raise."""

    def worse(count: int) -> bool:
        return bookings.excess(row, count + change) > bookings.excess(row, count)

    # The excess bends only at the bounds, at 0, and half way between two of those.
    marks = (0, bookings.least[row], bookings.most[row])
    bends = {(one + other) // 2 for one in marks for other in marks}
    cuts = {bend + 1 - shift for bend in bends for shift in (0, change)}
    edges = [low, *sorted(cut for cut in cuts if low < cut <= high), high + 1]

    # Between two cuts the rise is linear, so its sign changes at most once.
    intervals = []
    for begin, end in itertools.pairwise(edges):
        at_first = worse(begin)
        same = bisect.bisect_left(range(begin, end), True, key=lambda n: worse(n) != at_first)
        if at_first:
            intervals.append([begin, begin + same - 1])
        elif begin + same < end:
            intervals.append([begin + same, end - 1])
    return intervals
