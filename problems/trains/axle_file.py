"""Reads a file of axle positions and loads, as editors and spreadsheets save it."""

import os
import re
from itertools import pairwise
from pathlib import Path

from ..errors import InputError
from ..text import read_text
from .gaps import positions_from_gaps, with_end_gaps
from .headings import UNITS, Column, aligned_cells, columns, header_rows, named
from .table import Row, readings, split_rows
from .train import MOST_AXLES, Train

LIMIT_BYTES, LONGEST_LINE, MOST_TITLES = 1_000_000, 1000, 150
# Beyond these, in N and m, a wrong unit is likelier than so odd a train.
LIGHTEST_AXLE, HEAVIEST_AXLE = 1e3, 1e7
NARROWEST_GAP, WIDEST_GAP, LONGEST_TRAIN = 0.3, 100.0, 1e5


def read_axles(path: str | os.PathLike[str]) -> Train:
    """Return the train in a file of two columns: position in m and load in N.

    A header may name other units, the other order, the two among more columns, or gaps in place
    of positions. The first axle becomes the front of the train.
    """
    text = read_text(path, LIMIT_BYTES)
    try:
        positions, loads = _parse(text.replace("−", "-").split("\n"))
    except InputError as error:
        raise InputError(f"{path}: {error}.") from None
    return Train([position - positions[0] for position in positions], loads, Path(path).stem)


def _parse(lines: list[str]) -> tuple[list[float], list[float]]:
    if max(map(len, lines)) > LONGEST_LINE:
        raise InputError(f"a line is over {LONGEST_LINE} characters long. Write one axle a line")
    if sum(map(bool, lines)) > MOST_AXLES + MOST_TITLES:
        raise InputError(f"it has more lines than the limit of {MOST_AXLES:,} axles allows")
    above, axles = _divide(with_end_gaps(split_rows(lines)))
    position, load = columns(above, axles[0])
    marks = {".", ","}
    for row in axles:
        for cell in _picked(row, axles[0], (position, load)):
            marks &= readings(cell).keys()
            if not marks:
                raise row.fault(f"{cell!r} has the other decimal mark. Use one throughout")
    for column in (position, load):
        _check_not_numbering(above, axles, column)
    positions, loads = ([_value(row, each, marks) for row in axles] for each in (position, load))
    if position.gap_to:
        positions = positions_from_gaps(axles, positions, position.gap_to)
    _check_axles(axles, positions, loads)
    if not load.unit and max(loads) < LIGHTEST_AXLE:
        raise InputError(
            f"loads of at most {max(loads):g} look like kN, but no unit is named. "
            "Add the header 'position [m] load [kN]', or [N], saved as UTF-8"
        )
    gaps = [second - first for first, second in pairwise(positions)]
    if gaps and not position.unit and min(gaps) > WIDEST_GAP:
        raise InputError("the positions look like mm, but no unit is named. Name it in a header")
    if gaps and position.unit in ("mm", "cm") and max(gaps) < NARROWEST_GAP:
        raise InputError(f"the positions look like m, but it says {position.unit}. Mend the unit")
    return positions, loads


def _divide(rows: list[Row]) -> tuple[list[Row], list[Row]]:
    """Return the titles and headers, and the rows of axles."""
    for start, row in enumerate(rows[:MOST_TITLES]):
        is_bare = len(row.numbers) == sum(map(bool, row.cells))
        has_header = any(
            len(named(header.text)) == 2 and aligned_cells(header, row)
            for header in header_rows(rows[max(start - 2, 0) : start])
        )
        if len(row.numbers) >= 2 and not row.is_remark and (is_bare or has_header):
            for title in rows[:start]:
                if _is_damaged_axle(title, row):
                    raise title.fault(
                        f"{title.text.strip()[:40]!r} is no axle. Mend it, or put # before a title"
                    )
            return rows[:start], [row for row in rows[start:] if not row.is_remark]
    raise InputError(
        "no line holds a position and a load. Write two bare numbers a line, as 3.5 170000, "
        f"below at most {MOST_TITLES} lines of titles"
    )


def _is_damaged_axle(row: Row, first: Row) -> bool:
    """Whether what would pass for a title is an axle with a slip, which must not be dropped."""
    if row.is_remark or re.match(r'"?\d+([-./])\d+\1\d\d', row.text):  # or a date
        return False
    starts_as_axle = re.match(r'[\s",;]*[-+]?[0-9.,]+("?[\s,;|]|$)', row.text)
    load = max(map(abs, first.numbers))
    has_load = any(load / 3 < number < 3 * load for number in row.numbers)
    fits = len(row.cells) <= len(first.cells)
    return bool((starts_as_axle and (fits or has_load)) or (fits and has_load))


def _picked(row: Row, first: Row, chosen: tuple[Column, Column]) -> list[str]:
    if len(row.cells) <= max(each.index for each in chosen) or (
        len(row.cells) > len(first.cells) and len(row.numbers) > len(first.numbers)
    ):
        raise row.fault(
            f"{row.text.strip()[:40]!r} has other columns than line {first.line}. "
            "Mend it, or put # before a remark"
        )
    cells = [row.cells[each.index] for each in chosen]
    for cell in cells:
        if not readings(cell):
            raise row.fault(f"{cell[:40]!r} is no number. Mend it, or put # before a remark")
    return cells


def _check_not_numbering(above: list[Row], axles: list[Row], column: Column) -> None:
    """Refuse the axles' numbers where they stand in for a column that is missing or empty."""
    counts = [row.cells[column.index] for row in axles] == [str(n + 1) for n in range(len(axles))]
    for header in header_rows(above) if counts else ():
        cells = aligned_cells(header, axles[0])
        if cells and not named(cells[column.index]):
            raise header.fault(
                f"{cells[column.index]!r} only numbers the axles. Add a column of positions or "
                "gaps, and one of loads"
            )


def _value(row: Row, column: Column, marks: set[str]) -> float:
    """Return a cell in m or N. `marks` are the decimal marks that the whole file allows."""
    cell, factor = row.cells[column.index], UNITS[column.role].get(column.unit, 1.0)
    values = {mark: value for mark, value in readings(cell).items() if mark in marks}
    # 3.525 is a decimal if that is the delimiter's usual mark and the unit has no thousands.
    usual = "," if row.delimiter == ";" else "."
    has_thousands = (column.unit or column.role) in ("mm", "cm", "load", "N", "lbf")
    if len(set(values.values())) > 1 and (has_thousands or usual not in cell):
        low, high = sorted(values.values())
        raise row.fault(
            f"{cell!r} could be {low:g} or {high:g}. Write it with no mark, or four decimals"
        )
    return factor * values[usual if usual in values else min(values)]


def _check_axles(axles: list[Row], positions: list[float], loads: list[float]) -> None:
    before = -LONGEST_TRAIN
    for row, position, load in zip(axles, positions, loads, strict=True):
        if not (0 <= load <= HEAVIEST_AXLE and abs(position) < LONGEST_TRAIN):
            raise row.fault(
                f"{load:g} N at {position:g} m is no axle. Loads run from 0 to 10 MN, downwards; "
                "check the sign, the units and the order of the columns"
            )
        if position <= before:
            raise row.fault(
                "the position does not increase. Give each axle's distance from the front, in "
                "order, or head the column 'gap'"
            )
        before = position
