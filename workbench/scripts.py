"""Runs a user's Python file, and collects its formulas and checks."""

import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from types import ModuleType
from typing import Any

from sympy import SympifyError

from ..derivations import Derivation, Formula
from ..problems.errors import (
    InputError,
    NoClosedFormError,
    VerificationError,
    is_ours,
    is_refusal,
)
from ..problems.text import UNREADABLE, read_text
from ..verify.findings import Finding

LIMIT_BYTES = 2**20


class PythonProblem:
    """A file with `derive()` or top-level Formula records, and optionally `verify(functions)`."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.module = ModuleType("_users_script")
        self.module.__file__ = str(path)
        source = read_text(path, LIMIT_BYTES)
        with self._running():
            exec(compile(source, path, "exec"), self.module.__dict__)

    def derive(self) -> Derivation:
        with self._running():
            # closedform's own derive may have been imported under that name.
            derive = self._own_function("derive")
            values = _listed(derive()) if derive else self._top_level()
        found = _distinct(value for value in values if isinstance(value, Derivation | Formula))
        derivations = [record for record in found if isinstance(record, Derivation)]
        if len(derivations) > 1:
            raise InputError(f"{self.path.name} has several Derivation records. Keep one.")
        if not found:
            raise InputError(
                f"{self.path.name} defines no Formula. "
                "Assign one at the top level, or return some from a function derive()."
            )
        title = (self.module.__doc__ or "").strip().partition("\n")[0].rstrip(".")
        return derivations[0] if derivations else Derivation(self.path.stem, found, title=title)

    def findings(self, functions: ModuleType) -> list[Finding]:
        with self._running():
            verify = self._own_function("verify")
            values = _listed(verify(functions)) if verify else []
        if strays := [value for value in values if not isinstance(value, Finding)]:
            raise InputError(f"{self.path.name}: verify gave {strays[0]!r:.60}, which is no Check.")
        return _distinct(v for v in [*values, *self._top_level()] if isinstance(v, Finding))

    def _top_level(self) -> list[Any]:
        values = vars(self.module).values()
        return [
            x for value in values for x in (value if isinstance(value, list | tuple) else [value])
        ]

    def _own_function(self, name: str) -> Any:
        function = getattr(self.module, name, None)
        return function if getattr(function, "__module__", "") == self.module.__name__ else None

    @contextmanager
    def _running(self) -> Iterator[None]:
        """Let the file import its neighbours, and word its errors with their line."""
        sys.path.insert(0, str(self.path.parent))
        sys.modules[self.module.__name__] = self.module
        try:
            yield
        except (NoClosedFormError, VerificationError, MemoryError):
            raise
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == str(self.path)]
            cause = str(error).strip().partition("\n")[0]
            if isinstance(error, SyntaxError) and not lines:
                lines, cause = [error.lineno], error.msg
                cause += ". Save the file as UTF-8." if UNREADABLE in (error.text or "") else ""
            place = f"{self.path.name}, line {lines[-1]}" if lines else self.path.name
            kind = RuntimeError if self._is_our_fault(error) else InputError
            raise kind(f"{place}: {type(error).__name__}: {cause}") from error
        finally:
            sys.path.remove(str(self.path.parent))

    def _is_our_fault(self, error: BaseException) -> bool:
        """Whether the file called our code, which then failed without refusing anything."""
        frames = [frame for frame, _ in traceback.walk_tb(error.__traceback__)]
        called = takewhile(lambda frame: frame.f_globals is not vars(self.module), frames[::-1])
        return (
            any(is_ours(frame) and frame.f_globals is not globals() for frame in called)
            and not is_refusal(error)
            and not isinstance(error, SympifyError)
        )


def _listed(returned: Any) -> list[Any]:
    if isinstance(returned, list | tuple | Iterator):
        return list(returned)
    return [] if returned is None else [returned]


def _distinct(records: Iterable[Any]) -> list[Any]:
    return list({id(record): record for record in records}.values())
