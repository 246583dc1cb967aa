"""Writes a module's exact values, and its input decks, for testing an FE code."""

import inspect
import json
from collections.abc import Sequence
from pathlib import Path
from types import ModuleType
from typing import Any

from ..codegen.files import write_if_changed
from ..codegen.naming import identifier
from ..derivations import Derivation, Formula
from ..publish.verdict import Verdict
from ..verify.findings import Deck, Finding, Probe

FORMAT = 1


def write_benchmark_case(
    folder: Path,
    derivation: Derivation,
    functions: ModuleType,
    findings: Sequence[Finding],
    verdict: Verdict,
) -> None:
    decks = {_file_name(derivation.name, f): f for f in findings if isinstance(f, Deck)}
    case = {
        "format": FORMAT,
        "name": derivation.name,
        "title": verdict.title,
        "source": derivation.source,
        "checked_against": verdict.checked_against,
        "functions": {f.name: _function(f, functions, verdict) for f in derivation.formulas},
        "decks": [
            {"file": file, "probes": [_probe(probe, functions) for probe in deck.probes]}
            for file, deck in decks.items()
        ],
    }
    for file, deck in decks.items():
        write_if_changed(folder / file, deck.text)
    write_if_changed(folder / f"{derivation.name}.json", json.dumps(case, indent=1) + "\n")


def _file_name(module: str, deck: Deck) -> str:
    stem = deck.name.removesuffix(".inp")
    return f"{stem}.inp" if stem.startswith(module) else f"{module}_{stem}.inp"


def _function(formula: Formula, functions: ModuleType, verdict: Verdict) -> dict[str, Any]:
    points, defaults = {}, _defaults(getattr(functions, formula.name))
    for check in verdict.checks_of(formula.name):
        for index, value in enumerate(check.values):
            inputs = defaults | {name: column[index] for name, column in check.inputs.items()}
            points[str(inputs)] = {"inputs": inputs, "value": value}
    return {
        "meaning": formula.meaning,
        "unit": formula.unit,
        "evidence": formula.evidence.text,
        "checked_against": next(
            f.checked_against for f in verdict.functions if f.name == formula.name
        ),
        "arguments": {
            identifier(argument.symbol): {"meaning": argument.meaning, "unit": argument.unit}
            for argument in formula.arguments
        },
        "points": list(points.values()),
    }


def _probe(probe: Probe, functions: ModuleType) -> dict[str, Any]:
    function = getattr(functions, probe.function)
    inputs = _defaults(function) | {name: float(v) for name, v in probe.inputs.items()}
    return {
        "function": probe.function,
        "inputs": inputs,
        "node": int(probe.node),
        "direction": list(map(float, probe.direction)),
        "value": function(**inputs),
        "tolerance": probe.tolerance,
    }


def _defaults(function: Any) -> dict[str, Any]:
    """Return every argument, in order, with its default if it has one."""
    parameters = inspect.signature(function).parameters.values()
    return {p.name: p.default for p in parameters if p.kind is not p.KEYWORD_ONLY}
