"""A page as a list of blocks, from which reStructuredText, HTML and LaTeX are all written.

All text in a block is plain, and is escaped when the page is rendered.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import takewhile


@dataclass(frozen=True)
class Heading:
    """One of level 3 is a label, which may stand inside a group."""

    text: str
    level: int = 1
    anchor: str = ""


@dataclass(frozen=True)
class Paragraph:
    text: str
    is_alarm: bool = False


@dataclass(frozen=True)
class Equation:
    """With a `key` of the page's Clipboard, buttons that copy it follow in a browser."""

    latex: str
    key: str = ""


@dataclass(frozen=True)
class Listing:
    python: str


@dataclass(frozen=True)
class PageLink:
    """Text that leads, within the manual, to a heading's anchor."""

    text: str
    anchor: str


@dataclass(frozen=True)
class FileLink:
    """Text that leads to a file beside the page."""

    text: str
    name: str


Cell = str | PageLink | Equation


@dataclass(frozen=True)
class Grid:
    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Picture:
    caption: str
    png: bytes


@dataclass(frozen=True)
class Thumbnail:
    """A picture that another page of the manual has."""

    path: str
    text: str


@dataclass(frozen=True)
class Widget:
    """Markup and scripts of our own, for a browser. LaTeX leaves it out."""

    html: str


@dataclass(frozen=True)
class Group:
    """Blocks that are folded under a title or, with none, laid out by the style sheet's class.

    A fold may have a `name`, which is set as code before its title, and an `anchor`.
    """

    blocks: Sequence["Block"]
    title: str = ""
    style: str = ""
    name: str = ""
    anchor: str = ""


@dataclass(frozen=True)
class GroupEnd:
    group: Group


Block = (
    Heading
    | Paragraph
    | Equation
    | Listing
    | Grid
    | Picture
    | PageLink
    | FileLink
    | Thumbnail
    | Widget
    | Group
)


@dataclass(frozen=True)
class Page:
    """`symbols` gives the LaTeX of the words that are mathematics wherever prose has them.

    The `appendix` ends a report, and has a page of its own in the manual.
    """

    title: str
    blocks: Sequence[Block]
    anchor: str = ""
    symbols: Mapping[str, str] = field(default_factory=dict)
    appendix: Sequence[Block] = ()

    @property
    def sketch(self) -> Picture | None:
        """The picture of the problem, which comes before the first heading."""
        opening = takewhile(lambda block: not isinstance(block, Heading), self.blocks)
        return next((block for block in opening if isinstance(block, Picture)), None)

    @property
    def flat(self) -> list[Block | GroupEnd]:
        """The blocks in reading order, with those of a group between it and its end."""
        return list(_flattened([*self.blocks, *self.appendix]))


def _flattened(blocks: Sequence[Block]) -> Iterator[Block | GroupEnd]:
    for block in blocks:
        yield block
        if isinstance(block, Group):
            yield from (*_flattened(block.blocks), GroupEnd(block))
