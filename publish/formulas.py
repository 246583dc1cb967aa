"""The blocks that print a module's formulas, with their arguments and steps."""

from collections.abc import Iterator, Sequence
from typing import Any

from ..codegen.naming import identifier
from ..derivations import Argument, Derivation, Formula, Step
from ..derivations.ranges import range_text, refusal_reasons
from ..derivations.routine import routines_in
from ..derivations.typeset import equations_latex
from .main_formulas import governing_equation, in_one_line, is_bar_force, main_formulas
from .notation import result_symbol
from .page import Block, Cell, Equation, Grid, Group, Heading, Listing, Paragraph
from .results import anchor

_ARGUMENT_HEADER = ["Argument", "Meaning", "Unit", "Range"]
_MOST_LINES_IN_VIEW = 5  # of definitions; a longer chain is folded


def step_blocks(steps: Sequence[Step]) -> Iterator[Block]:
    for step in steps:
        yield Paragraph(step.text)
        yield from map(Equation, step.latex())


class FormulaBlocks:
    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation
        self._bar_forces = [f for f in derivation.formulas if is_bar_force(f)]
        self._own_section = [f for f in derivation.formulas if not is_bar_force(f)]
        self.main = main_formulas(derivation)
        # An argument is described once for the page, and again where a function differs over it.
        self._common: dict[str, tuple[str, ...]] = {}
        for formula in (*self.main, *derivation.formulas):
            for row in map(_argument_row, formula.arguments):
                self._common.setdefault(row[0], row)
        self._shown: dict[Any, Any] = {}

    def headline(self) -> Iterator[Block]:
        """A call of a routine tells a reader nothing, so the equation stands in for it."""
        equation = governing_equation(self.derivation)
        if equation and routines_in(self.main[0].printed):
            yield Paragraph("On each uniform piece the deflection is the exact solution of")
            yield from map(Equation, equations_latex([equation]))
            yield Paragraph("It is too long for one line. The functions below give its steps.")
            return
        for formula in self.main:
            yield Paragraph(formula.description)
            yield from self._equations(formula)

    def arguments(self) -> Grid:
        return Grid("", _ARGUMENT_HEADER, list(self._common.values()))

    def others(self) -> Iterator[Block]:
        if self._bar_forces:
            yield Heading("Bar forces")
            yield from self._bar_force_table()
        if self._own_section:
            yield Heading("Functions")
        for formula in self._own_section:
            yield from self._section(formula)

    def _bar_force_table(self) -> Iterator[Block]:
        rows: list[list[Cell]] = []
        for formula in self._bar_forces:
            indices = [a for a in formula.arguments if a.upper[0].free_symbols]
            own = [*map(_argument_row, indices), *self._own_rows(formula)]
            ranges = dict.fromkeys(row[3].removeprefix("whole, ") for row in own)
            lines = r" \\[1ex] ".join(formula.latex(left=result_symbol(formula)))
            force = Equation(rf"\begin{{gathered}}{lines}\end{{gathered}}")
            rows.append([_signature(formula), force, "; ".join(ranges)])
        yield Grid("Tension is positive.", ["Function", "Force", "For"], rows)
        reasons = (reason for f in self._bar_forces for reason in refusal_reasons(f))
        if text := "; ".join(dict.fromkeys(reasons)):
            yield Paragraph(f"May refuse with: {text}.")
        for formula in self._bar_forces:
            yield from _folded_steps(formula, f"Steps for {formula.name}")

    def _section(self, formula: Formula) -> Iterator[Block]:
        yield Heading(formula.name, 2, anchor(self.derivation.name, formula.name))
        yield Listing(_signature(formula))
        is_own = formula.source not in ("", self.derivation.source)
        source = f" Source: {formula.source}" if is_own else ""
        yield Paragraph(f"{formula.description} Evidence: {formula.evidence.text}.{source}")
        yield from self._equations(formula)
        if own := self._own_rows(formula):
            yield Grid("", _ARGUMENT_HEADER, own)
        if reasons := refusal_reasons(formula):
            yield Paragraph(f"May refuse with: {'; '.join(reasons)}.")
        yield from _folded_steps(formula, "Steps")

    def _own_rows(self, formula: Formula) -> list[tuple[str, ...]]:
        rows = map(_argument_row, formula.arguments)
        return [row for row in rows if row != self._common[row[0]]]

    def _equations(self, formula: Formula) -> Iterator[Block]:
        """Long chains of definitions that functions share are printed only the first time."""
        formula = in_one_line(formula)
        definitions = formula.definitions_for(formula.printed)
        new = {s: value for s, value in definitions.items() if self._shown.get(s) != value}
        self._shown.update(definitions)
        repeats_many = len(definitions) - len(new) > _MOST_LINES_IN_VIEW
        first, *lines = formula.latex(new if repeats_many else definitions, result_symbol(formula))
        yield Equation(first)
        if len(lines) > _MOST_LINES_IN_VIEW:
            yield Group(list(map(Equation, lines)), "Where")
        else:
            yield from map(Equation, lines)
        if repeats_many:
            yield Paragraph("Its other symbols are as last defined above.")


def _folded_steps(formula: Formula, title: str) -> Iterator[Block]:
    if formula.steps:
        yield Group(list(step_blocks(formula.steps)), title)


def _signature(formula: Formula) -> str:
    parameters = (
        identifier(a.symbol) + ("" if a.default is None else f"={float(a.default):g}")
        for a in formula.arguments
    )
    return f"{formula.name}({', '.join(parameters)})"


def _argument_row(argument: Argument) -> tuple[str, ...]:
    return identifier(argument.symbol), argument.meaning, argument.unit, range_text(argument)
