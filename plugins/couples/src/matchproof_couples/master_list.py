"""One ranking of the residents, for the hospitals that give none of their own."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Lists, Names, read_agents, without_repeats
from matchproof.wording import listing, quote

_KEY = "master_list"


def with_master_list(
    hospitals: mp.Agents,
    given: Any,
    master_list: Sequence[Any],
    residents: Names,
    applications: tuple[Ints, Ints],
) -> mp.Agents:
    """Have each hospital with no list rank its applicants as the master list does.

    Args:
        hospitals: As they were read.
        given: As they were given, which tells an empty list from none.
        master_list: Residents, best first, in which a nested list is a tie.
        residents: Their names.
        applications: The resident and the hospital of every post that is asked for.
    """
    follows = _followers(hospitals, given)
    master = _read(master_list, residents)
    position = np.full(len(residents), -1, np.int64)
    position[master.choice] = np.arange(len(master.choice))
    resident, hospital = (ends[follows[applications[1]]] for ends in applications)
    missing = residents.at(np.unique(resident[position[resident] < 0]))
    if missing:
        who = listing(list(map(quote, missing)), most=3)
        raise mp.InputError(f"{_KEY}: it leaves out {who}. Add everyone who applies.")

    # Each follower lists each of its applicants once, in the master list's order.
    width = max(1, len(master.choice))
    owner, entry = np.divmod(np.unique(hospital * np.int64(width) + position[resident]), width)
    own = hospitals.stated
    owner = np.append(own.owner, owner)
    order = np.argsort(owner, kind="stable")
    lists = Lists.ranked(
        np.searchsorted(owner[order], np.arange(len(hospitals) + 1)).astype(np.int32),
        np.append(own.choice, master.choice[entry])[order],
        np.append(own.rank, master.rank[entry])[order],
    )
    return attrs.evolve(hospitals, stated=lists)


def _followers(hospitals: mp.Agents, given: Any) -> Flags:
    follows: Flags = hospitals.stated.length == 0
    if isinstance(given, Mapping):
        follows &= np.array(
            [isinstance(each, Mapping) and "prefers" not in each for each in given.values()], bool
        )
    if len(hospitals) and not follows.any():
        raise mp.InputError(
            f"{_KEY}: every hospital has a list of its own, so it would do nothing. Remove it, or "
            'write a hospital with no "prefers", such as {"capacity": 2}.'
        )
    return follows


def _read(master_list: Sequence[Any], residents: Names) -> Lists:
    if not isinstance(master_list, list | tuple):
        raise mp.InputError(f"{_KEY} must be a list, best first, not {quote(master_list)}.")
    agent = read_agents({_KEY: master_list}, "the key", Names([_KEY]), residents, ["prefers"])
    return without_repeats([(agent, residents)])[0].stated
