"""When no matching keeps the rules: which conflict, why, and the least change that mends it.

The *members* that may conflict are the hard rules, and the instance's own minimums, groups and
forbidden pairs. Capacities always hold. Every search here has a share of the time that is left, and
whatever is not found in time is left out of the answer.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags, shuffled
from matchproof_exact import conflict_proofs, conflict_search
from matchproof_exact.conflict_proofs import Step
from matchproof_exact.conflict_table import Key, Table, named, with_struck_pairs
from matchproof_exact.conflict_words import remarks
from matchproof_exact.program import Market

__all__ = ["answer", "remarks"]

_SHARE = 0.4
_MOST_NODES = 2_000  # Of one integer search, so that a hard one cannot take all the time.
_MOST_STEPS = 1_000
_MOST_TRIALS = 200
_WORK = 1_000_000  # The terms that the trials, or the steps of a proof, may read in all.
_NO_EVIDENCE: dict[str, Any] = {
    "members": [],
    "limits": [],
    "proof": [],
    "without": {},
    "mended": None,
}


def answer(market: Market, run: mp.Run) -> mp.Answer:
    """Say that no matching keeps a market's rules, with the evidence that there is time to find."""
    # One fixed order makes the answer the same for any order of rows and any seed.
    market, table = with_struck_pairs(shuffled(market, mp.Run(seed=0)))
    members = [member for member in dict.fromkeys(table.members) if member is not None]

    # A sum of rows is the usual proof, and it points straight at the members to suspect.
    run.progress("no matching keeps the rules; looking for those that conflict")
    steps = conflict_proofs.proof(table, run, 1, _SHARE)
    if steps is not None:
        members = _members_in(table, steps)
    members, without = _minimal(table, members, run)

    run.progress("looking for the least change")
    mended = conflict_search.nearest(table, run, share=_SHARE, mip_max_nodes=_MOST_NODES)

    if mended.matched is not None and not table.broken(mended.matched).any():
        # A rule's bounds depend on which pairs are struck, so nothing found here is evidence.
        return mp.Answer(None, {"rules-conflict": _NO_EVIDENCE})

    # Narrow those members down to the limits at fault.
    at_fault = table
    if steps is None or _members_in(table, steps) != members:
        run.progress("looking for a proof")
        at_fault, steps = _proved(table.under(members), run)
    cited = set(range(len(at_fault)))
    if steps is not None:
        cited = {row for step in steps for row in step.rows()}
    rows = sorted(cited, key=at_fault.keys.__getitem__)

    number = {row: at for at, row in enumerate(rows)}
    witness = {
        "members": members,
        "limits": [at_fault.keys[row] for row in rows],
        "proof": [_written(market, step, number) for step in steps or ()],
        "without": {member: sorted(named(market, flags)) for member, flags in without.items()},
        "mended": None if mended.matched is None else sorted(named(market, mended.matched)),
    }
    details: dict[str, Any] = {
        "conflict": members,
        "conflict_is_minimal": len(without) == len(members),
        "limits_at_fault": [_limit(market, at_fault, row) for row in rows],
    }
    if mended.matched is not None:
        changes = _changes(market, table, mended.matched)
        details["remedy"] = sorted(changes, key=lambda change: change["key"])
        if mended.settled:
            details["remedy_is_least"] = True
    return mp.Answer(None, {"rules-conflict": witness}, details=details)


def _members_in(table: Table, steps: list[Step]) -> list[str]:
    cited = {table.members[row] for step in steps for row in step.rows()}
    return [member for member in dict.fromkeys(table.members) if member and member in cited]


def _minimal(table: Table, members: list[str], run: mp.Run) -> tuple[list[str], dict[str, Flags]]:
    """Drop each member that the conflict does not need. For each other, keep what shows that."""
    without = {}
    for member in members[::-1]:
        others = [other for other in members if other != member]
        found = conflict_search.keeping(
            table.under(others), run, share=_SHARE, mip_max_nodes=_MOST_NODES
        )
        if found.matched is not None:
            without[member] = found.matched
        elif found.settled:
            members = others
    return members, without


def _proved(table: Table, run: mp.Run) -> tuple[Table, list[Step] | None]:
    """Return rows that still conflict, with a proof over them if one is found."""
    steps = conflict_proofs.proof(table, run, 1, _SHARE)
    if steps is not None:
        return table, steps
    # Cases multiply with every row that has no part in the conflict, so those go first.
    table = _narrowed(table, run)
    return table, conflict_proofs.proof(table, run, _budget(table, _MOST_STEPS))


def _narrowed(table: Table, run: mp.Run) -> Table:
    """Leave rows out for as long as the rest conflict: many at once, and then ever fewer."""
    kept = np.ones(len(table), np.bool_)
    # Capacities come last, since they keep each trial easy.
    capacity = np.array([member is None for member in table.members], np.bool_)
    batches = [np.flatnonzero(capacity), np.flatnonzero(~capacity)]
    until = run.seconds_left * (1 - _SHARE)
    for _ in range(_budget(table, _MOST_TRIALS)):
        if not batches or run.seconds_left < until:
            break
        batch = batches.pop()
        kept[batch] = False
        found = conflict_search.keeping(
            table.only(np.flatnonzero(kept)), run, share=_SHARE, mip_max_nodes=_MOST_NODES
        )
        if found.matched is not None or not found.settled:
            kept[batch] = True
            if len(batch) > 1:
                batches += np.array_split(batch, 2)
    return table.only(np.flatnonzero(kept))


def _budget(table: Table, most: int) -> int:
    """Return how many programs may be solved over a table."""
    return max(most // 4, min(most, _WORK // (1 + len(table.terms.row))))


def _written(market: Market, step: Step, number: dict[int, int]) -> dict[str, Any]:
    """Write a step for the witness, in which limits go by their place in its list."""
    written: dict[str, Any] = {"by": step.by}
    if step.row is not None:
        written["limit"] = number[step.row]
    if step.pair is not None:
        written["pair"] = named(market, [step.pair])[0]
    if step.multipliers is not None:
        written["multipliers"] = sorted((number[row], each) for row, each in step.multipliers)
    return written


def _limit(market: Market, table: Table, row: int) -> dict[str, Any]:
    """Describe a row for `details`."""
    described: dict[str, Any] = {"key": table.keys[row], "of": _label(market, table.keys[row])}
    for name, bound in (("least", table.least[row]), ("most", table.most[row])):
        if abs(bound) < NO_LIMIT:
            described[name] = Fraction(int(bound), int(table.scale[row]))
    return described


def _changes(market: Market, table: Table, matched: Flags) -> Iterator[dict[str, Any]]:
    """Yield each row that a matching breaks, with the count to which its bound must move."""
    counts = table.counts(matched)
    for row in np.flatnonzero(table.broken(matched)).tolist():
        count = Fraction(int(counts[row]), int(table.scale[row]))
        yield _limit(market, table, row) | {"count": count}


def _label(market: Market, key: Key) -> str:
    if key[0] == "rule":
        limits = market.rules.applied[int(key[1]) - 1].limits
        assert limits is not None
        return limits.label(int(key[2]))
    if key[0] in ("struck", "forbidden"):
        return f"{key[-2]} is with {key[-1]}"
    return key[-1]
