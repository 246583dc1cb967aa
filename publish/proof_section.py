"""The proof of a truss's formulas, in a form that a referee can follow."""

from collections.abc import Iterator

import sympy as sp

from ..derivations import Derivation
from ..derivations.records.typeset import equations_latex
from ..problems.truss.certificate import Certificate, Forces
from ..problems.truss.description import AXES
from ..problems.truss.symbolic.transcript import expression_of
from ..verify.truss.proof import Proof
from .page import Block, Cell, Equation, FileLink, Grid, Group, Heading, Paragraph

_MOST_CLASSES = 80


def proof_blocks(derivation: Derivation) -> Iterator[Block]:
    certificate: Certificate = derivation.certificate
    proof: Proof = derivation.proof
    yield Heading("Proof")
    yield Paragraph(
        "Fitting only guessed the formulas. A checker that uses none of that code has proved "
        f"{len(proof.proved)} of the {len(certificate.claims)} displacements, forces and "
        "reactions, for lengths in general. It read only the description and this file:"
    )
    yield FileLink(
        f"the certificate, {derivation.name}.proof.json", f"{derivation.name}.proof.json"
    )
    if proof.is_of_frame:
        yield Paragraph(
            "The checker takes the frame as a truss whose joints also turn, about z. A member is a "
            "bar for each of its actions: the axial force, the mean of its end moments (bending) "
            "and their difference (shear). A moment stands over the member's length, as a force. "
            "P and EA are 1. The bars' stiffnesses and misfits, and any closed form of the "
            "recurrence, are derived symbolically and are no part of this proof."
        )
    if proof.failures:
        rows = [(name, str(fault)) for name, fault in proof.failures.items()]
        yield Grid("", ["Not proved", "The step that failed"], rows)
    yield Paragraph(
        "Equilibrium. For every n, each joint lies in one class of this table. A group's name "
        "stands for its force over its length, F is the load and R the reaction. With the forces "
        "above put in, each equation is an identity in the whole numbers and the lengths. An index "
        "* is summed over, and dx is then each bar's own projection."
    )
    yield Grid("", ["Joint", "Where", "Identities"], proof.classes[:_MOST_CLASSES])
    if (hidden := len(proof.classes) - _MOST_CLASSES) > 0:
        yield Paragraph(f"There are {hidden} more classes.")
    yield Paragraph(_compatibility(certificate))
    for k, state in enumerate(certificate.states, 1):
        row = f", for {state.index} = 1 .. {state.count}" if state.index else ""
        yield _forces(f"State of self-stress {k}{row}", state, proof)
    if certificate.unit_loads:
        yield Paragraph(
            "Displacements. These forces satisfy the same equations under a force along the "
            "displacement. Their Maxwell-Mohr sum with the true forces, taken in closed form or "
            "compared term by term, equals the formula."
        )
    for name, forces in certificate.unit_loads.items():
        yield _forces(f"Under a force along {name}", forces, proof)
    yield Paragraph(_rigidity(certificate, proof))


def _compatibility(certificate: Certificate) -> str:
    if not certificate.states:
        return (
            "Uniqueness. The bars and supports that can carry force are as many as the joints' "
            "freedoms, for every n. So a rigid instance has no other solution."
        )
    text = (
        "Compatibility. These states are in equilibrium with no load. They are independent, and as "
        "many as Maxwell's count allows a rigid truss. The true forces do no work on any of them."
    )
    recurrence = (
        " For the rows of states, that is the recurrence above. Its coefficients equal the work of "
        "one state on another and its right sides the gaps, in every cell of every instance. Its "
        "matrix is therefore positive definite, and it has one solution. Each formula has the "
        "weights on that solution which the forces or the Maxwell-Mohr sum have. The solution "
        "itself is no part of the proof."
    )
    return text + recurrence * any(x.is_released for x in certificate.loads.values())


def _rigidity(certificate: Certificate, proof: Proof) -> str:
    if proof.not_rigid or not (order := certificate.order):
        return (
            f"Rigidity is not proved. The step that failed is {proof.not_rigid}. Exact solutions "
            f"show every instance that is accepted to be rigid up to n = {certificate.solved}."
        )
    seeds = (
        f"The certificate gives bar forces that carry single forces, {len(order.seeds)} in all, "
        "so by virtual work a motion that strains no bar is zero along those. "
    )
    bars = "its own bars" if order.reach == 1 else f"the bars up to {order.reach} away"
    level = f"{'rising' if order.sign > 0 else 'falling'} {AXES[order.axis]}"
    if order.slant:
        form = sum(order.weight(k) * sp.Symbol(name) for k, name in enumerate(AXES))
        level = f"rising {form}, with every length as 1"
    return (
        f"Rigidity. {seeds * bool(order.seeds)}Take the joints in the order of {level}. In every "
        f"class, a joint is held by its supports and {bars}, once those before it are. So no "
        "instance can move."
    )


def _forces(caption: str, forces: Forces, proof: Proof) -> Group:
    rows: list[list[Cell]] = [
        [group, _typeset("N", text)] for group, text in zip(proof.groups, forces.bars, strict=True)
    ]
    rows += [["where", _typeset(name, text)] for name, text in forces.where.items()]
    return Group([Grid("", ["Bars", "Force"], rows)], caption)


def _typeset(name: str, text: str) -> Equation:
    lines = r" \\ ".join(equations_latex([(sp.Symbol(name), expression_of(text))]))
    return Equation(rf"\begin{{gathered}}{lines}\end{{gathered}}")
