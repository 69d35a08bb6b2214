"""Tiny instances with rules, drawn from whichever rules are installed."""

import random
from typing import Any

from matchproof._declarations import Solver
from matchproof._problem import Problem
from matchproof._registry import registry
from matchproof._rule import Rule

_MOST_RULES = 3


def rules_for(solver: Solver, problem: Problem) -> list[Rule]:
    """Return the installed rules that a solver takes, and that can be sampled for a problem."""
    if problem.oracle.sides is None:
        return []
    return [
        rule
        for rule in registry()[Rule].all()
        if rule.sample and (rule.effect in solver.rules or rule.name in solver.traits)
    ]


def with_rules(
    body: dict[str, Any], solver: Solver, problem: Problem, rng: random.Random
) -> dict[str, Any]:
    """Add a few rules to a sample, and the attributes that they use."""
    assert problem.oracle.sides is not None
    sides = {}
    for side, key in zip(("left", "right"), problem.oracle.sides, strict=True):
        agents = body.setdefault(key, {})
        for name, agent in agents.items():
            agents[name] = {"prefers": agent} if isinstance(agent, list) else agent
        sides[side] = agents
    if not all(sides.values()):
        return body
    known = rules_for(solver, problem)
    stated = []
    for rule in rng.sample(known, rng.randint(1, min(_MOST_RULES, len(known)))):
        assert rule.sample is not None
        keys = {"rule": rule.name, **rule.sample(rng, sides)}
        may_be_soft = "limits" in solver.rules and rule.effect in ("pairs", "limits")
        stated.append(keys | {"soft": True} if may_be_soft and rng.random() < 0.2 else keys)
    return body | {"rules": stated}
