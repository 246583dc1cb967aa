"""Turns failed verdicts into an error."""

from collections.abc import Sequence

from ..problems.errors import VerificationError
from ..publish.verdict import Verdict


def require_passed(verdicts: Sequence[Verdict], ending: str = "") -> None:
    """Raise VerificationError, with the first cause, unless every verdict passed."""
    if failed := [verdict for verdict in verdicts if not verdict.passed]:
        names = ", ".join(verdict.name for verdict in failed)
        raise VerificationError(f"{names} failed. {failed[0].failures[0]}\n{ending}".strip())
