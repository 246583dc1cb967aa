"""A beam as a chain of nodes, and of uniform stretches between them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp

from ..parts import CELL, ZERO, CellRun, Joint, PointLoad, Row, Simple, Span, spans

_MOST_UNROLLED = 24  # stretches of a run whose count is a number


@dataclass(eq=False)
class Node:
    """A joint, an end or a change of section. Nodes are numbered from the left."""

    number: sp.Expr
    joint: Joint
    load: PointLoad

    @property
    def at(self) -> sp.Expr:
        return self.joint.at


@dataclass(eq=False)
class Stretch:
    """Pieces of one section with no joint between them, after a node, or before the first one.

    `loads` are those where each later piece starts.
    """

    node: Node | None
    pieces: list[Span]
    loads: list[PointLoad] = field(default_factory=list)

    @property
    def at(self) -> sp.Expr:
        return self.pieces[0].at

    @property
    def end(self) -> sp.Expr:
        return self.pieces[-1].end

    @property
    def length(self) -> sp.Expr:
        return sp.Add(*(piece.length for piece in self.pieces))

    @property
    def origin(self) -> sp.Expr:
        """Where its own coordinate starts."""
        return next((place for place in (self.at, self.end) if not place.is_infinite), ZERO)


@dataclass(eq=False)
class Run:
    """`count` equal cells, whose stretches are in terms of CELL."""

    stretches: list[Stretch]
    count: sp.Expr
    may_be_empty: bool

    @property
    def pitch(self) -> sp.Expr:
        return sp.Add(*(stretch.length for stretch in self.stretches))

    @property
    def node(self) -> Node:
        assert self.stretches[0].node
        return self.stretches[0].node

    @property
    def at(self) -> sp.Expr:
        return self.node.at.xreplace({CELL: ZERO})

    @property
    def end(self) -> sp.Expr:
        return sp.factor_terms(sp.expand(self.node.at.xreplace({CELL: self.count})))

    def number(self, cell: sp.Expr) -> sp.Expr:
        """Return that of the node at which a cell starts."""
        return sp.expand(self.node.number.xreplace({CELL: sp.S(cell)}))


@dataclass
class Chain:
    """`last` is the node at the right end, unless the beam is endless there."""

    links: list[Stretch | Run]
    last: Node | None

    @property
    def runs(self) -> list[Run]:
        return [link for link in self.links if isinstance(link, Run)]

    @property
    def is_symmetric_span(self) -> bool:
        first = self.links[0].node
        is_one = len(self.links) == 1 and not self.runs
        return bool(
            is_one and first and self.last and first.joint.amounts == self.last.joint.amounts
        )

    def stretches(self) -> Iterator[tuple[Stretch, Run | None]]:
        for link in self.links:
            if isinstance(link, Run):
                yield from ((stretch, link) for stretch in link.stretches)
            else:
                yield link, None

    def nodes(self) -> Iterator[tuple[Node, Run | None]]:
        yield from ((stretch.node, run) for stretch, run in self.stretches() if stretch.node)
        if self.last:
            yield self.last, None

    def is_before_end(self, link: Stretch | Run, place: sp.Expr) -> sp.Basic:
        """Return the condition that a place is not beyond the link. The last one has its end."""
        later = self.links[self.links.index(link) + 1 :]
        if not later:
            return sp.true
        is_last = sp.And(
            *(isinstance(x, Run) and x.may_be_empty and sp.Eq(x.count, 0) for x in later)
        )
        return sp.Or(sp.Lt(place, link.end, evaluate=False), is_last)


def chain_of(row: Row) -> Chain:
    links: list[Stretch | Run] = []
    waiting: list[Simple] = []
    number = ZERO
    for part in _unrolled(row):
        if isinstance(part, CellRun):
            links += (before := _stretches(waiting, number)[0])
            number += sum(stretch.node is not None for stretch in before)
            size = len(_stretches(part.cell, ZERO)[0])
            cell = _stretches(part.cell, number + size * CELL)[0]
            links.append(Run(cell, part.count, part.may_be_empty))
            number, waiting = sp.expand(number + size * part.count), []
        else:
            waiting.append(part)
    stretches, last = _stretches(waiting, number, links[-1].end if links else None)
    return Chain([*links, *stretches], last)


def _unrolled(row: Row) -> Iterator[Simple | CellRun]:
    for part in row:
        is_counted = isinstance(part, CellRun) and part.count.is_Integer
        if (
            isinstance(part, CellRun)
            and is_counted
            and part.count * len(spans([part])) <= _MOST_UNROLLED
        ):
            cells = (part.at(sp.S(k)) for k in range(part.count))
            yield from (x.changed(sp.expand_mul) for cell in cells for x in cell)
        else:
            yield part


def _stretches(
    parts: Sequence[Simple], number: sp.Expr, end: sp.Expr | None = None
) -> tuple[list[Stretch], Node | None]:
    """Return them, and the node after the last."""
    stretches: list[Stretch] = []
    here: dict[type, Simple] = {}

    def node(at: sp.Expr) -> Node:
        joint, load = here.get(Joint), here.get(PointLoad)
        return Node(
            number + sum(stretch.node is not None for stretch in stretches),
            joint if isinstance(joint, Joint) else Joint(at, ZERO, ZERO, ZERO, ZERO),
            load if isinstance(load, PointLoad) else PointLoad(at, ZERO, ZERO),
        )

    for part in parts:
        if not isinstance(part, Span):
            here[type(part)] = part
            continue
        if stretches and Joint not in here and _section(part) == _section(stretches[-1].pieces[0]):
            stretches[-1].loads.append(node(part.at).load)
            stretches[-1].pieces.append(part)
        else:
            stretches.append(Stretch(None if part.at.is_infinite else node(part.at), [part]))
        here, end = {}, part.end
    return stretches, None if end is None or end.is_infinite else node(end)


def _section(span: Span) -> Span:
    return replace(span, **dict.fromkeys(("at", "end", "length", "intensity", "curvature"), ZERO))
