"""What the buttons beside a page's formulas copy: each with its definitions, in two languages."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from ..derivations import Formula, Step
from ..derivations.records.typeset import equations_latex, recurrence_latex
from .notation import result_symbol
from .page import Equation, Widget
from .rendering import script_data
from .sympy_script import ScriptPrinter, equation_statements, statements, with_imports


class Clipboard:
    """A line that several formulas have stands once on the page."""

    def __init__(self, module: str) -> None:
        self._module, self._printer = module, ScriptPrinter()
        self._lines: dict[str, int] = {}
        self._entries: dict[str, dict[str, list[int]]] = {}

    def key(self, formula: Formula) -> str:
        """Put a function's formula on it, and return what finds it there."""
        pairs = [(result_symbol(formula), formula.printed), *formula.named_steps.items()]
        latex = _latex(pairs) + (recurrence_latex(formula.recurrence) if formula.recurrence else [])
        return self._add(formula.name, latex, statements(formula, self._printer))

    def key_of_equations(self, pairs: Sequence[Any]) -> str:
        name = f"table-{len(self._entries)}"
        return self._add(name, _latex(pairs), equation_statements(pairs, self._printer))

    def widget(self) -> Widget:
        data = script_data({"lines": list(self._lines), "entries": self._entries})
        return Widget(f'<script type="application/json" class="clipboard">{data}</script>')

    def _add(self, name: str, latex: Sequence[str], python: Iterable[str]) -> str:
        rows = [rf"{line} \\" for line in latex[:-1]]
        texts = {
            "LaTeX": [r"\begin{gather*}", *rows, latex[-1], r"\end{gather*}"],
            "Python": with_imports(["", *python]),
        }
        self._entries[key := f"{self._module}.{name}"] = {
            language: [self._lines.setdefault(line, len(self._lines)) for line in lines]
            for language, lines in texts.items()
        }
        return key


def with_buttons(lines: Sequence[str], key: str) -> list[Equation]:
    *first, last = map(Equation, lines)
    return [*first, replace(last, key=key)]


def step_key(step: Step, clipboard: Clipboard) -> str:
    is_table = step.equations and all(isinstance(own, tuple) for own in step.equations)
    return clipboard.key_of_equations(step.equations) if is_table else ""


def _latex(pairs: Iterable[Any]) -> list[str]:
    return [line for pair in pairs for line in _one_equation(pair)]


@lru_cache(maxsize=4096)
def _one_equation(pair: Any) -> list[str]:
    """It is printed whole, since a part that got a name would share that with other equations'."""
    lines = equations_latex([pair])
    has_parts = any(r"\Xi_" in line for line in lines[1:])
    return equations_latex([pair], width=10**6) if has_parts else lines
