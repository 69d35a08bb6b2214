"""Audit a two-sided allocation made by matchproof, with nothing but Python's standard library.

    python3 audit.py INSTANCE.json RESULT.json

It checks that the result is for this instance, keeps its rules and is stable. If ties went by
tickets, it works the tickets out again and repeats the allocation. It believes no verdict in the
result, and writes nothing. The exit code is 0 if nothing is refuted, 1 if something is, and 2 if
a file cannot be used.
"""

from __future__ import annotations

import hashlib
import json
import struct
import sys
from collections.abc import Iterator
from typing import Any, NamedTuple


class Agent(NamedTuple):
    """An applicant (on the left) or a place (on the right)."""

    rank: dict[str, int]  # Of each name on its list: 0 is best, and equal is tied.
    capacity: int
    minimum: int


Side = dict[str, Agent]
Pairs = list[tuple[str, str]]


def read_side(given: dict[str, Any]) -> Side:
    """Read one side. A list inside a list is a tie, and a name counts where it first appears."""
    side = {}
    for name, entry in given.items():
        facts = entry if isinstance(entry, dict) else {"prefers": entry}
        rank: dict[str, int] = {}
        tiers = 0
        for item in facts.get("prefers", []):
            tie = item if isinstance(item, list) else [item]
            new = [str(other) for other in tie if str(other) not in rank]
            rank.update(dict.fromkeys(new, tiers))
            tiers += bool(new)
        side[name] = Agent(rank, int(facts.get("capacity", 1)), int(facts.get("minimum", 0)))
    return side


def read_pairs(given: Any) -> Pairs:
    """Read a list of pairs, or an object from a name to its partner or partners."""
    if not isinstance(given, dict):
        return [(str(one), str(other)) for one, other in given or []]
    lists = {one: each if isinstance(each, list) else [each] for one, each in given.items()}
    return [(one, str(other)) for one in lists for other in lists[one] if other is not None]


def digest(left: Side, right: Side, instance: dict[str, Any]) -> str:
    """Work out the fingerprint by which a result names its instance, in any order of rows."""
    sha = hashlib.sha256(b"two-sided\n")
    for side, others in ((left, right), (right, left)):
        number = {name: at for at, name in enumerate(sorted(others))}
        agents = [side[name] for name in sorted(side)]
        entries = [entry for agent in agents for entry in sorted(agent.rank.items())]
        numbers = [agent.capacity for agent in agents]
        numbers += [agent.minimum for agent in agents]
        numbers += [len(agent.rank) for agent in agents]
        numbers += [number[name] for name, _ in entries]
        numbers += [rank for _, rank in entries]
        sha.update(json.dumps(sorted(side)).encode())
        sha.update(struct.pack(f"<{len(numbers)}i", *numbers))
    for key in ("forbidden", "initial"):
        pairs = sorted(set(read_pairs(instance.get(key))))
        if pairs:
            sha.update(json.dumps([key, pairs]).encode())
    return f"sha256:{sha.hexdigest()}"


def partners_of(side: Side, pairs: Pairs) -> dict[str, list[str]]:
    """Return each agent's partners, from pairs in which that agent comes first."""
    partners: dict[str, list[str]] = {name: [] for name in side}
    for name, other in pairs:
        partners[name].append(other)
    return partners


def flipped(pairs: Pairs) -> Pairs:
    """Put the other member of each pair first."""
    return [(other, one) for one, other in pairs]


def broken_rules(left: Side, right: Side, forbidden: Pairs, pairs: Pairs) -> Iterator[str]:
    """Yield each way in which the pairs break the instance's rules."""
    if len(set(pairs)) < len(pairs):
        yield "A pair appears twice."
    for one, other in pairs:
        if one not in left or other not in right:
            yield f"{one!r} or {other!r} is not in the instance."
            return
        if other not in left[one].rank or one not in right[other].rank:
            yield f"{one!r} and {other!r} are paired, but did not both list each other."
    for one, other in sorted(set(pairs) & set(forbidden)):
        yield f"{one!r} and {other!r} are paired, which is forbidden."
    for side, held in ((left, pairs), (right, flipped(pairs))):
        for name, partners in partners_of(side, held).items():
            fewest = side[name].minimum
            most = side[name].capacity
            if not fewest <= len(partners) <= most:
                yield f"{name!r} has {len(partners)} partners, and may have {fewest} to {most}."


def wanted(side: Side, pairs: Pairs) -> set[tuple[str, str]]:
    """Return each agent with each other whom it would take: for a free place, or as better."""
    found = set()
    for name, partners in partners_of(side, pairs).items():
        agent = side[name]
        free = len(partners) < agent.capacity
        worst = max((agent.rank[other] for other in partners), default=-1)
        found |= {(name, other) for other, rank in agent.rank.items() if free or rank < worst}
    return found - set(pairs)


def blocking_pairs(left: Side, right: Side, pairs: Pairs) -> Iterator[str]:
    """Yield each two who would both rather be with each other than keep what they have."""
    by_right = wanted(right, flipped(pairs))
    for one, other in sorted(wanted(left, pairs)):
        if (other, one) in by_right:
            yield f"{one!r} and {other!r} would both rather be matched to each other."


def wrong_tickets(right: Side, pairs: Pairs, ticket: dict[str, str], details: Any) -> Iterator[str]:
    """Yield each ticket that the result publishes wrongly."""
    last_admitted = {}
    for place, held in partners_of(right, flipped(pairs)).items():
        if held and len(held) == right[place].capacity:
            last_admitted[place] = max((right[place].rank[name], ticket[name]) for name in held)[1]
    for key, truth in (("tickets", ticket), ("last_admitted", last_admitted)):
        published = details.get(key, truth)
        for name in sorted({*published, *truth}):
            if published.get(name) != truth.get(name):
                yield f"details.{key} is wrong for {name!r}: it should be {truth.get(name)}."


def deferred_acceptance(askers: Side, holders: Side, ticket: dict[str, str]) -> Pairs:
    """Let each asker work down its list. A holder keeps its best, by rank and then by ticket."""
    to_ask = {
        name: sorted(((rank, ticket[other], other) for other, rank in agent.rank.items()))[::-1]
        for name, agent in askers.items()
    }
    held: dict[str, list[tuple[int, str, str]]] = {name: [] for name in holders}
    room = {name: agent.capacity for name, agent in askers.items()}
    waiting = list(askers)
    while waiting:
        name = waiting.pop()
        while room[name] and to_ask[name]:
            _, _, holder = to_ask[name].pop()
            if name in holders[holder].rank:
                held[holder].append((holders[holder].rank[name], ticket[name], name))
                room[name] -= 1
            if len(held[holder]) > holders[holder].capacity:
                held[holder].sort()
                _, _, rejected = held[holder].pop()
                room[rejected] += 1
                waiting.append(rejected)
    return [(name, holder) for holder, kept in held.items() for _, _, name in kept]


def check_lottery(left: Side, right: Side, pairs: Pairs, result: Any) -> tuple[str, str]:
    """Decide whether the tickets are right, and whether every tie went to the lower one."""
    solver = result["solver"] or {"options": {}}
    if solver["options"].get("ties") != "tickets" or solver["seed"] is None:
        return "unproven", "No tickets were drawn. Only `matchproof verify` checks other draws."
    texts = {name: f"{solver['seed']}:{name}" for name in [*left, *right]}
    ticket = {name: hashlib.sha256(text.encode()).hexdigest() for name, text in texts.items()}
    for fault in wrong_tickets(right, pairs, ticket, result.get("details", {})):
        return "refuted", fault
    if solver["options"].get("optimal") == "right":
        drawn = flipped(deferred_acceptance(right, left, ticket))
    else:
        drawn = deferred_acceptance(left, right, ticket)
    differing = set(pairs) ^ set(drawn)
    if not differing:
        return "verified", f"Every tie went to the lower ticket, with seed {solver['seed']!r}."
    if solver["name"] == "gale-shapley":
        return "refuted", f"The tickets give another outcome, as for {min(differing)[0]!r}."
    return "unproven", f"The tickets are right, but {solver['name']!r} does not go by them alone."


def decided(faults: Iterator[str], otherwise: str) -> tuple[str, str]:
    """Refute with the first fault, if there is one."""
    fault = next(faults, None)
    return ("verified", otherwise) if fault is None else ("refuted", fault)


def audit(instance: Any, result: Any) -> dict[str, tuple[str, str]]:
    """Return the verdict on each claim, with its reason."""
    if instance["problem"] != "two-sided" or result["matching"] is None:
        raise ValueError("this audits only a matching of a two-sided instance")
    left = read_side(instance["left"])
    right = read_side(instance["right"])
    if result["instance"] != digest(left, right, instance):
        raise ValueError("the result is for another instance")
    pairs = read_pairs(result["matching"])
    forbidden = read_pairs(instance.get("forbidden"))
    feasible = decided(broken_rules(left, right, forbidden, pairs), "Every rule is kept.")
    if feasible[0] == "refuted":
        return {"feasible": feasible}
    stable = decided(blocking_pairs(left, right, pairs), "No two would both rather be together.")
    lottery = check_lottery(left, right, pairs, result)
    return {"feasible": feasible, "stable": stable, "lottery": lottery}


def read_json(path: str) -> Any:
    """Read a file, refusing a repeated key: a reader of the text could be misled by one."""

    def once_each(items: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(dict(items)) < len(items):
            raise ValueError("an object has the same key twice")
        return dict(items)

    with open(path, "rb") as file:
        try:
            return json.loads(file.read(), object_pairs_hook=once_each)
        except (ValueError, RecursionError) as error:
            raise ValueError(f"{path} cannot be read as JSON ({error})") from None


def main(paths: list[str]) -> int:
    """Audit two files, and return the exit code."""
    try:
        if len(paths) != 2:
            raise ValueError("two files are needed")
        verdicts = audit(read_json(paths[0]), read_json(paths[1]))
    except (OSError, ValueError, LookupError, TypeError, AttributeError, struct.error) as error:
        cause = error if isinstance(error, (OSError, ValueError)) else f"unexpected data: {error!r}"
        print(f"error: {cause}. Give INSTANCE.json, then its RESULT.json.", file=sys.stderr)
        return 2
    for claim, (verdict, reason) in verdicts.items():
        print(f"{verdict.upper() if verdict == 'refuted' else verdict:9} {claim:9} {reason}")
    return int(any(verdict == "refuted" for verdict, _ in verdicts.values()))


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    sys.exit(main(sys.argv[1:]))
