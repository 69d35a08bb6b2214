"""A conference as a one-sided market, for the solvers and claims that take any rules.

Each reviewer lists every paper that it may be given, all tied. The market has the conference's
rules, then its forced pairs and conflicts, and last a `total` for each stage of the objective. So
the bids come after soft rules and aims, but ahead of the aims that come after choices.
"""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, Literal

import attrs
import numpy as np

import matchproof as mp
from matchproof_reviewers.ruling import listed_pairs

if TYPE_CHECKING:
    from matchproof_reviewers.model import Conference, Longs

Objective = Literal["greedy", "total"]
Quotas = tuple["Longs", "Longs", "Longs"]  # Each paper's reviews; each reviewer's least and most.
_MILLION = 10**6  # Interest is held in millionths.


def one_sided(conference: Conference, quotas: Quotas, objective: Objective | None) -> mp.OneSided:
    """State a conference with its quotas settled. With no objective, the bids are left out."""
    stated = conference.stated
    reviews, least, most = quotas
    reviewer, paper = stated.ends(listed_pairs(stated))
    start = np.searchsorted(reviewer, np.arange(len(stated.reviewers) + 1))
    left = mp.Agents.from_rows(
        start, paper, np.zeros(len(paper)), names=stated.reviewers, capacity=most, minimum=least
    )
    right = mp.Agents.without_lists(stated.papers, capacity=reviews, minimum=reviews)

    own: list[dict[str, Any]] = []
    if len(stated.forced):
        own.append({"rule": "fixed", "name": "forced pairs", "pairs": stated.named(stated.forced)})
    # Conflicts are in no list, but a rule could bring them back.
    brings_back = any(rule.kind.fixes or rule.kind.adds for rule in conference.rules.stated)
    if len(stated.conflicts) and brings_back:
        conflicts = stated.named(stated.conflicts)
        own.append({"rule": "barred", "name": "declared conflicts", "pairs": conflicts})
    scores = {}
    for name, worth in _stages(conference, objective).items():
        column = _scores(conference, worth)
        if any(column):
            scores[f"({name})"] = column
            own.append({"rule": "total", "name": name, "of": [f"left.({name})"]})
    taken = {rule.name for rule in conference.rules.stated}
    for rule in own:
        while rule["name"] in taken:
            rule["name"] += "*"

    left = attrs.evolve(left, attributes={**stated.attributes["reviewers"], **scores})
    right = attrs.evolve(right, attributes=stated.attributes["papers"])
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mp.InputWarning)  # They were given when it was read.
        return mp.OneSided(left, right).with_rules([*conference.rules.stated, *own])


def _stages(conference: Conference, objective: Objective | None) -> dict[str, Longs]:
    """Name each total that is to be highest in turn, with what each level adds in millionths."""
    levels = conference.levels
    if objective is None:
        return {}
    if objective == "total":
        return {"total interest": levels}
    # The number of pairs is fixed, so the other levels settle the count of the last.
    at_level = np.eye(len(levels), dtype=np.int64) * _MILLION
    return {f"bids at level {level + 1}": at_level[level] for level in range(len(levels) - 1)}


def _scores(conference: Conference, worth: Longs) -> list[dict[str, float] | None]:
    """Score each reviewer's bids by how much more they are worth than no bid."""
    pairs = conference.bids.pairs
    gain = worth[conference.level_of(pairs)]
    if conference.unbid_level >= 0:
        gain = gain - worth[conference.unbid_level]
    reviewer, paper = conference.ends(pairs[gain != 0])
    tables: list[dict[str, float]] = [{} for _ in conference.reviewers]
    amounts = (gain[gain != 0] / _MILLION).tolist()
    for at, name, amount in zip(reviewer, conference.papers.at(paper), amounts, strict=True):
        tables[at][name] = amount
    return [table or None for table in tables]
