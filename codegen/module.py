"""Stage 4: a derivation in, the text of its module out."""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import sympy as sp
from jinja2 import StrictUndefined, Template

from ..derivations.records.formula import Derivation, Formula
from ..derivations.records.ranges import float_limits, range_rule
from ..derivations.records.storage import stored_text
from ..evaluation.terms import UnworkableError
from ..problems.errors import InputError
from . import embedding
from .admission import admit
from .cancelling import only_if, with_checked_wholes
from .chains import with_shared_chains
from .complexes import with_complex_fallback
from .derivatives import derivative_program
from .docstrings import function_docstring, module_docstring
from .files import BANNER, stored_comment
from .function import NO_FINITE_VALUE, Function, Range
from .hoisting import Split, split, with_reciprocals, with_shared_setups
from .kernels import TUPLE, Kernels
from .layout import INDENT, LINE_LENGTH, bracketed, string_literal
from .naming import identifier
from .positions import as_given, call_conditions, clipped, with_wide_nodes
from .program import Program
from .rewriting import rewritten

if TYPE_CHECKING:
    from .accuracy.plan import Plan
    from .accuracy.writing import Written

_MANY_FUNCTIONS = 50
_OPTIONS = [
    "*",
    "out: NDArray[np.float64] | None = None",
    'invalid: str = "raise"',
    "parallel: bool = False",
]


def module_text(derivation: Derivation) -> str:
    """Return the source of a module that stands alone, and needs only numpy and numba."""
    return ModuleSource(derivation).text(stands_alone=True)


@contextmanager
def _naming(formula: Formula) -> Iterator[None]:
    try:
        yield
    except (InputError, UnworkableError) as error:
        raise InputError(f"{formula.name}: {error}") from None


class _Programs(NamedTuple):
    """What becomes the kernels of one function."""

    setup: Program
    value: Program
    rules: Program
    derivative: Program
    setup_from: int
    needs_slow_path: bool


def _typed(formula: Formula) -> Program:
    symbols = tuple(argument.symbol for argument in formula.arguments)
    return Program(symbols, formula.where, (sp.S(formula.expression),))


def _programs(formula: Formula, guard: bool) -> tuple[Split, Program, Program, bool]:
    """Return the programs of the value, the rules and the derivative, and if they are checked."""
    formula, arguments = with_wide_nodes(formula), formula.arguments
    symbols = tuple(argument.symbol for argument in arguments)
    with _naming(formula):
        plain = rewritten(only_if(_typed(formula), formula.in_floats))
        program = plain if guard else with_checked_wholes(plain)
        is_checked = formula.in_floats is not None or program != plain
        program = with_complex_fallback(program) if guard else program
        tests = tuple(sp.S(condition.holds) for condition in call_conditions(formula))
        rules = rewritten(clipped(Program(symbols, formula.where, tests), arguments))
        optional = [a.symbol for a in arguments if a.default is not None]
        value = clipped(with_reciprocals(program, optional), arguments)
        parts = split(value) or Split(0, Program(value.parameters, {}, ()), value)
        return parts, rules, clipped(derivative_program(program), arguments), is_checked


def _all_programs(formulas: Sequence[Formula], guard: bool) -> list[_Programs]:
    splits, rules, derivatives, checked = zip(*(_programs(f, guard) for f in formulas), strict=True)
    each = [
        _Programs(parts.setup, parts.rest, rule, derivative, parts.start, is_checked)
        for parts, rule, derivative, is_checked in zip(
            with_shared_setups(splits), rules, derivatives, checked, strict=True
        )
    ]
    # Derivatives share among themselves: they need every step of a chain, and not only its results.
    chained = with_shared_chains(derivatives)
    others = iter(with_shared_chains([program for p in each for program in p[:3]]))
    return [
        _Programs(next(others), next(others), next(others), derivative, *programs[-2:])
        for programs, derivative in zip(each, chained, strict=True)
    ]


class ModuleSource:
    """The functions of a derivation as text, which `text` joins to a runtime.

    With `guard`, a formula that may lose digits is repaired and bounds its own error. `methods`
    then says how each function is evaluated.
    """

    def __init__(self, derivation: Derivation, *, guard: bool = False) -> None:
        admit(derivation.computed)
        is_large = len(derivation.formulas) > _MANY_FUNCTIONS
        self.derivation, self.kernels = derivation, Kernels(scans=guard, is_large=is_large)
        self._guards = guard
        self.functions: list[Function] = []
        self.blocks: list[str] = []
        self.registrations: list[str] = []
        self.tables: dict[str, str] = {}
        self.methods: dict[str, str] = {}
        formulas = derivation.computed.formulas
        for formula, programs in zip(formulas, _all_programs(formulas, guard), strict=True):
            with _naming(formula):
                self._add(formula, programs, self._planned(formula) if guard else None)

    def _planned(self, formula: Formula) -> "Plan | None":
        from .accuracy.plan import plan  # the catalogue has no need of it

        found = plan(formula)
        self.methods[formula.name] = found if isinstance(found, str) else found.description
        return None if isinstance(found, str) else found

    def _gradient(self, formula: Formula) -> "Written | None":
        from .accuracy.plan import gradient_plan
        from .accuracy.writing import write_gradient

        try:
            found = gradient_plan(formula)
            return write_gradient(formula.name, found, self.kernels) if found else None
        except InputError:  # the derivative needs a function that does not compile, and is refused
            return None

    def _add(self, formula: Formula, programs: _Programs, plan: "Plan | None") -> None:
        name, blocks = formula.name, list[str]()
        if plan:
            from .accuracy.writing import write_plan

            fields, blocks, operation_count = write_plan(name, plan, self.kernels)
        else:
            fields, operation_count = self._add_value(name, programs)
        if gradient := self._gradient(formula) if self._guards else None:
            fields, blocks = fields + gradient.fields, blocks + gradient.blocks
        else:
            fields.append(f"derivative={self._add_derivative(name, programs.derivative)}")
        if programs.needs_slow_path and not (plan or gradient):
            from .accuracy.writing import write_slow_path

            slow = write_slow_path(name, _typed(formula), self.kernels)
            fields, blocks = fields + slow.fields, blocks + slow.blocks
        if programs.rules.results:
            rules = self.kernels.add(
                f"_rules_of_{name}", programs.rules, returns="tuple[bool, ...]"
            )
            fields.append(f"rules={rules.name}")
        self.functions.append(function := _function(formula, fields))
        self.blocks += [self._public(formula, operation_count), *blocks, *self.kernels.take_new()]
        fields.append(f"ranges={self._add_table('RANGES', map(_range_row, function.ranges))}")
        units = map(string_literal, [*(a.unit for a in formula.arguments), formula.unit])
        fields.append(f"units={self._add_table('UNITS', units)}")
        if function.breaches:
            rows = ([f'"{blamed}"', string_literal(rule)] for blamed, rule in function.breaches)
            fields.append(f"breaches={self._add_table('BREACHES', rows)}")
        if formula.refusal:
            fields.append(f"refusal={string_literal(formula.refusal)}")
        kernels = "\n".join(line[len(INDENT) :] for line in bracketed("_Kernels(", fields, ")", 1))
        parts = [f'"{self._key(formula)}"', name, "_STAMP", kernels]
        self.registrations.append("\n".join(bracketed("_register(", parts, ")")))

    def _key(self, formula: Formula) -> str:
        return f"{self.derivation.name}.{formula.name}"

    def _add_value(self, name: str, programs: _Programs) -> tuple[list[str], int]:
        fields, kinds, operation_count = [], {}, 0
        if programs.setup.results:
            setup = self.kernels.add(f"_setup_of_{name}", programs.setup, returns=TUPLE)
            handed = zip(programs.setup.results, setup.results, strict=True)
            kinds = {symbol: code.kind for symbol, code in handed}
            fields += [f"setup={setup.name}", f"setup_from={programs.setup_from}"]
            operation_count = setup.operation_count
        value = self.kernels.add(f"_value_of_{name}", programs.value, kinds=kinds, in_loop=True)
        fields += ["angle_flags=1"] * value.takes_angle_flag
        return [f"value={value.name}", *fields], operation_count + value.operation_count

    def _add_derivative(self, name: str, derivative: Program) -> str:
        try:
            return self.kernels.add(f"_derivative_of_{name}", derivative).name
        except InputError:  # the derivative needs a function that does not compile
            refusal = Program(derivative.parameters, {}, (sp.nan,))
            return self.kernels.add(f"_derivative_of_{name}", refusal).name

    def _add_table(self, stem: str, rows: Iterable[list[str] | str]) -> str:
        items = [r if isinstance(r, str) else "\n".join(bracketed("(", r, ")")) for r in rows]
        key = "".join(items)
        if key not in self.tables:
            self.tables[key] = f"_{stem}_{len(self.tables)}"
            self.blocks.append("\n".join(bracketed(f"{self.tables[key]} = (", items, ")")))
        return self.tables[key]

    def _public(self, formula: Formula, operation_count: int) -> str:
        names = [identifier(argument.symbol) for argument in formula.arguments]
        parameters = [
            f"{name}: ArrayLike" + ("" if a.default is None else f" = {float(a.default)!r}")
            for name, a in zip(names, formula.arguments, strict=True)
        ]
        packed = "\n".join(bracketed("(", names, ")", 2)).strip()
        call = [f'"{self._key(formula)}"', packed, "out", "invalid", "parallel"]
        return "\n".join(
            [
                "@_public",
                *bracketed(f"def {formula.name}(", parameters + _OPTIONS, ") -> Any:"),
                function_docstring(
                    self.derivation[formula.name], self.derivation.source, operation_count
                ),
                *bracketed("return _call(", call, ")", 1),
            ]
        )

    def text(self, *, stands_alone: bool) -> str:
        """Return the module with a runtime of its own, or importing that of the catalogue."""
        exports = [f'"{formula.name}"' for formula in self.derivation.formulas]
        formulas = "\n".join(self.blocks)
        join = embedding.embedded if stands_alone else embedding.imported
        head, tail = join("\n".join([formulas, *self.registrations]))
        fields = {
            "banner": BANNER,
            "exemptions": _exemptions("\n".join([formulas, *self.registrations])),
            "docstring": module_docstring(self.derivation),
            "head": head,
            "exports": "\n".join(bracketed("__all__ = [", exports, "]")),
            "formulas": self.blocks,
            "tail": tail,
            "registrations": self.registrations,
            "stored": stored_comment(stored_text(self.derivation)) if stands_alone else "",
        }
        text = _template().render(fields, stamp="") + embedding.shared_runtime()
        stamp = hashlib.sha256(text.encode()).hexdigest()[:10]
        return str(_template().render(fields, stamp=stamp))


@cache
def _template() -> Template:
    source = Path(__file__).with_name("module.py.jinja").read_text(encoding="utf-8")
    template: Template = Template(
        source, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined
    )
    return template


def _function(formula: Formula, fields: Iterable[str]) -> Function:
    """`fields` are those of its registration, such as "value=_value_of_sag"."""
    kernels = dict(field.split("=", 1) for field in fields)
    return Function(
        formula.name,
        [identifier(argument.symbol) for argument in formula.arguments],
        " ".join(formula.description.split()),
        [
            (
                *float_limits(as_given(argument)),
                bool(argument.symbol.is_integer),
                range_rule(argument),
            )
            for argument in formula.arguments
        ],
        [(identifier(x.argument), " ".join(x.rule.split())) for x in call_conditions(formula)],
        " ".join(formula.refusal.split()) or NO_FINITE_VALUE,
        value=kernels["value"],
        setup=kernels.get("setup", ""),
        rules=kernels.get("rules", ""),
        has_slow_path="slow_value" in kernels,
    )


def _range_row(row: Range) -> list[str]:
    return [*map(repr, row[:3]), string_literal(row[3])]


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
    if " = _chain_" in formulas:  # a chain may have computed all that needed one of its results
        codes.append("RUF059")
    return [*codes, "RUF100"]  # not every setting of ruff has those rules
