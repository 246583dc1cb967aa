"""Lays out generated text within the line length, and keeps users' text inert."""

import re
import textwrap
from collections.abc import Sequence
from itertools import pairwise

LINE_LENGTH = 100
INDENT = "    "


def bracketed(opening: str, items: Sequence[str], closing: str, depth: int = 0) -> list[str]:
    """Return the items between brackets, on one line if they fit. A lone item of a tuple too."""
    margin = INDENT * depth
    lone = "," if len(items) == 1 and not re.search(r"\w\($", opening) else ""
    line = f"{margin}{opening}{', '.join(items)}{lone}{closing}"
    if len(line) <= LINE_LENGTH and "\n" not in line:
        return [line]
    rows: list[str] = []
    for previous, item in pairwise(["\n", *items]):
        if "\n" not in previous + item and len(rows[-1] + item) < LINE_LENGTH - 1:
            rows[-1] += f" {item},"
        else:
            rows.append(textwrap.indent(f"{item},", margin + INDENT))
    return [margin + opening, *rows, margin + closing]


def string_literal(text: str, width: int = 84) -> str:
    """Return a literal of the text, as adjacent pieces on several lines if it is long."""
    pieces = textwrap.wrap(" ".join(text.split()), width, drop_whitespace=False) or [""]
    literals = [f'"{_escaped(piece)}"' for piece in pieces]
    return literals[0] if len(literals) == 1 else f"\n{INDENT}".join(["(", *literals]) + "\n)"


def docstring_lines(text: str, depth: int, hanging: int = 0) -> list[str]:
    """Return a paragraph for a docstring, wrapped, with nothing in it that could end one."""
    margin = INDENT * depth
    lines = textwrap.wrap(
        " ".join(text.split()),
        LINE_LENGTH - 4,
        initial_indent=margin,
        subsequent_indent=margin + INDENT * hanging,
        break_on_hyphens=False,
    )
    return [_escaped(line) for line in lines]


def _escaped(text: str) -> str:
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    return "".join(letter if letter.isprintable() else "?" for letter in text)
