"""Stage 4: a derivation in, the text of its module out."""

import hashlib
import re
from pathlib import Path

import sympy as sp
from jinja2 import StrictUndefined, Template

from ..derivations.formula import Derivation, Formula
from ..derivations.ranges import range_conditions
from ..problems.errors import InputError
from . import embedding
from .admission import admit
from .docstrings import function_docstring, module_docstring
from .files import BANNER
from .hoisting import split, with_reciprocals
from .kernels import Kernels
from .layout import INDENT, LINE_LENGTH, bracketed, string_literal
from .naming import identifier
from .program import Program
from .rewriting import rewritten
from .slopes import slope_program

_OPTIONS = [
    "*",
    "out: NDArray[np.float64] | None = None",
    'invalid: str = "raise"',
    "parallel: bool = False",
]


def module_text(derivation: Derivation) -> str:
    """Return the source of a module that needs only numpy and numba."""
    admit(derivation)
    writer = _ModuleWriter(derivation)
    for formula in derivation.formulas:
        try:
            writer.add(formula)
        except InputError as error:
            raise InputError(f"{formula.name}: {error}") from None
    return writer.text()


class _ModuleWriter:
    def __init__(self, derivation: Derivation) -> None:
        self.derivation, self.kernels = derivation, Kernels()
        self.blocks: list[str] = []
        self.registrations: list[str] = []
        self.breach_tables: dict[str, str] = {}

    def add(self, formula: Formula) -> None:
        name, symbols = formula.name, tuple(argument.symbol for argument in formula.arguments)
        program = rewritten(Program(symbols, formula.where, (sp.S(formula.expression),)))
        optional = [a.symbol for a in formula.arguments if a.default is not None]
        fields, operation_count = self._add_value(name, with_reciprocals(program, optional))
        fields.append(f"slope={self._add_slope(name, program)}")
        conditions = range_conditions(formula)
        tests = rewritten(Program(symbols, formula.where, tuple(sp.S(c.holds) for c in conditions)))
        rules = self.kernels.add(f"_rules_of_{name}", tests, returns="tuple[bool, ...]")
        self.blocks += [self._public(formula, operation_count), *self.kernels.take_new()]
        breaches = [(identifier(condition.argument), condition.rule) for condition in conditions]
        reals = [f'"{identifier(symbol)}"' for symbol in symbols if not symbol.is_integer]
        fields += [f"rules={rules.name}", f"breaches={self._add_breaches(breaches)}"]
        fields.append("\n".join(bracketed("reals=(", reals, ")", 2)).strip())
        if formula.refusal:
            fields.append(f"refusal={string_literal(formula.refusal)}")
        kernels = "\n".join(line[len(INDENT) :] for line in bracketed("_Kernels(", fields, ")", 1))
        self.registrations.append("\n".join(bracketed("_register(", [name, kernels], ")")))

    def _add_value(self, name: str, program: Program) -> tuple[list[str], int]:
        fields, kinds, operation_count = [], {}, 0
        if parts := split(program):
            setup = self.kernels.add(f"_setup_of_{name}", parts.setup, returns="tuple[Any, ...]")
            handed = zip(parts.setup.results, setup.results, strict=True)
            kinds = {symbol: code.kind for symbol, code in handed}
            fields += [f"setup={setup.name}", f"setup_from={parts.start}"]
            program, operation_count = parts.rest, setup.operation_count
        value = self.kernels.add(f"_value_of_{name}", program, kinds=kinds, in_loop=True)
        fields += ["angle_flags=1"] * value.takes_angle_flag
        return [f"value={value.name}", *fields], operation_count + value.operation_count

    def _add_slope(self, name: str, program: Program) -> str:
        slope = slope_program(program)
        try:
            return self.kernels.add(f"_slope_of_{name}", slope).name
        except InputError:  # the derivative needs a function that does not compile
            refusal = Program(slope.parameters, {}, (sp.nan,))
            return self.kernels.add(f"_slope_of_{name}", refusal).name

    def _add_breaches(self, breaches: list[tuple[str, str]]) -> str:
        pairs = [
            "\n".join(bracketed("(", [f'"{argument}"', string_literal(rule)], ")"))
            for argument, rule in breaches
        ]
        key = "".join(pairs)
        if key not in self.breach_tables:
            self.breach_tables[key] = f"_BREACHES_{len(self.breach_tables)}"
            self.blocks.append("\n".join(bracketed(f"{self.breach_tables[key]} = (", pairs, ")")))
        return self.breach_tables[key]

    def _public(self, formula: Formula, operation_count: int) -> str:
        names = [identifier(argument.symbol) for argument in formula.arguments]
        parameters = [
            f"{name}: ArrayLike" + ("" if a.default is None else f" = {float(a.default)!r}")
            for name, a in zip(names, formula.arguments, strict=True)
        ]
        packed = "\n".join(bracketed("(", names, ")", 2)).strip()
        call = [f'"{formula.name}"', packed, "out", "invalid", "parallel"]
        return "\n".join(
            [
                "@_public",
                *bracketed(f"def {formula.name}(", parameters + _OPTIONS, ") -> Any:"),
                function_docstring(formula, self.derivation.source, operation_count),
                *bracketed("return _call(", call, ")", 1),
            ]
        )

    def text(self) -> str:
        exports = [f'"{formula.name}"' for formula in self.derivation.formulas]
        formulas = "\n".join(self.blocks)
        source = Path(__file__).with_name("module.py.jinja").read_text(encoding="utf-8")
        template = Template(
            source, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined
        )
        fields = {
            "banner": BANNER,
            "exemptions": _exemptions(formulas),
            "docstring": module_docstring(self.derivation),
            "imports": embedding.IMPORTS,
            "exports": "\n".join(bracketed("__all__ = [", exports, "]")),
            "prelude": embedding.part("prelude"),
            "formulas": self.blocks,
            "runtime": embedding.runtime_for(formulas),
            "registrations": self.registrations,
        }
        stamp = hashlib.sha256(template.render(fields, stamp="").encode()).hexdigest()[:10]
        return str(template.render(fields, stamp=stamp))


def _exemptions(formulas: str) -> list[str]:
    """Return the lint rules that the problem's own names may break."""
    # __all__ is in the order of the derivation, and branches and comparisons are the formula's.
    codes = ["RUF022", "SIM108", "SIM114", "SIM300"]
    if any(len(line) > LINE_LENGTH for line in formulas.splitlines()):
        codes.append("E501")
    if re.search(r"\b[lIO](:| =) ", formulas):
        codes.append("E741")
    if re.search(r"def [lIO]\(", formulas):
        codes.append("E743")
    return [*codes, "RUF100"]  # not every setting of ruff has those rules
