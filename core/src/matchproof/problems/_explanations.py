"""Why an agent got nothing better. Each line is read off the matching, so it holds for any.

A left-hand agent learns where it stood with a right-hand one, and the cutoff there. Nobody learns
how a left-hand agent or a roommate ranked others, or who holds a place.
"""

import functools
import typing
from collections.abc import Callable
from typing import Any

import numpy as np

from matchproof._heading import heading_of
from matchproof._parameters import shaped
from matchproof._registry import claims_of
from matchproof._result import Result
from matchproof._run import Run
from matchproof.problems._draws import TieBreak, as_drawn
from matchproof.problems._lists import Ints
from matchproof.problems._market import Market
from matchproof.problems._one_sided import OneSided
from matchproof.problems._pairs import Pairs
from matchproof.problems._rule_reasons import RuleReasons
from matchproof.problems._ruled_market import RuledMarket
from matchproof.problems._stability import FREE_PLACE, cutoffs
from matchproof.problems._tie_stories import tie_story
from matchproof.wording import count, listing


def explainer(result: Result) -> Callable[[str, str], list[str]]:
    """Let a verified claim that knows how the matching came about explain it, if there is one.

    A claim is verified only under rules that it takes. Its explainer is given the whole instance,
    and not the reduced one, since it must account for struck and fixed pairs too.
    """
    claims = claims_of(result.instance.problem)
    for finding in result.certificate:
        claim = claims.get(finding.claim)
        if claim is not None and claim.explainer is not None and finding.verdict == "verified":
            return claim.explainer(result.instance, result.matching, shaped(claim, finding.witness))
    return (OneSidedExplainer if isinstance(result.instance, OneSided) else Explainer)(result)


class Explainer:
    """Prepares a result in O(m) time, and then explains each agent in the time of its list."""

    def __init__(self, result: Result) -> None:
        assert isinstance(result.instance, Market)
        self.market = result.instance
        self.pairs = Pairs.of(self.market, result.matching)
        roles = list(self.market.sides)
        self.opposite = dict(zip(roles, reversed(roles), strict=True))
        self.held = {role: set(self.pairs.held(role).tolist()) for role in roles}
        self.by_rules = None
        if isinstance(self.market, RuledMarket) and self.market.rules:
            self.by_rules = RuleReasons(self.market, self.pairs)
            self.cutoff = {role: self.by_rules.cutoffs(role) for role in roles}
        else:
            self.cutoff = {role: cutoffs(self.pairs, role) for role in roles}
        self.load = {role: self.pairs.loads(role) for role in roles}
        self.result = result
        self.heading = None if result.refuted else heading_of(result)
        self.own_cause = self.heading.cause() if self.heading else None

    def __call__(self, role: str, name: str) -> list[str]:
        """Return what an agent received, then a line for each choice that it would rather have."""
        side = self.market.sides[role]
        agent = side.names.number(name)
        entry_of = {int(side.lists.choice[entry]): entry for entry in side.lists.entries(agent)}
        mine = [entry for entry in entry_of.values() if entry in self.held[role]]
        outcome = [self._received(role, agent, mine)]
        if self.by_rules:
            outcome += self.by_rules.on_outcome(role, agent, mine)
        lines = [" ".join(outcome)]
        full = self.load[role][agent] >= side.capacity[agent]
        worst = max((side.stated_rank[entry] for entry in mine), default=0) if full else FREE_PLACE
        for stated in side.stated.entries(agent):
            other = int(side.stated.choice[stated])
            rank = side.stated.rank[stated]
            if rank >= worst:
                break
            entry = entry_of.get(other)
            if entry not in self.held[role]:
                reason = self.by_rules and self.by_rules.on_choice(role, agent, other, entry)
                reason = reason or self._reason(role, agent, other, entry)
                lines.append(f"Choice {rank + 1}, {side.others[other]}: {reason}")
        return lines

    def _received(self, role: str, agent: int, mine: list[int]) -> str:
        side = self.market.sides[role]
        name = side.names[agent]
        if not mine:
            if side.capacity[agent] == 0:
                return f"{name} has no places."
            return (
                f"{name} is unmatched{'' if side.stated.length[agent] else ', and listed nobody'}."
            )
        got = []
        for entry in mine:
            rank = side.stated_rank[entry]
            choice = "unlisted" if rank == side.unlisted_rank else f"choice {rank + 1}"
            got.append(f"{side.others[side.lists.choice[entry]]} ({choice})")
        return f"{name} is matched to {listing(got, most=len(got))}."

    def _reason(self, role: str, agent: int, other: int, entry: int | None) -> str:
        side = self.market.sides[role]
        their_role = self.opposite[role]
        theirs = self.market.sides[their_role]
        name = side.names[agent]
        other_name = side.others[other]
        if entry is None:
            return f"{name} is not on its list." if role == "left" else f"did not list {name}."
        places = theirs.capacity[other]
        cutoff = self.cutoff[their_role][other]
        rank = theirs.lists.rank[side.mirror[entry]]
        if places == 0:
            return "has no places."
        pair = np.array([[agent], [other]] if role != "right" else [[other], [agent]], np.int32)
        forbidden = self.market.given_pairs.get("forbidden")
        if forbidden and forbidden.holds(*pair)[0]:
            return "this pair is forbidden."
        if rank < cutoff:
            why = "has a free place" if cutoff == FREE_PLACE else f"prefers {name} to a partner"
            blocks = f"{name} and {other_name} are a blocking pair: the matching is not stable."
            cause = self._own_cause(role, agent, other) or self._minimum(role, agent, other)
            return f"{why}. {blocks} {cause or ''}".rstrip()
        if role != "left":
            if rank == cutoff:
                cause = self._tie(role, agent, other)
                return f"is matched to someone ranked level with {name}. {cause}"
            return (
                f"is matched only to {'someone' if places == 1 else 'others'} ranked above {name}."
            )
        ranks = theirs.lists.rank[theirs.lists.start[other] : theirs.lists.start[other + 1]]
        stood, last = np.searchsorted(ranks, np.array([rank, cutoff], np.int32)) + 1
        full = f"full, with {count(places, 'place')}."
        applicants = count(len(ranks), "applicant")
        if rank == cutoff:
            tied = f"{name} tied for the last, at position {stood} of {applicants}."
            return f"{full} {tied} {self._tie(role, agent, other)}"
        return (
            f"{full} The cutoff was position {last} of {applicants}, and {name} stood at {stood}."
        )

    def _tie(self, role: str, agent: int, other: int) -> str:
        """Say why the other kept someone whom it ranks level with this agent."""
        cause = self._own_cause(role, agent, other)
        if cause:
            return cause
        winner = self._last_winner(role, agent, other)
        if winner is None and (cause := self._minimum(role, agent, other)):
            return cause
        return tie_story(self.result, self.market.sides[role].names[agent], winner)

    def _own_cause(self, role: str, agent: int, other: int) -> str | None:
        side = self.market.sides[role]
        if self.own_cause is None:
            return None
        return self.own_cause(role, side.names[agent], side.others[other])

    def _last_winner(self, role: str, agent: int, other: int) -> str | None:
        """Name the other's last partner in the drawn order, if this agent comes after that."""
        if self._drawn is None:
            return None
        theirs = self._drawn.market.sides[self.opposite[role]]
        listed = theirs.lists.choice[theirs.lists.start[other] : theirs.lists.start[other + 1]]
        last = self._drawn_cutoff[self.opposite[role]][other]
        return None if agent in listed[: last + 1] else theirs.others[listed[last]]

    def _minimum(self, role: str, agent: int, other: int) -> str | None:
        """Name the minimum that would be missed if this agent and the other were matched."""
        for mover_role, mover in ((role, agent), (self.opposite[role], other)):
            side = self.market.sides[mover_role]
            their_role = self.opposite[mover_role]
            theirs = self.market.sides[their_role]
            # Whoever is full would have to give up one of its worst partners.
            given_up = [
                side.lists.choice[entry]
                for entry in side.lists.entries(mover)
                if entry in self.held[mover_role]
                and side.lists.rank[entry] == self.cutoff[mover_role][mover]
            ]
            load = self.load[their_role]
            if given_up and all(load[each] <= theirs.minimum[each] for each in given_up):
                if (mover_role, mover) != (role, agent):  # Another's partner stays private.
                    return "Matching them would leave someone else below a minimum."
                place = theirs.names[given_up[-1]]
                fewest = theirs.minimum[given_up[-1]]
                return f"With that move, {place} would fall below its minimum of {fewest}."
        return None

    @functools.cached_property
    def _drawn(self) -> Pairs | None:
        """The matching, in the market with its ties as the heading says that they were drawn."""
        rule: Any = getattr(self.heading.options, "ties", None) if self.heading else None
        if self.heading is None or rule not in typing.get_args(TieBreak):
            return None
        market = self.heading.result.instance
        pairs = self.heading.result.matching
        assert isinstance(market, Market)
        assert isinstance(pairs, Pairs)
        return Pairs(as_drawn(market, rule, Run(self.heading.seed or 0)), pairs.first, pairs.second)

    @functools.cached_property
    def _drawn_cutoff(self) -> dict[str, Ints]:
        assert self._drawn is not None
        return {role: cutoffs(self._drawn, role) for role in self.market.sides}


class OneSidedExplainer(Explainer):
    """Places do not rank, so the reasons are limits alone."""

    market: OneSided

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.group_load = self.market.groups.loads(self.pairs.second)

    def _received(self, role: str, agent: int, mine: list[int]) -> str:
        if role == "left":
            return super()._received(role, agent, mine)
        side = self.market.right
        taken = [side.others[side.lists.choice[entry]] for entry in mine]
        return (
            f"{side.names[agent]} has {count(side.capacity[agent], 'place')} and "
            f"{count(side.lists.length[agent], 'applicant')}, and takes "
            f"{listing(taken, most=len(taken)) or 'nobody'}."
        )

    def _reason(self, role: str, agent: int, other: int, entry: int | None) -> str:
        left = self.market.left
        right = self.market.right
        groups = self.market.groups
        places = right.capacity[other]
        group = groups.of[other]
        if places == 0:
            return "has no places."
        if self.load["right"][other] >= places:
            applicants = count(right.lists.length[other], "applicant")
            return f"full, with {count(places, 'place')} for {applicants}."
        mine = [each for each in left.lists.entries(agent) if each in self.held["left"]]
        must_leave = len(mine) >= left.capacity[agent]
        leaving = left.lists.choice[mine[-1]] if must_leave else None
        own_group = -1 if leaving is None else groups.of[leaving]
        if group not in (-1, own_group) and self.group_load[group] >= groups.capacity[group]:
            limit = f"its limit of {groups.capacity[group]}"
            return f"has a free place, but its group {groups.names[group]} is at {limit}."
        if leaving is not None and self.load["right"][leaving] <= right.minimum[leaving]:
            return f"has a free place, but {right.names[leaving]} would fall below its minimum."
        if own_group not in (-1, group) and self.group_load[own_group] <= groups.minimum[own_group]:
            return f"has a free place, but {groups.names[own_group]} would fall below its minimum."
        return f"has a free place, which {left.names[agent]} could take at no loss to anyone."
