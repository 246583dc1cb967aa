"""A module as dependency-free C99, with a header."""

import re
import textwrap
from collections.abc import Sequence
from typing import ClassVar, NamedTuple

from ..files import BANNER
from ..function import Function
from ..module import ModuleSource
from .printer import LIBRARY, Printer, Untranslatable, ascii_name, braced, variable


class CSource(NamedTuple):
    header: str
    source: str
    left_out: dict[str, str]  # what each such function needs


class _C(Printer):
    real, whole, nan, infinity = "double", "int", "NAN", "INFINITY"
    remainder = "fmod(x, period)"
    library: ClassVar = LIBRARY | {"abs": "fabs", "_fma": "fma", "math.gamma": "tgamma"}
    library |= {"math.erf": "erf", "math.erfc": "erfc", "math.lgamma": "lgamma"}

    def heading(self, name: str, parameters: Sequence[str], width: int = 0) -> str:
        typed = (
            f"double (*{parameter[:-2]})(double, const double *)"
            if parameter.endswith("()")
            else "const " * parameter.endswith("[]") + f"double {parameter.replace('{}', '[]')}"
            for parameter in parameters
        )
        return f"static {_type(width)} {name}({', '.join(typed) or 'void'})"

    def declaration(self, names: Sequence[str], width: int) -> str:
        return f"{_type(width)} {', '.join(names)};"

    def array(self, items: Sequence[str]) -> str:
        return f"(double[]){{{', '.join(items) or 0}}}"

    def tuple_of(self, items: Sequence[str]) -> str:
        return f"({_type(len(items))}){{{{{', '.join(items)}}}}}"

    def item(self, name: str, position: int) -> str:
        return f"{name}.at[{position}]"

    def table(self, name: str, numbers: str) -> str:
        return f"static const double {name}[] = {{{numbers}}};"

    def storage(self, names: Sequence[str], size: int) -> str:
        return f"double {', '.join(f'{name}[{size}]' for name in names)};"


def _type(width: int) -> str:
    return f"cf_tuple{width}" if width else "double"


def c_source(module: ModuleSource) -> CSource:
    name, functions, definitions = (
        module.derivation.name,
        module.functions,
        module.kernels.definitions,
    )
    printer, declared, defined, left_out = _C(definitions), [], [], {}
    for function in functions:
        parameters = ", ".join(f"double {variable(given)}" for given in function.arguments)
        heading = f"double {ascii_name(f'{name}_{function.name}')}({parameters})"
        try:
            _C(definitions).body(function, str)  # on trial, so that a failure leaves nothing behind
        except Untranslatable as need:
            left_out[function.name] = str(need)
            continue
        defined.append(braced(heading, printer.body(function, lambda position: "NAN")))
        declared.append(f"{_comment(_description(function, printer))}\n{heading};")
    notes = [f"{BANNER} Each function gives NaN outside its range. Compile without fast-math."]
    notes += [f"Left out: {function}, which needs {need}." for function, need in left_out.items()]
    guard, kernels = f"CLOSEDFORM_{ascii_name(name).upper()}_H", "\n\n".join(printer.kernels)
    header = [
        _comment(notes),
        f"#ifndef {guard}\n#define {guard}",
        '#ifdef __cplusplus\nextern "C" {\n#endif',
        *declared,
        "#ifdef __cplusplus\n}\n#endif\n#endif\n",
    ]
    widths = sorted(set(map(int, re.findall(r"cf_tuple(\d+)", kernels))))
    source = [
        f'{_comment(notes[:1])}\n#include <math.h>\n#include "{name}.h"',
        "\n".join(f"typedef struct {{ double at[{w}]; }} {_type(w)};" for w in widths),
        printer.routines(),
        kernels,
        *defined,
    ]
    return CSource("\n\n".join(header), "\n\n".join(filter(None, source)) + "\n", left_out)


def _description(function: Function, printer: Printer) -> list[str]:
    rules = [f"{argument}: {rule}" for _, argument, rule in printer.checks(function)]
    slow = "NaN also where double precision is not enough, and Python takes its slow path."
    return [function.meaning, *dict.fromkeys(rules), *[slow] * function.has_slow_path]


def _comment(lines: Sequence[str]) -> str:
    """Nothing in a user's text can end the comment, or splice a line by a backslash or trigraph."""
    inert = (
        re.sub(r"\*(?=/)|/(?=\*)|\?(?=\?)", r"\g<0> ", line.replace("\\", "/")) for line in lines
    )
    rows = (row for line in inert for row in textwrap.wrap(line, 94))
    return "/* " + "\n   ".join(rows) + " */"
