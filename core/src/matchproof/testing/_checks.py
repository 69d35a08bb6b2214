"""The list of checks. Each runs one probe over some cases, and may then weigh what was seen."""

import functools
from collections.abc import Callable, Sequence
from typing import Any

import attrs

from matchproof._declarations import Solver
from matchproof.testing import _answers, _consistency, _declaration, _forgery
from matchproof.testing._trial import Fault, NotApplicable, Trial
from matchproof.wording import listing


@attrs.frozen
class Check:
    """One line of the report.

    Attributes:
        name: What selects it.
        probe: Runs on one case. It raises Fault or NotApplicable, or returns what it saw.
        cases: The function of `_cases` that makes its cases, or None if it needs no instance.
        share: The part of the tiny cases that it uses.
        conclude: Given all that the probe saw, raises Fault or NotApplicable, or returns.
        patience: How many times the usual time-out one case may take.
        unless: Why it does not apply to this solver, if it does not.
    """

    name: str
    probe: Callable[[Trial], Any]
    cases: str | None = "tiny"
    share: float = 1.0
    conclude: Callable[[Solver, Sequence[Any]], None] | None = None
    patience: int = 1
    unless: str | None = None


OTHER_PROCESS = "other-process"


def checks_for(solver: Solver) -> dict[str, Check]:
    """Return a solver's checks, in the order in which they run."""
    checks = [
        Check("metadata", _declaration.metadata, None),
        Check("options", _declaration.options, None),
        Check("feasibility", _answers.feasibility, conclude=_every_trait_was_tried),
        Check("claims", _answers.claims, conclude=_every_claim_was_made),
        Check("oracle", _answers.oracle),
        Check(
            "objective",
            _answers.objective,
            unless=None if solver.objective else "it declares no objective",
        ),
        Check("edge-cases", _answers.everything, "edge_cases"),
        Check("names", _answers.everything, "awkward_names", 0.15),
        Check("explanations", _answers.explanations, share=0.3),
        Check("invariance", _consistency.invariance, share=0.3),
        Check("same-seed", _consistency.same_seed, share=0.15),
        # Names that change from case to case, as two hash seeds may order a few names alike.
        Check(OTHER_PROCESS, _consistency.answer, "awkward_names", 0.3),
        Check("input-unchanged", _consistency.input_unchanged, share=0.1),
        Check("round-trip", _consistency.round_trip, share=0.3),
        Check("kernels", _consistency.kernels, share=0.3, patience=6),
        Check("tampering", _forgery.tampered_matchings, share=0.1, conclude=_something_was_false),
        *(
            Check(
                f"checker-{name}",
                functools.partial(_forgery.checker, name),
                share=0.4,
                conclude=_something_was_false,
            )
            for name in solver.claims
        ),
        Check("large", _answers.large, "large", patience=3),
        Check(
            "time-limit",
            _answers.time_limit,
            "large",
            unless=None if solver.time_limit else "it declares no time limit",
        ),
    ]
    return {check.name: check for check in checks}


def _every_trait_was_tried(solver: Solver, seen: Sequence[list[str]]) -> None:
    if not seen:
        raise Fault("it refuses every tiny instance. Give it a `sample` of its own.")
    untried = [trait for trait in solver.traits if not any(trait in each for each in seen)]
    if untried:
        raise Fault(f"it declares {listing(untried)}, but took no instance with that.")


def _every_claim_was_made(solver: Solver, seen: Sequence[list[str]]) -> None:
    unmade = [claim for claim in solver.claims if not any(claim in each for each in seen)]
    if seen and unmade:
        raise Fault(f"it declares {listing(unmade)}, but never claims that.")


def _something_was_false(solver: Solver, seen: Sequence[int]) -> None:
    if seen and not any(seen):
        raise NotApplicable("no wrong answer could be made from its instances")
