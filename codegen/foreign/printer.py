"""Prints kernels in a language with C's syntax. A subclass says where its own differs."""

import math
import re
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, ClassVar

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from ..function import Function
from ..runtime.quadrature import _RULES
from ..runtime.scanning import _DEPTH
from ..tree import Assign, Block, Branches, Code, Definition, Loop, Return

_LOGIC = {"&": "&&", "|": "||"}
_ELEMENTARY = "sqrt pow exp expm1 log log1p hypot sin cos tan asin acos atan atan2 sinh cosh tanh"
# The library's name for each function that a kernel may call.
LIBRARY = {f"math.{name}": name for name in f"{_ELEMENTARY} asinh acosh atanh".split()}
LIBRARY |= {"_exp": "exp", "_sin": "sin", "_cos": "cos"}
LIBRARY |= {"np.floor": "floor", "np.ceil": "ceil", "np.cbrt": "cbrt"}
_HELPERS = {"np.minimum": "least", "np.maximum": "most", "np.sign": "sign", "_mod": "whole_mod"}
_HELPERS |= {"_damped_sum": "damped_sum"}
_BINDERS = {"_root": "root", "_sum": "sum", "_integral": "integral"}
_INDENT = "    "


class Untranslatable(Exception):
    """The function needs what the language's printer lacks. The text names it."""


class Printer(ABC):
    """Every value is a real, a truth value held as one, or a tuple of them with a known width."""

    real: ClassVar[str]  # declares a variable
    library: ClassVar[dict[str, str]]
    nan: ClassVar[str]
    infinity: ClassVar[str]

    def __init__(self, definitions: dict[str, Definition]) -> None:
        self._definitions = definitions
        self._result_widths: dict[str, int] = {}  # of each kernel printed; 0 for one real
        self._widths: dict[str, int] = {}  # of the current kernel's variables
        self.kernels: list[str] = []
        self.helpers: set[str] = set()

    @abstractmethod
    def heading(self, name: str, parameters: Sequence[str], width: int = 0) -> str:
        """A parameter that ends in [] is an array, in {} one to write to, and in () a function."""

    @abstractmethod
    def declaration(self, names: Sequence[str], width: int) -> str: ...

    @abstractmethod
    def array(self, items: Sequence[str]) -> str: ...

    @abstractmethod
    def tuple_of(self, items: Sequence[str]) -> str: ...

    @abstractmethod
    def item(self, name: str, position: int) -> str: ...

    def routines(self) -> str:
        """Return the helpers that the kernels printed so far call."""
        call = {name.rpartition(".")[2].strip("_"): text for name, text in self.library.items()}
        rules = ", ".join(map(repr, _RULES.ravel().tolist()))
        return _routines().render(
            language=self, call=call, rules=rules, depth=_DEPTH, used=self.helpers
        )

    def checks(self, function: Function) -> Iterator[tuple[str, str, str]]:
        """Yield each test of the arguments, the argument to blame if it fails, and why."""
        names = list(map(variable, function.arguments))
        for given, name, row in zip(function.arguments, names, function.ranges, strict=True):
            low, high, is_whole, rule = row
            whole = f" && {name} == {self.library['np.floor']}({name})" * is_whole
            yield f"{name} >= {low!r} && {name} <= {high!r}{whole}", given, rule
        for position, (given, rule) in enumerate(function.breaches):
            yield self.item("rules", position), given, rule

    def body(self, function: Function, refusal: Any) -> list[str]:
        """Return the public function's statements. `refusal(position)` is what a breach returns."""
        names, lines = list(map(variable, function.arguments)), []
        given = ", ".join(names)
        for position, (test, _, _) in enumerate(self.checks(function)):
            if position == len(names):
                lines += self._stored("rules", function.rules, given)
            lines.append(f"if (!({test})) return {refusal(position)};")
        if function.setup:
            inputs = names[function.setup_from :]
            if function.key:
                lines += self._stored("key", function.key, given)
                inputs[:0] = [self.item("key", k) for k in range(self._result_widths[function.key])]
            lines += self._stored("shared", function.setup, ", ".join(inputs))
            picks = function.picks or range(self._result_widths[function.setup])
            names += [self.item("shared", k) for k in picks]
        names += [] if function.number is None else [str(function.number)]
        self._print(function.value)
        names += ["1"] * (len(self._definitions[function.value].parameters) - len(names))
        is_finite = f"{self.library['abs']}(result) < {self.infinity}"
        return [
            *lines,
            f"{self.real} result = {_kernel(function.value)}({', '.join(names)});",
            f"return {is_finite} ? result : {refusal(-1)};",
        ]

    def _stored(self, name: str, kernel: str, given: str) -> list[str]:
        return [
            self.declaration([name], self._print(kernel)),
            f"{name} = {_kernel(kernel)}({given});",
        ]

    def _print(self, name: str) -> int:
        """Print a kernel after those that it calls, and return the width of its result."""
        if name not in self._result_widths:
            node, outer = self._definitions[name], self._widths
            parameters = [variable(parameter.label) for parameter in node.parameters]
            self._widths = dict.fromkeys(parameters, 0)
            try:
                lines = list(self._block(node.body))
                width, widths = self._widths.pop("return"), self._widths
            finally:
                self._widths = outer
            own = {local: w for local, w in widths.items() if local not in parameters}
            declared = [
                self.declaration([local for local in own if own[local] == w], w)
                for w in sorted(set(own.values()))
            ]
            self.kernels.append(
                braced(self.heading(_kernel(name), parameters, width), declared + lines)
            )
            self._result_widths[name] = width
        return self._result_widths[name]

    def _block(self, statements: Block) -> Iterator[str]:
        for statement in statements:
            match statement:
                case Return(value):
                    text, self._widths["return"] = self._value(value)
                    yield f"return {text};"
                case Assign(target, value):
                    text, self._widths[variable(target)] = self._value(value)
                    yield f"{variable(target)} = {text};"
                case Branches(cases):
                    for position, (test, block) in enumerate(cases):
                        opening = "" if test is None else f"if ({self._real(test)})"
                        heading = f"else {opening}".strip() if position else opening
                        yield braced(heading, list(self._block(block)))
                case Loop(times, body):
                    heading = f"for ({self.real} pass = 1; pass <= {self._real(times)}; pass++)"
                    yield braced(heading, list(self._block(body)))

    def _value(self, code: Code) -> tuple[str, int]:
        """Return the text and the width."""
        if code.form == "variable":
            return variable(code.label), self._widths[variable(code.label)]
        if code.form == "packed":
            return self.tuple_of(self._operands(code.operands)), len(code.operands)
        if code.form == "unpacked":
            return self._value(code.operands[0])
        if code.form == "call" and code.label in self._definitions:
            width = self._print(code.label)
            return f"{_kernel(code.label)}({', '.join(self._operands(code.operands))})", width
        return self._operation(code), 0

    def _real(self, code: Code) -> str:
        return self._value(code)[0]

    def _operands(self, codes: Sequence[Code]) -> list[str]:
        texts = []
        for text, width in map(self._value, codes):
            texts += [self.item(text, k) for k in range(width)] if width else [text]
        return texts

    def _operation(self, code: Code) -> str:
        match code.form, code.label, code.operands:
            case "python_only", needs, _:
                raise Untranslatable(needs)
            case "literal", text, _ if not text.endswith("j"):
                return self._number(text)
            case "part", "real", (number,):
                return self._real(number)
            case "item", position, (values,):
                return self.item(self._real(values), int(position))
            case "prefix", operator, (operand,):
                return f"({'!' if operator == 'not' else '-'}{self._real(operand)})"
            case "infix", "**" | "%" as operator, operands:
                return self._helper(
                    "power" if operator == "**" else "mod", self._operands(operands)
                )
            case "infix", operator, (left, right):
                return f"({self._real(left)} {_LOGIC.get(operator, operator)} {self._real(right)})"
            case "call", function, operands:
                return self._call(function, operands)
        raise Untranslatable("complex numbers")

    def _number(self, text: str) -> str:
        if text.startswith("-"):
            return f"(-{self._number(text[1:])})"
        words = {"math.nan": self.nan, "math.inf": self.infinity, "True": "1.0", "False": "0.0"}
        words |= {"math.pi": repr(math.pi), "math.e": repr(math.e)}
        return words.get(text) or repr(float(text))

    def _call(self, name: str, codes: Sequence[Code]) -> str:
        if name in _BINDERS:
            body, low, high, held = codes
            self._print(body.label)
            given = ", ".join(["x", *(f"held[{k}]" for k in range(len(held.operands)))])
            adapter = self._adapter(body.label, f"return {_kernel(body.label)}({given});")
            operands = [*self._operands([low, high]), self.array(self._operands(held.operands))]
            return self._helper(_BINDERS[name], [adapter, *operands])
        if name == "_inside":
            x, start, end = self._operands(codes)
            return self._helper("most", [start, self._helper("least", [end, x])])
        if name == "_scanned_integral":
            return self._scanned_integral(*codes)
        if name not in self.library and name not in _HELPERS:
            is_complex = not name.startswith(("_", "math.")) or name == "_real"
            raise Untranslatable(
                "complex numbers" if is_complex else re.sub(r"^math\.|^_", "", name)
            )
        operands = self._operands(codes[:1] if name in ("_sin", "_cos") else codes)
        if name in _HELPERS:
            return self._helper(_HELPERS[name], operands)
        return f"{self.library[name]}({', '.join(operands)})"

    def _scanned_integral(
        self, body: Code, low: Code, high: Code, landmarks: Code, held: Code
    ) -> str:
        """The array that the integrand gets begins with three places for the scan's own use."""
        self._print(body.label)
        self.helpers.add("integral")
        given = [f"held[{k}]" for k in range(2, 3 + len(held.operands))]
        adapter = self._adapter(
            body.label,
            f"{self.real} distance = held[0] == 0 ? x : held[0] * {self.library['math.exp']}(x);",
            f"{self.real} value = {_kernel(body.label)}({', '.join(['distance', *given])});",
            f"return held[0] == 0 ? value : {self.library['abs']}(distance) * value + held[1];",
        )
        places = [str(len(landmarks.operands)), self.array(self._operands(landmarks.operands))]
        state = self.array(["0", "0", "0", *self._operands(held.operands)])
        limits = self._operands([low, high])
        return self._helper("scanned_integral", [adapter, *limits, *places, state])

    def _helper(self, name: str, operands: Sequence[str]) -> str:
        self.helpers.add(name)
        return f"cf_{name}({', '.join(operands)})"

    def _adapter(self, body: str, *statements: str) -> str:
        """Print the body of a root, sum or integral as a function of x and an array."""
        name = f"{_kernel(body)}at"
        if (text := braced(self.heading(name, ["x", "held[]"]), statements)) not in self.kernels:
            self.kernels.append(text)
        return name


def ascii_name(name: str) -> str:
    return "".join(letter if letter.isascii() else f"u{ord(letter):04x}" for letter in name)


def variable(name: str) -> str:
    """The closing underscore keeps a user's name apart from every word of the language."""
    return f"{ascii_name(name)}_"


def _kernel(name: str) -> str:
    return f"kernel{ascii_name(name)}_k"


def braced(heading: str, statements: Sequence[str]) -> str:
    lines = (line for statement in statements for line in statement.splitlines())
    return "\n".join([f"{heading} {{", *(_INDENT + line for line in lines), "}"])


@cache
def _routines() -> Template:
    loader = FileSystemLoader(Path(__file__).parent)
    templates = Environment(loader=loader, trim_blocks=True, undefined=StrictUndefined)
    return templates.get_template("routines.jinja")
