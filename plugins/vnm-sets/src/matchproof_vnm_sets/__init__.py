"""Beyond the stable matchings: the von Neumann-Morgenstern stable set, and Kesten's EADAM."""

import matchproof as mp

__all__: list[str] = []

_FAST = "Faenza and Zhang, Legal assignments and fast EADAM with consent, 2022"


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the solvers."""
    from matchproof_vnm_sets import heading, solvers
    from matchproof_vnm_sets.samples import sample

    return [
        mp.Solver(
            name="vnm-set",
            problem="two-sided",
            summary="The von Neumann-Morgenstern stable set of a marriage market.",
            reference="Wako, A note on existence and uniqueness of vNM stable sets in marriage "
            f"games, 2008; {_FAST}",
            complexity="O(m), and O(m) for each member listed",
            solve=solvers.vnm_set,
            options=solvers.SetOptions,
            rules="pairs",
            claims="vnm-set",
            promises="vnm-set",
            remarks=heading.set_remarks,
            unique=True,
            sample=sample,
        ),
        mp.Solver(
            name="eadam",
            problem="two-sided",
            summary="Better than stable for students, who waive priorities that gain them nothing.",
            reference=f"Kesten, School choice with consent, 2010; {_FAST}",
            complexity="O(m)",
            solve=solvers.eadam,
            options=solvers.EadamOptions,
            traits=["capacities", "ties"],
            rules="pairs",
            claims="efficiency-adjusted",
            promises="efficiency-adjusted",
            parameters=heading.parameters,
            lottery=mp.Lottery(check=heading.check_lottery, rerun=heading.rerun),
            cause=heading.consent_as_cause,
            remarks=heading.remarks,
            sample=sample,
        ),
    ]


@mp.hookimpl
def matchproof_claims() -> list[mp.Claim]:
    """Declare the claims."""
    from matchproof_vnm_sets import claims, model, oracle

    return [
        mp.Claim(
            name="vnm-set",
            problem="two-sided",
            summary="This is one side's best of the only set of matchings that do not dominate "
            "one another, and dominate all the rest.",
            check=claims.check_set,
            oracle=oracle.describes_set,
            witness=model.StableSet,
            details=claims.set_details,
            traits=(),
            rules="pairs",
            parameters=claims.set_parameters,
        ),
        mp.Claim(
            name="efficiency-adjusted",
            problem="two-sided",
            summary="It is deferred acceptance improved by every trade that passes over only "
            "students who consent and could not gain.",
            check=claims.check_adjusted,
            oracle=oracle.is_adjusted,
            witness=model.Adjustment,
            details=claims.adjusted_details,
            traits=["capacities", "ties"],
            rules="pairs",
            parameters=claims.adjusted_parameters,
        ),
    ]
