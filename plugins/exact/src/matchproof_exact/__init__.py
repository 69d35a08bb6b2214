"""One exact, anytime solver for any mix of rules."""

__all__: list[str] = []
