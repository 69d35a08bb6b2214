"""Demange, Gale and Sotomayor's exact auction.

Prices start at the reserves. A set of items is *overdemanded* if more bidders want only items in
it than it has items. While there is one, the prices of a minimal one rise. The paper raises them
by 1 at a time; here they go straight to where some bidder's demand changes, which ends the same.
"""

import matchproof as mp
from matchproof_auction.model import Auction

_Demands = dict[str, list[str]]


def solve(auction: Auction, options: None, run: mp.Run) -> mp.Answer:
    """Raise prices until everyone can be served, and serve them."""
    prices = dict(sorted(auction.items.items()))
    while True:
        gains = {
            bidder: {item: value - prices[item] for item, value in values.items()}
            for bidder, values in auction.bidders.items()
        }
        best = {bidder: max([0, *gain.values()]) for bidder, gain in gains.items()}
        demands = {
            bidder: [item for item in gain if gain[item] == best[bidder]]
            for bidder, gain in gains.items()
        }
        keen = {bidder: demand for bidder, demand in demands.items() if best[bidder] > 0}
        if not (dear := _minimal_overdemanded(keen)):
            break
        rise = min(
            best[bidder]
            - max([0, *(gain for item, gain in gains[bidder].items() if item not in dear)])
            for bidder in _confined(keen, dear)
        )
        for item in dear:
            prices[item] += rise
    must_sell = {item for item, reserve in auction.items.items() if prices[item] > reserve}
    sales = _serve(demands, set(keen), must_sell)
    unique = _is_forced(sales, demands, set(keen), must_sell)
    return mp.Answer(
        sales, {"minimum-equilibrium": prices}, details={"prices": prices}, unique=unique
    )


def _is_forced(
    sales: dict[str, str], demands: _Demands, must_buy: set[str], must_sell: set[str]
) -> bool:
    """Say whether no other sales clear the market: none can be added, and none done without."""
    if any(set(demands[bidder]).difference(sales.values()) for bidder in demands.keys() - sales):
        return False
    for bidder, sold in sales.items():
        without = demands | {bidder: [item for item in demands[bidder] if item != sold]}
        other = _serve(without, must_buy, must_sell)
        if must_buy.issubset(other) and must_sell.issubset(other.values()):
            return False
    return True


def _confined(demands: _Demands, items: set[str]) -> _Demands:
    return {bidder: demand for bidder, demand in demands.items() if items.issuperset(demand)}


def _minimal_overdemanded(demands: _Demands) -> set[str]:
    found = _overdemanded(demands)
    for item in sorted(found):
        if item in found:
            found = _overdemanded(_confined(demands, found - {item})) or found
    return found


def _overdemanded(demands: _Demands) -> set[str]:
    """Return the items that an unserved bidder competes for, or none if all can be served."""
    sales = _serve(demands, set(demands), set())
    buyer = {item: bidder for bidder, item in sales.items()}
    rivals, items = [bidder for bidder in demands if bidder not in sales][:1], set[str]()
    for rival in rivals:
        rivals.extend(buyer[item] for item in demands[rival] if item not in items)
        items.update(demands[rival])
    return items


def _serve(demands: _Demands, must_buy: set[str], must_sell: set[str]) -> dict[str, str]:
    """Give bidders items that they demand, covering as many as possible of those who must deal."""
    import networkx as nx

    graph: nx.Graph[tuple[str, str]] = nx.Graph()
    for bidder, demand in demands.items():
        for item in demand:
            weight = (bidder in must_buy) + (item in must_sell)
            graph.add_edge(("bidder", bidder), ("item", item), weight=weight)
    return {
        bidder: item
        for (_, bidder), (_, item) in sorted(map(sorted, nx.max_weight_matching(graph)))
    }
