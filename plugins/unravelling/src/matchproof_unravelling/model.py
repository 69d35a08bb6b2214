"""A market for entry-level jobs, in which firms do not yet know how they rank the workers.

Workers agree on the firms. Later each firm learns its ranking of the workers: with probability
`similarity` all draw the same one, and otherwise each draws its own. Every ranking is equally
likely, so until then the workers are alike. Firms are numbered from 1, the worst.
"""

import functools
import math
from collections import Counter
from fractions import Fraction
from typing import Any, ClassVar

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Names, check_keys
from matchproof.wording import count, quote

PROBLEM = "unravelling"
MOST_FIRMS, MOST_WORKERS = 500, 10_000
_MOST_DIGITS = 60  # With the limits above, every payoff can then be written out in full.
_KEYS = ["firm_values", "worker_values", "similarity"]


@attrs.frozen(init=False, repr=False, slots=False)
class EntryMarket:
    """Firms with one job each, and more workers than jobs.

    A number is whole, a decimal (0.1 is exactly a tenth), a Fraction, or text such as "5/8".

    Attributes:
        firm_values: What a job at each firm is worth to a worker, from the worst firm up.
        worker_values: What a firm gains from the worker whom it ranks last, next to last, and on.
        similarity: The probability that all firms rank the workers alike.

    >>> EntryMarket([4, 5, 6], [1, 2, 3, 4], similarity=0.625)
    <EntryMarket: 3 firms, 4 workers, similarity 5/8>
    """

    problem: ClassVar[str] = PROBLEM
    traits: ClassVar[frozenset[str]] = frozenset()
    firm_values: tuple[Fraction, ...]
    worker_values: tuple[Fraction, ...]
    similarity: Fraction

    def __init__(self, firm_values: Any, worker_values: Any, similarity: Any) -> None:
        firms = _rising(firm_values, "firm_values", MOST_FIRMS)
        workers = _rising(worker_values, "worker_values", MOST_WORKERS)
        if len(workers) <= len(firms):
            raise mp.InputError(
                f"the model needs more workers than firms, and this has "
                f"{count(len(workers), 'worker')} for {count(len(firms), 'firm')}. Add to "
                "worker_values, or shorten firm_values."
            )
        chance = _exact(similarity, "similarity")
        if not 0 <= chance <= 1:
            raise mp.InputError(
                f"similarity is {quote(similarity)}, but it is a probability. Give 0 to 1."
            )
        self.__attrs_init__(firms, workers, chance)

    @property
    def firms(self) -> int:
        """The number of firms."""
        return len(self.firm_values)

    @property
    def workers(self) -> int:
        """The number of workers."""
        return len(self.worker_values)

    @functools.cached_property
    def roles(self) -> dict[str, Names]:
        """The names: F1 is the worst firm, and a worker's number means nothing."""
        return {
            "firms": Names(f"F{number + 1}" for number in range(self.firms)),
            "workers": Names(f"W{number + 1}" for number in range(self.workers)),
        }

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        return {
            "firm_values": list(map(_written, self.firm_values)),
            "worker_values": list(map(_written, self.worker_values)),
            "similarity": _written(self.similarity),
        }

    def __repr__(self) -> str:
        sizes = f"{count(self.firms, 'firm')}, {count(self.workers, 'worker')}"
        return f"<EntryMarket: {sizes}, similarity {self.similarity}>"


def load(body: dict[str, Any]) -> EntryMarket:
    """Build a market from the body of its file."""
    check_keys(body, _KEYS, needed=_KEYS)
    return EntryMarket(**body)


def check_feasible(market: EntryMarket, matching: mp.Matching) -> mp.Verdict:
    """Check that each firm has one worker, and each worker at most one job."""
    firms, workers, groups = market.roles["firms"], market.roles["workers"], matching.groups()
    for group in groups:
        if len(group) != 2 or group[0] not in firms or group[1] not in workers:
            return mp.refuted(f"{quote(list(group))} is not a firm and a worker.", [group])
    times = Counter(name for group in groups for name in group)
    for name in firms:
        if times[name] != 1:
            return mp.refuted(f"{name} hires {count(times[name], 'worker')}, not 1.", [[name]])
    for name in workers:
        if times[name] > 1:
            return mp.refuted(f"{name} has {times[name]} jobs.", [[name]])
    return mp.verified()


def hires(market: EntryMarket, matching: mp.Matching) -> list[int]:
    """Return the position of each firm's worker in a feasible matching."""
    hired = matching.to_dict()
    return [market.roles["workers"].number(hired[firm]) for firm in market.roles["firms"]]


def _rising(given: Any, key: str, most: int) -> tuple[Fraction, ...]:
    listed = given.tolist() if isinstance(given, np.ndarray) else given
    if not isinstance(listed, list | tuple | range) or not listed:
        raise mp.InputError(f"{key} must be a list of one number or more, not {quote(given)}.")
    if len(listed) > most:
        raise mp.InputError(f"{key} has {len(listed):,} values. Shorten it to the limit, {most:,}.")
    values, scale = [Fraction(0)], 1
    for at, item in enumerate(listed):
        value, place = _exact(item, f"{key}[{at}]"), f"{key}[{at}] is {quote(item)}"
        if value <= 0:
            raise mp.InputError(f"{place}, but any match must beat none. Give a value above 0.")
        if value <= values[-1]:
            raise mp.InputError(
                f"{place}, which is not above the {quote(listed[at - 1])} before it. List the "
                "values from the worst to the best, with no two equal."
            )
        if (scale := math.lcm(scale, value.denominator)) >= 10**_MOST_DIGITS:
            raise mp.InputError(
                f"{place}, which takes the values' common denominator past the limit of "
                f"{_MOST_DIGITS} digits. Round them to decimals."
            )
        values.append(value)
    return tuple(values[1:])


def _exact(given: Any, place: str) -> Fraction:
    if isinstance(given, float | np.floating) and math.isfinite(given):
        given = Fraction(str(given))
    value: Fraction = mp.expect(given, Fraction, place)
    if max(abs(value.numerator), value.denominator) >= 10**_MOST_DIGITS:
        raise mp.InputError(f"{place} has over {_MOST_DIGITS} digits. Round or rescale it.")
    return Fraction(int(value.numerator), int(value.denominator))


def _written(value: Fraction) -> int | str:
    return value.numerator if value.denominator == 1 else str(value)
