"""The bundled rules. They use the same hook and the same public tools as anyone's."""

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
