"""The keys that say which pairs are counted, and by what. `limit` and `even` share them."""

from typing import Any, NotRequired, TypedDict

from matchproof.wording import listing

Selection = dict[str, Any]


class Counted(TypedDict):
    """Pairs whose ends fit `left` and `right`, once for each combination of those in `per`."""

    per: NotRequired[list[str]]
    left: NotRequired[Selection]
    right: NotRequired[Selection]
    weight: NotRequired[str]


def attributes_counted(keys: Counted) -> list[str]:
    """Return the attributes that those keys read."""
    used = list(keys.get("per", []))
    used += [f"left.{key}" for key in keys.get("left", {})]
    used += [f"right.{key}" for key in keys.get("right", {})]
    return [*used, keys["weight"]] if "weight" in keys else used


def words_for(keys: Counted) -> str:
    """Begin a sentence with what each count is of: `Each supervisor`."""
    nouns = {"left.name": "person", "right.name": "place"}
    per = [nouns.get(each, each.partition(".")[2]) for each in keys.get("per", [])]
    if not per:
        return "The whole allocation"
    return f"Each {per[0]}" + (f", for each {listing(per[1:])}," if per[1:] else "")


def whom(keys: Counted) -> str:
    """Go on with which pairs count: ` with subject maths`."""
    words = ""
    selected = in_words(keys.get("left", {}))
    if selected:
        words += f" with {selected}"
    selected = in_words(keys.get("right", {}))
    if selected:
        words += f" in places with {selected}"
    if "weight" in keys:
        words += f", counted by {keys['weight'].partition('.')[2]}"
    return words


def in_words(selection: Selection) -> str:
    """Write a selection as `programme CS or Maths`."""
    parts = []
    for key, values in selection.items():
        given = values if isinstance(values, list) else [values]
        parts.append(f"{key} {listing(list(map(str, given)), 'or')}")
    return listing(parts)
