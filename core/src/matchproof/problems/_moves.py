"""Whether a small change to a matching keeps the rules: for stability, and for explanations."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from matchproof.problems._limits import Limits
from matchproof.problems._lists import Flags, starts
from matchproof.problems._rules import Breach, Rules
from matchproof.problems._stated_rules import StatedRule


class Moves:
    """A matching's counts under every rule. A change is judged in the time of its own terms.

    A change *keeps* a rule if it takes no count further outside its bounds. So a soft rule that
    is broken already stands in the way only of what would make that worse.
    """

    def __init__(self, rules: Rules, matched: Flags) -> None:
        self._tallies = [
            _Tally(applied.stated, applied.limits, matched)
            for applied in rules.applied
            if applied.limits is not None
        ]

    def keeps(self, formed: Sequence[int], ended: Sequence[int]) -> bool:
        """Say whether forming some candidate pairs and ending others keeps every rule."""
        return not any(tally.broken(formed, ended) for tally in self._tallies)

    def obstacle(self, formed: Sequence[int], ended: Sequence[int]) -> Breach | None:
        """Return a breach that such a change would cause, if there is one."""
        for tally in self._tallies:
            broken = tally.broken(formed, ended)
            if broken is not None:
                return Breach(tally.rule, tally.limits.breach(*broken, would=True))
        return None


class _Tally:
    """One rule's counts, with its terms indexed by pair."""

    def __init__(self, rule: StatedRule, limits: Limits, matched: Flags) -> None:
        self.rule = rule
        self.limits = limits
        self.counts = limits.counts(matched)
        self.by_pair = np.argsort(limits.pair, kind="stable")
        self.start = starts(np.bincount(limits.pair, minlength=len(matched))).tolist()
        self.held: Counter[tuple[int, int]] = Counter()
        if limits.kind is not None:
            terms = matched[limits.pair]
            self.held.update(
                zip(limits.row[terms].tolist(), limits.kind[terms].tolist(), strict=True)
            )

    def broken(self, formed: Sequence[int], ended: Sequence[int]) -> tuple[int, int] | None:
        """Return a row that a change takes further outside its bounds, with its new count."""
        limits = self.limits
        for row, change in self._changes(formed, ended).items():
            before = int(self.counts[row])
            after = before + change
            if change == 0 or limits.least[row] <= after <= limits.most[row]:
                continue
            if limits.excess(after, row) > limits.excess(before, row):
                return row, after
        return None

    def _changes(self, formed: Sequence[int], ended: Sequence[int]) -> Counter[int]:
        """Return how each row's count would change."""
        limits = self.limits
        by_row: Counter[int] = Counter()
        by_kind: Counter[tuple[int, int]] = Counter()
        for sign, pairs in ((1, formed), (-1, ended)):
            for pair in pairs:
                for term in self.by_pair[self.start[pair] : self.start[pair + 1]].tolist():
                    row = int(limits.row[term])
                    if limits.kind is None:
                        by_row[row] += sign * int(limits.weight[term])
                    else:
                        by_kind[row, int(limits.kind[term])] += sign
        for (row, kind), change in by_kind.items():
            before = self.held[row, kind]
            by_row[row] += int(before + change > 0) - int(before > 0)
        return by_row
