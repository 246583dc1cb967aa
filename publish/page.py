"""A page as a list of blocks, from which reStructuredText, HTML and LaTeX are all written.

All text in a block is plain, and is escaped when the page is rendered.
"""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_alarm: bool = False


@dataclass(frozen=True)
class Equation:
    latex: str


@dataclass(frozen=True)
class Listing:
    python: str


@dataclass(frozen=True)
class Link:
    """A table cell that leads, within the manual, to a heading's anchor."""

    text: str
    anchor: str


Cell = str | Link


@dataclass(frozen=True)
class Grid:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Picture:
    caption: str
    png: bytes


Block = Heading | Paragraph | Equation | Listing | Grid | Picture


@dataclass(frozen=True)
class Page:
    title: str
    blocks: Sequence[Block]
    anchor: str = ""
