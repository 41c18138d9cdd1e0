"""Serves the set-up page to one browser on this computer."""

import contextlib
import secrets
import socketserver
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from importlib.resources import files
from typing import Any
from urllib.parse import parse_qs

import msgspec

from ...errors import BenchfuseError, InputError

Action = Callable[[bytes], object]
"""From a request's JSON to the data of its reply."""

_HOST = "127.0.0.1"
_LARGEST_BODY = 1 << 16
_FILES = {
    "/": ("page.html", "text/html"),
    "/page.css": ("page.css", "text/css"),
    "/page.js": ("page.js", "text/javascript"),
    "/corners.js": ("corners.js", "text/javascript"),
}
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_NOT_ADMITTED = "The link to this page works once. Run `benchfuse camera setup` again for another."


def _same(given: str, secret: str) -> bool:
    return secrets.compare_digest(given.encode(errors="replace"), secret.encode())


class _Server(socketserver.ThreadingTCPServer):
    """Not `HTTPServer`, which would look up this computer's name on the network."""

    daemon_threads = True
    # On Windows it would let another program share the port.
    allow_reuse_address = sys.platform != "win32"

    def __init__(self, port: int, actions: Mapping[str, Action]) -> None:
        super().__init__((_HOST, port), _Handler)
        self.actions = actions
        self.host = f"{_HOST}:{self.server_address[1]}"
        self.token = secrets.token_urlsafe(24)
        # A browser shares its cookies between ports, so each has a name of its own.
        self.cookie = f"benchfuse-{self.server_address[1]}={secrets.token_urlsafe(24)}"
        self.unspent = threading.Lock()
        self.busy = threading.Lock()
        """Held from an action's start until its reply has gone."""

    def handle_error(self, request: Any, client_address: Any) -> None:
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)


class _Handler(BaseHTTPRequestHandler):
    server: _Server
    timeout = 10

    def log_message(self, format: str, *args: Any) -> None:
        """Nothing: a line would hold the token."""

    def _reply(self, status: int, body: bytes | str, kind: str = "text/plain", **more: str) -> None:
        data = body.encode(errors="replace") if isinstance(body, str) else body
        own = {"Content-Type": f"{kind}; charset=utf-8", "Content-Length": str(len(data))}
        self.send_response(status)
        for name, value in (_HEADERS | own | more).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(data)

    def _addressed(self) -> bool:
        """Another site's name, pointed at loopback, would otherwise pass for this page."""
        return self.headers.get("Host") == self.server.host.removesuffix(":80")

    def _admitted(self) -> bool:
        cookies = self.headers.get("Cookie", "").split(";")
        return self._addressed() and any(_same(e.strip(), self.server.cookie) for e in cookies)

    def do_GET(self) -> None:
        path, _, query = self.path.partition("?")
        token, more = parse_qs(query).get("token", [""])[0], {}
        invited = path == "/" and self._addressed() and _same(token, self.server.token)
        if invited and self.server.unspent.acquire(blocking=False):
            more["Set-Cookie"] = f"{self.server.cookie}; Path=/; HttpOnly; SameSite=Strict"
        elif not self._admitted():
            return self._reply(HTTPStatus.FORBIDDEN, _NOT_ADMITTED)
        if path not in _FILES:
            return self._reply(HTTPStatus.NOT_FOUND, "There is no such page.")
        name, kind = _FILES[path]
        return self._reply(HTTPStatus.OK, (files(__package__) / name).read_bytes(), kind, **more)

    def do_POST(self) -> None:
        length = self.headers.get("Content-Length", "")
        if not (length.isdecimal() and len(length) < 9 and int(length) <= _LARGEST_BODY):
            return self._reply(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, "The request is too large.")
        body = self.rfile.read(int(length))
        if not self._admitted() or self.headers.get("Origin") != f"http://{self.headers['Host']}":
            return self._reply(HTTPStatus.FORBIDDEN, _NOT_ADMITTED)
        if self.path not in self.server.actions:
            return self._reply(HTTPStatus.NOT_FOUND, "There is no such page.")
        with self.server.busy:
            try:
                answer = msgspec.json.encode(self.server.actions[self.path](body))
            except (BenchfuseError, msgspec.DecodeError, UnicodeError) as error:
                return self._reply(HTTPStatus.BAD_REQUEST, str(error))
            except RecursionError:
                return self._reply(HTTPStatus.BAD_REQUEST, "The request is nested too deeply.")
            return self._reply(HTTPStatus.OK, answer, "application/json")


@contextlib.contextmanager
def serving(actions: Mapping[str, Action], port: int = 0) -> Iterator[str]:
    """Serve the page, whose script posts to the `actions`; yield the link that admits once."""
    try:
        server = _Server(port, actions)
    except OSError as error:
        raise InputError(f"cannot serve on port {port}: {error.strerror}; omit --port") from None
    with server:
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield f"http://{server.host}/?token={server.token}"
        finally:
            server.shutdown()
            # A save that has begun is finished, and no other begins.
            server.busy.acquire(timeout=_Handler.timeout)
