"""One pool of agents who rank one another."""

from collections.abc import Mapping
from typing import Any, ClassVar

import attrs

from matchproof.problems._agents import Side
from matchproof.problems._dicts import AgentsLike, names_of, read_agents, write_agents
from matchproof.problems._given_pairs import GivenPairs
from matchproof.problems._linking import link_one_pool
from matchproof.problems._market import Market


@attrs.frozen(eq=False, repr=False, init=False)
class Roommates(Market):
    """One pool of agents, to be put in pairs. Their number may be odd.

    Args:
        agents: Each name to a list, best first, in which a nested list is a tie. `Agents` takes
            the same from arrays.
        forbidden: Pairs that may not be matched, although they can still block.
        initial: The pairs that hold now, for solvers that improve on a matching.

    >>> Roommates({"Ana": ["Bo", "Cy"], "Bo": ["Ana"], "Cy": ["Ana"]})
    <Roommates: 3 agents, 2 acceptable pairs>
    """

    problem: ClassVar[str] = "roommates"
    agents: Side
    forbidden: GivenPairs
    initial: GivenPairs

    def __init__(self, agents: AgentsLike, *, forbidden: Any = None, initial: Any = None) -> None:
        names = names_of(agents, "agents")
        side = link_one_pool(read_agents(agents, "agent", names, names, ["prefers"]))
        banned = GivenPairs.read(side, side, forbidden, "forbidden")
        self.__attrs_init__(side, banned, GivenPairs.read(side, side, initial, "initial"))

    @property
    def sides(self) -> Mapping[str, Side]:
        """The agents, by role."""
        return {"agents": self.agents}

    @property
    def traits(self) -> frozenset[str]:
        """What it has that a solver could overlook."""
        traits = set(self.given_pairs)
        if self.agents.lists.has_ties:
            traits.add("ties")
        return frozenset(traits)

    def dump(self) -> dict[str, Any]:
        """Return the body of its instance file."""
        return {"agents": write_agents(self.agents)} | self._given_by_name()
