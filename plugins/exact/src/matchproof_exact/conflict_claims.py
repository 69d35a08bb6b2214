"""The claim `rules-conflict`: some named limits cannot all be kept, so no matching exists.

The witness names `limits`, and its `proof` is a list of steps over those alone:

| `by` | What the step says |
|---|---|
| `sum` | These limits, times their multipliers, demand more than any pairs can give |
| `kinds` | This limit has too many kinds for sure, or too few that are possible |
| `pair` | This pair is unmatched, or it is matched |
| `none` | This limit's count is 0, or it is within its bounds |
| `kind` | In this limit, the kind of this pair is absent, or it is present |

The first two end a case. Each of the others is followed by the proofs of its two cases.

So that a rule which strikes pairs can be at fault, or be left out, all of this is over the pairs
that there would be if no rule struck any. Each struck pair is then a limit with a most of 0.
"""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal, NotRequired, TypedDict

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import NO_LIMIT, Flags
from matchproof.wording import count, quote
from matchproof_exact.conflict_limits import (
    Key,
    Limit,
    Market,
    greatest_sum,
    hard_limits,
    look_up,
    pair_numbers,
    single_pairs,
)

_Named = list[tuple[str, str]]


class Step(TypedDict):
    """One step of a proof. It numbers the witness's limits from 0."""

    by: Literal["sum", "kinds", "pair", "none", "kind"]
    multipliers: NotRequired[list[tuple[int, int]]]
    limit: NotRequired[int]
    pair: NotRequired[tuple[str, str]]


class Witness(TypedDict):
    """The evidence.

    Attributes:
        members: What conflicts, such as `rule 2`, `right minimums` or `groups`.
        limits: The keys of their limits that are at fault, and of the capacities involved.
        proof: The steps, or none if no proof was found.
        without: For some members, a matching that keeps all the others.
        mended: A matching whose breaches are the changes that are suggested.
    """

    members: list[str]
    limits: list[list[str]]
    proof: list[Step]
    without: dict[str, _Named]
    mended: _Named | None


@attrs.frozen
class _Case:
    """The limits as they stand in one case of a proof, and what else it assumes."""

    limits: dict[int, Limit]
    decided: dict[int, bool] = attrs.field(factory=dict)
    present: frozenset[tuple[int, int]] = frozenset()  # Each a limit's number and a kind.


def check(market: Market, matching: None, witness: Witness) -> mp.Verdict:
    """Check the proof, that each member is needed, and the matching behind the remedy."""
    numbers, limits = _with_struck_pairs(market)
    cited = [look_up(limits, key, "limit") for key in witness["limits"]]
    members = witness["members"]
    if len(set(members)) < len(members) or not set(members) <= {x.member for x in limits.values()}:
        return mp.refuted("It names a rule twice, or one that demands nothing here.")
    if any(limit.member not in (None, *members) for limit in cited):
        return mp.refuted("It cites a limit of a rule that it does not name.")

    for member, pairs in witness["without"].items():
        kept = {None, *members} - {member}
        broken = _broken(limits, _flags(numbers, pairs))
        if member not in members or any(limits[key].member in kept for key in broken):
            return mp.refuted(f"Its matching without {quote(member)} does not keep the rest.")
    if witness["mended"] is not None and not _broken(limits, _flags(numbers, witness["mended"])):
        return mp.refuted("Its mended matching keeps every rule as it stands.", witness["mended"])

    if not witness["proof"]:
        return mp.unproven(
            "That is the search's word. It found no short proof in the time allowed."
        )
    fault = _fault_in(witness["proof"], cited, numbers)
    if fault:
        return mp.refuted(f"Its proof fails: {fault}.")
    if not _bind_candidates(market, numbers, cited):
        return mp.unproven("A rule sets other limits once the struck pairs are gone.")
    cases = sum(step["by"] in ("sum", "kinds") for step in witness["proof"])
    by_cases = f", in {cases:,} cases" if cases > 1 else ""
    named = count(len(cited), "limit")
    return mp.verified(f"The proof over its {named} holds in exact arithmetic{by_cases}.")


def details(market: Market, matching: None, witness: Witness) -> dict[str, Any]:
    """Return the figures that a verified witness implies."""
    numbers, limits = _with_struck_pairs(market)
    implied: dict[str, Any] = {
        "conflict": witness["members"],
        "conflict_is_minimal": len(witness["without"]) == len(witness["members"]),
        "limits_at_fault": [_described(key, limits[key]) for key in map(tuple, witness["limits"])],
        "remedy": None,
    }
    if witness["mended"] is not None:
        matched = _flags(numbers, witness["mended"])
        implied["remedy"] = [
            _described(key, limits[key])
            | {"count": Fraction(limits[key].count(matched), limits[key].scale)}
            for key in sorted(_broken(limits, matched))
        ]
    return implied


def oracle(market: Market, matching: None, witness: Any) -> bool:
    """Say whether exhaustive search finds no matching."""
    (problem,) = [each for each in mp.installed(mp.Problem) if each.name == market.problem]
    return next(iter(problem.oracle.matchings(market)), None) is None


def _fault_in(steps: list[Step], cited: list[Limit], numbers: dict[Any, int]) -> str | None:
    """Follow a proof, and say where it fails, if it does."""
    waiting = [_Case(dict(enumerate(cited)))]
    for at, step in enumerate(steps, 1):
        if not waiting:
            return f"step {at} comes after its end"
        case = waiting.pop()
        if step["by"] not in ("sum", "kinds"):
            waiting += reversed(list(_cases(case, step, numbers)))
        elif not _is_impossible(case, step):
            return f"step {at} shows no contradiction"
    return "it leaves a case open" if waiting else None


def _is_impossible(case: _Case, step: Step) -> bool:
    if step["by"] == "sum":
        terms = [(_limit(case, at), times) for at, times in step.get("multipliers", [])]
        demanded = sum(limit.times(times) for limit, times in terms)
        multiplied = [(limit.weights, times) for limit, times in terms]
        return demanded > greatest_sum(multiplied, case.decided)

    limit = _limit(case, step.get("limit"))
    if limit.kinds is None:
        return False
    sure = {kind for at, kind in case.present if at == step["limit"]}
    sure |= {kind for pair, kind in limit.kinds.items() if case.decided.get(pair)}
    possible = sure | {kind for pair, kind in limit.kinds.items() if pair not in case.decided}
    return not any(map(limit.allows, range(len(sure), len(possible) + 1)))


def _cases(case: _Case, step: Step, numbers: dict[Any, int]) -> Iterator[_Case]:
    """Yield two cases, of which every matching in this one falls into one."""
    if step["by"] == "none":
        limit = attrs.evolve(_limit(case, step.get("limit")), or_none=False)
        for narrower in (attrs.evolve(limit, least=0, most=0), limit):
            yield attrs.evolve(case, limits=case.limits | {step["limit"]: narrower})
        return

    pair = look_up(numbers, step.get("pair", ()), "pair")
    if step["by"] == "pair":
        for matched in (False, True):
            yield attrs.evolve(case, decided=case.decided | {pair: matched})
        return

    kinds = _limit(case, step.get("limit")).kinds or {}
    if pair not in kinds:
        raise mp.InputError("it splits on the kind of a pair that has none in that limit.")
    absent = {other: False for other, kind in kinds.items() if kind == kinds[pair]}
    yield attrs.evolve(case, decided=case.decided | absent)
    yield attrs.evolve(case, present=case.present | {(step["limit"], kinds[pair])})


def _limit(case: _Case, number: int | None) -> Limit:
    if number not in case.limits:
        raise mp.InputError(f"its proof needs limit {quote(number)}, which it does not list.")
    return case.limits[number]


def _with_struck_pairs(market: Market) -> tuple[dict[Any, int], dict[Key, Limit]]:
    """Return the pairs that there are if no rule strikes any, and all the limits over those."""
    stated = market.rules.stated
    striking = [rule for rule in stated if rule.kind.strikes is not None and not rule.soft]
    if not striking:
        return pair_numbers(market), hard_limits(market)
    tame = {
        rule: attrs.evolve(rule, kind=attrs.evolve(rule.kind, strikes=None)) for rule in striking
    }
    wide = market.with_rules([tame.get(rule, rule) for rule in stated])
    limits = hard_limits(wide)
    lists = wide.left.lists
    for rule in striking:
        number = str(stated.index(rule) + 1)
        struck = market.with_rules([rule]).rules.struck_by(lists.owner, lists.choice) >= 0
        limits |= single_pairs(wide, struck, ("struck", number), f"rule {number}")
    return pair_numbers(wide), limits


def _bind_candidates(market: Market, numbers: dict[Any, int], cited: list[Limit]) -> bool:
    """Say whether the market's matchings must keep these limits, set with the struck pairs back.

    They need not if a rule's bounds depend on how many candidates there are.
    """
    candidate = {numbers[names]: pair for names, pair in pair_numbers(market).items()}
    if len(candidate) == len(numbers):
        return True
    own = {pair: pair for pair in candidate.values()}
    stated = {_meaning(limit, own) for limit in hard_limits(market).values()}
    for limit in cited:
        weights = [weight for pair, weight in limit.weights.items() if pair in candidate]
        lowest = sum(weight for weight in weights if weight < 0)
        highest = sum(weight for weight in weights if weight > 0)
        always_kept = limit.least <= lowest and highest <= limit.most
        if not (always_kept if weights else limit.allows(0)) and (
            _meaning(limit, candidate) not in stated
        ):
            return False
    return True


def _meaning(limit: Limit, renumbered: dict[int, int]) -> Any:
    """Return what a limit demands of some pairs, whatever its label and its scale."""
    terms = set()
    kinds: dict[int, set[int]] = {}
    for pair in limit.weights.keys() & renumbered.keys():
        terms.add((renumbered[pair], Fraction(limit.weights[pair], limit.scale)))
        if limit.kinds is not None:
            kinds.setdefault(limit.kinds[pair], set()).add(renumbered[pair])
    bounds = tuple(_bounds(limit).items())
    return frozenset(terms), frozenset(map(frozenset, kinds.values())), bounds, limit.or_none


def _flags(numbers: dict[Any, int], pairs: _Named) -> Flags:
    matched = np.zeros(len(numbers), np.bool_)
    matched[[look_up(numbers, pair, "pair") for pair in pairs]] = True
    return matched


def _broken(limits: dict[Key, Limit], matched: Flags) -> list[Key]:
    return [key for key, limit in limits.items() if not limit.allows(limit.count(matched))]


def _described(key: Key, limit: Limit) -> dict[str, Any]:
    return {"key": key, "of": limit.label, **_bounds(limit)}


def _bounds(limit: Limit) -> dict[str, Fraction]:
    both = {"least": limit.least, "most": limit.most}
    return {name: Fraction(x, limit.scale) for name, x in both.items() if abs(x) < NO_LIMIT}


CLAIMS = [
    mp.Claim(
        name="rules-conflict",
        problem=problem,
        summary="The rules that it names cannot all be kept, so there is no matching.",
        check=check,
        oracle=oracle,
        witness=Witness,
        none_exists=True,
        details=details,
        rules=["pairs", "limits", "aims"],
    )
    for problem in ("one-sided", "two-sided")
]
