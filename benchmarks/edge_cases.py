"""One shell under one load: the errors of its edge zones, as shares of the stated ones."""

from collections.abc import Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from closedform.derivations import Derivation
from closedform.derivations.shell import derive_problem, edge_zone
from closedform.problems.shell import CompoundShell, Shell
from closedform.problems.shell.varying import varied
from closedform.studies.shell import solve_bending
from closedform.verify.shell.bending_checks import STRESSES, ZONE_RESULTS
from closedform.verify.shell.edge_zone import OPTIONAL, QUANTITIES

from .arrays import Arrays
from .shell_families import Family

_SHARES = (1 - np.cos(np.linspace(0, np.pi, 161))) / 2
_edge_zone = cache(edge_zone.derive)


class Error(NamedTuple):
    """`share` is of the stated error, and `of_peak` of the result's peak."""

    share: float
    of_peak: float
    claim: str
    function: str
    coordinate: float


@cache
def derived(family: Family, support: str) -> tuple[CompoundShell, Derivation]:
    return (shell := family.shell(support)), derive_problem(shell, keeps_refusing=True)


class Case:
    """`place` is a point of the unit cube: thickness, Poisson's ratio, level, then parameters."""

    def __init__(self, family: Family, support: str, load: str, place: Any) -> None:
        self.family, self.support, self.load, self.place = family, support, load, place
        shell, self.derivation = derived(family, support)
        ranges = zip(shell.parameters, family.ranges.values(), place[3:], strict=True)
        self.shell = varied(shell, {p: _between(low, high, x) for p, (low, _, high), x in ranges})
        self.at = {p.name: np.interp(_SHARES, (0, 1), p.span) for p in self.shell.parts}
        r, z = np.hstack([part.points(self.at[part.name]) for part in self.shell.parts])
        self.given = {"q": 1.0, "thickness": _between(1e-3, 0.12, place[0]) * r.max()}
        self.given["poisson"] = place[1] / 2
        if load == "liquid":
            self.given["level"] = z.min() + (0.01 + 1.3 * place[2]) * np.ptp(z)

    def __str__(self) -> str:
        values = (f"{name} = {x:.4g}" for name, x in (self.shell.values | self.given).items())
        return f"{self.family.name}, {self.support}, {self.load}: {', '.join(values)}"

    @cached_property
    def full(self) -> Any:
        given: dict[str, Any] = self.given
        return solve_bending(self.shell, modulus=1, load=self.load, at=self.at, **given)

    def errors(self) -> Iterator[Error]:
        walls = [_Wall(self, part) for part in self.shell.parts]
        for index, wall in enumerate(walls):
            yield from wall.errors_as_a_part(walls[max(index - 1, 0) : index + 2])
        if len(walls) == 1 and not self.family.keys and self.support in ("pinned", "clamped"):
            yield from walls[0].errors_at_the_base()


class _Wall:
    """One part of a case."""

    def __init__(self, case: Case, part: Shell) -> None:
        self.case, self.part, self.at = case, part, case.at[part.name]
        self.t, self.nu = (
            case.given["thickness"] * part.number(part.thickness),
            case.given["poisson"],
        )
        self._arrays = self._at(self.at)
        of_curved = [np.zeros_like(self.at)] * 4
        if not part.is_flat:
            names = "meridional_force", "hoop_force", "meridional_curvature", "hoop_curvature"
            of_curved = list(map(self.closed, names))
        self.membrane = dict(zip(("meridional_force", "hoop_force"), of_curved, strict=False))
        self.force = np.nanmax(np.abs(list(self.membrane.values())))
        self.k1, self.k2 = np.abs(of_curved[2:])
        self.beta = (3 - 3 * self.nu**2) ** 0.25 * np.sqrt(self.k2 / self.t)
        # An apex has no least radius, so there the hoop curvature counts only where it is.
        edges = [self.k2[k] for k, end in ((0, "top"), (-1, "base")) if end not in part.poles]
        self.curvature = np.nanmax([*self.k1, *edges])

    def _at(self, places: Any) -> Arrays:
        return Arrays({self.part.coordinate.name: places} | self.part.values | self.case.given)

    def closed(self, name: str, arrays: Arrays | None = None) -> Any:
        load = "" if name.startswith("normal") or "curvature" in name else f"_{self.case.load}"
        return (arrays or self._arrays).values(
            self.case.derivation[f"{self.part.name}_{name}{load}"]
        )

    def true(self, name: str) -> Any:
        key = f"{name}_outer" if name in STRESSES else QUANTITIES[name]
        values = getattr(self.case.full, key)[self.case.full.part == self.part.name]
        return values - self.membrane.get(key, 0)

    def effect(self, name: str, stress: Any) -> Any:
        """Return the result that goes, in a wave, with a stress."""
        per_force = {"meridional_moment": self.t / 6, "shear_force": self.beta * self.t / 3}
        return stress if name in STRESSES else stress * self.t * per_force.get(name, 1)

    def least_error(self, name: str, stress: float, curvature: Any) -> Any:
        return self.effect(name, (0.01 + 6 * self.t * curvature / (1 - self.nu**2)) * stress)

    def errors_as_a_part(self, nearby: list["_Wall"]) -> Iterator[Error]:
        curvature = np.fmax(max(wall.curvature for wall in nearby), self.k2)
        stress = max(wall.force / wall.t for wall in nearby)
        known = {formula.name for formula in self.case.derivation.formulas}
        for name in (*ZONE_RESULTS, *STRESSES):
            if f"{self.part.name}_{name}_{self.case.load}" not in known:
                continue
            if np.isnan(closed := self.closed(name)).all() or not stress > 0:
                return
            peak = max(np.nanmax(abs(wall.true(name))) for wall in nearby)
            floor = self.least_error(name, stress, curvature)
            error = abs(closed - self.true(name))
            yield from self._worst(error, np.fmax(0.05 * peak, floor), peak, "parts", name)
            is_thin = max(wall.t * wall.curvature for wall in nearby) <= 0.01
            if is_thin and peak >= np.nanmin(self.effect(name, stress / 2)):
                yield from self._worst(error, 0.05 * peak, peak, "parts, thin and bent", name)

    def errors_at_the_base(self) -> Iterator[Error]:
        r, z = self.part.points(self.at)
        s = _from_the_last(r, z)
        phase = np.append(np.cumsum(-(np.diff(s) * self.beta[1:])[::-1])[::-1], 0)
        is_near, is_felt = (s * self.beta[-1] <= 4) & (s <= r[-1] / 2), phase <= 15
        kink = {"snow": self.closed("normal_axial"), "liquid": z - self.case.given.get("level", 0)}
        ratio = (self.closed("meridional_curvature") / self.k2)[(phase <= 6) & (r > 0)]
        change = abs(np.diff(ratio)).sum()
        if (
            (is_felt[0] and not self.part.is_closed)
            or np.ptp(np.sign(kink.get(self.case.load, r)[is_felt & (r > 0)]))
            or change > min(0.3, np.ptp(ratio) + 1e-9)
        ):
            return
        inputs = self._base() | {"s": s, "r": r[-1], "t": self.t, "nu": self.nu}
        bare = {key: x for key, x in inputs.items() if key not in OPTIONAL}
        n_s, n_theta = inputs["N_s"], inputs["N_theta"]
        size, k1, k2 = abs(n_s) + abs(n_theta), self.k1[-1], self.k2[-1]
        unknown = (1 + k1 / k2) * size + (abs(inputs["dN_s"]) + abs(inputs["dN_theta"])) / k2
        rough = 4 * np.sqrt(self.t * k2) * unknown / abs(n_theta - self.nu * n_s)
        for claim, given in (("edge_zone", inputs), ("edge_zone, bare", bare)):
            arrays = Arrays(given)
            for name in QUANTITIES:
                function = f"{name}_{self.case.support}"
                if np.isnan(closed := arrays.values(_edge_zone()[function])).all():
                    break
                stated = 0.05 if self.t <= r[-1] ** 2 * k2 / 100 else 0.1
                stated *= 2 if function == "meridional_moment_pinned" else 1
                peak = np.nanmax(abs(self.true(name)[is_near]))
                force = np.nanmax(np.abs(list(self.membrane.values()))[:, is_near])
                floor = self.least_error(name, force / self.t, max(k1, k2))
                error = np.where(is_near, abs(closed - self.true(name)), np.nan)
                allowed = np.fmax((stated if given is inputs else rough) * peak, floor)
                yield from self._worst(error, allowed, peak, claim, name)

    def _base(self) -> dict[str, Any]:
        """Return what the functions of `edge_zone` are told of the base."""
        places = np.interp(np.linspace(0.996, 1, 5), (0, 1), self.part.span)
        s, arrays = _from_the_last(*self.part.points(places)), self._at(places)
        sin, cos = (self.closed(f"normal_{d}")[-1] for d in ("radial", "axial"))
        inputs = {"phi": np.arctan2(sin, cos), "k1": self.closed("meridional_curvature")[-1]}
        for symbol, name in (("N_s", "meridional_force"), ("N_theta", "hoop_force")):
            curve = np.polynomial.Polynomial.fit(s, self.closed(name, arrays), 4)
            inputs |= {f"{d}{symbol}": curve.deriv(k)(0) for k, d in enumerate(("", "d", "d2"))}
        return inputs

    def _worst(self, error: Any, allowed: Any, peak: float, *names: str) -> Iterator[Error]:
        if not np.isnan(shares := error / allowed).all():
            worst, (claim, name) = np.nanargmax(shares), names
            function = f"{self.part.name}_{name}" if "parts" in claim else name
            yield Error(shares[worst], error[worst] / peak, claim, function, self.at[worst])


def _between(low: float, high: float, share: float) -> float:
    return float(low * (high / low) ** share)


def _from_the_last(r: Any, z: Any) -> Any:
    """Return the length along the chords, from the last point."""
    return np.append(np.cumsum(np.hypot(np.diff(r), np.diff(z))[::-1])[::-1], 0)
