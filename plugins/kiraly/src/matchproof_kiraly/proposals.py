"""One phase of proposals with bonuses, in O(m) time.

A receiver has a bucket for each rank and bonus, best first, and each bucket is a stack of the
proposers held. A full receiver's cutoff is its worst bucket in use, and only ever moves up.
Where tickets settle ties, the bucket of a rank and bonus is split into one for each proposer.
"""

import numpy as np

import matchproof as mp
from matchproof.problems import Ints

_HALF, _FULL = 1, 2
_BONUSES = 3


@mp.kernel
def propose(
    start: Ints,
    choice: Ints,
    mirror: Ints,
    receiver_start: Ints,
    receiver_rank: Ints,
    receiver_capacity: Ints,
    tie_size: Ints,
    queue: Ints,
    held: Ints,
    second_phase: bool,
) -> Ints:
    """Bring `held`, each proposer's matched entry or -1, to the phase's end. Return the bonuses.

    The second phase starts from a stable matching, with the full bonus for all who are single.
    `tie_size` has the size of the tie of each receiver's entry, or is empty if the first to come
    is kept. With it, `receiver_rank` has the position in its list at which that tie begins.
    """
    bonus, next_entry = np.zeros(len(held), np.int32), start[:-1].copy()
    top, below = np.full(_BONUSES * len(choice), -1, np.int32), np.full(len(held), -1, np.int32)
    room, cutoff = receiver_capacity.copy(), np.zeros(len(receiver_capacity), np.int64)
    for receiver in range(len(room)):
        cutoff[receiver] = _BONUSES * int(receiver_start[receiver + (1 if room[receiver] else 0)])
    waiting, singles = queue.copy(), 0
    for proposer in queue:
        if held[proposer] >= 0:
            receiver = choice[held[proposer]]
            standing = mirror[held[proposer]]
            bucket = _bucket(receiver_start[receiver], receiver_rank, tie_size, standing, 0)
            top[bucket], room[receiver], cutoff[receiver] = proposer, 0, bucket
        else:
            waiting[singles] = proposer
            singles += 1

    promoting = second_phase
    while singles:
        this_round, singles = singles, 0
        for turn in range(this_round):
            proposer = waiting[turn]
            if promoting:
                bonus[proposer], next_entry[proposer] = _FULL, start[proposer]
            # One vacancy is passed from proposer to displaced proposer until it is settled.
            while proposer >= 0 and next_entry[proposer] < start[proposer + 1]:
                entry = next_entry[proposer]
                next_entry[proposer] += 1
                receiver = choice[entry]
                begin = receiver_start[receiver]
                bucket = _bucket(begin, receiver_rank, tie_size, mirror[entry], bonus[proposer])
                if bucket >= cutoff[receiver]:
                    continue
                held[proposer], below[proposer], top[bucket] = entry, top[bucket], proposer
                if room[receiver] > 0:
                    room[receiver] -= 1
                    proposer = -1
                else:
                    proposer = top[cutoff[receiver]]
                    held[proposer], top[cutoff[receiver]] = -1, below[proposer]
                    if second_phase and bonus[proposer] == 0:
                        bonus[proposer] = _HALF  # It has yet to propose, so it starts from the top.
                if room[receiver] == 0:
                    cutoff[receiver] = _worst_in_use(top, cutoff[receiver], proposer < 0)
            if proposer >= 0 and bonus[proposer] < _FULL:
                waiting[singles] = proposer
                singles += 1
        promoting = True
    return bonus


@mp.kernel
def _bucket(list_start: int, rank: Ints, tie_size: Ints, entry: int, bonus: int) -> int:
    tie = int(list_start) + int(rank[entry])
    if len(tie_size) == 0:
        return _BONUSES * tie + _FULL - int(bonus)
    return _BONUSES * tie + (_FULL - int(bonus)) * int(tie_size[entry]) + int(entry) - tie


@mp.kernel
def _worst_in_use(top: Ints, cutoff: int, just_filled: bool) -> int:
    """Move a cutoff up. Until a receiver fills, its cutoff lies just past its buckets."""
    bucket = cutoff - 1 if just_filled else cutoff
    while top[bucket] < 0:
        bucket -= 1
    return bucket
