"""What someone who lost a tie may be told. The lottery is blamed only if it was checked."""

from matchproof._result import LOTTERY, Result

_SHOWN = 12  # Hexadecimal digits of a ticket, where two are compared.


def tie_story(result: Result, loser: str, last_winner: str | None) -> str:
    """Say how a tie was lost.

    Args:
        result: A checked result.
        loser: Who lost.
        last_winner: The last of those who won, if every one of them is ahead of the loser in the
            draw, or in the input under `ties=order`. Otherwise None: something else decided.
    """
    if last_winner is None or result.solver is None or result.refuted:
        return "The tie went the other way."
    if result.solver["options"].get("ties") == "order":
        return "The tie went by the order of the input."
    if result.verdicts.get(LOTTERY) != "verified":
        return "The tie went the other way."
    lost = f"The tie was lost in the lottery (seed {result.solver['seed']})"
    tickets = result.tickets
    if not tickets:
        return f"{lost}."
    own = tickets[loser][:_SHOWN]
    last = tickets[last_winner][:_SHOWN]
    return f"{lost}: the ticket of {loser} begins {own}, and the last one admitted {last}."
