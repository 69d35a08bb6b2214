"""What both methods share: the order in which students are considered, and the answer's form."""

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_dormitory.model import Housing
from matchproof_dormitory.records import TieRule


@attrs.frozen
class Options:
    """The options of both solvers."""

    ties: TieRule = mp.option(
        "single-lottery",
        "What settles a tie that credit and GPA leave: a draw, tickets that anyone can work out, "
        "or the file.",
    )


def draw(housing: Housing, options: Options, run: mp.Run) -> Ints:
    """Return the applicants in the order that settles ties. A lottery ignores the file's order."""
    names = housing.market.left.names
    if options.ties == "order" or "ties" not in housing.traits:
        drawn = np.arange(len(names), dtype=np.int32)
    elif options.ties == "tickets":
        drawn = run.by_ticket(names)
    else:
        drawn = names.alphabetical[run.rng.permutation(len(names))]
    return drawn[housing.applying[drawn]]


def outcome(housing: Housing, dormitory: Ints, considered: Flags, claim: str) -> mp.Answer:
    """Answer with each applicant's dormitory, or -1, and with who waits and who is a refugee."""
    refugees = housing.named(considered & (dormitory < 0))
    details = {"waiting": housing.named(housing.applying & ~considered), "refugees": refugees}
    return mp.Answer(housing.assignment(dormitory), {claim: refugees}, details=details)
