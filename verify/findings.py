"""What a verification yields.

A check states inputs and independently computed values. It does not call the function under
test: the judge does, so every check is a check of the function that users call.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from .convergence import Convergence

if TYPE_CHECKING:
    import matplotlib.figure


@dataclass(frozen=True)
class Check:
    """`function(**inputs)` must equal `expected`, to within `tolerance` times `scale`.

    Inputs broadcast, so one check holds many points. `scale` defaults to the size of each
    expected value; give one where values cross zero. `model` names what computed `expected`,
    and `reason` says why the tolerance is what it is. Where `expected` is a `Convergence`, its
    Richardson limit is the expected value and its observed order must match theory too.
    Set `finite_elements` if the model is one of elements with stiffness. Any other is reported
    as an independent computation.
    """

    function: str
    inputs: Mapping[str, ArrayLike]
    expected: ArrayLike | Convergence
    _: KW_ONLY
    tolerance: float = 1e-12
    reason: str = "round-off"
    model: str = "independent values"
    scale: ArrayLike | None = None
    finite_elements: bool = False


@dataclass(frozen=True)
class Limit:
    """The range of an argument, known without the formula: from the description or the model.

    A limit is a number, or a function of the dictionary of all inputs. Checked points are moved
    just outside it, where each must be refused, and just inside, where some must be accepted.
    A whole argument's limit is the last number that is accepted.
    `functions` holds patterns such as "force_*"; by default it is all that take the argument.
    """

    argument: str
    low: float | Callable[[Mapping[str, Any]], ArrayLike] | None = None
    high: float | Callable[[Mapping[str, Any]], ArrayLike] | None = None
    functions: Sequence[str] = ()


@dataclass(frozen=True)
class Refusal:
    """The functions that match the pattern `function` must refuse each of these points.

    Inputs that a function does not take are ignored, and those left out come from a checked
    point. `reason` completes "it gives a number there, though ...".
    """

    function: str
    inputs: Mapping[str, ArrayLike]
    reason: str


@dataclass(frozen=True)
class Unreached:
    """Why no check can reach the branches whose text contains `branch`. `function` is a pattern."""

    function: str
    branch: str
    reason: str


@dataclass(frozen=True)
class Rounding:
    """Why the functions that match `function` lose more than 1e-12 somewhere, and at most what.

    With `points`, a build searches only that many for each, since their true values take long.
    """

    function: str
    bound: float
    reason: str
    points: int | None = None


@dataclass(frozen=True)
class Waiver:
    """Something that a verification left out, such as a point or an order, and why."""

    text: str


@dataclass(frozen=True)
class Claim:
    """A statement that is no single value, such as a bracket or a ranking. False fails."""

    text: str
    holds: bool


@dataclass(frozen=True)
class Published:
    """A printed figure beside the value that a generated function gives for it.

    Without a `cause` the two must agree to within the absolute `tolerance`. With one they must
    differ by more, and the figure is listed as differing.
    """

    label: str
    printed: float
    computed: float
    tolerance: float
    cause: str = ""


@dataclass(frozen=True)
class PublishedFormula:
    """A printed SymPy expression, compared symbolically with the derived formula.

    Symbols match by name. `at` fixes arguments of the derived formula first. With a `cause`
    the two must differ.
    """

    label: str
    function: str
    printed: Any
    at: Mapping[str, Any] | None = None
    cause: str = ""


@dataclass(frozen=True)
class Figure:
    """A picture for the page, drawn only when a page is written. `lead` puts it at the top.

    `points` are arguments of the problem as it is drawn. The page's example takes the first that
    a function accepts, and its curve runs over all of those.
    """

    caption: str
    draw: Callable[["matplotlib.figure.Figure"], object]
    size: tuple[float, float] = (7.0, 4.0)
    lead: bool = False
    points: Sequence[Mapping[str, float]] = ()


@dataclass(frozen=True)
class Table:
    """A table for the page. Floats are printed to seven digits. One that `leads` opens the page."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str | float]]
    leads: bool = False


@dataclass(frozen=True)
class Note:
    """A paragraph of plain text for the page, optionally under a heading of its own.

    One that `leads` stands near the top of the page, and `closedform derive` prints it.
    """

    text: str
    heading: str = ""
    leads: bool = False


@dataclass(frozen=True)
class Probe:
    """The displacement of `node` along `direction` is `function(**inputs)`, to `tolerance`."""

    function: str
    inputs: Mapping[str, float]
    node: int
    direction: tuple[float, float, float]
    tolerance: float


@dataclass(frozen=True)
class Deck:
    """An Abaqus/CalculiX input deck with one step, which prints U for its probes' nodes."""

    name: str
    text: str
    probes: Sequence[Probe]


Judged = (
    Check | Limit | Refusal | Unreached | Rounding | Waiver | Claim | Published | PublishedFormula
)
Finding = Judged | Figure | Table | Note | Deck
