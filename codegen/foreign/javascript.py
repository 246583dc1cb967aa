"""A module as JavaScript."""

from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from ..function import Function
from ..module import ModuleSource
from .printer import LIBRARY, Printer, Untranslatable, braced, variable

# JavaScript has no fused multiply-add. Dekker's product and Knuth's sum give it to the last bit.
_FMA = """\
function cf_fma(a, b, c) {
    const high = (x) => 134217729 * x - (134217729 * x - x);
    const p = a * b, ah = high(a), bh = high(b), al = a - ah, bl = b - bh, s = p + c, v = s - p;
    const lost = ah * bh - p + ah * bl + al * bh + al * bl + (p - (s - v) + (c - v));
    return Number.isFinite(lost) ? s + lost : s;
}"""


class JavaScriptSource(NamedTuple):
    """`source` is an expression: a list with a function for each of `refusals`' keys, in order.

    A function returns its value or, as a string, the position of its refusal in `refusals`, which
    holds the argument to blame and why. The last one, at -1, blames none.
    """

    source: str
    refusals: dict[str, list[tuple[str, str]]]
    left_out: dict[str, str]


class _JavaScript(Printer):
    real, whole, nan, infinity = "let", "let", "NaN", "Infinity"
    remainder = "x % period"
    library: ClassVar = {call: f"Math.{name}" for call, name in LIBRARY.items()}
    library |= {"abs": "Math.abs", "_fma": "cf_fma"}

    def heading(self, name: str, parameters: Sequence[str], width: int = 0) -> str:
        plain = (parameter.rstrip("[]{}()") for parameter in parameters)
        return f"function {name}({', '.join(plain)})"

    def declaration(self, names: Sequence[str], width: int) -> str:
        return f"let {', '.join(names)};"

    def array(self, items: Sequence[str]) -> str:
        return f"[{', '.join(items)}]"

    tuple_of = array

    def item(self, name: str, position: int) -> str:
        return f"{name}[{position}]"

    def table(self, name: str, numbers: str) -> str:
        return f"const {name} = [{numbers}];"

    def storage(self, names: Sequence[str], size: int) -> str:
        return f"const {', '.join(f'{name} = []' for name in names)};"


def javascript(module: ModuleSource) -> JavaScriptSource:
    functions, definitions = module.functions, module.kernels.definitions
    printer, defined, refusals, left_out = _JavaScript(definitions), [], {}, {}
    for function in functions:
        try:
            body = printer.body(function, lambda position: f'"{position}"')
        except Untranslatable as need:
            left_out[function.name] = str(need)
            continue
        defined.append(braced(printer.heading("", list(map(variable, function.arguments))), body))
        breaches = [(argument, rule) for _, argument, rule in printer.checks(function)]
        refusals[function.name] = [*breaches, ("", _last_refusal(function))]
    parts = [_FMA, printer.routines(), *printer.kernels, f"return [{', '.join(defined)}];"]
    return JavaScriptSource("(() => {\n" + "\n".join(parts) + "\n})()", refusals, left_out)


def _last_refusal(function: Function) -> str:
    return function.refusal + "; Python may have the digits for it" * function.has_slow_path
