import pytest

import matchproof as mp


# The optima with chains are those published with KidneyExchange.jl (Arslan, Omer and Yan).
@pytest.mark.parametrize(
    ("number", "max_chain", "transplants"),
    [(11, 3, 11), (100, 6, 46), (120, 0, 83), (141, 3, 97), (171, 3, 175), (201, 3, 381)],
)
def test_preflib_pools_are_solved_with_a_proof(datasets, number, max_chain, transplants):
    pool = mp.read(datasets / "preflib" / "00036-kidney" / f"00036-{number:08}.wmd")
    result = mp.solve(pool, seed=1, max_chain=max_chain)
    assert result.details["transplants"] == transplants
    assert result.verdicts["maximum-transplants"] == "verified"


def test_an_old_wmd_is_the_same_pool(datasets):
    old, new = (
        mp.read(datasets / "preflib" / folder / "00036-00000011.wmd")
        for folder in ("old-format", "00036-kidney")
    )
    assert mp.digest(old) == mp.digest(new)


def test_pool_100_in_two_formats(datasets):
    stem = datasets / "preflib" / "00036-kidney" / "00036-00000100"
    preflib = mp.read(f"{stem}.wmd", f"{stem}.dat")
    stem = datasets / "kidney_solver" / "MD-00001-00000100"
    other = mp.read(f"{stem}.input", f"{stem}.ndds")
    assert len(preflib.recipient_facts) == len(other.recipients) == 64
    assert preflib.arcs.receiver.tolist() == other.arcs.receiver.tolist()
    assert mp.solve(other, seed=1, max_chain=6).details["transplants"] == 46
