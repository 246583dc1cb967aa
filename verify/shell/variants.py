"""The shells on which a description is verified: its own, and others of the same family."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from ...problems.errors import InputError
from ...problems.shell.varying import AnyShell, varied

OTHERS = 2
_SPREADS = (1.6, 1.6, 1.6, 1.25, 1.25, 1.25, 1.05, 1.05, 1.05, 1.05)


def other_shells(shell: AnyShell) -> list[AnyShell]:
    """Return sound shells with other parameters; fewer than asked if the file leaves no room."""
    return list(islice(_candidates(shell), OTHERS)) if shell.parameters else []


def _candidates(shell: AnyShell) -> Iterator[AnyShell]:
    own, random = (
        np.array([value or 0.05 for value in shell.values.values()]),
        np.random.default_rng(0),
    )
    factors = [spread ** random.uniform(-1, 1, len(own)) for spread in _SPREADS]
    # Parameters that must stay equal, for the parts to meet, can still grow together.
    for factor in [*factors, 1.5, 0.75]:
        values = [float(f"{value:.4g}") for value in own * factor]
        # A meridian may change its kind where two parameters pass each other, as a - b does.
        keeps_order = np.less.outer(values, values)[np.less.outer(own, own)].all()
        with suppress(InputError):
            if keeps_order and not np.array_equal(values, own):
                other = varied(shell, dict(zip(shell.parameters, values, strict=True)))
                if [part.poles for part in other.parts] == [part.poles for part in shell.parts]:
                    yield other
