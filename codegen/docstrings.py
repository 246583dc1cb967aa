"""The docstrings of a generated module and its functions."""

from collections.abc import Hashable
from functools import cache

import sympy as sp

from ..derivations.records.formula import Derivation, Formula
from ..derivations.records.ranges import range_text, refusal_reasons
from ..derivations.records.routine import Call, Routine
from ..derivations.records.typeset import plain_text
from ..evaluation.simpler import simpler
from ..evaluation.terms import symbols_in
from .layout import INDENT, docstring_lines
from .naming import identifier
from .operations import FROM_SCIPY
from .program import Program, operation_count
from .unused import stand_ins

_LONGEST_REPEATED = 120  # letters
_USAGE = (
    "Scalars give a float. Lists and arrays broadcast, into `out` if it is given. Outside the "
    "valid range a function raises ValueError, or with invalid='nan' gives NaN in those places. "
    "parallel=True uses threads. `function.gradient(...)` gives the derivatives by the real "
    "arguments. The functions also work inside numba.njit."
)

_SCIPY_NOTE = "Besides numpy and numba, this module needs scipy for its special functions."


def module_docstring(derivation: Derivation) -> str:
    source = derivation.source and f"Source: {derivation.source}"
    paragraphs: tuple[str, ...] = (
        derivation.title or derivation.name,
        derivation.summary,
        source,
        _USAGE,
    )
    values = {v for f in derivation.computed.formulas for v in (f.expression, *f.where.values())}
    values |= {condition.holds for f in derivation.formulas for condition in f.conditions}
    paragraphs += (_SCIPY_NOTE,) * any(map(_needs_scipy, map(sp.S, values)))
    return _joined([docstring_lines(paragraph, 0) for paragraph in paragraphs], 0)


def _needs_scipy(value: sp.Basic) -> bool:
    return any(
        type(call).__name__ in FROM_SCIPY
        if (equal := simpler(call)) is None
        else _needs_scipy(equal)
        for call in value.atoms(sp.Function)
    )


class Docstrings:
    """Those of a module's functions. What an earlier one has in full, a later one only names."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._givers: dict[Hashable, str] = {}
        self._numbers: dict[Hashable, int] = {}

    def of(self, formula: Formula, program: Program) -> str:
        unused = stand_ins(formula)
        arguments = [
            f"{identifier(argument.symbol)} [{argument.unit}]: "
            + "; ".join(filter(None, [argument.meaning, range_text(argument)]))
            for argument in formula.arguments
            if argument.symbol not in unused
        ]
        arguments += [f"Not used: {', '.join(map(identifier, unused))}"] * bool(unused)
        refusals = [f"Refusal: {reason}" for reason in refusal_reasons(formula)]
        arguments += self._once(formula, "Refusals:", refusals)
        evidence = formula.evidence.text
        facts = self._once(
            formula, f"Evidence: {formula.evidence.kind},", [f"Evidence: {evidence}"]
        )
        facts = [f"{facts[0].rstrip('.')}. Operations: {_operations(program)}"]
        if source := formula.source or self._source:
            facts += self._once(formula, "Source:", [f"Source: {source}"])
        paragraphs = ((self.equations(formula), 2), (arguments + facts, 1))
        return _joined(
            [docstring_lines(formula.description, 1)]
            + [
                [line for text in texts for line in docstring_lines(text, depth, hanging=1)]
                for texts, depth in paragraphs
            ],
            1,
        )

    def _once(self, formula: Formula, heading: str, lines: list[str]) -> list[str]:
        giver = self._givers.setdefault(tuple(lines), formula.name)
        is_repeated = giver != formula.name and len("".join(lines)) > _LONGEST_REPEATED
        return [f"{heading} as for {giver}"] if is_repeated else lines

    def equations(self, formula: Formula) -> list[str]:
        steps, identities = formula.named_steps, dict[sp.Symbol, Hashable]()
        for symbol, value in steps.items():  # two steps are one if all that they use is
            used = frozenset(map(identities.get, symbols_in(value)))
            identities[symbol] = self._numbers.setdefault((symbol, value, used), len(self._numbers))
        givers = {s: self._givers.setdefault(own, formula.name) for s, own in identities.items()}
        own = {s: value for s, value in steps.items() if givers[s] == formula.name}
        lines = [f"{formula.name} = {plain_text(formula.printed)}"]
        lines += [f"{symbol} = {plain_text(value)}" for symbol, value in own.items()]
        equations = formula.recurrence.parts() if formula.recurrence else ()
        used = symbols_in(sp.Tuple(formula.printed, *own.values(), *equations))
        named = [s for s in steps if s in used and s not in own]
        for giver in dict.fromkeys(givers[symbol] for symbol in named):
            lines.append(
                f"{', '.join(s.name for s in named if givers[s] == giver)}: as for {giver}"
            )
        return lines + self._once(formula, "The equations:", _recurrence_lines(formula))


def whole_equations(formula: Formula) -> str:
    """Return that paragraph of its docstring, with no reference to another function."""
    texts = Docstrings("").equations(formula)
    return "\n".join(line for text in texts for line in docstring_lines(text, 1, hanging=1))


def _recurrence_lines(formula: Formula) -> list[str]:
    lines = []
    for each in formula.recurrence.equations if formula.recurrence else ():
        line = " = ".join(map(plain_text, each.item.args))
        line += f", for {each.index} = {each.first} .. {each.last}" * (each.index is not None)
        lines.append(line + f", if {each.when}" * (each.when != sp.true))
    if formula.recurrence and (trial := formula.recurrence.eigenvalue) is not None:
        lines.append(f"Delta({trial}) is the determinant of these equations.")
    return lines


def _operations(program: Program) -> int:
    values = (*program.definitions.values(), *program.results)
    calls = {call for value in values for call in value.atoms(Call)}
    return sum(map(operation_count, values)) + sum(_in_routine(call.routine) for call in calls)


@cache
def _in_routine(routine: Routine) -> int:
    return _operations(Program.of(routine))


def _joined(paragraphs: list[list[str]], depth: int) -> str:
    text = "\n\n".join("\n".join(lines) for lines in paragraphs if lines).lstrip()
    return f'{INDENT * depth}"""{text}\n{INDENT * depth}"""'
