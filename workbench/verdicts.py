"""Turns failed verdicts into an error."""

from collections.abc import Sequence

from ..problems.errors import VerificationError
from ..publish.verdict import Verdict

_MOST_CAUSES = 5  # that are given in full


def require_passed(verdicts: Sequence[Verdict], ending: str = "") -> None:
    """Raise VerificationError, with the causes, unless every verdict passed."""
    if failed := [verdict for verdict in verdicts if not verdict.passed]:
        names = ", ".join(verdict.name for verdict in failed)
        causes = [cause for verdict in failed for cause in verdict.failures]
        lines = [f"{names} failed. {causes[0]}", *causes[1:_MOST_CAUSES]]
        if rest := dict.fromkeys(cause.partition(":")[0] for cause in causes[_MOST_CAUSES:]):
            lines.append(f"More has failed in {', '.join(rest)}.")
        raise VerificationError("\n".join([*lines, ending]).strip())
