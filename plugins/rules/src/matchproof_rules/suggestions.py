"""Signs that a spreadsheet's column calls for a rule. A suggestion is never applied unasked."""

import re
from collections import Counter
from collections.abc import Iterator

from matchproof.problems import Attributes

# Words that headings use, as regular expressions.
TEAM = r"team|group|partner|pair|together|party|squad"
APART = r"apart|separate|avoid|feud|family|sibling"
ALIKE = r"gender|sex|language|smok"
CONFLICT = r"conflict|institution|affiliation|employer|home|own|tutor|exclu|not"
QUORUM = r"needs?|quorum|runs?|viable|fewest|least|min"
LOAD = r"load|limit|cap|max|most|quota"
SLOT = r"slot|period|time|meets|day|block|session|activity"
SIZE = r"size|party|people|seats"


def sounds_like(words: str, *headings: str) -> bool:
    """Say whether a word of some heading begins like one of those given."""
    spaced = " ".join(headings).replace("_", " ")
    return re.search(rf"(?i)\b({words})", spaced) is not None


def is_count(side: Attributes, key: str) -> bool:
    """Say whether every value of an attribute is one whole number."""
    return all(len(own) == 1 and own[0].isdecimal() for own in side.texts(key) if own)


def shared_by_some(side: Attributes) -> list[str]:
    """Return the attributes in which two agents have a value in common."""
    return [key for key in side.columns if max(_holders(side, key).values(), default=0) > 1]


def agree_on(side: Attributes, key: str, other: str) -> bool:
    """Say whether those who share a value of one attribute never differ in another."""
    pairs = {each for each in zip(side.texts(key), side.texts(other), strict=True) if all(each)}
    return key != other and len(pairs) == len(dict(pairs)) and not is_count(side, key)


def overlapping(left: Attributes, right: Attributes) -> Iterator[tuple[str, str]]:
    """Yield each attribute of the left with each of the right that has mostly the same values."""
    for own in ["name", *left.columns]:
        values = _holders(left, own).keys()
        for theirs in right.columns:
            listed = _holders(right, theirs).keys()
            counts = is_count(right, theirs) and not sounds_like("year|grade|level", theirs)
            if 2 * len(values & listed) > len(listed) and not counts:
                yield own, theirs


def _holders(side: Attributes, key: str) -> Counter[str]:
    return Counter(value for own in side.texts(key) for value in own)
