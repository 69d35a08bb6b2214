"""The `egalitarian-kidney` solver: the lottery, its witness, and the draw."""

import math
from fractions import Fraction

import numpy as np

import matchproof as mp
from matchproof_egalitarian_kidney import claims, lottery, spinning
from matchproof_kidney_exchange import Exchanges, Pool


def solve(pool: Pool, options: object, run: mp.Run) -> mp.Answer:
    """Build an egalitarian lottery, and draw from it."""
    from matchproof_egalitarian_kidney.levels import Numbers, egalitarian
    from matchproof_egalitarian_kidney.slicing import sliced

    # Many lotteries have the same differences. Numbering by lot favours no name or line of a file.
    vertex = pool.vertices.alphabetical
    if is_contested(pool):
        vertex = vertex[run.rng.permutation(len(vertex))]
    number, names = np.argsort(vertex), pool.vertices.at(vertex)
    giver, patient = number[pool.arcs.giver], number[pool.arcs.receiver]
    order = np.argsort(giver * len(names) + patient)
    giver, patient = giver[order], patient[order]
    found = egalitarian(giver, patient, vertex < len(pool.recipients))

    def named(numbers: Numbers) -> list[str]:
        return sorted(pool.vertices.at(vertex[numbers]))

    rows = [(giver[arc], patient[arc], Fraction(0), Fraction(1)) for arc in found.certain]
    for part in found.parts:
        whole = part.difference.denominator
        rows += [
            (one, other, Fraction(start, whole), Fraction(amount, whole))
            for one, other, start, amount in sliced(part.transplants, whole)
        ]
    wheel = [
        lottery.Slice(giver=names[one], recipient=names[other], start=start, chance=chance)
        for one, other, start, chance in rows
    ]
    witness = claims.Witness(
        wheel=sorted(wheel, key=lambda each: (each["giver"], each["recipient"])),
        drawn=_point(math.lcm(*(part.difference.denominator for part in found.parts)), run),
        levels=[
            claims.Level(
                difference=part.difference,
                patients=named(part.patients),
                short=named(part.short),
                spare=named(part.spare),
            )
            for part in found.parts
        ],
        spare=named(found.spare),
    )
    exchanges = Exchanges(pool, spinning.outcome(pool, wheel, witness["drawn"]))
    details = exchanges.figures() | spinning.figures(pool, witness, len(exchanges.steps()))
    return mp.Answer(exchanges, {"egalitarian": witness}, details=details)


def is_contested(pool: Pool) -> bool:
    """Say whether any two transplants exclude each other. If none do, all of them are made."""
    return any(len(np.unique(ends)) < len(ends) for ends in (pool.arcs.giver, pool.arcs.receiver))


def _point(points: int, run: mp.Run) -> Fraction:
    """Draw one of some evenly spaced points, exactly uniformly. They may be past 64 bits."""
    if points == 1:
        return Fraction(0)
    bits = points.bit_length()
    while True:
        drawn = int.from_bytes(run.rng.bytes(bits // 8 + 1)) % 2**bits
        if drawn < points:
            return Fraction(drawn, points)
