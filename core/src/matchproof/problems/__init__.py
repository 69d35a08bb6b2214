"""The three standard problems, and the claims about them that several papers share."""

from matchproof.problems._agents import Agents, Side
from matchproof.problems._attributes import Attributes
from matchproof.problems._blocking import find_blocking
from matchproof.problems._candidates import Candidates, Grouping
from matchproof.problems._coding import code_cells
from matchproof.problems._cycles import any_cycle
from matchproof.problems._dicts import attributes_of, check_keys, names_of, places_of, read_agents
from matchproof.problems._draws import TieBreak, as_drawn, sides_as_drawn
from matchproof.problems._given_pairs import GivenPairs, numbered_pairs
from matchproof.problems._limits import NO_LIMIT, Limit, Limits
from matchproof.problems._linking import without_repeats
from matchproof.problems._lists import Flags, Ints, Lists
from matchproof.problems._market import Market
from matchproof.problems._moves import Moves
from matchproof.problems._names import Names
from matchproof.problems._networks import Network
from matchproof.problems._one_sided import OneSided
from matchproof.problems._pairs import Pairs
from matchproof.problems._place_groups import Groups
from matchproof.problems._roommates import Roommates
from matchproof.problems._rule_reasons import RuleReasons
from matchproof.problems._rules import Rules
from matchproof.problems._shuffling import shuffled, shuffled_sides
from matchproof.problems._stability import blocking_pairs
from matchproof.problems._tie_stories import tie_story
from matchproof.problems._ties import break_ties
from matchproof.problems._two_sided import TwoSided

__all__ = [
    "NO_LIMIT",
    "Agents",
    "Attributes",
    "Candidates",
    "Flags",
    "GivenPairs",
    "Grouping",
    "Groups",
    "Ints",
    "Limit",
    "Limits",
    "Lists",
    "Market",
    "Moves",
    "Names",
    "Network",
    "OneSided",
    "Pairs",
    "Roommates",
    "RuleReasons",
    "Rules",
    "Side",
    "TieBreak",
    "TwoSided",
    "any_cycle",
    "as_drawn",
    "attributes_of",
    "blocking_pairs",
    "break_ties",
    "check_keys",
    "code_cells",
    "find_blocking",
    "names_of",
    "numbered_pairs",
    "places_of",
    "read_agents",
    "shuffled",
    "shuffled_sides",
    "sides_as_drawn",
    "tie_story",
    "without_repeats",
]
