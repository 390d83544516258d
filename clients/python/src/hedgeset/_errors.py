"""What can go wrong, as exceptions and warnings."""

import sys
import warnings
from collections.abc import Iterable


class HedgesetError(Exception):
    """A refusal or failure, with a stable `code` and a `detail` that names the cause.

    `status` is the HTTP status, or None if no service answered.
    """

    def __init__(self, code: str, detail: str, status: int | None = None) -> None:
        super().__init__(code, detail, status)
        self.code = code
        self.detail = detail
        self.status = status

    def __str__(self) -> str:
        return f"{self.detail} [{self.code}]"


class InputError(HedgesetError, ValueError):
    """The scores, labels or options are at fault, so a retry will not help."""


class UnavailableError(HedgesetError):
    """The service is busy, down or out of reach, and may be back later."""

    retry_after: float | None = None
    """The seconds that the service last asked to wait."""


class StartupError(HedgesetError):
    """`local` could not start a service."""


class HedgesetWarning(UserWarning):
    """A warning from the service about the rows or the model."""


def error_for(status: int, code: str, detail: str) -> HedgesetError:
    if status in (400, 413, 415, 422):
        return InputError(code, detail, status)
    if status in (429, 502, 503, 504):
        return UnavailableError(code, detail, status)
    return HedgesetError(code, detail, status)


def warn(messages: Iterable[str]) -> None:
    """Points at the caller's own line, however deep in the package this is called."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for message in dict.fromkeys(messages):
        warnings.warn(message, HedgesetWarning, stacklevel=level)
