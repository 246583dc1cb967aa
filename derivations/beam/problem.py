"""The Formula records of a beam file."""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial

import sympy as sp

from ...problems.beam.description import Beam, BeamEntry, N, X
from ...problems.beam.layout import BeamLayout
from ...problems.errors import NoClosedFormError
from ..progress import announce
from ..records.formula import Argument, Condition, Derivation, Evidence, Formula, Position, Role
from ..records.routine import Repeat, Routine, routines_in
from ..records.symbols import OF_BEAMS, REACTION
from . import ranges, spectrum, steps
from .handbook import TooLongToPrintError
from .parts import CellRun, Joint, Span, spans, vibrating
from .pattern import Variant, variants
from .response import XI
from .script import Script, choice, exceeds
from .sizes import natural_sizes, within_floats, within_waves
from .solution import (
    Computed,
    Left,
    LoadCase,
    Output,
    Reaction,
    UnitForce,
    Written,
    by_variant,
    computed,
    suffixes,
)
from .stretches import stretch_along
from .textbook import spectra
from .textbook.greatest import handbook_table
from .textbook.shown import with_result, with_statics

LARGEST_N = 10**7  # beyond it, x no longer tells the places within a cell apart
LARGEST_N_BY_CELLS = 10**6
LARGEST_N_UNHELD = 1000  # rounding adds up along cells that nothing holds
LARGEST_N_OF_ROOTS = 1000
_RESONANCE = sp.Rational(1, 10**5)  # nearer to a frequency, the amplitude has too few digits
HIGHEST_MODE = 10_000
_QUANTITIES = {
    "deflection": ("deflection, positive downwards", "m"),
    "slope": ("slope of the deflection", "1"),
    "moment": ("bending moment, positive where it sags", "N m"),
    "shear": ("shear force dM/dx, on the right of a point load", "N"),
}
_INFLUENCES = {
    "green": ("deflection", "Green's function: the deflection", "m/N"),
    "moment_influence": ("moment", "bending moment", "m"),
    "shear_influence": ("shear", "shear force", "1"),
}
_STEPPED = Evidence.numerical("the derived recurrence, run cell by cell")
_REFUSAL = "the beam is a mechanism at these values, or they are too far apart for a float"


def derive_problem(beam: Beam) -> Derivation:
    """Derive every load case, the influence lines, and what masses and compression add."""
    writer, unsolved = _BeamFormulas(beam), {}
    formulas = []
    for case in beam.loads:
        announce(f"solving the load case {case}")
        try:
            formulas += writer.statics(case)
        except NoClosedFormError as error:
            unsolved[f"load case {case}"] = str(error)
    if not beam.rigid_modes:
        announce("deriving Green's function")
        formulas += [*writer.statics(None), *writer.buckling()]
    try:
        formulas += [*writer.vibration(), writer.harmonic()] if beam.has_mass else []
    except NoClosedFormError as error:
        unsolved["frequency and mode"] = str(error)
    known = {formula.name: formula for formula in formulas}
    highlights = list(handbook_table(beam, known))
    return Derivation(
        beam.name,
        formulas,
        title=beam.title,
        summary=steps.summary(beam),
        steps=steps.method(writer.rows),
        source=beam.source,
        unsolved=unsolved,
        highlights=highlights,
        main=_main(beam, known, has_table=bool(highlights)),
    )


def _main(beam: Beam, known: Collection[str], *, has_table: bool) -> list[str]:
    """Return the first case's moment and, unless a table has them, two of its reactions."""
    for case in (case for case in beam.loads if f"moment_{case}" in known):
        reactions = (f"reaction_{support.name}_{case}" for support in beam.supports)
        shown = [] if has_table else [name for name in reactions if name in known][:2]
        return [f"moment_{case}", *(shown or [f"deflection_{case}"])]
    return []


def derive_vibration(beam: Beam) -> Derivation:
    """Derive only `frequency` and `mode`, of a beam with mass."""
    return Derivation(beam.name, _BeamFormulas(beam).vibration())


class _BeamFormulas:
    def __init__(self, beam: Beam) -> None:
        self.beam, self.rows = beam, variants(beam, None)
        self.start, self.end = ranges.ends(self.rows)
        self.symbols = self._symbols(beam.structure)
        self._omega = sp.Symbol(beam.frequency_name, nonnegative=True)

    def _symbols(self, entries: Sequence[BeamEntry]) -> tuple[sp.Symbol, ...]:
        used = set().union(*(entry.symbols for entry in entries))
        return (N,) * self.beam.uses_n + tuple(s for s in self.beam.parameters if s in used)

    def statics(self, case: str | None) -> list[Formula]:
        """Return the functions of a load case, or for None those of a unit force at xi."""
        loads = self.beam.loads[case] if case else ()
        rows = variants(self.beam, case) if case else self.rows
        symbols = self._symbols([*self.beam.structure, *loads])
        x, xi = self._position(X, "position"), self._position(XI, "position of the unit force")
        outputs: dict[str, Output] = {}
        records: dict[str, Formula] = {}
        supports: dict[str, BeamEntry] = {}
        for name, (quantity, meaning, unit) in self._responses(case).items():
            outputs[name] = quantity
            symbol = OF_BEAMS[quantity] if case else "G" if quantity == "deflection" else "eta"
            places = [x] if case else [x, xi]
            role: Role = "main" if case and quantity in ("deflection", "moment") else "plain"
            record = Formula(name, 0, places, meaning=meaning, unit=unit, symbol=symbol, role=role)
            records[name] = replace(record, is_drawn_downwards=quantity in ("deflection", "moment"))
        for name, quantity in self.beam.left_values(case).items() if case else ():
            right = records[f"{quantity}_{case}"]
            meaning = f'{quantity} on the left of a node, in the case "{case}"'
            outputs[name] = Left(quantity)
            records[name] = replace(right, name=name, meaning=meaning, role="plain")
        for support in self.beam.supports:
            for name, reaction, record in self._reactions(support, case, loads):
                outputs[name], supports[name] = reaction, support
                records[name] = replace(
                    record, arguments=[*([] if case else [xi]), *record.arguments]
                )
        results, is_swept = self._solved(case, rows, symbols, outputs)
        values = (x for own in results.values() for x in (own.expression, *own.where.values()))
        is_stepped = any(map(_repeats, routines_in(*values)))
        evidence = _STEPPED if is_stepped else Evidence.symbolic()
        conditions = [*ranges.conditions(rows), *self._stability]
        conditions += within_floats(rows[-1].row) if is_swept else []
        deflection = next(iter(results.values()))
        sizes = natural_sizes(rows[-1].row, self.end - self.start, deflection.expression)
        along = partial(stretch_along, name=case or "influence", variants=rows, symbols=symbols)
        stretches = {
            X: along(X, has_force=not case),
            XI: None if case else along(XI, has_force=False),
        }
        formulas = []
        for name, output in outputs.items():
            size = sizes[output if isinstance(output, str) else output.quantity]
            expression, where, shared = results[name]
            where = deflection.where | where if size.has(deflection.expression) else where
            record = replace(records[name], scale=size, where=where, shared=shared)
            record = replace(record, stretch=stretches[XI if isinstance(output, Reaction) else X])
            largest = _largest_n(rows, is_stepped)
            formulas.append(self._finished(record, expression, evidence, conditions, largest))
        wanted = {
            name: (x, supports[name]) if isinstance(x, Reaction) else x
            for name, x in outputs.items()
        }
        return with_statics(formulas, wanted, self.beam, case, rows, self.rows)

    def _solved(
        self,
        case: str | None,
        rows: Sequence[Variant],
        symbols: tuple[sp.Symbol, ...],
        outputs: dict[str, Output],
    ) -> tuple[dict[str, Computed], bool]:
        """Return the results, and whether they need the sweeps since they would be long."""
        named = [support for support in self.beam.supports if support.name]
        if len(rows) == 1 and not (self._shares_a_joint or any(s.loops or s.uses_n for s in named)):
            with suppress(TooLongToPrintError):
                written = Written(rows[0].row, is_influence=not case)
                return {name: computed(written, x) for name, x in outputs.items()}, False
        indices = (index for support in named for index in support.indices)
        arguments = (N, *self.beam.parameters, *indices)
        kind = LoadCase if case else UnitForce
        swept = kind(case or "influence", rows, symbols, arguments, self.end)
        return {name: computed(swept, output) for name, output in outputs.items()}, True

    @cached_property
    def _shares_a_joint(self) -> bool:
        """Whether two supports act on one freedom, so that a jump there is neither's reaction."""
        held = (
            [key for s in node.supports for key in s.entry.amounts]
            for node in BeamLayout(self.beam).nodes
        )
        return any(len(set(keys)) < len(keys) for keys in held)

    def _responses(self, case: str | None) -> dict[str, tuple[str, str, str]]:
        if case is None:
            return {
                name: (quantity, f"{meaning} at x under a unit force at xi", unit)
                for name, (quantity, meaning, unit) in _INFLUENCES.items()
            }
        return {
            f"{quantity}_{case}": (quantity, f'{meaning}, in the case "{case}"', unit)
            for quantity, (meaning, unit) in _QUANTITIES.items()
        }

    def _reactions(
        self, support: BeamEntry, case: str | None, loads: Sequence[BeamEntry]
    ) -> Iterator[tuple[str, Reaction, Formula]]:
        cause = f'in the case "{case}"' if case else "under a unit force at xi"
        given = {key for load in loads for key in load.amounts if not self._shares_a_joint}
        for freedom, stiffness in support.amounts.items() if support.name else ():
            is_moment = freedom == "slope"
            name = f"reaction_{'moment_' * is_moment}{support.name}_{case or 'influence'}"
            is_jump = stiffness == sp.oo or ("turn" if is_moment else "move") in given
            what = (
                'moment of the support "{}", positive anticlockwise'
                if is_moment
                else 'force of the support "{}", positive upwards'
            )
            unit = (("1", "m"), ("N", "N m"))[bool(case)][is_moment]
            arguments, conditions = ranges.indices(support)
            meaning = f"{what.format(support.name)}, {cause}"
            symbol = ("M_R" if is_moment else REACTION) if case else "eta"
            record = Formula(
                name, 0, arguments, meaning=meaning, unit=unit, symbol=symbol, conditions=conditions
            )
            yield name, Reaction(support.start, is_moment, None if is_jump else stiffness), record
        for name, own in self.beam.support_moments(case).items() if case else ():
            if own is support:
                arguments, conditions = ranges.indices(support)
                meaning = f'bending moment over the support "{support.name}", {cause}'
                record = Formula(
                    name,
                    0,
                    arguments,
                    meaning=meaning,
                    unit="N m",
                    symbol="M",
                    conditions=conditions,
                )
                yield name, Reaction(support.start, True, None, is_in_beam=True), record

    def _position(self, symbol: sp.Symbol, meaning: str) -> Argument:
        low, high = (None if end.is_infinite else end for end in (self.start, self.end))
        return Position(symbol, meaning, "m", at_least=low, at_most=high, has_nodes=True)

    def _finished(
        self,
        record: Formula,
        expression: sp.Expr,
        evidence: Evidence,
        conditions: Sequence[Condition],
        largest_n: int,
    ) -> Formula:
        """Add n and the parameters to the arguments. n goes before a support's indices."""
        own = list(record.arguments)
        leading = sum(argument.symbol in (X, XI, spectrum.J, self._omega) for argument in own)
        if self.beam.uses_n:
            own.insert(
                leading, Argument(N, "number of cells", at_least=self.beam.n_min, at_most=largest_n)
            )
        conditions = [*record.conditions, *conditions]
        used = sp.Tuple(
            expression, *record.where.values(), *self.symbols, *(c.holds for c in conditions)
        )
        arguments = [*own, *ranges.parameters(self.beam, used.free_symbols)]
        return replace(
            record,
            expression=expression,
            arguments=arguments
            or [Argument(X, "unused, since the beam has no parameter", "m", default=0)],
            evidence=evidence,
            conditions=conditions,
            refusal=record.refusal or _REFUSAL,
        )

    @cached_property
    def _is_compressed(self) -> bool:
        forces = (span.compression for variant in self.rows for span in spans(variant.row))
        return not all(force.is_nonpositive for force in forces)

    @cached_property
    def _buckling_counts(self) -> list[Routine]:
        return [
            spectrum.count_routine(
                f"buckled{suffix}", spectrum.compressed(variant.row), self.symbols
            )
            for suffix, variant in zip(suffixes(self.rows), self.rows, strict=True)
        ]

    @cached_property
    def _stability(self) -> list[Condition]:
        forces = [segment.amounts.get("compression", sp.S.Zero) for segment in self.beam.segments]
        blamed = [s for s in (*self.symbols, *self.beam.parameters) if sp.Tuple(*forces).has(s)]
        if not self._is_compressed:
            return []
        count = by_variant(self.rows, [c.parts(1, *self.symbols)[0] for c in self._buckling_counts])
        shears = {span.compression * span.shear for v in self.rows for span in spans(v.row)}
        holds = sp.And(sp.Lt(count, sp.S.Half, evaluate=False), *(share < 1 for share in shears))
        if not self.symbols:
            return []
        return [
            Condition(
                holds, (blamed or self.symbols)[-1], "the beam has buckled under its compression"
            )
        ]

    def buckling(self) -> list[Formula]:
        if not self._is_compressed:
            return []
        pairs = zip(self.rows, self._buckling_counts, strict=True)
        factors = [
            spectrum.buckling_factor(variant.row, count, self.symbols) for variant, count in pairs
        ]
        record = Formula(
            "buckling_factor",
            0,
            [],
            meaning="the least multiple of the compression that buckles the beam",
            refusal="no multiple of the compression bends the beam",
        )
        record = self._root(record, by_variant(self.rows, factors), [])
        return [with_result(record, spectra.buckling_factor(self.beam, self.rows))]

    @cached_property
    def _mode_counts(self) -> list[Routine]:
        return [
            spectrum.count_routine(f"below{suffix}", vibrating(row, spectrum.TRIAL), self.symbols)
            for suffix, (_, row) in zip(suffixes(self.rows), self.rows, strict=True)
        ]

    def vibration(self) -> list[Formula]:
        if self.start.is_infinite or self.end.is_infinite:
            raise NoClosedFormError("an endless beam has a continuous spectrum. Give it ends.")
        j = Argument(spectrum.J, "number of the mode, from the lowest", at_most=HIGHEST_MODE)
        rigid = self.beam.rigid_modes
        script, roots, modes = Script(X, spectrum.J, *self.beam.parameters, N), [], []
        for suffix, (_, row), count in zip(
            suffixes(self.rows), self.rows, self._mode_counts, strict=True
        ):
            root = spectrum.eigenvalue_routine(
                f"eigenvalue{suffix}", row, count, self.symbols, is_free=bool(rigid)
            )
            elastic = sp.sqrt(root.parts(spectrum.J, *self.symbols)[0])
            roots.append(
                choice((elastic, exceeds(spectrum.J, rigid)), (0, True)) if rigid else elastic
            )
            modes.append(
                spectrum.mode_definitions(script, suffix, row, (root, count), self.symbols)
            )
        frequency = Formula(
            "frequency",
            0,
            [j],
            meaning="the j-th circular frequency; a double root is counted twice",
            unit="rad/s",
            symbol="omega",
            refusal="" if self.beam.has("mass") else "its lumped masses have fewer modes than j",
        )
        mode = Formula(
            "mode",
            0,
            [self._position(X, "position"), replace(j, at_least=rigid + 1) if rigid else j],
            meaning="the j-th mode's deflection, which is 1 at its largest station",
            where=script.where,
            scale=sp.S.One,
            refusal="three or more modes share this frequency, or the beam is a mechanism",
        )
        shown = spectra.Vibration(self.beam, self.rows)
        return [
            with_result(self._root(record, by_variant(self.rows, values), self._stability), result)
            for record, values, result in (
                (frequency, roots, shown.frequency()),
                (mode, modes, shown.mode()),
            )
        ]

    def harmonic(self) -> Formula:
        """Return Green's function of the beam whose masses are negative springs."""
        rows = [Variant(holds, vibrating(row, self._omega**2)) for holds, row in self.rows]
        arguments = (self._omega, N, *self.beam.parameters)
        solution = UnitForce("harmonic", rows, (self._omega, *self.symbols), arguments, self.end)
        expression, where, shared = solution.response("deflection")
        below, above = (
            by_variant(
                self.rows,
                [c.parts((share * self._omega) ** 2, *self.symbols)[0] for c in self._mode_counts],
            )
            for share in (1 - _RESONANCE, 1 + _RESONANCE)
        )
        is_clear = solution.script.named(
            "is_clear", choice((sp.nan, exceeds(above, below)), (1, True))
        )
        where = where | {is_clear: solution.script.where[is_clear]}
        expression *= is_clear
        record = Formula(
            "green_harmonic",
            0,
            [
                self._position(X, "position"),
                self._position(XI, "position of the unit force"),
                Argument(self._omega, "its circular frequency", "rad/s"),
            ],
            meaning="undamped amplitude at x under a harmonic unit force at xi",
            unit="m/N",
            symbol="G",
            where=where,
            shared=shared,
            scale=natural_sizes(rows[-1].row, self.end - self.start, expression)["deflection"],
            refusal="that is within 1e-5 of a natural frequency, or too far out for a float",
        )
        conditions = [
            *ranges.conditions(self.rows),
            *self._stability,
            *within_floats(self.rows[-1].row),
        ]
        conditions += within_waves(rows[-1].row, self.end - self.start, self._omega)
        is_stepped = any(map(_repeats, routines_in(*where.values())))
        evidence = _STEPPED if is_stepped else Evidence.symbolic()
        formula = self._finished(record, expression, evidence, conditions, LARGEST_N_OF_ROOTS)
        return with_statics([formula], {formula.name: "deflection"}, self.beam, None, rows, rows)[0]

    def _root(self, record: Formula, expression: sp.Expr, stability: list[Condition]) -> Formula:
        evidence = Evidence.numerical("counted root of the derived characteristic equation")
        conditions = [*ranges.conditions(self.rows), *stability, *within_floats(self.rows[-1].row)]
        return self._finished(record, expression, evidence, conditions, LARGEST_N_OF_ROOTS)


def _repeats(routine: Routine) -> bool:
    return any(value.has(Repeat) for value in routine.where.values())


def _largest_n(rows: Sequence[Variant], is_stepped: bool) -> int:
    if not is_stepped:
        return LARGEST_N
    runs = [part for variant in rows for part in variant.row if isinstance(part, CellRun)]
    are_held = (
        any(
            p.spring != 0 if isinstance(p, Joint) else isinstance(p, Span) and p.foundation != 0
            for p in run.cell
        )
        for run in runs
    )
    return LARGEST_N_BY_CELLS if all(are_held) else LARGEST_N_UNHELD
