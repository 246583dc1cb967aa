"""Shows progress on standard error: in place on a terminal, and as lines in a log or pipe."""

import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

_SECONDS_BETWEEN_LINES = 20


def _is_terminal() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


def log(line: str) -> None:
    print(line, file=sys.stderr, flush=True)


def count_off(finished: Iterable[str], total: int, task: str) -> None:
    """Show each name as it arrives."""
    if _is_terminal():
        from tqdm import tqdm

        for name in (bar := tqdm(finished, task, total, leave=False)):
            bar.set_postfix_str(name, refresh=False)
        return
    for count, name in enumerate(finished, start=1):
        if total > 1:
            log(f"{task} {count}/{total}: {name}")


@contextmanager
def activity_line() -> Iterator[None]:
    """Show what a derivation announces. A log gets a line only now and then."""
    from ..derivations.progress import listening  # brings SymPy

    if _is_terminal():
        from tqdm import tqdm

        with (
            tqdm(bar_format="[{elapsed}] {desc}", leave=False) as line,
            listening(line.set_description_str),
        ):
            yield
        return
    start = last = time.monotonic()

    def now_and_then(activity: str) -> None:
        nonlocal last
        if time.monotonic() - last > _SECONDS_BETWEEN_LINES:
            last = time.monotonic()
            log(f"[{last - start:.0f} s] {activity}")

    with listening(now_and_then):
        yield
