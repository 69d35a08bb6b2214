"""Each library, called as its own documentation shows. contest.py says what an entrant is.

A library that wants numbers for names gets them before the clock starts.
"""

import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np


def proved(instance, solver, **options):
    import matchproof as mp

    result = mp.solve(instance, solver, **{"seed": 1} | options)
    assert set(result.verdicts.values()) == {"verified"}
    return result


def with_a_deep_stack(call):
    sys.setrecursionlimit(10**6)
    threading.stack_size(2**29)
    return lambda: ThreadPoolExecutor(1).submit(call).result()


def numbered(lists, others):
    number = {name: at for at, name in enumerate(others, 1)}
    return {at: [number[each] for each in row] for at, row in enumerate(lists.values(), 1)}


def named(partners, names, others):
    """Turn algmatch's `{"r1": "h2"}` back into names."""
    names, others = list(names), list(others)
    return {names[int(a[1:]) - 1]: others[int(b[1:]) - 1] for a, b in partners.items() if b}


# Two sides: (the left's lists, the right's lists, capacities) to each left agent's partner.


def two_sided(lists):
    import matchproof as mp

    return lambda: proved(mp.TwoSided(*lists), "gale-shapley").matching.to_dict()


def matching_hospitals(lists):
    from matching.games import HospitalResident

    def call():
        rosters = HospitalResident.create_from_dictionaries(*lists).solve()
        return {each.name: place.name for place, roster in rosters.items() for each in roster}

    return call


def matching_hospitals_deep(lists):
    return with_a_deep_stack(matching_hospitals(lists))


def matching_marriage(lists):
    from matching.games import StableMarriage

    def call():
        partners = StableMarriage.create_from_dictionaries(*lists[:2]).solve()
        return {one.name: other.name for one, other in partners.items()}

    return call


def matching_marriage_deep(lists):
    return with_a_deep_stack(matching_marriage(lists))


def algmatch_hospitals(lists):
    from algmatch import HospitalResidentsProblem

    left, right, capacities = lists
    posts = {
        at: {"capacity": places, "preferences": row}
        for (at, row), places in zip(
            numbered(right, left).items(), capacities.values(), strict=True
        )
    }
    given = {"residents": numbered(left, right), "hospitals": posts}
    return lambda: named(
        HospitalResidentsProblem(dictionary=given).get_stable_matching()["resident_sided"],
        left,
        right,
    )


def algmatch_marriage(lists):
    from algmatch import StableMarriageProblem

    left, right, _ = lists
    given = {"men": numbered(left, right), "women": numbered(right, left)}
    return lambda: named(
        StableMarriageProblem(dictionary=given).get_stable_matching()["man_sided"], left, right
    )


def rank_matrix(lists, others):
    number = {name: at for at, name in enumerate(others)}
    ranks = np.full((len(lists), len(others)), np.nan)
    for cells, row in zip(ranks, lists.values(), strict=True):
        cells[np.fromiter(map(number.__getitem__, row), int)] = np.arange(1, len(row) + 1)
    return ranks


def in_socialchoicekit():
    from socialchoicekit.deterministic_matching import GaleShapley
    from socialchoicekit.profile_utils import StrictProfile

    rule = GaleShapley(zero_indexed=True)
    return lambda left, right, places: rule.scf(*map(StrictProfile.of, (left, right)), places)


def socialchoicekit(lists):
    (left, right, capacities), solve = lists, in_socialchoicekit()

    def call():
        places, names, others = np.array(list(capacities.values())), list(left), list(right)
        pairs = solve(rank_matrix(left, right), rank_matrix(right, left), places)
        return {names[one]: others[other] for one, other in pairs}

    return call


# Two sides, as two matrices of ranks, to the pairs of numbers.


def from_arrays(ranks):
    import matchproof as mp

    def call():
        pairs = proved(mp.TwoSided(*map(mp.Agents.from_ranks, ranks)), "gale-shapley").matching
        return set(zip(pairs.first.tolist(), pairs.second.tolist(), strict=True))

    return call


def socialchoicekit_from_arrays(ranks):
    solve = in_socialchoicekit()
    return lambda: set(solve(*ranks, np.ones(len(ranks[1]), int)))


# Roommates: lists to those who are placed, who are the same in every stable matching.


def roommates(lists):
    import matchproof as mp

    return lambda: set(proved(mp.Roommates(lists), "irving").matching.to_dict())


def matching_roommates(lists):
    from matching.games import StableRoommates

    def call():
        partners = StableRoommates.create_from_dictionary(lists).solve()
        return {one.name for one, other in partners.items() if other}

    return call


def matching_roommates_deep(lists):
    return with_a_deep_stack(matching_roommates(lists))


def algmatch_roommates(lists):
    from algmatch import StableRoommatesProblem

    given = numbered(lists, lists)
    return lambda: set(
        named(StableRoommatesProblem(dictionary=given).get_stable_matching(), lists, lists)
    )


# One side ranks: lists to the size of a largest matching and its least total rank.


def assignment(lists):
    import matchproof as mp

    def call():
        places = {place: {} for row in lists.values() for place in row}
        details = proved(mp.OneSided(lists, places), "profile", objective="min-cost").details
        return details["size"], sum(rank * n for rank, n in enumerate(details["profile"]))

    return call


def networkx_assignment(lists):
    import networkx as nx

    def call():
        graph = nx.DiGraph()
        for name, row in lists.items():
            graph.add_edge("source", name, capacity=1)
            for rank, place in enumerate(row):
                graph.add_edge(name, place, capacity=1, weight=rank)
                graph.add_edge(place, "sink", capacity=1)
        flow = nx.max_flow_min_cost(graph, "source", "sink")
        return sum(flow["source"].values()), nx.cost_of_flow(graph, flow)

    return call


def rustworkx_assignment(lists):
    import rustworkx as rx

    def call():
        graph, places = rx.PyGraph(), {place for row in lists.values() for place in row}
        node = {name: graph.add_node(name) for name in [*lists, *places]}
        for name, row in lists.items():
            graph.add_edges_from([(node[name], node[each], at) for at, each in enumerate(row)])
        longest = max(map(len, lists.values()))
        pairs = rx.max_weight_matching(graph, True, lambda rank: longest - rank)
        return len(pairs), sum(graph.get_edge_data(*pair) for pair in pairs)

    return call


# Kidney exchange: a pool's JSON data to the number of transplants within the pool.


def kidney_exchange(data):
    import matchproof as mp

    return lambda: proved(mp.from_json(data), "kidney-exchange").details["transplants"]


def kep_solver(data):
    """Use its position-indexed model, for cycles and chains of three."""
    from kep_solver.entities import Donor, Instance, Transplant
    from kep_solver.model import PICEF, TransplantCount
    from kep_solver.programme import Programme

    warnings.simplefilter("ignore")

    def call():
        instance = Instance()
        for name, entry in data["donors"].items():
            donor = Donor(name)
            if "for" in entry:
                donor.recipient = instance.recipient(entry["for"])
                donor.recipient.addDonor(donor)
            else:
                donor.NDD = True
            instance.addDonor(donor)
            for other in entry["suits"]:
                instance.addTransplant(Transplant(donor, instance.recipient(other), 1.0))
        # Its chains count their donors, and each non-directed donor adds a gift to the list.
        programme = Programme([TransplantCount()], 3, 4, "", full_details=False, model=PICEF)
        solution, _ = programme.solve_single(instance)
        non_directed = sum("for" not in entry for entry in data["donors"].values())
        return round(solution.values[0]) - non_directed

    return call


def pairwise(data):
    import matchproof as mp

    return lambda: proved(mp.from_json(data), "pairwise-priority").details["transplants"]


def mutual_pairs(data):
    suits = {entry["for"]: set(entry["suits"]) for entry in data["donors"].values()}
    return [(a, b) for a, row in suits.items() for b in sorted(row) if a < b and a in suits[b]]


def networkx_pairwise(data):
    import networkx as nx

    return lambda: 2 * len(nx.max_weight_matching(nx.Graph(mutual_pairs(data))))


def rustworkx_pairwise(data):
    import rustworkx as rx

    def call():
        graph = rx.PyGraph()
        node = {name: graph.add_node(name) for name in data["recipients"]}
        graph.add_edges_from_no_data([(node[a], node[b]) for a, b in mutual_pairs(data)])
        return 2 * len(rx.max_weight_matching(graph, True))

    return call
