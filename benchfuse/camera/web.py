"""Pictures over HTTP: a stream of JPEGs (MJPEG), or one picture for each request."""

import contextlib
import http.client
import ipaddress
import re
import socket
import ssl
import time
import urllib.error
import urllib.request
from base64 import b64encode
from collections.abc import Callable, Generator, Iterator
from urllib.parse import unquote, urlsplit

from ..errors import LinkLostError

LARGEST = 16_000_000
"""Bytes in one picture."""
_SILENCE = 10.0
"""The first picture of a late stream may take as long as the longest delay."""
_SNAPSHOTS = 0.08
_CHUNK = 1 << 18
_START, _END, _SCAN, _TABLE = b"\xff\xd8\xff", 0xD9, 0xDA, 0xDB
_MARKER = re.compile(rb"\xff[^\x00\xd0-\xd7\xff]")
_TOO_LARGE = f"it sent more than {LARGEST // 1_000_000} MB without a whole picture"


def jpegs(read: Callable[[int], bytes]) -> Iterator[bytes]:
    """Each whole JPEG among the bytes, as soon as its last byte has come.

    Cameras get boundaries and lengths wrong in many ways, so only the JPEG's own structure is
    used. That also steps over a thumbnail, and drops a picture that was cut short.
    """
    data, at = bytearray(), 0
    while chunk := read(_CHUNK):
        data += chunk
        while True:
            if at == 0:
                start = data.find(_START)
                if start < 0:
                    break
                del data[:start]
                at = 2
            marker = _MARKER.search(data, at)
            if marker is None:
                at = max(at, len(data) - 1)
                break
            at, after = marker.span()
            if data[at + 1] == _END:
                yield bytes(data[:after])
                del data[:after]
                at = 0
            elif len(data) < after + 2:
                break
            elif data.startswith(_START, at):
                del data[:at]
                at = 2
            else:
                at = after + int.from_bytes(data[after : after + 2], "big")
        if len(data) > LARGEST:
            raise LinkLostError(_TOO_LARGE)


def scan_of(picture: bytes) -> bytes:
    """A JPEG without its header, in which a frozen camera may still write the time."""
    return picture[max(0, picture.rfind(bytes((0xFF, _SCAN)))) :]


def tables_of(picture: bytes) -> bytes:
    """A JPEG's quantisation tables, which are its quality."""
    tables, at = b"", 2
    while (marker := _MARKER.search(picture, at)) and (kind := marker[0][1]) != _SCAN:
        after = marker.end()
        at = after + int.from_bytes(picture[after : after + 2], "big")
        if kind == _TABLE:
            tables += picture[after:at]
    return tables


def pictures(url: str) -> Generator[bytes, None, None]:
    """A camera's pictures. It ends by raising `LinkLostError`, whose words hold no password."""
    try:
        opener, request = _prepared(url)
        while True:
            asked = time.monotonic()
            with opener.open(request, timeout=_SILENCE) as reply:
                kind = reply.headers.get_content_type()
                if kind.startswith("text/"):
                    why = "that is a web page; use the address of the video or picture in it"
                    break
                if not kind.startswith("image/"):
                    why = "it sends neither MJPEG nor pictures"
                    for picture in jpegs(reply.read1):
                        why = "it ended the stream"
                        yield picture
                    break
                picture = reply.read(LARGEST + 1)
            if len(picture) > LARGEST:
                why = _TOO_LARGE
                break
            yield picture
            time.sleep(max(0.0, asked + _SNAPSHOTS - time.monotonic()))
    except (OSError, ValueError, http.client.HTTPException) as error:
        why = _explained(error)
    # Raised out here, it carries no other exception, whose text may quote the URL.
    raise LinkLostError(why)


def _prepared(url: str) -> tuple[urllib.request.OpenerDirector, urllib.request.Request]:
    scheme, _, rest = url.partition("://")
    # Passwords are pasted unescaped, so all before the last @ is the login, as for `masked`.
    login, _, place = rest.rpartition("@")
    request = urllib.request.Request(f"{scheme}://{place}")
    handlers: list[urllib.request.BaseHandler] = []
    if _nearby(urlsplit(request.full_url).hostname or ""):
        handlers.append(urllib.request.ProxyHandler({}))
    if login:
        user, _, password = map(unquote, login.partition(":"))
        known = urllib.request.HTTPPasswordMgrWithDefaultRealm()
        known.add_password(None, f"{scheme}://{request.host}/", user, password)
        handlers += [urllib.request.HTTPDigestAuthHandler(known), _Basic(user, password, request)]
    return urllib.request.build_opener(*handlers), request


class _Basic(urllib.request.BaseHandler):
    """Basic authentication for any refusal: small cameras often name no realm, as urllib needs."""

    def __init__(self, user: str, password: str, request: urllib.request.Request) -> None:
        self._header = "Basic " + b64encode(f"{user}:{password}".encode()).decode()
        self._place = request.type, request.host

    def http_error_401(
        self, request: urllib.request.Request, reply: http.client.HTTPResponse, *_: object
    ) -> object:
        if (request.type, request.host) != self._place or request.has_header("Authorization"):
            return None
        reply.close()
        request.add_unredirected_header("Authorization", self._header)
        return self.parent.open(request, timeout=_SILENCE)


def _nearby(host: str) -> bool:
    """Whether it is on this computer or its own network, where no proxy can reach it."""
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host).is_private
    return "." not in host or host.endswith((".local", ".localhost"))


def _explained(error: BaseException) -> str:
    if isinstance(error, urllib.error.HTTPError):
        if error.code in (401, 403):
            return "it refuses the login; write its URL as http://user:password@host/..."
        return f"it answers with HTTP status {error.code}; check the path in its URL"
    if isinstance(error, urllib.error.URLError) and isinstance(error.reason, BaseException):
        error = error.reason
    for kind, words in (
        (TimeoutError, f"it sent nothing for {_SILENCE:g} s"),
        (socket.gaierror, "its host name is unknown"),
        (ssl.SSLCertVerificationError, "its certificate is not trusted"),
        (ssl.SSLError, "it does not speak HTTPS"),
        (ConnectionRefusedError, "nothing listens there; is the camera's app running?"),
        ((ConnectionError, http.client.IncompleteRead), "it broke the connection"),
        ((ValueError, http.client.InvalidURL), "its URL or its kind of login cannot be used"),
        (http.client.HTTPException, "it does not speak HTTP"),
    ):
        if isinstance(error, kind):
            return words
    return "it cannot be reached"
