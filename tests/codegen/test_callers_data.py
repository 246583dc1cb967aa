"""Units, labels and masks of the caller's data are honoured or refused, and never dropped."""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pint
import pytest
import sympy as sp
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from support import compiled

from closedform.derivations import Argument, Derivation, Formula
from closedform.generated import sprengel
from closedform.workbench.entries import catalogue
from closedform.workbench.shipped import shipped_module

deflection = sprengel.deflection_top
POINT = {"n": 3, "a": 3.0, "h": 4.0, "P": 1.0, "EA": 1.0}
VALUE = 385.84375
Quantity = pint.UnitRegistry().Quantity


def at(**changes):
    return deflection(**(POINT | changes))


def identity(unit, result=None):
    x = sp.Symbol("x", real=True)
    formula = Formula("f", x, [Argument(x, unit=unit)], unit=result or unit)
    return compiled(Derivation("sample", [formula])).f


@settings(derandomize=True, deadline=None, max_examples=12)
@given(st.sampled_from(["mm", "ft", "km"]), st.sampled_from(["kN", "lbf", "kg m/s^2"]))
def test_the_result_is_the_same_in_any_units(length, force):
    a, h, P = Quantity(3, "m").to(length), Quantity([4, 4], "m"), Quantity(1, "N").to(force)
    result = at(a=a, h=h, P=P)
    assert result.m_as("m") == pytest.approx([VALUE, VALUE], rel=1e-14)


def test_a_gradient_has_the_unit_of_the_result_over_that_of_the_argument():
    gradient = deflection.gradient(**(POINT | {"P": Quantity(2, "kN")}))
    assert gradient["P"].m_as("m/kN") == pytest.approx(1000 * VALUE)
    assert gradient["h"].m_as("1") == pytest.approx(2000 * -123.546875)


def test_short_floats_are_widened_before_they_are_converted():
    assert at(a=Quantity(np.float32([3001]), "mm")).m == pytest.approx(at(a=3.001), rel=1e-15)


def test_a_wrong_dimension_is_refused():
    with pytest.raises(ValueError, match=r"P is in \[kilogram\], but .* dimension of \[N\]"):
        at(P=Quantity(1, "kg"))
    with pytest.raises(ValueError, match=r"n is in \[meter\]"):
        at(n=Quantity(3, "m"))


def test_pint_reads_every_unit_of_the_catalogue():
    modules = map(shipped_module, catalogue())
    functions = (getattr(module, name) for module in modules for name in module.__all__)
    units = {unit for function in functions for unit in function._compiled.units}
    assert {"N m^2", "N m/m", "rad"} <= units
    for unit in units:
        Quantity(1, unit.replace("any", "m"))


@pytest.mark.parametrize(
    ("unit", "quantity", "number"),
    [
        ("rad", Quantity(90, "deg"), np.pi / 2),
        ("rad/s", Quantity(60, "rpm"), 2 * np.pi),
        ("rad/s", Quantity(3, "1/s"), 3),
        ("K", Quantity(9, "delta_degF"), 5),
        ("-", Quantity(5, "percent"), 0.05),
        ("kNm", Quantity(1, "MN mm"), 1),
        ("kip-ft", Quantity(12, "kip in"), 1),
        ("N/mm2", Quantity(1, "GPa"), 1000),
        ("kN·m²", Quantity(1, "N km^2"), 1000),
        ("any", Quantity(2, "1/mm"), 2000),
    ],
)
def test_units_as_people_write_them(unit, quantity, number):
    result = identity(unit)(quantity)
    assert result.magnitude == pytest.approx(number, rel=1e-15)
    assert result.m_as(quantity.units) == pytest.approx(quantity.magnitude, rel=1e-15)


@pytest.mark.parametrize(
    ("unit", "quantity", "message"),
    [
        ("rad/s", Quantity(50, "Hz"), "factor 2 pi"),
        ("Hz", Quantity(50, "rpm"), "factor 2 pi"),
        ("K", Quantity(20, "degC"), "delta_degC"),
        ("bricks (dry", Quantity(1, "m"), r"cannot read the unit \[bricks \(dry\] of x"),
    ],
)
def test_a_doubtful_conversion_is_refused(unit, quantity, message):
    with pytest.raises(ValueError, match=message):
        identity(unit)(quantity)


class ArrayWithUnit(np.ndarray):
    unit = "mm"


@pytest.mark.parametrize(
    "a",
    [
        np.ones(2).view(ArrayWithUnit),
        SimpleNamespace(units="mm"),
        xr.DataArray([3000.0], attrs={"units": "mm"}),
        [3.0, Quantity(3000, "mm")],
        [[Quantity([3000], "mm")]],
        pd.Series([Quantity(3000, "mm")], dtype=object),
        [np.ma.array([3.0, 3.0], mask=[False, True])],
    ],
)
def test_no_unit_or_mask_is_stripped(a):
    with pytest.raises(TypeError, match=r"deflection_top: a .* would be lost"):
        at(a=a)


def test_out_takes_no_unit():
    with pytest.raises(TypeError, match="out must have no unit"):
        at(out=np.ones(2).view(ArrayWithUnit))


def test_labelled_data_may_hold_a_quantity_or_name_the_right_unit():
    assert at(a=xr.DataArray(Quantity([3000], "mm"))).m_as("m") == [VALUE]
    assert at(a=xr.DataArray([3.0], attrs={"units": "m"})) == [VALUE]
    assert at(a=pd.Series([3.0], index=["units"])) == [VALUE]


def along(dimension, *labels):
    return xr.DataArray(np.full(len(labels), 4.0), {dimension: list(labels)})


def test_labels_that_agree_are_paired():
    series, grid = along("x", 1, 2).to_series(), along("y", 5, 6, 7) * along("x", 1, 2) / 4
    for a, h in [(series, series), (series, [4, 4]), (grid, along("x", 1, 2)), (grid, series)]:
        assert (at(a=a, h=h) == at(a=4, h=4)).all()


@pytest.mark.parametrize(
    ("a", "h", "mend"),
    [
        (along("x", 1, 2).to_series(), along("x", 2, 1).to_series(), r"a\.align\(h\)"),
        (along("x", 1).to_series(), along("x", 1, 2).to_series(), r"a\.align\(h\)"),
        (along("x", 1, 2), along("x", 1, 3), r"xarray\.align\(a, h\)"),
        (along("x", 1, 2), along("y", 1, 2), r"'x' with 'y'.*xarray\.broadcast\(a, h\)"),
        (along("x", 1, 2) * along("y", 1, 2), along("x", 1, 2), "'y' with 'x'"),
        (along("x", 1, 2), along("x", 2, 1).to_series(), "reindex"),
    ],
)
def test_labels_that_disagree_are_refused_with_the_mend(a, h, mend):
    for function in (deflection, deflection.gradient):
        with pytest.raises(ValueError, match=f"a and h .*{mend}"):
            function(**(POINT | {"a": a, "h": h}), invalid="nan")


def test_a_masked_entry_is_named_as_masked():
    h = np.ma.array([4.0, 4.0], mask=[False, True])
    for function in (deflection, deflection.gradient):
        for masked in (h, Quantity(h, "m")):
            with pytest.raises(ValueError, match="h is masked at index 1"):
                function(**(POINT | {"h": masked}))
    assert np.isnan(at(h=h, invalid="nan")).tolist() == [False, True]
    with pytest.raises(ValueError, match=r"a = -1\.0 at index 0"):
        at(a=[-1.0, 3.0], h=h)


def test_a_call_imports_none_of_these_libraries():
    code = "import sys; from closedform.generated.sprengel import deflection_top as f;"
    code += "f([3], 3, 4, 1, 1); assert not sys.modules.keys() & {'pint', 'pandas', 'xarray'}"
    subprocess.run([sys.executable, "-c", code], check=True)
