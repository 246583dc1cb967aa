"""The front page's card of a module: its sketch and its main formula."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import sympy as sp

from ..codegen.files import write_if_changed
from ..derivations import Derivation, Formula, Step
from ..derivations.records.formula import Root
from ..derivations.records.typeset import equations_latex, printed_width
from ..verify.findings import Figure, Finding
from .clipboard import Clipboard, step_key, with_buttons
from .main_formulas import governing_equations, in_one_line, main_formulas
from .notation import description, result_symbol
from .page import Block, Equation, Group, Page, PageLink, Paragraph, Thumbnail
from .pictures import thumbnail_bytes
from .rendering import rst_text

_WIDEST = 42  # letters that a card holds
_LONGEST = 4 * _WIDEST  # of a formula that is broken into lines
_MOST_DEFINITIONS = 6
# Where the main formula is too long, one of its symbols may say the most.
_TELLING_SYMBOLS = {
    "edge_zone": ("beta", "Rate at which the bending dies away from the base [1/m]."),
    "continuous": ("M_i", "Moment over support i, under a load on all spans [N m]."),
}


def card_file(page_file: Path) -> Path:
    return page_file.with_name(f"{page_file.stem}-card.txt")


def write_card(
    derivation: Derivation, findings: Sequence[Finding], page: Page, page_file: Path
) -> None:
    blocks: list[Block] = [PageLink(page.title, page.anchor)]
    if sketch := next((f for f in findings if isinstance(f, Figure) and f.lead), None):
        thumbnail = card_file(page_file).with_suffix(".png")
        write_if_changed(thumbnail, thumbnail_bytes(sketch))
        blocks.append(Thumbnail(f"/catalogue/{thumbnail.name}", page.title))
    clipboard = Clipboard(f"card-{derivation.name}")
    card = Group([*blocks, *card_formula(derivation, clipboard), clipboard.widget()], style="card")
    write_if_changed(card_file(page_file), rst_text(Page("", [card], symbols=page.symbols)))


def card_formula(derivation: Derivation, clipboard: Clipboard) -> Iterator[Block]:
    """A table of short results is best, then a whole formula, then the equation that it solves."""
    main = main_formulas(derivation)
    left = result_symbol(main[0])
    alike = [f for f in derivation.formulas if result_symbol(f) == left and f.printed != 0]
    short = [f for f in map(in_one_line, (*main, *alike)) if _fits(f.printed, _WIDEST)]
    whole = [f for f in short if len(_shown(f, f.printed)) == len(f.named_steps)]
    is_exact = main[0].evidence.kind != "approximation"
    if derivation.name in _TELLING_SYMBOLS:
        name, words = _TELLING_SYMBOLS[derivation.name]
        steps = (equation for step in main[0].steps for equation in step.equations)
        symbol, value = next(x for x in (*main[0].where.items(), *steps) if str(x[0]) == name)
        key = clipboard.key_of_equations([(symbol, value), *main[0].definitions_for(value).items()])
        yield from _blocks(words, symbol, value, main[0], key)
    elif table := _short_table(derivation):
        yield Paragraph(table.text.partition(". ")[0].rstrip(".") + ".")
        yield Group(with_buttons(table.latex(), step_key(table, clipboard)), style="where")
    elif not whole and is_exact and (equations := governing_equations(derivation)):
        yield Paragraph("The exact solution of")
        yield from map(Equation, equations_latex(equations, width=_WIDEST))
    elif fitting := whole or short or [f for f in main if _fits(f.printed, _LONGEST)]:
        chosen = fitting[0]
        formula = derivation[chosen.name]
        left, key = result_symbol(formula), clipboard.key(chosen)
        yield from _blocks(description(formula), left, chosen.printed, chosen, key)
    else:
        yield Paragraph(description(main[0]))


def _short_table(derivation: Derivation) -> Step | None:
    """Return the end of the page's first table, if that needs no further symbols."""
    steps = {symbol for formula in derivation.formulas for symbol in formula.where}
    for table in derivation.highlights[:1]:
        rows = [row for row in table.equations if _fits(sp.Add(*row), _WIDEST)]
        rows = rows[-_MOST_DEFINITIONS:]
        needed = {symbol for _, right in rows for symbol in right.free_symbols & steps}
        if rows and needed <= {left for left, _ in rows}:
            return Step(table.text, *rows)
    return None


def _blocks(words: str, left: Any, right: sp.Expr, formula: Formula, key: str) -> Iterator[Block]:
    shown = _shown(formula, right)
    yield Paragraph(words)
    lines = equations_latex([(left, right), *shown.items()], width=_WIDEST)
    first, *where = with_buttons(lines, key)
    yield first
    yield Group(where, style="where")
    if missing := (right.free_symbols & set(formula.where)) - set(shown):
        yield Paragraph(f"The page gives {', '.join(sorted(map(str, missing)))}.")


def _fits(expression: sp.Expr, width: float) -> bool:
    return not expression.has(Root, sp.Indexed) and printed_width(expression) <= width


def _shown(formula: Formula, expression: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
    """Return the definitions of those symbols that a few short lines define wholly."""
    shown: dict[sp.Symbol, sp.Expr] = {}
    for symbol in (s for s in formula.where if expression.has(s)):
        more = shown | formula.definitions_for(symbol)
        if len(more) <= _MOST_DEFINITIONS and all(_fits(x, _WIDEST + 6) for x in more.values()):
            shown = more
    return shown
