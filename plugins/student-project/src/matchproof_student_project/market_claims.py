"""Claims about an instance as a two-sided market, in which a lecturer's capacity is a limit.

Each is decided by the two-sided claim that it stands for, so the witnesses are those claims'.
"""

from collections.abc import Mapping
from typing import Any

import matchproof as mp
from matchproof.problems import Pairs, blocking_pairs
from matchproof_student_project.allocation import Allocation
from matchproof_student_project.model import StudentProjects

# Each claim here, with the two-sided claim that it stands for.
COUNTERPART = {
    "project-stable": "stable",
    "best-under-rules": "best-under-rules",
    "rules-conflict": "rules-conflict",
}


def check(
    name: str, instance: StudentProjects, allocation: Allocation | None, witness: Any
) -> mp.Verdict:
    """Have the counterpart checked on the market."""
    claims = {COUNTERPART[name]: witness}
    finding = mp.verify(instance.two_sided, _pairs(allocation), claims).certificate[0]
    return mp.Verdict(finding.verdict, finding.reason, finding.counterexample, finding.bound)


def oracle(name: str, instance: StudentProjects, allocation: Any, witness: Any) -> bool:
    """Ask the counterpart's oracle."""
    return _counterpart(name).oracle(instance.two_sided, _pairs(allocation), witness)


def conflict_details(instance: StudentProjects, nothing: None, witness: Any) -> Mapping[str, Any]:
    """Return the rules that conflict and the remedy, as a verified witness implies them."""
    claim = _counterpart("rules-conflict")
    assert claim.details is not None
    return claim.details(instance.two_sided, None, mp.expect(witness, claim.witness, "witness"))


def project_blocking_pairs(instance: StudentProjects, allocation: Allocation) -> int:
    """Count the pairs that keep an allocation from being project-stable."""
    return len(blocking_pairs(instance.two_sided, allocation.as_pairs()))


def _pairs(allocation: Allocation | None) -> Pairs | None:
    return None if allocation is None else allocation.as_pairs()


def _counterpart(name: str) -> mp.Claim:
    wanted = (mp.TwoSided.problem, COUNTERPART[name])
    (claim,) = [each for each in mp.installed(mp.Claim) if (each.problem, each.name) == wanted]
    return claim
