"""From what agents stated to the acceptable pairs, repairing what has only one sensible repair."""

from collections.abc import Sequence

import attrs
import numpy as np

from matchproof._errors import warn
from matchproof.problems._agents import Agents, Side
from matchproof.problems._complete import complete_mirrors
from matchproof.problems._lists import Flags, Ints, Lists, first_mentions, mirrors, starts
from matchproof.problems._names import Names
from matchproof.wording import count, quote


def link_two_sides(left: Agents, right: Agents) -> tuple[Side, Side]:
    """Link two roles that list each other."""
    both = complete_mirrors(left.stated, right.stated)
    if both:
        return (
            _extend(left, left.stated, both[0], left.stated.rank, right.names),
            _extend(right, right.stated, both[1], right.stated.rank, left.names),
        )
    left, right = without_repeats([(left, right.names), (right, left.names)])
    left_mirror, right_mirror = mirrors(left.stated, right.stated)
    _warn_unreturned([(left, right.names, left_mirror < 0), (right, left.names, right_mirror < 0)])
    return (
        _side(left, right.names, left_mirror, right_mirror),
        _side(right, left.names, right_mirror, left_mirror),
    )


def link_one_pool(agents: Agents) -> Side:
    """Link agents who list one another."""
    selfish = agents.stated.choice == agents.stated.owner
    found = _first_and_count([(agents, agents.names, selfish)])
    if found:
        warn(f"dropped {count(found[2], 'choice')} of oneself, as in the list of {found[0]}.")
    agents = attrs.evolve(agents, stated=agents.stated.keeping(~selfish))
    (agents,) = without_repeats([(agents, agents.names)])
    mirror, _ = mirrors(agents.stated, agents.stated)
    _warn_unreturned([(agents, agents.names, mirror < 0)])
    return _side(agents, agents.names, mirror, mirror)


def link_to_places(left: Agents, right: Agents) -> tuple[Side, Side]:
    """Link a role that ranks to one that does not. Each place gets its applicants as one tie."""
    (left,) = without_repeats([(left, right.names)])
    asked = left.stated
    right_mirror = np.argsort(asked.choice, kind="stable").astype(np.int32)
    left_mirror = np.empty_like(right_mirror)
    left_mirror[right_mirror] = np.arange(len(right_mirror))
    start = starts(np.bincount(asked.choice, minlength=len(right)))
    applicants = Lists(start, asked.owner[right_mirror], np.zeros_like(right_mirror))
    places = _extend(right, applicants, right_mirror, applicants.rank, left.names)
    return _side(left, right.names, left_mirror, right_mirror), places


def without_repeats(roles: Sequence[tuple[Agents, Names]]) -> list[Agents]:
    """Keep the first mention in each list, with one warning. A role comes with those it lists."""
    flagged = [(role, others, ~first_mentions(role.stated, len(others))) for role, others in roles]
    found = _first_and_count(flagged)
    if found:
        owner, listed, total = found
        warn(
            f"dropped {count(total, 'repeated choice')}, keeping the first place of each: "
            f"{owner} lists {listed} more than once{_for_example(total)}."
        )
    return [attrs.evolve(role, stated=role.stated.keeping(~again)) for role, _, again in flagged]


def _warn_unreturned(flagged: Sequence[tuple[Agents, Names, Flags]]) -> None:
    found = _first_and_count(flagged)
    if found:
        owner, listed, total = found
        warn(
            f"dropped {count(total, 'entry', 'entries')} that the other side does not return: "
            f"{owner} lists {listed}, but not the other way round{_for_example(total)}."
        )


def _for_example(total: int) -> str:
    return ", for example" if total > 1 else ""


def _first_and_count(flagged: Sequence[tuple[Agents, Names, Flags]]) -> tuple[str, str, int] | None:
    """Return the owner and choice of the first flagged entry, and how many are flagged."""
    total = sum(int(np.count_nonzero(flags)) for _, _, flags in flagged)
    for agents, others, flags in flagged:
        if flags.any():
            entry = np.argmax(flags)
            owner = np.searchsorted(agents.stated.start, entry, side="right") - 1
            return quote(agents.names[owner]), quote(others[agents.stated.choice[entry]]), total
    return None


def _side(agents: Agents, others: Names, mirror: Ints, other_mirror: Ints) -> Side:
    returned = mirror >= 0
    rank = agents.stated.rank
    if not returned.all():
        mirror = mirror[returned]
        rank = rank[returned]
    if len(mirror) < len(other_mirror):
        mirror = starts(other_mirror >= 0)[mirror]
    return _extend(agents, agents.stated.keeping(returned), mirror, rank, others)


def _extend(agents: Agents, lists: Lists, mirror: Ints, stated_rank: Ints, others: Names) -> Side:
    given = agents.names, agents.stated, agents.capacity, agents.minimum
    return Side(*given, lists, mirror, stated_rank, others, attributes=agents.attributes)
