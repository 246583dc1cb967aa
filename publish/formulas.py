"""The blocks that print a module's formulas, with their arguments and steps."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..codegen.naming import identifier
from ..derivations import Argument, Derivation, Formula, Step
from ..derivations.records.ranges import range_text, refusal_reasons
from ..derivations.records.typeset import equations_latex, recurrence_latex
from .clipboard import Clipboard, step_key, with_buttons
from .main_formulas import in_one_line, main_formulas
from .notation import description, result_symbol, unit_text
from .page import Block, Cell, Equation, Grid, Group, Heading, Listing, Paragraph
from .results import anchor

_ARGUMENT_HEADER = ["Argument", "Meaning", "Unit", "Range"]
_MOST_DEFINITIONS_IN_VIEW = 12  # a longer chain is folded
_MOST_UNFOLDED = 12  # functions
_MOST_REPEATED = 6  # definitions that stand above already
_LONGEST_REPEATED = 90  # letters of an error bound that each function may repeat
_FAR_LIMITS = (
    "Where no limit is given, sizes run from 1e-30 to 1e30, and whole numbers to 1e9. "
    "Further conditions stand with each function below."
)


def step_blocks(steps: Sequence[Step]) -> Iterator[Block]:
    for step in steps:
        yield Paragraph(step.text)
        yield from map(Equation, step.latex())


class FormulaBlocks:
    def __init__(self, derivation: Derivation) -> None:
        self.derivation = derivation
        self._bar_forces = [f for f in derivation.formulas if f.role == "bar force"]
        self._own_section = [f for f in derivation.formulas if f.role != "bar force"]
        self.main = main_formulas(derivation)
        # An argument is described once for the page, and again where a function differs over it.
        self._common: dict[str, tuple[str, ...]] = {}
        uses = Counter(_argument_row(x) for f in self._own_section for x in f.arguments)
        leading = [_argument_row(x) for formula in self.main for x in formula.arguments]
        for row in (*leading, *(row for row, count in uses.items() if count > 2)):
            self._common.setdefault(row[0], row)
        self.clipboard = Clipboard(derivation.name)
        self._shown: dict[Any, tuple[Any, str]] = {}  # each definition, and with which function
        self._recurrences: dict[Any, str] = {}
        self._said: dict[str, str] = {}  # by which function

    def highlights(self) -> Iterator[Block]:
        """Their equations are short, and stand side by side."""
        for step in self.derivation.highlights:
            yield Paragraph(step.text)
            yield Group(with_buttons(step.latex(), step_key(step, self.clipboard)), style="where")

    def headline(self) -> Iterator[Block]:
        for formula in self.main:
            yield Paragraph(description(formula))
            yield from self._equations(formula)

    def arguments(self) -> Grid:
        return Grid(_FAR_LIMITS, _ARGUMENT_HEADER, list(self._common.values()))

    def others(self) -> Iterator[Block]:
        if self._bar_forces:
            yield Heading("Bar forces")
            yield from self._bar_force_table()
        if self._own_section:
            yield Heading("Functions")
        for formula in self._own_section:
            blocks = [Listing(_signature(formula)), *self._section(formula)]
            name, label = formula.name, anchor(self.derivation.name, formula.name)
            if len(self._own_section) > _MOST_UNFOLDED:
                yield Group(blocks, description(formula), name=name, anchor=label)
            else:
                yield from (Heading(name, 2, label), Paragraph(description(formula)), *blocks)

    def _bar_force_table(self) -> Iterator[Block]:
        """What every force that uses it defines alike stands once, below the table."""
        rows: list[list[Cell]] = []
        forces = self._bar_forces
        every = [f.named_steps for f in forces]
        shared: dict[Any, Any] = {}
        for symbol, value in (item for own in every for item in own.items()):
            values = [own[symbol] for own in every if symbol in own]
            inner = {x for x in value.free_symbols if any(x in own for own in every)}
            if len(values) > 1 and set(values) == {value} and inner <= set(shared):
                shared[symbol] = value
        for formula, definitions in zip(forces, every, strict=True):
            indices = [_argument_row(a) for a in formula.arguments if a.upper[0].free_symbols]
            limits = (row[3].removeprefix("whole, ") for row in indices + self._own_rows(formula))
            ranges = ", ".join(dict.fromkeys(limits))
            own = {s: value for s, value in definitions.items() if s not in shared}
            bare = replace(formula, recurrence=None)
            lines = r" \\[1ex] ".join(bare.latex(own, result_symbol(formula)))
            force = Equation(
                rf"\begin{{gathered}}{lines}\end{{gathered}}", self.clipboard.key(formula)
            )
            rows.append([_signature(formula) + (ranges and f" for {ranges}"), force])
        caption = "Tension is positive. Of several cases, the first that holds applies."
        yield Grid(caption, ["Function", "Force"], rows)
        yield from _definitions(equations_latex(list(shared.items())))
        for recurrence in dict.fromkeys(f.recurrence for f in forces if f.recurrence):
            names = (formula.name for formula in forces if formula.recurrence == recurrence)
            equations = map(Equation, recurrence_latex(recurrence))
            yield Group(list(equations), f"Equations of {', '.join(names)}")
        reasons = (reason for f in forces for reason in refusal_reasons(f))
        if text := "; ".join(dict.fromkeys(reasons)):
            yield Paragraph(f"May refuse with: {text}.")
        steps = [
            block
            for formula in forces
            if formula.steps
            for block in (Heading(formula.name, 3), *step_blocks(formula.steps))
        ]
        if steps:
            yield Group(steps, "Steps")

    def _section(self, formula: Formula) -> Iterator[Block]:
        is_own = formula.source not in ("", self.derivation.source)
        source = f" Source: {formula.source}" if is_own else ""
        steps = list(step_blocks(formula.steps))
        yield from self._equations(formula)
        yield Paragraph(f"Evidence: {self._evidence(formula)}.{source}")
        yield from self._limits(formula)
        if steps:
            yield Group(steps, "Steps")

    def _evidence(self, formula: Formula) -> str:
        text = formula.evidence.text
        first = self._said.setdefault(text, formula.name)
        is_repeat = first != formula.name and len(text) > _LONGEST_REPEATED
        return f"{formula.evidence.kind}, as stated for {first}" if is_repeat else text

    def _limits(self, formula: Formula) -> Iterator[Block]:
        """Refusals are in view where the page first has them, and folded after that."""
        own = self._own_rows(formula)
        if new := [row for row in own if row[:3] != self._common.get(row[0], ())[:3]]:
            yield Grid("", _ARGUMENT_HEADER, new)
        if ranges := [
            row[3] if row[3] != "any" else f"any {row[0]}" for row in own if row not in new
        ]:
            yield Paragraph(f"Its range: {'; '.join(ranges)}.")
        if reasons := refusal_reasons(formula):
            firsts = {self._said.setdefault(reason, formula.name) for reason in reasons}
            text = Paragraph(f"May refuse with: {'; '.join(reasons)}.")
            yield text if formula.name in firsts else Group([text], "Refusals")

    def _own_rows(self, formula: Formula) -> list[tuple[str, ...]]:
        rows = map(_argument_row, formula.arguments)
        return [row for row in rows if row != self._common.get(row[0])]

    def _equations(self, formula: Formula) -> Iterator[Block]:
        """Long chains of definitions that functions share are printed only the first time."""
        left, formula = result_symbol(formula), in_one_line(formula)
        definitions = formula.named_steps
        known = {
            s: self._shown[s][1]
            for s, x in definitions.items()
            if self._shown.get(s, (None,))[0] == x
        }
        known = known if len(known) > _MOST_REPEATED else {}
        printed = {s: value for s, value in definitions.items() if s not in known}
        self._shown |= {s: (value, formula.name) for s, value in printed.items()}
        every = equations_latex([(left, formula.printed), *printed.items()])
        own = len(equations_latex([(left, formula.printed)]))
        yield from _with_definitions(every[:own], every[own:], self.clipboard.key(formula))
        yield from self._recurrence(formula)
        if known:
            names = (
                "the main formulas" if any(x == f.name for f in self.main) else x
                for x in known.values()
            )
            yield Paragraph(
                f"Its other symbols are defined with {', '.join(dict.fromkeys(names))}."
            )

    def _recurrence(self, formula: Formula) -> Iterator[Block]:
        if formula.recurrence is None:
            return
        first = self._recurrences.setdefault(formula.recurrence, formula.name)
        if first == formula.name:
            yield from map(Equation, recurrence_latex(formula.recurrence))
        else:
            yield Paragraph(f"Its indexed symbols solve the equations that are given for {first}.")


def _with_definitions(lines: Sequence[str], where: Sequence[str], key: str) -> Iterator[Block]:
    """The buttons follow the last line that is in view."""
    if 0 < len(where) <= _MOST_DEFINITIONS_IN_VIEW:
        yield from map(Equation, lines)
        yield Group(with_buttons(where, key), style="where")
    else:
        yield from with_buttons(lines, key)
        yield from _definitions(where)


def _definitions(lines: Sequence[str]) -> Iterator[Block]:
    if lines:
        group = Group(list(map(Equation, lines)), style="where")
        yield Group([group], "Where") if len(lines) > _MOST_DEFINITIONS_IN_VIEW else group


def _signature(formula: Formula) -> str:
    parameters = (
        identifier(a.symbol) + ("" if a.default is None else f"={float(a.default):g}")
        for a in formula.arguments
    )
    return f"{formula.name}({', '.join(parameters)})"


def _argument_row(argument: Argument) -> tuple[str, ...]:
    return identifier(argument.symbol), argument.meaning, unit_text(argument.unit), _range(argument)


def _range(argument: Argument) -> str:
    """Leave out the limits that only keep floats from overflowing."""
    text, name = range_text(argument), argument.symbol.name
    largest = "1e9" if argument.symbol.is_integer else "1e30"
    text = re.sub(rf"(?<!\S)-{largest} <= | <= {largest}$", "", text)
    text = re.sub(r"^1e-30 <= ", "0 < ", text)
    return "any" if text == name else text.replace("<=", "≤")
