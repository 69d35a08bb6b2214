"""Why a student waits, or got nothing better. Cutoffs are told, and other students never named."""

import functools

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints, Pairs, RuleReasons, tie_story
from matchproof.wording import count, listing
from matchproof_dormitory.claims import Occupancy, in_pool, waiting_list
from matchproof_dormitory.doraa_lottery import DoraaDraw
from matchproof_dormitory.draws import Draw, section_name
from matchproof_dormitory.model import Housing
from matchproof_dormitory.records import NO_GPA
from matchproof_dormitory.sliding_lottery import SlidingDraw

_SCORES = {"merit": "merit", "credit": "credit", "gpa": "GPA"}
_DRAWS: dict[str, type[Draw]] = {"doraa": DoraaDraw, "dormitory-sliding": SlidingDraw}


def two_sided() -> mp.Problem:
    """Return the problem whose figures also serve a housing round's `market`."""
    return next(each for each in mp.installed(mp.Problem) if each.name == mp.TwoSided.problem)


def newly_housed(housing: Housing, pairs: Pairs) -> Pairs:
    """Leave out the beds that are kept or fixed, which were not chosen in this round."""
    new = housing.applying[pairs.first]
    return Pairs(housing.market, pairs.first[new], pairs.second[new])


def overview(result: mp.Result) -> list[str]:
    """Say who was housed at which choices, and how many wait or are refugees."""
    told, describe = Explainer(result), two_sided().overview
    housing = told.housing
    assert describe is not None
    new = newly_housed(housing, Pairs.of(housing.market, result.matching))
    applicants, beds = int(np.count_nonzero(housing.applying)), int(housing.pool_beds.sum())
    settled = len(housing.applying) - applicants
    holders = int(np.count_nonzero(housing.students.holds >= 0))
    lines = [f"{len(new):,} of {applicants:,} are housed, with {count(beds, 'bed')} to assign."]
    usual = describe(attrs.evolve(result, instance=housing.market, matching=new))
    lines += [bar for bar in usual if bar.startswith(" ")]
    if holders:
        lines.append(f"Kept from an earlier round: {count(holders, 'bed')}.")
    if settled > holders:
        lines.append(f"Fixed by rules: {count(settled - holders, 'bed')}.")
    if housing.policy.reserve:
        reserved = sum(each.beds for each in housing.dormitories.values()) - settled - beds
        lines.append(f"Held in reserve: {count(reserved, 'bed')}.")
    for pool, last in told.last_considered.items():
        if waiting := np.count_nonzero(told.waiting & (housing.pool == pool)):
            cutoff = told.score("merit", last)
            lines.append(f"Waiting{in_pool(housing, pool)}: {waiting:,}. Merit cutoff: {cutoff}.")
            if result.tickets and (name := told.at_merit_line(pool)) is not None:
                lines[-1] += f" Last ticket considered: {result.tickets[name]}."
    if refugees := housing.named(housing.applying & ~told.filled.housed & ~told.waiting):
        who = listing(refugees, most=6)
        lines.append(f"Refugees, considered but not housed: {len(refugees):,} ({who}).")
    return lines


class Explainer:
    """Prepares a result once, and then explains each student in the time of their list."""

    def __init__(self, result: mp.Result) -> None:
        assert isinstance(result.instance, Housing)
        self.housing = housing = result.instance
        pairs = Pairs.of(housing.market, result.matching)
        self.filled = Occupancy.of(housing, pairs)
        self.entry = dict(zip(pairs.first.tolist(), pairs.entries.tolist(), strict=True))
        sound = (each.witness for each in result.certificate if each.verdict == "verified")
        refugees = next((witness for witness in sound if isinstance(witness, list)), None)
        self.waiting = waiting_list(housing, self.filled.housed, refugees)
        self.queues = [self._in_order(self.waiting, pool) for pool in range(len(housing.pools))]
        self.last_considered = {
            pool: int(considered[-1])
            for pool in range(len(housing.pools))
            if len(considered := self._in_order(housing.applying & ~self.waiting, pool))
        }
        self.waiting_ranks = [housing.merit_rank[queue] for queue in self.queues]
        self.tiers = {
            at: housing.tiers_at(at)
            for at, each in enumerate(housing.dormitories.values())
            if each.favours
        }
        self.result, self.pairs = result, pairs
        self._merit_lines: dict[int, int | None] = {}

    def __call__(self, role: str, name: str) -> list[str]:
        """Return the outcome, and then a line for each reason."""
        number = self.housing.roles[role].number(name)
        if role == "dormitories":
            return self._dormitory(number, name)
        return self._waiting(number, name) if self.waiting[number] else self._choices(number, name)

    def score(self, kind: str, student: int) -> str:
        """Write one of a student's scores."""
        value = getattr(self.housing.students, kind)[student]
        return "none" if value == NO_GPA else f"{value:.16g}"

    def at_merit_line(self, pool: int) -> str | None:
        """Name the last of a pool to be considered, if the order that settled ties is known."""
        if self._draw is not None and pool not in self._merit_lines:
            self._merit_lines[pool] = self._draw.last_considered(pool)
        return self._name(self._merit_lines.get(pool))

    @functools.cached_property
    def _draw(self) -> Draw | None:
        return _checked_draw(self.result, self.housing, self.pairs)

    @functools.cached_property
    def _by_rules(self) -> RuleReasons:
        return RuleReasons(self.housing.market, self.pairs)

    def _name(self, student: int | None) -> str | None:
        return None if student is None else self.housing.market.left.names[student]

    def _in_order(self, flagged: Flags, pool: int) -> Ints:
        order = self.housing.by_merit
        chosen: Ints = order[(flagged & (self.housing.pool == pool))[order]]
        return chosen

    def _waiting(self, student: int, name: str) -> list[str]:
        housing, pool = self.housing, int(self.housing.pool[student])
        ranks = self.waiting_ranks[pool]
        place = np.searchsorted(ranks, housing.merit_rank[student]) + 1
        where = f"{name} is on the waiting list{in_pool(housing, pool)}"
        reason = "There are no beds to assign."
        if pool in self.last_considered:
            said, level = self._cutoffs(list(_SCORES), student, self.last_considered[pool])
            reason = f"{said} {self._merit_tie(student, name, pool)}" if level else said
        return [f"{where}, at position {place:,} of {len(ranks):,}.", reason]

    def _merit_tie(self, student: int, name: str, pool: int) -> str:
        lost = self._draw is not None and not self._draw.considered[student]
        return tie_story(self.result, name, self.at_merit_line(pool) if lost else None)

    def _choices(self, student: int, name: str) -> list[str]:
        housing, left = self.housing, self.housing.market.left
        mine = self.entry.get(student)
        if housing.students.holds[student] >= 0:
            held = left.others[housing.students.holds[student]]
            return [f"{name} keeps a bed in {held} from an earlier round."]
        if mine is not None and housing.fixed[student] >= 0:
            fixed = left.others[housing.fixed[student]]
            return [
                f"{name} has a bed in {fixed}.",
                *self._by_rules.on_outcome("left", student, [mine]),
            ]

        received = left.unlisted_rank if mine is None else left.stated_rank[mine]
        if mine is not None:
            choice = "unlisted" if received == left.unlisted_rank else f"choice {received + 1}"
            outcome = f"has a bed in {left.others[int(left.lists.choice[mine])]} ({choice})"
        elif left.stated.length[student]:
            outcome = "is a refugee: eligible on merit, but with no bed in any dormitory listed"
        else:
            outcome = "is a refugee: eligible on merit, but with no dormitory listed"
        lines = [f"{name} {outcome}.", *self._source_of_list(student)]

        entry_at = {int(left.lists.choice[entry]): entry for entry in left.lists.entries(student)}
        for listed in left.stated.entries(student):
            rank, place = left.stated.rank[listed], int(left.stated.choice[listed])
            if rank >= received:
                break
            if place in entry_at:
                reason: str | None = self._refusal(student, entry_at[place])
            else:
                reason = self._by_rules.on_choice("left", student, place, None)
            lines.append(f"Choice {rank + 1}, {left.others[place]}: {reason}")
        return lines

    def _source_of_list(self, student: int) -> list[str]:
        housing = self.housing
        for group in housing.policy.fixed:
            if student in housing.students.groups[group]:
                return [f"The list that counts is the one fixed for {group}."]
        unranked = housing.policy.ladder and not housing.stated.left.stated.length[student]
        return ["No ranking was given, so the ladder counts."] if unranked else []

    def _refusal(self, student: int, entry: int) -> str:
        housing, (left, right) = self.housing, self.housing.market.ends
        section, name = housing.section[left.mirror[entry]], left.names[student]
        dormitory, pool = divmod(int(section), len(housing.pools) + 1)
        beds, last = housing.beds[dormitory, pool], self.filled.last[section]
        if pool == len(housing.pools):
            return f"it excludes {name}."
        if not beds:
            return f"it has no beds to assign{in_pool(housing, pool)}."
        if self.filled.load[section] < beds:
            return f"it has a free bed{self._consequence(student, entry, has_room=True)}"
        if right.lists.rank[left.mirror[entry]] < right.lists.rank[last]:
            consequence = self._consequence(student, entry, has_room=False)
            return f"it took someone of lower priority{consequence}"
        full, rival = (
            f"full, with {count(beds, 'bed')}{in_pool(housing, pool)}.",
            right.lists.choice[last],
        )
        if (
            dormitory in self.tiers
            and self.tiers[dormitory][rival] < self.tiers[dormitory][student]
        ):
            return f"{full} All went to students whom it favours over {name}."
        said, level = self._cutoffs(["credit", "gpa"], student, rival)
        if not level:
            return f"{full} {said}"
        return f"{full} {said} {self._bed_tie(student, name, int(section))}"

    def _consequence(self, student: int, entry: int, *, has_room: bool) -> str:
        """End a sentence on a bed that a student could claim, but for any rule that forbids it."""
        if "limits-or-aims" not in self.housing.traits:
            return ", so the assignment is not quasi-stable."
        challenges = self._by_rules.challenges
        left, section = self.housing.market.left, self.housing.section
        vacated = [self.entry[student]] if student in self.entry else []
        ways = [vacated] if has_room else []
        for holder in challenges.holders.get(int(left.lists.choice[entry]), ()):
            is_lower = challenges.standing[holder] > challenges.standing[entry]
            if is_lower and section[left.mirror[holder]] == section[left.mirror[entry]]:
                ways.append([*vacated, holder])
        breaches = [challenges.moves.obstacle([entry], ended) for ended in ways]
        if None in breaches:
            return ", and no rule stands in the way."
        return f", but the move would break {breaches[0]}."

    def _bed_tie(self, student: int, name: str, section: int) -> str:
        if self._draw is None:
            return tie_story(self.result, name, None)
        if self._draw.passed_by(student, section):
            return f"The slide down the ladder, from a first choice, did not take {name} there."
        return tie_story(self.result, name, self._name(self._draw.last_winner(student, section)))

    def _cutoffs(self, kinds: list[str], student: int, last: int) -> tuple[str, bool]:
        """Set scores against the last one's to get in, until one differs. Say if none does."""
        said, name = [], self.housing.market.left.names[student]
        for kind in kinds:
            own, cutoff = self.score(kind, student), self.score(kind, last)
            if cutoff != "none":
                said.append(f"The {_SCORES[kind]} cutoff was {cutoff}, and {name} has {own}.")
            if own != cutoff:
                return " ".join(said), False
        return " ".join(said), True

    def _dormitory(self, dormitory: int, name: str) -> list[str]:
        housing = self.housing
        lines = [f"{name} has {count(housing.dormitories[name].beds, 'bed')}."]
        if kept := int(np.count_nonzero(housing.students.holds == dormitory)):
            lines.append(f"Kept from an earlier round: {kept:,}.")
        fixed = np.count_nonzero((housing.fixed == dormitory) & (housing.students.holds < 0))
        if fixed:
            lines.append(f"Fixed by rules: {fixed:,}.")
        for pool, beds in enumerate(housing.beds[dormitory, :-1].tolist()):
            section = dormitory * (len(housing.pools) + 1) + pool
            load = self.filled.load[section]
            lines.append(f"It filled {load:,} of {beds:,} to assign{in_pool(housing, pool)}.")
            if load == beds > 0:
                last = housing.market.right.lists.choice[self.filled.last[section]]
                lines[-1] += f" The last student it took has credit {self.score('credit', last)}."
                ticket = self.result.last_admitted.get(section_name(housing, section))
                if ticket and housing.pools[pool]:  # With one run, every problem gives this line.
                    lines[-1] += f" Last ticket admitted: {ticket}."
        return lines


def _checked_draw(result: mp.Result, housing: Housing, pairs: Pairs) -> Draw | None:
    """Return the order that settled ties, if the assignment is known to follow from it."""
    heading = result.solver
    if heading is None or heading["name"] not in _DRAWS or result.refuted:
        return None
    method, rule = _DRAWS[heading["name"]], heading["options"].get("ties", "single-lottery")
    if result.verdicts.get("lottery") == "verified":
        return method(housing, pairs, rule, mp.Run(heading["seed"]))
    if rule != "order":
        return None
    draw = method(housing, pairs, rule, mp.Run())
    return None if draw.fault() else draw
