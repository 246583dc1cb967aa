"""What a release offered keeps working. The text files beside this one only ever grow."""

import ast
import builtins
import inspect
import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import click
import pytest

import closedform
from closedform.cli.main import closedform as command
from closedform.codegen.embedding import is_global_name
from closedform.released import _MOVED_MODULES

HERE = Path(__file__).parent
NAMES = (HERE / "names.txt").read_text("utf-8").splitlines()
COMMANDS = (HERE / "commands.txt").read_text("utf-8").splitlines()


def released_signature(text):
    names = {}
    exec(f"def function{text}: pass", names)
    return inspect.signature(names["function"])


def test_names_keep_their_paths_and_parameters():
    for line in NAMES:
        path, bracket, rest = line.partition("(")
        module, _, name = f"closedform.{path}".rpartition(".")
        found = getattr(import_module(module), name)
        if not bracket:
            continue
        old, new = (
            released_signature(bracket + rest).parameters,
            inspect.signature(found).parameters,
        )
        positional = [p.name for p in old.values() if p.kind is not p.KEYWORD_ONLY]
        leading = [name for name in positional if old[name].kind is not old[name].VAR_KEYWORD]
        assert list(new)[: len(leading)] == leading, line
        for parameter in new.values():
            if (was := old.get(parameter.name)) is None:
                is_variadic = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
                assert is_variadic or parameter.default is not parameter.empty, line
            else:
                assert parameter.kind is was.kind, line
                assert was.default in (was.empty, ..., parameter.default), line
        assert set(old) <= set(new), line


@pytest.mark.parametrize("line", COMMANDS)
def test_commands_keep_their_arguments_and_flags(line):
    name, *released = line.split()
    parameters = command.commands[name].params
    flags = {flag for p in parameters if isinstance(p, click.Option) for flag in p.opts}
    arguments = [p.name.upper() for p in parameters if isinstance(p, click.Argument)]
    assert {word for word in released if word[0] == "-"} <= flags
    assert [word for word in released if word[0] != "-"] == arguments


def test_moved_modules_import_and_their_pickles_load():
    for old in _MOVED_MODULES:
        assert import_module(f"closedform.{old}").__file__.endswith(".py")
    assert pickle.loads(b"cclosedform.cli.commands.derive\nDerived\n.") is closedform.Derived
    with pytest.raises(ImportError):
        from closedform.cli.trains import absent  # noqa: F401


def test_no_more_formula_names_are_taken():
    taken = set((HERE / "taken_names.txt").read_text("utf-8").split())
    runtime = ast.parse(Path(import_module("closedform.generated._runtime").__file__).read_bytes())
    imported = {n.asname or n.name for n in ast.walk(runtime) if isinstance(n, ast.alias)}
    candidates = {name for name in {*dir(builtins), *imported} if name[0] != "_"}
    assert set(filter(is_global_name, candidates)) <= taken


def test_the_front_door_offers_what_type_checkers_see():
    tree = ast.parse(Path(closedform.__file__).read_bytes())
    typed = next(node for node in tree.body if isinstance(node, ast.If)).body
    seen = {alias.name: node.module for node in typed for alias in node.names}
    assert {*seen, "__version__"} == set(closedform.__all__) == set(dir(closedform))
    for name, module in seen.items():
        assert getattr(closedform, name) is getattr(import_module(f"closedform.{module}"), name)


@pytest.mark.parametrize(
    ("code", "absent"),
    [
        ("import closedform.generated.tank", "sympy mpmath click pydantic"),
        ("import closedform.cli.main; closedform.list_functions()", "sympy numpy pydantic"),
    ],
)
def test_light_uses_load_no_heavy_library(code, absent):
    check = f"{code}; import sys; assert not sys.modules.keys() & {absent.split()}"
    subprocess.run([sys.executable, "-c", check], check=True)
