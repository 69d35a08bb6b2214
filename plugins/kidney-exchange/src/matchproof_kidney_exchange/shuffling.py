"""A pool with its rows in a drawn order, so that the order of its file decides nothing."""

import attrs
import numpy as np

import matchproof as mp
from matchproof.problems import Names
from matchproof_kidney_exchange.model import Pool


def shuffled(pool: Pool, run: mp.Run) -> Pool:
    """Return the same pool with its recipients, and its donors, in the order of their tickets.

    `Pool.arcs` sorts the transplants by these numbers, so their own order needs no draw.
    """
    recipients = run.by_ticket(pool.recipients, "recipients")
    donors = run.by_ticket(pool.donors, "donors")
    new_recipient, new_donor = np.argsort(recipients), np.argsort(donors)
    # The partner of a non-directed donor is -1, which the last item keeps so.
    new_partner = np.append(new_recipient, -1)
    return attrs.evolve(
        pool,
        recipients=Names(pool.recipients.at(recipients)),
        donors=Names(pool.donors.at(donors)),
        partner=new_partner[pool.partner[donors]],
        donor=new_donor[pool.donor],
        recipient=new_recipient[pool.recipient],
    )
