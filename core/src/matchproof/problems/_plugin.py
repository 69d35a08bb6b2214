"""Declares the standard problems and their claims, through the same hooks as any plugin."""

import functools
from collections.abc import Sequence
from typing import Any

from matchproof._declarations import Claim
from matchproof._hookspecs import hookimpl
from matchproof._problem import Oracle, Problem
from matchproof.problems import _figures, _generators, _oracles, _partitions, _samples, _stability
from matchproof.problems._dicts import check_keys
from matchproof.problems._draws import last_admitted
from matchproof.problems._explanations import explainer
from matchproof.problems._feasibility import check_feasible
from matchproof.problems._market import Market
from matchproof.problems._one_sided import OneSided
from matchproof.problems._pairs import Pairs
from matchproof.problems._pareto import check_pareto_optimal
from matchproof.problems._roommates import Roommates
from matchproof.problems._shuffling import shuffled
from matchproof.problems._two_sided import TwoSided

_TIES = {"ties": "choices ranked equal"}
_QUOTAS = {
    "capacities": "a right-hand agent with other than one place",
    "left-capacities": "a left-hand agent with other than one place",
    "minimums": "places that must be filled",
    "left-minimums": "a left-hand agent who must be placed",
}
_GIVEN = {"forbidden": "pairs that may not be matched", "initial": "a matching to start from"}
_FIGURES = {"size": lambda market, pairs: len(pairs), "profile": _figures.profile}
_OF_RULES: dict[str, Any] = {"unlisted": _figures.unlisted, "breaches": _figures.breaches}
_BLOCKING = {"blocking_pairs": lambda market, pairs: len(_stability.blocking_pairs(market, pairs))}


def _standard(kind: type[Market], roles: Sequence[str], more: Sequence[str] = ()) -> dict[str, Any]:
    def load(body: dict[str, Any]) -> Market:
        check_keys(body, [*roles, *more], needed=roles)
        return kind(**body)

    return {
        "name": kind.problem,
        "load": load,
        "dump": kind.dump,
        "canonical": kind.canonical,
        "matching": Pairs.of,
        "feasible": check_feasible,
        "explainer": explainer,
        "ranks": _figures.ranks,
        "overview": _figures.overview,
        "shuffle": shuffled,
    }


@hookimpl
def matchproof_problems() -> list[Problem]:
    """Declare the three problems."""
    return [
        Problem(
            **_standard(TwoSided, ["left", "right"], [*_GIVEN, "groups", "rules"]),
            summary="Two sides rank each other: residents and hospitals, students and halls.",
            traits=_TIES | _QUOTAS | _GIVEN,
            last_admitted=last_admitted,
            details=_FIGURES | _BLOCKING | _OF_RULES,
            audit_claims="stable",
            generate=_generators.two_sided,
            generator_options=_generators.SidedOptions,
            oracle=Oracle(
                matchings=_oracles.matchings,
                sample=_samples.tiny_two_sided,
                edge_cases=_samples.two_sided_edge_cases,
                large=_samples.large_two_sided,
                sides=("left", "right"),
            ),
        ),
        Problem(
            **_standard(OneSided, ["left", "right"], ["groups", "forbidden", "rules"]),
            summary="Only the left side ranks: students and projects, tenants and houses.",
            traits=_TIES | _QUOTAS | {"groups": "limits that several places share"},
            details=_FIGURES | _OF_RULES,
            audit_claims="pareto-optimal",
            generate=_generators.one_sided,
            generator_options=_generators.SidedOptions,
            oracle=Oracle(
                matchings=_oracles.matchings,
                sample=_samples.tiny_one_sided,
                edge_cases=_samples.one_sided_edge_cases,
                large=_samples.large_one_sided,
                sides=("left", "right"),
            ),
        ),
        Problem(
            **_standard(Roommates, ["agents"], list(_GIVEN)),
            summary="One pool of agents rank one another, and are put in pairs.",
            traits=_TIES | _GIVEN,
            details=_FIGURES | _BLOCKING,
            audit_claims="stable",
            generate=_generators.roommates,
            generator_options=_generators.PoolOptions,
            oracle=Oracle(
                matchings=_oracles.matchings,
                sample=_samples.tiny_roommates,
                edge_cases=_samples.roommates_edge_cases,
                large=_samples.large_roommates,
            ),
        ),
    ]


@hookimpl
def matchproof_claims() -> list[Claim]:
    """Declare the claims that several papers share."""
    stable = [
        Claim(
            name="stable",
            problem=problem,
            summary="No two would both rather be matched to each other than keep what they have.",
            check=_stability.check_stable,
            oracle=_oracles.is_stable,
            rules=["pairs", "limits", "aims"],
        )
        for problem in (TwoSided.problem, Roommates.problem)
    ]
    optimal = [
        Claim(
            name=f"{role}-optimal",
            problem=TwoSided.problem,
            summary=f"No stable matching gives anyone on the {role} anything better.",
            check=functools.partial(_stability.check_optimal, role),
            oracle=functools.partial(_oracles.is_optimal, role),
            rules="pairs",
        )
        for role in ("left", "right")
    ]
    return [
        *stable,
        *optimal,
        Claim(
            name="no-stable-matching",
            problem=Roommates.problem,
            summary="Under every pairing, some two would both rather be with each other.",
            check=_partitions.check_no_stable_matching,
            oracle=_oracles.has_no_stable_matching,
            witness=_partitions.Rings,
            none_exists=True,
        ),
        Claim(
            name="stable-partition",
            problem=Roommates.problem,
            summary="The pairs are neighbours in a stable partition, and stable among themselves.",
            check=_partitions.check_stable_partition,
            oracle=_oracles.pairs_off_a_stable_partition,
            witness=_partitions.Rings,
            details=lambda market, pairs, rings: {"odd_rings": _partitions.odd_rings(rings)},
        ),
        Claim(
            name="pareto-optimal",
            problem=OneSided.problem,
            summary="Nobody can be given something better without someone else losing.",
            check=check_pareto_optimal,
            oracle=_oracles.is_pareto_optimal,
            rules="pairs",
        ),
    ]
