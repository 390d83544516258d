"""A job's progress, and the line that shows it."""

import sys
import time
from collections.abc import Callable
from dataclasses import dataclass

_QUIET_SECONDS = 1


@dataclass(frozen=True)
class Progress:
    """`share` runs from 0 to 1, and is None while it is unknown."""

    status: str
    rows: int
    share: float | None


ProgressOption = bool | Callable[[Progress], object] | None
"""A function to call, or whether to show a line. By default, long jobs show one to a person."""


class ProgressReporter:
    def __init__(self, option: ProgressOption) -> None:
        is_watched = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())
        self._option = is_watched if option is None else option
        self._shown_from = time.monotonic() + (_QUIET_SECONDS if option is None else 0)
        self._last: Progress | None = None
        self._width = 0

    def report(self, progress: Progress) -> None:
        if progress == self._last or time.monotonic() < self._shown_from:
            return
        self._last = progress
        if callable(self._option):
            self._option(progress)
        elif self._option:
            share = "" if progress.share is None else f", {progress.share:.0%}"
            line = f"Calibrating: {progress.status}, {progress.rows:,} rows{share}"
            self._width = max(self._width, len(line))
            print(f"\r{line:{self._width}}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._width:
            print(file=sys.stderr)
