"""Arguments with units. Pint's are converted, and no other's is dropped. Pint is not imported."""

import re as _re
from collections.abc import Sequence
from typing import Any

import numpy as np

# copied from here
_SI_UNITS = {"[length]": "m", "[mass]": "kg", "[time]": "s", "[temperature]": "K"}
_OPEN_UNIT = _re.compile(r"\bany\b")  # where the record leaves the dimension open
_SPELLINGS = (
    (r"\b([kM]?N)([cm]?m)(?![a-z])", r"\1 \2"),  # kNm; pint's own Nm is a count of yarn
    (r"(?<=[A-Za-z])[-.](?=[A-Za-z])", " "),  # kN-m, N.m
    (r"(?<=[a-z])(-?\d)\b", r"^\1"),  # mm4, s-1
)


def _is_quantity(given: Any) -> bool:
    return hasattr(type(given), "m_as")


def _unit_of(given: Any) -> Any:
    """The unit that an object of any library carries, or None."""
    if hasattr(type(given), "attrs"):  # whose other attributes may be columns or coordinates
        return getattr(getattr(given, "dtype", None), "units", None)
    if hasattr(given, "dimensions") and not hasattr(given, "shape"):
        return given.dimensions
    unit = getattr(given, "unit", None)
    return getattr(given, "units", None) if unit is None else unit


class _Units:
    """The units of one call: those of the record, in the registry of the caller's quantities."""

    def __init__(self, function: str, names: Sequence[str], texts: Sequence[str]) -> None:
        self.function, self.result_text = function, texts[-1]
        self.texts = dict(zip(names, texts[:-1], strict=True))
        self.registry: Any = None
        self.opened: dict[str, str] = {}  # what "any" stands for, by argument

    def number(self, name: str, given: Any) -> Any:
        """Return the argument as plain numbers in the unit of its record."""
        text = self.texts[name]
        if hasattr(type(given), "dims") and _is_quantity(getattr(given, "data", None)):
            given = given.data
        if _is_quantity(given):
            return self._converted(name, given)
        unit, label = _unit_of(given), getattr(given, "attrs", {}).get("units", text)
        if unit is None and label == text:
            return given
        wanted = "SI units" if _OPEN_UNIT.search(text) else f"[{text}]"
        raise TypeError(
            f"{self.function}: {name} has the unit [{label if unit is None else unit}], which "
            f"would be lost. Give plain numbers in {wanted}, or a pint quantity."
        )

    def attached(self, result: Any, per: str = "") -> Any:
        """Return the result, or its derivative by the argument `per`, with any unit."""
        if self.registry is None:
            return result
        unit = self._unit("") / self._unit(per) if per else self._unit("")
        return self.registry.Quantity(result, unit)

    def like(self, name: str, values: Any) -> Any:
        """Return values of an argument, with its unit if the call had any."""
        return values if self.registry is None else self.registry.Quantity(values, self._unit(name))

    def _converted(self, name: str, given: Any) -> Any:
        self.registry = given._REGISTRY
        if self.texts[name] == "any":
            powers = given.dimensionality.items()
            in_si = [f"{_SI_UNITS[base]}^{power}" for base, power in powers if base in _SI_UNITS]
            self.opened[name] = " ".join(in_si) or "1"
        unit = self._unit(name)
        if given.dimensionality != unit.dimensionality:
            fault = f"it needs the dimension of [{self.texts[name]}]"
        elif type(given)(0.0, given.units).m_as(unit) != 0:
            fault = "that has another zero. Give a difference in delta_degC, and a level in K"
        elif _mixes_turns(given.units, unit) or _mixes_turns(unit, given.units):
            fault = f"pint would drop the factor 2 pi on the way to [{unit}]. Convert it yourself"
        else:
            widened = given.magnitude * np.float64(1)  # short floats would lose digits on the way
            return type(given)(widened, given.units).m_as(unit)
        raise ValueError(f"{self.function}: {name} is in [{given.units}], but {fault}")

    def _unit(self, name: str) -> Any:
        """The unit of an argument or, with no name, of the result."""
        text = self.texts.get(name, self.result_text)
        if text == "any" and name:
            return self.registry.Unit(self.opened.get(name, "1"))
        first = [*self.opened.values(), "1"][0]
        spelled = _OPEN_UNIT.sub(f"({first})", text.strip("- ") or "1")
        for pattern, replacement in _SPELLINGS:
            spelled = _re.sub(pattern, replacement, spelled)
        try:
            return self.registry.Unit(spelled)
        except Exception:  # of many kinds, from Python's tokenizer too
            raise ValueError(
                f"{self.function}: pint cannot read the unit [{text}] of {name or 'the result'}. "
                "Give plain numbers."
            ) from None


def _mixes_turns(first: Any, second: Any) -> bool:
    """Whether the first counts cycles and the second angles, which pint holds to be alike."""
    return "hertz" in f"{first:D}" and "radian" in f"{(1 * second).to_root_units().units:D}"
