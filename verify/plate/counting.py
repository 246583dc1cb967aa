"""Why the checks reach only some branches of a count of eigenvalues."""

from ..findings import Unreached

_REASON = "trial values take it, and only roots are followed. A fault would give another mode"


def trial_branches(*functions: str) -> list[Unreached]:
    """Return the excuses for these functions, whose branches all lie in their count."""
    return [Unreached(pattern, "", _REASON) for pattern in functions]
