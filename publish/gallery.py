"""The front page's card of a module: its sketch and its main formula."""

from pathlib import Path

from ..codegen.files import write_if_changed
from ..derivations import Derivation
from ..derivations.typeset import printed_width
from .formulas import FormulaBlocks
from .notation import result_symbol
from .page import Block, Equation, Group, Link, Page, Paragraph, Picture, Thumbnail
from .rendering import rst_text

_WIDEST = 36  # letters that a card holds


def card_file(page_file: Path) -> Path:
    return page_file.with_name(f"{page_file.stem}-card.txt")


def write_card(derivation: Derivation, page: Page, page_file: Path) -> None:
    pictures = (number for number, block in enumerate(page.flat) if isinstance(block, Picture))
    main = FormulaBlocks(derivation).main
    formula = next((f for f in main if printed_width(f.printed) <= _WIDEST), None)
    blocks: list[Block] = [Link(page.title, page.anchor)]
    if (number := next(pictures, None)) is not None:
        blocks.append(Thumbnail(f"/catalogue/{page_file.stem}-{number}.png", page.title))
    blocks.append(Paragraph((formula or main[0]).description))
    if formula:
        blocks.append(Equation(formula.latex({}, result_symbol(formula))[0]))
    card = Page("", [Group(blocks, style="card")], symbols=page.symbols)
    write_if_changed(card_file(page_file), rst_text(card))
