"""What a derivation hands to the checker of proofs. None of it is trusted.

Every expression is text in SymPy's notation, in n, m, an entry's indices and the file's symbols.
"""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

MOST_REMAINDERS = 70  # in one force. With more, a proof takes many times as long as the guess.


class _Record(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Forces(_Record):
    """The force in each entry of bars, tension positive. `where` defines the other names."""

    bars: list[str]
    where: dict[str, str] = {}

    @property
    def is_too_long(self) -> bool:
        return any(text.count("Mod(") > MOST_REMAINDERS for text in self.bars)


class Solution(Forces):
    """The true forces are `bars` plus each state of self-stress times its redundant.

    If it `is_released`, the rows of states are still to be added to `bars` and to each single
    state, by the recurrence that closes their gaps.
    """

    redundants: list[str] = []
    is_released: bool = False


class State(Forces):
    """A self-stress or, with an `index` that runs from 1 to `count`, a row of them."""

    index: str = ""
    count: str = "1"


class Seed(Forces):
    """A force at a joint, which has a coefficient for each slot, and forces that carry it."""

    point: list[str]
    force: list[str]


class Order(_Record):
    """With the seeds held, joints are fixed in the order of a coordinate, times `sign`.

    That takes bars up to `reach` away from each. A `slant` adds these multiples of the coordinates,
    for a truss that grows along several axes.
    """

    axis: int = Field(ge=0, le=2)
    sign: Literal[1, -1]
    reach: int = Field(ge=1, le=3)
    slant: tuple[int, ...] = ()
    seeds: list[Seed]

    def weight(self, axis: int) -> int:
        """Return the multiple of a coordinate in a joint's level."""
        return self.sign * (axis == self.axis) + sum(self.slant[axis : axis + 1])


class ClaimedFormula(_Record):
    """A function as it is shipped. It accepts whole numbers that meet all of `accepts`."""

    value: str
    indices: list[str] = []
    accepts: list[str] = []
    where: dict[str, str] = {}


class Certificate(_Record):
    """The proof is for the `members` that meet all of these conditions.

    `unit_loads` carry a force along each displacement. Up to n = `solved`, exact solutions have
    shown the instances to be rigid.
    """

    about: str = ""
    members: list[str]
    solved: int
    loads: dict[str, Solution]
    unit_loads: dict[str, Forces]
    states: list[State]
    order: Order | None
    claims: dict[str, ClaimedFormula] = {}

    def text(self) -> str:
        return self.model_dump_json(indent=1, exclude_defaults=True) + "\n"
