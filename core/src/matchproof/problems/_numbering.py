"""Numbers in place of names, for formats that have no room for names."""

from collections.abc import Mapping
from typing import Any

from matchproof.problems._market import Market


def numbered(market: Market) -> tuple[Market, dict[str, dict[str, str]]]:
    """Rename each role's agents 1, 2, ... in order. Also return the old names, by number."""
    number = {
        role: {name: str(at) for at, name in enumerate(names, 1)}
        for role, names in market.roles.items()
    }
    body = market.dump()
    roles = list(number)
    for role, other in zip(roles, reversed(roles), strict=True):
        agents = body[role].items()
        body[role] = {number[role][name]: _renamed(agent, number[other]) for name, agent in agents}
    first = number[roles[0]]
    second = number[roles[-1]]
    for key in market.given_pairs:
        body[key] = [[first[one], second[other]] for one, other in body[key]]
    if "groups" in body:
        body["groups"] = _renamed(body["groups"], second)
    names = {role: {new: old for old, new in each.items()} for role, each in number.items()}
    return type(market)(**body), names


def _renamed(part: Any, number: Mapping[str, str]) -> Any:
    """Replace each name among the values of an agent or a group. They nest three deep at most."""
    if isinstance(part, dict):
        return {key: _renamed(value, number) for key, value in part.items()}
    if isinstance(part, list):
        return [_renamed(item, number) for item in part]
    return number[part] if isinstance(part, str) else part
