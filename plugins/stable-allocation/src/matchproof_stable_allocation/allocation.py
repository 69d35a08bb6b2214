"""The answer: pairs, each with the amount that it shares."""

import functools
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.wording import count, quote
from matchproof_stable_allocation import exact
from matchproof_stable_allocation.exact import Wholes
from matchproof_stable_allocation.model import ByPair, Divisible, Objective, located


@attrs.frozen(eq=False, repr=False)
class Allocation(mp.Matching):
    """Amounts for pairs. They are not known to be feasible.

    Attributes:
        instance: The instance whose agents they are.
        shares: By the agents' numbers in ascending order, each pair's amount. It is 0 only for a
            pair that was given without one.
    """

    instance: Divisible
    shares: ByPair

    @classmethod
    def of(cls, instance: Divisible, given: Any) -> "Allocation":
        """Take an Allocation, `{name: {name: amount}}`, or rows of two names and an amount."""
        if isinstance(given, Allocation) and given.instance is instance:
            return given
        (left, right), shares = instance.ends, dict[tuple[int, int], Fraction]()
        for one, other, *amount in _rows(given):
            pair = left.names.number(str(one)), right.names.number(str(other))
            try:
                share = exact.quantity(amount[0]) if amount else Fraction(0)
            except mp.InputError as error:
                raise error.at(f"the amount of {one} and {other}") from None
            if pair in shares or (instance.is_pool and shares.get(pair[::-1], share) != share):
                raise mp.InputError(f"{one} and {other} have two amounts. Keep one.")
            if share or not amount:
                shares[pair] = share
        if instance.is_pool:
            shares = {(min(pair), max(pair)): share for pair, share in shares.items()}
        exact.common_denominator(shares.values(), "amounts", 2 * instance.denominator)
        return cls(instance, dict(sorted(shares.items())))

    @classmethod
    def on_entries(cls, instance: Divisible, amount: Wholes, denominator: int) -> "Allocation":
        """Take a numerator for each entry of the first end's lists."""
        lists, shares = instance.ends[0].lists, {}
        for entry in np.flatnonzero(amount):
            one, other = int(lists.owner[entry]), int(lists.choice[entry])
            if not instance.is_pool or one < other:
                shares[one, other] = Fraction(int(amount[entry]), denominator)
        return cls(instance, dict(sorted(shares.items())))

    @functools.cached_property
    def held(self) -> dict[int, Fraction]:
        """The amounts by entry of the first end's lists, leaving out unacceptable pairs."""
        found = located(self.instance.market, self.shares)
        held = {entry: share for _, entry, share in found if entry >= 0}
        if self.instance.is_pool:
            mirror = self.instance.ends[0].mirror
            held |= {int(mirror[entry]): share for entry, share in held.items()}
        return held

    def cost(self, objective: Objective) -> Fraction:
        """Return the sum over pairs of amount times cost."""
        instance, price = self.instance, self.instance.prices(objective)
        total = sum(share * int(price[entry]) for entry, share in self.held.items())
        return total * instance.denominator * instance.cost_unit(objective)

    def groups(self) -> list[tuple[str, ...]]:
        """Return the pairs by name."""
        left, right = self.instance.ends
        return [(left.names[one], right.names[other]) for one, other in self.shares]

    def amounts(self) -> list[int | str]:
        """Return each pair's amount, written exactly."""
        return list(map(exact.written, self.shares.values()))

    def to_dict(self) -> dict[str, Any]:
        """Map each left-hand agent, or each of the pool, to its partners with their amounts."""
        received: dict[str, dict[str, Fraction]] = {}
        for (one, other), share in zip(self.groups(), self.shares.values(), strict=True):
            received.setdefault(one, {})[other] = share
            if self.instance.is_pool:
                received.setdefault(other, {})[one] = share
        return received

    def __len__(self) -> int:
        return len(self.shares)

    def __repr__(self) -> str:
        return f"<Allocation to {count(len(self), 'pair')}>"


def _amounts(instance: Divisible, allocation: Allocation) -> dict[str, dict[str, int | str]]:
    return {
        one: {other: exact.written(share) for other, share in row.items()}
        for one, row in allocation.to_dict().items()
    }


FIGURES: dict[str, Callable[[Divisible, Allocation], Any]] = {
    "amounts": _amounts,
    "size": lambda instance, each: exact.written(sum(each.shares.values(), Fraction(0))),
    "cost": lambda instance, each: exact.written(each.cost("cost")),
    "egalitarian_cost": lambda instance, each: exact.written(each.cost("egalitarian")),
}


def details(allocation: Allocation) -> dict[str, Any]:
    """For the solvers: return the figures that every result has. `FIGURES` checks them."""
    instance = allocation.instance
    rows = list(zip(allocation.groups(), allocation.amounts(), strict=True))
    if instance.is_pool:  # The agents are in a drawn order, and a reader wants them by name.
        rows = sorted(rows + [(pair[::-1], amount) for pair, amount in rows])
    amounts: dict[str, dict[str, int | str]] = {}
    for (one, other), amount in rows:
        amounts.setdefault(one, {})[other] = amount
    figures = {"size": Fraction(sum(allocation.shares.values()))}
    if "costs" in instance.traits:
        figures["cost"] = allocation.cost("cost")
    figures["egalitarian_cost"] = allocation.cost("egalitarian")
    return {"amounts": amounts} | {key: exact.written(each) for key, each in figures.items()}


def restore(groups: list[list[str]], details: Mapping[str, Any]) -> list[list[Any]]:
    """Follow each pair of a stored result with its amount, where `details` has one."""
    amounts = mp.expect(details.get("amounts", {}), dict[str, dict[str, Any]], "details.amounts")
    rows = []
    for group in groups:
        if len(group) != 2:
            raise mp.InputError(f"matching: {quote(group)} is not a pair. Give two names.")
        amount = amounts.get(group[0], {}).get(group[1])
        rows.append([*group, amount] if amount else [*group])
    return rows


def _rows(given: Any) -> list[Any]:
    given = given.to_dict() if isinstance(given, Allocation) else given
    if isinstance(given, Mapping) and all(isinstance(row, Mapping) for row in given.values()):
        return [(one, *share) for one, row in given.items() for share in row.items()]
    if isinstance(given, Iterable) and not isinstance(given, str | Mapping):
        rows = list(given)
        if all(isinstance(row, list | tuple) and len(row) in (2, 3) for row in rows):
            return rows
    raise mp.InputError(
        "an allocation must be {name: {name: amount}}, or rows of two names and an amount."
    )
