"""Figures from a source that does not always round its last digit."""

from decimal import Decimal

from .findings import Published


def rounded_or_cut(label: str, printed: str, computed: float) -> Published:
    """Hold a positive figure to its digits. If only cutting off gives them, it differs."""
    last_place = 10.0 ** int(Decimal(printed).as_tuple().exponent)
    is_cut = last_place / 2 < computed - float(printed) < last_place
    cause = "the article cuts the figure off instead of rounding it" if is_cut else ""
    return Published(label, float(printed), computed, last_place / 2, cause)
