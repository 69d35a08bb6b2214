from fractions import Fraction

import highspy
import numpy as np
import scipy.sparse
from bench_kidney_exchange import has_data, preflib
from harness import Row, race

import matchproof as mp


def lottery(pool):
    result = mp.solve(pool, "egalitarian-kidney", seed=1)
    assert result.verdicts == {"egalitarian": "verified", "lottery": "verified"}
    return result


def by_leximin_lps(pool):
    """Raise the lowest free difference, fix those whose rows have a price, and repeat.

    One HiGHS model is kept, so each LP starts from the last one's basis. It gives only the
    differences, in floats: no lottery and no proof.
    """
    size, arcs = len(pool.recipients), len(pool.arcs.giver)
    gives, receives = (
        scipy.sparse.csr_array((np.ones(arcs), (ends, np.arange(arcs))), (size, arcs))
        for ends in (pool.arcs.giver, pool.arcs.receiver)
    )
    most = (scipy.sparse.csgraph.maximum_bipartite_matching(gives @ receives.T) >= 0).sum()
    blocks = [[receives - gives, -np.ones((size, 1))], [gives, None], [receives, None]]
    rows = scipy.sparse.block_array([*blocks, [np.ones((1, arcs)), None]], format="csr")
    lower = np.concatenate([np.zeros(3 * size), [most]])
    upper = np.concatenate([np.full(size, np.inf), np.ones(2 * size), [most]])
    model = highspy.Highs()
    model.silent()
    model.addVars(arcs + 1, np.append(np.zeros(arcs), -1), np.full(arcs + 1, np.inf))
    model.addRows(len(lower), lower, upper, rows.nnz, rows.indptr, rows.indices, rows.data)
    model.changeColCost(arcs, -1)
    found = np.full(size, np.nan)
    while np.isnan(found).any():
        model.run()
        solution = model.getSolution()
        level = solution.col_value[arcs]
        for row in np.flatnonzero(np.isnan(found) & (np.abs(solution.row_dual[:size]) > 1e-7)):
            found[row] = level
            model.changeCoeff(int(row), arcs, 0)
            model.changeRowBounds(int(row), level - 1e-9, np.inf)
    return found


def bench_pool_151():
    if has_data():
        pool = preflib(151)
        chances = map(lottery(pool).details["chances"].get, pool.recipients)
        exact = [float(Fraction(each["receives"]) - Fraction(each["gives"])) for each in chances]
        assert np.allclose(exact, by_leximin_lps(pool), atol=1e-5)
        ours, theirs = race(lambda: lottery(pool), lambda: by_leximin_lps(pool), repeats=3)
        what = "PrefLib pool 151, egalitarian lottery listed, drawn and verified"
        yield Row(what, ours, "its levels, by successive leximin LPs", theirs, faster=10)


def bench_pool_231():
    if has_data():
        pool = preflib(231)
        result = lottery(pool)
        ours, reading, checking = race(
            lambda: lottery(pool), lambda: preflib(231), lambda: mp.verify(pool, result), repeats=2
        )
        what = "PrefLib pool 231 (1,024 pairs), egalitarian lottery"
        yield Row(f"{what} listed, drawn and verified", ours, "reading the pool", reading)
        yield Row(f"{what} verified", checking, "solved alone", ours - checking, at_most=3)
