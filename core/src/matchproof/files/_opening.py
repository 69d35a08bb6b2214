"""An instance from whatever names one: its own files, or a plan."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from matchproof._errors import InputError
from matchproof._protocols import Instance
from matchproof.files._plans import PLAN_ENDING, Plan, plan_from
from matchproof.files._reading import read_sources, sources_of
from matchproof.files._sources import Source


def read(*inputs: Any, **options: Any) -> Instance:
    """Read an instance from one file or several, or from a plan.

    Args:
        *inputs: Each a path, `"ROLE=PATH"`, a DataFrame, or a dict from role to either.
        **options: `problem`, `format`, `encoding`, and the format's own, such as `cells`.
            A key `ROLE.KEY` holds for that role alone.

    Raises:
        InputError: With the file, place, cause and remedy of each fault.
    """
    return open_sources(sources_of(inputs), options)


def open_sources(
    sources: Sequence[Source],
    options: Mapping[str, Any],
    tell: Callable[[str], None] = lambda line: None,
) -> Instance:
    """Do what `read` does, and say through `tell` how each file was read."""
    plan = plan_among(sources)
    return read_sources(sources, options, tell) if plan is None else plan.read(options, tell)


def plan_among(sources: Sequence[Source]) -> Plan | None:
    """Return the plan, if that is what the input is."""
    plans = [source for source in sources if source.extension == PLAN_ENDING]
    if not plans:
        return None
    if len(sources) > 1 or plans[0].role is not None:
        raise InputError(f"{plans[0]}: a plan names its own files. Give it alone, with no role.")
    return plan_from(plans[0])
