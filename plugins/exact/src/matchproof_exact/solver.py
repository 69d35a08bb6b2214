"""The way in: each problem goes to its own search, and a market with no matching is explained."""

import importlib

import matchproof as mp
from matchproof_exact.options import Options
from matchproof_exact.program import Market


def solve(market: Market, options: Options, run: mp.Run) -> mp.Answer:
    """Find the best matching that keeps the rules, or name rules that conflict."""
    half = "one_sided" if isinstance(market, mp.OneSided) else "two_sided"
    answer = importlib.import_module(f"matchproof_exact.{half}").solve(market, options, run)
    if answer is None:
        return importlib.import_module("matchproof_exact.conflicts").answer(market, run)
    return answer


def remarks(result: mp.Result) -> list[str]:
    """Say what would mend rules that conflict."""
    try:
        return importlib.import_module("matchproof_exact.conflicts").remarks(result)
    except (ModuleNotFoundError, AttributeError):
        return []
