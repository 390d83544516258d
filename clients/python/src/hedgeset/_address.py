"""Where a service is, and how to connect to it."""

import base64
import ipaddress
import ssl
import urllib.request
from http.client import HTTPConnection, HTTPSConnection
from urllib.parse import SplitResult, unquote, urlsplit

from ._errors import InputError


class Address:
    def __init__(self, url: str) -> None:
        self.url = url.rstrip("/")
        self._parts = parts = urlsplit(self.url)
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise InputError("invalid_option", "Give an address such as http://127.0.0.1:8080.")
        if parts.username is not None or parts.query or parts.fragment:
            raise InputError(
                "invalid_option", "Give the address without a user or a query, and the key as key=."
            )
        self._host = parts.hostname
        self._port = parts.port or (443 if parts.scheme == "https" else 80)
        self._tls = ssl.create_default_context() if parts.scheme == "https" else None

    def connection(self, path: str, timeout: float) -> tuple[HTTPConnection, str, dict[str, str]]:
        """A connection that is not open yet, with the target and headers for a request on it."""
        proxy = self._proxy()
        host, port = (proxy.hostname or "", proxy.port or 80) if proxy else (self._host, self._port)
        if self._tls:
            secure = HTTPSConnection(host, port, timeout=timeout, context=self._tls)
            if proxy:
                secure.set_tunnel(self._host, self._port, _credentials(proxy))
            return secure, self._parts.path + path, {}
        plain = HTTPConnection(host, port, timeout=timeout)
        if proxy:
            return plain, self.url + path, _credentials(proxy)
        return plain, self._parts.path + path, {}

    def _proxy(self) -> SplitResult | None:
        # A proxy's loopback is not ours, and it has no business seeing the rows or the key.
        if _is_loopback(self._host):
            return None
        proxy = urllib.request.getproxies().get(self._parts.scheme)
        if not proxy or urllib.request.proxy_bypass(self._parts.netloc):
            return None
        return urlsplit(proxy if "://" in proxy else f"http://{proxy}")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _credentials(proxy: SplitResult) -> dict[str, str]:
    if proxy.username is None:
        return {}
    secret = f"{unquote(proxy.username)}:{unquote(proxy.password or '')}"
    return {"Proxy-Authorization": f"Basic {base64.b64encode(secret.encode()).decode()}"}
