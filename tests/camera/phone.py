"""A phone that serves pictures on loopback, in the ways that real ones do."""

import contextlib
import hashlib
import re
import threading
import time
from base64 import b64encode
from collections import deque
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import cv2


def jpeg(image):
    return cv2.imencode(".jpg", image, [cv2.IMWRITE_JPEG_QUALITY, 85])[1].tobytes()


def until(condition, seconds=10):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result


class Phone(contextlib.AbstractContextManager):
    """`take()` gives each picture. `fault` may be "frozen", "stalled" or "gone"."""

    def __init__(self, take, lengths=True, login=None, digest=False):
        self.take, self.lengths, self.login, self.digest = take, lengths, login, digest
        self.fault, self.delay, self.viewers = "", 0.0, 0
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.phone = self
        self._server.handle_error = lambda *_: None
        self.place = f"127.0.0.1:{self._server.server_port}"
        self.url = f"http://{self.place}/video"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()

    def __exit__(self, *_):
        self.fault = "gone"
        self._server.shutdown()
        self._server.server_close()


def _md5(*parts):
    return hashlib.md5(":".join(parts).encode()).hexdigest()


class _Handler(BaseHTTPRequestHandler):
    def log_message(self, *_):
        pass

    def _reply(self, status, name, value, body=b""):
        self.send_response(status)
        self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def _admitted(self, phone):
        said = self.headers.get("Authorization", "")
        if not phone.digest:
            return said == "Basic " + b64encode(":".join(phone.login).encode()).decode()
        user, password = phone.login  # RFC 2069
        wanted = _md5(_md5(user, "cam", password), "n1", _md5("GET", self.path))
        return re.findall(r'response="(\w+)"', said) == [wanted]

    def do_GET(self):
        phone = self.server.phone
        if phone.login and not self._admitted(phone):
            how = 'Digest realm="cam", nonce="n1"' if phone.digest else "Basic"
            self._reply(401, "WWW-Authenticate", how)
        elif phone.fault == "gone":
            pass
        elif self.path == "/shot.jpg":
            self._reply(200, "Content-Type", "image/jpeg", phone.take())
        elif self.path.startswith("/video"):
            self._reply(200, "Content-Type", "multipart/x-mixed-replace; boundary=cut")
            phone.viewers += 1
            try:
                self._stream(phone)
            finally:
                phone.viewers -= 1
        else:
            self._reply(200 if self.path == "/" else 404, "Content-Type", "text/html", b"<p>")

    def _stream(self, phone):
        queued, picture = deque(), None
        while phone.fault != "gone":
            if phone.fault != "frozen" or picture is None:
                picture = phone.take()
            queued.append((time.monotonic() + phone.delay, picture))
            while phone.fault != "stalled" and queued and queued[0][0] <= time.monotonic():
                data = queued.popleft()[1]
                length = b"Content-Length: %d\r\n" % len(data) if phone.lengths else b""
                self.wfile.write(b"--cut\r\nContent-Type: image/jpeg\r\n%s\r\n%s" % (length, data))
            time.sleep(0.04)
