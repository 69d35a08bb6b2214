"""The bundled rules. They use the same hook and the same public tools as anyone's."""

from pathlib import Path

import matchproof as mp

__all__: list[str] = []


@mp.hookimpl
def matchproof_rules() -> list[mp.Rule]:
    """Declare the rules."""
    from matchproof_rules import aims, by_attribute, by_name, limit, people

    return [
        by_name.FIXED,
        by_name.BARRED,
        by_attribute.ELIGIBLE,
        by_attribute.CONFLICT,
        limit.LIMIT,
        people.TOGETHER,
        people.APART,
        people.ALIKE,
        aims.EVEN,
        aims.TOTAL,
        aims.UNLISTED,
    ]


@mp.hookimpl
def matchproof_examples() -> list[mp.Example]:
    """Declare the examples. Each is a plan, with the tables that it names."""
    folder = Path(__file__).parent / "examples"
    return [
        mp.Example(
            name="project-teams",
            summary="Made-up students rank projects, with eligibility, teams, supervisors' loads, "
            "agreed pairs, and projects that run only with enough.",
            folder=folder / "project-teams",
            inputs="allocation.toml",
        ),
        mp.Example(
            name="electives",
            summary="Made-up pupils take one activity in each of three slots, and none twice.",
            folder=folder / "electives",
            inputs="allocation.toml",
        ),
    ]
