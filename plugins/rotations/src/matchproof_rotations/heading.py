"""The options of `optimal-stable`, and what a result's options commit it to."""

import contextlib
import hashlib
import json
import warnings
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any

import attrs

import matchproof as mp
from matchproof.wording import quote
from matchproof_rotations.model import Goal


@attrs.frozen
class Options:
    """The options of `optimal-stable`."""

    objective: Goal | None = mp.option(
        None,
        "The least sum of both sides' ranks, the least worst rank, or the least cost. "
        "By default egalitarian, or cost if there are costs.",
    )
    costs: str | dict[str, dict[str, Fraction | float]] | None = mp.option(
        None,
        "A table of left name, right name and cost. Other pairs cost 0.",
        examples=[{"a1": {"B1": 3, "B2": "-1/2"}, "a2": {"B2": 0.25}}],
    )

    @property
    def goal(self) -> Goal:
        """The objective, named or not."""
        return self.objective or ("egalitarian" if self.costs is None else "cost")

    def load_costs(self, market: mp.TwoSided) -> list[tuple[str, str, Fraction]]:
        """Read the costs as given: each pair's names and exact cost, in order of name."""
        from matchproof_rotations.costs import read_costs

        return read_costs(market, {} if self.costs is None else self.costs)


def costs_digest(costs: Iterable[tuple[str, str, Fraction]]) -> str:
    """Return a SHA-256 of some costs that neither their order nor a cost of 0 affects."""
    rows = sorted((left, right, str(amount)) for left, right, amount in costs if amount)
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def cost_parameters(market: mp.TwoSided, options: Options, run: mp.Run) -> dict[str, Any]:
    """Return the objective and the costs' digest. A file that is not at hand leaves that free."""
    digest = _recorded_digest(market, options)
    if digest is None and isinstance(options.costs, str):
        return {"objective": options.goal}
    return {"objective": options.goal, "costs_sha256": digest}


def cost_remarks(result: mp.Result) -> list[str]:
    """Say what the figures leave out, and whether the costs were held to the file named."""
    assert isinstance(result.instance, mp.TwoSided)
    remarks = []
    if result.instance.rules.worked_in:
        remarks.append(
            "The costs and the regret leave out any fixed pairs, which every stable matching holds."
        )
    path = result.solver["options"].get("costs") if result.solver else None
    if isinstance(path, str) and not _recorded_digest(result.instance, Options(costs=path)):
        remarks.append(
            f"The costs are those in the witness. They are not compared with {quote(path)}, which "
            "cannot be read from here."
        )
    return remarks


def listing_remarks(result: mp.Result) -> list[str]:
    """Say that a listing under rules leaves the fixed pairs out."""
    assert isinstance(result.instance, mp.TwoSided)
    if not result.instance.rules.worked_in:
        return []
    return [
        "The lists and counts in details leave out any fixed pairs, which every stable matching "
        "holds."
    ]


def listing_parameters(market: mp.TwoSided, options: Any, run: mp.Run) -> dict[str, Any]:
    """With no `limit`, hold a list to the usual one. Its checker knows what that is."""
    return {"custom_limit": None} if options.limit is None else {}


def _recorded_digest(market: mp.TwoSided, options: Options) -> str | None:
    # The path may come from a stranger's result, so only a plain local file is opened.
    with contextlib.suppress(mp.InputError, OSError, RuntimeError), warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.InputWarning)
        if isinstance(options.costs, dict) or _is_local_file(options.costs):
            return costs_digest(options.load_costs(market))
    return None


def _is_local_file(path: str | None) -> bool:
    if path is None or path.replace("\\", "/").startswith("//"):
        return False
    return Path(path).expanduser().is_file()
