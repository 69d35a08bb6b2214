"""Matching under preferences, with every answer checked by code that did not produce it.

>>> import matchproof as mp
>>> market = mp.TwoSided(left={"Ana": ["North"]}, right={"North": ["Ana"]})
>>> mp.verify(market, {"Ana": "North"}, "stable").verdicts
{'stable': 'verified'}
"""

from matchproof._audit import verify
from matchproof._declarations import (
    Claim,
    Command,
    Example,
    Figure,
    Format,
    Lottery,
    Objective,
    Solver,
)
from matchproof._errors import InputError, InputWarning, MatchproofError, PluginError, PluginWarning
from matchproof._hookspecs import hookimpl
from matchproof._instances import digest, from_json, generate, to_json
from matchproof._kernel import kernel, kernel_mode
from matchproof._options import option
from matchproof._problem import GroupLayout, Oracle, Problem
from matchproof._protocols import Certificate, Instance, Matching, Reduction, RuledInstance
from matchproof._registry import installed, register
from matchproof._result import Result
from matchproof._rule import Rule
from matchproof._run import Answer, Run
from matchproof._shapes import expect
from matchproof._solve import solve, solvers
from matchproof._verdicts import Verdict, refuted, unproven, verified
from matchproof.files import read, read_plan, read_result, write
from matchproof.problems import Agents, OneSided, Roommates, TwoSided

__all__ = [
    "Agents",
    "Answer",
    "Certificate",
    "Claim",
    "Command",
    "Example",
    "Figure",
    "Format",
    "GroupLayout",
    "InputError",
    "InputWarning",
    "Instance",
    "Lottery",
    "Matching",
    "MatchproofError",
    "Objective",
    "OneSided",
    "Oracle",
    "PluginError",
    "PluginWarning",
    "Problem",
    "Reduction",
    "Result",
    "Roommates",
    "Rule",
    "RuledInstance",
    "Run",
    "Solver",
    "TwoSided",
    "Verdict",
    "digest",
    "expect",
    "from_json",
    "generate",
    "hookimpl",
    "installed",
    "kernel",
    "kernel_mode",
    "option",
    "read",
    "read_plan",
    "read_result",
    "refuted",
    "register",
    "solve",
    "solvers",
    "to_json",
    "unproven",
    "verified",
    "verify",
    "write",
]
