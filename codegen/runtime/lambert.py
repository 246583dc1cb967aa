"""The two real branches of Lambert's W, which SciPy does not offer to compiled code."""

import math

from .prelude import _routine


# copied from here
@_routine
def _lambertw(x: float, branch: float) -> float:
    lift = math.e * ((x + 0.36787944117144233) - 1.2428753672788363e-17)  # 1 + e x
    if not 0.0 <= lift < math.inf or (branch != 0.0 and x >= 0.0):
        return math.nan
    if lift < 0.2:
        return _beside_the_fork(lift, 1.0 + 2.0 * branch) - 1.0
    if x == 0.0:
        return 0.0
    w = math.log1p(x) if branch == 0.0 else math.log(-x) - math.log(1.0 - math.log(-x))
    for _ in range(8):  # Newton's method on w + log(w / x) = 0
        logarithm = math.log(x / w) if branch == 0.0 else math.log(-x) - math.log(-w)
        w += w * (logarithm - w) / (1.0 + w)
    return w


@_routine
def _beside_the_fork(lift: float, side: float) -> float:
    """Solve (q - 1) exp(q) + 1 = lift for q = W + 1, by a series that does not cancel."""
    q = side * math.sqrt(2.0 * lift)
    for _ in range(6):
        term, total = q, 0.0
        for power in range(2, 21):
            term *= q / power
            total += (power - 1) * term
        q -= (total - lift) / (q * math.exp(q))
    return q
