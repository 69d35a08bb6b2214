"""Between a conference and the data of its instance file."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Names, attributes_of, check_keys, places_of, read_agents
from matchproof.wording import quote, suggest
from matchproof_reviewers.model import MILLION, UNSTATED, Bids, Conference, Longs

_PAIRS, _LIMITS = ("conflicts", "forced"), ("minimum", "capacity")


def load(body: dict[str, Any]) -> Conference:
    """Read `reviewers`, `papers`, and perhaps `levels`, `unbid` and `rules`."""
    roles = ["reviewers", "papers"]
    check_keys(body, ["levels", "unbid", *roles, "rules"], needed=roles)
    named = mp.expect(body.get("levels", {}), dict[str, Any], "levels")
    levels = {label: _interest(value, {}, f"levels.{label}") for label, value in named.items()}
    papers, reviews = _papers(body["papers"])
    entries = mp.expect(body["reviewers"], dict[str, dict[str, Any]], "reviewers")
    found: dict[str, list[int]] = {key: [] for key in ("pairs", "interest", *_PAIRS, *_LIMITS)}
    faults: list[str] = []
    for reviewer, (name, entry) in enumerate(entries.items()):
        try:
            _read_reviewer(entry, reviewer * len(papers), papers, levels, found)
        except mp.InputError as error:
            faults += error.at(f"reviewer {quote(name)}").args
    if faults:
        raise mp.InputError(*faults)
    arrays: dict[str, Any] = {key: np.array(values, np.int64) for key, values in found.items()}
    unbid = body.get("unbid", 0)
    reviewers = Names(entries)
    attributes = {
        "reviewers": _attributes(entries, "reviewer", reviewers),
        "papers": _attributes(body["papers"], "paper", papers),
    }
    return Conference.of(
        Bids(arrays.pop("pairs"), arrays.pop("interest")),
        **arrays,
        reviewers=reviewers,
        papers=papers,
        reviews=reviews,
        unbid=None if unbid is None else _interest(unbid, levels, "unbid"),
        labels={interest: label for label, interest in reversed(levels.items())},
        attributes=attributes,
        rules=body.get("rules"),
    )


def dump(conference: Conference) -> dict[str, Any]:
    """Undo `load`."""
    rules = conference.rules
    conference = conference.stated

    def written(interest: int) -> Any:
        return conference.labels.get(interest, _number(interest))

    reviewers: dict[str, dict[str, Any]] = {name: {} for name in conference.reviewers}
    pairs, interest = conference.bids
    for (name, paper), amount in zip(conference.named(pairs), interest.tolist(), strict=True):
        reviewers[name].setdefault("bids", {})[paper] = written(amount)
    for key in _PAIRS:
        for name, paper in conference.named(getattr(conference, key)):
            reviewers[name].setdefault(key, []).append(paper)
    for key in _LIMITS:
        for entry, limit in zip(reviewers.values(), getattr(conference, key).tolist(), strict=True):
            entry.update({} if limit == UNSTATED else {key: limit})
    stated = zip(conference.papers, conference.reviews.tolist(), strict=True)
    papers: dict[str, dict[str, Any]] = {
        name: {} if need == UNSTATED else {"reviews": need} for name, need in stated
    }
    for entries, described in zip((reviewers, papers), conference.described, strict=True):
        agents = mp.Agents.without_lists(described.names)
        agents = attrs.evolve(agents, attributes=described.columns)
        for agent, entry in enumerate(entries.values()):
            attributes = attributes_of(agents, agent)
            if attributes:
                entry["attributes"] = attributes
    levels = {label: _number(interest) for interest, label in conference.labels.items()}
    return {
        **({"levels": levels} if levels else {}),
        "unbid": None if conference.unbid is None else written(conference.unbid),
        "reviewers": reviewers,
        "papers": papers,
        **rules.dump(),
    }


def _attributes(given: Any, role: str, names: Names) -> Mapping[str, Any]:
    """Return a column for each attribute of a role."""
    if isinstance(given, list):
        return {}
    described = {
        name: {"attributes": entry.get("attributes")}
        for name, entry in zip(names, given.values(), strict=True)
    }
    return read_agents(described, role, names, names, ["attributes"]).attributes


def _papers(given: Any) -> tuple[Names, Longs]:
    if isinstance(given, list):
        return Names(given), np.full(len(given), UNSTATED)
    reviews = []
    for name, entry in mp.expect(given, dict[str, dict[str, Any]], "papers").items():
        try:
            check_keys(entry, ["reviews", "attributes"])
            reviews.append(_limit(entry, "reviews"))
        except mp.InputError as error:
            raise error.at(f"paper {quote(name)}") from None
    return Names(given), np.array(reviews, np.int64)


def _read_reviewer(
    entry: dict[str, Any],
    first: int,
    papers: Names,
    levels: Mapping[str, int],
    found: dict[str, list[int]],
) -> None:
    check_keys(entry, ["bids", *_PAIRS, *_LIMITS, "attributes"])
    bids = mp.expect(entry.get("bids", {}), dict[str, Any], "bids")
    listed = {key: mp.expect(entry.get(key, []), list[str | int], key) for key in _PAIRS}
    if len(set(map(str, bids))) < len(bids):
        raise mp.InputError("it bids twice on one paper. Keep one bid.")
    for key, names in {"pairs": bids, **listed}.items():
        found[key] += [first + paper for paper in papers.numbers(map(str, names)).tolist()]
    found["interest"] += [_interest(bid, levels, f"bids.{paper}") for paper, bid in bids.items()]
    for key in _LIMITS:
        found[key].append(_limit(entry, key))


def _limit(entry: Mapping[str, Any], key: str) -> int:
    return places_of(entry[key], key) if key in entry else UNSTATED


def _interest(given: Any, levels: Mapping[str, int], place: str) -> int:
    if isinstance(given, str):
        if given in levels:
            return levels[given]
        remedy = suggest(given, levels) if levels else 'Write a number, or name it in "levels".'
        raise mp.InputError(f"{place}: {quote(given)} is not a level. {remedy}")
    number: float = mp.expect(given, float, place)
    if abs(number) > MILLION:
        raise mp.InputError(f"{place}: {quote(given)} is beyond a million. Scale the bids down.")
    return round(number * MILLION)


def _number(millionths: int) -> float:
    return millionths / MILLION if millionths % MILLION else millionths // MILLION
