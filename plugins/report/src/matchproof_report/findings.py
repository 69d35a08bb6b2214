"""What was proved, in plain words, and what produced the answer."""

import itertools
import json
from typing import Any, NamedTuple

import matchproof as mp
from matchproof.wording import count, listing
from matchproof_report.amounts import readable

_MOST_COUNTEREXAMPLES = 12
_LONGEST_DETAIL = 200
_INDEPENDENT = "by code that did not produce the answer"


class Headline(NamedTuple):
    """The outcome. Its tone is one of the three verdicts."""

    tone: str
    title: str
    text: str


class Check(NamedTuple):
    """One claim, as the page lists it."""

    claim: str
    verdict: str
    statement: str
    reason: str
    counterexample: list[str]
    more: int


def headline(result: mp.Result) -> Headline:
    """Say how far the answer can be relied on, and never further than the verdicts go."""
    verdicts = [finding.verdict for finding in result.certificate]
    if result.refuted:
        if result.matching is not None and not result.feasible:
            return Headline("refuted", "This matching breaks the rules", "Do not use it.")
        refuted = listing(list(dict.fromkeys(finding.claim for finding in result.refuted)))
        return Headline("refuted", "This answer is refuted", f"Do not use it. It fails: {refuted}.")
    if result.status == "timed-out":
        text = "This does not show that none exists. Solve again with a longer time limit."
        return Headline("unproven", "No answer was found in the time allowed", text)
    if result.status == "none-exists":
        if "verified" in verdicts:
            text = f"The evidence for that was checked {_INDEPENDENT}."
            return Headline("verified", "It is proved that no solution exists", text)
        text = "That is the solver's word, and no evidence for it could be checked."
        return Headline("unproven", "No solution is said to exist", text)
    stopped = " The search was cut short." * bool(result.solver and result.solver.get("cut_short"))
    unproven = verdicts.count("unproven")
    if unproven:
        text = f"It keeps every rule, but {count(unproven, 'claim')} could not be proved.{stopped}"
        return Headline("unproven", "This matching is valid, and partly proved", text)
    if result.verdicts.keys() <= {"feasible"}:
        text = f"It keeps every rule. Nothing more is claimed of it.{stopped}"
        return Headline("verified", "This matching is valid", text)
    text = f"It keeps every rule, and each claim below was checked {_INDEPENDENT}.{stopped}"
    return Headline("verified", "This matching passed every check", text)


def checks(result: mp.Result) -> list[Check]:
    """List feasibility and each claim. The statement is what was claimed, true or not."""
    statements = {"feasible": result.rules_kept}
    statements["details"] = "The figures reported with the answer are right."
    statements["heading"] = "The claims are those of the recorded solver and options."
    statements["lottery"] = "The answer is the one that the recorded seed draws."
    statements["none-exists"] = "No solution exists."
    for claim in mp.installed(mp.Claim):
        if claim.problem == result.instance.problem:
            statements[claim.name] = claim.summary
    listed = []
    if result.feasible and "feasible" not in result.verdicts:
        listed.append(Check("feasible", "verified", statements["feasible"], "", [], 0))
    for finding in result.certificate:
        statement = statements.get(finding.claim, "")
        bound = "" if finding.bound is None else f" Checked bound: {readable(finding.bound)}."
        reason = "" if finding.reason == statement else finding.reason
        groups = finding.counterexample
        shown = [listing(group, most=20) for group in groups[:_MOST_COUNTEREXAMPLES]]
        more = len(groups) - len(shown)
        listed.append(
            Check(finding.claim, finding.verdict, statement, (reason + bound).strip(), shown, more)
        )
    return listed


def provenance(result: mp.Result) -> list[tuple[str, str]]:
    """Return what it takes to produce the answer again, and the figures that came with it."""
    roles = result.instance.roles.items()
    sizes = [f"{len(names):,} {result.words.get(role, role)}" for role, names in roles]
    facts = [("Problem", f"{result.instance.problem}; {listing(sizes)}")]
    if result.instance.traits:
        facts.append(("Features", ", ".join(sorted(result.instance.traits))))
    solver = result.solver
    if solver is None:
        facts.append(("Solver", "not recorded"))
    else:
        facts.append(("Solver", f"{solver['name']} {solver['version']}"))
        facts.append(("Options", _settings(solver["options"])))
        facts.append(("Seed", "" if result.seed is None else str(result.seed)))
        if result.rerun is not None and not result.refuted:
            facts.append(("Draw", result.rerun.reason))
    facts.append(("Read with", _settings(result.read)))
    if not result.refuted:
        for label, wanted in (("Figures, recomputed", True), ("Figures, as reported", False)):
            chosen = {
                k: v for k, v in result.details.items() if (k not in result.unchecked) == wanted
            }
            facts.append((label, _settings(chosen)))
    facts.append(("Instance", mp.digest(result.instance)))
    return [(label, value) for label, value in facts if value]


def _settings(values: Any) -> str:
    given = {key: value for key, value in values.items() if value not in (None, [])}
    return "; ".join(f"{key} = {_brief(value)}" for key, value in given.items())


def _brief(value: Any) -> str:
    text = _plain(value)
    return text if len(text) <= _LONGEST_DETAIL else f"{text[:_LONGEST_DETAIL]}…"


def _plain(value: Any, nested: bool = False) -> str:
    """Write JSON data without its punctuation, as far as could be shown."""
    if isinstance(value, dict):
        items = (f"{key}: {_plain(each, True)}" for key, each in value.items())
    elif isinstance(value, list | tuple):
        items = (_plain(each, True) for each in value)
    else:
        return readable(value) if isinstance(value, str) else json.dumps(value)
    text = ", ".join(itertools.islice(items, _LONGEST_DETAIL))
    return f"({text})" if nested else text
