"""An axle file that gives the gaps between its axles in place of their positions."""

from dataclasses import replace
from itertools import accumulate, pairwise

from .headings import aligned_cells, gap_to, header_rows
from .table import Row

_NO_GAP = ("", "-", "\u2013", "\u2014")


def with_end_gaps(rows: list[Row]) -> list[Row]:
    """Write 0 for the gap that the first or the last axle lacks, where that cell is left blank."""
    for start, (header, _) in enumerate(pairwise(rows[:200])):
        if header.numbers or not gap_to(header.text):
            continue
        axles = [
            n for n in range(start + 1, len(rows)) if rows[n].numbers and not rows[n].is_remark
        ]
        if len(axles) < 2 or header not in header_rows(rows[: axles[0]]):
            continue
        full = max((rows[n] for n in axles[:2]), key=lambda row: len(row.numbers))
        columns = [n for n, cell in enumerate(aligned_cells(header, full)) if gap_to(cell)]
        if len(columns) == 1:
            ends = (axles[0], axles[-1])
            return [_filled(row, *columns) if n in ends else row for n, row in enumerate(rows)]
    return rows


def _filled(row: Row, column: int) -> Row:
    cells = row.cells + [""] * (column + 1 - len(row.cells))
    # Between blanks, an empty cell does not show which column it is in.
    if cells[column] not in _NO_GAP or (row.delimiter == " " and not cells[column]):
        return row
    cells[column] = "0"
    return replace(row, text=row.delimiter.join(f'"{cell}"' for cell in cells))


def positions_from_gaps(axles: list[Row], gaps: list[float], reaching: str) -> list[float]:
    """Add up the gaps, each `reaching` from its axle to the "previous", the "next" or "either"."""
    if reaching == "either" and len(gaps) > 1 and gaps[0] and gaps[-1]:
        raise axles[0].fault(
            "each gap could lie before its axle or after it. Make the first or the last gap 0, "
            "or head the column 'gap to previous' or 'gap to next'"
        )
    is_before = reaching == "previous" or (reaching == "either" and not gaps[0])
    between = slice(1, None) if is_before else slice(-1)
    for row, gap in zip(axles[between], gaps[between], strict=True):
        if gap <= 0:
            raise row.fault(
                f"the gap to the {'previous' if is_before else 'next'} axle is not above 0"
            )
    if len(gaps) > 4 and all(first < second for first, second in pairwise(gaps)):
        raise axles[0].fault("the gaps only grow, as positions do. Head the column 'position'")
    return [round(position, 9) for position in accumulate(gaps[between], initial=0.0)]
