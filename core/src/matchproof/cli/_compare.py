"""`matchproof compare`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from matchproof._declarations import Solver
from matchproof._errors import InputError, MatchproofError
from matchproof._instances import problem_of
from matchproof._protocols import Instance
from matchproof._result import Result
from matchproof._run import Run
from matchproof._solve import run_solver, solvers
from matchproof.cli import _arguments as shared
from matchproof.cli._loading import load, plan_of
from matchproof.cli._stopwatch import stopwatch
from matchproof.cli._terminal import columns, progress_line, say, say_json, wrapped
from matchproof.wording import listing, quote

_RANKS_SHOWN = 6
_NAMES_SHOWN = 5
_Ranks = Mapping[str, Mapping[str, list[int]]]


def compare(
    inputs: shared.InputArguments,
    solver: Annotated[
        list[str] | None,
        typer.Option(
            "--solver",
            metavar="NAME[:KEY=VALUE,...]",
            help="Repeat it for each; the first is the baseline. By default, all that accept it.",
        ),
    ] = None,
    option: Annotated[
        list[str] | None,
        typer.Option("-o", "--option", metavar="KEY=VALUE", help="For each solver that has it."),
    ] = None,
    seed: shared.SeedOption = None,
    time_limit: shared.TimeLimitOption = None,
    as_json: shared.JsonOption = False,
    read: shared.ReadOption = None,
    problem: shared.ProblemOption = None,
    strict: shared.StrictOption = False,
) -> None:
    """Run several solvers on one instance, and show who gains and who loses."""
    given = shared.settings(option, "-o")
    plan = plan_of(inputs)
    common: dict[str, Any] = dict(given)
    if plan is not None:
        common = {**({"ties": plan.ties} if plan.ties else {}), **plan.options, **given}
        seed = plan.seed if seed is None else seed
        time_limit = plan.time_limit if time_limit is None else time_limit
    draw = Run(seed, time_limit).seed
    entrants = [_entrant(label, common) for label in solver or ()]
    instance = load(inputs, read, problem, strict)
    entrants = entrants or [_entrant(each.name, common) for each in solvers(instance)]
    if not entrants:
        raise InputError("no installed solver takes this instance. See `matchproof solvers`.")
    for key in given:
        if not any(key in options for _, _, options in entrants):
            raise InputError(f"none of these solvers has the option {quote(key)}. Leave it out.")
    rows = []
    ranks = []
    for label, chosen, options in entrants:
        row, received = _race(instance, label, chosen, options, draw, time_limit)
        rows.append(row)
        ranks.append(received)
    if all(row["status"] == "failed" for row in rows):
        raise InputError(*dict.fromkeys(row["error"] for row in rows))
    baseline = next((at for at, received in enumerate(ranks) if received is not None), 0)
    before = ranks[baseline]
    for row, received in zip(rows, ranks, strict=True):
        if before is not None and received is not None and received is not before:
            row["changes"] = _changes(before, received)
    if as_json:
        say_json({"seed": draw, "baseline": rows[baseline]["solver"], "results": rows})
    else:
        say(*_table(rows), *_who(rows, rows[baseline]["solver"]))
        if any(row.get("drew") for row in rows):
            say("", f"Any lottery used --seed {draw}.")
    raise typer.Exit(int(any("refuted" in row.get("verdicts", {}).values() for row in rows)))


def _entrant(label: str, common: dict[str, str]) -> tuple[str, Solver, dict[str, str]]:
    return label, *shared.parse_solver(label, common)


def _race(
    instance: Instance,
    label: str,
    solver: Solver,
    options: dict[str, str],
    seed: int,
    time_limit: float | None,
) -> tuple[dict[str, Any], _Ranks | None]:
    try:
        with progress_line(label) as show, stopwatch() as elapsed:
            result = run_solver(
                instance, solver, options, seed, time_limit, lambda line: show(f"{label}: {line}")
            )
            seconds = round(elapsed(), 4)
    except MatchproofError as error:
        return {"solver": label, "status": "failed", "error": str(error)}, None
    row = {
        "solver": label,
        "status": result.status,
        "verdicts": result.verdicts,
        "seconds": seconds,
        "drew": result.seed is not None,
    }
    ranks = problem_of(instance).ranks
    received = ranks(instance, result.matching) if ranks and result.feasible else None
    return row | _figures(result), received


def _figures(result: Result) -> dict[str, Any]:
    if result.matching is None or not result.feasible:
        return {}
    known = problem_of(result.instance).details
    keys = [key for key in ("size", "profile", "blocking_pairs") if key in known]
    return {"size": len(result.matching)} | {
        key: known[key](result.instance, result.matching) for key in keys
    }


def _changes(before: _Ranks, after: _Ranks) -> dict[str, dict[str, list[str]]]:
    """Sort each role's agents by how they fare. One with several places may both gain and lose."""
    changes = {}
    for role, agents in before.items():
        fates: dict[str, list[str]] = {"gain": [], "lose": [], "mixed": []}
        for name, old in agents.items():
            new = after[role][name]
            if new != old:
                steps = [*zip(old, new, strict=False), (len(new), len(old))]
                gains = any(b < a for a, b in steps)
                loses = any(b > a for a, b in steps)
                fates["mixed" if gains and loses else "gain" if gains else "lose"].append(name)
        changes[role] = fates
    return changes


def _table(rows: list[dict[str, Any]]) -> list[str]:
    table = [["solver", "size", "1st, 2nd, ... choices", "blocking pairs", "seconds", "verdicts"]]
    for row in rows:
        if row["status"] == "failed":
            table.append([row["solver"], "-", "", "", "", row["error"]])
            continue
        verdicts = ", ".join(f"{claim} {verdict}" for claim, verdict in row["verdicts"].items())
        blocking = f"{row['blocking_pairs']:,}" if "blocking_pairs" in row else ""
        size = row.get("size", row["status"])
        table.append(
            [
                row["solver"],
                size if isinstance(size, str) else f"{size:,}",
                _profile(row.get("profile", [])),
                blocking,
                f"{row['seconds']:.3f}",
                verdicts,
            ]
        )
    used = [at for at in range(len(table[0])) if any(row[at] for row in table[1:])]
    return columns([[row[at] for at in used] for row in table])


def _profile(counts: list[int]) -> str:
    shown = counts[:_RANKS_SHOWN]
    rest = sum(counts[_RANKS_SHOWN:])
    return " ".join(map(str, shown)) + (f" +{rest}" if rest else "")


def _who(rows: list[dict[str, Any]], baseline: str) -> list[str]:
    lines = []
    for row in rows:
        if "changes" in row:
            told = [
                [role, f"{len(names):,} {fate}", listing(names, most=_NAMES_SHOWN)]
                for role, fates in row["changes"].items()
                for fate, names in fates.items()
                if names
            ]
            lines += ["", *wrapped(f"{row['solver']}, against {baseline}:")]
            lines += columns(told, "  ") or ["  Nobody gains or loses."]
    return lines
