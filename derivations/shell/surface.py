"""The differential geometry of a surface of revolution."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import sympy as sp

from ...problems.errors import NoClosedFormError
from ...problems.shell import Shell
from ...problems.shell.soundness import critical_parts
from .algebra import MeridianAlgebra
from .call_limit import within_limit


@dataclass(frozen=True)
class Surface:
    """The surface (r cos θ, r sin θ, z), with every quantity an expression in `algebra.x`.

    The normal points away from the axis, at the angle φ to it. A curvature is positive where the
    surface bends towards the normal, so both of a dome's are negative.
    """

    algebra: MeridianAlgebra
    r: sp.Expr
    dr: sp.Expr
    dz: sp.Expr
    stretch: sp.Expr
    sin_phi: sp.Expr
    cos_phi: sp.Expr
    k1: sp.Expr
    k2: sp.Expr

    @classmethod
    def of(cls, shell: Shell) -> Self:
        surface = within_limit(lambda: cls._derive(shell))
        if surface is None:
            raise NoClosedFormError(
                f"The curvatures of {shell.name} were not simplified within the time limit. "
                "Write the meridian more briefly, or with fewer parameters."
            )
        return surface

    @classmethod
    def _derive(cls, shell: Shell) -> Self:
        algebra = MeridianAlgebra(shell)
        tidy, derivative, down = algebra.tidy, algebra.derivative, shell.direction
        for part in critical_parts(shell.r, shell.z, variable=shell.coordinate):
            algebra.keep_sign(algebra.in_x(part))
        r = tidy(algebra.in_x(shell.r))
        dr, dz = derivative(r), derivative(algebra.in_x(shell.z))
        algebra.keep_sign(r)
        algebra.keep_sign(dr if shell.is_flat else dz)

        stretch = tidy(sp.Pow(tidy(dr**2 + dz**2), sp.S.Half, evaluate=False))
        sin_phi, cos_phi = tidy(-down * dz / stretch), tidy(down * dr / stretch)
        k1 = tidy(tidy(sin_phi * derivative(dr) + cos_phi * derivative(dz)) / stretch**2)
        return cls(algebra, r, dr, dz, stretch, sin_phi, cos_phi, k1, tidy(-sin_phi / r))

    @property
    def shell(self) -> Shell:
        return self.algebra.shell

    @cached_property
    def second_radius(self) -> sp.Expr:
        """R₂ = r/sin φ, the length of the normal to the axis."""
        return self.algebra.tidy(-1 / self.k2)

    @property
    def length_element(self) -> sp.Expr:
        """ds/dx, where s is the arc length from the top."""
        return self.shell.direction * self.algebra.turn * self.stretch

    @property
    def turning_factors(self) -> list[sp.Expr]:
        """The factors of dr that can change sign, as at a throat or a bulge."""
        powers = (factor.as_base_exp() for factor in sp.Mul.make_args(self.dr))
        odd = (base for base, power in powers if power.is_odd)
        return [base for base in odd if not self.algebra.has_fixed_sign(base)]

    @property
    def first_form(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """E, F and G."""
        return self.stretch**2, sp.S.Zero, self.r**2

    @property
    def second_form(self) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
        """L, M and N."""
        return self.k1 * self.stretch**2, sp.S.Zero, self.k2 * self.r**2
