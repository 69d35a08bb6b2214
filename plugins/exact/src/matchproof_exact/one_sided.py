"""Where one side ranks: settle each aim in turn, among the matchings best on those before it."""

from collections.abc import Iterator
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs
from matchproof_exact.aims import aims_of
from matchproof_exact.engine import Workspace
from matchproof_exact.first_matching import first_matching
from matchproof_exact.incumbent import Incumbent
from matchproof_exact.naming import witness_of
from matchproof_exact.options import Options
from matchproof_exact.program import Program
from matchproof_exact.region import Region
from matchproof_exact.stages import Stage


def solve(market: mp.OneSided, options: Options, run: mp.Run) -> mp.Answer | None:
    """Find the best matching that keeps the rules, or return None if there is none."""
    program = Program(market)
    aims = aims_of(program, options.objective)
    region = Region.of(program, run)
    workspace = Workspace.of(program, len(aims), run)

    # Find any matching, so that there is an answer whenever the search is stopped.
    run.progress("looking for a first matching")
    best = Incumbent(program, aims)
    best.offer(first_matching(market), region, 0)
    first = Stage(best, 0, region, workspace)
    first.start()
    if not best.found:
        return mp.Answer(None, cut_short=True) if first.cut_short else None

    proofs = {}
    doubted = []
    cut_short = False
    for stage in _settled_in_turn(first, best, region, workspace):
        proofs[stage.aim.name] = stage.proof()
        cut_short |= stage.cut_short
        if stage.gap:
            doubted.append(stage)

    # Long proofs wait until the matching is final. Once one fails, the claim is unproven anyway.
    for stage in doubted:
        stage.prove()
        proofs[stage.aim.name] = stage.proof()
        if stage.gap:
            break

    lists = market.left.lists
    entries = np.flatnonzero(best.matched)
    return mp.Answer(
        Pairs(market, lists.owner[entries], lists.choice[entries]),
        {"best-under-rules": witness_of(program, options.objective, aims, proofs)},
        details=_details(market, entries),
        cut_short=cut_short or not run.seconds_left,
    )


def _settled_in_turn(
    first: Stage, best: Incumbent, region: Region, workspace: Workspace
) -> Iterator[Stage]:
    """Make the matching best on each aim, and yield the stages that a witness needs."""
    unused = np.zeros(len(best.values), np.bool_)
    rows = sum(map(len, best.program.blocks))
    for turn, aim in enumerate(best.aims):
        costs = aim.costs()
        if not best.costs_nothing(costs):
            region = region.fixing(unused[region.columns], np.zeros_like(region.lower))
            stage = Stage(best, turn, region, workspace) if turn else first
            stage.settle()

        # An aim that costs nothing needs no proof. Long lists have many, so their columns are
        # left out together, when an aim next needs a search.
        if best.costs_nothing(costs):
            unused |= costs > 0
            continue
        yield stage
        if not workspace.run.seconds_left:
            break
        region = region.holding(rows + turn, costs, stage.value, stage.bound)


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
