"""Why a student got nothing better, in terms of the mechanism that a verified claim vouches for.

Nobody learns another student's name, list or school, except that a school learns whom it admits.
"""

import abc
import bisect
from collections import Counter

import numpy as np

import matchproof as mp
from matchproof.problems import Pairs, RuleReasons
from matchproof.wording import count, listing
from matchproof_school_choice import cycles, draws, model, rounds

_SHOWN = 12  # Hexadecimal digits of a ticket, where two are compared.


class _Explainer(abc.ABC):
    """Prepares a result once, and then explains each agent in about the time of its list.

    Attributes:
        whole: The instance, with any rules.
        market: What the mechanism ran on, which has no struck or fixed pairs.
        pairs: The pairs that the mechanism made.
    """

    def __init__(self, whole: mp.TwoSided, matching: Pairs, witness: model.Drawn | None) -> None:
        self.whole = whole
        self.held = {role: set(matching.held(role).tolist()) for role in whole.sides}
        self.market = whole
        self.pairs = matching
        self.by_rules = None
        if whole.rules:
            assert whole.reduction is not None
            assert isinstance(whole.reduction.instance, mp.TwoSided)
            self.by_rules = RuleReasons(whole, matching)
            self.market = whole.reduction.instance
            self.pairs = Pairs.of(self.market, self.by_rules.unfixed)
        self.school = model.schools_of(self.pairs).tolist()
        self.roster: list[list[int]] = [[] for _ in whole.right.names]
        for student, school in enumerate(self.school):
            if school >= 0:
                self.roster[school].append(student)
        self.rule, self.run = draws.replayed(witness)
        self.lottery = f"the lottery (seed {self.run.seed})"

    def __call__(self, role: str, name: str) -> list[str]:
        """Return the outcome, and then the reasons for it."""
        side = self.whole.sides[role]
        agent = side.names.number(name)
        mine = [entry for entry in side.lists.entries(agent) if entry in self.held[role]]
        if role == "left":
            outcome, *reasons = self._student(agent, name, mine)
        else:
            outcome, *reasons = self._school(agent, name, mine)
        fixed = self.by_rules.on_outcome(role, agent, mine) if self.by_rules else []
        return [" ".join([outcome, *fixed]), *reasons]

    def _student(self, student: int, name: str, mine: list[int]) -> list[str]:
        left = self.whole.left
        stated = left.stated.entries(student)
        choices = left.stated.choice[stated].tolist()
        rank = dict(zip(choices, left.stated.rank[stated].tolist(), strict=True))
        lines = [self._outcome(student, name, mine)]

        # A place that the mechanism gave sets the bar. A fixed one does only if there is no other.
        own = self.school[student]
        if own >= 0:
            bar = rank[own]
        elif len(mine) == left.capacity[student]:
            bar = left.stated_rank[mine].max()
        else:
            bar = left.unlisted_rank
        entry_of = {int(left.lists.choice[entry]): entry for entry in left.lists.entries(student)}
        listed = self.market.left.lists.entries(student)
        open_to = set(self.market.left.lists.choice[listed].tolist())
        for school in choices:
            entry = entry_of.get(school)
            if rank[school] >= bar or entry in mine:
                continue
            if school not in open_to:
                by_rule = self.by_rules and self.by_rules.on_choice("left", student, school, entry)
                reason = by_rule or f"{name} is not on its list."
            elif self.market.right.capacity[school] == 0:
                reason = "has no places."
            else:
                reason = self._refusal(student, name, school)
            lines.append(f"Choice {rank[school] + 1}, {left.others[school]}: {reason}")

        if own >= 0:
            lines.append(self._admission(student, name, own))
        if len({rank[school] for school in open_to}) < len(open_to):
            lines.append(f"Schools that {name} ranked equal were put in order by {self.lottery}.")
        return lines

    def _outcome(self, student: int, name: str, mine: list[int]) -> str:
        left = self.whole.left
        if not mine:
            listed_nobody = "" if left.stated.length[student] else ", and listed nobody"
            return f"{name} is unmatched{listed_nobody}."
        received = []
        for entry in mine:
            rank = left.stated_rank[entry]
            choice = "unlisted" if rank == left.unlisted_rank else f"choice {rank + 1}"
            received.append(f"{left.others[left.lists.choice[entry]]} ({choice})")
        return f"{name} is matched to {listing(received, most=len(received))}."

    def _school(self, school: int, name: str, mine: list[int]) -> list[str]:
        right = self.whole.right
        places = right.capacity[school]
        if places == 0:
            return [f"{name} has no places."]
        admitted = right.others.at(np.sort(right.lists.choice[mine]))
        roster = listing(admitted, most=len(admitted)) or "nobody"
        lines = [f"{name} has {count(places, 'place')}, and admits {roster}."]
        lines += self._intake(school)
        if len(admitted) < places:
            free = " and is free to attend" if self.by_rules else ""
            lines.append(
                f"Anyone else who listed it, and is on its list{free}, has a school as good."
            )
        elif self.rule == "tickets" and self.roster[school]:
            lines.append(self._last_ticket(school))
        return lines

    def _ticket(self, student: int) -> str:
        (ticket,) = self.run.tickets([self.market.left.names[student]])
        return ticket

    def _lost(self, loser: int, last_winner: int) -> str:
        """End a sentence on a tie. The claim's checker has held it to this draw."""
        if self.rule != "tickets":
            return f"was lost in {self.lottery}."
        names = [self.market.left.names[student] for student in (loser, last_winner)]
        own, last = (ticket[:_SHOWN] for ticket in self.run.tickets(names))
        return (
            f"was lost in {self.lottery}: the ticket of {names[0]} begins {own}, and the last one "
            f"to win it {last}."
        )

    @abc.abstractmethod
    def _refusal(self, student: int, name: str, school: int) -> str:
        """Say why a school that lists the student, and has places, gave them none."""

    @abc.abstractmethod
    def _admission(self, student: int, name: str, school: int) -> str:
        """Say how the student came by their place."""

    @abc.abstractmethod
    def _intake(self, school: int) -> list[str]:
        """Say how a school gave out its places."""

    @abc.abstractmethod
    def _last_ticket(self, school: int) -> str:
        """Give the ticket at which a full school's last place went."""


class ByRounds(_Explainer):
    """Explains immediate acceptance: a school was full already, or filled with others ahead."""

    def __init__(self, whole: mp.TwoSided, matching: Pairs, witness: model.Drawn | None) -> None:
        super().__init__(whole, matching, witness)
        made = rounds.Applications(self.market, self.pairs, witness)
        lists, tried = made.students.lists, np.append(made.admitted, made.refused).astype(int)
        tried = tried[np.argsort(made.students.mirror[tried])]
        columns = lists.owner, lists.choice, made.round + 1, made.students.mirror
        self.applied: dict[tuple[int, int], tuple[int, int]] = {}  # To its round and entry.
        self.queues: list[dict[int, list[int]]] = [{} for _ in self.roster]
        self.intake: list[Counter[int]] = [Counter() for _ in self.roster]
        self.admitted_tiers: list[list[int]] = [[] for _ in self.roster]
        self.tier: list[int] = self.market.right.lists.rank.tolist()
        self.applicant = made.schools.lists.choice
        for student, school, when, entry in np.column_stack(columns)[tried].tolist():
            self.applied[student, school] = when, entry
            self.queues[school].setdefault(when, []).append(entry)
            if self.school[student] == school:
                self.intake[school][when] += 1
                self.admitted_tiers[school].append(self.tier[entry])
        self.last_round = [max(intake, default=0) for intake in self.intake]

    def too_late(self, student: int, school: int) -> str | None:
        """Say so, if a student applied to a school only after the round in which it filled."""
        when, _ = self.applied.get((student, school), (0, 0))
        if (filled := self.last_round[school]) >= when:
            return None
        name = self.market.left.names[student]
        return f"filled up in round {filled}, before {name} applied in round {when}."

    def _refusal(self, student: int, name: str, school: int) -> str:
        when, entry = self.applied[student, school]
        if (reason := self.too_late(student, school)) is None:
            queue, places = self.queues[school][when], self.intake[school][when]
            reason = (
                f"in round {when} it had {count(places, 'place')} left for "
                f"{count(len(queue), 'applicant')}, of whom {name} stood at "
                f"{bisect.bisect(queue, entry)} by priority."
            )
            if self.tier[entry] == self.tier[last := queue[places - 1]]:
                reason += f" The tie for the last place {self._lost(student, self.applicant[last])}"
        tiers = self.admitted_tiers[school]
        if below := len(tiers) - bisect.bisect(tiers, self.tier[entry]):
            reason += f" It admitted {below:,} of lower priority, who applied earlier."
        return reason

    def _admission(self, student: int, name: str, school: int) -> str:
        return f"{name} was admitted in round {self.applied[student, school][0]}."

    def _intake(self, school: int) -> list[str]:
        return [
            f"Round {when}: {len(queue):,} applied, and it admitted {self.intake[school][when]:,}."
            for when, queue in sorted(self.queues[school].items())
        ]

    def _last_ticket(self, school: int) -> str:
        when = self.last_round[school]
        last = self.queues[school][when][self.intake[school][when] - 1]
        ticket = self._ticket(self.applicant[last])
        return f"Its last place went in round {when}, by priority and then ticket, to {ticket}."


class ByCycles(_Explainer):
    """Explains top trading cycles: a school ran out before its line reached the student."""

    def __init__(self, whole: mp.TwoSided, matching: Pairs, witness: model.Trades) -> None:
        super().__init__(whole, matching, witness)
        told = self.told = cycles.Timeline(self.market, self.pairs, witness)
        listed = zip(told.schools.choice.tolist(), told.schools.owner.tolist(), strict=True)
        self.entry = {pair: entry for entry, pair in enumerate(listed)}
        self.tier: list[int] = self.market.right.stated.rank.tolist()
        self.admitted_tiers = [
            sorted(self.tier[self.entry[student, school]] for student in roster)
            for school, roster in enumerate(self.roster)
        ]
        every = np.arange(len(self.roster), dtype=np.int32)
        self.reached: list[int] = told.first_waiting(every, told.last_admission).tolist()
        self.traded_away = np.empty_like(told.school)
        self.traded_away[told.next] = told.school

    def _refusal(self, student: int, name: str, school: int) -> str:
        entry, reached = self.entry[student, school], self.reached[school]
        line, tiers = self.told.schools.entries(school), self.admitted_tiers[school]
        reason = (
            f"its last place was used or traded by the student at position "
            f"{reached - line.start + 1} of {len(line):,} in its order of priority, and {name} "
            f"stood at {entry - line.start + 1}."
        )
        if self.tier[entry] == self.tier[reached]:
            winner = self.told.schools.choice[reached]
            reason += f" The tie between them {self._lost(student, winner)}"
        if below := len(tiers) - bisect.bisect(tiers, self.tier[entry]):
            reason += f" It admitted {below:,} of lower priority, who traded with students ahead."
        return reason

    def _admission(self, student: int, name: str, school: int) -> str:
        size, given = self.told.size[self.told.time[student]], self.traded_away[student]
        used = "took the place" if size == 1 else f"traded that in a cycle of {size}"
        return f"{name} came to be first in line at {self.market.right.names[given]}, and {used}."

    def _intake(self, school: int) -> list[str]:
        if not (roster := self.roster[school]):
            return []
        own = sum(self.told.next[student] == student for student in roster)
        line = self.told.schools.entries(school)
        return [
            f"It gave {count(own, 'place')} by the student's own priority, and "
            f"{len(roster) - own:,} by trade. The last priority used was at position "
            f"{self.reached[school] - line.start + 1} of {len(line):,}."
        ]

    def _last_ticket(self, school: int) -> str:
        ticket = self._ticket(self.told.schools.choice[self.reached[school]])
        return f"Its last place was used or traded by the student with the ticket {ticket}."
