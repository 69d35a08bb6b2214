"""The checkers' own search through all matchings, which shares nothing with the solvers'.

That no stable matching exists has no short witness in general, so the checker goes through the
cases itself, within a fixed amount of work. Agents who share no possible cycle are independent,
and each such part is searched alone.

An option is a cycle that may be matched, or one agent's staying single. A case is the set of
options still open. In it, each agent can do no better than their best open option; a cycle that
blocks even then closes the case, and one that only a single agent can still stop closes that
agent's worse options. Sets of options and of cycles are the bits of an integer.
"""

from collections.abc import Iterator

import matchproof as mp
from matchproof.wording import listing
from matchproof_three_sided.model import Cycle, Cycles, CyclicMarket, Limits, Rules, arcs

WORK = 750_000  # A unit is one step for one agent, on sets of up to _BITS_A_UNIT.
_BITS_A_UNIT = 4_000
_WORK_A_PATH = 2
_MOST_BITS = 200_000_000
_WORK_A_MATCHING = 1_000
_MOST_WORK = 100_000_000
TOO_MANY = "The solver's search gives no witness, and the cases are too many to go through again."


class _OutOfWorkError(Exception):
    pass


class _Work:
    def __init__(self, units: int) -> None:
        self.units = units

    def spend(self, units: int) -> None:
        self.units -= units
        if self.units < 0:
            raise _OutOfWorkError


def check_none_exists(
    stability: str, pool: CyclicMarket, _: None, limits: Limits | None
) -> mp.Verdict:
    """Check that some part has no stable matching, or else show one of the whole."""
    rules, work = pool.rules(stability, limits), _Work(WORK)
    whole: list[Cycle] = []
    try:
        for part in _parts(pool, rules, work):
            if (matching := next(_Part(pool, rules, part, work).stable(), None)) is None:
                members = sorted({agent for cycle in part for agent in cycle})
                among = listing([pool.names[agent] for agent in members], most=6)
                return mp.verified(f"Every way to match {among} is blocked.")
            whole += matching
    except _OutOfWorkError:
        return mp.unproven(TOO_MANY)
    return mp.refuted("Here is one.", Cycles(pool, tuple(whole)).groups())


def count_stable(pool: CyclicMarket, stability: str, most: int) -> int | None:
    """Count the stable matchings of triples, or give `most + 1` if there are more than `most`.

    Returns None if that is too much work. The work allowed grows with `most`.
    """
    rules = pool.rules(stability)
    work, total = _Work(min(WORK + _WORK_A_MATCHING * most, _MOST_WORK)), 1
    try:
        for part in _parts(pool, rules, work):
            found = zip(range(most + 1), _Part(pool, rules, part, work).stable(), strict=False)
            total = min(total * sum(1 for _ in found), most + 1)
    except _OutOfWorkError:
        return None if total else 0
    return total


def _parts(pool: CyclicMarket, rules: Rules, work: _Work) -> list[list[Cycle]]:
    """Return the possible cycles, in sets that share no agent, the smallest set first."""
    through: dict[int, list[Cycle]] = {}
    paths: list[Cycle] = [(agent,) for agent in range(len(pool.names))]
    while paths:
        path = paths.pop()
        onward = pool.ranks[path[-1]].keys()
        if len(path) >= rules.shortest and path[0] in onward:
            for agent in path:
                through.setdefault(agent, []).append(path)
        if (room := max(rules.longest, rules.blocking) - len(path)) > 0:
            nexts = sorted(onward & pool.listed_by[path[0]] if room == 1 else onward)
            work.spend(_WORK_A_PATH * len(nexts) + len(onward) // 16)
            paths += [(*path, each) for each in nexts if each > path[0] and each not in path]
    parts = []
    while through:
        part: dict[Cycle, None] = {}
        reached = [next(reversed(through))]
        while reached:
            for cycle in through.pop(reached.pop(), ()):
                reached += [] if cycle in part else cycle
                part[cycle] = None
        parts.append(list(part))
    return sorted(parts, key=len)


class _Part:
    """The options and blocking cycles of one part, as sets for each agent and level."""

    def __init__(self, pool: CyclicMarket, rules: Rules, cycles: list[Cycle], work: _Work) -> None:
        agents = sorted({agent for cycle in cycles for agent in cycle})
        self._options = [*cycles, *((agent,) for agent in agents)]
        if len(self._options) * sum(pool.single[agent] + 1 for agent in agents) > _MOST_BITS:
            raise _OutOfWorkError
        self._work, self._gainers = work, rules.gainers
        self._step = len(agents) * (1 + len(cycles) // _BITS_A_UNIT)
        work.spend(self._step + len(cycles))
        # For each agent and level: the options that give just that, and those that give better.
        self._just = {agent: [0] * (pool.single[agent] + 1) for agent in agents}
        self._open = self._blockers = 0
        for place, option in enumerate(self._options):
            bit = 1 << place
            self._open |= bit if len(option) <= rules.longest else 0
            self._blockers |= bit if 1 < len(option) <= rules.blocking else 0
            for agent, choice in arcs(option):
                self._just[agent][pool.ranks[agent].get(choice, -1)] |= bit
        self._better = {agent: [0] for agent in agents}
        for agent, levels in self._just.items():
            for options in levels:
                self._better[agent].append(self._better[agent][-1] | options)

    def stable(self) -> Iterator[list[Cycle]]:
        """Yield each stable matching."""
        cases = [(self._open, dict.fromkeys(self._just, 0))]
        while cases:
            given, best = cases.pop()
            if not (options := self._narrowed(given, best)):
                continue
            own = {agent: options & self._better[agent][-1] for agent in best}
            undecided = [agent for agent in best if own[agent].bit_count() > 1]
            if not undecided:
                taken = {self._options[each.bit_length() - 1] for each in own.values()}
                yield [option for option in taken if len(option) > 1]
                continue
            agent = min(undecided, key=lambda agent: own[agent].bit_count())
            half = own[agent] & self._just[agent][best[agent]]
            half = half & -half if half == own[agent] else half
            cases += [(options & ~half, dict(best)), (options & ~(own[agent] ^ half), best)]

    def _narrowed(self, options: int, best: dict[int, int]) -> int:
        """Close options until nothing follows, keeping `best` up to date. 0 closes the case."""
        before = 0
        while options != before:
            self._work.spend(self._step)
            before = options
            for agent, better in self._better.items():
                if not (own := options & better[-1]):
                    return 0
                while not own & better[best[agent] + 1]:
                    best[agent] += 1
                if own.bit_count() == 1:
                    for other in self._options[own.bit_length() - 1]:
                        options &= ~self._better[other][-1] | own
            options = self._without_blocked(options, best)
        return options

    def _without_blocked(self, options: int, best: dict[int, int]) -> int:
        """Close the options under which a cycle blocks, even if all the others get their best."""
        weak, stops = self._gainers is None, {}
        stopped = stopped_twice = 0
        gaining = [self._blockers, 0, 0]  # The cycles with at least 0, 1 and 2 gainers.
        for agent, better in self._better.items():
            gains = better[best[agent]] & self._blockers
            # To lose stops any cycle. Where all must gain, so does to stay level.
            stops[agent] = better[-1] ^ better[best[agent] + (not weak)]
            stopped_twice |= stopped & stops[agent]
            stopped |= stops[agent]
            if not weak:
                gaining[2] |= gaining[1] & gains
                gaining[1] |= gains
        enough = gaining[self._gainers or 0]
        if enough & ~stopped:
            return 0
        one_short = gaining[(self._gainers or 1) - 1]
        for agent, better in self._better.items():
            alone = stops[agent] & ~stopped_twice
            if needs_gain := alone & one_short:
                needs_nothing = 0 if weak else alone & enough
                for level in range(best[agent] + 1, len(better) - 1):
                    if needs_gain & better[level] or needs_nothing & better[level + 1]:
                        options &= ~(better[-1] ^ better[level])
                        break
        return options
