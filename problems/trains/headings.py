"""What the words above an axle file's numbers say about its columns and their units."""

import re
from dataclasses import dataclass, replace

from .table import Row

_POUND = 4.4482216152605
UNITS = {
    "position": {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048},
    "load": {"N": 1.0, "kN": 1e3, "MN": 1e6, "t": 9806.65, "kip": 1e3 * _POUND, "lbf": _POUND},
}
_SPELLINGS = {
    "m": "metres?|meters?|м",
    "cm": "centimetres?|centimeters?|см",
    "mm": "millimetres?|millimeters?|мм",
    "ft": "feet",
    "N": "newtons?|н",
    "kN": "kilonewtons?|кн",
    "MN": "meganewtons?",
    "t": "tonnes?|tf|т|тс",
    "kip": "kips",
    "lbf": "lbs?",
}
_GAPS = r"spacings?|gaps?|pitch|achsabst[aä]nde?|шаг"
_GAP_ENDS = {
    "previous": r"prev(ious)?|preceding",
    "next": "next|following",
    "either": f"{_GAPS}|between",
}
_NAMES = {
    "position": r"x|pos(i[tcz]\w+)?|dist(an\w+)?|offset|location|coord\w*|lage|коорд\w+|полож\w+"
    + f"|{_GAPS}",
    "load": r"p|f|\w*loads?|forces?|weight|\w*last|\w*kraft|charge|carga|нагрузка|сила",
}
_BRACKETS = r"[(\[]([^)\]]*)[)\]]"
_OTHER_UNITS = r"kgf?|tons?|dan|kp|dm|km|yd|inch|inches"


@dataclass(frozen=True)
class Column:
    """`role` is "position" or "load". `unit` is empty if the file does not name one.

    Positions may be given as gaps: `gap_to` is then "previous", "next" or "either".
    """

    role: str
    unit: str = ""
    index: int = 0
    gap_to: str = ""


def named(text: str) -> list[Column]:
    """Return the roles that a text names, by a word or by a unit, in its order."""
    found: dict[str, str] = {}
    for word in _words(text):
        for role, units in UNITS.items():
            unit = next((unit for unit in units if _spells(word, unit)), "")
            # Alone, these two letters may number the axles or be a time.
            if word in ("n", "t") and role not in found and word not in _bracketed(text):
                continue
            if unit or re.fullmatch(_NAMES[role], word, re.IGNORECASE):
                found[role] = unit or found.get(role, "")
    return [Column(role, unit) for role, unit in found.items()]


def columns(above: list[Row], first: Row) -> list[Column]:
    """Return the columns of positions and of loads, given the rows above the first axle."""
    used = [index for index, cell in enumerate(first.cells) if cell]
    indices = dict(zip(UNITS, used, strict=True)) if len(used) == 2 else {}
    units: dict[str, str] = {}
    gaps: dict[str, str] = {}
    for row in above:
        header = _header(row, first, used) if row in header_rows(above) else []
        units |= {each.role: each.unit for each in [*_stated(row.text), *header] if each.unit}
        gaps |= {each.role: each.gap_to for each in header if each.gap_to}
        if len(header) == 2:
            indices = {each.role: each.index for each in header}
    if not indices:
        mend = "With decimal commas, part columns by ;" if first.delimiter == "," else "Add one"
        raise first.fault(
            f"it has {len(used)} columns, and no header names the position and the load. {mend}"
        )
    return [Column(role, units.get(role, ""), indices[role], gaps.get(role, "")) for role in UNITS]


def gap_to(heading: str) -> str:
    """Return the axle to which a heading says that a gap reaches, or "" if it names no gap."""
    return next((end for end, words in _GAP_ENDS.items() if _word(words, heading)), "")


def header_rows(above: list[Row]) -> list[Row]:
    """Return the row of names and any row of units below it. A row with a figure is a title."""
    only_units = above and all(_is_unit(word) for word in _words(above[-1].text))
    last = above[-2:] if only_units else above[-1:]
    return [row for row in last if not re.search(r"[0-9]", re.sub(_BRACKETS, "", row.text))]


def aligned_cells(header: Row, first: Row) -> list[str]:
    """Return the header's cells if they stand over the first axle's. Names may hold blanks."""
    if header.delimiter != " " and len(header.cells) >= len(first.cells):
        return header.cells[: len(first.cells)]
    text = header.text.strip().removeprefix("#").strip()
    splits = [header.cells, re.split(r"\s+(?![\s(\[])", text), re.split(r"\s\s+", text)]
    return next((cells for cells in splits if len(cells) == len(first.cells)), [])


def _header(row: Row, first: Row, used: list[int]) -> list[Column]:
    cells = aligned_cells(row, first)
    found = [
        Column(roles[-1].role, roles[-1].unit, index)
        for index, cell in enumerate(cells)
        if (roles := named(cell)) and not (cell == "N" and index == 0 and len(used) > 2)
    ]
    gaps = [each for each in found if each.role == "position" and gap_to(cells[each.index])]
    if sum(each.role == "position" for each in found) > len(gaps):  # positions need no gaps
        found = [each for each in found if each not in gaps]
    text = " ".join(cells[each.index] for each in found)
    if len(used) == 2:
        text, in_order = row.text, named(row.text)
        if len(found) < len(in_order) and any(each.unit for each in in_order):
            found = [
                Column(each.role, each.unit, i) for each, i in zip(in_order, used, strict=False)
            ]
    if found and gap_to(text):
        if len(found) == 1 and found[0].role == "load":  # it may be a title
            raise row.fault("it suggests gaps, but is no header. Write 'gap [m]' over their column")
        found = [
            replace(each, gap_to=gap_to(text)) if each.role == "position" else each
            for each in found
        ]
    if len(found) > 2 or (len(used) > 2 and len({each.role for each in found}) < len(found)):
        raise row.fault("it names two columns of positions or of loads. Keep one of each")
    odd = [word for word in _bracketed(text) if not _is_unit(word)]
    if unit := _word(_OTHER_UNITS, text) or (len(found) == 2 and odd and odd[0]):
        raise row.fault(
            f"the unit {unit!r} is unknown. Use {', '.join(_SPELLINGS)}, saved as UTF-8"
        )
    return list({each.role: each for each in found}.values())


def _stated(title: str) -> list[Column]:
    """Return the units that a title gives as "in kN", "(kN)" or "units: m, kN"."""
    statements = re.findall(r"(?:\bin\s+|[(\[])([^\W\d_]+)|\bunits?\b(.*)", title, re.IGNORECASE)
    return [each for parts in statements for each in named("".join(parts))]


def _words(text: str) -> list[str]:
    """Return the words, also of axle_load_kN and AxleLoadKN."""
    text = re.sub(r"(?<=[a-z]{3})(?=kN|[A-Z](?<!kN))", " ", text)
    text = re.sub(r"(?i)(?<![a-z])(k|kilo|mega)[\s_.*-]+(?=n(ewtons?)?\b)", r"\1", text)
    return re.findall(r"[^\W\d_]+", text)


def _bracketed(text: str) -> list[str]:
    """Return what looks like a unit: it is in brackets, and short or has a factor."""
    found = map(str.strip, re.findall(_BRACKETS, text))
    return [each for each in found if re.fullmatch(r"\S{1,4}|.*[0-9/].*", each)]


def _is_unit(word: str) -> bool:
    return any(_spells(word, unit) for unit in _SPELLINGS)


def _spells(word: str, unit: str) -> bool:
    return bool(re.fullmatch(f"{unit}|{_SPELLINGS[unit]}", word, re.IGNORECASE))


def _word(pattern: str, text: str) -> str:
    return next((word for word in _words(text) if re.fullmatch(pattern, word, re.IGNORECASE)), "")
