"""Stage 3b: the statements of a kernel, with common subexpressions named and branches kept lazy."""

from collections import ChainMap, Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

import sympy as sp

from ..derivations.records.formula import Certainly
from ..derivations.records.routine import Call, Part, Repeat, Routine
from ..evaluation.landmarks import landmarks
from ..evaluation.terms import bound_parts
from . import operations, tree
from .integrands import from_landmark, may_peak
from .layout import INDENT, LINE_LENGTH
from .naming import LocalNames
from .program import BINDERS, INLINABLE, Inside, Program, operands
from .python import python_text
from .tree import Assign, Block, Branches, Code, Definition, Loop, Remark, Return, variable

TUPLE = "tuple[Any, ...]"
ANY_ANGLE = variable("any_angle", "bool")  # false in a loop's quick first pass
_WHICH = sp.Symbol("which")
_BODY_NAMES = {"Root": "equation", "Integral": "integrand", "Sum": "term", "Tridiagonal": "cell"}
_BODY_NAMES |= {"Product": "factor"}
_TOTAL = (
    sp.Add,
    sp.Mul,
    sp.Abs,
    sp.floor,
    sp.ceiling,
    Inside,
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
        self.definitions: dict[str, Definition] = {}
        self._fresh: list[str] = []
        self._setups: dict[int, Kernel] = {}
        self._routines: dict[Routine, Kernel] = {}
        self.slow_routines: dict[Routine, str] = {}  # those that are written on balls too

    def add(
        self,
        name: str,
        program: Program,
        *,
        returns: str = "float",
        kinds: Mapping[sp.Symbol, str] | None = None,
        in_loop: bool = False,
        members: Sequence[str] = (),
    ) -> "Kernel":
        """Write a kernel that returns a float, or a tuple if `returns` is any other type.

        That of several `members` returns the result whose number is its parameter `which`.
        """
        inlines = in_loop and program.can_vectorise()
        return self._named(name, Kernel(self, program, returns, kinds or {}, inlines, members))

    def routine(self, routine: Routine) -> "Kernel":
        """Write the kernel of a routine, once."""
        if routine not in self._routines:
            kernel = Kernel(self, Program.of(routine), TUPLE, {}, False)
            kernel.definition.is_apart = True
            self._routines[routine] = self._named(f"_{routine.name}_{{number}}", kernel)
        return self._routines[routine]

    def setup(self, name: str, program: Program) -> "Kernel":
        """Write the kernel of a setup, once for all that share it."""
        if id(program) not in self._setups:
            self._setups[id(program)] = self.add(name, program, returns=TUPLE)
        return self._setups[id(program)]

    def define(self, name: str, definition: Definition) -> None:
        self.definitions[name] = definition
        self._fresh.append(python_text(name, definition))

    def _named(self, name: str, kernel: "Kernel") -> "Kernel":
        key = python_text("", kernel.definition)
        if key not in self._names:
            self._names[key] = name.format(number=len(self._names))
            self.define(self._names[key], kernel.definition)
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
        members: Sequence[str] = (),
    ) -> None:
        self.name, self.takes_angle_flag = "", False
        self._module, self.inlines, self._names, self._depth = module, inlines, LocalNames(), 1
        parameters = [
            variable(self._names.named(s), kinds.get(s, "float")) for s in program.parameters
        ]
        self.definition = Definition(parameters, returns)
        self._statements = self.definition.body  # of the block that is being written
        self._whole, self._slow = program, dict[sp.Basic, bool]()
        # What another kernel hands in has passed no range check.
        self._doubtful: dict[sp.Basic, bool] = dict.fromkeys(kinds, True)
        for symbol in program.definitions:  # in order, against deep recursion
            self._is_slow(symbol)
            self._may_be_nan(symbol)
        self._known = ChainMap(dict(zip(program.parameters, parameters, strict=True)))
        self._uses: Counter[sp.Basic] = Counter()
        has_choice = len(members) > 1
        for node in (*program.definitions.values(), *program.results * (not has_choice)):
            self._count(node)
        which = variable(self._names.named(_WHICH)) if has_choice else None
        defined = {symbol: self._names.named(symbol) for symbol in program.definitions}
        for symbol, value in program.definitions.items():
            self._define(symbol, value, defined[symbol])
        if which:
            self._choose(which, dict(zip(members, program.results, strict=True)))
            parameters.append(which)
        else:
            self.results = [self._code(result) for result in program.results]
            result = self.results[0].real if returns == "float" else tree.packed(self.results)
            self._statements.append(Return(result))
        parameters += [ANY_ANGLE] * self.takes_angle_flag

    def _choose(self, which: Code, results: Mapping[str, sp.Basic]) -> None:
        cases: list[tuple[Code | None, Block]] = []
        uses = self._uses
        for number, (name, result) in enumerate(results.items()):
            self._uses = uses.copy()
            self._count(result)
            with self._block() as block:
                block.append(Remark(name))
                block.append(Return(self._code(result).real))
            test = tree.infix(which, "==", tree.literal(f"{number}.0"))
            cases.append((test if number + 1 < len(results) else None, block))
        self._statements.append(Branches(cases))

    def _define(self, symbol: sp.Symbol, value: sp.Expr, name: str) -> None:
        code = self._known.get(value) or self._compute(value, name)
        self._known[symbol] = self._store(code.real if symbol.is_real else code, name)
        self._known.setdefault(value, self._known[symbol])

    def _count(self, node: sp.Basic) -> None:
        self._uses[node] += 1
        if self._uses[node] == 1:
            for operand in operands(node):
                self._count(operand)

    @contextmanager
    def _block(self) -> Iterator[Block]:
        """What is computed in a block is not known after it."""
        outer, self._statements = self._statements, []
        self._depth, self._known = self._depth + 1, self._known.new_child()
        yield self._statements
        self._depth, self._known, self._statements = self._depth - 1, self._known.parents, outer

    def _store(self, code: Code, name: str = "") -> Code:
        if code.text.isidentifier() and name in ("", code.text):
            return code
        name = name or self._names.temporary()
        self._statements.append(Assign(name, code))
        return variable(name, code.kind)

    def _fitted(self, operands: Sequence[Code], share: float = 1.0) -> list[Code]:
        """Name the longest operands until an operation on them fits on its share of a line."""
        fitted, room = list(operands), share * (LINE_LENGTH - 26 - len(INDENT) * self._depth)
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
            return tree.item(self._code(node.args[0]), int(node.args[1]))
        if isinstance(node, sp.And | sp.Or):
            return self._chain("&" if isinstance(node, sp.And) else "|", _ordered(node.args))
        if isinstance(node, Certainly):
            return self._code(node.args[0])
        if isinstance(node, sp.Not) and isinstance(node.args[0], Certainly):
            return tree.prefix("not", self._code(node.args[0]))
        if isinstance(node, sp.Not):
            return self._code(_opposite(node.args[0]))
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
            return tree.infix(tree.call("abs", gap), ">", tree.literal("0.0"))
        if node.is_Relational:
            return tree.infix(codes[0], node.rel_op, codes[1])
        if self.inlines and isinstance(node, INLINABLE) and codes[0].kind == "float":
            self.takes_angle_flag |= not isinstance(node, sp.exp)
            flag = [] if isinstance(node, sp.exp) else [ANY_ANGLE]
            return tree.call(f"_{type(node).__name__}", codes[0], *flag)
        return operations.call(node, codes)

    def _infix(self, left: Code, operator: str, right: Code) -> Code:
        left, right = self._fitted([left, right])
        return tree.infix(left, operator, right)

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
        return tree.prefix("-", result) if coefficient.is_extended_negative else result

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
                cases.append((tree.prefix("not", opposite), sp.nan))
        else:
            cases.append((None, sp.nan))
        if len(cases) == 1:
            return self._code(cases[0][1])
        values, blocks = [], []
        for test, branch in cases:
            with self._block() as block:
                values.append(self._code(branch))
                block.append(Assign(name, values[-1]))
            blocks.append((test, block))
        kind = TUPLE if values[0].kind == TUPLE else tree.kind_of(*values)
        if kind == "complex":  # so that numba gives the variable that type in every branch
            self._statements.append(Assign(name, tree.literal("0.0j", kind)))
        self._statements.append(Branches(blocks))
        return variable(name, kind)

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
        if isinstance(node, Repeat):
            held = len(node.operands) - len(node.routine.results)
            given = [self._store(self._code(operand)) for operand in node.operands]
            self._statements.append(Assign(name, tree.packed(given[held:])))
            again = tree.call(kernel.name, *given[:held], tree.unpacked(variable(name)))
            self._statements.append(Loop(self._code(node.count), [Assign(name, again)]))
        else:
            leading, rest = node.grouped()
            given = list(map(self._code, leading))
            given += [] if rest is None else [tree.unpacked(self._code(rest))]
            self._statements.append(Assign(name, tree.call(kernel.name, *given)))
        return variable(name, TUPLE)

    def _binder(self, node: sp.Basic, name: str) -> Code:
        body, bound, low, high = bound_parts(node)
        self.definition.is_apart |= self._module.is_large and isinstance(node, sp.Integral)
        held = sorted(body.free_symbols - {bound}, key=lambda s: self._known[s].text)
        kind, is_tuple = type(node).__name__, isinstance(body, sp.Tuple)
        program = Program((bound, *held), {}, tuple(body) if is_tuple else (body,))
        scans = isinstance(node, sp.Integral) and (
            sp.Tuple(low, high).has(sp.oo, -sp.oo) or (self._module.scans and may_peak(body, bound))
        )
        inner = self._module.add(
            f"_{_BODY_NAMES[kind]}_{{number}}",
            from_landmark(body, bound, held) if scans else program,
            returns="tuple[float, ...]" if is_tuple else "float",
            kinds={symbol: self._known[symbol].kind for symbol in held},
        )
        given = [code.real for code in self._fitted([self._code(low), self._code(high)])]
        if scans:
            places = (self._store(self._code(p).real) for p in landmarks(body, bound))
            given.append(tree.packed(list(places)))
        given.append(tree.packed([self._known[symbol] for symbol in held]))
        solver = f"_{'scanned_' * scans}{kind.lower()}"
        return self._store(tree.call(solver, tree.variable(inner.name), *given), name)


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
