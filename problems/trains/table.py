"""Splits text into rows of cells, and reads numbers with either decimal mark."""

import csv
import re
from dataclasses import dataclass
from functools import cached_property

from ..errors import InputError
from ..text import UNREADABLE

_DELIMITERS = (";", "\t", "|", " ", ",")
_SPREADSHEET_ERROR = re.compile(r'#(?:[^\s,;]+[!?]|N/?[AVD]|Н/Д|##+)"?[\s,;|]+"?[0-9#]')
_GROUPING = f" '’\u00a0\u2009\u202f{UNREADABLE}"  # the last is a legacy code page's no-break space
# A number for each decimal mark. The other mark, a space or an apostrophe may part thousands.
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:[1-9][0-9]{{0,2}}(?:[{other}{_GROUPING}][0-9]{{3}})+(?:[{mark}][0-9]+)?"
        rf"|(?:[0-9]+(?:[{mark}][0-9]+{bare})?|[{mark}][0-9]+)(?:[eE][+-]?[0-9]+)?)"
    )
    for mark, other, bare in ((".", ",", r"|\."), (",", ".", ""))
}


def readings(cell: str) -> dict[str, float]:
    """Return the cell's value under each decimal mark with which it is a number."""
    return {
        mark: float(re.sub(f"[^-+0-9eE{mark}]", "", cell).replace(mark, "."))
        for mark, form in _NUMBERS.items()
        if form.fullmatch(cell)
    }


@dataclass(frozen=True)
class Row:
    line: int
    text: str
    delimiter: str

    @property
    def is_remark(self) -> bool:
        text = self.text.lstrip(' \t"')
        return text.startswith("#") and not _SPREADSHEET_ERROR.match(text)

    @cached_property
    def cells(self) -> list[str]:
        """The cells, without a remark and the empty ones that a spreadsheet adds at the end."""
        text = re.sub(r"\s#.*", "", self.text.replace("#", "", self.is_remark))
        if self.delimiter == " ":
            text = re.sub(r"[ \t]+", " ", text.strip())
        split = next(csv.reader([text], delimiter=self.delimiter, skipinitialspace=True), [])
        cells = [cell.strip() for cell in split]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    @cached_property
    def numbers(self) -> list[float]:
        """A reading of each cell that is a number."""
        return [max(values.values()) for values in map(readings, self.cells) if values]

    def fault(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {cause}")


def split_rows(lines: list[str]) -> list[Row]:
    """Return the lines that are not empty, split by the delimiter that finds the most numbers."""
    filled = [(n, line) for n, line in enumerate(lines, start=1) if re.search(r'[^\s,;|"]', line)]
    tables = [[Row(n, line, delimiter) for n, line in filled] for delimiter in _DELIMITERS]
    return max(tables, key=lambda rows: sum(len(row.numbers) >= 2 for row in rows[:200]))
