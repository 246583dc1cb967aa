"""Beams that combine the keys, from file to verdict."""

import math
from pathlib import Path

import numpy as np
import pytest
from calculix import needs_calculix, run_deck
from support import cases, compiled

from closedform import derive
from closedform.derivations.beam import derive_problem
from closedform.derivations.records.exact import evaluate_exact
from closedform.problems.beam import describe_beam
from closedform.problems.files import read_problem
from closedform.verify.beam.deck import decks
from closedform.verify.beam.instances import as_given
from closedform.verify.beam.statics import static_checks
from closedform.verify.findings import Check

BEAMS = Path(__file__).with_name("beams")
NAMES = sorted(path.stem for path in BEAMS.glob("*.toml"))


@pytest.mark.slow
@pytest.mark.parametrize("name", cases(NAMES, thorough={"sandwich", "shaft", "pontoons"}))
def test_the_formulas_agree_with_elements(name):
    """In mpmath, which spares the compiling."""
    beam = read_problem(BEAMS / f"{name}.toml")
    derivation = derive_problem(beam)
    for check in static_checks([as_given(beam, beam.n_min + 4)], list(beam.loads)):
        if isinstance(check, Check):
            expected = getattr(check.expected, "limit", check.expected)
            for k in {len(expected) // 3, 2 * len(expected) // 3}:
                inputs = {key: column[k] for key, column in check.inputs.items()}
                value = evaluate_exact(derivation[check.function], inputs, 15)
                assert abs(value - expected[k]) <= check.tolerance * check.scale[k], check.function


@pytest.mark.thorough
@pytest.mark.slow
def test_a_pile_is_verified_and_buckles(tmp_path):
    pile = derive(BEAMS / "pile.toml", tmp_path).functions
    # With no free length it buckles at sqrt(k EI), half the endless beam's force.
    assert pile.buckling_factor(1e-20, 50, 8, 1) == pytest.approx(20, rel=1e-12)
    assert pile.green(0, 0, 1e-20, 50, 8, 1e-20) == pytest.approx(2 * 0.04**0.25 / 8, rel=1e-12)
    with pytest.raises(ValueError, match="buckled"):
        pile.green(0, 0, 2, 50, 8, 30)


@pytest.mark.slow
def test_the_fiftieth_mode_and_a_double_root():
    segments = [{"from": 0, "to": "L", "EI": 1, "mass": 1, "foundation": "k"}]
    beam = describe_beam("floating", parameters={"L": 1, "k": 4}, segments=segments)
    free = compiled(derive_problem(beam))
    assert free.frequency([1, 2], 1, 4) == pytest.approx([2, 2], rel=1e-12)
    wave, x = 48.5 * math.pi, np.linspace(0, 1, 41)  # two rigid modes come first
    assert free.frequency(50, 1, 4) == pytest.approx(math.sqrt(wave**4 + 4), rel=1e-13)
    shape = np.cos(wave * x) - np.sin(wave * x) + np.exp(-wave * x) - np.exp(wave * (x - 1))
    mode = free.mode(x, 50, 1, 4)
    assert abs(mode / mode[0] - shape / 2).max() < 1e-11
    rigid = free.mode(x, [[1], [2]], 1, 4)
    assert abs(np.diff(rigid, 2)).max() < 1e-11
    assert np.linalg.svd(rigid)[1].min() > 0.5


@needs_calculix
@pytest.mark.parametrize(
    "name",
    cases(
        ["gerber", "sheet_pile", "pontoons"], slow={"gerber", "sheet_pile"}, thorough={"pontoons"}
    ),
)
def test_calculix_solves_the_decks(name, tmp_path):
    beam = read_problem(BEAMS / f"{name}.toml")
    derivation = derive_problem(beam)
    for deck in decks(as_given(beam, beam.n_min + 2), list(beam.loads)):
        (probe,) = deck.probes
        expected = float(evaluate_exact(derivation[probe.function], probe.inputs, 15))
        found = run_deck(deck.text, tmp_path)[probe.node][1]
        assert found == pytest.approx(expected, rel=probe.tolerance)
