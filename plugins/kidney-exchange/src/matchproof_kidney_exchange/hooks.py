"""What the plugin declares."""

from pathlib import Path

import matchproof as mp
from matchproof.files import Inputs
from matchproof_kidney_exchange.model import WAITING_LIST

_TRAITS = {
    "scores": "transplants with a score other than 1",
    "non-directed": "donors who came with no recipient",
    "several-donors": "a recipient with more than one donor",
    "no-donor": "a recipient with no donor",
    "compatible-pairs": "a donor who suits their own recipient",
}


@mp.hookimpl
def matchproof_problems() -> list[mp.Problem]:
    """Declare the problem."""
    from matchproof_kidney_exchange import explanations, form, generator, oracle, shuffling
    from matchproof_kidney_exchange.feasibility import check_feasible
    from matchproof_kidney_exchange.model import Exchanges, Pool, exact

    return [
        mp.Problem(
            name=Pool.problem,
            summary="Patients swap the living donors who do not suit them, in cycles and chains.",
            load=form.load,
            layout=mp.GroupLayout(markers=(WAITING_LIST,)),
            dump=form.dump,
            canonical=Pool.canonical,
            matching=Exchanges,
            feasible=check_feasible,
            traits=_TRAITS,
            details={
                "size": lambda pool, exchanges: len(exchanges.steps()),
                "transplants": lambda pool, exchanges: len(exchanges.steps()),
                "score": lambda pool, exchanges: exact(exchanges.score()),
                "donors": lambda pool, exchanges: exchanges.to_dict(),
            },
            shuffle=shuffling.shuffled,
            explainer=explanations.explainer,
            overview=explanations.overview,
            generate=generator.generate,
            generator_options=generator.Options,
            oracle=mp.Oracle(
                matchings=oracle.matchings,
                sample=oracle.sample,
                edge_cases=oracle.edge_cases,
                large=oracle.large,
            ),
        )
    ]


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_kidney_exchange import claims, pairwise_priority, priority_order, solver
    from matchproof_kidney_exchange.model import Pool

    return [
        mp.Solver(
            name="kidney-exchange",
            problem=Pool.problem,
            summary="The most transplants from short cycles and chains, with a proof from prices.",
            reference="Roth, Sonmez and Unver, Efficient kidney exchange, 2007",
            complexity="NP-hard; column generation, then branching",
            solve=solver.solve,
            options=solver.Options,
            traits=list(_TRAITS),
            claims=["within-limits", "maximum-transplants", "ranked-optimal"],
            objective=mp.Objective(
                value=lambda pool, exchanges: len(exchanges.steps()),
                among="within-limits",
                ratio=lambda pool, options: 1 if options.objective[0] == "transplants" else None,
            ),
            priority=10,
            time_limit=60,
            promises=claims.claims_owed,
            parameters=lambda pool, options, run: {
                "objective": claims.objectives_owed(pool, options)
            },
            lottery=mp.Lottery(shuffle=True),
        ),
        mp.Solver(
            name="pairwise-priority",
            problem=Pool.problem,
            summary="The most two-way exchanges, serving patients in order of priority.",
            reference="Roth, Sonmez and Unver, Pairwise kidney exchange, 2005",
            complexity="O(n m)",
            solve=pairwise_priority.solve,
            options=pairwise_priority.Options,
            traits=["several-donors", "no-donor"],
            claims=["within-limits", "priority-matching"],
            objective=mp.Objective(value=lambda pool, pairs: len(pairs), among="within-limits"),
            promises=["within-limits", "priority-matching"],
            parameters=priority_order.parameters,
            # The check shows who is served. Only solving again shows who is paired with whom.
            lottery=mp.Lottery(
                check=priority_order.check_lottery,
                rerun=lambda pool, options: (
                    "same-software" if priority_order.needs_a_draw(pool, options) else "never"
                ),
            ),
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_kidney_exchange import claims, oracle, priority_claim
    from matchproof_kidney_exchange.model import Pool

    return [
        mp.Claim(
            name="within-limits",
            problem=Pool.problem,
            summary="There are only cycles and chains, and none is longer than its limit.",
            check=claims.check_within_limits,
            oracle=oracle.is_within_limits,
            witness=claims.Limits,
            parameters=claims.limit_parameters,
        ),
        mp.Claim(
            name="maximum-transplants",
            problem=Pool.problem,
            summary="No cycles and chains within the limits make more transplants.",
            check=claims.check_maximum,
            oracle=oracle.is_maximum,
            witness=claims.Priced,
            parameters=claims.limit_parameters,
        ),
        mp.Claim(
            name="ranked-optimal",
            problem=Pool.problem,
            summary="Within the limits, each objective is at its best, given those before it.",
            check=claims.check_ranked,
            oracle=oracle.is_ranked_optimal,
            witness=claims.Ranked,
            parameters=claims.ranked_parameters,
            details=claims.ranked_details,
        ),
        mp.Claim(
            name="priority-matching",
            problem=Pool.problem,
            summary="Two-way exchanges could add nobody without dropping an earlier patient.",
            check=priority_claim.check_priority,
            oracle=oracle.is_priority_matching,
            witness=priority_claim.Priorities,
            parameters=priority_claim.parameters,
            traits=_TRAITS.keys() - {"compatible-pairs"},
        ),
    ]


@mp.hookimpl
def matchproof_formats() -> list[mp.Format]:
    """Declare the formats."""
    from matchproof_kidney_exchange import arc_lists, arc_table, kep_json

    return [
        mp.Format(
            name="wmd",
            summary="PrefLib's kidney pools: a .wmd of either age, with its .dat if given.",
            recognises=lambda inputs: (
                _by_ending(inputs, ".wmd") or arc_lists.recognises_dat(inputs)
            ),
            read=arc_lists.read_wmd,
        ),
        mp.Format(
            name="kidney-input",
            summary="kidney_solver's pools: an .input of pairs, with its .ndds if given.",
            recognises=lambda inputs: _by_ending(inputs, ".input", ".ndds"),
            read=arc_lists.read_input,
        ),
        mp.Format(
            name="kep-json",
            summary="kep_solver's JSON pools, versions 1 to 3.",
            recognises=kep_json.recognises,
            read=kep_json.read,
        ),
        mp.Format(
            name="kidney-arcs",
            summary="A kidney pool as a table, with a row for each donor and recipient who suit.",
            recognises=arc_table.recognises,
            read=arc_table.read,
            options=arc_table.Options,
        ),
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the example."""
    return [
        mp.Example(
            name="kidney-pool",
            summary="Nine made-up kidney patients, their donors, and one non-directed donor.",
            folder=Path(__file__).parent / "examples",
            inputs="pool.json",
        )
    ]


@mp.hookimpl
def matchproof_figures() -> list[mp.Figure]:
    """Declare the figure."""
    from matchproof_kidney_exchange import figure

    return [mp.Figure(name="exchanges", title="Cycles and chains", draw=figure.draw)]


def _by_ending(inputs: Inputs, *endings: str) -> int:
    return 95 * any(source.extension in endings for source in inputs.sources)
