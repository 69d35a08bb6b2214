"""A result as a non-specialist reads it: what happened, and what was proved."""

from collections.abc import Sequence

from matchproof._instances import problem_of
from matchproof._result import FEASIBLE, Result
from matchproof._solve import solvers
from matchproof._verdicts import Finding
from matchproof.cli._terminal import columns, wrapped
from matchproof.wording import count, listing, setting, typed

_MOST_ROWS = 20
_MOST_COLUMNS = 5
_EXIT = {"solved": 0, "none-exists": 3, "timed-out": 4}


def exit_code(result: Result) -> int:
    """Return the exit code of a command that produced this result."""
    return 1 if result.refuted else _EXIT[result.status]


def summary(result: Result) -> list[str]:
    """Describe a fresh result, in about a screen."""
    remarks = [line for remark in result.remarks for line in wrapped(remark)]
    sections = [
        headline(result),
        _overview(result),
        breaches(result),
        remarks,
        _matching(result),
        verdicts(result),
    ]
    return [line for section in sections if section for line in ["", *section]][1:]


def headline(result: Result) -> list[str]:
    """Say how the run ended, and what could be tried if it gave no matching."""
    by = _provenance(result)
    if result.refuted:
        return wrapped(f"The answer of {by} is refuted. Do not use it.")
    if result.status == "timed-out":
        return wrapped(f"No answer from {by} in the time allowed. Raise --time-limit.")
    if result.status == "none-exists":
        return [*wrapped(f"No solution exists, according to {by}."), *_next_best(result)]
    stopped = result.solver is not None and result.solver.get("cut_short")
    return wrapped(f"Solved by {by}.{' The search was cut short.' if stopped else ''}")


def verdicts(result: Result) -> list[str]:
    """List each claim with its verdict, and the counterexample to each that is refuted."""
    findings = list(result.certificate)
    if result.feasible and FEASIBLE not in result.verdicts:
        findings.insert(0, Finding("verified", result.rules_kept, claim=FEASIBLE))
    rows = [
        ["REFUTED" if each.verdict == "refuted" else each.verdict, each.claim, result.meaning(each)]
        for each in findings
    ]
    lines = columns(rows)
    shown = []
    for each in findings:
        if each.counterexample and each.counterexample not in shown:
            shown.append(each.counterexample)
            lines += ["", f"Counterexample to {each.claim}:", *_groups(each.counterexample)]
    return lines


def breaches(result: Result) -> list[str]:
    """List the first breaches of soft rules."""
    found = [f"Broken: {rule.title}: {each}." for rule in result.rules for each in rule.breaches]
    lines = [line for breach in found[:_MOST_ROWS] for line in wrapped(breach)]
    hidden = len(found[_MOST_ROWS:])
    return [*lines, f"And {hidden:,} more, which a workbook lists."] if hidden else lines


def unchecked_details(result: Result) -> list[str]:
    """Name the entries of `details` that no installed checker vouches for."""
    unchecked = () if result.refuted else result.unchecked
    return wrapped(f"Not checked, in details: {listing(unchecked)}.") if unchecked else []


def rerun_note(result: Result) -> list[str]:
    """Say what solving again with the seed showed, unless a verdict says so already."""
    said = [finding.reason for finding in result.certificate]
    if result.rerun is None or result.rerun.reason in said:
        return []
    return wrapped(result.rerun.reason)


def _provenance(result: Result) -> str:
    if result.solver is None:
        return "an unnamed tool"
    options = result.solver["options"].items()
    parts = [setting(key, value) for key, value in options if value not in (None, [])]
    if result.seed is not None:
        parts.append(f"seed {result.seed}")
    return result.solver["name"] + (f" ({', '.join(parts)})" if parts else "")


def _next_best(result: Result) -> list[str]:
    offers = [
        [f"--solver {solver.name}", solver.summary]
        for solver in solvers(result.instance)
        if result.verdicts.keys() & solver.remedies
    ]
    return ["For the next best thing, use:", *columns(offers, "  ")] if offers else []


def _overview(result: Result) -> list[str]:
    if result.matching is None or not result.feasible:
        return []
    problem = problem_of(result.instance)
    lines = problem.overview(result) if problem.overview else [count(len(result.matching), "group")]
    figures = [
        f"{key.replace('_', ' ')}: {typed(value)}"
        for key, value in result.details.items()
        if isinstance(value, int | float | str)
    ]
    return [*lines, *figures]


def _matching(result: Result) -> list[str]:
    if result.matching is None or not result.feasible or is_abridged(result):
        return []
    groups = result.matching.groups()
    if result.amounts is not None:
        amounts = zip(groups, result.amounts, strict=True)
        groups = [(*group, str(amount)) for group, amount in amounts]
    return _groups(groups)


def _groups(groups: Sequence[Sequence[str]]) -> list[str]:
    rows = groups[:_MOST_ROWS]
    if any(len(group) > _MOST_COLUMNS for group in rows):
        rows = [[listing(group, most=_MOST_ROWS)] if group else [] for group in rows]
    lines = columns([row for row in rows if row], "  ")
    hidden = len(groups) - len(rows)
    return [*lines, f"  and {hidden:,} more; --json lists them"] if hidden else lines


def is_abridged(result: Result) -> bool:
    """Say whether the summary leaves the matching out for its length."""
    return result.matching is not None and len(result.matching) > _MOST_ROWS
