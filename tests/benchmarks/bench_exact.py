import json
import os
from pathlib import Path

import highspy
import numpy as np
import scipy.sparse
from bench_kidney_exchange import has_data
from harness import Row, race, timed

import matchproof as mp

CLAIM = "best-under-rules"


def proved(path, objective):
    result = mp.solve(mp.read(path), objective=objective, seed=1)
    assert result.verdicts == {CLAIM: "verified"}
    return result.details["profile"]


def with_plain_highs(path, objective):
    """Solve one model for the size, and one for each rank with the earlier results held.

    A project has a 0/1 variable for whether it runs. The answer comes with no proof.
    """
    market = mp.read(path)
    lists, rank = market.left.lists, market.left.stated_rank
    projects = json.loads(path.read_text("utf-8"))["right"]
    needs = np.array([projects[name]["attributes"]["needs"] for name in market.right.names])
    pairs = np.arange(len(rank))
    size = len(pairs) + len(needs)
    students, places = (
        scipy.sparse.csr_array((np.ones(len(pairs)), (holder, pairs)), (len(side), len(pairs)))
        for holder, side in ((lists.owner, market.left), (lists.choice, market.right))
    )
    blocks = [
        [students, None],
        [places, scipy.sparse.diags_array(-1.0 * market.right.capacity)],
        [-places, scipy.sparse.diags_array(1.0 * needs)],
    ]
    rows = scipy.sparse.block_array(blocks, format="csr")
    most = np.append(np.ones(len(market.left)), np.zeros(2 * len(needs)))
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("mip_rel_gap", 0)
    model.addVars(size, np.zeros(size), np.ones(size))
    model.changeColsIntegrality(size, np.arange(size), np.ones(size, np.uint8))
    least = np.full(len(most), -np.inf)
    model.addRows(len(most), least, most, rows.nnz, rows.indptr, rows.indices, rows.data)

    ranks = range(market.left.unlisted_rank)
    if objective == "greedy":
        aims = [-1.0 * (rank == at) for at in ranks[:-1]]
    else:
        aims = [1.0 * (rank == at) for at in ranks[:0:-1]]
    for costs in (-np.ones(len(pairs)), *aims):
        model.changeColsCost(len(pairs), pairs, costs)
        model.run()
        matched = np.array(model.getSolution().col_value[: len(pairs)]) > 0.5
        counted = np.flatnonzero(costs)
        model.addRow(-np.inf, costs[matched].sum(), len(counted), counted, costs[counted])
    return np.bincount(rank[matched], minlength=len(ranks)).tolist()


def timetable(students, sections, takes=4, lists=12):
    """Sections of unequal appeal that meet twice a week, with 5% more seats than are sought."""
    rng = np.random.RandomState(0)
    appeal = rng.lognormal(0, 0.8, sections)
    patterns = [["Mon", "Wed"], ["Tue", "Thu"], ["Mon", "Thu"], ["Wed", "Fri"], ["Tue", "Fri"]]
    right = {}
    for section in range(sections):
        start = rng.randint(9, 14)
        hours = [start, start + 1] if rng.rand() < 0.3 else [start]
        meets = [f"{day} {hour}" for day in patterns[rng.randint(5)] for hour in hours]
        right[f"C{section}"] = {"attributes": {"meets": meets}}
    left = {}
    for student in range(students):
        wanted = rng.choice(sections, lists, replace=False, p=appeal / appeal.sum())
        left[f"S{student}"] = {"prefers": [f"C{each}" for each in wanted], "capacity": takes}
    no_clash = {"rule": "limit", "per": ["left.name", "right.meets"], "most": 1}
    seats = students * takes * 105 // (100 * sections)
    return mp.OneSided(left, right, capacities=seats, rules=[no_clash])


def bench_real_cohort():
    if has_data():
        path = Path(os.environ["MATCHPROOF_DATASETS"], "sdu", "2016.json")
        for objective in ("greedy", "generous"):
            (ours,) = race(lambda objective=objective: proved(path, objective), repeats=2)
            theirs, profile = timed(lambda objective=objective: with_plain_highs(path, objective))
            assert proved(path, objective) == profile
            what = f"{objective}, SDU 2016 (416 students, projects run or close), read and verified"
            yield Row(what, ours, "a plain HiGHS model for each aim", theirs, faster=4)


def bench_timetable():
    market = timetable(1000, 100)
    for objective in ("greedy", "generous"):
        seconds, result = timed(lambda each=objective: mp.solve(market, objective=each, seed=1))
        (finding,) = result.certificate
        assert finding.verdict != "refuted"
        what = f"{objective}, 1,000 students taking 4 of 100 timetabled sections"
        limit = result.solver["time_limit"]
        yield Row(f"{what}, {finding.verdict}", seconds, "the default time limit", limit)

        # The checker refutes a stage whose gap is more than it states.
        size = result.details["size"]
        bound = size + finding.witness["stages"]["size"]["gap"]
        yield Row(f"{what}: checked bound", bound, "seats given", size, at_most=1.01, unit="")
