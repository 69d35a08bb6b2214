"""Probes of the checkers: what the oracle knows to be wrong must never be verified."""

import contextlib
import itertools
import json
import random
import typing
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, Literal

from matchproof._errors import InputError
from matchproof._groups import as_matching
from matchproof._instances import to_json
from matchproof._protocols import Claimed, Instance, Matching
from matchproof._registry import claims_of
from matchproof._result import Result
from matchproof._shapes import annotations, is_union, plain
from matchproof._verdicts import CHECKER_FAILED, Finding
from matchproof._verify import judge
from matchproof.testing import _edits
from matchproof.testing._answers import holds
from matchproof.testing._cases import load, names_in
from matchproof.testing._trial import Fault, NotApplicable, Trial, shown

_EACH = 6
_JUNK: list[Any] = [None, [], {}, [[]], 0, -1, 10**30, "1/0", "nobody", True, [["nobody"]]]


def tampered_matchings(trial: Trial) -> int:
    """The feasibility check passes exactly the matchings that the oracle lists."""
    if trial.problem.layout.restore is not None:
        raise NotApplicable("matchings with amounts are too many for the oracle to list")
    rng = random.Random(trial.case.seed)
    instance = trial.instance
    feasible = {tuple(sorted(matching.groups())) for matching in trial.matchings}
    groups = sorted({group for matching in feasible for group in matching})
    names = [*names_in(instance), "nobody"]
    wrong = 0
    for base in rng.choices(sorted(feasible) or [()], k=_EACH):
        edited = [list(group) for group in base]
        extra = [[*edited, list(rng.choice(groups))]] if groups else []
        for tampered in (edited, edited[1:], *extra, *_mutations(edited, names, rng)):
            with contextlib.suppress(InputError):
                result = _judged(instance, tampered, [])
                assert result.matching is not None
                listed = tuple(sorted(result.matching.groups())) in feasible
                if result.feasible != listed:
                    verdict = "passes" if result.feasible else "refuses"
                    raise Fault(f"the feasibility check {verdict} {tampered}; the oracle does not.")
                wrong += not listed
    return wrong


def checker(name: str, trial: Trial) -> int:
    """Try a checker on other matchings, nearby instances and forged witnesses.

    Returns the number of trials in which the claim was false.
    """
    instance = trial.instance
    rng = random.Random(trial.case.seed)
    claim = claims_of(instance.problem).get(name)
    if claim is None:
        raise NotApplicable("the claim is not installed for this problem")
    result = trial.sound_result
    names = names_in(instance)
    honest = next((each.witness for each in result.certificate if each.claim == name), None)
    rivals = (
        [] if claim.none_exists else rng.sample(trial.matchings, min(_EACH, len(trial.matchings)))
    )
    subjects = [(instance, matching) for matching in (result.matching, *rivals)]
    subjects += _nearby(trial, result.matching, rng)
    false = 0
    for subject, matching in subjects:
        forged = []
        if claim.witness is not None:
            forged = [*rng.sample(_JUNK, 2), *_mutations(honest, names, rng)]
            if matching is not result.matching or subject is not instance:
                forged = rng.sample(forged, 2)
            forged.append(_invented(claim.witness, names, rng))
        for witness in [honest, *forged]:
            finding = _judged(subject, matching, [Claimed(name, witness)]).certificate[0]
            _weigh(finding, subject, matching, needs_witness=claim.witness is not None)
        false += _is_false(subject, matching, name, honest)
    return false


def _judged(instance: Instance, matching: Any, claims: list[Claimed]) -> Result:
    status: Any = "none-exists" if matching is None else "solved"
    return judge(Result(instance=instance, status=status, matching=matching), claims)


def _is_false(instance: Instance, matching: Matching | None, name: str, witness: Any) -> bool:
    try:
        return not holds(instance, matching, name, witness)
    except Exception:
        if claims_of(instance.problem)[name].witness is None:
            raise
        return False  # The oracle could not read its parameters from this witness.


def _weigh(
    finding: Finding, instance: Instance, matching: Matching | None, needs_witness: bool
) -> None:
    name = finding.claim
    witness = finding.witness
    if finding.reason.startswith(CHECKER_FAILED):
        fault = f"crashes: {finding.reason}"
    elif finding.verdict == "verified" and _is_false(instance, matching, name, witness):
        fault = "says verified, but exhaustive search shows the claim to be false"
    elif (
        finding.verdict == "refuted" and not needs_witness and holds(instance, matching, name, None)
    ):
        fault = "says refuted, but exhaustive search shows the claim to be true"
    else:
        return
    given = f" and the witness {json.dumps(witness)[:300]}" if needs_witness else ""
    body = json.dumps(plain(to_json(instance)))
    raise Fault(
        f"given {shown(matching)}{given}, the checker of {name} {fault}. Its instance: {body}"
    )


def _nearby(
    trial: Trial, matching: Matching | None, rng: random.Random
) -> Iterator[tuple[Instance, Matching | None]]:
    """Yield instances one edit away in which the matching is still feasible."""
    groups = None if matching is None else matching.groups()
    if groups and trial.problem.layout.restore is not None:
        groups = trial.problem.layout.restore(groups, trial.result.details)
    for data in _mutations(trial.case.instance, [], rng):
        with contextlib.suppress(InputError):
            instance = load(data)
            if matching is None:
                yield instance, None
            elif _judged(instance, groups, []).feasible:
                yield instance, as_matching(instance, groups)


def _mutations(data: Any, names: list[str], rng: random.Random) -> Iterator[Any]:
    """Yield copies with one value removed, repeated, shuffled or changed."""
    spots = [((), data), *_edits.places(data)]
    lists = [spot for spot in spots if isinstance(spot[1], list) and len(spot[1]) > 1]
    for path, value in [
        *rng.choices(spots, k=_EACH),
        *rng.choices(lists, k=_EACH // 2 if lists else 0),
    ]:
        changes: list[Any] = [_edits.REMOVED] if path else []
        if isinstance(value, list) and value:
            changes += [rng.sample(value, len(value)), value[::-1], [*value, rng.choice(value)], []]
        elif isinstance(value, int) and not isinstance(value, bool):
            changes += [value + 1, value - 1, -value, 0]
        elif isinstance(value, str) and names:
            changes += [rng.choice(names)] * 3 if value in names else ["0", "1", "-1", "1/2"]
        if changes:
            yield _edits.replaced(data, path, rng.choice(changes))


def _invented(shape: Any, names: list[str], rng: random.Random) -> Any:
    """Make up a witness of the right shape from the agents' names and small numbers."""
    origin = typing.get_origin(shape)
    parts = typing.get_args(shape)
    some = rng.sample(names, rng.randint(0, len(names)))
    if is_union(shape):
        return _invented(rng.choice(parts), names, rng)
    if origin is Literal:
        return rng.choice(parts)
    if shape == list[str]:
        return some
    if shape == list[list[str]]:
        order = rng.sample(names, len(names))
        cuts = sorted({0, len(order), *rng.choices(range(len(order) + 1), k=2)})
        return [order[begin:end] for begin, end in itertools.pairwise(cuts)]
    if origin in (list, tuple):
        return [
            _invented(part, names, rng) for part in parts * (len(some) if origin is list else 1)
        ]
    if origin is dict:
        return {name: _invented(parts[1], names, rng) for name in some}
    if typing.is_typeddict(shape):
        return {key: _invented(part, names, rng) for key, part in annotations(shape).items()}
    simple: dict[Any, list[Any]] = {
        str: names or ["nobody"],
        int: [-1, 0, 0, 1, 1, 2, 3],
        float: [-1, 0, 0.5, 1],
        Fraction: ["-1", "0", "1/2", "1"],
        bool: [False, True],
    }
    return rng.choice(simple.get(shape, _JUNK))
