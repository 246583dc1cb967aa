"""The docstrings of a generated module and its functions."""

import sympy as sp

from ..derivations.records.formula import Derivation, Formula
from ..derivations.records.ranges import range_text, refusal_reasons
from ..derivations.records.typeset import plain_text
from ..evaluation.simpler import simpler
from .layout import INDENT, docstring_lines
from .naming import identifier
from .operations import FROM_SCIPY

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


def formula_lines(formula: Formula) -> list[str]:
    """Return the formula, its named steps and its recurrence, as plain text."""
    lines = [f"{formula.name} = {plain_text(formula.printed)}"]
    lines += [f"{symbol} = {plain_text(value)}" for symbol, value in formula.named_steps.items()]
    if recurrence := formula.recurrence:
        for each in recurrence.equations:
            line = " = ".join(map(plain_text, each.item.args))
            line += f", for {each.index} = {each.first} .. {each.last}" * (each.index is not None)
            lines.append(line + f", if {each.when}" * (each.when != sp.true))
        if recurrence.eigenvalue is not None:
            lines.append(f"Delta({recurrence.eigenvalue}) is the determinant of these equations.")
    return lines


def function_docstring(formula: Formula, source: str, operation_count: int) -> str:
    equations = formula_lines(formula)
    arguments = [
        f"{identifier(argument.symbol)} [{argument.unit}]: "
        + "; ".join(filter(None, [argument.meaning, range_text(argument)]))
        for argument in formula.arguments
    ]
    arguments += [f"Refusal: {reason}" for reason in refusal_reasons(formula)]
    facts = [f"Evidence: {formula.evidence.text}", f"Operations: {operation_count}"]
    if source := formula.source or source:
        facts.append(f"Source: {source}")
    return _joined(
        [
            docstring_lines(formula.description, 1),
            [line for text in equations for line in docstring_lines(text, 2, hanging=1)],
            [line for text in arguments for line in docstring_lines(text, 1, hanging=1)],
            [line for text in facts for line in docstring_lines(text, 1, hanging=1)],
        ],
        1,
    )


def _joined(paragraphs: list[list[str]], depth: int) -> str:
    text = "\n\n".join("\n".join(lines) for lines in paragraphs if lines).lstrip()
    return f'{INDENT * depth}"""{text}\n{INDENT * depth}"""'
