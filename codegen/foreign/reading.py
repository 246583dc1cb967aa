"""Reads the kernels and the registered functions back from a generated module's text."""

import ast
from dataclasses import dataclass
from typing import Any

_FIRST_LINE_OF_RUNTIME = "# The rest is closedform's runtime"
NO_FINITE_VALUE = "the result has no finite value in double precision"


@dataclass(frozen=True)
class Function:
    """A public function, with the names of its kernels. See `_Kernels` in the runtime."""

    name: str
    arguments: list[str]
    meaning: str
    ranges: tuple[tuple[float, float, bool, str], ...]
    value: str
    setup: str = ""
    rules: str = ""
    breaches: tuple[tuple[str, str], ...] = ()
    refusal: str = NO_FINITE_VALUE
    has_slow_path: bool = False


def read_module(text: str) -> tuple[list[Function], dict[str, ast.FunctionDef]]:
    """Return the public functions, and the module's own definitions by name."""
    own = text.partition(f"\n{_FIRST_LINE_OF_RUNTIME}")[0]
    if own != text:
        own += text[text.index("\n_register(", len(own)) :]
    body = ast.parse(own).body
    definitions = {node.name: node for node in body if isinstance(node, ast.FunctionDef)}
    tables = {ast.unparse(n.targets[0]): n.value for n in body if isinstance(n, ast.Assign)}
    calls = (n.value for n in body if isinstance(n, ast.Expr) and isinstance(n.value, ast.Call))
    registrations = (call for call in calls if ast.unparse(call.func) == "_register")
    return [_function(call, definitions, tables) for call in registrations], definitions


def _function(
    registration: Any, definitions: dict[str, ast.FunctionDef], tables: dict[str, ast.expr]
) -> Function:
    public = definitions[registration.args[1].id]
    given = {keyword.arg: keyword.value for keyword in registration.args[-1].keywords}
    fields = {key: given[key].id for key in ("value", "setup", "rules") if key in given}
    for key in given.keys() & {"ranges", "breaches", "refusal"}:
        fields[key] = ast.literal_eval(tables.get(ast.unparse(given[key]), given[key]))
    return Function(
        public.name,
        [argument.arg for argument in public.args.args],
        " ".join((ast.get_docstring(public) or "").partition("\n\n")[0].split()),
        has_slow_path="slow_value" in given,
        **fields,
    )
