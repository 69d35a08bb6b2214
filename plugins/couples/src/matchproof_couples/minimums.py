"""From the heuristic's matching to one that meets the minimums, or to a reason why none does.

Couples make this NP-hard. So it is first tried as if partners could go their own ways, by
augmenting paths. If even that fails, the hospitals that were reached need more residents than can
come to them. Otherwise CP-SAT decides, and moves as few as it can in a fixed effort.
"""

import math
from collections import deque
from typing import NamedTuple

import numpy as np

import matchproof as mp
from matchproof.problems import Flags, Ints
from matchproof_couples import exact_model
from matchproof_couples.choices import NONE, loads, seats_of
from matchproof_couples.model import CouplesMarket
from matchproof_couples.options import MOST_CHOICES
from matchproof_couples.roth_peranson import Outcome
from matchproof_couples.stability import blocking

_EFFORT = 2.0  # In CP-SAT's deterministic seconds.


class Unmet(NamedTuple):
    """No matching was found: the hospitals that show why, if any do, or that time ran out."""

    hospitals: list[str] | None = None
    cut_short: bool = False


def meet_minimums(market: CouplesMarket, start: Outcome, run: mp.Run) -> Outcome | Unmet:
    """Return `start` if it meets the minimums, and otherwise a matching near it that does."""
    choices = market.choices
    if not choices.minimum.any():
        return start
    short = loads(choices, seats_of(choices, start.chosen)) < choices.minimum
    if not short.any():
        return start
    run.progress("meeting the minimums")
    starved = _Paths(market, start.chosen).starved(run)
    if starved is not None:
        return Unmet(sorted(market.hospitals.at(np.array(starved, np.int32))))

    # First move people straight to the hospitals that are short. Then allow any move.
    needed = np.append(short[choices.hospital], False)
    direct: Flags = needed[choices.one] | needed[choices.other]
    direct[start.chosen] = True
    everything = np.ones(len(direct), np.bool_)
    for allowed, effort in ((direct, _EFFORT), (everything, _EFFORT), (everything, math.inf)):
        if np.count_nonzero(allowed) - len(start.chosen) > MOST_CHOICES:
            raise mp.InputError(
                f"meeting the minimums needs a search of over {MOST_CHOICES:,} choices, which is "
                "the limit. Shorten the lists, or lower the minimums."
            )
        found = exact_model.find_feasible(choices, allowed, start.chosen, run, effort)
        if found.chosen is not None:
            return Outcome(found.chosen, blocking(choices, found.chosen))
        if found.finished and allowed is everything:
            return Unmet()
        if run.seconds_left <= 0:
            break
    return Unmet(cut_short=True)


class _Paths:
    """Residents at hospitals, each free to move to any post that one of their choices has."""

    def __init__(self, market: CouplesMarket, chosen: Ints) -> None:
        choices, resident = market.choices, market.two_sided.right.lists.choice
        held = seats_of(choices, chosen)
        usable = seats_of(choices, np.ones(len(choices.owner), np.bool_))[:-1]
        bounds = np.append(0, np.cumsum(usable))[choices.seat_start]
        self.comers = [each.tolist() for each in np.split(resident[usable], bounds[1:-1])]
        post = np.full(len(market.residents), NONE)
        post[resident[held[:-1]]] = choices.hospital[held[:-1]]
        self.post: list[int] = post.tolist()
        self.surplus: list[int] = (loads(choices, held) - choices.minimum).tolist()

    def starved(self, run: mp.Run) -> list[int] | None:
        """Return hospitals whose minimums exceed those who can come, if any are found in time."""
        for hospital in range(len(self.surplus)):
            while self.surplus[hospital] < 0 and run.seconds_left > 0:
                reached = self._draw_one_to(hospital)
                if reached is not None:
                    return reached
        return None

    def _draw_one_to(self, short: int) -> list[int] | None:
        """Give a hospital one more by a chain of moves, or else return the hospitals reached."""
        passes_on: dict[int, tuple[int, int] | None] = {short: None}  # Whom, and to where.
        queue = deque([short])
        while queue:
            hospital = queue.popleft()
            for resident in self.comers[hospital]:
                source = self.post[resident]
                if source == NONE or self.surplus[source] > 0:
                    if source != NONE:
                        self.surplus[source] -= 1
                    self.surplus[short] += 1
                    move: tuple[int, int] | None = resident, hospital
                    while move is not None:
                        self.post[move[0]] = move[1]
                        move = passes_on[move[1]]
                    return None
                if source not in passes_on:
                    passes_on[source] = resident, hospital
                    queue.append(source)
        return list(passes_on)
