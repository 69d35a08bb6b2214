"""What each resident and hospital received, and why nothing better.

A resident learns where they and their partner stood with a hospital, and the cutoff there. They are
not told who holds a place. A hospital is not told how anyone ranked it against others.
"""

import functools
import itertools

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, RuleReasons, tie_story
from matchproof.wording import count, listing
from matchproof_couples.blocks import blocking_wishes
from matchproof_couples.choices import NONE
from matchproof_couples.draws import market_as_drawn, placed_in
from matchproof_couples.figures import received
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import Solving
from matchproof_couples.placement import Placement, posts_of, unfixed, what, who
from matchproof_couples.wishes import NO_SEAT, granted, seats_held, wishes_of

_UNSTABLE = "This is a blocking pair: the matching is not stable."


class Explainer:
    """Prepares a result in O(m) time, and then explains each agent in the time of its list."""

    def __init__(self, result: mp.Result) -> None:
        assert isinstance(result.instance, CouplesMarket)
        assert isinstance(result.matching, Placement)
        self.result = result
        self.market = result.instance
        self.pairs = result.matching.pairs
        self.received = received(self.market, result.matching)
        self.post = np.full(len(self.market.residents), NONE)
        self.post[self.pairs.first] = self.pairs.second
        self.load = self.pairs.loads("right")
        self.has_limits = "limits-or-aims" in self.market.traits

        # A fixed resident cannot be given up, and so sets no cutoff.
        free = self.market.fixed_posts[self.pairs.first] == NONE
        self.cutoff = np.full(len(self.load), NO_SEAT)
        np.maximum.at(self.cutoff, self.pairs.second[free], self.pairs.held("right")[free])

        # What blocks is decided in the reduced market, whose rows and seats are its own.
        self.rest = unfixed(result.matching)
        reduced = self.rest.market
        self.table = table = wishes_of(reduced)
        has = granted(reduced, self.rest.pairs)
        has = np.where(has < 0, table.start[1:] - 1, has)
        blocking = blocking_wishes(reduced, has, seats_held(reduced, self.rest.pairs))
        self.blocking = set(blocking.tolist())
        self.contested = self._seats(blocking)
        self.wished = self._seats(table.rank < table.rank[has][table.applicant])

    def __call__(self, role: str, name: str) -> list[str]:
        """Give the outcome, and then a line for each thing better."""
        if role == "hospitals":
            return self._hospital(self.market.hospitals.number(name))
        return self._applicant(int(self.market.applicant_of[self.market.residents.number(name)]))

    def _seats(self, rows: Ints | Flags) -> Flags:
        """Flag the seats of some wishes. NO_SEAT falls on a spare last flag."""
        flags = np.zeros(len(self.table.last_tied) + 1, np.bool_)
        flags[self.table.seats[rows]] = True
        return flags

    @functools.cached_property
    def _by_rules(self) -> RuleReasons:
        return RuleReasons(self.market.two_sided, self.pairs)

    def _applicant(self, applicant: int) -> list[str]:
        market, left = self.market, self.market.two_sided.left
        members = market.members(applicant)
        entry_of = {
            (member, int(left.lists.choice[entry])): entry
            for member in members
            for entry in left.lists.entries(member)
        }
        lines = [self._outcome(applicant)]
        fixed = market.fixed_posts[members].tolist()
        for member, post in zip(members, fixed, strict=True):
            if post != NONE:
                rule = market.rules.stated[market.rules.fixed_by[entry_of[member, post]]]
                name, place = market.residents[member], market.hospitals[post]
                lines.append(f"{name} is fixed at {place} by {rule.title}.")
        if NONE not in fixed:
            return lines

        rows = range(self.table.start[applicant], self.table.start[applicant + 1])
        blocks = [posts_of(self.rest.market, row) for row in rows if row in self.blocking]
        for rank, posts in zip(market.ranks_of(applicant), market.wishes(applicant), strict=True):
            if rank >= self.received[applicant]:
                break
            halves = list(zip(members, posts, fixed, strict=True))
            asked = [(member, post) for member, post, own in halves if own == NONE != post]
            moved = [member for member, post, own in halves if own not in (NONE, post)]
            if moved:
                reason = f"it would take {market.residents[moved[0]]} from the fixed post."
            elif [post if own == NONE else NONE for _, post, own in halves] in blocks:
                reason = self._grant(asked, entry_of)
            else:
                reason = self._refusal(asked, entry_of)
            lines.append(f"Choice {rank + 1}, {what(market, applicant, posts)}: {reason}")
        return lines

    def _outcome(self, applicant: int) -> str:
        market = self.market
        posts = self.post[market.members(applicant)].tolist()
        names, is_single = who(market, applicant), applicant < market.singles
        if set(posts) == {NONE}:
            outcome = "is unplaced" if is_single else "are both unplaced"
            return f"{names} {outcome}{'' if market.tiers[applicant] else ', and listed nothing'}."
        got, rank = what(market, applicant, posts), self.received[applicant]
        outcome = f"is matched to {got}" if is_single else f"have, as a couple, {got}"
        choice = f"choice {rank + 1}" if rank < market.tiers[applicant] else "unlisted"
        return f"{names} {outcome} ({choice})."

    def _grant(self, asked: list[tuple[int, int]], entry_of: dict[tuple[int, int], int]) -> str:
        """Say that a choice which the hospitals would grant blocks, or which rule forbids it."""
        if not self.has_limits:
            return f"it would be granted. {_UNSTABLE}"
        challenges, lists = self._by_rules.challenges, self.market.two_sided.left.lists
        fixed_by = self.market.rules.fixed_by
        own = {entry for entry in entry_of.values() if challenges.matched[entry]}
        wanted = {entry_of[half] for half in asked}
        formed = sorted(wanted - own)
        vacated = sorted(entry for entry in own - wanted if fixed_by[entry] < 0)

        # Each hospital may give up any whom it ranks below a newcomer, as many as it must.
        ways = []
        for hospital in set(lists.choice[formed].tolist()):
            coming = [entry for entry in formed if lists.choice[entry] == hospital]
            leaving = lists.choice[vacated].tolist().count(hospital)
            needed = len(coming) - leaving - int(challenges.room["right"][hospital])
            weaker = [
                entry
                for entry in challenges.holders.get(hospital, ())
                if challenges.standing[entry] > challenges.standing[coming].min()
                and entry not in own
                and fixed_by[entry] < 0
            ]
            ways.append(list(itertools.combinations(weaker, max(0, needed))))
        breaches = [
            challenges.moves.obstacle(formed, [*vacated, *itertools.chain(*displaced)])
            for displaced in itertools.product(*ways)
        ]
        if None in breaches:
            return "it would be granted, and no rule stands in the way."
        return f"there would have been room, but that would break {breaches[0]}."

    def _refusal(self, asked: list[tuple[int, int]], entry_of: dict[tuple[int, int], int]) -> str:
        """Say why a choice is not open, from each partner's standing with their hospital."""
        reasons = [self._half(*half, entry_of.get(half)) for half in asked]
        said = " ".join(dict.fromkeys(filter(None, reasons)))
        if said:
            return said
        if len(asked) < 2:
            return "it is ranked no higher than the fixed post alone."
        return (
            f"{self.market.hospitals[asked[0][1]]} could take one of them, but has no second place "
            "that is free or held by someone whom it would give up for them."
        )

    def _half(self, resident: int, hospital: int, entry: int | None) -> str | None:
        left, right = self.market.two_sided.ends
        name, post = left.names[resident], right.names[hospital]
        places, cutoff = int(right.capacity[hospital]), self.cutoff[hospital]
        if entry is None:
            struck = self._struck("left", resident, hospital)
            if struck is None:
                return f"{name} is not on the list of {post}."
            return struck if resident < self.market.singles else f"{name} at {post} is {struck}"
        if places == 0:
            return f"{post} has no places."
        if self.load[hospital] < places or self.post[resident] == hospital:
            return None
        if cutoff == NO_SEAT:
            return f"{post} has no place left that is not fixed."
        standing, last = right.lists.rank[left.mirror[entry]], right.lists.rank[cutoff]
        if standing < last:
            return None
        applicants = count(right.lists.length[hospital], "applicant")
        full = (
            f"{post} is full, with {count(places, 'place')}. The cutoff was position "
            f"{last + 1:,} of {applicants}, and {name} stood at {standing + 1:,}."
        )
        if standing > last:
            return full
        return f"{full} {tie_story(self.result, name, self._last_winner(resident, hospital))}"

    def _struck(self, role: str, agent: int, other: int) -> str | None:
        return self._by_rules.on_choice(role, agent, other, None) if self.market.rules else None

    @functools.cached_property
    def _as_drawn(self) -> Placement | None:
        heading = self.result.solver
        if heading is None or self.result.refuted or self.has_limits:
            return None
        rule = heading["options"].get("ties", Solving().ties)
        if rule != "order" and self.result.verdicts.get("lottery") != "verified":
            return None
        drawn = market_as_drawn(self.rest.market, rule, mp.Run(heading["seed"] or 0))
        return placed_in(drawn, self.rest)

    def _last_winner(self, resident: int, hospital: int) -> str | None:
        """Name the last whom a hospital took, if the draw put all of those before a resident."""
        if self._as_drawn is None:
            return None
        lists = self._as_drawn.market.two_sided.right.lists
        order = lists.choice[lists.entries(hospital)]
        held = np.flatnonzero(self.post[order] == hospital)
        if resident not in order[held[-1] :]:
            return None
        return self.market.residents[int(order[held[-1]])]

    def _hospital(self, hospital: int) -> list[str]:
        market, right = self.market, self.market.two_sided.right
        places, roster = int(right.capacity[hospital]), []
        for seat in right.lists.entries(hospital):
            resident, rank = int(right.lists.choice[seat]), right.stated_rank[seat]
            if self.post[resident] == hospital:
                choice = "unlisted" if rank == right.unlisted_rank else f"choice {rank + 1}"
                fixed = ", fixed" if market.fixed_posts[resident] == hospital else ""
                roster.append(f"{market.residents[resident]} ({choice}{fixed})")
        taken = listing(roster, most=len(roster)) or "nobody"
        lines = [f"{market.hospitals[hospital]} has {count(places, 'place')}, and takes {taken}."]
        if right.minimum[hospital]:
            lines.append(f"It must have at least {right.minimum[hospital]:,}.")

        last = right.unlisted_rank
        if self.load[hospital] == places:
            cutoff = self.cutoff[hospital]
            last = 0 if cutoff == NO_SEAT else int(right.stated_rank[cutoff])
        reduced = self.rest.market.two_sided.right.lists
        seat_of = {int(reduced.choice[seat]): seat for seat in reduced.entries(hospital)}
        for entry in right.stated.entries(hospital):
            resident, rank = int(right.stated.choice[entry]), right.stated.rank[entry]
            if rank < last and self.post[resident] != hospital:
                reason = self._absence(resident, hospital, seat_of.get(resident))
                lines.append(f"Choice {rank + 1}, {market.residents[resident]}: {reason}")
        return lines

    def _absence(self, resident: int, hospital: int, seat: int | None) -> str:
        if self.market.fixed_posts[resident] != NONE:
            return "is fixed elsewhere by a rule."
        if seat is None:
            return self._struck("right", hospital, resident) or "did not list it."
        if self.contested[seat] and self.has_limits:
            return "would come, and would be taken if the rules allow it."
        if self.contested[seat]:
            return f"would come, and would be taken. {_UNSTABLE}"
        tied = "ties" in self.market.traits
        if resident < self.market.singles:
            return f"has a post that they {'like at least as well' if tied else 'prefer'}."
        if self.wished[seat]:
            return "would come, but only with a post for their partner that cannot be had as well."
        content = "likes what it has as well as" if tied else "prefers what it has to"
        return f"is in a couple that {content} any pair with this post that it can have."
