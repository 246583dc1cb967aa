"""The built manual, in a real browser."""

import json
import re
from math import pi
from urllib.parse import urlencode

import pytest
from browser import in_browser, needs_chromium

from closedform.workbench.shipped import shipped_module

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("manual")]
STEEL_PLATE = "q=1e4 D=19230 nu=0.3"
# What a reader types into the front page, the function and its inputs, and a handbook's answer.
QUESTIONS = {
    "simply supported beam UDL": (
        "simple_span.deflection_uniform x=3 L=6 EI=17.5e6 q=1e4",
        5e4 * 6**4 / (384 * 17.5e6),
    ),
    "continuous beam": ("continuous.moment_full x=5 n=2 L=5 q=1e4", -1e4 * 25 / 8),
    "portal thrust": ("pinned_portal.reaction_A_x_roof L=6 h=4 k=1 q=1e4", 36e4 / (16 * 13 / 3)),
    "arch": ("two_hinged_arch.reaction_A_x_deck L=40 f=8 q=2e4", 2e4 * 1600 / 64),
    "truss deflection": ("warren.deflection_bottom n=1 a=6 h=4 P=1e5 EA=2e8 k_c=1", 12.875 / 2000),
    "pressure vessel": (
        "hemispherical_vessel.wall_meridional_stress_pressure z=1.403 R=1 H=1.5 q=1e6 "
        "thickness=0.025 poisson=0.3",
        25.9e6,
    ),
    "dome": ("sphere.meridional_force_self_weight phi=1.5707963 phi_top=0 R=10 q=2500", -25000),
    "square plate": (
        f"rectangular_plate.deflection_cccc_uniform x=0.5 y=0.5 a=1 b=1 {STEEL_PLATE}",
        0.0012653191e4 / 19230,
    ),
    "round plate": (f"circular_plate.radial_moment_clamped_uniform r=2 a=2 {STEEL_PLATE}", -5000),
    "elastic foundation": ("beam_green.static x=0 EI=6.4e6 k=2.56e7", 1 / 5.12e7),
    "Euler buckling": ("stepped_strut.critical_load alpha=0 beta=1 l=4 EI=2e6", pi**2 * 2e6 / 16),
    "natural frequency": ("beam_frequency.cantilever_omega n=1 l=2 EI=4e4 m=4", 3.5160153 * 25),
    "thick cylinder": ("thick_pipe.pressure_hoop r=0.1 a=0.1 b=0.2 p=3e7 q=0", 5e7),
    "torsion constant": ("polygon_torsion.triangle_constant a=0.1", 3**0.5 * 1e-4 / 80),
}


def test_the_manual_holds_no_cache(built):
    assert not [path for path in built.manual.parent.rglob(".*") if path.is_dir()]


def page_of(built, name):
    return built.manual.parent / "catalogue" / f"{name}.html"


@needs_chromium
def test_a_curve_finds_a_narrow_peak(built, tmp_path):
    given = {"x": 20, "t": 0.25, "V": 80, "P": 1e5, "EI": 6.4e6, "k": 5e7, "m": 300, "c": 2e4}
    script = f"""return [enter({json.dumps({"result-of": "moment"} | given)}).remark,
        enter({{x: 3, "curve-from": -500, "curve-to": 900}}).remark]"""
    peak = shipped_module("moving_load").moment(**given)
    for remark in in_browser(page_of(built, "moving_load"), script, tmp_path):
        assert f"greatest {peak:.6g} N m at x = 20;" in remark


@needs_chromium
def test_a_curve_follows_the_beam_and_has_its_extremes(built, tmp_path):
    script = """return [3, 40].map((n) => [enter({n, L: 7, q: 2, x: 1}).remark,
        one("[name=curve-to]").placeholder])"""
    seen = in_browser(page_of(built, "continuous"), script, tmp_path)
    for n, (remark, end) in zip((3, 40), seen, strict=True):
        true = shipped_module("continuous").moment_full.extremes(n, 7, 9, 2)
        assert re.findall(r"(\S+) N m", remark) == [f"{true.max:.6g}", f"{true.min:.6g}"]
        assert end == str(7 * n)


@needs_chromium
def test_the_front_page_finds_entries_by_an_engineers_words(built, tmp_path):
    wanted = {
        "elastic foundation": {"footing", "moving_load"},
        "winkler": {"footing", "moving_load"},
        "UDL": {"simple_span", "rectangular_plate"},
        "Euler buckling": {"stepped_strut"},
        "pressure vessels": {"hemispherical_vessel"},
    }
    script = f"""return {list(wanted)}.map((words) => (enter({{words}}),
        all("[data-words]:not([hidden]) a").map((a) => a.href.match(/(\\w+)\\.html/)?.[1])))"""
    for names, found in zip(
        wanted.values(), in_browser(built.manual, script, tmp_path), strict=True
    ):
        assert names <= set(found)
        assert "sprengel" not in found


@needs_chromium
def test_a_fold_is_typeset_when_it_opens(built, tmp_path):
    script = """const fold = all("details.named")[3];
        const count = () => fold.querySelectorAll("mjx-container").length;
        const before = count();
        fold.open = true;
        await pause(); await pause();
        const isShort = document.body.scrollHeight < 12000;
        return [before, count() > 0, all("mjx-merror").length, isShort]"""
    page = page_of(built, "hemispherical_vessel")
    assert in_browser(page, script, tmp_path) == [0, True, 0, True]


@needs_chromium
@pytest.mark.parametrize("width", [1280, pytest.param(500, marks=pytest.mark.thorough)])
def test_everyday_questions_get_a_formula_and_a_number(built, width, tmp_path):
    script = f"""return {list(QUESTIONS)}.map((words) => (enter({{words}}),
        all("[data-words]:not([hidden]) a").map((link) => link.href)))"""
    links = in_browser(built.manual, script, tmp_path, width=width)
    script = """document.documentElement.style.scrollBehavior = "auto";
        one(".calculator button").click();
        await pause(); await pause();
        const isInView = (formula) => {
          const box = formula.getBoundingClientRect();
          return box.height > 0 && box.top >= 0 && box.top < innerHeight;
        };
        return [enter({}).result, all("mjx-container[display]").some(isInView)]"""
    for found, (call, answer) in zip(links, QUESTIONS.values(), strict=True):
        module, function, *inputs = call.replace(".", " ", 1).split()
        assert any(f"/{module}.html" in link for link in found), call
        query = "?" + urlencode([("result-of", function), *(tuple(x.split("=")) for x in inputs)])
        result, has_formula = in_browser(page_of(built, module), script, tmp_path, query, width)
        assert float(result.split()[2]) == pytest.approx(answer, rel=1e-6), call
        assert has_formula, call
