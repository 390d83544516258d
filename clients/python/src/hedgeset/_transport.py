"""Requests to the service, with its errors and its retries."""

import json
import random
import re
import ssl
import time
from collections.abc import Mapping
from email.utils import parsedate_to_datetime
from http.client import HTTPException, HTTPResponse
from typing import Literal
from urllib.parse import quote, urlencode

from ._address import Address
from ._bodies import JSON, Body
from ._errors import HedgesetError, InputError, UnavailableError, error_for, warn

Effect = Literal["repeatable", "counted", "once"]
"""What sending a request twice would do: nothing, count its rows twice, or write twice."""

_LONGEST_WAIT_SECONDS = 60
_STALE = (
    "The service's database did not answer, so this comes from the version that the service last "
    "saw, which may have been replaced or deleted."
)


class Transport:
    def __init__(self, url: str, key: str | None, timeout: float, retries: int) -> None:
        # http.client would put a malformed key in its error message.
        if key is not None and not re.fullmatch(r"[!-~]+", key):
            raise InputError("invalid_option", "The key is empty, or has a space or a line break.")
        self.address = Address(url)
        self.is_closed = False
        self._key = key
        self._timeout = timeout
        self._retries = retries

    def json(
        self,
        method: str,
        path: str,
        body: Body | None = None,
        effect: Effect = "repeatable",
        headers: Mapping[str, str] | None = None,
    ) -> object:
        content = self.send(method, path, body, effect, headers)
        try:
            return json.loads(content)
        except ValueError:
            detail = f"{self.address.url} did not answer in JSON. Is it a hedgeset service?"
            raise HedgesetError("unexpected_answer", detail) from None

    def send(
        self,
        method: str,
        path: str,
        body: Body | None = None,
        effect: Effect = "repeatable",
        headers: Mapping[str, str] | None = None,
    ) -> bytes:
        # Another program may have the port by now.
        if self.is_closed:
            raise HedgesetError("closed", "The local service was stopped. Call local() again.")
        attempt = 0
        while True:
            try:
                return self._exchange(method, path, body, headers or {})
            except UnavailableError as error:
                wait = min(0.25 * 2**attempt, 8) if error.retry_after is None else error.retry_after
                is_spent = attempt >= self._retries or wait > _LONGEST_WAIT_SECONDS
                if is_spent or not _may_retry(error, effect):
                    raise
            # Clients that were refused together should not all come back together.
            time.sleep(wait * random.SystemRandom().uniform(1, 1.2))
            attempt += 1

    def _exchange(
        self, method: str, path: str, body: Body | None, extra: Mapping[str, str]
    ) -> bytes:
        connection, target, headers = self.address.connection(path, self._timeout)
        headers = {**headers, "Accept": JSON, **extra}
        if self._key:
            headers["Authorization"] = f"Bearer {self._key}"
        if body:
            headers["Content-Type"] = body.type
            headers["Content-Length"] = str(sum(map(len, body.parts)))
        failure = "unreachable"
        try:
            connection.connect()
            failure = "connection_lost"
            try:
                connection.request(method, target, body.parts if body else None, headers)
            except (ConnectionError, ssl.SSLError):
                pass  # A refusal can come before the body is all sent, and is still to be read.
            with connection.getresponse() as response:
                content = response.read()
        except (OSError, HTTPException) as error:
            code = "timeout" if isinstance(error, TimeoutError) else failure
            detail = f"No answer from {self.address.url} ({error}). Is the service running there?"
            raise UnavailableError(code, detail) from error
        finally:
            connection.close()
        if response.status >= 300:
            raise _refusal(response, content)
        if response.getheader("Hedgeset-Stale"):
            warn([_STALE])
        return content


def model_path(name: str, route: str = "", **query: int | bool | None) -> str:
    given = {field: str(value).lower() for field, value in query.items() if value is not None}
    return f"/v1/models/{quote(name, safe='')}{route}{'?' if given else ''}{urlencode(given)}"


def _may_retry(error: UnavailableError, effect: Effect) -> bool:
    """A 429 comes before any work. A 503 or a lost connection may come after a write."""
    if error.status == 429:
        return True
    if error.status == 503:
        return effect != "once"
    return effect == "repeatable" and error.code not in ("unreachable", "timeout")


def _refusal(response: HTTPResponse, content: bytes) -> HedgesetError:
    status = response.status
    if status < 400:
        return HedgesetError(
            "redirected",
            f"The service redirects to {response.getheader('Location')!r}. Redirects are not "
            "followed, as the key and the rows would go along. Give Client the final address.",
            status,
        )
    try:
        problem = json.loads(content)
        error = error_for(status, problem["code"], problem["detail"])
    except (ValueError, KeyError, TypeError):
        text = content[:200].decode(errors="replace")
        error = error_for(status, "unexpected_answer", f"The answer was {status}: {text!r}.")
    if isinstance(error, UnavailableError):
        error.retry_after = _seconds_in(response.getheader("Retry-After", ""))
    return error


def _seconds_in(retry_after: str) -> float | None:
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", retry_after):
        return float(retry_after)
    try:
        return max(0, parsedate_to_datetime(retry_after).timestamp() - time.time())
    except ValueError:
        return None
