"""`limit`: counts of matched pairs, each held between a least and a most."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NotRequired

import numpy as np

import matchproof as mp
from matchproof.problems import Attributes, Candidates, Grouping, Limits
from matchproof.wording import listing, quote
from matchproof_rules import suggestions
from matchproof_rules.counting import Counted, attributes_counted, whom, words_for
from matchproof_rules.samples import Sides, give

_MOST_CELLS = 5_000_000
Count = int | float | str  # A number, or an attribute such as `right.load`.


class Keys(Counted):
    """What is counted, and the bounds on each count."""

    least: NotRequired[Count]
    most: NotRequired[Count]
    or_none: NotRequired[bool]


def limits(keys: Keys, candidates: Candidates) -> Limits:
    """Make a limit for each combination of the attributes in `per`."""
    if "least" not in keys and "most" not in keys:
        raise mp.InputError('it has neither "least" nor "most". Add one.')
    grouping = candidates.grouped(keys.get("per", []), keys.get("left"), keys.get("right"))
    cells = _cells(keys, grouping)
    least = _bound(keys.get("least"), candidates, grouping, cells)
    most = _bound(keys.get("most"), candidates, grouping, cells)
    for cell, low, high in zip(cells.tolist(), least, most, strict=True):
        # With or_none, such a count is simply 0.
        if low is not None and high is not None and low > high and not keys.get("or_none"):
            raise mp.InputError(
                f"for {grouping.label(cell)}, its least of {low} is above its most of {high}. "
                "Change one of them."
            )
    return grouping.limits(
        cells,
        least=least,
        most=most,
        weights=candidates.weights(keys["weight"]) if "weight" in keys else None,
        or_none=keys.get("or_none", False),
    )


def _cells(keys: Keys, grouping: Grouping) -> Any:
    """Return the cells that need a limit. One with no pairs does only if it must not be empty."""
    if not keys.get("least") or keys.get("or_none"):
        return np.unique(grouping.cell)
    if grouping.cells > _MOST_CELLS:
        raise mp.InputError(
            f"it would set a least on {grouping.cells:,} counts, and the limit is "
            f"{_MOST_CELLS:,}. Count by fewer attributes."
        )
    return np.arange(grouping.cells)


def _bound(
    count: Count | None, candidates: Candidates, grouping: Grouping, cells: Any
) -> list[Fraction | None]:
    """Return a bound for each cell: a number, or the attribute on which its agents agree."""
    if not _is_attribute(count):
        number = None if count is None else Fraction(str(count))
        if number is not None and number < 0:
            raise mp.InputError(f"a count cannot be {count}. Write 0 or more.")
        return [number] * len(cells)
    side, key, _ = candidates.end(str(count))
    on_left = side is candidates.left
    groups = grouping.left if on_left else grouping.right
    numbers = side.numbers(key)
    agreed: list[Fraction | None] = [None] * len(groups.labels)
    speaker: dict[int, int] = {}
    for agent, group in zip(groups.agent.tolist(), groups.group.tolist(), strict=True):
        if numbers[agent] is not None:
            first = speaker.setdefault(group, agent)
            if numbers[agent] != numbers[first]:
                raise mp.InputError(
                    f"{quote(side.names[first])} and {quote(side.names[agent])} are counted "
                    f"together, but have {numbers[first]} and {numbers[agent]} as their {key}. "
                    "Give them the same."
                )
            agreed[group] = numbers[agent]
    left_group, right_group = np.divmod(cells, max(1, len(grouping.right.labels)))
    return [agreed[group] for group in (left_group if on_left else right_group).tolist()]


def _is_attribute(count: Count | None) -> bool:
    return isinstance(count, str) and not count.replace(".", "", 1).isdecimal()


def _uses(keys: Keys) -> list[str]:
    counts = [keys.get("least"), keys.get("most")]
    return [*attributes_counted(keys), *(str(each) for each in counts if _is_attribute(each))]


def _says(keys: Keys) -> str:
    def amount(count: Count) -> str:
        return f"its {str(count).partition('.')[2]}" if _is_attribute(count) else str(count)

    bounds = []
    if "least" in keys:
        bounds.append(f"at least {amount(keys['least'])}")
    if "most" in keys:
        bounds.append(f"at most {amount(keys['most'])}")
    or_none = ", or none" if keys.get("or_none") else ""
    return f"{words_for(keys)} has {listing(bounds)}{whom(keys)}{or_none}."


def _sample(rng: random.Random, sides: Sides) -> dict[str, Any]:
    give(rng, sides["left"], "school", ["a", "b", ["a", "b"], None])
    give(rng, sides["left"], "size", [1, 1, 2, 0.5, None])
    give(rng, sides["right"], "region", ["N", "N", "S", None])
    give(rng, sides["right"], "meets", ["Mon", "Tue", ["Mon", "Tue"], None])
    give(rng, sides["right"], "needs", [1, 2, 2, None])
    shapes: list[dict[str, Any]] = [
        {"per": ["right.region"], "most": rng.randint(1, 2)},
        {"per": ["right.region"], "least": 1, "most": 2},
        {"per": ["right.name"], "least": "right.needs", "or_none": True},
        {"per": ["right.name"], "left": {"school": "a"}, "least": 1},
        {"per": ["right.name", "left.school"], "most": 1},
        {"per": ["left.name", "right.meets"], "most": 1},
        {"per": ["right.name"], "weight": "left.size", "most": 2},
        {"left": {"school": ["a"]}, "right": {"region": "N"}, "most": rng.randint(0, 1)},
    ]
    return rng.choice(shapes)


def _suggests(left: Attributes, right: Attributes) -> Iterator[dict[str, Any]]:
    counts = [key for key in right.columns if suggestions.is_count(right, key)]
    for key in counts:
        if suggestions.sounds_like(suggestions.QUORUM, key):
            yield {"per": ["right.name"], "least": f"right.{key}", "or_none": True}
    for key in suggestions.shared_by_some(right):
        if suggestions.sounds_like(suggestions.SLOT, key):
            yield {"per": ["left.name", f"right.{key}"], "most": 1}
        for load in counts:
            agreed = suggestions.agree_on(right, key, load)
            if agreed and suggestions.sounds_like(suggestions.LOAD, load):
                yield {"per": [f"right.{key}"], "most": f"right.{load}"}
    for key in left.columns:
        if suggestions.is_count(left, key) and suggestions.sounds_like(suggestions.SIZE, key):
            for seats in counts:
                yield {"per": ["right.name"], "weight": f"left.{key}", "most": f"right.{seats}"}


LIMIT = mp.Rule(
    name="limit",
    summary="Holds counts of pairs between a least and a most, for each value of some attributes.",
    keys=Keys,
    example={"per": ["right.supervisor"], "most": "right.load"},
    says=_says,
    uses=_uses,
    limits=limits,
    sample=_sample,
    suggests=_suggests,
)
