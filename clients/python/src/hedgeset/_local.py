"""A service of one's own, on loopback."""

import os
import secrets
import weakref

from ._client import Client
from ._service_process import ServiceProcess


class LocalClient(Client):
    """A client that owns its service. `local` makes one."""

    def __init__(self, service: ServiceProcess, key: str) -> None:
        super().__init__(service.url, key)
        self.key = key
        # Models share the transport, so the service lives for as long as any of them does.
        self._stop = weakref.finalize(self._transport, service.stop)

    def close(self) -> None:
        """Stops the service. Without `data`, its models go with it."""
        self._transport.is_closed = True
        self._stop()

    def __enter__(self) -> "LocalClient":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def local(
    data: str | os.PathLike[str] | None = None, *, binary: str | os.PathLike[str] | None = None
) -> LocalClient:
    """Starts a service on a free loopback port, with a random key, and returns its client.

    It stops at `close`, at the end of a `with` block, or when Python ends. Models are kept in the
    folder `data`, or else only until then. `binary` is the command, if it is not `hedgeset` on
    PATH or in HEDGESET_BINARY.
    """
    key = secrets.token_urlsafe(24)
    service = ServiceProcess(
        None if binary is None else os.fspath(binary),
        None if data is None else os.fspath(data),
        key,
    )
    return LocalClient(service, key)
