"""The declarations that any problem of cycles needs, made from its class."""

from functools import partial

import matchproof as mp
from matchproof_three_sided import blocking, cases, model, oracle
from matchproof_three_sided.model import NONE_STABLE, STABLE, CyclicMarket, Limits

_BLOCKS = {None: "all of them gain", 2: "two gain and none loses", 1: "one gains and none loses"}


def declare_problem(kind: type[CyclicMarket], summary: str) -> mp.Problem:
    """Declare the problem of a subclass of `CyclicMarket`."""
    from matchproof_three_sided import explanations, generator, samples, shuffling

    return mp.Problem(
        name=kind.problem,
        summary=summary,
        load=kind.load,
        dump=kind.dump,
        canonical=kind.canonical,
        matching=kind.matching,
        feasible=model.check_feasible,
        traits={"ties": "choices ranked equal"},
        details={"size": explanations.size, "profile": explanations.profile},
        audit_claims="stable",
        shuffle=shuffling.shuffled,
        explainer=explanations.Explainer,
        overview=explanations.overview,
        ranks=explanations.ranks,
        generate=partial(generator.generate, kind),
        generator_options=generator.Options,
        oracle=mp.Oracle(
            matchings=oracle.matchings,
            sample=partial(samples.tiny, kind),
            edge_cases=partial(samples.edge_cases, kind),
            large=partial(samples.large, kind),
        ),
    )


def declare_claims(kind: type[CyclicMarket]) -> list[mp.Claim]:
    """Declare each of its strengths of stability, and that no matching has it."""
    claim = partial(mp.Claim, problem=kind.problem)
    if not kind.triples_only:
        claim = partial(claim, witness=Limits | None, parameters=_lengths)
    claims = []
    for stability, gainers in kind.gainers.items():
        could = f"could form a {kind.noun} in which {_BLOCKS[gainers]}"
        claims += [
            claim(
                name=STABLE[stability],
                summary=f"No agents {could}.",
                check=partial(blocking.check_stable, stability),
                oracle=partial(oracle.is_stable, stability),
            ),
            claim(
                name=NONE_STABLE[stability],
                summary=f"In any matching, some agents {could}.",
                check=partial(cases.check_none_exists, stability),
                oracle=partial(oracle.none_exists, stability),
                none_exists=True,
            ),
        ]
    return claims


def _lengths(pool: CyclicMarket, matching: object, limits: Limits | None) -> dict[str, int]:
    rules = pool.rules("weak", limits)
    return {"max_cycle": rules.longest, "max_blocking": rules.blocking}


def declare_format(kind: type[CyclicMarket]) -> mp.Format:
    """Declare the reading of its spreadsheets."""
    import matchproof_tables as tables
    from matchproof_three_sided import spreadsheet

    return mp.Format(
        name=f"{kind.problem}-table",
        summary=f"Reads a {kind.problem} instance from spreadsheets.",
        recognises=partial(spreadsheet.recognises, kind),
        read=partial(spreadsheet.read, kind),
        options=tables.Options,
    )
