"""The order of priority that a result's heading gives, worked out again for checkers."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import matchproof as mp
from matchproof_kidney_exchange.model import Pool


def standings(pool: Pool, first: Sequence[str], by_lot: bool) -> dict[str, tuple[int, float]]:
    """Return each patient's standing before any draw. The lower comes earlier."""
    found = {}
    for name in pool.recipients:
        pra = pool.recipient_facts.get(name, {}).get("pra", 0.0)
        found[name] = (len(first), 0.0 if by_lot else -pra)
    return found | {name: (place, 0.0) for place, name in enumerate(first)}


def needs_a_draw(pool: Pool, options: Any) -> bool:
    """Say whether any two patients are of equal priority."""
    sharing = Counter(standings(pool, options.order, options.random).values())
    return max(sharing.values(), default=0) > 1


def drawn_order(pool: Pool, options: Any, run: mp.Run) -> list[str]:
    """Return the patients by standing, and those of equal standing as the seed orders them."""
    standing = standings(pool, options.order, options.random)
    names = sorted(standing)
    if needs_a_draw(pool, options):
        names = [names[at] for at in run.rng.permutation(len(names))]
    return sorted(names, key=standing.__getitem__)


def parameters(pool: Pool, options: Any, run: mp.Run) -> dict[str, Any]:
    """Return what the claims of `pairwise-priority` must be about."""
    return {"max_cycle": 2, "max_chain": 0, "order": drawn_order(pool, options, run)}


def check_lottery(result: mp.Result, options: Any, run: mp.Run) -> mp.Verdict | None:
    """Check that those served are the ones whom the drawn order serves."""
    pool = result.instance
    assert isinstance(pool, Pool)
    if not needs_a_draw(pool, options):
        return None
    order = drawn_order(pool, options, run)
    findings = [each for each in result.certificate if each.claim == "priority-matching"]
    for finding in findings:
        if finding.verdict == "verified" and finding.witness["order"] == order:
            return mp.verified(
                f"Patients of equal priority are in the order that seed {run.seed} gives, and "
                "that order settles who is served."
            )
    reason = f"Nothing shows that those served follow the order that seed {run.seed} gives."
    is_wrong = any(finding.verdict == "refuted" for finding in findings)
    return mp.refuted(reason) if is_wrong else mp.unproven(reason)
