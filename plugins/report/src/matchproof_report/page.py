"""Puts the page together.

The template escapes all text. The people are compressed data, which the script shows only as text
nodes, and a figure is an image, in which no script runs. Behind all that, the page's own policy
forbids the network and any script but its own.
"""

import base64
import hashlib
from importlib import resources

import matchproof as mp
from matchproof.wording import listing
from matchproof_report import charts, figures, fill, findings, people
from matchproof_report.amounts import readable

MOST_GROUPS = 2_000  # Listed in the page itself. The search box has everyone.


def render(result: mp.Result, title: str | None = None) -> bytes:
    """Return the page. One result always gives the same bytes."""
    import jinja2

    problem = next(p for p in mp.installed(mp.Problem) if p.name == result.instance.problem)
    script = _asset("page.js")
    context = {
        "title": title or "Matching report",
        "problem": problem,
        "headline": findings.headline(result),
        "checks": findings.checks(result),
        "provenance": findings.provenance(result),
        "figures": figures.drawn(result) if result.feasible or result.matching is None else [],
        "style": _asset("page.css"),
        "script": script,
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    }
    if result.matching is not None and result.feasible:
        ranks = problem.ranks(result.instance, result.matching) if problem.ranks else {}
        groups = result.matching.groups()
        unmatched = [name for name, got in next(iter(ranks.values()), {}).items() if not got]
        context |= {
            "tiles": charts.tiles(result, ranks),
            "overview": [*charts.overview(result, problem), *result.remarks],
            "charts": charts.rank_charts(ranks, charts.unlisted_ranks(result)),
            "words": result.words,
            "rules": result.rules,
            "tables": fill.tables(result),
            "people": people.packed(result, problem),
            "groups": groups[:MOST_GROUPS],
            "amounts": list(result.amounts or ())[:MOST_GROUPS],
            "group_count": len(groups),
            "unmatched": listing(unmatched, most=MOST_GROUPS),
        }
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters["number"] = "{:,}".format
    environment.filters["readable"] = readable
    page = environment.from_string(_asset("page.html")).render(context)
    return page.encode(errors="backslashreplace")


def _asset(name: str) -> str:
    return resources.files("matchproof_report").joinpath("assets", name).read_text("utf-8")
