"""The records that a derivation hands to the later stages."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self

import sympy as sp

from ...evaluation.terms import needed_definitions
from ...problems.errors import InputError
from ...problems.spelling import suggestion
from .recurrence import Recurrence
from .root import Root as Root
from .typeset import equations_latex, recurrence_latex

# Default limits, inside which products of ten arguments neither overflow nor underflow.
SMALLEST = sp.Rational(1, 10**30)
LARGEST = sp.Integer(10**30)
LARGEST_INTEGER = sp.Integer(10**9)
ROUNDING = sp.Rational(1, 2**49)  # a point this near a node, for its size, is at the node

Role = Literal["main", "plain", "side", "bar force"]


@dataclass(frozen=True)
class Argument:
    """An argument of a formula, with its meaning, unit and valid range.

    A limit is a number or an expression in other arguments. A side with no limit takes one from
    the symbol's assumptions: 1e-30 .. 1e30 if positive, 0 .. 1e30 if nonnegative, else
    -1e30 .. 1e30. An integer symbol takes whole numbers only, up to 1e9.
    """

    symbol: sp.Symbol
    meaning: str = ""
    unit: str = "1"
    _: KW_ONLY
    at_least: sp.Expr | float | None = None
    above: sp.Expr | float | None = None
    at_most: sp.Expr | float | None = None
    below: sp.Expr | float | None = None
    default: float | None = None

    @property
    def lower(self) -> tuple[sp.Expr, bool]:
        """The lower limit, and whether the limit itself is excluded."""
        if self.above is not None:
            return sp.S(self.above), True
        if self.at_least is not None:
            return sp.S(self.at_least), False
        if self.symbol.is_positive:
            return (sp.S.One if self.symbol.is_integer else SMALLEST), False
        return (sp.S.Zero if self.symbol.is_nonnegative else -self._largest), False

    @property
    def upper(self) -> tuple[sp.Expr, bool]:
        """The upper limit, and whether the limit itself is excluded."""
        if self.below is not None:
            return sp.S(self.below), True
        if self.at_most is not None:
            return sp.S(self.at_most), False
        if self.symbol.is_nonpositive:
            return sp.S.Zero, bool(self.symbol.is_negative)
        return self._largest, False

    @property
    def _largest(self) -> sp.Expr:
        return LARGEST_INTEGER if self.symbol.is_integer else LARGEST


@dataclass(frozen=True)
class Position(Argument):
    """A place on a structure. Within a few roundings of an end, it is at that end.

    With `has_nodes` the same holds wherever the formula compares it with something.
    """

    has_nodes: bool = field(default=False, kw_only=True)

    @property
    def ends(self) -> list[sp.Expr]:
        return [sp.S(end) for end in (self.at_least, self.at_most) if end is not None]

    @property
    def slack(self) -> sp.Expr:
        sizes = (sp.Abs(end, evaluate=end.is_number or end.is_positive) for end in self.ends)
        return sp.Mul(sp.Float(ROUNDING), sp.Add(*sizes))


@dataclass(frozen=True)
class Condition:
    """A part of the valid range that is no plain limit.

    Where `holds` is false the function refuses, naming `argument`. `rule` completes the
    sentence "<argument> = <value>, but ...", as in "the truss is a mechanism when 3 divides n".
    """

    holds: sp.Basic
    argument: sp.Symbol
    rule: str


@dataclass(frozen=True)
class Evidence:
    """How a formula was obtained. Build one with the class methods; the default is `stated`."""

    kind: str
    text: str

    @classmethod
    def stated(cls) -> Self:
        """It was typed in."""
        return cls("stated", "stated")

    @classmethod
    def proved(cls, extent: str) -> Self:
        """A checker confirmed it for all of `extent`, such as "for every n >= 2"."""
        return cls("proved", f"proved {extent}")

    @classmethod
    def symbolic(cls) -> Self:
        """SymPy solved the governing equations, or confirmed it by substitution in them."""
        return cls("symbolic", "derived symbolically")

    @classmethod
    def fitted(cls, unused_terms: int) -> Self:
        return cls("fitted", f"fitted and confirmed on {unused_terms} unused exact terms")

    @classmethod
    def numerical(cls, method: str = "quadrature or root of a derived equation") -> Self:
        return cls("numerical", f"numerical ({method})")

    @classmethod
    def approximation(cls, error: str) -> Self:
        return cls("approximation", f"approximation with stated error: {error}")


@dataclass(frozen=True, init=False)
class Step:
    """A step of a derivation: plain text, then the SymPy objects to display under it.

    A pair (left, right) is shown as an equation, and is never evaluated to True or False.
    """

    text: str
    equations: tuple[Any, ...]

    def __init__(self, text: str, *equations: Any) -> None:
        object.__setattr__(self, "text", text)
        object.__setattr__(self, "equations", equations)

    def latex(self) -> list[str]:
        """Return the equations as lines to display."""
        return equations_latex([e.args if isinstance(e, sp.Eq) else e for e in self.equations])


@dataclass(frozen=True)
class Evaluation:
    """How floats get a formula's value: an equal expression, in names of its own.

    Where one of the `cutoffs` exceeds 1 it leaves out a term that is negligible there.
    """

    expression: sp.Expr
    where: Mapping[sp.Symbol, sp.Expr]
    cutoffs: tuple[sp.Symbol, ...] = ()


@dataclass(frozen=True)
class Shared:
    """Formulas of one `case`, such as a load case, find their constants by one kernel.

    The constants are the definitions that need no Position, or need it only through the
    definitions in `key`. Those should take few values, as the nearest node does. If it
    `is_whole`, a formula with no Position takes all its definitions from that kernel too.
    """

    case: str
    key: tuple[sp.Symbol, ...] = ()
    is_whole: bool = False


class Stretch(NamedTuple):
    """Where a function's first argument starts and ends, for its extremes.

    From that argument on to `stop`, the function is a polynomial of degree 16, to rounding. With
    no `stop`, such stretches are found by halving.
    """

    start: sp.Expr
    end: sp.Expr
    stop: sp.Expr | None = None


@dataclass(frozen=True)
class Formula:
    """One real-valued function.

    `where` names intermediate values in order, each in terms of the arguments and the names
    before it. They are computed as written, so they also pin a numerically stable form.
    `textbook` is an equal expression to print instead, where the stable form is hard to read.
    `scale` is the natural size of a result that crosses zero: rounding errors are measured
    against it. Both may use the names in `where`. `refusal` gives the cause, for the error message,
    where the arguments are in range and yet the expression has no finite value. `symbol`, such as
    "sigma_r", stands on the left of its equation on a page. Further words in it are second
    choices, for where an argument has that name. `role` says how prominent it is on the page. Where
    `in_floats` is false, floats would lose the digits, and the function takes as many as it needs.

    A derived formula may have a `recurrence` for its indexed symbols, and an `evaluation`, which is
    compiled in its place. Its conditions and its scale then use the evaluation's names.
    """

    name: str
    expression: sp.Expr
    arguments: Sequence[Argument]
    _: KW_ONLY
    meaning: str = ""
    unit: str = "1"
    evidence: Evidence = field(default_factory=Evidence.stated)
    where: Mapping[sp.Symbol, sp.Expr] = field(default_factory=dict)
    conditions: Sequence[Condition] = ()
    steps: Sequence[Step] = ()
    source: str = ""
    textbook: sp.Expr | None = None
    scale: sp.Expr | None = None
    refusal: str = ""
    symbol: str = ""
    role: Role = "plain"
    in_floats: sp.Basic | None = None
    recurrence: Recurrence | None = None
    evaluation: Evaluation | None = field(default=None, repr=False)
    shared: Shared | None = field(default=None, repr=False)
    stretch: Stretch | None = field(default=None, repr=False)
    is_drawn_downwards: bool = field(default=False, repr=False)  # as a beam's sag and moment are

    @cached_property
    def computed(self) -> "Formula":
        """The record that is compiled."""
        if (own := self.evaluation) is None:
            return self
        return replace(
            self, expression=own.expression, where=own.where, recurrence=None, evaluation=None
        )

    def shown_as(
        self,
        expression: sp.Expr,
        where: Mapping[sp.Symbol, sp.Expr],
        recurrence: Recurrence | None = None,
        cutoffs: Sequence[sp.Symbol] = (),
    ) -> "Formula":
        """Return it with an equal formula for the reader, and the present one as its evaluation."""
        computed = self.computed
        return replace(
            self,
            expression=expression,
            where=needed_definitions(
                where, expression, *(recurrence.parts() if recurrence else ())
            ),
            textbook=None,
            recurrence=recurrence,
            evaluation=Evaluation(computed.expression, computed.where, tuple(cutoffs)),
        )

    @property
    def symbols(self) -> dict[str, sp.Symbol]:
        """Its arguments and named steps, by name."""
        symbols = (*(argument.symbol for argument in self.arguments), *self.named_steps)
        return {symbol.name: symbol for symbol in symbols}

    @property
    def named_steps(self) -> dict[sp.Symbol, sp.Expr]:
        """The definitions that a reader is shown, in order."""
        equations = self.recurrence.parts() if self.recurrence else ()
        return self.definitions_for(self.printed, *equations)

    @property
    def printed(self) -> sp.Expr:
        """The expression that a reader is shown."""
        return sp.S(self.expression if self.textbook is None else self.textbook)

    @property
    def description(self) -> str:
        """The meaning and the unit, as a sentence."""
        meaning = (self.meaning.strip() or "the result").rstrip(".")
        if meaning[:3].isalpha() and "_" not in meaning.split()[0]:  # a word, not a symbol
            meaning = meaning[0].upper() + meaning[1:]
        unit = "" if self.unit == "1" else f" [{self.unit}]"
        return f"{meaning}{unit}."

    def definitions_for(self, *expressions: sp.Basic) -> dict[sp.Symbol, sp.Expr]:
        """Return the part of `where` that the expressions need, in order."""
        return needed_definitions(self.where, *expressions)

    def written_out(self, /, **values: Any) -> sp.Expr:
        """Return the formula in its arguments alone, with the values put in by name.

        A value is a number or an expression, for an argument or a named step. Raises ValueError
        where a recurrence lacks its n, or where the result would be vast.
        """
        from .linear_system import NeedsValuesError  # these bring FLINT
        from .writing_out import written_out

        symbols = self.symbols
        for name in values.keys() - symbols.keys():
            raise InputError(f"{self.name} has no symbol {name!r}. {suggestion(name, symbols)}")
        given = {symbol: values[name] for name, symbol in symbols.items() if name in values}
        try:
            return written_out(self.printed, self.named_steps, self.recurrence, given)
        except NeedsValuesError as error:
            raise InputError(f"{self.name} cannot be written out: {error}") from None

    def latex(
        self, definitions: Mapping[sp.Symbol, sp.Expr] | None = None, left: Any = None
    ) -> list[str]:
        """Return the formula and definitions, by default all that it uses, as lines to display."""
        definitions = self.named_steps if definitions is None else definitions
        lines = equations_latex(
            [(left or self.name, self.printed), *definitions.items()], pack_from=1
        )
        return lines + (recurrence_latex(self.recurrence) if self.recurrence else [])

    def _repr_latex_(self) -> str:
        rows = r" \\ ".join(self.latex())
        return rf"$$\begin{{gathered}}{rows}\end{{gathered}}$$"


@dataclass(frozen=True)
class Derivation:
    """The formulas of one problem: one generated module and one page of the manual.

    `unsolved` maps each output that has no closed form to what was tried. A family of trusses has
    a `certificate`, and `proof` is what the checker made of it.
    """

    name: str
    formulas: Sequence[Formula]
    _: KW_ONLY
    title: str = ""
    summary: str = ""
    steps: Sequence[Step] = ()
    source: str = ""
    unsolved: Mapping[str, str] = field(default_factory=dict)
    certificate: Any = field(default=None, repr=False)
    proof: Any = field(default=None, repr=False)
    highlights: Sequence[Step] = field(default=(), repr=False)  # what its page opens with
    main: Sequence[str] = field(default=(), repr=False)  # the formulas that follow, if not by role

    def __getitem__(self, name: str) -> Formula:
        return {formula.name: formula for formula in self.formulas}[name]

    @property
    def computed(self) -> "Derivation":
        """The records that are compiled."""
        return replace(self, formulas=[formula.computed for formula in self.formulas])


class Certainly(sp.logic.boolalg.BooleanFunction):  # type: ignore[misc]
    """A comparison that counts as false where a side has no real value.

    A plain comparison with such a side makes a Piecewise refuse. This one falls through to the
    next branch.
    """

    def _eval_simplify(self, **options: Any) -> Self:
        return self

    def _eval_as_set(self) -> sp.Set:
        return self.args[0].as_set()

    def to_nnf(self, simplify: bool = True) -> Self:
        return self

    def _latex(self, printer: Any) -> str:
        return str(printer._print(self.args[0]))
