"""The instance, its file form, its generator and its explanations."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, ClassVar, TypedDict

import attrs

import matchproof as mp
from matchproof.wording import quote, suggest


def _read_only(given: Mapping[str, Any]) -> Mapping[str, Any]:
    return MappingProxyType(
        {
            key: _read_only(each) if isinstance(each, Mapping) else each
            for key, each in given.items()
        }
    )


@attrs.frozen
class Auction:
    """Bidders who each want one item.

    Attributes:
        items: Each item's reserve price.
        bidders: What each bidder would pay, at most, for each item that it bids on.
    """

    problem: ClassVar[str] = "auction"
    items: Mapping[str, int] = attrs.field(converter=_read_only)
    bidders: Mapping[str, Mapping[str, int]] = attrs.field(converter=_read_only)

    def __attrs_post_init__(self) -> None:
        mp.expect(dump(self), _File, "auction")
        for bidder, values in self.bidders.items():
            for item in values:
                if item not in self.items:
                    cause = f"bidder {quote(bidder)}: {quote(item)} is not an item"
                    raise mp.InputError(f"{cause}. {suggest(item, self.items)}")
        for item, reserve in self.items.items():
            if reserve < 0:
                raise mp.InputError(f"item {quote(item)}: its reserve is below 0. Raise it.")

    @property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        return frozenset(["reserves"] if any(self.items.values()) else [])

    @property
    def roles(self) -> dict[str, list[str]]:
        """The names, by role."""
        return {"bidders": list(self.bidders), "items": list(self.items)}


class _File(TypedDict):
    items: dict[str, int]
    bidders: dict[str, dict[str, int]]


def load(body: dict[str, Any]) -> Auction:
    """Build an auction from its file."""
    return Auction(**mp.expect(body, _File, "auction"))


def dump(auction: Auction) -> dict[str, Any]:
    """Return an auction as its file holds it."""
    bidders = {bidder: dict(values) for bidder, values in auction.bidders.items()}
    return {"items": dict(auction.items), "bidders": bidders}


def shuffle(auction: Auction, run: mp.Run) -> Auction:
    """Return the same auction with its bidders, items and bids in the order of their tickets."""

    def drawn(by_name: Mapping[str, Any], role: str) -> dict[str, Any]:
        rows = list(by_name.items())
        return dict(rows[at] for at in run.by_ticket(by_name, role))

    bidders = {bidder: drawn(values, "items") for bidder, values in auction.bidders.items()}
    return Auction(drawn(auction.items, "items"), drawn(bidders, "bidders"))


@attrs.frozen
class Size:
    """The options of the generator."""

    bidders: int = mp.option(8, "The number of bidders.", least=0, most=1000)
    items: int = mp.option(5, "The number of items.", least=0, most=1000)
    highest: int = mp.option(100, "The highest value.", least=0, most=10**9)


def generate(size: Size, run: mp.Run) -> Auction:
    """Make an auction with uniform values and no reserves."""
    items = [f"item{at + 1}" for at in range(size.items)]
    values = run.rng.randint(size.highest + 1, size=(size.bidders, size.items)).tolist()
    bidders = {
        f"bidder{at + 1}": dict(zip(items, row, strict=True)) for at, row in enumerate(values)
    }
    return Auction(dict.fromkeys(items, 0), bidders)


def explainer(result: mp.Result) -> Callable[[str, str], list[str]]:
    """Return a function that tells a bidder, or an item's seller, how the prices fell."""
    auction = result.instance
    assert isinstance(auction, Auction)
    assert result.matching is not None
    won = result.matching.to_dict()
    sold = set(won.values())
    proved = [
        each.witness
        for each in result.certificate
        if (each.claim, each.verdict) == ("minimum-equilibrium", "verified")
    ]

    def price(item: str) -> str:
        return f" at {proved[0][item]}" if proved else ""

    def explain(role: str, name: str) -> list[str]:
        if role == "items":
            return [f"{name} is sold{price(name)}." if name in sold else f"{name} is not sold."]
        outcome = (
            f"{name} buys {won[name]}{price(won[name])}."
            if name in won
            else f"{name} buys nothing."
        )
        others = {
            item: value for item, value in auction.bidders[name].items() if item != won.get(name)
        }
        return [
            outcome,
            *(
                f"{item}, worth {value}, was{price(item)}."
                for item, value in others.items()
                if proved
            ),
        ]

    return explain
