"""Other libraries as solvers, so that their answers are checked and compared like any other's."""

import matchproof as mp
from matchproof_peers import from_algmatch, from_matching

_MATCHING = "Wilde, Knight and Gillard, the matching library, 1.4.3"
_ALGMATCH = "Kulkarni, Whitehead and Olaosebikan, the algmatch library, 1.5.2"
_UNKNOWN = "not stated by the library"


@mp.hookimpl
def matchproof_solvers() -> list[mp.Solver]:
    """Declare the adapters. None is ever the default."""
    return [
        mp.Solver(
            name="matching-marriage",
            problem="two-sided",
            summary="The matching library's StableMarriage.",
            reference=_MATCHING,
            complexity=_UNKNOWN,
            solve=from_matching.marriage,
            refuses=from_matching.unless_complete,
            claims=["stable", "left-optimal"],
            promises=["stable", "left-optimal"],
            unique=True,
            priority=-1,
        ),
        mp.Solver(
            name="matching-hospitals",
            problem="two-sided",
            summary="The matching library's HospitalResident.",
            reference=_MATCHING,
            complexity=_UNKNOWN,
            solve=from_matching.hospitals,
            traits=["capacities"],
            claims=["stable", "left-optimal"],
            promises=["stable", "left-optimal"],
            unique=True,
            priority=-1,
        ),
        mp.Solver(
            name="matching-roommates",
            problem="roommates",
            summary="The matching library's StableRoommates.",
            reference=_MATCHING,
            complexity=_UNKNOWN,
            solve=from_matching.roommates,
            refuses=from_matching.unless_complete,
            claims=["stable", "no-stable-matching"],
            promises=["stable", "no-stable-matching"],
            lottery=mp.Lottery(shuffle=True),
            priority=-1,
        ),
        mp.Solver(
            name="algmatch-hospitals",
            problem="two-sided",
            summary="The algmatch library's HospitalResidentsProblem.",
            reference=_ALGMATCH,
            complexity=_UNKNOWN,
            solve=from_algmatch.hospitals,
            traits=["capacities"],
            claims=["stable", "left-optimal"],
            promises=["stable", "left-optimal"],
            unique=True,
            priority=-1,
        ),
        mp.Solver(
            name="algmatch-roommates",
            problem="roommates",
            summary="The algmatch library's StableRoommatesProblem.",
            reference=_ALGMATCH,
            complexity=_UNKNOWN,
            solve=from_algmatch.roommates,
            claims=["stable", "no-stable-matching"],
            promises=["stable", "no-stable-matching"],
            lottery=mp.Lottery(shuffle=True),
            priority=-1,
        ),
    ]
