"""The suite from Python, with pytest or without."""

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matchproof._declarations import Solver
from matchproof._errors import InputError
from matchproof._registry import registry
from matchproof.testing._checks import checks_for
from matchproof.testing._suite import Outcome, Settings, Suite
from matchproof.wording import quote, suggest


class ConformanceError(AssertionError):
    """Some checks failed. `outcomes` has every check that ran."""

    def __init__(self, outcomes: Sequence[Outcome]) -> None:
        self.outcomes = list(outcomes)
        super().__init__("\n\n".join(str(each) for each in outcomes if each.status == "failed"))


def check_solver(
    solver: str | Solver, checks: Sequence[str] | None = None, **settings: Any
) -> list[Outcome]:
    """Run a solver's checks, and return how each came out.

    Args:
        solver: A solver, which need not be installed, or the name of one.
        checks: The names of the checks to run; by default, all.
        **settings: `cases` (150) and `seed` choose the tiny instances; `timeout` (30 s) is how
            long one may take; `shrink_time` (10 s) and `failures`, a folder or None, say what
            becomes of a failure.

    Raises:
        ConformanceError: If any check fails.
    """
    suite = Suite(_declared(solver), Settings(**settings))
    outcomes = [suite.run(name) for name in suite.select(checks)]
    if any(outcome.status == "failed" for outcome in outcomes):
        raise ConformanceError(outcomes)
    return outcomes


def parametrize_with_checks(
    solvers: Iterable[str | Solver],
    expected_failures: Mapping[str, str] | None = None,
    **settings: Any,
) -> Any:
    """Return a pytest mark that gives a test the arguments `solver` and `check`.

    Args:
        solvers: Solvers or their names. Each test's id is `SOLVER-CHECK`.
        expected_failures: The reason for each id that must fail. A pass there is an error.
        **settings: As for `check_solver`.
    """
    import pytest

    expected = dict(expected_failures or {})
    chosen = Settings(**settings)
    tests = {
        f"{solver.name}-{name}": (solver, functools.partial(_run_as_test, name, chosen))
        for solver in map(_declared, [solvers] if isinstance(solvers, str) else solvers)
        for name in checks_for(solver)
    }
    for name in expected.keys() - tests.keys():
        raise InputError(f"there is no check {quote(name)} to fail. {suggest(name, tests)}")
    marks = {
        name: pytest.mark.xfail(reason=reason, raises=ConformanceError, strict=True)
        for name, reason in expected.items()
    }
    cases = [
        pytest.param(*each, id=name, marks=marks.get(name, ())) for name, each in tests.items()
    ]
    return pytest.mark.parametrize(("solver", "check"), cases)


def _declared(solver: str | Solver) -> Solver:
    return solver if isinstance(solver, Solver) else registry()[Solver][solver]


_suite = functools.lru_cache(maxsize=4)(Suite)


def _run_as_test(name: str, settings: Settings, solver: Solver) -> None:
    import pytest

    __tracebackhide__ = True
    outcome = _suite(solver, settings).run(name)
    if outcome.status == "failed":
        raise ConformanceError([outcome])
    if outcome.status == "skipped":
        pytest.skip(outcome.message)
