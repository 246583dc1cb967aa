"""Stage 4: a derivation in, the text of its module out."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import sympy as sp
from jinja2 import StrictUndefined, Template

from ..derivations.records.formula import Derivation, Formula, Stretch
from ..derivations.records.storage import stored_text
from ..evaluation.terms import UnworkableError
from ..problems.errors import InputError
from . import embedding
from .admission import admit
from .cancelling import only_if, with_checked_wholes
from .complexes import with_complex_fallback
from .derivatives import derivative_program, is_left_to_runtime
from .docstrings import Docstrings, module_docstring
from .families import Family, Member, families
from .files import BANNER, stored_comment
from .function import Function, checks_of, function_of
from .kernels import TUPLE, Kernels
from .layout import LINE_LENGTH, bracketed
from .naming import identifier
from .positions import call_conditions, clipped, with_wide_nodes
from .program import Program
from .registry import Registry
from .rewriting import rewritten
from .stages import staged, with_reciprocals
from .unused import stand_ins

if TYPE_CHECKING:
    from .accuracy.plan import Plan
    from .accuracy.writing import Written

_MANY_FUNCTIONS = 50
_TESTS = "tuple[bool, ...]"
_SHOWN = ("value", "rules", "key", "setup", "setup_from", "picks")  # to the other languages
_OPTIONS = ["*", "out: _Out = None", 'invalid: str = "raise"', "parallel: bool = False"]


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
    """What becomes the kernels of one function. `exact` has the positions as they are meant."""

    exact: Program
    value: Program
    rules: Program
    needs_slow_path: bool


def _typed(formula: Formula) -> Program:
    symbols = tuple(argument.symbol for argument in formula.arguments)
    return Program(symbols, formula.where, (sp.S(formula.expression),))


def _together(programs: list[Program]) -> Program:
    """Those of a family mean the same by each name."""
    definitions = {s: x for program in programs for s, x in program.definitions.items()}
    return Program(programs[0].parameters, definitions, tuple(x.results[0] for x in programs))


def _programs(formula: Formula, guard: bool) -> _Programs:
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
        return _Programs(program, value, rules, is_checked)


class ModuleSource:
    """The functions of a derivation as text, which `text` joins to a runtime.

    With `guard`, a formula that may lose digits is repaired and bounds its own error. `methods`
    then says how each function is evaluated.
    """

    def __init__(self, derivation: Derivation, *, guard: bool = False) -> None:
        admit(derivation.computed)
        is_large = len(derivation.formulas) > _MANY_FUNCTIONS
        self.derivation, self.kernels = derivation, Kernels(scans=guard, is_large=is_large)
        self._guards, self._docstrings = guard, Docstrings(derivation.source)
        self._registry = Registry(derivation.name)
        self.blocks: list[str] = []
        self.methods: dict[str, str] = {}
        self._binders: dict[sp.Basic, sp.Symbol] = {}
        formulas = derivation.computed.formulas
        self._programs = {formula.name: _programs(formula, guard) for formula in formulas}
        written: dict[str, Function] = {}
        for family in families([self._member(formula) for formula in formulas]):
            with _naming(family.formulas[0]):
                written |= {function.name: function for function in self._add(family)}
        self.functions = [written[formula.name] for formula in formulas]

    def _member(self, formula: Formula) -> Member:
        programs = self._programs[formula.name]
        alike = (
            programs.value.parameters,
            (*programs.rules.definitions.items(), programs.rules.results),
            tuple(checks_of(formula)),
            formula.stretch,
            programs.needs_slow_path,
        )
        is_slow = programs.needs_slow_path
        stands_alone = self._writes_derivative(formula) or (is_slow and not formula.shared)
        return Member(
            formula, staged(programs.value, formula, self._binders), None if stands_alone else alike
        )

    def _writes_derivative(self, formula: Formula) -> bool:
        """A user's own formula has the very derivative whose error was examined."""
        return self._guards or not is_left_to_runtime(self._programs[formula.name].value)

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

    def _add(self, family: Family) -> list[Function]:
        formula = family.formulas[0]
        name, programs = formula.name, self._programs[formula.name]
        plan = self._planned(formula) if self._guards else None
        if plan:
            from .accuracy.writing import write_plan

            (fields, blocks), kernels = write_plan(name, plan, self.kernels), {}
        else:
            kernels, blocks = self._add_value(family), []
            fields = [f"{field}={value}" for field, value in kernels.items()]
        if gradient := self._gradient(formula) if self._guards else None:
            fields, blocks = fields + gradient.fields, blocks + gradient.blocks
        elif self._writes_derivative(formula):
            derivative = clipped(derivative_program(programs.exact), formula.arguments)
            fields.append(f"derivative={self._add_derivative(name, derivative)}")
        if programs.needs_slow_path and not (plan or gradient):
            from .accuracy.writing import write_slow_path

            whole = _together([_typed(own).pruned() for own in family.formulas])
            slow = write_slow_path(name, whole, self.kernels)
            fields, blocks = fields + slow.fields, blocks + slow.blocks
        if programs.rules.results:
            rules = self.kernels.add(f"_rules_of_{name}", programs.rules, returns=_TESTS)
            kernels["rules"] = rules.name
            fields.append(f"rules={rules.name}")
        if formula.stretch:
            fields.append(f"stretch={self._add_stretch(name, formula.stretch, programs.exact)}")
            fields += ["is_smooth=True"] * (formula.stretch.stop is not None)
        self.blocks += [*map(self._public, family.formulas), *blocks, *self.kernels.take_new()]
        self.blocks += self._registry.add(family.formulas, fields)
        parts = {"value": f"_value_of_{name}"} | {k: kernels[k] for k in _SHOWN if k in kernels}
        has_slow_path = any(field.startswith(("slow_value", "**_slow")) for field in fields)
        numbers = range(len(family.formulas)) if len(family.formulas) > 1 else [None]
        return [
            function_of(own, number=number, has_slow_path=has_slow_path, **parts)
            for own, number in zip(family.formulas, numbers, strict=True)
        ]

    def _add_value(self, family: Family) -> dict[str, Any]:
        """Write the kernels of the stages, and return the fields that register them."""
        names, stages = [formula.name for formula in family.formulas], family.stages
        shared, fields, kinds = family.formulas[0].shared, dict[str, Any](), {}
        if stages.setup.results:
            if stages.key.results:
                key = self.kernels.add(f"_key_of_{names[0]}", stages.key, returns=TUPLE)
                fields["key"] = key.name
            setup = self.kernels.setup(f"_setup_of_{names[0]}", stages.setup)
            fields |= {"setup": setup.name, "setup_from": stages.start}
            handed = dict(zip(stages.setup.results, setup.results, strict=True))
            kinds = {s: code.kind for s, code in handed.items() if s in stages.rest.parameters}
            if family.shares_setup or len(kinds) < len(handed):
                fields["picks"] = tuple(k for k, symbol in enumerate(handed) if symbol in kinds)
            is_plain = shared and not shared.key and set(kinds.values()) == {"float"}
            if family.shares_setup and is_plain:
                fields["is_setup_apart"] = True
        value = self.kernels.add(
            f"_value_of_{names[0]}", stages.rest, kinds=kinds, in_loop=True, members=names
        )
        flags = {"angle_flags": 1} if value.takes_angle_flag else {}
        return {"value": value.name} | fields | flags

    def _add_stretch(self, name: str, stretch: Stretch, whole: Program) -> str:
        marks = {key: sp.S(x) for key, x in stretch._asdict().items() if x is not None}
        place, *others = whole.parameters
        used = (symbol for symbol in others if sp.Tuple(*marks.values()).has(symbol))
        program = rewritten(Program((place, *used), {}, tuple(marks.values())))
        return self.kernels.add(f"_stretch_of_{name}", program, members=list(marks)).name

    def _add_derivative(self, name: str, derivative: Program) -> str:
        try:
            return self.kernels.add(f"_derivative_of_{name}", derivative).name
        except InputError:  # the derivative needs a function that does not compile
            refusal = Program(derivative.parameters, {}, (sp.nan,))
            return self.kernels.add(f"_derivative_of_{name}", refusal).name

    def _public(self, formula: Formula) -> str:
        names = [identifier(argument.symbol) for argument in formula.arguments]
        parameters = [
            f"{name}: ArrayLike{default}"
            for name, default in zip(names, _defaults(formula), strict=True)
        ]
        packed = "\n".join(bracketed("(", names, ")", 2)).strip()
        call = [f'"{self.derivation.name}.{formula.name}"', packed, "out", "invalid", "parallel"]
        return "\n".join(
            [
                "@_public",
                *bracketed(f"def {formula.name}(", parameters + _OPTIONS, ") -> Any:"),
                self._docstrings.of(
                    self.derivation[formula.name], self._programs[formula.name].value
                ),
                *bracketed("return _call(", call, ")", 1),
            ]
        )

    def text(self, *, stands_alone: bool) -> str:
        """Return the module with a runtime of its own, or importing that of the catalogue."""
        exports = [f'"{formula.name}"' for formula in self.derivation.formulas]
        formulas = "\n".join(self.blocks)
        join = embedding.embedded if stands_alone else embedding.imported
        head, tail = join("\n".join([formulas, *self._registry.registrations]))
        fields = {
            "banner": BANNER,
            "exemptions": _exemptions("\n".join([formulas, *self._registry.registrations])),
            "docstring": module_docstring(self.derivation),
            "head": head,
            "exports": "\n".join(bracketed("__all__ = [", exports, "]")),
            "formulas": self.blocks,
            "tail": tail,
            "registrations": self._registry.registrations,
            "stored": stored_comment(stored_text(self.derivation)) if stands_alone else "",
        }
        text = _template().render(fields, stamp="") + embedding.shared_runtime()
        stamp = hashlib.sha256(text.encode()).hexdigest()[:10]
        return str(_template().render(fields, stamp=stamp))


def _defaults(formula: Formula) -> Iterator[str]:
    """Python wants a default for every parameter that follows one with a default."""
    unused, needed = stand_ins(formula), ""
    for argument in formula.arguments:
        value = unused.get(argument.symbol) if argument.default is None else argument.default
        yield needed if value is None else f" = {float(value)!r}"
        needed = needed if value is None else " = _NEEDED"


@cache
def _template() -> Template:
    source = Path(__file__).with_name("module.py.jinja").read_text(encoding="utf-8")
    template: Template = Template(
        source, trim_blocks=True, keep_trailing_newline=True, undefined=StrictUndefined
    )
    return template


def _exemptions(formulas: str) -> list[str]:
    """Return the lint rules that the problem's own names may break."""
    # __all__ is in the order of the derivation, and branches and comparisons are the formula's.
    codes = ["RUF022", "SIM108", "SIM114", "SIM116", "SIM300"]
    if any(len(line) > LINE_LENGTH for line in formulas.splitlines()):
        codes.append("E501")
    if re.search(r"\b[lIO](:| =) ", formulas):
        codes.append("E741")
    if re.search(r"def [lIO]\(", formulas):
        codes.append("E743")
    return [*codes, "RUF100"]  # not every setting of ruff has those rules
