"""The substitute for a missing sample, which §§ 98.35(b)(1) and 98.75(a) define alike."""

from collections.abc import Sequence
from decimal import Decimal


def substituted(values: Sequence[Decimal | None], flagged: Sequence[bool], before_alone: bool) -> list[Decimal | None]:
    """Fills each flagged blank with the mean of the valid values on either side of its gap.

    With no earlier value, the first later one serves. With no later value, § 98.35 allows the earlier one
    (`before_alone`), while § 98.75 gives no procedure and the blank stays.
    """
    valid = [(i, value) for i, value in enumerate(values) if value and not flagged[i]]
    filled = list(values)
    for index, value in enumerate(values):
        if value is None and flagged[index]:
            before = next((v for i, v in reversed(valid) if i < index), None)
            after = next((v for i, v in valid if i > index), None)
            if after is not None:
                filled[index] = after if before is None else (before + after) / 2
            elif before_alone:
                filled[index] = before
    return filled
