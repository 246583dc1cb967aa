"""Runs a module's functions in C and in JavaScript."""

import ctypes
import json
import shutil
import subprocess

import numpy as np
import pytest

from closedform.codegen.foreign.c import c_source
from closedform.codegen.foreign.javascript import javascript

needs_cc = pytest.mark.skipif(not shutil.which("cc"), reason="no C compiler")
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="no Node.js")
STRICT = ["-std=c99", "-pedantic", "-Wall", "-Werror", "-Wno-unused-but-set-variable"]


def in_c(module, rows, folder):
    """Return the values of each function that is not left out, at its rows of arguments."""
    name, (header, source, left_out) = module.derivation.name, c_source(module)
    (folder / f"{name}.h").write_text(header, "utf-8")
    (folder / f"{name}.c").write_text(source, "utf-8")
    command = ["cc", *STRICT, "-shared", "-fPIC", f"{name}.c", "-o", f"{name}.so", "-lm"]
    subprocess.run(command, cwd=folder, check=True)
    library, values = ctypes.CDLL(str(folder / f"{name}.so")), {}
    for function in rows.keys() - left_out.keys():
        call = library[f"{name}_{function}"]
        call.restype = ctypes.c_double
        values[function] = np.array([call(*map(ctypes.c_double, row)) for row in rows[function]])
    return values


def in_javascript(module, rows, folder):
    script = javascript(module)
    given = json.dumps([rows.get(function, []) for function in script.refusals])
    program = f"""
        const functions = {script.source};
        const value = (result) => (typeof result === "number" ? result : null);
        const all = {given}.map((rows, k) => rows.map((row) => value(functions[k](...row))));
        console.log(JSON.stringify(all));
    """
    run = subprocess.run(["node"], input=program, check=True, capture_output=True, text=True)
    values = zip(script.refusals, json.loads(run.stdout), strict=True)
    return {
        function: np.array(found, dtype=float) for function, found in values if function in rows
    }


LANGUAGES = [pytest.param(in_c, marks=needs_cc), pytest.param(in_javascript, marks=needs_node)]
