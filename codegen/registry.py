"""The statements that connect a module's functions to their kernels, and the tables they use."""

from collections.abc import Sequence

from ..derivations.records.formula import Formula
from .function import checks_of
from .layout import INDENT, bracketed, string_literal
from .naming import identifier
from .unused import stand_ins

_LONGEST_INLINE = 50  # letters


class Registry:
    """A table or a long text is written once, under a name."""

    def __init__(self, module: str) -> None:
        self.module, self.registrations = module, list[str]()
        self._names: dict[str, str] = {}
        self._fresh: list[str] = []

    def add(self, formulas: Sequence[Formula], fields: Sequence[str]) -> list[str]:
        """Register a family, and return the block of the tables that it is first to use."""
        ranges, units, breaches, refusal = checks_of(formulas[0])
        rows = (self._table("RANGE", [*map(repr, row[:3]), self._text(row[3])]) for row in ranges)
        fields = [*fields, self._field("ranges", list(rows))]
        fields.append(self._field("units", list(map(string_literal, units))))
        if breaches:
            rows = (self._table("BREACH", [f'"{x}"', self._text(rule)]) for x, rule in breaches)
            fields.append(self._field("breaches", list(rows)))
        if refusal:
            fields.append(f"refusal={self._named('TEXT', string_literal(refusal))}")
        members = [_tuple([f.name, string_literal(f.unit), *_unused(f)]) for f in formulas]
        parts = [f'"{self.module}"', "_STAMP", *members, *fields]
        self.registrations.append("\n".join(bracketed("_register(", parts, ")")))
        fresh, self._fresh = self._fresh, []
        return ["\n".join(fresh)] * bool(fresh)

    def _field(self, name: str, rows: list[str]) -> str:
        text = _tuple(rows)
        return f"{name}={text if len(text) < _LONGEST_INLINE else self._table(name.upper(), rows)}"

    def _text(self, text: str) -> str:
        literal = string_literal(text)
        return literal if len(literal) < _LONGEST_INLINE else self._named("TEXT", literal)

    def _table(self, stem: str, rows: list[str]) -> str:
        room = " " * len(f"_{stem}_100 = ")
        return self._named(stem, "\n".join(bracketed(f"{room}(", rows, ")")).lstrip())

    def _named(self, stem: str, text: str) -> str:
        if text not in self._names:
            self._names[text] = f"_{stem}_{len(self._names)}"
            self._fresh.append(f"{self._names[text]} = {text}")
        return self._names[text]


def _unused(formula: Formula) -> list[str]:
    return [f'"{identifier(symbol)}"' for symbol in stand_ins(formula)]


def _tuple(items: Sequence[str]) -> str:
    return "\n".join(line[len(INDENT) :] for line in bracketed("(", items, ")", 1))
