"""A public function, as the printers of other languages need it."""

from dataclasses import dataclass

NO_FINITE_VALUE = "the result has no finite value in double precision"

Range = tuple[float, float, bool, str]  # low, high, whether whole, and in words


@dataclass(frozen=True)
class Function:
    """`value`, `setup` and `rules` name its kernels. See `_Kernels` in the runtime."""

    name: str
    arguments: list[str]
    meaning: str
    ranges: list[Range]
    breaches: list[tuple[str, str]]
    refusal: str
    value: str
    setup: str
    rules: str
    has_slow_path: bool
