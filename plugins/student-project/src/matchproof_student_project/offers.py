"""Who offers each project, and what a project takes from its lecturer."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np
from numpy.typing import ArrayLike

import matchproof as mp
from matchproof.problems import Ints, Names, check_keys
from matchproof.wording import count, quote, suggest

LECTURER = "lecturer"
PROJECT_KEYS = ("capacity", "minimum", "attributes")
_MOST_PLACES = 2**31 - 1
_MOST_SUGGESTIONS = 20


def places_offered(projects: mp.Agents, offered_by: Ints, lecturers: Names) -> Ints:
    """Add up the places of each lecturer's projects: a capacity that limits nothing."""
    places = np.bincount(offered_by, projects.capacity, len(lecturers))
    return np.minimum(places, _MOST_PLACES).astype(np.int32)


def as_rules_see(projects: mp.Agents, lecturers: mp.Agents, offered_by: Ints) -> mp.Agents:
    """Give each project its `lecturer`, and any attribute of theirs that it does not have."""
    offers = offered_by.tolist()
    attributes = dict(projects.attributes)
    for key, theirs in lecturers.attributes.items():
        own = attributes.get(key, [None] * len(offers))
        attributes[key] = [
            theirs[lecturer] if value is None else value
            for value, lecturer in zip(own, offers, strict=True)
        ]
    attributes[LECTURER] = lecturers.names.at(offered_by)
    return attrs.evolve(projects, attributes=attributes)


def checked_offers(offered_by: ArrayLike | None, projects: int, lecturers: int) -> Ints:
    """Read the number of each project's lecturer from an array."""
    offers = np.asarray(offered_by)
    whole = offers.shape == (projects,) and (offers.dtype.kind in "iu" or not projects)
    if not whole or np.any((offers < 0) | (offers >= lecturers)):
        raise mp.InputError(
            f"offered_by must give each of the {count(projects, 'project')} the number of its "
            f"lecturer, from 0 to {lecturers - 1}."
        )
    return offers.astype(np.int32)


def split_offers(
    projects: Mapping[Any, Any], names: Names, lecturers: Names
) -> tuple[dict[str, Any], Ints]:
    """Return the projects without their lecturers, and the number of each one's lecturer."""
    bare = {}
    offered_by = []
    faults: list[str] = []
    for name, project in zip(names, projects.values(), strict=True):
        try:
            offered_by.append(_lecturer_of(project, lecturers, len(faults) < _MOST_SUGGESTIONS))
            bare[name] = {key: value for key, value in project.items() if key != LECTURER}
        except mp.InputError as error:
            faults.append(f"project {quote(name)}: {error.faults[0]}")
    if faults:
        raise mp.InputError(*faults)
    return bare, np.array(offered_by, np.int32)


def _lecturer_of(project: Any, lecturers: Names, suggesting: bool) -> int:
    if not isinstance(project, Mapping):
        raise mp.InputError('must be like {"lecturer": "Roy", "capacity": 2}.')
    check_keys(project, [LECTURER, *PROJECT_KEYS], needed=[LECTURER])
    lecturer = str(project[LECTURER])
    if lecturer not in lecturers:
        remedy = suggest(lecturer, lecturers) if suggesting else "Correct it."
        raise mp.InputError(f"{quote(project[LECTURER])} is no known lecturer. {remedy}")
    return lecturers.number(lecturer)
