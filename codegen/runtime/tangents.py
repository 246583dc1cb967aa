"""Differentiates kernels by the chain rule, statement by statement, when a gradient is first asked.

A tangent kernel takes its kernel's parameters, and then a step for each number among them that
varies. It so follows the formula's own stable forms and branches.
"""

import ast as _ast
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from .prelude import _kernel, _routine
from .writing import _defined, _listed

# copied from here
# For each operand, its share of the step of f(a, b, c, e, g). `d` is that operand's own step.
_SHARES = {
    "Add": ("{d}", "{d}"),
    "Sub": ("{d}", "-{d}"),
    "Mult": ("{d} * {b}", "{a} * {d}"),
    "Div": ("{d} / {b}", "-{f} * {d} / {b}"),
    "Pow": ("{b} * {a} ** {b_less_one} * {d}", ""),
    "Mod": ("{d}", "-np.floor({a} / {b}) * {d}"),
    "USub": ("-{d}",),
    "real": ("{d}.real",),
    "imag": ("{d}.imag",),
    "abs": ("({d} * np.conjugate(np.divide({a}, {f}))).real if {f} != 0.0 else {d}.real",),
    "complex": ("{d}",),
    "power": ("{b} * np.power({a}, {b} - 1.0) * {d}", "{f} * np.log({a}) * {d}"),
    "conjugate": ("np.conjugate({d})",),
    "divide": ("np.divide({d}, {b})", "-np.divide({f} * {d}, {b})"),
    "sqrt": ("np.divide({d}, 2.0 * {f})",),
    "pow": ("{b} * math.pow({a}, {b} - 1.0) * {d}", "{f} * math.log({a}) * {d}"),
    "exp": ("{f} * {d}",),
    "expm1": ("math.exp({a}) * {d}",),
    "log": ("np.divide({d}, {a})",),
    "log1p": ("{d} / (1.0 + {a})",),
    "sin": ("{library}.cos({a}) * {d}",),
    "cos": ("-{library}.sin({a}) * {d}",),
    "tan": ("(1.0 + {f} * {f}) * {d}",),
    "sinh": ("{library}.cosh({a}) * {d}",),
    "cosh": ("{library}.sinh({a}) * {d}",),
    "tanh": ("{d} / math.cosh({a}) ** 2",),
    "asin": ("{d} / math.sqrt((1.0 - {a}) * (1.0 + {a}))",),
    "acos": ("-{d} / math.sqrt((1.0 - {a}) * (1.0 + {a}))",),
    "atan": ("{d} / (1.0 + {a} * {a})",),
    "asinh": ("{d} / math.hypot(1.0, {a})",),
    "atan2": ("{b} * {d} / ({a} * {a} + {b} * {b})", "-{a} * {d} / ({a} * {a} + {b} * {b})"),
    "hypot": ("{a} / {f} * {d}", "{b} / {f} * {d}"),
    "fma": ("{d} * {b}", "{a} * {d}", "{d}"),
    "damped_sum": (
        "-math.pi * _damped_sum({a}, {b}, {c} - 1.0, {e}, {g}) * {d}",
        "-math.pi * _damped_sum({a}, {b}, {c} - 1.0, {e}, {g} + 1.0) * {d}",
    ),
    # At a tie, the two follow different operands.
    "maximum": ("{d} if {a} >= {b} else 0.0", "0.0 if {a} >= {b} else {d}"),
    "minimum": ("{d} if {a} < {b} else 0.0", "0.0 if {a} < {b} else {d}"),
    "inside": ("{d}", "", ""),
    **dict.fromkeys(["floor", "ceil", "sign", "mod", "Not", "BitAnd", "BitOr"], ("", "")),
}
_SOURCES: dict[str, str] = {}  # by stamp
_TANGENTS: dict[Any, Any] = {}


def _source_of(module: dict[str, Any], stamp: str) -> str:
    """Read a module's text as it is imported, since its file may be written anew afterwards."""
    if stamp not in _SOURCES:
        text = module.get("__source__", "")
        with suppress(Exception):
            text = text or module["__loader__"].get_source(module["__name__"])
        _SOURCES[stamp] = text if f'_STAMP = "{stamp}"' in (text or "") else ""
    return _SOURCES[stamp]


class _Dual(NamedTuple):
    """The text of a number, and that of its step, which is empty if it is constant."""

    value: str
    step: str = ""


def _flat(duals: Any) -> list[_Dual]:
    return [duals] if isinstance(duals, _Dual) else [x for item in duals for x in _flat(item)]


def _text(duals: Any) -> str:
    return duals.value if isinstance(duals, _Dual) else f"({_listed(map(_text, duals))})"


def _named(name: str, varies: Any) -> Any:
    """Return the duals of a variable. `varies` is a truth value, or a tuple of them."""
    if isinstance(varies, bool):
        return _Dual(name, f"_d_{name}".replace("[", "__").replace("]", "") * varies)
    return [_named(f"{name}[{k}]", own) for k, own in enumerate(varies)]


def _varies(duals: Any) -> Any:
    return bool(duals.step) if isinstance(duals, _Dual) else tuple(map(_varies, duals))


def _either(one: Any, other: Any) -> Any:
    return one or other if isinstance(one, bool) else tuple(map(_either, one, other))


def _steps(duals: Any) -> list[str]:
    return [dual.step for dual in _flat(duals) if dual.step]


class _Tangent:
    """Writes one kernel. It returns the value and its steps, or for a lone step only that."""

    def __init__(self, node: Any, scope: Any, varies: Any, source: str, *, is_lone: bool) -> None:
        self.scope, self.source, self.is_lone = dict(scope), source, is_lone
        names = [parameter.arg for parameter in node.args.args]
        self.known = {name: _named(name, own) for name, own in zip(names, varies, strict=True)}
        self.parameters = names + _steps(list(self.known.values()))
        targets = [
            _ast.unparse(x.targets[0]) for x in _ast.walk(node) if isinstance(x, _ast.Assign)
        ]
        self.reassigned = {name for name in targets if targets.count(name) > 1}
        self.lines: list[str] = []
        self.margin, self.result = "", False
        self._block(node.body, "")

    def _line(self, text: str) -> None:
        self.lines.append(self.margin + text)

    def _block(self, statements: Sequence[Any], indent: str = " ") -> None:
        outer, self.margin = self.margin, self.margin + indent
        for node in statements:
            if isinstance(node, _ast.Assign):
                self._assign(_ast.unparse(node.targets[0]), node.value)
            elif isinstance(node, _ast.If):
                self._line(f"if {_ast.unparse(node.test)}:")
                self._block(node.body)
                self._line("else:")
                self._block(node.orelse)
            elif isinstance(node, _ast.For):
                self._loop(node)
            else:
                self._return(self._dual(node.value))
        self._line("pass")
        self.margin = outer

    def _loop(self, node: Any) -> None:
        """Each pass may make more of the state vary."""
        self._line(f"for _ in {_ast.unparse(node.iter)}:")
        start, before = len(self.lines), None
        while before != self.known:
            before, self.lines = dict(self.known), self.lines[:start]
            self._block(node.body)

    def _return(self, duals: Any) -> None:
        if isinstance(duals, _Dual):  # which may be one of several returns
            duals = _Dual(duals.value, duals.step or "0.0")
        self.result = _varies(duals)
        whole = f"({_text(duals)}, {_listed(_steps(duals))})"
        self._line(f"return {duals.step if self.is_lone else whole}")

    def _assign(self, name: str, node: Any) -> None:
        if isinstance(node, _ast.IfExp):
            self.reassigned.add(name)
            arms = ([_ast.Assign([_ast.Name(name)], x)] for x in (node.body, node.orelse))
            return self._block([_ast.If(node.test, *arms)], "")  # type: ignore[arg-type]
        duals = self._dual(node)
        varies, zero = _varies(duals), "0.0j" if _text(duals) == "0j" else "0.0"
        # Numba 0.68 fails on a long tuple whose variable is assigned again.
        text = _text(duals) if isinstance(duals, _Dual) else self._stored(_text(duals))
        self._line(f"{name} = {text}")
        for own, dual in zip(_flat(_named(name, _all(varies))), _flat(duals), strict=True):
            if dual.step or name in self.reassigned:
                self._line(f"{own.step} = {dual.step or zero}")
        earlier = _varies(self.known[name]) if name in self.known else varies
        self.known[name] = _named(name, _either(varies, earlier))
        return None

    def _dual(self, node: Any) -> Any:
        """Return a dual, or a list of them for a tuple."""
        if isinstance(node, _ast.Name) and node.id in self.known:
            return self.known[node.id]
        if isinstance(node, _ast.Tuple):
            return self._operands(node.elts)
        if isinstance(node, _ast.Subscript):
            return self._dual(node.value)[node.slice.value]  # type: ignore[attr-defined]
        if isinstance(node, _ast.Call):
            return self._call(_ast.unparse(node.func), self._operands(node.args))
        if isinstance(node, _ast.BinOp):
            left, right = self._dual(node.left), self._dual(node.right)
            text = _ast.unparse(_ast.BinOp(_ast.Name(left.value), node.op, _ast.Name(right.value)))
            return self._operation(type(node.op).__name__, f"({text})", [left, right])
        if isinstance(node, _ast.UnaryOp):
            operand = self._dual(node.operand)
            text = _ast.unparse(_ast.UnaryOp(node.op, _ast.Name(operand.value)))
            return self._operation(type(node.op).__name__, f"({text})", [operand])
        if isinstance(node, _ast.Attribute) and node.attr in ("real", "imag"):
            number = self._dual(node.value)
            return self._operation(node.attr, f"{number.value}.{node.attr}", [number])
        text = _ast.unparse(node)
        return _Dual(f"({text})" if isinstance(node, _ast.Compare) else text)

    def _operands(self, nodes: Sequence[Any]) -> list[Any]:
        return [
            dual
            for x in nodes
            for dual in (self._dual(x.value) if isinstance(x, _ast.Starred) else [self._dual(x)])
        ]

    def _stored(self, text: str) -> str:
        self._line(f"_{len(self.lines)} = {text}")
        return f"_{len(self.lines) - 1}"

    def _operation(self, name: str, text: str, operands: Sequence[_Dual]) -> _Dual:
        if not _steps(operands):
            return _Dual(text)
        pairs = [(own, x.step) for own, x in zip(_SHARES[name], operands, strict=False) if x.step]
        known = dict(zip("abceg", (x.value for x in operands), strict=False), f=self._stored(text))
        known["b_less_one"] = str(int(known["b"]) - 1) if name == "Pow" else ""
        known["library"] = "np" if text.startswith("np.") else "math"  # the first takes complex
        shares = [f"({own.format(d=step, **known)})" for own, step in pairs if own]
        return _Dual(known["f"], self._stored(" + ".join(shares)) if shares else "")

    def _call(self, function: str, operands: list[Any]) -> Any:
        text, name = f"{function}{_text(operands)}", function.rpartition(".")[2].lstrip("_")
        if not _steps(operands) and not _gives_a_tuple(self.scope.get(function)):
            return _Dual(self._stored(text))
        if name in ("root", "sum", "integral"):
            return self._binder(function, self._stored(text), *operands)
        if name in _SHARES:
            return self._operation(name, text, operands)
        tangent, varies = self._tangent(function, operands, is_lone=False)
        found = self._stored(f"{tangent}{_text([*operands, *map(_Dual, _steps(operands))])}")
        duals, places = _named(f"{found}[0]", varies), range(1, len(_flat(_named("", varies))) + 1)
        for step, place in zip(_steps(duals), places, strict=False):
            self._line(f"{step} = {found}[{place}]")
        return duals

    def _binder(
        self, solver: str, value: str, body: _Dual, low: _Dual, high: _Dual, held: Any
    ) -> Any:
        given, steps = _listed(map(_text, held)), _listed(_steps(held))
        by_held, _ = self._tangent(body.value, [_Dual("x"), *held], is_lone=True)
        if solver == "_root":
            fixed = [_Dual(dual.value) for dual in held]
            by_x, _ = self._tangent(body.value, [_Dual("x", "1.0"), *fixed], is_lone=True)
            shares = [f"-{by_held}({value}, {given}{steps}) / {by_x}({value}, {given}1.0)"]
        else:
            shares = [f"{solver}({by_held}, {low.value}, {high.value}, ({given}{steps}))"]
        shares *= bool(steps)
        for sign, limit in (("-", low), ("", high)) if solver == "_integral" else ():
            shares += [f"{sign}{limit.step} * {body.value}({limit.value}, {given})"] * bool(
                limit.step
            )
        return _Dual(value, self._stored(" + ".join(shares)) if shares else "")

    def _tangent(self, name: str, operands: Sequence[Any], *, is_lone: bool) -> tuple[str, Any]:
        """Return the name of a kernel's tangent for these operands, and which results vary."""
        kernel = self.scope[name]
        if (key := (kernel, _varies(operands), is_lone)) not in _TANGENTS:
            start = self.source.index(f"\ndef {kernel.__name__}(")
            node = _ast.parse(self.source[start : self.source.index("\n\n\n", start)]).body[0]
            own = _Tangent(node, kernel.__globals__, key[1], self.source, is_lone=is_lone)
            decorator = _routine if self.source.endswith("@_routine", 0, start) else _kernel
            _TANGENTS[key] = decorator(own.defined(f"tangent_{len(_TANGENTS)}")), own.result
        tangent, varies = _TANGENTS[key]
        self.scope[tangent.__name__] = tangent
        return tangent.__name__, varies

    def defined(self, label: str) -> Any:
        return _defined(label, self.parameters, self.lines, self.scope)


def _all(varies: Any) -> Any:
    return True if isinstance(varies, bool) else tuple(map(_all, varies))


def _gives_a_tuple(function: Any) -> bool:
    return "tuple" in str(getattr(function, "__annotations__", {}).get("return"))


def _tangent_of(
    label: str, names: Sequence[str], lines: Sequence[str], scope: Any, varies: Any, source: str
) -> Any:
    """Return the kernel of the step of some glue, whose last parameter is constant."""
    if not source:
        raise ValueError("a gradient needs the module's .py file, as it was when it was imported")
    node = _ast.parse("\n ".join([f"def glue({_listed(names)}):", *lines])).body[0]
    tangent = _Tangent(node, scope, (*varies, False), source, is_lone=True)
    return _kernel(tangent.defined(f"derivative_{label}"))
