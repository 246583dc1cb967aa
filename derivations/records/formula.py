"""The records that a derivation hands to the later stages."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal, Self

import sympy as sp

from ...evaluation.terms import needed_definitions
from .typeset import equations_latex

# Default limits, inside which products of ten arguments neither overflow nor underflow.
SMALLEST = sp.Rational(1, 10**30)
LARGEST = sp.Integer(10**30)
LARGEST_INTEGER = sp.Integer(10**9)
ROUNDING = sp.Rational(1, 2**49)  # a point this near a node, for its size, is at the node
_LARGEST_TREE = 10_000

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

    def written_out(self) -> sp.Expr:
        """Return the printed expression in the arguments alone.

        Raises ValueError where that would be vast, as for the beam's chain of definitions.
        """
        expression, sizes = self.printed, dict[sp.Basic, int]()
        definitions = self.definitions_for(expression)
        for symbol, value in [*definitions.items(), (None, expression)]:
            sizes[symbol] = sum(sizes.get(node, 1) for node in sp.preorder_traversal(value))
        if sizes[None] > _LARGEST_TREE:
            raise ValueError(
                f"{self.name} is too large to write out. Use its `expression` and `where`."
            )
        for symbol, value in reversed(definitions.items()):
            expression = expression.xreplace({symbol: value})
        return expression

    def latex(
        self, definitions: Mapping[sp.Symbol, sp.Expr] | None = None, left: Any = None
    ) -> list[str]:
        """Return the formula and definitions, by default all that it uses, as lines to display."""
        if definitions is None:
            definitions = self.definitions_for(self.printed)
        return equations_latex(
            [(left or self.name, self.printed), *definitions.items()], pack_from=1
        )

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

    def __getitem__(self, name: str) -> Formula:
        return {formula.name: formula for formula in self.formulas}[name]


class Root(sp.Expr):  # type: ignore[misc]
    """`Root(f, x, low, high)`: the x in low .. high at which f is zero.

    f must change sign between the limits, once, which makes the branch certain. Without a
    change of sign the generated function refuses.
    """

    is_commutative = True
    is_real = True
    is_number = False

    def __new__(cls, function: sp.Expr, unknown: sp.Symbol, low: Any, high: Any) -> Any:
        return sp.Expr.__new__(cls, sp.S(function), unknown, sp.S(low), sp.S(high))

    @property
    def free_symbols(self) -> set[sp.Symbol]:
        function, unknown, low, high = self.args
        return set((function.free_symbols - {unknown}) | low.free_symbols | high.free_symbols)

    def _latex(self, printer: Any) -> str:
        function, unknown, low, high = map(printer._print, self.args)
        bracket = rf"{low} \le {unknown} \le {high}"
        return rf"\operatorname{{root}}\left[{function},\ {bracket}\right]"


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
