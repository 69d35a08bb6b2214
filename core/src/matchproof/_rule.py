"""The declaration of a rule: one kind of constraint or aim that an instance may state."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

import attrs

if TYPE_CHECKING:
    from matchproof.problems import Attributes, Candidates, Flags, Limit, Limits

# What a rule does, as far as a solver needs to know. `pairs`: it only strikes or fixes pairs.
# `limits`: it bounds counts of pairs, or is soft. `aims`: it says what is better. `own`: only its
# own check knows.
Effect = Literal["pairs", "limits", "aims", "own"]
Keys = Any  # One rule's keys as its instance gives them: a dict that fits `Rule.keys`.
NamedPairs = Iterable[tuple[str, str]]


@attrs.frozen(kw_only=True, eq=False)
class Rule:
    """A kind of rule. Its name is a trait of each instance that states it.

    Most rules give one of `strikes`, `fixes` or `limits`. Such a rule is checked, explained and
    solved with no more code, and may be `soft`. Each function takes the rule's keys first.

    Attributes:
        name: The value of `rule` in an instance or a plan.
        summary: One line on what it means.
        keys: A TypedDict of its keys, beside `rule`, `name` and `soft`.
        example: Keys that show how it is written.
        says: `(keys)` to a sentence on what this one demands, in the user's own terms.
        uses: `(keys)` to the attributes that it reads, such as `left.programme`. It is given no
            others, and the digest covers just these.
        strikes: `(keys, candidates)` to a flag for each pair that is ruled out.
        fixes: `(keys, left, right)` to the pairs of names that must be matched, listed or not.
        adds: `(keys, left, right)` to a flag for each left-hand and each right-hand agent. Any two
            of those may be matched though unlisted, after everyone else is served.
        limits: `(keys, candidates)` to the sets of pairs whose counts it bounds.
        teams: `(keys, left)` to the groups of left-hand agents, by number, that its limits keep in
            the same places. They move as one when a pair blocks.
        costs: An aim. `(keys, candidates)` to a number for each pair, whose total is to be least.
        evens: An aim. `(keys, candidates)` to sets of pairs whose counts are to be even.
            Either aim comes ahead of people's choices, unless its key `after_choices` is true.
        check: For a rule that is none of those: `(keys, candidates, matched)` to a sentence for
            each breach, where `matched` flags pairs. Only a solver that names the rule takes it.
        reason: `(keys, left, right)` to why it struck a pair, from the two agents' attributes.
            By default, what it `says`.
        canonical: `(keys)` to a form that is the same whenever the meaning is, for the digest.
        sample: `(rng, instance)` to random keys for a tiny instance, as JSON data, to whose agents
            it adds the attributes that those keys use.
        suggests: `(left, right)` to the keys of rules that a spreadsheet's columns seem to call
            for. `matchproof init` offers them.
    """

    name: str
    summary: str
    keys: Any
    example: Mapping[str, Any]
    says: Callable[[Keys], str]
    uses: Callable[[Keys], Iterable[str]] = lambda keys: ()
    strikes: Callable[[Keys, Candidates], Flags] | None = None
    fixes: Callable[[Keys, Attributes, Attributes], NamedPairs] | None = None
    adds: Callable[[Keys, Attributes, Attributes], tuple[Flags, Flags]] | None = None
    limits: Callable[[Keys, Candidates], Limits | Iterable[Limit]] | None = None
    teams: Callable[[Keys, Attributes], Iterable[Sequence[int]]] | None = None
    costs: Callable[[Keys, Candidates], Sequence[int | Fraction]] | None = None
    evens: Callable[[Keys, Candidates], Limits | Iterable[Limit]] | None = None
    check: Callable[[Keys, Candidates, Flags], Iterable[str]] | None = None
    reason: Callable[[Keys, Mapping[str, Any], Mapping[str, Any]], str] | None = None
    canonical: Callable[[Keys], Any] | None = None
    sample: Callable[[random.Random, dict[str, Any]], dict[str, Any]] | None = None
    suggests: Callable[[Attributes, Attributes], Iterable[dict[str, Any]]] | None = None

    @property
    def effect(self) -> Effect:
        """What it does when it is not soft."""
        if self.check is not None:
            return "own"
        if self.costs or self.evens or self.adds:
            return "aims"
        return "limits" if self.limits else "pairs"

    def __repr__(self) -> str:
        return f"<Rule {self.name}>"
