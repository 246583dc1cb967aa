"""Seeded random beams against SymPy's Beam and PyCBA, with the formulas evaluated in mpmath."""

import random
from itertools import accumulate, pairwise

import pycba
import pytest
import sympy as sp
from sympy.physics.continuum_mechanics.beam import Beam

from closedform.derivations.beam import derive_problem
from closedform.derivations.records.exact import evaluate_exact
from closedform.problems.beam import describe_beam


def value(derivation, name, **inputs):
    return float(evaluate_exact(derivation[name], {"F": 1, **inputs}, 15))


@pytest.mark.parametrize("seed", range(3))
def test_against_sympy(seed):
    chance = random.Random(seed)
    places = sorted(chance.sample(range(1, 20), 3 + seed))
    force, couple, start = chance.sample(range(1, 19), 3)
    beam, reactions = Beam(20, 7, 1), sp.symbols(f"R:{len(places)}")
    for place, reaction in zip(places, reactions, strict=True):
        beam.apply_load(reaction, place, -1)
        beam.bc_deflection.append((place, 0))
    beam.apply_load(3, force, -1)
    beam.apply_load(-5, couple, -2)
    beam.apply_load(2, start, 1)
    beam.solve_for_reaction_loads(*reactions)
    loads = [
        {"at": force, "force": "3*F"},
        {"at": couple, "couple": 5},
        {"from": start, "to": 20, "intensity": f"2*(x - {start})"},
    ]
    ours = derive_problem(
        describe_beam(
            "random_beam",
            parameters={"F": 1},
            segments=[{"from": 0, "to": 20, "EI": 7}],
            supports=[
                {"name": f"S{k}", "at": p, "fix": "deflection"} for k, p in enumerate(places)
            ],
            loads={"all": loads},
        )
    )
    for k, reaction in enumerate(reactions):
        assert value(ours, f"reaction_S{k}_all") == pytest.approx(-beam.reaction_loads[reaction])
    deflection = beam.deflection()
    for x in (0, 4.5, 11.25, 20):
        expected = float(deflection.subs(beam.variable, x))
        assert value(ours, "deflection_all", x=x) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_against_pycba(seed):
    chance = random.Random(seed)
    lengths = [chance.randint(3, 9) for _ in range(2 + seed)]
    rigidities = [chance.randint(10, 90) for _ in lengths]
    nodes = [0, *accumulate(lengths)]
    springs = [(chance.choice([-1, -1, 4, 60]), chance.choice([-1, 0, 0, 25])) for _ in nodes]
    supports = []
    for k, (place, pair) in enumerate(zip(nodes, springs, strict=True)):
        keys = dict(zip(("spring", "rotational_spring"), pair, strict=True))
        fixed = [name for name, s in zip(("deflection", "slope"), pair, strict=True) if s < 0]
        elastic = {key: stiffness for key, stiffness in keys.items() if stiffness > 0}
        supports.append({"name": f"S{k}", "at": place, "fix": fixed, **elastic})
    loads = [{"from": 0, "to": nodes[1], "intensity": 2}, {"at": nodes[1] + 1, "force": "7*F"}]
    ours = derive_problem(
        describe_beam(
            "random_beam",
            parameters={"F": 1},
            segments=[
                {"from": start, "to": end, "EI": EI}
                for (start, end), EI in zip(pairwise(nodes), rigidities, strict=True)
            ],
            supports=supports,
            loads={"all": loads},
        )
    )
    restraints = [stiffness for pair in springs for stiffness in pair]
    theirs = pycba.BeamAnalysis(lengths, rigidities, restraints, [[1, 1, 2], [2, 2, 7, 1]])
    theirs.analyze()
    results = theirs.beam_results
    for place, rise in zip(nodes, results.D[::2], strict=True):
        assert value(ours, "deflection_all", x=place) == pytest.approx(-rise, abs=1e-10)
    names = (f"reaction_{kind}S{k}_all" for k in range(len(nodes)) for kind in ("", "moment_"))
    rigid = [name for name, stiffness in zip(names, restraints, strict=True) if stiffness < 0]
    assert [value(ours, name) for name in rigid] == pytest.approx(list(results.R), abs=1e-9)
