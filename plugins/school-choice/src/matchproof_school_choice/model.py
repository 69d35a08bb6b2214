"""What both mechanisms run on: students on the left, schools on the right, and a lottery.

A student can attend only a school that lists them. Unlike deferred acceptance, these mechanisms
also depend on the entries that are not returned. An application to a school that does not list
the student uses up a round, and a priority at a school that the student did not list can be traded.
"""

from typing import Literal, NotRequired, TypedDict

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Ints, Lists, Pairs

TRAITS = ("ties", "capacities")
Rule = Literal["single-lottery", "multiple-lottery", "tickets"]


@attrs.frozen
class Options:
    """The options of both solvers."""

    ties: Rule = mp.option(
        "single-lottery",
        "One draw for all ties, one for each tie, or tickets that anyone can work out.",
    )


class Drawn(TypedDict):
    """A witness that gives the rule and the seed of the lottery, if there was one."""

    lottery: NotRequired[tuple[Rule, int]]


class Trades(Drawn):
    """The cycles, in order. Each student takes a place by the priority of the next."""

    cycles: list[list[str]]


def schools_of(pairs: Pairs) -> Ints:
    """Return each student's school, or -1."""
    school = np.full(len(pairs.market.ends[0]), -1, np.int32)
    school[pairs.first] = pairs.second
    return school


def preferred(students: Lists, school: Ints) -> Ints:
    """Return the entries of strict lists that come before the student's own school."""
    held = np.flatnonzero(students.choice == school[students.owner])
    end = students.start[1:].copy()
    end[students.owner[held]] = held
    return np.flatnonzero(np.arange(len(students.choice)) < end[students.owner]).astype(np.int32)
