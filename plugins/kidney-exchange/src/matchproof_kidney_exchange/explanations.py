"""What a result means for one person, and for the programme."""

import functools
from collections import Counter
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

import matchproof as mp
from matchproof.problems import tie_story
from matchproof.wording import count, listing
from matchproof_kidney_exchange.model import Exchanges, Group, Pool
from matchproof_kidney_exchange.priority_claim import Contest
from matchproof_kidney_exchange.priority_order import standings

NOTICE = "For research and planning: not validated for clinical decisions."
_MOST_SIZES, _LONGEST_ROUTE = 8, 13


def overview(result: mp.Result) -> list[str]:
    """Count the transplants and the exchanges."""
    pool: Any = result.instance
    if not isinstance(result.matching, Exchanges):
        return [NOTICE]
    served = result.matching.to_dict()
    everyone = count(len(pool.recipients), "recipient")
    lines = [f"{len(served):,} of {everyone} get a living donor's kidney."]
    if made := _sizes(pool, result.matching):
        lines.append(f"Sized in transplants: {listing(made)}.")
    groups: dict[str, list[bool]] = {}
    for name, facts in pool.recipient_facts.items():
        if "blood_group" in facts:
            groups.setdefault(facts["blood_group"], []).append(name in served)
    if groups:
        shares = [f"{key}: {sum(each):,} of {len(each):,}" for key, each in sorted(groups.items())]
        lines.append(f"By blood group, {listing(shares)}.")
    if levels := _lottery_figure(result, "levels"):
        shares = [
            f"{level} for {count(levels[level], 'pair')}" for level in sorted(levels, key=Fraction)
        ]
        if result.verdicts.get("lottery") == "verified":
            lines.append("This is one draw from a lottery.")
        lines.append(f"The chance of receiving, less that of giving, is {listing(shares)}.")
    return [*lines, NOTICE]


def _sizes(pool: Pool, exchanges: Exchanges) -> list[str]:
    """Count the exchanges of each kind and size or, if that would be long, of each kind."""
    made = sorted((pool.kind(group), len(pool.steps(group))) for group in exchanges.groups())
    if len(counts := Counter(made)) <= _MOST_SIZES:
        return [f"{count(number, kind)} of {size}" for (kind, size), number in counts.items()]
    kinds = Counter(kind for kind, _ in made)
    return [f"{count(kinds[kind], kind)} of up to {size}" for kind, size in dict(made).items()]


def explainer(result: mp.Result) -> Callable[[str, str], list[str]]:
    """Return the function that explains a result to each person."""
    return _Explainer(result).explain


class _Explainer:
    def __init__(self, result: mp.Result) -> None:
        assert isinstance(result.instance, Pool)
        self.pool, self.result = result.instance, result
        self.exchanges = Exchanges(self.pool, result.matching or [])
        self.group = {name: group for group in self.exchanges.groups() for name in group}
        self.donor = self.exchanges.to_dict()
        self.gives_to = dict(self.exchanges.steps())
        self.gets_from = {receiver: giver for giver, receiver in self.gives_to.items()}

    def explain(self, role: str, name: str) -> list[str]:
        return [*self._outcome(name), *self._before_the_draw(name)]

    def _outcome(self, name: str) -> list[str]:
        if name in self.group:
            return self._included(name, self.group[name])
        if name not in self.pool.recipients:
            suited = self.pool.suits(name)
            reason = f"They suit {listing(suited)}." if suited else "They suit nobody in the pool."
            if suited and all(other in self.donor for other in suited):
                reason += " Each of those gets another kidney."
            elif (limits := self._witness("within-limits")) and not limits["max_chain"]:
                reason += " Chains are not allowed, as max_chain is 0."
            return [f"{name} starts no chain.", reason]
        return [f"{name} gets no kidney from the pool.", *self._facts(name), *self._why_not(name)]

    def _included(self, name: str, group: Group) -> list[str]:
        kind = self.pool.kind(group)
        shown = list(group[:_LONGEST_ROUTE])
        if len(group) > _LONGEST_ROUTE:
            shown[-2:] = f"{len(group) - _LONGEST_ROUTE + 1:,} more", group[-1]
        route = " -> ".join([*shown, group[0]] if kind == "cycle" else shown)
        lines = [f"{name} is in the {kind} {route}."]
        if name in self.donor:
            giver = self.gets_from[name]
            lines.append(f"{name} gets a kidney from {self._donor_of(giver, name)}.")
        elif kind == "list exchange":
            lines.append(f"{name} gets priority on the waiting list for a deceased donor's kidney.")
        if name in self.gives_to:
            receiver = self.gives_to[name]
            lines.append(f"{receiver} gets a kidney from {self._donor_of(name, receiver)}.")
        elif kind == "list exchange":
            lines.append(f"It ends here, and a donor of {name} gives to the waiting list.")
        elif self.pool.donor_counts[self.pool.recipients.number(name)]:
            lines.append(f"It ends here, so a donor of {name} is free to give to the waiting list.")
        return lines

    def _before_the_draw(self, name: str) -> list[str]:
        if not (chances := _lottery_figure(self.result, "chances")):
            return []
        receives, gives = (Fraction(chances[name][act]) for act in ("receives", "gives"))
        if name not in self.pool.recipients:
            return [f"In the lottery, their chance of starting a chain was {gives}."]
        lines = [
            f"In the lottery, the chance that {name} gets a living donor's kidney was {receives}, "
            f"and that a donor of theirs gives within the pool {gives}.",
            f"The difference is {receives - gives}. No lottery with as many transplants raises it "
            "without lowering one that is no higher.",
        ]
        if name not in self.group:
            lines.append("Their donor could give to the waiting list, for their priority on it.")
        return lines

    def _donor_of(self, giver: str, receiver: str) -> str:
        donor = self.donor[receiver]
        if giver not in self.pool.recipients:
            return f"{donor}, a non-directed donor"
        return f"the donor of {giver}" if donor == giver else f"{donor}, who came with {giver}"

    def _facts(self, name: str) -> list[str]:
        facts = self.pool.recipient_facts.get(name, {})
        known = [f"blood group {facts['blood_group']}"] if "blood_group" in facts else []
        known += [f"a PRA of {100 * facts['pra']:.10g}%"] if "pra" in facts else []
        return [f"{name} has {listing(known)}."] if known else []

    def _why_not(self, name: str) -> list[str]:
        pool, vertex = self.pool, self.pool.vertices.number(name)
        givers = pool.vertices.at(pool.arcs.giver[pool.arcs.receiver == vertex])
        if not givers:
            return ["No donor in the pool suits them."]
        lines = [f"They could receive from {listing(givers)}."]
        if limits := self._witness("within-limits"):
            cycle, chain = self._shortest(vertex)
            if cycle > limits["max_cycle"] and chain > limits["max_chain"]:
                return [*lines, _beyond("cycle", cycle, limits), _beyond("chain", chain, limits)]
        if busy := [f"{by} to {self.gives_to[by]}" for by in givers if by in self.gives_to]:
            lines.append(f"These kidneys go elsewhere: {listing(busy)}.")
        if not pool.suits(name):
            lines.append("They bring no donor who suits anyone, so they could only end a chain.")
        if self._witness("priority-matching"):
            lines += self._outranked(name)
        elif self._witness("maximum-transplants"):
            lines.append("No plan that includes them makes more transplants, though one may tie.")
        return lines

    def _outranked(self, name: str) -> list[str]:
        """Say whether priority left a patient out, or the draw among those of equal priority."""
        if self._standing is None:
            return ["To include them would leave out somebody earlier in the order of priority."]
        equals = [
            other
            for other in self._contest.rivals(name, set())
            if other != name and self._standing[other] == self._standing[name]
        ]
        if not equals:
            return ["To include them would leave out somebody of higher priority."]
        last = max(equals, key=self._place.__getitem__)
        return [
            f"To include them would leave out {last}, whose priority is equal.",
            tie_story(self.result, name, last),
        ]

    @functools.cached_property
    def _standing(self) -> dict[str, tuple[int, float]] | None:
        """Each patient's priority before the draw, if a checked heading gives it."""
        heading, result = self.result.solver, self.result
        if heading is None or heading["name"] != "pairwise-priority":
            return None
        if result.refuted or "heading" in result.verdicts:
            return None
        options = heading["options"]
        return standings(self.pool, options.get("order", []), options.get("random", False))

    @functools.cached_property
    def _contest(self) -> Contest:
        overdemanded = self._witness("priority-matching")["overdemanded"]
        return Contest(self.pool, self.exchanges, overdemanded)

    @functools.cached_property
    def _place(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self._witness("priority-matching")["order"])}

    def _shortest(self, vertex: int) -> tuple[float, float]:
        """Return the fewest arcs of a cycle through a vertex, and of a chain to it."""
        arcs, size = self.pool.arcs, len(self.pool.vertices)
        distance, level, depth = np.full(size, np.inf), np.arange(size) == vertex, 0
        while level.any():
            depth += 1
            level = np.bincount(arcs.giver[level[arcs.receiver]], minlength=size) > 0
            level &= np.isinf(distance)
            distance[level] = depth
        return distance[vertex], distance[len(self.pool.recipients) :].min(initial=np.inf)

    @functools.cached_property
    def _verified(self) -> dict[str, Any]:
        findings = self.result.certificate
        return {each.claim: each.witness for each in findings if each.verdict == "verified"}

    def _witness(self, claim: str) -> Any:
        return self._verified.get(claim)


def _lottery_figure(result: mp.Result, key: str) -> Any:
    """Return an entry of `details`, if a verified lottery vouches for it."""
    sound = result.verdicts.get("egalitarian") == "verified" and not result.refuted
    return result.details.get(key) if sound else None


def _beyond(kind: str, length: float, limits: dict[str, int]) -> str:
    if np.isinf(length):
        return f"No {kind} of any length includes them."
    needs = count(int(length), "transplant")
    return f"The shortest {kind} with them has {needs}, and max_{kind} is {limits[f'max_{kind}']}."
