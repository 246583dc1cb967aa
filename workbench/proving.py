"""Has a derivation's certificate checked. Nothing else calls a formula proved."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import sympy as sp

from ..codegen.files import BANNER
from ..derivations.progress import announce
from ..derivations.records.formula import LARGEST_INTEGER, Condition, Derivation, Evidence, Formula
from ..derivations.records.ranges import range_conditions
from ..derivations.records.tridiagonal import CELL_BY_CELL, Tridiagonal
from ..derivations.skeleton.notation import in_words
from ..problems.errors import NoClosedFormError
from ..problems.truss import Truss
from ..problems.truss.certificate import Certificate, ClaimedFormula
from ..problems.truss.symbolic.transcript import text_of
from ..verify.truss.proof import DisprovedError, GapError, Proof, check, outputs


def proved(truss: Truss, derivation: Derivation) -> Derivation:
    """Return the derivation with the evidence that the checker allows, and nothing disproved."""
    announce("checking the proof")
    derivation = _with_claims(truss, derivation)
    proof = check(truss, derivation.certificate)
    faults = (*proof.failures.values(), proof.not_rigid)
    gaps = dict.fromkeys(gap for x in faults if isinstance(x, GapError) for gap in x.gaps)
    if late := [gap.holds for gap in gaps if gap.first > derivation.certificate.solved]:
        derivation = _with_claims(truss, _refusing(derivation, late, truss.kind))
        proof = check(truss, derivation.certificate)
    wrong = {k: x for k, x in proof.failures.items() if isinstance(x, DisprovedError)}
    unsolved = {name: f"its guess was disproved in {fault}." for name, fault in wrong.items()}
    formulas = [
        replace(formula, evidence=_evidence(formula, truss, proof, derivation.certificate))
        for formula in derivation.formulas
        if not _rests_on(formula.name, wrong, truss)
    ]
    if not formulas:
        cause = next(iter(unsolved.values()))
        raise NoClosedFormError(f"{truss.name} has no closed form here: {cause}")
    return replace(
        derivation,
        formulas=formulas,
        unsolved={**derivation.unsolved, **unsolved},
        certificate=derivation.certificate if proof.proved else None,
        proof=proof if proof.proved else None,
    )


def _with_claims(truss: Truss, derivation: Derivation) -> Derivation:
    known = outputs(truss)
    claims = {f.name: _claim(truss, f) for f in derivation.formulas if f.name in known}
    about = f"{BANNER} The certificate of {derivation.name}.py."
    certificate = derivation.certificate.model_copy(update={"about": about, "claims": claims})
    return replace(derivation, certificate=certificate)


def _claim(truss: Truss, formula: Formula) -> ClaimedFormula:
    wholes = [argument.symbol for argument in formula.arguments if argument.symbol.is_integer]
    conditions = (condition.holds for condition in range_conditions(formula))
    where = formula.definitions_for(formula.expression)
    return ClaimedFormula(
        value=text_of(formula.expression),
        indices=[symbol.name for symbol in wholes[len(truss.counters) :]],
        accepts=[text_of(holds) for holds in conditions if holds.free_symbols <= set(wholes)],
        where={text_of(name): text_of(value) for name, value in where.items()},
    )


def _refusing(derivation: Derivation, gaps: list[sp.Basic], kind: str) -> Derivation:
    """No exact solution has shown these instances to be rigid, and the proof fails just there."""
    counters = {a.symbol.name: a.symbol for a in derivation.formulas[0].arguments}
    doubtful = sp.Or(*gaps)
    doubtful = doubtful.xreplace({x: counters[x.name] for x in doubtful.free_symbols})
    holds, rule = sp.to_nnf(~doubtful), f"the {kind} may be a mechanism when {in_words(doubtful)}"
    refusal = Condition(holds, counters["n"], rule)
    instances = [*derivation.certificate.members, text_of(holds)]
    return replace(
        derivation,
        formulas=[replace(f, conditions=[*f.conditions, refusal]) for f in derivation.formulas],
        certificate=derivation.certificate.model_copy(update={"members": instances}),
    )


def _rests_on(name: str, wrong: Collection[str], truss: Truss) -> bool:
    """What is no output of the checker's, such as a best depth, falls with any that is wrong."""
    return name in wrong or (bool(wrong) and name not in outputs(truss))


def _evidence(formula: Formula, truss: Truss, proof: Proof, certificate: Certificate) -> Evidence:
    if fault := proof.failures.get(formula.name):
        text = f"{formula.evidence.text}; the proof failed at {fault}"
        return replace(formula.evidence, text=text)
    if formula.name not in proof.proved:
        return formula.evidence
    last = formula.arguments[0].upper[0]
    extent = (
        f"every n >= {truss.n_min}" if last >= LARGEST_INTEGER else f"n = {truss.n_min} .. {last}"
    )
    extent += " and every m in its range" * bool(truss.m)
    how = _evaluation(formula)
    if proof.not_rigid:
        return Evidence.proved(
            f"wherever the {truss.kind} is rigid, for {extent}; rigidity was checked exactly up to "
            f"n = {certificate.solved}{how}"
        )
    is_partial = any(
        x.holds.free_symbols <= _counters(formula, truss) and "mechanism" in x.rule
        for x in formula.conditions
    )
    return Evidence.proved(
        f"for {extent}" + ", but for the mechanisms that it refuses" * is_partial + how
    )


def _evaluation(formula: Formula) -> str:
    """What is proved of a recurrence is the recurrence, and the sum that is taken over it."""
    parts = sp.Tuple(formula.expression, *formula.where.values())
    degrees = {int(node.args[0][2]) for node in parts.atoms(Tridiagonal)}
    if not degrees:
        return ""
    method = "cell by cell in O(n)" if CELL_BY_CELL in degrees else "by doubling in O(log n)"
    return f", as a sum over the redundants' recurrence, which is solved numerically {method}"


def _counters(formula: Formula, truss: Truss) -> set[sp.Symbol]:
    return {argument.symbol for argument in formula.arguments[: len(truss.counters)]}


def proved_frame(derivation: Derivation) -> Derivation:
    """A frame's function is proved if the checker confirms all the skeleton's results in it."""
    skeleton, claimed, rests_on = derivation.certificate
    checked = proved(skeleton, claimed)
    known = {formula.name: formula for formula in checked.formulas}
    formulas, unsolved = [], dict(derivation.unsolved)
    for formula in derivation.formulas:
        names = rests_on[formula.name]
        if wrong := [checked.unsolved[name] for name in names if name in checked.unsolved]:
            unsolved[formula.name] = wrong[0]
            continue
        parts = [known.get(name) for name in names]
        refusals = (x for part in parts if part for x in part.conditions if "may be a" in x.rule)
        conditions = [*formula.conditions, *dict.fromkeys(refusals)]
        evidence = _evidence_of_frame(formula, parts)
        formulas.append(replace(formula, evidence=evidence, conditions=conditions))
    return replace(
        derivation,
        formulas=formulas,
        unsolved=unsolved,
        certificate=checked.certificate,
        proof=checked.proof,
    )


def _evidence_of_frame(formula: Formula, parts: Sequence[Formula | None]) -> Evidence:
    for part in parts:
        if part is None or part.evidence.kind != "proved":
            _, *failure = (part.evidence.text if part else "").partition("; the proof failed")
            return replace(formula.evidence, text=formula.evidence.text + "".join(failure))
    texts = [part.evidence.text.removeprefix("proved ") for part in parts if part]
    extent = texts[0].partition(", as a sum")[0]
    unchecked = "the integrals along one member"
    if not (
        how := _evaluation(replace(formula, where=formula.definitions_for(formula.expression)))
    ):
        is_recurrence = any(", as a sum" in text for text in texts)
        how = ", as a sum over the redundants' recurrence" * is_recurrence
        unchecked += ", and the closed form of that recurrence," * is_recurrence
    else:
        how += ", to 1e-9"
    return Evidence.proved(
        f"{extent}{how}; {unchecked} are derived symbolically, outside the proof"
    )
