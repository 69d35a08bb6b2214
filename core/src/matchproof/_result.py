"""A checked answer, and the file that holds it."""

import functools
import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, NotRequired, TypedDict

import attrs

from matchproof._declarations import Solver
from matchproof._errors import InputError, PluginError
from matchproof._instances import FORMAT, digest, problem_of
from matchproof._protocols import Instance, Matching, own_amounts, takes_rules
from matchproof._registry import claims_of, registry
from matchproof._verdicts import Finding, Verdict
from matchproof.wording import count, listing, quote, suggest

Status = Literal["solved", "none-exists", "timed-out"]
FEASIBLE = "feasible"
DETAILS = "details"
HEADING = "heading"
LOTTERY = "lottery"
TICKETS = "tickets"
LAST_ADMITTED = "last_admitted"
RULES_KEPT = "Every rule of the instance is kept."
_WORST_FIRST = ("refuted", "unproven", "verified")


class Provenance(TypedDict):
    """What produced an answer: enough to produce it again."""

    name: str
    version: str
    options: dict[str, Any]
    seed: int | None
    seed_used: NotRequired[bool]
    time_limit: NotRequired[float]
    cut_short: NotRequired[bool]
    software: NotRequired[str]


class StoredFinding(TypedDict):
    """One entry of a stored certificate. Only its claim and witness are ever believed."""

    claim: str
    witness: NotRequired[Any]
    verdict: NotRequired[str]
    reason: NotRequired[str]
    counterexample: NotRequired[Any]
    bound: NotRequired[Any]


class StoredResult(TypedDict):
    """The result file."""

    format: NotRequired[int]
    problem: str
    instance: str
    read: NotRequired[dict[str, str]]
    solver: Provenance | None
    status: Status
    matching: list[list[str]] | None
    details: NotRequired[dict[str, Any]]
    unchecked: NotRequired[list[str]]
    certificate: list[StoredFinding]


class RuleOutcome(NamedTuple):
    """What became of one rule in a feasible matching, in words."""

    title: str
    says: str
    standing: Literal["kept", "broken", "an aim"]
    breaches: list[str]


@attrs.frozen(kw_only=True, eq=False, repr=False)
class Result:
    """An answer with the verdicts on it. Only `solve` and `verify` make one.

    Attributes:
        instance: What was solved.
        status: `solved`, `none-exists` or `timed-out`.
        matching: The answer, or None if there is none.
        certificate: A Finding for each claim, and for the lottery if one was drawn. Feasibility,
            the heading and the figures in `details` are always checked, and appear here if
            they fail.
        details: Further figures, as JSON data.
        unchecked: The keys of `details` that no checker vouches for.
        solver: The heading: the solver's name, version, options and seed. None for an audited
            matching.
        read: The options that the input files were read with.
        words: The organiser's own word for each role, such as `students` for `left`.
        rules_kept: What feasibility means here, in a sentence: soft rules may be broken.
        rerun: What `verify` found on solving again with the recorded seed, or why it did not.
            None if there is no seed, or `lottery` settles it.
    """

    instance: Instance
    status: Status
    matching: Matching | None
    certificate: tuple[Finding, ...] = ()
    details: dict[str, Any] = attrs.field(factory=dict)
    unchecked: tuple[str, ...] = ()
    solver: Provenance | None = None
    read: Mapping[str, str] = attrs.field(factory=dict)
    words: Mapping[str, str] = attrs.field(factory=dict)
    rules_kept: str = RULES_KEPT
    rerun: Verdict | None = None
    _declared: Solver | None = None  # The solver that ran, which need not be installed.
    _remarks: "Callable[[Result], list[str]] | None" = None
    _seed_idle: bool = False  # Whether the checks found that the solver draws nothing here.

    @property
    def verdicts(self) -> dict[str, str]:
        """`verified`, `refuted` or `unproven`, by claim. A claim made twice has the worse."""
        found: dict[str, str] = {}
        for each in self.certificate:
            earlier = found.get(each.claim, each.verdict)
            found[each.claim] = min(earlier, each.verdict, key=_WORST_FIRST.index)
        return found

    @property
    def refuted(self) -> list[Finding]:
        """The findings against the answer."""
        return [finding for finding in self.certificate if finding.verdict == "refuted"]

    @property
    def feasible(self) -> bool:
        """Whether there is a matching, and it keeps the instance's rules."""
        return self.matching is not None and self.verdicts.get(FEASIBLE) != "refuted"

    @property
    def seed(self) -> int | None:
        """The seed to show: None if there is none, or it played no part in the answer."""
        if self.solver is None:
            return None
        used = LOTTERY in self.verdicts or self.solver.get("seed_used", True)
        return self.solver["seed"] if used and not self._seed_idle else None

    @functools.cached_property
    def tickets(self) -> Mapping[str, str]:
        """Everyone's checked ticket, by name, if ties went by `ties=tickets`."""
        drawn = self.solver is not None and self.solver["options"].get("ties") == TICKETS
        checked = drawn and not self.refuted and TICKETS not in self.unchecked
        tickets: Mapping[str, str] = self.details.get(TICKETS, {}) if checked else {}
        return tickets

    @property
    def last_admitted(self) -> Mapping[str, str]:
        """The checked ticket of the last whom each full place admitted, by place."""
        checked = self.tickets and LAST_ADMITTED not in self.unchecked
        last: Mapping[str, str] = self.details.get(LAST_ADMITTED, {}) if checked else {}
        return last

    @functools.cached_property
    def rules(self) -> list[RuleOutcome]:
        """Each rule of the instance, with its breaches if it is soft. Empty unless feasible."""
        instance = self.instance
        if self.matching is None or not self.feasible or not takes_rules(instance):
            return []
        if not instance.rules:
            return []
        matched = instance.rules.matched_by(self.matching.groups())
        breaches = list(instance.rules.breaches(matched, soft=True))
        outcomes = []
        for rule in instance.rules.stated:
            own = [breach.what for breach in breaches if breach.rule is rule]
            standing: Any = "broken" if own else "an aim" if rule.effect == "aims" else "kept"
            outcomes.append(RuleOutcome(rule.title, rule.says(), standing, own))
        return outcomes

    @property
    def remarks(self) -> list[str]:
        """What the solver's author wants every reader of this answer to know."""
        return [] if self.refuted or self._remarks is None else self._remarks(self)

    @property
    def amounts(self) -> Sequence[int | str] | None:
        """What each group of the matching shares, if its problem divides amounts; else None."""
        return None if self.matching is None else own_amounts(self.matching)

    @property
    def headings(self) -> list[str]:
        """A name for each position in a group, to head the columns of a table."""
        roles = list(self.instance.roles)
        groups = self.matching.groups() if self.matching else []
        last = [label] if (label := problem_of(self.instance).layout.label) else []
        width = max((len(group) - len(last) for group in groups), default=max(2, len(roles)))
        return (roles if len(roles) == width else [f"member {n + 1}" for n in range(width)]) + last

    def explain(self, agent: str, role: str | None = None) -> str:
        """Say what an agent received, and why nothing better. `role` settles a shared name."""
        return "\n".join(self.explanation(agent, role))

    def explanation(self, agent: str, role: str | None = None) -> list[str]:
        """Do as `explain`, giving the outcome and then each reason as a line of its own."""
        name = str(agent)
        roles = self.instance.roles
        if role is not None and role not in roles:
            raise InputError(f"there is no role {quote(role)}. {suggest(role, roles)}")
        searched = list(roles) if role is None else [role]
        found = [each for each in searched if name in roles[each]]
        if not found:
            known = (other for each in searched for other in roles[each])
            raise InputError(f"nobody is named {quote(name)}. {suggest(name, known)}")
        if len(found) > 1:
            raise InputError(
                f"{quote(name)} is a name in {listing(found)}. Say which, as {found[0]}={name}."
            )
        if self.matching is None or not self.feasible:
            reasons = (finding.reason for finding in self.certificate if finding.reason)
            return ["There is no valid matching to explain.", *itertools.islice(reasons, 1)]
        return [*self._explainer(found[0], name), *self._ticket_lines(found[0], name)]

    def meaning(self, finding: Finding) -> str:
        """Say in plain words what one entry of the certificate establishes."""
        claim = claims_of(self.instance.problem).get(finding.claim)
        holds = claim.summary if claim is not None and finding.verdict == "verified" else ""
        bound = "" if finding.bound is None else f"Checked bound: {finding.bound}."
        return " ".join(filter(None, [holds, finding.reason, bound]))

    def to_json(self) -> dict[str, Any]:
        """Return the data of the result file."""
        groups = None if self.matching is None else list(map(list, self.matching.groups()))
        return {
            "format": FORMAT,
            "problem": self.instance.problem,
            "instance": digest(self.instance),
            **({"read": dict(self.read)} if self.read else {}),
            "solver": self.solver,
            "status": self.status,
            "matching": groups,
            "details": self.details,
            **({"unchecked": list(self.unchecked)} if self.unchecked else {}),
            "certificate": [finding.to_json() for finding in self.certificate],
        }

    def to_frame(self) -> Any:
        """Return the matching as a pandas DataFrame, with a row for each group."""
        try:
            import pandas
        except ImportError:
            raise InputError("to_frame needs pandas. Install it with pip.") from None
        groups = [] if self.matching is None else self.matching.groups()
        frame = pandas.DataFrame(groups, columns=self.headings)
        return frame if self.amounts is None else frame.assign(amount=self.amounts)

    def _ticket_lines(self, role: str, name: str) -> list[str]:
        if self.solver is None or name not in self.tickets:
            return []
        text = f"{self.solver['seed']}:{name}"
        lines = [f'Ticket: {self.tickets[name]}, the SHA-256 of "{text}". The lower wins a tie.']
        if role != next(iter(self.instance.roles)) and name in self.last_admitted:
            lines.append(f"Last ticket admitted: {self.last_admitted[name]}.")
        return lines

    @functools.cached_property
    def _explainer(self) -> Callable[[str, str], list[str]]:
        return problem_of(self.instance).explainer(self)

    def __bool__(self) -> bool:
        """Say whether nothing is refuted, so that `assert verify(...)` means what it seems to."""
        return not self.refuted

    def __repr__(self) -> str:
        size = [] if self.matching is None else [count(len(self.matching), "group")]
        verdicts = [f"{claim} {verdict}" for claim, verdict in self.verdicts.items()]
        return f"<Result {', '.join([self.status, *size, *verdicts])}>"


def declared_solver(result: Result) -> Solver | None:
    """Return the solver that a result's heading names, if it is at hand."""
    if result.solver is None or result._declared is not None:
        return result._declared
    try:
        return registry()[Solver][result.solver["name"]]
    except (InputError, PluginError):
        return None
