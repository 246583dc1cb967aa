"""The values of a beam's unknowns, as a reader is given them."""

from collections.abc import Collection, Mapping
from functools import cache

import sympy as sp

from ....evaluation.terms import needed_definitions
from ....problems.beam.description import N
from ...algebra.shortening import length, merged, replaced, shortened
from ...records.recurrence import linear_in
from ..parts import CELL, ZERO
from .chain import Run
from .conditions import Conditions
from .elimination import Linear, Solution
from .notation import TooLongError
from .ratios import ClosedRun, V
from .section import T
from .spans import cases

_LONGEST_INLINE, _LONGEST_DIVISOR = 8, 13


class Indexed:
    """The unknowns stay indexed symbols, for the equations that are shown with the formula."""

    is_solved = False

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions

    def outside(self, expression: sp.Expr, stem: str = "", *, is_explicit: bool = False) -> sp.Expr:
        return expression

    def in_cell(self, run: Run, expression: sp.Expr, cell: sp.Expr, stem: str = "") -> sp.Expr:
        return expression.xreplace({CELL: cell})


class Solved:
    """The unknowns in closed form, or in named steps. Raises TooLongError where there is none."""

    is_solved = True

    def __init__(self, conditions: Conditions) -> None:
        self.conditions, self.notation = conditions, conditions.notation
        finite = (x for x in conditions.loaded.values() if not x.is_endless)
        self.notation.allow_for(x.section.growth * x.stretch.length for x in finite)
        places = [x.force.offset for x in conditions.loaded.values() if x.force]
        steps = (x for x in (*places, *conditions.loaded_cell.values()) if x in self.notation.where)
        self.notation.arbitrary({x: sp.cbrt(k + 2) / 7 for k, x in enumerate(steps)})
        self.runs = {run: ClosedRun(run, conditions, self.written) for run in conditions.chain.runs}
        equations = [left - right for left, right in conditions.outside]
        equations += [join for closed in self.runs.values() for join in closed.joins()]
        # The shear force at the end of a run over rigid supports only adds to the next reaction.
        self._after = {
            conditions.left_of(run.number(run.count))[V]: run
            for run, closed in self.runs.items()
            if closed.is_supported
        }
        sources = [*conditions.stands_on, *self._after, *self._sources]
        self.constants = [c for closed in self.runs.values() for c in closed.constants]
        self.solution = Solution(
            equations,
            sources,
            self._rank,
            self.notation,
            self.written,
            self.constants,
            self._names_loads,
        )
        self._named = cache(self._named_unknown)
        for unknown in reversed(self.solution.local):  # in this order, no name needs a later one
            if unknown not in self.solution.full:
                self._named(unknown)

    @property
    def _names_loads(self) -> bool:
        """A load's terms on a foundation would grow long in any sum with others."""
        return any(
            (x.brackets or x.force) and x.section.span.foundation != 0 and not x.is_endless
            for x in self.conditions.loaded.values()
        )

    @property
    def _sources(self) -> dict[sp.Symbol, sp.Expr]:
        runs = getattr(self, "runs", {}).values()
        return {symbol: value for closed in runs for symbol, value in closed.sources.items()}

    def _rank(self, unknown: sp.Expr) -> int:
        if not isinstance(unknown, sp.Indexed):
            return 3
        stem = next(stem for stem, base in self.conditions.bases.items() if base == unknown.base)
        return {"R": 0, "C": 0, "phi": 0, "V": 1, "theta": 1}.get(stem, 2)

    def written(self, terms: Mapping[sp.Expr, sp.Expr]) -> sp.Expr:
        """Return a sum over sources, with those of the force as cases of where it stands."""
        stands_on, sources = self.conditions.stands_on, self._sources
        offsets = [x.force.offset for x in self.conditions.loaded.values() if x.force]
        by = set().union(*(offset.free_symbols for offset in offsets))
        steady = {key: value for key, value in terms.items() if key not in stands_on}
        keys = [key for key in steady if key != 1]
        values = {
            k: self._shear_after(k) if k in getattr(self, "_after", ()) else sources.get(k, k)
            for k in keys
        }
        stand_ins = {key: key if key.is_Symbol else sp.Dummy() for key in keys}
        total = sp.Add(*(stand_ins.get(key, key) * value for key, value in steady.items()))
        total = self._over_named_divisor(shortened(total, stand_ins.values()))
        total = merged(replaced(total, {stand_ins[key]: value for key, value in values.items()}))
        forced = [
            (self._over_named_divisor(shortened(terms.get(on, ZERO), by)), holds)
            for on, holds in stands_on.items()
        ]
        if all(value != 0 for value, _ in forced):
            forced = [(value, _upper_limit(holds)) for value, holds in forced]
        forced = [(value, holds) for value, holds in forced if value != 0]
        is_whole = len(forced) == len(stands_on) and forced
        return total + cases(*forced, *([] if is_whole else [(ZERO, sp.true)]))

    def _over_named_divisor(self, value: sp.Expr) -> sp.Expr:
        """The determinant divides all the constants, and so is worth a name."""
        divisors = (x.base for x in value.atoms(sp.Pow) if x.exp == -1 and x.base.is_Add)
        long = sorted(
            (x for x in divisors if length(x) > _LONGEST_DIVISOR), key=sp.default_sort_key
        )
        return replaced(value, {x: self.notation.step("Delta", x) for x in long})

    def _stem(self, unknown: sp.Expr) -> str:
        if not isinstance(unknown, sp.Indexed):
            return "C_"
        nodes = (n for n, _ in self.conditions.chain.nodes() if n.number == unknown.indices[0])
        label = next((self.notation.label(node.at, node.number) for node in nodes), "")
        letter = unknown.base.name.partition("_")[0]
        return f"{letter}_{label}" + "_left" * (letter == "V" and bool(label))

    def _named_unknown(self, unknown: sp.Expr) -> sp.Expr:
        if (terms := self.solution.full.get(unknown)) is not None:
            return self._step(self._stem(unknown), self.written(terms))
        return self._step(self._stem(unknown), self._in_names(self.solution.local[unknown]))

    def _step(self, stem: str, value: sp.Expr) -> sp.Expr:
        return self.notation.step(stem, value) if stem else value

    def _in_names(self, terms: Linear) -> sp.Expr:
        known = {key: value for key, value in terms.items() if key in self.solution.sources}
        named = [self._named(key) * shortened(x) for key, x in terms.items() if key not in known]
        total = sp.Add(*named, self.written(known))
        return total if total.has(sp.Piecewise) else min(total, shortened(total), key=length)

    def outside(self, expression: sp.Expr, stem: str = "", *, is_explicit: bool = False) -> sp.Expr:
        """Return a sum over the unknowns outside the runs, under a name if a stem is given."""
        terms = self.solution.terms(expression)
        explicit = self.solution.explicit(terms)
        if is_explicit:
            if self._names_loads:
                raise TooLongError
            return self.solution.value(expression).xreplace(
                dict.fromkeys(self.conditions.stands_on, 1)
            )
        if (
            stem
            and expression in self.solution.local
            and not self._stem(expression).endswith("left")
        ):
            return self._step(stem, self._real(self._named(expression)))
        forms = [] if explicit is None else [self.written(explicit)]
        if not forms or length(forms[0]) > _LONGEST_INLINE:
            forms.append(self._in_names(terms))
        return self._step(stem, self._real(min(forms, key=self.notation.total_length)))

    def _node_value(self, closed: ClosedRun, unknown: sp.Expr, cell: sp.Expr, tag: str) -> sp.Expr:
        """Name the deflection or the moment at an end of a cell, with its constants if short."""
        letter, place, end = closed.stem(unknown)
        value = closed.state(sp.expand(cell + end))[place]
        terms = linear_in(value, [*closed.constants, *closed.sources])
        steady = terms.pop(sp.S.One, ZERO)
        parts = {key: _parted(term, closed.ratios, cell) for key, term in terms.items()}
        by_factor: dict[sp.Expr, sp.Expr] = {}
        for key, (factor, waves) in parts.items():
            size = closed.sources[key] if key in closed.sources else self._named(key)
            by_factor[factor] = by_factor.get(factor, ZERO) + size * waves
        forms = [sp.Add(steady, *(factor * waves for factor, waves in by_factor.items()))]
        if not closed.sources and all(key in self.solution.full for key in parts):
            is_open = closed.ratios and cell.free_symbols - {N}
            shapes = {waves: sp.Dummy() if is_open else waves for _, waves in parts.values()}
            sizes = (
                self.solution.value(key) * x * shapes[waves] for key, (x, waves) in parts.items()
            )
            short = shortened(sp.Add(steady, *sizes), sp.Tuple(*shapes.values()).free_symbols)
            if not short.has(*self._sources, *self._after, *self.conditions.stands_on):
                forms.append(
                    merged(replaced(short, {x: waves for waves, x in shapes.items() if x.is_Dummy}))
                )
        return self.notation.step(
            f"{letter}_{tag}", self._real(min(forms, key=self.notation.total_length))
        )

    def _real(self, value: sp.Expr) -> sp.Expr:
        """Two ratios may be complex. Their waves are then conjugate, and so is a sum of them."""
        pairs = {
            r for closed in self.runs.values() if len(closed.ratios) > 1 for r in closed.ratios
        }
        if not pairs or isinstance(value, sp.re):
            return value
        steps = {s: x for s, x in self.notation.where.items() if not isinstance(x, sp.re)}
        is_complex = pairs & needed_definitions(steps, value).keys()
        return sp.re(value, evaluate=False) if is_complex else value

    def in_cell(self, run: Run, expression: sp.Expr, cell: sp.Expr, stem: str = "") -> sp.Expr:
        """Return a sum over a cell's unknowns, by the deflections and moments at its ends."""
        return self._step(stem, self._in_cell(run, expression, cell, ("i", "next")))

    def _in_cell(
        self, run: Run, expression: sp.Expr, cell: sp.Expr, tags: tuple[str, str]
    ) -> sp.Expr:
        closed, total = self.runs[run], ZERO
        terms = linear_in(closed.between_nodes.value(expression), closed.on)
        for key, factor in terms.items():
            factor = shortened(factor.xreplace({CELL: cell}), [T])
            if key in closed.on:
                holds = self.conditions.stands_on[key] & sp.Eq(cell, closed.cell)
                total += cases((factor, holds), (ZERO, sp.true))
            elif key == closed.start[V]:
                total += factor * self._shear_before(run, cell)
            elif key == 1:
                total += factor
            else:
                total += factor * self._node_value(closed, key, cell, tags[closed.stem(key)[2]])
        return total

    def _shear_before(self, run: Run, cell: sp.Expr) -> sp.Expr:
        """Return the shear force on the left of the support at which a cell starts."""
        first = self.outside(self.conditions.left_of(run.number(ZERO))[V])
        if cell == 0:
            return first
        later = self._in_cell(run, self.runs[run].end[V], cell - 1, ("previous", "i"))
        return later if cell.is_positive else cases((first, sp.Eq(cell, 0)), (later, sp.true))

    def _shear_after(self, unknown: sp.Expr) -> sp.Expr:
        if not hasattr(self, "solution"):  # a named step of the elimination would need its result
            raise TooLongError
        run = self._after[unknown]
        if run.may_be_empty:
            return self._shear_before(run, run.count)
        return self._in_cell(run, self.runs[run].end[V], run.count - 1, ("last", "end"))


def _upper_limit(holds: sp.Basic) -> sp.Basic:
    """Where cases come in order, each has passed its lower limit."""
    tests = sp.And.make_args(holds)
    return sp.And(*(test for test in tests if not isinstance(test, sp.Ge)))


def _parted(term: sp.Expr, ratios: Collection[sp.Expr], cell: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """Return the factor that is the same at each node, and the one that goes in powers."""
    factors = sp.Mul.make_args(sp.factor_terms(term))
    powers = {x for x in term.atoms(sp.Pow) if x.base in ratios and not x.exp.is_Number}
    waves = sp.Mul(*(x for x in factors if x.has(*powers, *cell.free_symbols)))
    return sp.Mul(*factors) / waves, waves
