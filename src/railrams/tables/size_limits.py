"""How large an input may be. Each limit is far above a large operator's whole history."""

from railrams.language import N_, Text
from railrams.notes import refusal

FILE_MEGABYTES = 2_000
UNPACKED_MEGABYTES = 2_000
ROWS = 20_000_000
COLUMNS = 1_000
CELLS = 400_000_000
SHEET_CELLS = 60_000_000
POSITIONS = 20_000_000
BILL_ROWS = 500_000


def check(source: str, size: float, limit: int, what: str) -> None:
    """Refuse a `size` above its `limit`. `what` names its unit, untranslated."""
    if size > limit:
        raise refusal(
            "too-large",
            N_(
                "{source} is too large: {size} {what}, where the limit is {limit}. "
                "Split it, or remove what is not needed."
            ),
            source=source,
            size=round(size),
            what=Text(what),
            limit=limit,
        )


def check_shape(source: str, rows: int, columns: int, cells: int | None = None) -> None:
    """Refuse a grid with too many rows, columns or cells."""
    check(source, rows, ROWS, N_("rows"))
    check(source, columns, COLUMNS, N_("columns"))
    check(source, rows * columns, cells or CELLS, N_("cells"))
