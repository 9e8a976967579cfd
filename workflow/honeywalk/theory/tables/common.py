"""What the theory's tables share."""

from typing import Any

Rows = list[dict[str, Any]]
Tables = dict[str, Rows]

# The paper's maze, which also turns cells into mm.
CORRIDOR_MM = 50.0


def rows_of(fixed: dict[str, Any], **columns: Any) -> Rows:
    """A row for each entry of some equally long arrays, after the `fixed` values."""
    values = zip(*(column.tolist() for column in columns.values()), strict=True)
    return [fixed | dict(zip(columns, row, strict=True)) for row in values]
