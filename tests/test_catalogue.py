"""One real build of the whole catalogue, and what must hold for every entry of it."""

import inspect
import json
import re
from functools import lru_cache
from html.parser import HTMLParser

import mpmath
import numpy as np
import pytest
from calculix import needs_calculix, run_deck
from foreign import LANGUAGES

import closedform
from closedform.codegen.embedding import shared_runtime
from closedform.codegen.module import ModuleSource
from closedform.codegen.naming import identifier
from closedform.derivations.records.exact import evaluate_exact
from closedform.verify import Check
from closedform.workbench.cache import EntryFolder, Task
from closedform.workbench.entries import catalogue
from closedform.workbench.judging.checks import run_check
from closedform.workbench.modules import orphans
from closedform.workbench.places import SHIPPED, cache_folder
from closedform.workbench.shipped import shipped_module

pytestmark = pytest.mark.slow
# All tests of an entry go to one worker, which derives it and compiles each kernel once.
ENTRIES = [pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in catalogue()]
SHARES = ["some", pytest.param("the others", marks=pytest.mark.thorough)]
MOST_COMPILED = 6  # functions of a module, in a run that is not thorough


def share_of(functions, share):
    step = -(-len(functions) // MOST_COMPILED)
    return [x for k, x in enumerate(functions) if (k % step == 0) == (share == "some")]


@lru_cache(maxsize=1)
def derived(name):
    return catalogue()[name].derive()


@lru_cache(maxsize=1)
def source_of(name):
    return ModuleSource(derived(name))


WITH_DECKS = [
    name
    for name, entry in catalogue().items()
    if entry.problem_file.is_file() or entry.topic == "plate"
]


def record(built, name):
    return EntryFolder(catalogue()[name], cache_folder(built.manual.parent))


def test_the_committed_modules_are_the_derived_and_verified_ones(built):
    assert [verdict.name for verdict in built.verdicts if verdict.passed] == list(catalogue())
    assert orphans(SHIPPED) == []
    for name in catalogue():
        for file in (record(built, name).catalogue_module, record(built, name).formulas):
            assert file.read_text("utf-8") == (SHIPPED / file.name).read_text("utf-8"), file.name
    assert (SHIPPED / "_runtime.py").read_text("utf-8") == shared_runtime()


def test_a_second_build_redoes_nothing(built):
    assert all(record(built, name).is_current(Task.BUILD) for name in catalogue())
    files = [
        built.manual,
        *built.modules.iterdir(),
        cache_folder(built.manual.parent) / "manual.seal",
    ]
    before = [file.stat().st_mtime_ns for file in files]
    closedform.build(out=built.modules.parent)
    assert [file.stat().st_mtime_ns for file in files] == before


@pytest.mark.parametrize("name", ENTRIES)
def test_ten_tolerances_turn_each_function_red(built, name):
    verdict = record(built, name).verdict()
    for function in verdict.functions:
        checks = verdict.checks_of(function.name)
        # A function that is zero throughout, like the force in an idle bar, can only be shifted.
        shift = not any(value for check in checks for value in check.values)
        true = getattr(shipped_module(name), function.name)
        assert not any(fails_when_off(true, check, 0, shift) for check in checks), function.name
        assert any(fails_when_off(true, check, 10, shift) for check in checks), function.name


@pytest.mark.parametrize("share", SHARES)
@pytest.mark.parametrize("name", ENTRIES)
def test_the_loops_give_the_checked_values_to_the_bit(built, name, share, monkeypatch):
    verdict = record(built, name).verdict()
    for function in share_of(verdict.functions, share):
        check, public = (
            verdict.checks_of(function.name)[0],
            getattr(shipped_module(name), function.name),
        )
        monkeypatch.setattr(public._compiled, "points_so_far", 10**9)
        inputs = {argument: np.tile(column, 64) for argument, column in check.inputs.items()}
        assert public(**inputs).tolist() == check.values * 64, function.name


@pytest.mark.parametrize("run", LANGUAGES)
@pytest.mark.parametrize("name", ENTRIES)
def test_other_languages_give_the_checked_values(built, name, run, tmp_path):
    verdict, rows, expected = record(built, name).verdict(), {}, {}
    for function in verdict.functions:
        checks, public = (
            verdict.checks_of(function.name),
            getattr(shipped_module(name), function.name),
        )
        parameters = list(inspect.signature(public).parameters.values())[:-3]
        rows[function.name] = [
            [check.inputs[p.name][k] if p.name in check.inputs else p.default for p in parameters]
            for check in checks
            for k in range(len(check.values))
        ]
        expected[function.name] = np.hstack([[check.values, check.scales] for check in checks])
    found = run(source_of(name), rows, tmp_path)
    for function, values in found.items():
        true, scales = expected[function]
        assert (abs(values - true) <= 2e-12 * np.maximum(abs(true), scales)).all(), function


def fails_when_off(function, result, tolerances, shift):
    def perturbed(**inputs):
        values = function(**inputs)
        size = max(*result.scales, 1e-300) if shift else values
        return values + tolerances * result.tolerance * size

    check = Check(
        result.function,
        result.inputs,
        result.expected,
        tolerance=result.tolerance,
        scale=result.scales,
    )
    return bool(run_check(check, perturbed).fault)


@pytest.mark.parametrize("share", SHARES)
@pytest.mark.parametrize("name", ENTRIES)
def test_gradients_agree_with_mpmath(built, name, share):
    verdict, random = record(built, name).verdict(), np.random.default_rng(0)
    for formula in share_of(derived(name).formulas, share):
        function = getattr(shipped_module(name), formula.name)._compiled
        point, scale = point_off_the_edges(formula, function, verdict, random)
        reals = [a.symbol.name for a in formula.arguments if not a.symbol.is_integer]
        direction = {real: point[real] * random.uniform(0.5, 1) for real in reals}
        with mpmath.workdps(50):
            step = mpmath.mpf("1e-10")
            ahead, behind = (
                evaluate_exact(formula, {s: x + h * direction.get(s, 0) for s, x in point.items()})
                for h in (step, -step)
            )
            exact = float(mpmath.re(ahead - behind) / (2 * step))
        slope = np.dot([*function.gradient(*point.values()).values()], [*direction.values()])
        assert abs(slope - exact) <= 1e-9 * max(abs(exact), scale), (formula.name, point)


def point_off_the_edges(formula, function, verdict, random):
    """Move a checked point a little, since checks favour the edges and kinks."""
    checks = verdict.checks_of(formula.name)
    for attempt in range(500):
        check = checks[random.integers(len(checks))]
        index = random.integers(len(check.values))
        # One factor for all keeps the equalities that some ranges demand.
        point, common = {}, random.uniform(0.99, 1.01)
        for argument in formula.arguments:
            column = check.inputs.get(identifier(argument.symbol))
            factor = 1 if argument.symbol.is_integer else common
            common = random.uniform(0.99, 1.01) if attempt < 400 else common
            point[argument.symbol.name] = factor * (column[index] if column else argument.default)
        pairs = zip(function.arguments, point.values(), strict=True)
        given = {name: np.full(2, float(x)) for name, x in pairs if name in check.inputs}
        value = function.public(**given, invalid="nan")[0]
        # No factor moves an edge at zero, such as a closed top, where a slope may be 0 times ∞.
        is_on_edge = any(point[a.symbol.name] == 0 == a.lower[0] for a in formula.arguments)
        if np.isfinite(value) and not (is_on_edge and attempt < 100):
            return point, max(abs(value), check.scales[index])
    raise AssertionError(f"no valid point near those that {formula.name} was checked at")


@needs_calculix
@pytest.mark.parametrize("name", WITH_DECKS)
def test_calculix_agrees_on_the_exported_decks(built, name, tmp_path):
    folder = record(built, name).case
    decks = json.loads((folder / f"{name}.json").read_text())["decks"]
    assert decks
    for deck in decks:
        moves = run_deck((folder / deck["file"]).read_text(), tmp_path)
        assert deck["probes"] or catalogue()[name].topic == "frame"  # whose joints may not move
        for probe in deck["probes"]:
            computed = np.dot(moves[probe["node"]], probe["direction"])
            assert computed == pytest.approx(probe["value"], rel=probe["tolerance"], abs=0)


class References(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.ids, self.links, self.loads = set(), set(), set()
        self.feed(page.read_text("utf-8"))

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        self.ids.add(attributes.get("id"))
        if target := attributes.get("src") or attributes.get("href"):
            (self.links if tag == "a" else self.loads).add(target)


def test_the_manual_has_no_dead_link_and_needs_no_network(built):
    folder = built.manual.parent
    pages = {page.resolve(): References(page) for page in folder.rglob("*.html")}
    assert {folder / "catalogue" / f"{name}.html" for name in catalogue()} <= set(pages)
    for page, references in pages.items():
        assert not any("//" in target for target in references.loads), page
        for target in references.loads | {link for link in references.links if "//" not in link}:
            path, _, fragment = re.sub(r"\?[^#]*", "", target).partition("#")
            file = (page.parent / path).resolve() if path else page
            assert file.is_file(), (page, target)
            assert not fragment or fragment in pages[file].ids, (page, target)
