"""Stage 3b: the text of a kernel, with common subexpressions named and branches kept lazy."""

from collections import ChainMap, Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import sympy as sp

from ..derivations.formula import Certainly
from ..derivations.routine import Call, Part, Repeat, Routine
from ..evaluation.landmarks import landmarks
from ..evaluation.terms import bound_parts
from . import operations
from .integrands import from_landmark, may_peak
from .layout import INDENT, LINE_LENGTH, bracketed
from .naming import Names
from .operations import Binding, Code
from .program import BINDERS, INLINABLE, Program, operands

TUPLE = "tuple[Any, ...]"
_BODY_NAMES = {"Root": "equation", "Integral": "integrand", "Sum": "term", "Tridiagonal": "cell"}
_BODY_NAMES |= {"Product": "factor"}
_TOTAL = (
    sp.Add,
    sp.Mul,
    sp.Abs,
    sp.floor,
    sp.ceiling,
    sp.Min,
    sp.Max,
    sp.And,
    sp.Or,
    sp.Not,
    sp.Rel,
)


class Kernels:
    """The kernels of one module. Functions that need the same kernel share it.

    With `scans`, integrands are searched for narrow peaks, which those of the catalogue lack.
    With `is_large`, quadrature is not inlined, since each function would compile it again.
    """

    def __init__(self, *, scans: bool = False, is_large: bool = False) -> None:
        self.scans, self.is_large = scans, is_large
        self._names: dict[str, str] = {}
        self._fresh: list[str] = []
        self._chains: dict[object, Kernel] = {}
        self.slow_routines: dict[Routine, str] = {}  # those that are written on balls too

    def add(
        self,
        name: str,
        program: Program,
        *,
        returns: str = "float",
        kinds: Mapping[sp.Symbol, str] | None = None,
        in_loop: bool = False,
    ) -> "Kernel":
        """Write a kernel that returns a float, or a tuple if `returns` is any other type."""
        kernel = Kernel(self, program, returns, kinds or {}, in_loop and program.can_vectorise())
        return self._named(name, kernel)

    def chain(self, program: Program, kinds: Mapping[sp.Symbol, str], caller: "Kernel") -> "Kernel":
        """Write the kernel of a shared chain, unless an earlier caller had it written."""
        key = id(program), tuple(kinds.values()), caller.inlines
        if key not in self._chains:
            kernel = Kernel(self, program, TUPLE, kinds, caller.inlines, caller)
            self._chains[key] = self._named("_chain_{number}", kernel)
        return self._chains[key]

    def routine(self, routine: Routine) -> "Kernel":
        """Write the kernel of a routine, once."""
        if routine not in self._chains:
            kernel = Kernel(self, Program.of(routine), TUPLE, {}, False)
            kernel.is_apart = True
            self._chains[routine] = self._named(f"_{routine.name}_{{number}}", kernel)
        return self._chains[routine]

    def _named(self, name: str, kernel: "Kernel") -> "Kernel":
        key = kernel.text("")
        if key not in self._names:
            self._names[key] = name.format(number=len(self._names))
            self._fresh.append(kernel.text(self._names[key]))
        kernel.name = self._names[key]
        return kernel

    def take_new(self) -> list[str]:
        """Return the text of the kernels that were added since the last call."""
        fresh, self._fresh = self._fresh, []
        return fresh


class Kernel:
    def __init__(
        self,
        module: Kernels,
        program: Program,
        returns: str,
        kinds: Mapping[sp.Symbol, str],
        inlines: bool,
        caller: "Kernel | None" = None,
    ) -> None:
        self.name, self.operation_count, self.takes_angle_flag = "", 0, False
        self._module, self._returns, self.inlines = module, returns, inlines
        self._names, self._depth, self.is_apart = Names(), 1, False
        self._lines: list[str] = []
        self._parameters = [
            Code(self._names.named(symbol), kind=kinds.get(symbol, "float"))
            for symbol in program.parameters
        ]
        # A chain is written as it would be in its caller, which knows where its inputs come from.
        self._whole: Program = caller._whole if caller else program
        self._slow: dict[sp.Basic, bool] = caller._slow if caller else {}
        # What another kernel hands in has passed no range check.
        self._doubtful: dict[sp.Basic, bool] = (
            caller._doubtful if caller else dict.fromkeys(kinds, True)
        )
        for symbol in () if caller else program.definitions:  # in order, against deep recursion
            self._is_slow(symbol)
            self._may_be_nan(symbol)
        self._known = ChainMap(dict(zip(program.parameters, self._parameters, strict=True)))
        self._uses: Counter[sp.Basic] = Counter()
        own = (value for s, value in program.definitions.items() if s not in program.chains)
        for node in (*own, *program.results):
            self._count(node)
        defined = {symbol: self._names.named(symbol) for symbol in program.definitions}
        for symbol, value in program.definitions.items():
            if (chain := program.chains.get(symbol)) is None:
                self._define(symbol, value, defined[symbol])
            elif symbol == next(iter(chain.definitions)):
                self._call_chain(chain, {s: defined[s] for s in program.taken_from(chain)})
        self.results = [self._code(result) for result in program.results]

    def text(self, name: str) -> str:
        parameters = [f"{code.text}: {code.kind}" for code in self._parameters]
        parameters += ["any_angle: bool"] * self.takes_angle_flag
        if self._returns == "float":
            ending = [f"{INDENT}return {self.results[0].real.text}"]
        else:
            ending = bracketed("return (", [code.text for code in self.results], ")", 1)
        heading = bracketed(f"def {name}(", parameters, f") -> {self._returns}:")
        decorator = "@_routine" if self.is_apart else "@_kernel"
        return "\n".join([decorator, *heading, *self._lines, *ending])

    def _define(self, symbol: sp.Symbol, value: sp.Expr, name: str) -> None:
        code = self._known.get(value) or self._compute(value, name)
        self._known[symbol] = self._store(code.real if symbol.is_real else code, name)
        self._known.setdefault(value, self._known[symbol])

    def _call_chain(self, chain: Program, names: Mapping[sp.Symbol, str]) -> None:
        given = {symbol: self._known[symbol] for symbol in chain.parameters}
        kernel = self._module.chain(chain, {s: code.kind for s, code in given.items()}, self)
        self.operation_count += kernel.operation_count
        self.takes_angle_flag |= kernel.takes_angle_flag
        for symbol, code in zip(chain.results, kernel.results, strict=True):
            if symbol in names:
                self._known[symbol] = Code(names[symbol], kind=code.kind)
                self._known.setdefault(chain.definitions[symbol], self._known[symbol])
        targets = [names.get(symbol, "_") for symbol in chain.results]
        *above, opening = bracketed("(", targets, f") = {kernel.name}(", self._depth)
        arguments = [code.text for code in given.values()] + ["any_angle"] * kernel.takes_angle_flag
        self._lines += [*above, *bracketed(opening.strip(), arguments, ")", self._depth)]

    def _count(self, node: sp.Basic) -> None:
        self._uses[node] += 1
        if self._uses[node] == 1:
            for operand in operands(node):
                self._count(operand)

    def _write(self, line: str) -> None:
        self._lines.append(INDENT * self._depth + line)

    @contextmanager
    def _block(self, heading: str) -> Iterator[None]:
        self._write(heading)
        self._depth, self._known = self._depth + 1, self._known.new_child()
        yield
        self._depth, self._known = self._depth - 1, self._known.parents

    def _store(self, code: Code, name: str = "") -> Code:
        if code.text.isidentifier() and name in ("", code.text):
            return code
        name = name or self._names.temporary()
        self._write(f"{name} = {code.text}")
        return Code(name, kind=code.kind)

    def _fitted(self, operands: Sequence[Code], share: float = 1.0) -> list[Code]:
        """Name the longest operands until an operation on them fits on its share of a line."""
        fitted, room = list(operands), share * (LINE_LENGTH - 34 - len(INDENT) * self._depth)
        for position in sorted(range(len(fitted)), key=lambda p: -len(fitted[p].text)):
            if sum(len(code.text) for code in fitted) > room:
                fitted[position] = self._store(fitted[position])
        return fitted

    def _code(self, node: sp.Basic) -> Code:
        if node in self._known:
            return self._known[node]
        code = self._compute(node)
        if isinstance(node, Part):  # as quick to read as a name
            return code
        if not node.is_Atom and (self._uses[node] > 1 or code.text.isidentifier()):
            code = self._known[node] = self._store(code)
        return code

    def _compute(self, node: sp.Basic, name: str = "") -> Code:
        if node.is_Atom:
            return operations.constant(node)
        if node.is_Add:
            return self._sum(node)
        if node.is_Mul or (node.is_Pow and node.exp.is_Number and node.exp < 0):
            return self._product(node)
        if isinstance(node, sp.Piecewise):
            return self._branches(node, name or self._names.temporary())
        if isinstance(node, BINDERS):
            return self._binder(node, name or self._names.temporary())
        if isinstance(node, Call):
            return self._call(node, name or self._names.temporary())
        if isinstance(node, Part):
            return Code(f"{self._code(node.args[0]).text}[{node.args[1]}]")
        if isinstance(node, sp.And | sp.Or):
            return self._chain("&" if isinstance(node, sp.And) else "|", _ordered(node.args))
        if isinstance(node, Certainly):
            return self._code(node.args[0])
        if isinstance(node, sp.Not) and isinstance(node.args[0], Certainly):
            return Code(f"not {self._code(node.args[0]).text}", Binding.NOT, "bool")
        if isinstance(node, sp.Not):
            return self._code(_opposite(node.args[0]))
        self.operation_count += 1
        if node.is_Pow:
            return operations.power(node, lambda part: self._fitted([self._code(part)], 0.5)[0])
        if isinstance(node, sp.Min | sp.Max):
            first, *others = map(self._code, _ordered(node.args))
            for other in others:
                first = operations.call(node, self._fitted([first, other]))
            return first
        operations.check_compiles(node)
        codes = self._fitted([self._code(operand) for operand in node.args])
        if isinstance(node, sp.Ne) and self._may_be_nan(node):  # != would hold for NaN
            gap = self._infix(codes[0], "-", codes[1])
            return operations.comparison(Code(f"abs({gap.text})"), ">", Code("0.0"))
        if node.is_Relational:
            return operations.comparison(codes[0], node.rel_op, codes[1])
        if self.inlines and isinstance(node, INLINABLE) and codes[0].kind == "float":
            self.takes_angle_flag |= not isinstance(node, sp.exp)
            flag = "" if isinstance(node, sp.exp) else ", any_angle"
            return Code(f"_{type(node).__name__}({codes[0].text}{flag})")
        return operations.call(node, codes)

    def _infix(self, left: Code, operator: str, right: Code) -> Code:
        self.operation_count += 1
        left, right = self._fitted([left, right])
        return operations.infix(left, operator, right)

    def _chain(self, operator: str, nodes: Sequence[sp.Basic]) -> Code:
        result = self._code(nodes[0])
        for node in nodes[1:]:
            result = self._infix(result, operator, self._code(node))
        return result

    def _sum(self, node: sp.Add) -> Code:
        first, *others = sorted(node.args, key=lambda term: (_is_negated(term), term.is_Number))
        result = self._code(first)
        for term in others:
            if _is_negated(term) and (term.is_Number or self._uses[term] < 2):
                opposite = self._product(term, -1) if term.is_Mul else self._code(-term)
                result = self._infix(result, "-", opposite)
            else:
                result = self._infix(result, "+", self._code(term))
        return result

    def _product(self, node: sp.Expr, sign: int = 1) -> Code:
        """Write a product with at most one division."""
        coefficient, above, below = sp.Integer(sign), [], []
        for factor in sp.Mul.make_args(node):
            if factor.is_Number:
                coefficient *= factor
            elif factor.is_Pow and factor.exp.is_Number and factor.exp < 0:
                below.append(
                    factor.base
                    if factor.exp == -1
                    else sp.Pow(factor.base, -factor.exp, evaluate=False)
                )
            else:
                above.append(factor)
        size = abs(coefficient)
        exact = size.is_Rational and max(size.p, size.q) < 2**53
        numerator, denominator = sp.fraction(size) if exact else (size, 1)
        above = [numerator, *above] if numerator != 1 or not above else above
        below = [denominator, *below] if denominator != 1 else below
        # Quick factors and the division go first, to overlap with the wait for a slow factor.
        slow = [factor for factor in above if self._is_slow(factor)]
        quick = [factor for factor in above if factor not in slow]
        if not quick or any(map(self._is_slow, below)):
            quick, slow = quick + slow, []
        result = self._chain("*", quick)
        if below:
            result = self._infix(result, "/", self._chain("*", below))
        for factor in slow:
            result = self._infix(result, "*", self._code(factor))
        return operations.negative(result) if coefficient.is_extended_negative else result

    def _is_slow(self, node: sp.Basic) -> bool:
        """Whether the node has to wait for a root."""
        if node not in self._slow:
            definitions = self._whole.definitions
            parts = [definitions[node]] if node in definitions else operands(node)
            is_root = node.is_Pow and not node.exp.is_integer
            self._slow[node] = is_root or any(map(self._is_slow, parts))
        return self._slow[node]

    def _branches(self, node: sp.Piecewise, name: str) -> Code:
        cases: list[tuple[Code | None, sp.Expr]] = []
        for position, (branch, holds) in enumerate(node.args, start=1):
            if holds == sp.true:
                cases.append((None, branch))
                break
            cases.append((self._code(holds), branch))
            if self._may_be_nan(holds) and position < len(node.args):
                # A comparison with NaN is false both ways, and must not pick the next branch.
                opposite = self._fitted([self._code(_opposite(holds))])[0]
                cases.append((Code(f"not {opposite.within(Binding.COMPARISON)}"), sp.nan))
        else:
            cases.append((None, sp.nan))
        if len(cases) == 1:
            return self._code(cases[0][1])
        values, declared_at = [], len(self._lines)
        for position, (test, branch) in enumerate(cases):
            keyword = "elif" if position else "if"
            with self._block("else:" if test is None else f"{keyword} {test.text}:"):
                values.append(self._code(branch))
                self._write(f"{name} = {values[-1].text}")
        kind = TUPLE if values[0].kind == TUPLE else operations.kind_of(*values)
        if kind == "complex":
            self._lines.insert(declared_at, f"{INDENT * self._depth}{name} = 0.0j")
        elif len(self._lines) == declared_at + 4 and (test := cases[0][0]) is not None:
            line = f"{INDENT * self._depth}{name} = {values[0].text} if {test.text} else "
            if len(line + values[1].text) <= LINE_LENGTH:
                self._lines[declared_at:] = [line + values[1].text]
        return Code(name, kind=kind)

    def _may_be_nan(self, node: sp.Basic) -> bool:
        """Whether a value, or a side of a comparison, may be NaN for arguments in range."""
        if node not in self._doubtful:
            parts: Sequence[sp.Basic]
            if node in self._whole.definitions:
                is_total, parts = True, (self._whole.definitions[node],)
            elif isinstance(node, Certainly) or node.is_Atom:
                is_total, parts = node is not sp.nan, ()
            elif isinstance(node, sp.Mod):  # which is NaN once floats skip whole numbers
                is_total, parts = self._is_small_whole(node.args[0]), node.args
            else:
                is_power = node.is_Pow and node.exp.is_Integer and node.exp > 0
                is_total, parts = is_power or isinstance(node, _TOTAL), node.args
            self._doubtful[node] = not is_total or any(map(self._may_be_nan, parts))
        return self._doubtful[node]

    def _is_small_whole(self, node: sp.Expr) -> bool:
        """Whether it is a sum of moderate multiples of whole arguments."""
        terms = (term.as_coeff_Mul() for term in sp.Add.make_args(node))
        return all(
            abs(factor) < 10**5 and (x == 1 or (x.is_integer and x in self._whole.parameters))
            for factor, x in terms
        )

    def _call(self, node: Call, name: str) -> Code:
        kernel = self._module.routine(node.routine)
        self.operation_count += kernel.operation_count
        if isinstance(node, Repeat):
            held = len(node.operands) - len(node.routine.results)
            given = [self._store(self._code(operand)).text for operand in node.operands]
            self._lines += bracketed(f"{name} = (", given[held:], ")", self._depth)
            with self._block(f"for _ in range(int({self._code(node.count).text})):"):
                call = f"{name} = {kernel.name}("
                self._lines += bracketed(call, [*given[:held], f"*{name}"], ")", self._depth)
        else:
            leading, rest = node.grouped()
            given = [self._code(operand).text for operand in leading]
            given += [] if rest is None else [f"*{self._code(rest).text}"]
            self._lines += bracketed(f"{name} = {kernel.name}(", given, ")", self._depth)
        return Code(name, kind=TUPLE)

    def _binder(self, node: sp.Basic, name: str) -> Code:
        body, variable, low, high = bound_parts(node)
        self.is_apart |= self._module.is_large and isinstance(node, sp.Integral)
        held = sorted(body.free_symbols - {variable}, key=lambda s: self._known[s].text)
        kind, is_tuple = type(node).__name__, isinstance(body, sp.Tuple)
        program = Program((variable, *held), {}, tuple(body) if is_tuple else (body,))
        scans = isinstance(node, sp.Integral) and (
            sp.Tuple(low, high).has(sp.oo, -sp.oo)
            or (self._module.scans and may_peak(body, variable))
        )
        inner = self._module.add(
            f"_{_BODY_NAMES[kind]}_{{number}}",
            from_landmark(body, variable, held) if scans else program,
            returns="tuple[float, ...]" if is_tuple else "float",
            kinds={symbol: self._known[symbol].kind for symbol in held},
        )
        self.operation_count += inner.operation_count
        limits = [code.real.text for code in self._fitted([self._code(low), self._code(high)])]
        packed = "\n".join(bracketed("(", [self._known[s].text for s in held], ")", 3)).strip()
        if scans:
            places = [self._store(self._code(p).real).text for p in landmarks(body, variable)]
            limits.append("\n".join(bracketed("(", places, ")", 3)).strip())
        opening = f"{name} = _{'scanned_' * scans}{kind.lower()}("
        self._lines += bracketed(opening, [inner.name, *limits, packed], ")", self._depth)
        return Code(name)


def _is_negated(term: sp.Expr) -> bool:
    return bool(term.as_coeff_Mul()[0].is_extended_negative)


def _ordered(nodes: Sequence[sp.Basic]) -> list[sp.Basic]:
    return sorted(nodes, key=sp.default_sort_key)


def _opposite(holds: sp.Basic) -> sp.Basic:
    if isinstance(holds, sp.And | sp.Or):
        dual = sp.Or if isinstance(holds, sp.And) else sp.And
        return dual(*map(_opposite, holds.args), evaluate=False)
    if isinstance(holds, sp.Eq):  # not !=, which holds for NaN
        sides = (order(*holds.args, evaluate=False) for order in (sp.Lt, sp.Gt))
        return sp.Or(*sides, evaluate=False)
    return holds.negated if holds.is_Relational else ~holds
